/* Waiting by polling, which leaves a blocked rank able to answer. */

/* A wait that ends within this many polls costs nothing more than the polls. */
enum { QUICK_POLLS = 256, POLLS_PER_ATTENDANCE = 32 };

PRIVATE void begin_wait(const char *call, struct place at, int any)
{
    waiting.epoch++;
    waiting.call = call;
    waiting.at = at;
    waiting.any = any;
    waiting.count = waiting.by_handle = waiting.afterwards = 0;
    waiting.polls = 0;
}

/* Adds a blank op to the wait. */
PRIVATE struct op *await_op(enum op_kind kind)
{
    static struct op blank;
    struct op *op;

    if (waiting.count == waiting.capacity)
        waiting.ops = reserve(waiting.ops, &waiting.capacity, waiting.count + 1, sizeof *op);
    op = &waiting.ops[waiting.count++];
    *op = blank;
    op->kind = kind;
    op->call = waiting.call;
    op->group = &world_group;
    op->request = MPI_REQUEST_NULL;
    return op;
}

/* To be called between two polls of a wait. */
PRIVATE void idle(void)
{
    if (waiting.polls++ == 0)
        waiting.began = waiting.now = PMPI_Wtime();
    if (waiting.polls % POLLS_PER_ATTENDANCE == 0)
        attend();
}

/* MPICH gives the errors of a request to the handler of MPI_COMM_WORLD, whereas
 * a blocking call gives them to that of its communicator. While we poll on the
 * user's behalf, that handler must therefore not hear of them. */
PRIVATE MPI_Errhandler mute_errors(void)
{
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
#ifdef MPICH
    PMPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
    PMPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
#endif
    return handler;
}

PRIVATE void restore_errors(MPI_Errhandler handler)
{
    if (handler != MPI_ERRHANDLER_NULL) {
        PMPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
        PMPI_Errhandler_free(&handler);
    }
}

/* Whether a request is complete, or has failed. It stays as it is. */
PRIVATE int is_over(MPI_Request request)
{
    MPI_Status status;
    int done = 0;

    return PMPI_Request_get_status(request, &done, &status) != MPI_SUCCESS || done;
}
