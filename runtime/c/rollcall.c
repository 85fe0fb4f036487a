/* The start and end of the handshakes.
 *
 * They need a communicator, and making one is collective. If a rank of another
 * program did not join in, its own next collective would be matched with ours. So
 * the ranks first make sure, in the job's folder, that all of them take part. */

#define ROLL "roll"

static int has_closed_roll;

/* The first rank to state the outcome decides for all. Only rank 0 says yes, and
 * only if it sees every rank, so all can then read what it said. */
static int all_take_part(void)
{
    char prefix[32] = "", name[64] = "", outcome[FACT_SIZE];
    double began = now(), limit = 5 + (double)job.size / 100;
    int is_listed;

    append(TEXT(prefix), "here-%d-", job.stamp);
    append(TEXT(name), "%s%d", prefix, job.rank);
    is_listed = claim_fact(name, "yes") != CLAIM_FAILED;
    while (!read_fact(ROLL, outcome) && is_listed) {
        int is_whole = job.rank == 0 && visit_files(prefix, 0) == job.size;
        enum claim claim = is_whole || now() - began > limit ? claim_fact(ROLL, is_whole ? "yes" : "no") : CLAIM_LOST;

        has_closed_roll |= claim == CLAIM_WON;
        /* Rank 0 may yet be able to write what this rank could not. */
        if (claim == CLAIM_FAILED && (job.rank == 0 || now() - began > 2 * limit))
            break;
        if (claim != CLAIM_WON)
            rest(smaller((now() - began) / 4 + 0.0002, 1));
    }
    remove_file(name);
    return libc_strcmp(outcome, "yes") == 0;
}

/* A "no" must stand for as long as rank 0 could still say yes. */
static void remove_roll(void)
{
    if (has_closed_roll)
        remove_file(ROLL);
    has_closed_roll = 0;
}

static void open_handshakes(void)
{
    if (job.size > 1 && !variable_is("MPIDL_RANKS", "all") && !all_take_part()) {
        if (has_closed_roll || (job.rank == 0 && !make_folder()))
            say_note("the checks of conditions are off: not every rank was seen to run this program with them. If all do, "
                     "set MPIDL_WATCH_DIR to a folder that all nodes can write, or MPIDL_RANKS=all");
        return;
    }
    PMPI_Comm_dup(MPI_COMM_WORLD, &greetings.comm);
    PMPI_Barrier(greetings.comm);
    remove_roll();
    greetings.sent = allocate(job.size, sizeof *greetings.sent);
    partner_by_rank = allocate(job.size, sizeof *partner_by_rank);
    greetings.open = 1;
}

/* Withdraws the receives that wait for greetings. */
static void stop_listening(void)
{
    struct partner *partner;

    for (partner = partners; partner; partner = partner->next) {
        MPI_Status status;
        int cancelled = 0;

        if (partner->listening == MPI_REQUEST_NULL)
            continue;
        PMPI_Cancel(&partner->listening);
        PMPI_Wait(&partner->listening, &status);
        PMPI_Test_cancelled(&status, &cancelled);
        if (!cancelled) {
            greetings.received++;
            take_greeting(partner);
        }
    }
}

/* Receives every greeting that is still on its way. */
static void drain_greetings(void)
{
    unsigned expected = 0;

    stop_listening();
    PMPI_Reduce_scatter_block(greetings.sent, &expected, 1, MPI_UNSIGNED, MPI_SUM, greetings.comm);
    for (; greetings.received != expected; greetings.received++) {
        struct greeting greeting;
        MPI_Status status;

        PMPI_Recv(&greeting, sizeof greeting, MPI_BYTE, MPI_ANY_SOURCE, TAG_HANDSHAKE, greetings.comm, &status);
        partner_of(status.MPI_SOURCE)->inbox = greeting;
        take_greeting(partner_of(status.MPI_SOURCE));
    }
}

/* Called in MPI_Finalize. It does not spin, as other ranks may have long to go. */
static void close_handshakes(void)
{
    struct partner *partner;
    MPI_Request request;
    double began = now();
    int done = 0, i;

    PMPI_Ibarrier(greetings.comm, &request);
    while (PMPI_Test(&request, &done, MPI_STATUS_IGNORE), !done) {
        listen_to_all();
        rest(smaller(now() - began, 1) / 1000);
    }
    greetings.ending = 1;
    drain_greetings();
    settle_suspicion();
    greetings.open = 0;
    while ((partner = partners) != 0) {
        partners = partner->next;
        for (i = 0; i < WINDOW; i++)
            PMPI_Wait(&partner->offers[i].request, MPI_STATUS_IGNORE);
        libc_free(partner);
    }
    libc_free(partner_by_rank);
    libc_free(greetings.sent);
    PMPI_Comm_free(&greetings.comm);
}
