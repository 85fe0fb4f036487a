/* Tells a body that has no hooks when MPI has started.
 *
 *   MPI_Init(...)  becomes  via_MPI_Init(MPI_Init)(...) */

static int (*given_init)(int *, char ***), (*given_init_thread)(int *, char ***, int, int *);

static int after_start(int result)
{
    if (result == MPI_SUCCESS && contact.start)
        contact.start();
    return result;
}

static int init(int *count, char ***words)
{
    return after_start(given_init(count, words));
}

static int init_thread(int *count, char ***words, int wanted, int *given)
{
    return after_start(given_init_thread(count, words, wanted, given));
}

/* Not static, or a user's inline function could not call them. */
extern MERGED __typeof__(given_init) via_MPI_Init(__typeof__(given_init));
MERGED __typeof__(given_init) via_MPI_Init(__typeof__(given_init) function)
{
    return given_init = function, init;
}

extern MERGED __typeof__(given_init_thread) via_MPI_Init_thread(__typeof__(given_init_thread));
MERGED __typeof__(given_init_thread) via_MPI_Init_thread(__typeof__(given_init_thread) function)
{
    return given_init_thread = function, init_thread;
}
