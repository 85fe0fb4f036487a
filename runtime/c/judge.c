/* One of the waiting ranks reads the statements of all, and decides what to say. The
 * fact JUDGE keeps others from doing the same, and carries its word to them.
 *
 * A rank in MPI_Finalize may be past calling MPI_Abort. So it is only ever a DEPUTY, who
 * looks for a stall while there is no judge, and leaves the abort to an HEIR. */

#define JUDGE "judge"
#define DEPUTY "deputy"
#define HEIR "heir"
#define STATEMENT "rank-"
#define CLOSING "end"
#define RELEASING "warned"

enum { ALL_WAIT_FACTOR = 6, OUTSIDE_FACTOR = 60, BACK_OFF = 4, LARGEST_STATEMENT = 1 << 26 };

enum office { NO_OFFICE, AS_DEPUTY, AS_JUDGE };

static struct {
    enum office office;
    double next_look, last_departure;
    double named_at; /* the age of the stall that was named last */
    int heard;       /* statements at the last look */

    word ask; /* the open question, or 0 */
    double asked_at;
    int questions; /* in a row */
    int is_deciding;
    word *events; /* by rank, before the question; 0 for a rank that was not stuck */
} judge;

static const char *title_of(enum office office)
{
    return office == AS_JUDGE ? JUDGE : DEPUTY;
}

static struct statement *read_statement(const char *name)
{
    char path[PATH_SIZE];
    void *file = libc_fopen(path_of(path, name), "re");
    struct statement heading, *s = 0;

    if (!file)
        return 0;
    if (libc_fread(&heading, sizeof heading, 1, file) == 1 && heading.size > sizeof heading && heading.size < LARGEST_STATEMENT &&
        heading.rank >= 0 && heading.rank < job.size) {
        s = allocate((int)heading.size, 1);
        *s = heading;
        if (libc_fread(s + 1, heading.size - sizeof heading, 1, file) != 1)
            libc_free(s), s = 0;
    }
    libc_fclose(file);
    return s;
}

static void pin_statement(struct statement *s)
{
    if (!board.statements)
        board.statements = allocate(job.size, sizeof *board.statements);
    if (!s)
        return;
    if (s->mode == MODE_WARN && job.mode == MODE_ABORT) /* a launcher may pass the variable to only some */
        job.mode = MODE_WARN;
    board.count += !board.statements[s->rank];
    libc_free(board.statements[s->rank]);
    board.statements[s->rank] = s;
}

static void pin_file(const char *name)
{
    pin_statement(read_statement(name));
}

static void gather_statements(void)
{
    pin_statement(0);
    visit_files(STATEMENT, pin_file);
    lay_out_board();
}

static void tell_of_all(const char *heading, int is_ending)
{
    char *told = allocate(job.size, 1);
    int rank;

    for (rank = 0; rank < job.size; rank++)
        told[rank] = board.statements[rank] != 0;
    mismatch.need = 0;
    say_line("", "mpidl: ", heading);
    tell_story(told, 0, is_ending);
    libc_free(told);
}

static int may_any_finalize(void)
{
    int rank;

    for (rank = 0; rank < job.size; rank++)
        if (!board.statements[rank] || (board.statements[rank]->activity != WAITING && board.statements[rank]->activity != POLLING))
            return 1;
    return 0;
}

/* Open MPI 4's mpiexec may crash or hang on an MPI_Abort that meets an MPI_Finalize. It ends the job on an exit too. */
static int launcher_prefers_exit(void)
{
    return variable_equals("OMPI_COMM_WORLD_SIZE", job.size);
}

/* The others then flush their output, and write no more. */
static void close_watch(double tick)
{
    enum { TIME_FOR_HEIR = 3 };

    if (launcher_prefers_exit() && may_any_finalize())
        STORE(job.shuns_abort, 1);
    restate_fact(title_of(judge.office), job.mode == MODE_ABORT ? CLOSING : RELEASING);
    if (job.mode == MODE_ABORT)
        rest(2 * tick + (judge.office == AS_DEPUTY && !launcher_prefers_exit() ? TIME_FOR_HEIR : 0));
}

