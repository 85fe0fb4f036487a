/* The watch's report: where the stuck ranks wait, with like ranks folded. */

enum { MOST_LINES = 20, MOST_RUNS = 6 };

/* Adds "rank 3" or "ranks 0-5, 8, 10, ..., 20", and returns their number. */
static int append_ranks(char *buffer, length size, const char *chosen)
{
    int count = 0, runs = 0, named = 0, first, last, step;

    for (first = 0; first < job.size; first++)
        count += chosen[first];
    append(buffer, size, count == 1 ? "rank" : "ranks");
    for (first = 0; first < job.size && runs < MOST_RUNS; first++) {
        if (!chosen[first])
            continue;
        for (step = 1; first + step < job.size && !chosen[first + step];)
            step++;
        for (last = first; last + step < job.size && chosen[last + step];) {
            int between = last + 1;

            while (!chosen[between])
                between++;
            if (between != last + step)
                break;
            last = between;
        }
        append(buffer, size, "%s %d", runs++ ? "," : "", first);
        named++;
        if (last - first < (step == 1 ? 2 : 4 * step))
            continue;
        if (step == 1)
            append(buffer, size, "-%d", last);
        else
            append(buffer, size, ", %d, ..., %d", first + step, last);
        named += (last - first) / step;
        first = last;
    }
    if (named < count)
        append(buffer, size, " and %d more", count - named);
    return count;
}

static const struct need *stuck_need(int rank)
{
    const struct need *need = first_need(rank), *last = need + contacts[rank].statement->pending - 1;

    while (need < last && !need_is_stuck(need, rank, HELD))
        need++;
    return need;
}

/* Whether two stuck ranks wait alike, but for their peers. */
static int wait_alike(int a, int b)
{
    const struct statement *s = contacts[a].statement, *t = contacts[b].statement;
    const struct need *m, *n;

    if (libc_strcmp(s->place, t->place) != 0 || libc_strcmp(s->call, t->call) != 0)
        return 0;
    m = stuck_need(a);
    n = stuck_need(b);
    return m->tag == n->tag && m->digest == n->digest && m->id == n->id && m->signature == n->signature &&
           libc_strcmp(m->call, n->call) == 0;
}

/* Chooses the untold ranks that wait as `first` does: for the same peer or, if
 * relative, for a peer at the same distance. */
static int choose_like(char *chosen, const char *untold, int first, int relative)
{
    int peer = stuck_need(first)->peer, count = 0, rank;

    for (rank = 0; rank < job.size; rank++) {
        chosen[rank] = untold[rank] && wait_alike(first, rank) &&
                       stuck_need(rank)->peer == (relative ? peer + rank - first : peer);
        count += chosen[rank];
    }
    return count;
}

static void append_transfer(char *buffer, length size, const struct need *need, int rank, int relative)
{
    append(buffer, size, need->kind == OP_SEND ? " to send to " : " for a message from ");
    if (need->peer == ANY_MEMBER)
        append(buffer, size, "any rank");
    else if (!relative)
        append(buffer, size, "rank %d", need->peer);
    else if (need->peer < rank)
        append(buffer, size, "rank - %d", rank - need->peer);
    else
        append(buffer, size, "rank + %d", need->peer - rank);
    if (need->tag == MPI_ANY_TAG)
        append(buffer, size, " with any tag");
    else
        append(buffer, size, " with tag %d", need->tag);
}

static void append_missing(char *buffer, length size, const struct need *need, int rank)
{
    char *missing = allocate(job.size, 1);
    int member;

    for (member = 0; member < job.size; member++)
        missing[member] = is_missing(member, need, rank) != 0;
    if (need->tag == ROOTED)
        append(buffer, size, " with root %d", need->peer);
    append(buffer, size, " for ");
    append_ranks(buffer, size, missing);
    libc_free(missing);
}

