/* Memory, time and text. */

/* What a thread does when it cannot go on for lack of memory. */
static __thread void (*out_of_memory)(void);

static void *insist(void *memory)
{
    if (!memory && out_of_memory)
        out_of_memory();
    if (!memory) {
        put_error("mpidl-instrument: error: out of memory; MPIDL=off runs the program without its checks\n");
        PMPI_Abort(MPI_COMM_WORLD, ABORT_CODE);
        libc_exit_now(ABORT_CODE);
    }
    return memory;
}

/* Returns zeroed memory. */
PRIVATE void *allocate(int count, length size)
{
    return insist(libc_calloc(count > 0 ? (length)count : 1, size));
}

/* Returns items with room for count of them. */
PRIVATE void *reserve(void *items, int *capacity, int count, length size)
{
    if (count <= *capacity)
        return items;
    *capacity = 2 * count;
    return insist(libc_realloc(items, (length)*capacity * size));
}

PRIVATE double larger(double a, double b)
{
    return a > b ? a : b;
}

PRIVATE double smaller(double a, double b)
{
    return a < b ? a : b;
}

#if WITH_HOOKS
PRIVATE double read_clock(int clock)
{
    struct moment moment = {0, 0};

    libc_clock_gettime(clock, &moment);
    return (double)moment.seconds + (double)moment.nanoseconds / 1000000000;
}
#endif

PRIVATE double now(void)
{
#if WITH_HOOKS
    return read_clock(MONOTONIC_CLOCK);
#else
    return PMPI_Wtime();
#endif
}

PRIVATE struct moment to_moment(double seconds)
{
    struct moment moment;

    moment.seconds = (long)seconds;
    moment.nanoseconds = (long)((seconds - (double)moment.seconds) * 999999999);
    return moment;
}

PRIVATE void rest(double seconds)
{
    struct moment moment = to_moment(seconds);

    libc_nanosleep(&moment, 0);
}

/* A digest of two numbers, in which each bit depends on all of theirs. */
PRIVATE word mix(word digest, word value)
{
    uwide odd = __extension__ 0xd6e8feb86659fd93ull, x = (digest * __extension__ 0x9e3779b97f4a7c15ull + value + 1) * odd;

    x = (x ^ x >> 32) * odd;
    return (word)(x ^ x >> 32);
}

PRIVATE word mix_text(word digest, const char *text)
{
    while (text && *text)
        digest = mix(digest, (unsigned char)*text++);
    return mix(digest, 0);
}

PRIVATE int starts_with(const char *text, const char *prefix)
{
    while (*prefix && *prefix == *text)
        prefix++, text++;
    return !*prefix;
}

/* Adds to the string in buffer as much as fits. */
__attribute__((__format__(__printf__, 3, 4))) PRIVATE void append(char *buffer, length size, const char *format, ...)
{
    __builtin_va_list arguments;
    length used = __builtin_strlen(buffer);

    __builtin_va_start(arguments, format);
    libc_vsnprintf(buffer + used, size - used, format, arguments);
    __builtin_va_end(arguments);
}

#define TEXT(array) array, sizeof array
#define COUNT(array) ((int)(sizeof array / sizeof *array))

/* A path that is too long keeps its end. */
PRIVATE void append_tail(char *buffer, length size, const char *path)
{
    length used = __builtin_strlen(path);

    append(buffer, size, "%s", used < size ? path : path + used - size + 1);
}

PRIVATE void append_place(char *buffer, length size, struct place at)
{
    append_tail(buffer, size - 12, at.file);
    append(buffer, size, ":%d", at.line);
}

PRIVATE const char *base_name(const char *path)
{
    const char *name = path;

    for (; *path; path++)
        if (*path == '/')
            name = path + 1;
    return name;
}

/* Tells the user that a layer is off. */
PRIVATE void say_note(const char *reason)
{
    char line[1024] = "";

    append(TEXT(line), "mpidl-instrument: note: %s\n", reason);
    put_error(line);
}

/* Reads as much of a file as fits before a final null, and returns the number of bytes. */
PRIVATE length read_start(const char *path, char *buffer, length size)
{
    void *file = libc_fopen(path, "re");
    length used = file ? libc_fread(buffer, 1, size - 1, file) : 0;

    if (file)
        libc_fclose(file);
    buffer[used] = 0;
    return used;
}
