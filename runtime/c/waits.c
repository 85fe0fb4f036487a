/* The first part of a report: who waits where, and for whom. */

enum { MOST_WAITS = 10, MOST_AT_A_PLACE = 4, NOT_KNOWN = -0x7ffc };

/* Of a wait's needs, the one that best explains it. */
static const struct need *telling_need(int rank, const struct wait *wait)
{
    const struct need *needs = needs_of(rank, wait), *best = needs;
    int best_score = -1, i;

    for (i = 0; wait->need_count > 1 && i < wait->need_count; i++) {
        const struct need *need = &needs[i];
        int score = need->share >= 0;

        if (score && (need->kind == OP_RECEIVE || need->kind == OP_PROBE))
            score = lacks_message(rank, need) ? 4 : seat_of(rank, need->share, need->peer) ? 1 : 2;
        else if (score)
            score = may_be_held(rank, need) ? 3 : need->kind == OP_COLLECTIVE ? 2 : 1;
        if (score > best_score)
            best = need, best_score = score;
    }
    return best;
}

static int is_transfer(const struct need *need)
{
    return need->share >= 0 && (need->kind == OP_SEND || need->kind == OP_RECEIVE || need->kind == OP_PROBE);
}

/* The peer of a need as a rank of the job, if it has one and that is known. */
static int world_peer(int rank, const struct need *need)
{
    const struct entry *seat = need->share >= 0 && need->peer >= 0 ? seat_of(rank, need->share, need->peer) : 0;

    if (seat)
        return seat->rank;
    return need->share >= 0 && need->peer >= 0 && share_at(rank, need->share)->member.id == WORLD_ID ? need->peer : NOT_KNOWN;
}

static word digest_place(int rank, const struct wait *wait)
{
    const struct statement *s = board.statements[rank];

    return digest_spot(mix(s->activity, (word)wait->call), s, stack_of(rank, wait));
}

/* The same for ranks that wait alike: for the same peer or, if relative, for one at the same distance. */
static word digest_wait(int rank, const struct wait *wait, int is_relative)
{
    const struct need *need = telling_need(rank, wait);
    int peer = world_peer(rank, need);
    word digest = mix(mix(mix(digest_place(rank, wait), (word)need->call), (word)need->tag), peer == NOT_KNOWN);

    if (need->share < 0)
        return digest;
    digest = mix(mix(digest, share_at(rank, need->share)->member.id), need->kind == OP_COLLECTIVE ? need->ordinal : 0);
    if (is_relative && is_transfer(need) && peer != NOT_KNOWN)
        return mix(mix(digest, 1), (word)(peer - rank));
    return mix(digest, (word)(peer == NOT_KNOWN ? need->peer : peer));
}

static void append_peer(char *buffer, length size, int rank, const struct need *need, int is_relative)
{
    int peer = world_peer(rank, need);

    if (need->peer == MPI_ANY_SOURCE)
        append(buffer, size, "any rank");
    else if (peer == NOT_KNOWN)
        append(buffer, size, "member %d", need->peer);
    else if (!is_relative)
        append(buffer, size, "rank %d", peer);
    else
        append(buffer, size, "rank %c %d", peer < rank ? '-' : '+', peer < rank ? rank - peer : peer - rank);
}

/* Those who are known not to have come to a collective, or to have come to another. */
static void append_missing(char *buffer, length size, int rank, const struct need *need)
{
    const struct team *team = team_at(rank, need->share);
    int count = 0, i;

    choose_none();
    for (i = 0; i < team->seat_count; i++) {
        const struct entry *seat = &board.seats.entries[team->first_seat + i];

        count += story.chosen[seat->rank] = !has_begun(seat->item, need) || differs_from(seat, rank, need);
    }
    if (count) {
        append(buffer, size, " for ");
        append_ranks(buffer, size, story.chosen);
    }
}

static void append_need(char *buffer, length size, int rank, const struct need *need, int is_relative)
{
    if (is_transfer(need)) {
        append(buffer, size, need->kind == OP_SEND ? " to send to " : " for a message from ");
        append_peer(buffer, size, rank, need, is_relative);
        if (need->tag == MPI_ANY_TAG)
            append(buffer, size, " with any tag");
        else
            append(buffer, size, " with tag %d", need->tag);
    } else if (need->kind == OP_COLLECTIVE) {
        if (need->peer >= 0)
            append(buffer, size, " with root %d", world_peer(rank, need) == NOT_KNOWN ? need->peer : world_peer(rank, need));
        append_missing(buffer, size, rank, need);
    } else if (need->kind == OP_MEETING) {
        append(buffer, size, " for the rest of the group");
    } else if (need->kind == OP_LOCK && rival_of(rank, need) >= 0) {
        append(buffer, size, " for a lock that rank %d holds", rival_of(rank, need));
    }
    if (share_at(rank, need->share)->member.id != WORLD_ID)
        append_scope(buffer, size, rank, share_at(rank, need->share));
}

