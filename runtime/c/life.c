/* The runtime's start in MPI_Init, its work while a rank waits, and its end. */

static void attend(void)
{
    waiting.now = PMPI_Wtime();
    if (waiting.now - waiting.began < 1e-4)
        return;
    libc_sched_yield(); /* the awaited rank may share this core */
    if (waiting.now - waiting.began < 1e-3)
        return;
    read_mail();
#if WITH_HANDSHAKES
    listen_to_all();
#endif
#if WITH_WATCH
    if (!shared.watching)
        return;
#if WITH_HANDSHAKES
    if (suspicious)
        hurry(0.05);
#endif
    keep_watch();
#endif
}

static void retire(void)
{
    int kind;

    job.retired = 1;
    shared.watching = 0;
    shared.check = 0;
    for (kind = 0; kind < CLAIM; kind++)
        readers[kind] = 0;
}

static void await_all_ranks(void)
{
    MPI_Request request;
    int done = 0;

    PMPI_Ibarrier(job.comm, &request);
    begin_wait("MPI_Finalize", shared.finalized_at, 0);
    await_op(OP_FINALIZE);
    while (PMPI_Test(&request, &done, MPI_STATUS_IGNORE), !done)
        idle();
}

static void take_leftover(void)
{
    MPI_Status status;
    wide scrap[4];
    int found = 0;

    PMPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, job.comm, &found, &status);
    if (!found || status.MPI_TAG == TAG_MAIL)
        return;
    job.received++;
#if WITH_HANDSHAKES
    if (status.MPI_TAG == TAG_HANDSHAKE) {
        take_late_greeting(status.MPI_SOURCE);
        return;
    }
#endif
    PMPI_Recv(scrap, sizeof scrap, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, job.comm, MPI_STATUS_IGNORE);
}

/* Receives every private message that is still on its way. */
static void drain(void)
{
    unsigned expected = 0;
    int kind;

    job.ending = 1;
    for (kind = 0; kind < GATES_OFF; kind++)
        readers[kind] = 0;
#if WITH_GATES
    if (job.with_watch)
        close_gates();
#endif
#if WITH_HANDSHAKES
    stop_listening();
#endif
    PMPI_Reduce_scatter_block(job.sent, &expected, 1, MPI_UNSIGNED, MPI_SUM, job.comm);
    while (job.received != expected || parcels) {
        read_mail();
        take_leftover();
    }
}

/* MPI calls this first thing in MPI_Finalize, whichever file that is called from. */
static int on_finalize(MPI_Comm comm, int key, void *value, void *extra)
{
    (void)comm, (void)key, (void)value, (void)extra;
    await_all_ranks();
    drain();
#if WITH_HANDSHAKES
    if (job.with_handshakes) {
        settle_suspicion();
        close_handshakes();
    }
#endif
    retire();
#if WITH_REQUESTS
    close_requests();
#endif
#if WITH_WATCH
    close_watch();
#endif
    libc_free(waiting.ops);
    libc_free(job.sent);
    PMPI_Comm_free_keyval(&group_key);
    PMPI_Comm_free(&job.comm);
    return MPI_SUCCESS;
}

static void open_parts(void)
{
    int key;

    PMPI_Comm_dup(MPI_COMM_WORLD, &job.comm);
    job.sent = allocate(job.size, sizeof *job.sent);
    readers[CLAIM] = read_claim;
    open_groups();
#if WITH_WATCH
    if (job.with_watch) {
        open_watch();
#if WITH_MESSAGES
        open_messages();
#endif
#if WITH_REQUESTS
        open_requests();
#endif
#if WITH_GATES
        open_gates();
#endif
#if WITH_CONDITIONS
        shared.check = record;
#endif
    }
#endif
#if WITH_HANDSHAKES
    if (job.with_handshakes)
        open_handshakes();
#endif
    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_finalize, &key, (void *)0);
    PMPI_Comm_set_attr(MPI_COMM_SELF, key, (void *)0);
    PMPI_Comm_free_keyval(&key);
}

WEAK int start_runtime(int result)
{
    if (result != MPI_SUCCESS || shared.started)
        return result;
    shared.started = 1;
    PMPI_Comm_rank(MPI_COMM_WORLD, &job.rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &job.size);
    if (call_roll())
        open_parts();
    return result;
}