/* If the deputy merely exited, Hydra would return the signal with which it kills the rest. */
static void abort_for_deputy(double tick)
{
    if (LOAD(job.shuns_abort) || launcher_prefers_exit() || claim_fact(HEIR, "yes") != CLAIM_WON)
        return;
    rest(2 * tick);
    end_job();
}

/* Whether the others have done their part for a need, so that only the data has yet to move. */
static int is_served(int rank, const struct need *need)
{
    if (need->kind == OP_DONE || need->share < 0 || !team_at(rank, need->share)->is_whole)
        return need->kind == OP_DONE;
    if (need->kind == OP_COLLECTIVE)
        return need->bytes > 0 && !count_missing(rank, need);
    return need->kind == OP_RECEIVE ? !lacks_message(rank, need) : need->kind == OP_SEND && delivery_of(rank, need) != UNMATCHED;
}

/* Such a rank does not wait in vain, however slow the network is. */
static int is_transferring(int rank)
{
    const struct statement *s = board.statements[rank];
    int i, j;

    for (i = 0; s->activity == WAITING && i < NUMBER(s, WAITS); i++) {
        const struct wait *wait = &ITEMS(struct wait, s, WAITS)[i];
        int served = 0;

        for (j = 0; j < wait->need_count; j++)
            served += is_served(rank, needs_of(rank, wait) + j);
        if (served >= (wait->is_for_any ? 1 : wait->need_count))
            return 1;
    }
    return 0;
}

/* The time for which no rank is known to have made a call. Clocks of other nodes can only shorten it. */
static double stall_age(double own_wait, int *all_wait)
{
    double age = smaller(own_wait, now() - judge.last_departure), time = read_clock(TIME_OF_DAY);
    int rank;

    *all_wait = board.count == job.size;
    for (rank = 0; rank < job.size; rank++) {
        const struct statement *s = board.statements[rank];

        if (s)
            age = s->activity == MOVING ? 0 : smaller(age, time - s->since);
        *all_wait &= s && s->activity >= POLLING && !is_transferring(rank);
    }
    return age;
}

static double time_to_name(int all_wait)
{
    return all_wait ? larger(ALL_WAIT_FACTOR * job.patience, 2) : larger(OUTSIDE_FACTOR * job.patience, 3);
}

static void name_stall(double age, int is_ending)
{
    char heading[256] = "";

    append(TEXT(heading), "stall: no MPI call has finished for %d s%s. %s", (int)age, board.count < job.size ? " on the ranks below" : "",
           is_ending ? "That is past MPIDL_STALL_LIMIT" : "Nothing proves that the job is stuck, and it goes on");
    tell_of_all(heading, is_ending);
    judge.named_at = age;
}

static int does_any_wait(void)
{
    int rank;

    for (rank = 0; rank < job.size; rank++)
        if (board.statements[rank] && board.statements[rank]->activity >= POLLING)
            return 1;
    return 0;
}

static void weigh_stall(double own_wait, double tick)
{
    int all_wait;
    double age = stall_age(own_wait, &all_wait);

    if (age < judge.named_at)
        judge.named_at = 0;
    if (job.stall_limit > 0 && age >= job.stall_limit && claim_report()) {
        name_stall(age, 1);
        close_watch(tick);
        end_report();
    } else if (age >= larger(time_to_name(all_wait), BACK_OFF * judge.named_at)) {
        name_stall(age, 0);
    }
}

static void drop_question(void)
{
    libc_free(judge.events);
    judge.events = 0;
    judge.ask = 0;
    judge.questions = 0;
}

/* Statements are made at different times. If each of the stuck ranks has seen no event
 * from before a question until after it, they were all in those states when it was put. */
static void put_question(const char *stuck)
{
    char fact[FACT_SIZE] = "";
    int rank;

    libc_free(judge.events);
    judge.is_deciding = 1;
    judge.questions++;
    judge.events = allocate(job.size, sizeof *judge.events);
    for (rank = 0; rank < job.size; rank++)
        if (stuck[rank] || (mismatch.need && board.statements[rank]))
            judge.events[rank] = board.statements[rank]->events;
    judge.asked_at = now();
    judge.ask = mix((word)job.rank, (word)(read_clock(TIME_OF_DAY) * 1000000)) >> 2 | 1;
    append(TEXT(fact), "%lu", judge.ask);
    restate_fact(JUDGE, fact);
}