static void tell_wait(const struct entry *group)
{
    const struct entry *first = group->item;
    const struct wait *wait = first->item;
    const struct statement *s = board.statements[first->rank];
    const struct need *need = telling_need(first->rank, wait);
    char place[LINE_SIZE / 2] = "", text[LINE_SIZE] = "";
    int several = append_group(TEXT(text), group) > 1;

    if (s->activity == FINISHED)
        append(TEXT(text), " %s called", several ? "have" : "has");
    else if (s->activity >= POLLING)
        append(TEXT(text), " %s%s in", s->activity == POLLING ? "poll" : "wait", several ? "" : "s");
    else if (s->activity == OUTSIDE)
        append(TEXT(text), " %s outside MPI, since", several ? "are" : "is");
    else
        append(TEXT(text), " %s running, at", several ? "are" : "is");
    append(TEXT(text), " %s", calls[wait->call].name);
    if (need->call != wait->call)
        append(TEXT(text), " (%s)", calls[need->call].name);
    if (need->share >= 0)
        append_need(TEXT(text), first->rank, need, several && first->number);
    if (calls[wait->call].handling != AS_INIT) /* whose place is not recorded */
        append_spots(TEXT(place), s, stack_of(first->rank, wait), wait->spot_count);
    tell(place, text);
}

/* Ranks in a collective or in MPI_Finalize are mostly held up by the others. */
static int precedence(int rank, const struct wait *wait)
{
    enum activity activity = board.statements[rank]->activity;

    if (activity == FINISHED || activity < POLLING)
        return activity == FINISHED ? 3 : 2;
    return !is_transfer(telling_need(rank, wait));
}

static void list_waits(struct index *waits, int is_relative)
{
    int rank, i;

    for (rank = 0; rank < job.size; rank++) {
        for (i = 0; story.told[rank] && i < NUMBER(board.statements[rank], WAITS); i++) {
            const struct wait *wait = &ITEMS(struct wait, board.statements[rank], WAITS)[i];

            add_alike(waits, digest_wait(rank, wait, is_relative), precedence(rank, wait), rank, is_relative, wait);
        }
    }
}

static int count_alike(const struct index *sorted, long digest)
{
    return seek(sorted, digest, GREATEST, 0, 0) - seek(sorted, digest, LEAST, 0, 0);
}

/* Each wait is told in the way, absolute or relative, that takes more ranks with it. */
static void fold_waits(struct index *waits)
{
    struct index relative = {0, 0, 0}, sorted[2] = {{0, 0, 0}, {0, 0, 0}};
    int i;

    list_waits(waits, 0);
    list_waits(&relative, 1);
    for (i = 0; i < waits->count; i++) {
        add_entry(&sorted[0], waits->entries[i].keys[0], 0, 0, 0);
        add_entry(&sorted[1], relative.entries[i].keys[0], 0, 0, 0);
    }
    sort_index(&sorted[0]);
    sort_index(&sorted[1]);
    for (i = 0; i < waits->count; i++)
        if (count_alike(&sorted[1], relative.entries[i].keys[0]) > count_alike(&sorted[0], waits->entries[i].keys[0]))
            waits->entries[i] = relative.entries[i];
    clear_index(&relative);
    clear_index(&sorted[0]);
    clear_index(&sorted[1]);
}

static void tell_waits(const struct index *groups)
{
    char *rest = allocate(job.size, 1), text[LINE_SIZE] = "and more: ";
    word places[MOST_WAITS];
    int lines = 0, largest = 0, i, j;

    for (i = 0; i < groups->count; i++)
        if (groups->entries[i].number > groups->entries[largest].number)
            largest = i;
    for (i = 0; i < groups->count; i++) {
        const struct entry *first = groups->entries[i].item;
        word place = digest_place(first->rank, first->item);
        int same = 0;

        for (j = 0; j < lines; j++)
            same += places[j] == place;
        if (i == largest || (lines + (i < largest) < MOST_WAITS && same < MOST_AT_A_PLACE)) {
            places[lines++] = place;
            tell_wait(&groups->entries[i]);
        } else {
            choose_group(rest, &groups->entries[i]);
        }
    }
    if (append_ranks(TEXT(text), rest))
        tell("", text);
    libc_free(rest);
}
