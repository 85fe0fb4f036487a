/* Sorted lists, with which a judgement takes n log n steps. */

enum { KEYS = 4 };

struct entry {
    long keys[KEYS];
    int rank, number;
    const void *item;
};

struct index {
    struct entry *entries;
    int count, capacity;
};

static struct entry *add_entry(struct index *index, long a, long b, long c, long d)
{
    struct entry *entry;

    index->entries = reserve(index->entries, &index->capacity, index->count + 1, sizeof *entry);
    entry = &index->entries[index->count++];
    entry->keys[0] = a, entry->keys[1] = b, entry->keys[2] = c, entry->keys[3] = d;
    entry->rank = entry->number = 0;
    entry->item = 0;
    return entry;
}

static int compare_keys(const long *a, const long *b, int count)
{
    for (; count; count--, a++, b++)
        if (*a != *b)
            return *a < *b ? -1 : 1;
    return 0;
}

static int by_keys(const void *a, const void *b)
{
    return compare_keys(a, b, KEYS);
}

static void sort_index(struct index *index)
{
    int sorted = 1;

    while (sorted < index->count && by_keys(&index->entries[sorted - 1], &index->entries[sorted]) <= 0)
        sorted++;
    if (sorted < index->count)
        libc_qsort(index->entries, (length)index->count, sizeof *index->entries, by_keys);
}

/* The position of the first entry that is not below the keys. */
static int seek(const struct index *index, long a, long b, long c, long d)
{
    long keys[KEYS];
    int low = 0, high = index->count;

    keys[0] = a, keys[1] = b, keys[2] = c, keys[3] = d;
    while (low < high) {
        int middle = low + (high - low) / 2;

        if (compare_keys(index->entries[middle].keys, keys, KEYS) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

#define LEAST (-__LONG_MAX__)
#define GREATEST __LONG_MAX__

/* The position past the entries that share some leading keys with the one at `first`. */
static int end_of_run(const struct index *index, int first, int keys)
{
    int end = first;

    while (end < index->count && compare_keys(index->entries[first].keys, index->entries[end].keys, keys) == 0)
        end++;
    return end;
}

static void clear_index(struct index *index)
{
    libc_free(index->entries);
    index->entries = 0;
    index->count = index->capacity = 0;
}
