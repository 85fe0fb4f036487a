/* The watcher: a thread that makes no MPI call and takes none of the program's signals. It
 * sleeps, looks at the record, and writes a statement when that has long stood still. */

/* Sent to this thread alone: by the rank, to wake it, and by mpidl-run --where. */
enum { WAKE_SIGNAL = 62 };

enum { GLANCE_FACTOR = 10, DEPUTY_FACTOR = 3, SETTLING_TURNS = 8, SLOWEST_BYTES = 20000000, MOST_HELPERS = 64, MOST_ALONE = 4 };

#define ASKED "asked"

static struct {
    word thread;
    int is_started, is_stopping, holds_record;
    int disputes; /* the rank stays in MPI_Finalize, as another has made other collectives */
    double tick, patience;

    int helpers[MOST_HELPERS], helper_count; /* the threads of MPI's own, and this one */

    word events, polls;
    double since, polled_at, next_glance;
    double judge_seen_at; /* a judge leaves when it makes a call, so its successor's stall is no older */
    double needed_bytes;  /* by the calls of the last statement */

    int has_file, is_cut_off;
    struct statement stated; /* the heading of the last one */
} watcher;

/* Counts the threads that may be the program's. With `are_helpers`, takes them all for MPI's from now on. */
static int count_own_threads(int are_helpers)
{
    void *listing = libc_opendir("/proc/self/task");
    const struct folder_entry *entry;
    int count = 0;

    while (listing && (entry = libc_readdir(listing)) != 0) {
        int id = (int)libc_strtol(entry->name, 0, 10), i = 0;

        while (i < watcher.helper_count && watcher.helpers[i] != id)
            i++;
        if (id <= 0 || i < watcher.helper_count)
            continue;
        if (are_helpers && id != job.process && watcher.helper_count < MOST_HELPERS)
            watcher.helpers[watcher.helper_count++] = id;
        count++;
    }
    if (listing)
        libc_closedir(listing);
    return count;
}

static void hold_record(int holds)
{
    if (holds)
        lock_slowly(0);
    else
        unlock_slowly();
    watcher.holds_record = holds;
}

/* Of the threads that wait, Open MPI has one work and the rest sleep. They too have done what they can. */
static int is_asleep(const struct thread *thread)
{
    char text[STATUS_SIZE];

    return *read_status(~(thread->clock >> 3), text) == 'S'; /* as Linux numbers a thread's clock */
}

/* Fills in what the watcher knows of the rank. The record is locked. */
static void observe(struct statement *heading)
{
    struct thread *thread;
    double still = now() - watcher.since;
    int waiters = 0, has_run = 1, has_polled = 0;

    __builtin_memset(heading, 0, sizeof *heading);
    for (thread = record.threads; thread; thread = thread->next) {
        double used = read_clock(thread->clock);
        int has_had_turn;

        catch_up(thread);
        if (thread->depth && was_left(thread->frames))
            abandon_frames(thread, 0);
        has_had_turn = used > thread->used || (record.threaded && is_waiting(thread) && thread->turns < SETTLING_TURNS && is_asleep(thread));
        thread->turns = thread->counted_at == record.events ? thread->turns + has_had_turn : 0;
        thread->counted_at = record.events;
        thread->used = used;
        if (!thread->is_asked)
            thread->is_asked = thread->described_at != record.events;
        has_polled |= thread->poll.call && !thread->is_asked;
        if (is_waiting(thread))
            waiters++, has_run &= thread->turns >= SETTLING_TURNS;
    }
    heading->since = read_clock(TIME_OF_DAY) - still;
    if (record.events != watcher.events || still < watcher.patience)
        heading->activity = MOVING;
    else if (waiters)
        heading->activity = record.finished ? FINISHED : WAITING;
    else
        heading->activity = has_polled && now() - watcher.polled_at < larger(watcher.patience, 1) ? POLLING : OUTSIDE;
    /* Below MPI_THREAD_MULTIPLE, no thread may make a call while another is in one. With it, the
     * record's order of two threads' sends need not be MPI's, so each must have had time to return. */
    heading->is_alone = heading->activity == WAITING && (!record.threaded || (has_run && count_own_threads(0) == waiters + 1));
    heading->is_settled = heading->activity == WAITING && has_run && still >= 1 + watcher.needed_bytes / SLOWEST_BYTES;
}

static struct statement *take_statement(word ask)
{
    struct statement heading, *s;
    int i;

