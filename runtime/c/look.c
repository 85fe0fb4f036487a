/* Looking for a deadlock, a step at a time between the polls of a wait.
 *
 * The looker asks every rank what it waits for. If the answers show stuck ranks,
 * each of those flushes its paths and confirms that it is in the same wait still.
 * All of them were then blocked at one instant, with nothing on its way. */

enum phase { RESTING, ASKING, CONFIRMING };

static struct {
    unsigned epoch; /* of the wait that it belongs to */
    enum phase phase;
    double next;     /* RESTING: when to ask; otherwise when to give up */
    double pause;    /* between two looks */
    double earliest; /* CONFIRMING: no report before this */
    int hurried, postponed, unconfirmed, denied;
    int askers, statements, wills; /* how many contacts are asking, have a statement, are blind */
    int suspected; /* a deadlock that cannot be proved has been named */

    /* What the last look of this wait has found, for a rank at a gate. */
    int finished, hold_gate, open_gate;
} look;

static void drop_statement(int rank)
{
    look.statements -= contacts[rank].statement != 0;
    look.wills -= contacts[rank].blind;
    libc_free(contacts[rank].statement);
    contacts[rank].statement = 0;
    contacts[rank].blind = 0;
    look.denied |= contacts[rank].stuck;
    contacts[rank].stuck = 0;
}

static void keep_statement(const struct letter *letter)
{
    drop_statement(letter->from);
    look.statements++;
    contacts[letter->from].statement = allocate(letter->bytes, 1);
    __builtin_memcpy(contacts[letter->from].statement, body_of(letter), (length)letter->bytes);
}

static void read_ask(const struct letter *letter)
{
    enum { MOST_POSTPONED = 8 };

    look.askers += !contacts[letter->from].asking;
    contacts[letter->from].asking = 1;

    /* One look covers all ranks, so the rest need not look as well. */
    if (look.phase == RESTING && letter->from < job.rank && waiting.ops[0].kind != OP_GATE &&
        look.postponed++ < MOST_POSTPONED)
        look.next = larger(look.next, waiting.now + look.pause);
}

static void read_statement(const struct letter *letter)
{
    contacts[letter->from].asked = 0;
    if (!contacts[letter->from].blind && !(look.phase == CONFIRMING && contacts[letter->from].stuck))
        keep_statement(letter);
}

static void read_will(const struct letter *letter)
{
    if ((int)(letter->epoch - contacts[letter->from].back_epoch) > 0) {
        keep_statement(letter);
        contacts[letter->from].blind = 1;
        look.wills++;
    }
}

static void read_back(const struct letter *letter)
{
    struct contact *contact = &contacts[letter->from];

    contact->back_epoch = letter->epoch;
    if (contact->blind && contact->statement->epoch == letter->epoch)
        drop_statement(letter->from);
}

static void read_confirmation(const struct letter *letter)
{
    struct contact *contact = &contacts[letter->from];

    if (look.phase != CONFIRMING || !contact->stuck || contact->confirmed || contact->statement->epoch != letter->epoch)
        return;
    contact->confirmed = 1;
    look.unconfirmed--;
    look.denied |= letter->kind == DENIED;
}

static void answer_askers(void)
{
    struct statement *s = make_statement();
    int rank;

    for (rank = 0; rank < job.size; rank++) {
        if (contacts[rank].asking)
            post_letter(rank, STATEMENT, s->epoch, s, (int)s->bytes);
        contacts[rank].asking = 0;
    }
    look.askers = 0;
    libc_free(s);
}

/* A rank that has not answered an earlier question is not asked again. */
static void ask_all(void)
{
    int rank;

    for (rank = 0; rank < job.size; rank++) {
        if (rank != job.rank && !contacts[rank].asked && !contacts[rank].blind) {
            post_letter(rank, ASK, 0, (void *)0, 0);
            contacts[rank].asked = 1;
        }
    }
    look.phase = ASKING;
    look.next = waiting.now + 0.2;
}

static int all_have_answered(void)
{
    int rank;

    for (rank = 0; rank < job.size; rank++)
        if (contacts[rank].asked && !contacts[rank].blind)
            return 0;
    return 1;
}

static void rest(void)
{
    int rank;

    for (rank = 0; rank < job.size; rank++) {
        if (!contacts[rank].blind)
            drop_statement(rank);
        contacts[rank].stuck = 0;
    }
    look.phase = RESTING;
    look.next = waiting.now + look.pause;
    look.pause = smaller(1.5 * look.pause, larger(job.patience, 2));
}

/* A rank that has left a will cannot confirm. It must instead stay in its call
 * for longer than any transfer of the stuck ranks could take. */
