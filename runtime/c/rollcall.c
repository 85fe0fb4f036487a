/* Whether all ranks run the same runtime, and with which layers. */

/* Each rank gives these, and all get the least. A value and its negation show
 * whether all gave the same. */
enum { SAID_MODE, SAID_SINGLE, SAID_BUILD, SAID_NOT_BUILD, SAID_COUNT };

/* A rank of another, plain executable never answers, so the wait has a limit. */
static int completes_in_time(MPI_Request *request)
{
    double limit = PMPI_Wtime() + 5 + 0.01 * job.size;
    int done = 0;

    while (PMPI_Test(request, &done, MPI_STATUS_IGNORE), !done && PMPI_Wtime() < limit)
        libc_sched_yield();
    return done;
}

/* The barrier keeps a rank that came too late from thinking the others are still there. */
static int hear_from_all(int *said)
{
    MPI_Request request;

    PMPI_Iallreduce(MPI_IN_PLACE, said, SAID_COUNT, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
    if (!completes_in_time(&request))
        return 0;
    PMPI_Ibarrier(MPI_COMM_WORLD, &request);
    return completes_in_time(&request);
}

/* In Open MPI, an unanswered roll call would upset the program's own making of
 * communicators. But there the launcher says whether it started several commands. */
static int has_several_commands(void)
{
    const char *count = libc_getenv("OMPI_NUM_APP_CTX");

    return count && libc_strcmp(count, "1") != 0;
}

static int give_up(const char *reason)
{
    if (job.rank == 0 && job.mode != MODE_OFF)
        say_note(reason);
    return 0;
}

/* Ranks with MPIDL=off answer too, since a launcher may pass the variable to only some. */
static int call_roll(void)
{
    static int said[SAID_COUNT];
    int threads = MPI_THREAD_SINGLE;

    job.mode = read_mode();
    if (job.mode != MODE_OFF)
        job.patience = read_patience();
    if (has_several_commands())
        return give_up("the run-time checks are off: the job was started as several commands");
    PMPI_Query_thread(&threads);
    said[SAID_MODE] = (int)job.mode;
    said[SAID_SINGLE] = threads != MPI_THREAD_MULTIPLE;
    said[SAID_BUILD] = STAMP;
    said[SAID_NOT_BUILD] = -STAMP;
    if (!hear_from_all(said))
        return give_up("the run-time checks are off: not every rank runs an instrumented MPI_Init");
    if (said[SAID_MODE] == MODE_OFF)
        return give_up("the run-time checks are off: some ranks have MPIDL=off");
    if (said[SAID_BUILD] != -said[SAID_NOT_BUILD])
        return give_up("the run-time checks are off: the ranks run different programs");
    job.mode = (enum mode)said[SAID_MODE];
    job.whole = WHOLE;
    job.with_handshakes = WITH_HANDSHAKES;
    job.with_watch = WITH_WATCH && said[SAID_SINGLE];
    if (WITH_WATCH && !job.with_watch)
        give_up("the watch is off: under MPI_THREAD_MULTIPLE, another thread could end any wait");
    return job.with_watch || job.with_handshakes;
}
