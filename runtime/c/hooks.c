/* Puts the hooks between MPI's library and all who call it.
 *
 * Defining MPI_Send would do that too, but the linker would then leave out a
 * profiler's library, and it would miss callers of PMPI_Send, such as Fortran. So
 * nothing changes at link time. At load time, the library's table of symbols is
 * made to give our hook for both names, and the references that are bound already
 * are bound anew. A profiler thus stays in front, and each call is seen once. */

static struct object library;
static word twins[COUNT(calls)]; /* the address of MPI_X, where `functions` has that of PMPI_X */

static int overwrite(const struct object *object, word *slot, word value)
{
    enum { EXECUTABLE_SEGMENT = 1, WRITABLE_SEGMENT = 2, MAY_READ = 1, MAY_WRITE = 2, MAY_EXECUTE = 4 };
    word size = (word)libc_getpagesize(), page = (word)slot & ~(size - 1);
    const struct segment *segment = find_segment(object, LOADED, (word)slot);
    int rights = MAY_READ;

    if (!segment)
        return 0;
    /* The loader protects only the pages that end within this range. */
    if (segment->flags & WRITABLE_SEGMENT && !find_segment(object, READ_ONLY_LATER, page + size - 1))
        rights |= MAY_WRITE;
    if (segment->flags & EXECUTABLE_SEGMENT)
        rights |= MAY_EXECUTE;
    if (!(rights & MAY_WRITE) && libc_mprotect((void *)page, size, rights | MAY_WRITE) != 0)
        return 0;
    STORE(*slot, value);
    return rights & MAY_WRITE || libc_mprotect((void *)page, size, rights) == 0;
}

/* The library's calls of itself are bound to its own functions, and stay unseen. */
static int rebind(const struct object *object, word *slot, const char *name)
{
    int is_library = object->segments == library.segments, i;

    for (i = 0; i < COUNT(calls); i++) {
        if (!functions[i])
            continue;
        if (is_library && libc_strcmp(name + 1, calls[i].name) == 0)
            return overwrite(object, slot, functions[i]);
        if (!is_library && (*slot == functions[i] || *slot == twins[i]))
            return overwrite(object, slot, (word)hooks[i]);
    }
    return 1;
}

static int rebind_table(const struct object *object, word table, word size)
{
    const struct relocation *entries = (const struct relocation *)dynamic_address(object, table);
    const struct symbol *symbols = (const struct symbol *)dynamic_address(object, SYMBOLS);
    const char *names = (const char *)dynamic_address(object, NAMES);
    word count = entries ? dynamic_value(object, size) / sizeof *entries : 0, i;

    for (i = 0; i < count; i++) {
        enum { KIND = 15, VARIABLE = 1 };
        const struct symbol *symbol = &symbols[entries[i].info >> 32];
        const char *name = names + symbol->name;
        word slot = object->base + entries[i].offset;

        if (starts_with(name + (name[0] == 'P'), "MPI") && (symbol->info & KIND) != VARIABLE && slot % sizeof slot == 0 &&
            !rebind(object, (word *)slot, name))
            return 0;
    }
    return 1;
}

static int rebind_object(struct object *object, length size, void *unused)
{
    (void)size, (void)unused;
    return !rebind_table(object, CALLS, CALLS_SIZE) || !rebind_table(object, DATA, DATA_SIZE);
}

static int find_library(struct object *object, length size, void *count)
{
    (void)size;
    if (object->path[0] && find_symbol(object, "PMPI_Init") && find_symbol(object, "PMPI_Comm_rank") && !(*(int *)count)++)
        library = *object;
    return 0;
}

static struct symbol *library_symbol(const char *prefix, const struct call *call)
{
    char name[64] = "";

    append(TEXT(name), "%s%s", prefix, call->name);
    return find_symbol(&library, name);
}

static int redirect(struct symbol *symbol, int index)
{
    return !symbol || overwrite(&library, &symbol->value, (word)hooks[index] - library.base);
}

/* Neither we nor MPI may be unloaded while one points into the other. */
static void keep_loaded(const char *path)
{
    enum { LAZILY = 1, IF_LOADED = 4, FOR_GOOD = 0x1000 };

    if (path[0] && libc_dlopen)
        libc_dlopen(path, LAZILY | IF_LOADED | FOR_GOOD);
}

/* Returns why it failed, or null. */
static const char *install_hooks(void)
{
    struct location self;
    int count = 0, done = 1, i;

    each_object(find_library, &count);
    if (count != 1)
        return count ? "two MPI libraries are loaded" : "MPI is linked statically, so no hang will be named; link its shared library";
    for (i = 0; i < COUNT(calls); i++) {
        const struct symbol *own = library_symbol("P", &calls[i]), *twin = library_symbol("", &calls[i]);

        functions[i] = own ? library.base + own->value : 0;
        twins[i] = twin ? library.base + twin->value : functions[i];
    }
#if WITH_WATCH
    record.inexact = find_symbol(&library, "pmpi_send_") != 0; /* Fortran's calls are then within the library */
#endif
    if (locate(&self, (word)&library))
        keep_loaded(self.path);
    keep_loaded(library.path);
    for (i = 0; i < COUNT(calls) && done; i++)
        done = !functions[i] || (redirect(library_symbol("P", &calls[i]), i) && redirect(library_symbol("", &calls[i]), i));
    return done && !each_object(rebind_object, 0) ? 0 : "the system forbids changing how MPI's functions are bound";
}