static void summon_stuck(void)
{
    int bytes = (int)sizeof(struct summons) + job.size, blind = 0, rank, i;
    struct summons *summons = allocate(bytes, 1);
    char *answering = (void *)(summons + 1);
    double volume = 0;

    for (rank = 0; rank < job.size; rank++) {
        answering[rank] = contacts[rank].stuck && !contacts[rank].blind;
        blind |= contacts[rank].stuck && contacts[rank].blind;
        for (i = 0; contacts[rank].stuck && i < contacts[rank].statement->pending; i++)
            volume += (double)first_need(rank)[i].bytes;
    }
    look.unconfirmed = look.denied = 0;
    for (rank = 0; rank < job.size; rank++) {
        contacts[rank].confirmed = 0;
        if (answering[rank]) {
            summons->pending = contacts[rank].statement->pending;
            post_letter(rank, CONFIRM, contacts[rank].statement->epoch, summons, bytes);
            look.unconfirmed++;
        }
    }
    libc_free(summons);
    look.phase = CONFIRMING;
    look.earliest = waiting.now + (blind ? larger(job.patience, 2) + volume / 1e7 : 0);
    look.next = look.earliest + 5 + volume / 1e6;
}

/* Whether some stuck rank will still be able to report once the gates are opened. */
static int has_witness(void)
{
    int rank;

    for (rank = 0; rank < job.size; rank++)
        if (contacts[rank].stuck && !is_collective(first_need(rank)))
            return 1;
    return 0;
}

static int is_lowest_to_answer(void)
{
    int rank = 0;

    while (rank < job.rank && (!contacts[rank].stuck || contacts[rank].blind))
        rank++;
    return rank == job.rank;
}

/* Ranks are stuck only if their collectives wait for all members. Whether they
 * do is found out by letting them try, while some rank stays outside to see. */
static void judge_gates(void)
{
    int firm = first_need(job.rank)->firm >= ON_ALL, witness = has_witness(), rank;

    for (rank = 0; rank < job.size; rank++)
        witness |= contacts[rank].stuck && !contacts[rank].blind && first_need(rank)->firm >= ON_ALL;
    if (!witness && job.whole) {
        summon_stuck();
        return;
    }
    if (!witness && !waiting.afterwards && is_lowest_to_answer() && look.suspected++ == 0) {
        say_note("these collectives do not match, unless a file that is not instrumented takes part in them; "
                 "if the job hangs now, they are the cause");
        tell_story("mpidl-instrument: note: ", "mpidl-instrument: note: ");
    }
    look.hold_gate = firm;
    look.open_gate = !firm;
}

static void judge(void)
{
    drop_statement(job.rank);
    contacts[job.rank].statement = make_statement();
    look.statements++;
    look.hold_gate = look.open_gate = 0;
    if (find_stuck(FIRM))
        summon_stuck();
    else if (waiting.ops[0].kind == OP_GATE && find_stuck(HELD) && contacts[job.rank].stuck)
        judge_gates();
    look.finished = look.phase != CONFIRMING;
    if (look.finished)
        rest();
}

static void report_deadlock(void)
{
    if (!claim_report())
        return;
    find_stuck(HELD); /* to name those that are held up as well */
    tell_story("mpidl: deadlock: ", "mpidl: note: ");
    end_report();
}

static void begin_looking(void)
{
    look.epoch = waiting.epoch;
    look.pause = larger(job.patience, 0.05);
    if (look.phase != RESTING || look.statements > look.wills)
        rest();
    /* Lower ranks look a little sooner, and so spare the others. */
    look.next = waiting.began + job.patience * (1 + 0.25 * job.rank / job.size);
    look.hurried = look.postponed = look.finished = look.hold_gate = look.open_gate = 0;
}

/* Makes the rank look within `seconds` of the start of its wait. */
PRIVATE void hurry(double seconds)
{
    if (look.epoch != waiting.epoch)
        begin_looking();
    if (look.hurried || look.phase != RESTING)
        return;
    look.hurried = 1;
    look.next = smaller(look.next, waiting.began + seconds);
    look.pause = smaller(look.pause, larger(seconds, 0.05));
}

static void keep_watch(void)
{
    if (look.epoch != waiting.epoch)
        begin_looking();
    /* A short wait is no news, and saying nothing keeps the question open. */
    if (look.askers && waiting.now - waiting.began > 0.02)
        answer_askers();
    if (look.phase == RESTING && waiting.now >= look.next)
        ask_all();
    else if (look.phase == ASKING && (waiting.now >= look.next || all_have_answered()))
        judge();
    else if (look.phase == CONFIRMING && (look.denied || waiting.now >= look.next))
        rest();
    else if (look.phase == CONFIRMING && !look.unconfirmed && waiting.now >= look.earliest)
        report_deadlock();
}

static void note_profiler(void)
{
    static int said;

    if (!said && job.rank == 0)
        say_note("blocking sends that a profiler wraps are left to it, and are not watched");
    said = 1;
}

static void open_watch(void)
{
    contacts = allocate(job.size, sizeof *contacts);
    readers[ASK] = read_ask;
    readers[STATEMENT] = read_statement;
    readers[WILL] = read_will;
    readers[BACK] = read_back;
    readers[CONFIRM] = read_confirm;
    readers[CONFIRMED] = readers[DENIED] = read_confirmation;
    readers[PING] = read_ping;
    readers[PONG] = read_pong;
    shared.profiled = note_profiler;
    shared.watching = 1;
}

static void close_watch(void)
{
    int rank;

    for (rank = 0; contacts && rank < job.size; rank++)
        drop_statement(rank);
    libc_free(contacts);
    libc_free(draft.needs);
}
