/* The ELF objects that the process has loaded. */

struct segment {
    unsigned type, flags;
    word offset, address, physical, file_size, size, alignment;
};

struct object {
    word base;
    const char *path; /* empty for the executable */
    const struct segment *segments;
    unsigned short segment_count;
};

struct symbol {
    unsigned name;
    unsigned char info, other;
    unsigned short section;
    word value, size;
};

struct relocation {
    word offset, info, addend;
};

enum { LOADED = 1, DYNAMIC = 2, UNWIND_INDEX = 0x6474e550, READ_ONLY_LATER = 0x6474e552 };
enum { CALLS_SIZE = 2, OLD_HASH = 4, NAMES = 5, SYMBOLS = 6, DATA = 7, DATA_SIZE = 8, CALLS = 23, NEW_HASH = 0x6ffffef5 };

extern int each_object(int (*)(struct object *, length, void *), void *) LIBC("dl_iterate_phdr");

/* Returns the segment of a type that holds an address, or with 0 any of that type. */
static const struct segment *find_segment(const struct object *object, unsigned type, word address)
{
    int i;

    for (i = 0; i < object->segment_count; i++) {
        const struct segment *segment = &object->segments[i];

        if (segment->type == type && (!address || address - object->base - segment->address < segment->size))
            return segment;
    }
    return 0;
}

static word dynamic_value(const struct object *object, word tag)
{
    const struct segment *segment = find_segment(object, DYNAMIC, 0);
    const word *entry = segment ? (const word *)(object->base + segment->address) : 0;

    for (; entry && entry[0]; entry += 2)
        if (entry[0] == tag)
            return entry[1];
    return 0;
}

/* Some loaders relocate these entries, and some do not. */
static word dynamic_address(const struct object *object, word tag)
{
    word value = dynamic_value(object, tag);

    return value && value < object->base ? value + object->base : value;
}

/* Returns the symbol by which an object exports a name. */
static struct symbol *find_symbol(const struct object *object, const char *name)
{
    struct symbol *symbols = (struct symbol *)dynamic_address(object, SYMBOLS);
    const char *names = (const char *)dynamic_address(object, NAMES), *c;
    const unsigned *table = (const unsigned *)dynamic_address(object, NEW_HASH);
    unsigned first = 0, end = 0;

    if (table && table[0]) {
        const unsigned *buckets = table + 4 + 2 * table[2], *chain = buckets + table[0];
        word hash = 5381;

        for (c = name; *c; c++)
            hash = (33 * hash + (unsigned char)*c) & 0xffffffff;
        first = end = buckets[hash % table[0]];
        while (first && !(chain[end++ - table[1]] & 1))
            continue;
    } else if ((table = (const unsigned *)dynamic_address(object, OLD_HASH)) != 0) {
        end = table[1];
    }
    for (; first < end; first++)
        if (symbols[first].section && libc_strcmp(names + symbols[first].name, name) == 0)
            return &symbols[first];
    return 0;
}

/* Where an address lies. The path is copied, as the object may be unloaded. */
struct location {
    word address, base, unwind_index;
    char path[512];
};

static int locate_in(struct object *object, length size, void *data)
{
    struct location *location = data;
    const struct segment *index = find_segment(object, UNWIND_INDEX, 0);

    (void)size;
    if (!find_segment(object, LOADED, location->address))
        return 0;
    location->base = object->base;
    location->unwind_index = index ? object->base + index->address : 0;
    append(TEXT(location->path), "%s", object->path);
    return 1;
}

static int locate(struct location *location, word address)
{
    location->address = address;
    location->path[0] = 0;
    return address && each_object(locate_in, location);
}