    hold_record(1);
    observe(&heading);
    heading.ask = ask;
    s = make_statement(&heading);
    hold_record(0);
    for (watcher.needed_bytes = 0, i = 0; i < NUMBER(s, NEEDS); i++)
        watcher.needed_bytes += larger((double)ITEMS(struct need, s, NEEDS)[i].bytes, 0);
    s->is_settled &= now() - watcher.since >= 1 + watcher.needed_bytes / SLOWEST_BYTES;
    return s;
}

static const char *own_name(char *name, const char *prefix)
{
    name[0] = 0;
    append(name, FACT_SIZE, "%s%d", prefix, job.rank);
    return name;
}

static void withdraw(void)
{
    char name[FACT_SIZE];

    if (watcher.has_file)
        remove_file(own_name(name, STATEMENT));
    watcher.has_file = watcher.is_cut_off = 0;
}

static void publish(word ask)
{
    struct statement *s = take_statement(ask);
    char name[FACT_SIZE];

    if (write_file(own_name(name, STATEMENT), s, s->size)) {
        watcher.has_file = 1, watcher.is_cut_off = 0;
    } else {
        withdraw();
        watcher.is_cut_off = 1;
    }
    watcher.stated = *s;
    libc_free(s);
}

static void step_back(void)
{
    withdraw();
    leave_office();
}

/* The watch is not worth the job. */
static void give_up(void)
{
    if (watcher.holds_record)
        hold_record(0);
    step_back();
    for (;;)
        rest(1000);
}

static void tell_own_wait(const char *heading)
{
    pin_statement(take_statement(0));
    lay_out_board();
    tell_of_all(heading, 0);
    clear_board();
}

/* Without a folder, the first few ranks speak for themselves. */
static void stand_alone(double still)
{
    char heading[PATH_SIZE + 256] = "";

    if (job.rank >= MOST_ALONE || still < larger(time_to_name(0), BACK_OFF * judge.named_at))
        return;
    append(TEXT(heading), "stall: rank %d has waited for %d s, and cannot hear from the others: ", job.rank, (int)still);
    if (folder[0])
        append(TEXT(heading), "%s cannot be written", folder);
    else
        append(TEXT(heading), "the launcher gives the job no name; set MPIDL_JOB to a new one for each run");
    tell_own_wait(heading);
    judge.named_at = still;
}

/* Every rank of the node has been asked at once. The first to claim it speaks for all. */
static void answer_user(void)
{
    enum claim claim = claim_fact(ASKED, "yes");

    hold_record(1);
    observe(&watcher.stated); /* has a polling thread describe itself */
    hold_record(0);
    rest(0.1);
    publish(0);
    rest(claim == CLAIM_WON ? 1 : 2);
    if (claim == CLAIM_WON) {
        gather_statements();
        tell_of_all("status: where the ranks are, as asked", 0);
        clear_board();
        remove_file(ASKED);
    } else if (claim == CLAIM_FAILED && job.rank < MOST_ALONE) {
        tell_own_wait("status: where this rank is, as asked");
    }
    watcher.next_glance = 0;
}

static int is_news(const struct statement *heading, word ask)
{
    const struct statement *old = &watcher.stated;

    return !(watcher.has_file || watcher.is_cut_off) || old->events != watcher.events || old->activity != heading->activity ||
           old->is_alone != heading->is_alone || old->is_settled != heading->is_settled || (ask && old->ask != ask);
}

static enum office office_for(enum activity activity, double still)
{
    if (activity == FINISHED && !LOAD(watcher.disputes))
        return still >= DEPUTY_FACTOR * watcher.patience ? AS_DEPUTY : NO_OFFICE;
    /* A judge who sleeps between polls stays one, or the stall would start afresh each time. */
    return activity >= POLLING || (activity == OUTSIDE && judge.office == AS_JUDGE) ? AS_JUDGE : NO_OFFICE;
}

/* A rank that waits is heard at once, and is the judge if there is none. Any other
 * only glances at the folder now and then, and answers if someone is waiting. */
