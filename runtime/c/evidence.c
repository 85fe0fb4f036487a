/* Whether what a rank needs has been done, by the counts on the board. In doubt, it has. */

/* Whether no message that has been sent is for this receive or probe. */
static int lacks_message(int rank, const struct need *need)
{
    long slot = slot_of(rank, need->share), class = class_of(need->tag), coming = 0;
    int is_named = need->peer != MPI_ANY_SOURCE;
    int at = seek(&board.letters, slot, is_named ? need->peer : LEAST, LEAST, LEAST);
    const struct entry *from = is_named ? seat_of(rank, need->share, need->peer) : 0;

    if (!is_exact(rank, share_at(rank, need->share)) || (is_named ? !from || !is_exact(from->rank, from->item) : !team_at(rank, need->share)->is_whole))
        return 0;
    /* More received than sent: some sends are hidden from the hooks. */
    if (from && need->tag != MPI_ANY_TAG &&
        traffic_of(rank, share_at(rank, need->share), channel_key(need->peer, need->tag)).received.count >
            traffic_of(from->rank, from->item, channel_key(share_at(rank, need->share)->member.rank, need->tag)).sent.count)
        return 0;
    for (; at < board.letters.count; at++) {
        const struct entry *letter = &board.letters.entries[at];

        if (letter->keys[0] != slot || (is_named && letter->keys[1] != need->peer))
            break;
        if (need->tag == MPI_ANY_TAG || letter->keys[3] == need->tag || (letter->keys[3] == MIXED_TAGS && letter->keys[2] == class))
            coming += letter->number;
    }
    /* Like receives take their messages in the order of posting. One with ordinal 0 has no known place in it. */
    return coming <= (need->ordinal ? count_posted(slot, need->peer, need->tag, 1, (long)need->ordinal) : 0);
}

enum delivery { RECEIVED, UNDER_WAY, UNMATCHED };

static enum delivery delivery_of(int rank, const struct need *need)
{
    const struct share *share = share_at(rank, need->share);
    const struct entry *to = seat_of(rank, need->share, need->peer);
    struct traffic traffic = traffic_of(rank, share, channel_key(need->peer, need->tag));
    struct tally left;

    if (!to || !is_exact(rank, share) || !is_exact(to->rank, to->item))
        return UNDER_WAY;
    left = outstanding(&traffic, share, to);
    if (!left.count)
        return RECEIVED;
    /* Messages of one tag are matched in order, so those left are the last. */
    if (!all_have_tag(left, need->tag))
        return UNDER_WAY;
    return (long)(left.count - (traffic.sent.count - need->ordinal)) > count_takers(slot_of(to->rank, to->number), share->member.rank, need->tag)
               ? UNMATCHED
               : UNDER_WAY;
}

/* How many of the members that have made a statement have not begun a collective. */
static int count_missing(int rank, const struct need *need)
{
    int team = team_number(rank, need->share);

    return seek(&board.progress, team, need->tag, (long)need->ordinal, LEAST) - seek(&board.progress, team, need->tag, LEAST, LEAST);
}

static int has_begun(const struct share *share, const struct need *need)
{
    return share->collectives.count[need->tag] >= need->ordinal;
}

/* A member's arguments in the collective of a need, or null if it has not come or is long past. */
static const struct signature *signature_in(const struct share *share, const struct need *need)
{
    int is_kept = has_begun(share, need) && share->collectives.count[need->tag] - need->ordinal < HISTORY;

    return is_kept ? &share->collectives.last[need->tag][need->ordinal % HISTORY] : 0;
}

static int signatures_differ(const struct signature *a, const struct signature *b)
{
    if (!a || !b)
        return 0;
    return calls[a->call].family != calls[b->call].family || a->root != b->root ||
           (a->bytes != UNSIZED && b->bytes != UNSIZED && a->bytes != b->bytes) ||
           (a->reduction && b->reduction && a->reduction != b->reduction);
}

static int differs_from(const struct entry *seat, int rank, const struct need *need)
{
    const struct share *own = share_at(rank, need->share);

    return is_exact(rank, own) && is_exact(seat->rank, seat->item) && signatures_differ(signature_in(own, need), signature_in(seat->item, need));
}

static int holder_at(int rank, const struct need *need, int target)
{
    int team = team_number(rank, need->share), at = seek(&board.locks, team, target, LEAST, LEAST);

    for (; at < board.locks.count; at++) {
        const struct entry *lock = &board.locks.entries[at];

        if (lock->keys[0] != team || lock->keys[1] != target || (lock->keys[2] && !need->tag))
            break;
        if (lock->rank != rank)
            return lock->rank;
    }
    return -1;
}

/* Returns another rank whose lock stands in the way of a need, or -1. */
static int rival_of(int rank, const struct need *need)
{
    int rival = need->peer == ALL_TARGETS ? team_at(rank, need->share)->exclusive_holder : holder_at(rank, need, need->peer);

    return rival >= 0 && rival != rank ? rival : holder_at(rank, need, ALL_TARGETS);
}
