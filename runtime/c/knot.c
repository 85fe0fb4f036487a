/* From the statements of some ranks, those that can never go on.
 *
 * A rank without a statement is taken to be running. So is, in turn, every rank
 * whose wait a running rank could end. Those that remain are stuck. */

/* What this rank has heard of each rank. */
static struct contact {
    struct statement *statement;
    int blind;            /* the statement is a will */
    unsigned back_epoch;  /* the last will that it has taken back */
    int asked, asking;    /* it owes us a statement; we owe it one */
    int stuck, confirmed;
    wide ballast;         /* that has yet to go there and back */
} *contacts;

/* FIRM counts only what the program itself waits for. HELD also counts ranks that
 * we hold at a gate, and whose collective might return without the others. */
enum rigour { FIRM, HELD };

static const struct need *first_need(int rank)
{
    return needs_of(contacts[rank].statement);
}

static int is_collective(const struct need *need)
{
    return need->kind == OP_GATE || need->kind == OP_BLIND;
}

static int same_comm(const struct need *a, const struct need *b)
{
    return may_be_same(a->digest, a->id, b->digest, b->id);
}

static int matches(const struct need *send, int sender, const struct need *receive, int receiver)
{
    return send->kind == OP_SEND && receive->kind == OP_RECEIVE && same_comm(send, receive) &&
           send->peer == receiver && (receive->peer == sender || receive->peer == ANY_MEMBER) &&
           (receive->tag == send->tag || receive->tag == MPI_ANY_TAG);
}

/* Whether peer runs, or has begun the other half of a transfer of rank's. */
static int may_serve(int peer, const struct need *need, int rank)
{
    const struct statement *s = contacts[peer].statement;
    int i;

    if (!contacts[peer].stuck)
        return 1;
    for (i = 0; i < s->need_count; i++)
        if (matches(need, rank, &needs_of(s)[i], peer) || matches(&needs_of(s)[i], peer, need, rank))
            return 1;
    return 0;
}

static int transfer_is_stuck(const struct need *need, int rank)
{
    int peer;

    if (need->peer != ANY_MEMBER)
        return !may_serve(need->peer, need, rank);
    for (peer = 0; peer < job.size; peer++)
        if (is_member(contacts[rank].statement, peer) && may_serve(peer, need, rank))
            return 0;
    return 1;
}

static int surely_same_comm(const struct need *a, const struct need *b)
{
    return a->id && a->id == b->id && a->digest == b->digest;
}

/* Whether a rank may have started the same non-blocking collective. One that does
 * not know the communicator may have done so, and freed it since. */
static int may_have_started(const struct statement *s, const struct need *need)
{
    const struct need *theirs = needs_of(s);
    int known = 0, later = 0, i;

    for (i = 0; i < s->need_count; i++) {
        if (!surely_same_comm(&theirs[i], need))
            continue;
        known = 1;
        if (theirs[i].kind == OP_STARTED && theirs[i].ordinal == need->ordinal)
            return theirs[i].signature == need->signature;
        later |= theirs[i].kind == OP_STARTED && (int)(theirs[i].ordinal - need->ordinal) > 0;
    }
    return later || !known;
}

/* One member may be through a gate, and the call behind it, while another's last
 * pass is still on its way. */
static int may_have_passed(const struct statement *s, const struct statement *waiter)
{
    const struct need *need = needs_of(waiter), *theirs = needs_of(s);
    int i;

    if (s->clock <= waiter->clock || (need->kind == OP_GATE && need->firm == MUTUAL))
        return 0;
    for (i = 0; i < s->need_count; i++)
        if (theirs[i].kind == OP_PASSED && surely_same_comm(&theirs[i], need))
            return theirs[i].ordinal != need->ordinal;
    return 1;
}

/* Whether a member is stuck short of a collective that rank waits in. */
static int is_missing(int member, const struct need *need, int rank)
{
    const struct statement *s = contacts[member].statement;

    if (!contacts[member].stuck || !is_member(contacts[rank].statement, member))
        return 0;
    if (need->kind == OP_STARTED)
        return !may_have_started(s, need);
    if (is_collective(needs_of(s)) && same_comm(needs_of(s), need) && needs_of(s)->signature == need->signature)
        return 0;
    return !may_have_passed(s, contacts[rank].statement);
}

/* With every call seen, two collectives that meet on one communicator must be the same. */
static int clashes(int member, const struct need *need)
{
    return job.whole && is_collective(first_need(member)) && same_comm(first_need(member), need);
}

static int gate_is_stuck(const struct need *need, int rank, enum rigour rigour)
{
    int member;

    for (member = 0; member < job.size; member++) {
        if (!is_missing(member, need, rank))
            continue;
        if (rigour == HELD || clashes(member, need) || need->firm >= ON_ALL ||
            (need->firm == ON_ROOT && member == need->peer))
            return 1;
    }
    return 0;
}

/* A collective that has really begun may be busy with any member that runs. */
static int collective_is_stuck(const struct need *need, int rank)
{
    int missing = 0, member;

    for (member = 0; member < job.size; member++) {
        if (!is_member(contacts[rank].statement, member))
            continue;
        if (!contacts[member].stuck)
            return 0;
        missing |= is_missing(member, need, rank);
    }
    return missing;
}

static int need_is_stuck(const struct need *need, int rank, enum rigour rigour)
{
    if (!need->awaited || need->kind == OP_NONE)
        return 0;
    if (need->kind == OP_SEND || need->kind == OP_RECEIVE)
        return transfer_is_stuck(need, rank);
    if (need->kind == OP_GATE)
        return gate_is_stuck(need, rank, rigour);
    if (need->kind == OP_HANDSHAKE)
        return rigour == HELD && contacts[need->peer].stuck && first_need(need->peer)->kind != OP_HANDSHAKE;
    return need->kind == OP_FINALIZE || collective_is_stuck(need, rank);
}

static int rank_is_stuck(int rank, enum rigour rigour, int any_running)
{
    const struct statement *s = contacts[rank].statement;
    int i;

    if (s->doubtful && any_running)
        return 0;
    for (i = 0; i < s->pending; i++)
        if (need_is_stuck(&needs_of(s)[i], rank, rigour) != s->any)
            return !s->any;
    return s->any;
}

/* Marks the stuck ranks, and says whether any of them is not in MPI_Finalize. */
static int find_stuck(enum rigour rigour)
{
    int running = 0, changed = 1, upward = 0, i;

    for (i = 0; i < job.size; i++) {
        contacts[i].stuck = contacts[i].statement && contacts[i].statement->pending;
        running |= !contacts[i].stuck;
    }
    while (changed) { /* in both directions by turns, so that a chain takes two passes */
        changed = 0;
        upward = !upward;
        for (i = 0; i < job.size; i++) {
            int rank = upward ? i : job.size - 1 - i;

            if (contacts[rank].stuck && !rank_is_stuck(rank, rigour, running)) {
                contacts[rank].stuck = 0;
                changed = running = 1;
            }
        }
    }
    for (i = 0; i < job.size; i++)
        if (contacts[i].stuck && first_need(i)->kind != OP_FINALIZE)
            return 1;
    return 0;
}