static void look(void)
{
    struct statement heading;
    char fact[FACT_SIZE];
    double still;
    int is_glance = now() >= watcher.next_glance;
    enum office wanted, held;

    if (LOAD(record.polls) != watcher.polls)
        watcher.polls = LOAD(record.polls), watcher.polled_at = now();
    if (LOAD(record.events) != watcher.events) {
        watcher.events = LOAD(record.events);
        watcher.since = now();
        watcher.needed_bytes = 0;
        if (watcher.stated.activity != MOVING)
            withdraw();
        leave_office();
    }
    still = now() - watcher.since;
    __builtin_memset(&heading, 0, sizeof heading);
    if (still >= watcher.patience / 2) {
        hold_record(1);
        observe(&heading);
        hold_record(0);
    }
    wanted = office_for(heading.activity, still);
    if (!wanted && !is_glance && heading.activity != FINISHED && !(watcher.has_file && heading.activity == OUTSIDE))
        return;
    watcher.next_glance = now() + GLANCE_FACTOR * larger(watcher.patience, watcher.tick);
    if (judge.office && judge.office != wanted)
        leave_office();
    held = read_fact(JUDGE, fact) ? AS_JUDGE : read_fact(DEPUTY, fact) ? AS_DEPUTY : NO_OFFICE;
    if (held == AS_JUDGE)
        watcher.judge_seen_at = now();
    if (judge.office && judge.office < held)
        leave_office();
    if (libc_strcmp(fact, RELEASING) == 0)
        job.mode = MODE_WARN;
    if (libc_strcmp(fact, RELEASING) == 0 || libc_strcmp(fact, CLOSING) == 0) {
        flush_output();
        STORE(job.retired, 1);
        if (held == AS_DEPUTY && job.mode == MODE_ABORT)
            abort_for_deputy(watcher.tick);
        return;
    }
    if ((!wanted && !held) || (wanted > held && others_abstain())) {
        withdraw();
        return;
    }
    if (is_news(&heading, (word)libc_strtol(fact, 0, 10)))
        publish((word)libc_strtol(fact, 0, 10));
    if (wanted && watcher.is_cut_off)
        stand_alone(still);
    else if (wanted > held && claim_fact(title_of(wanted), "0") == CLAIM_WON)
        judge.office = wanted, judge.last_departure = watcher.judge_seen_at;
    if (judge.office)
        hold_court(still, watcher.tick);
}

/* No MPI_Finalize stops the watcher of a session, and after pthread_exit in main it would keep the process alive. */
static int is_last_thread(void)
{
    return LOAD(record.sessions) && parent_of(job.process) < 0 && count_own_threads(0) == 2; /* main is still listed */
}

static void *keep_watch(void *unused)
{
    enum { SET_NAME = 15 };
    struct moment tick = to_moment(watcher.tick);
    struct signal_set wake;

    is_ours = 1;
    out_of_memory = give_up;
    libc_prctl(SET_NAME, "mpidl-watch");
    __builtin_memset(&wake, 0, sizeof wake);
    libc_sigaddset(&wake, WAKE_SIGNAL);
    for (;;) {
        int is_asked = libc_sigtimedwait(&wake, 0, &tick) == WAKE_SIGNAL;

        if (LOAD(watcher.is_stopping) || is_last_thread())
            break;
        if (is_asked)
            answer_user();
        if (LOAD(job.retired))
            withdraw();
        else
            look();
    }
    step_back();
    return unused;
}

/* If the program had one thread before it started MPI, all others are MPI's. */
static void start_watcher(int was_alone)
{
    /* Before a stall's limit is reached, every rank must have had a glance. */
    watcher.patience = job.stall_limit > 0 ? smaller(job.patience, job.stall_limit / (2 * GLANCE_FACTOR)) : job.patience;
    watcher.tick = smaller(larger(watcher.patience / 8, 0.01), 0.5);
    watcher.since = now();
    watcher.next_glance = now() + GLANCE_FACTOR * watcher.patience;
    if (was_alone)
        count_own_threads(1);
    if (libc_key_create && libc_key_create(&thread_key, on_thread_exit) == 0) {
        record.events = watcher.events = 1; /* 0 stands for none */
        STORE(record.is_on, 1);
        watcher.is_started = start_thread(&watcher.thread, keep_watch);
    }
    if (!watcher.is_started)
        say_note("the watch is off on one rank: it could not start a thread");
}

/* A watcher that a file system holds up does not hold up the program. */
static void stop_watcher(void)
{
    struct moment limit = to_moment(read_clock(TIME_OF_DAY) + 5);

    if (!watcher.is_started || is_ours)
        return;
    watcher.is_started = 0;
    STORE(watcher.is_stopping, 1);
    libc_thread_kill(watcher.thread, WAKE_SIGNAL);
    if (libc_thread_join)
        libc_thread_join(watcher.thread, 0, &limit);
}
