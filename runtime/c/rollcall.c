/* The start and end of the handshakes.
 *
 * They need a communicator, and making one is collective. If a rank of another
 * program did not join in, its own next collective would be matched with ours. So
 * the ranks first make sure, in the job's folder, that all of them take part. */

#define ROLL "roll"

static int has_closed_roll;

static int have_all_signed(const char *prefix)
{
#if WITH_HOOKS
    return visit_files(prefix, 0) == job.size;
#else
    static int rank;

    for (; rank < job.size; rank++) {
        char name[64] = "", fact[FACT_SIZE];

        append(TEXT(name), "%s%d", prefix, rank);
        if (!read_fact(name, fact))
            return 0;
    }
    return 1;
#endif
}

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
    while (!read_fact(ROLL, outcome) && is_listed && !others_abstain()) {
        int is_whole = job.rank == 0 && have_all_signed(prefix);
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
    char outcome[FACT_SIZE];
    int mode = (int)job.mode;

    if (job.size > 1 && !variable_is("MPIDL_RANKS", "all") && (job.mode == MODE_OFF || !all_take_part())) {
        if (!LOAD(job.retired) && (has_closed_roll || (job.rank == 0 && !read_fact(ROLL, outcome))))
            say_note("the checks of conditions are off: not every rank was seen to run this program with them. If all do, "
                     "set MPIDL_WATCH_DIR to a folder that all nodes can write, or MPIDL_RANKS=all");
        return;
    }
    PMPI_Comm_dup(MPI_COMM_WORLD, &greetings.comm);
    PMPI_Allreduce(MPI_IN_PLACE, &mode, 1, MPI_INT, MPI_MIN, greetings.comm);
    remove_roll();
    if (mode == MODE_OFF) {
        if (job.mode != MODE_OFF)
            retire_for_abstainers();
        PMPI_Comm_free(&greetings.comm);
        return;
    }
    job.mode = (enum mode)mode;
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
