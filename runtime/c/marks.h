/* Gives the watch the line of the next call, for a build without debug information.
 * It sees the call with or without this.
 *
 *   MPI_Send(...)  becomes  (MARK, MPI_Send)(...) */

#define MARK (void)mark_line(__FILE__, __LINE__)

__attribute__((__noinline__)) static void mark_first_line(const char *file, int line)
{
    const struct services *services = find_services();

    if (services)
        services->called_at(file, line);
}

/* Not static, or a user's inline function could not call it. */
extern MERGED void mark_line(const char *file, int line);
MERGED void mark_line(const char *file, int line)
{
    const struct services *services = LOAD(contact.services);

    (services ? services->called_at : mark_first_line)(file, line);
}
