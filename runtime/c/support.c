/* Memory and text. */

static void run_out_of_memory(void)
{
    put_error("mpidl-instrument: error: out of memory; MPIDL=off runs the program without its checks\n");
    PMPI_Abort(MPI_COMM_WORLD, ABORT_CODE);
}

/* Returns zeroed memory. */
PRIVATE void *allocate(int count, length size)
{
    void *items = libc_calloc(count > 0 ? (length)count : 1, size);

    if (!items)
        run_out_of_memory();
    return items;
}

/* Returns items with room for count of them. */
PRIVATE void *reserve(void *items, int *capacity, int count, length size)
{
    if (count <= *capacity)
        return items;
    *capacity = 2 * count;
    if (!(items = libc_realloc(items, (length)*capacity * size)))
        run_out_of_memory();
    return items;
}

PRIVATE double larger(double a, double b)
{
    return a > b ? a : b;
}

PRIVATE double smaller(double a, double b)
{
    return a < b ? a : b;
}

/* Adds to the string in buffer as much as fits. */
__attribute__((__format__(__printf__, 3, 4))) PRIVATE void append(char *buffer, length size, const char *format, ...)
{
    __builtin_va_list arguments;
    length used = 0;

    while (buffer[used])
        used++;
    __builtin_va_start(arguments, format);
    libc_vsnprintf(buffer + used, size - used, format, arguments);
    __builtin_va_end(arguments);
}

#define TEXT(array) array, sizeof array

/* Adds file:line. A path that is too long keeps its end. */
PRIVATE void append_place(char *buffer, length size, struct place at)
{
    const char *file = at.file ? at.file : "", *end = file;
    length room = size - 12;

    while (*end)
        end++;
    if (at.file)
        append(buffer, size, "%s:%d", (length)(end - file) > room ? end - room : file, at.line);
}

/* Tells the user that a layer is off. */
PRIVATE void say_note(const char *reason)
{
    char line[512] = "";

    append(TEXT(line), "mpidl-instrument: note: %s\n", reason);
    put_error(line);
}