/* Marks the ranks that have answered, and says whether more may. */
static int take_answers(char *trusted)
{
    int is_open = 0, rank;

    for (rank = 0; rank < job.size; rank++) {
        const struct statement *s = board.statements[rank];
        int is_same = s && judge.events[rank] && s->events == judge.events[rank] && s->activity != MOVING;

        trusted[rank] = is_same && s->ask == judge.ask;
        is_open |= is_same && !trusted[rank];
    }
    return is_open;
}

static int has_newcomers(const char *stuck)
{
    int rank;

    for (rank = 0; rank < job.size; rank++)
        if (stuck[rank] && !judge.events[rank])
            return 1;
    return 0;
}

/* Ranks that still wait may settle into a deadlock, whose report says more. */
static const struct team *ripe_discord(const char *trusted, double own_wait)
{
    enum { TIME_TO_SETTLE = 6 };
    int rank;

    for (rank = 0; rank < job.size && own_wait < job.patience + TIME_TO_SETTLE; rank++)
        if (!board.statements[rank] || board.statements[rank]->activity != FINISHED)
            return 0;
    return find_discord(trusted);
}

static int report_fault(const char *trusted, char *stuck, double own_wait)
{
    const struct team *discord = ripe_discord(trusted, own_wait);
    int has_knot = find_knot(trusted, stuck);

    if (!(has_knot || discord) || !claim_report())
        return 0;
    if (has_knot)
        tell_story(stuck, "mpidl: deadlock: ", job.mode == MODE_ABORT);
    else
        tell_discord(discord, trusted, job.mode == MODE_ABORT);
    return 1;
}

/* The report waits a little for all answers, and for ranks that came to wait a moment
 * later. The question stays for longer: a network file system may be a minute behind. */
static void weigh_evidence(double own_wait, double tick)
{
    enum { LONGEST_QUESTION = 150, MOST_QUESTIONS = 3 };
    char *trusted = allocate(job.size, 1), *stuck = allocate(job.size, 1);
    int seems_stuck = find_knot(__builtin_memset(trusted, 1, (length)job.size), stuck) || ripe_discord(trusted, own_wait);
    double open_for = now() - judge.asked_at;

    if (!seems_stuck || (judge.ask && open_for > LONGEST_QUESTION)) {
        drop_question();
    } else if (!judge.ask || (judge.questions < MOST_QUESTIONS && has_newcomers(stuck))) {
        put_question(stuck);
    } else {
        int is_open = take_answers(trusted);

        if (open_for < (is_open ? 10 * tick + 2 : 2 * tick + 0.05)) {
            judge.is_deciding = 1;
        } else if (report_fault(trusted, stuck, own_wait)) {
            close_watch(tick);
            end_report();
        } else if (!is_open) {
            drop_question();
        }
    }
    libc_free(trusted);
    libc_free(stuck);
}

/* Looks less often as a wait grows old, and never spends more than a fifth of the time on it. */
static void hold_court(double own_wait, double tick)
{
    double began = now();

    if (began < judge.next_look)
        return;
    gather_statements();
    if (board.count < judge.heard)
        judge.last_departure = began;
    judge.heard = board.count;
    judge.is_deciding = 0;
    if (judge.office == AS_JUDGE)
        weigh_evidence(own_wait, tick);
    if (!LOAD(job.retired) && !judge.is_deciding && does_any_wait())
        weigh_stall(own_wait, tick);
    clear_board();
    judge.next_look = now() + larger(4 * smaller(now() - began, 10), judge.is_deciding ? 0 : smaller(own_wait / 16, 2 * job.patience));
}

static void leave_office(void)
{
    if (judge.office)
        remove_file(title_of(judge.office));
    drop_question();
    __builtin_memset(&judge, 0, sizeof judge);
}