static void tell_wait(const char *chosen, int rank, int relative, const char *kind)
{
    const struct statement *s = contacts[rank].statement;
    const struct need *need = stuck_need(rank);
    char text[768] = "";
    int several = append_ranks(TEXT(text), chosen) > 1;

    if (need->kind == OP_FINALIZE) {
        append(TEXT(text), " %s called MPI_Finalize", several ? "have" : "has");
    } else {
        append(TEXT(text), " %s in %s", several ? "wait" : "waits", s->call);
        if (libc_strcmp(s->call, need->call) != 0)
            append(TEXT(text), " (%s)", need->call);
        if (need->kind == OP_SEND || need->kind == OP_RECEIVE)
            append_transfer(TEXT(text), need, rank, relative);
        else if (need->kind == OP_HANDSHAKE)
            append(TEXT(text), " for %s", several ? "their partners" : "its partner");
        else
            append_missing(TEXT(text), need, rank);
        if (need->comm[0])
            append(TEXT(text), " on %s", need->comm);
    }
    say_line(s->place, kind, text);
}

/* Ranks that wait for a message come first: those in a collective or in
 * MPI_Finalize are mostly held up by them. */
static enum op_kind precedence(int rank)
{
    return first_need(rank)->kind == OP_RECEIVE ? OP_SEND : first_need(rank)->kind;
}

static int next_untold(const char *untold)
{
    int best = -1, rank;

    for (rank = 0; rank < job.size; rank++)
        if (untold[rank] && (best < 0 || precedence(rank) < precedence(best)))
            best = rank;
    return best;
}

static void tell_waits(char *chosen, const char *headline, const char *kind)
{
    char *untold = allocate(job.size, 1), text[256] = "";
    int lines, first, rank;

    for (rank = 0; rank < job.size; rank++)
        untold[rank] = contacts[rank].stuck != 0;
    for (lines = 0; (first = next_untold(untold)) >= 0 && lines < MOST_LINES; lines++) {
        int relative = choose_like(chosen, untold, first, 1) > choose_like(chosen, untold, first, 0);

        choose_like(chosen, untold, first, relative);
        tell_wait(chosen, first, relative, lines ? kind : headline);
        for (rank = 0; rank < job.size; rank++)
            untold[rank] = untold[rank] && !chosen[rank];
    }
    if (first >= 0) {
        append(TEXT(text), "also stuck: ");
        append_ranks(TEXT(text), untold);
        say_line("", kind, text);
    }
    libc_free(untold);
}

/* Takes a remark out of a stuck rank's statement, if it is there. */
static int take_remark(int rank, const struct remark *remark)
{
    struct statement *s = contacts[rank].statement;
    int i;

    for (i = 0; contacts[rank].stuck && i < s->remark_count; i++) {
        if (libc_strcmp(s->remarks[i].place, remark->place) == 0 && libc_strcmp(s->remarks[i].text, remark->text) == 0) {
            for (s->remark_count--; i < s->remark_count; i++)
                s->remarks[i] = s->remarks[i + 1];
            return 1;
        }
    }
    return 0;
}

static void tell_remark(char *chosen, struct remark remark, const char *kind)
{
    int rank;

    for (rank = 0; rank < job.size; rank++)
        chosen[rank] = take_remark(rank, &remark) != 0;
    if (remark.rank >= 0) {
        append(TEXT(remark.text), " on ");
        append_ranks(TEXT(remark.text), chosen);
    }
    say_remark(&remark, kind);
}

/* Tells a few of the remarks that have a place, or of those that have none. */
static void tell_remarks(char *chosen, int placed, int lines, const char *kind)
{
    int rank, i;

    for (rank = 0; rank < job.size; rank++) {
        const struct statement *s = contacts[rank].statement;

        for (i = 0; contacts[rank].stuck && i < s->remark_count && lines > 0;) {
            if ((s->remarks[i].place[0] != 0) != placed) {
                i++;
                continue;
            }
            tell_remark(chosen, s->remarks[i], kind);
            lines--;
        }
    }
}

static void tell_story(const char *headline, const char *kind)
{
    char *chosen = allocate(job.size, 1);

    tell_waits(chosen, headline, kind);
    tell_remarks(chosen, 0, 4, kind);
    tell_remarks(chosen, 1, 12, kind);
    libc_free(chosen);
}
