/* The statements of all ranks, and what follows from laying them side by side: who
 * shares each scope, and which messages are sent and not received. */

/* The ranks that have stated a share in one scope. */
struct team {
    int first_seat, seat_count;
    int is_whole;           /* every member is among them, once, with exact counts */
    int exclusive_holder;   /* of some lock, or -1 */
};

enum { MIXED_TAGS = -0x7ffd };

static struct {
    struct statement **statements; /* by rank; null where there is none */
    int count;
    int *first_share, *team_of; /* the team of share i of rank r is team_of[first_share[r] + i] */
    struct team *teams;
    int team_count;

    struct index seats;    /* id, side, rank in the scope; the item is a share */
    struct index progress; /* team, lane, number of collectives begun */
    struct index locks;    /* team, target, whether it is shared */
    struct index receives; /* rank and share, peer, tag, ordinal */
    struct index letters;  /* rank and share, sender in the scope, class, tag; the item is the sender's flow */
} board;

static const struct share *share_at(int rank, int share)
{
    return &ITEMS(struct share, board.statements[rank], SHARES)[share];
}

/* Numbers the shares of all ranks. */
static long slot_of(int rank, int share)
{
    return board.first_share[rank] + share;
}

static int team_number(int rank, int share)
{
    return board.team_of[slot_of(rank, share)];
}

static struct team *team_at(int rank, int share)
{
    return &board.teams[team_number(rank, share)];
}

static int is_exact(int rank, const struct share *share)
{
    return board.statements[rank]->is_exact && !share->inexact;
}

/* The seat of one whom a rank calls `peer` in a scope, or null. */
static const struct entry *seat_of(int rank, int share, int peer)
{
    const struct membership *member = &share_at(rank, share)->member;
    const struct team *team = team_at(rank, share);
    int side = member->other_size ? !member->side : member->side, at = team->first_seat + peer;
    const struct entry *seat;

    if (!team->is_whole || member->other_size)
        at = seek(&board.seats, (long)member->id, side, peer, LEAST);
    if (at < team->first_seat || at >= team->first_seat + team->seat_count)
        return 0;
    seat = &board.seats.entries[at];
    return seat->keys[1] == side && seat->keys[2] == peer ? seat : 0;
}

/* MPI_Win_lock may return before it has the lock. Of two ranks that then wait in their epochs,
 * one has it and is only slow. */
static int may_be_acquiring(const struct entry *seat, const struct lock *lock)
{
    const struct statement *s = board.statements[seat->rank];
    const struct need *need = ITEMS(struct need, s, NEEDS), *end = need + NUMBER(s, NEEDS);

    for (; need < end; need++)
        if (need->kind == OP_LOCK && need->share == seat->number &&
            (need->peer == lock->target || need->peer == ALL_TARGETS || lock->target == ALL_TARGETS))
            return 1;
    return 0;
}

static void form_team(int number, int first, int end)
{
    struct team *team = &board.teams[number];
    const struct share *share = board.seats.entries[first].item;
    int i, j;

    team->first_seat = first;
    team->seat_count = end - first;
    team->is_whole = team->seat_count == share->member.size + share->member.other_size;
    team->exclusive_holder = -1;
    for (i = first; i < end; i++) {
        const struct entry *seat = &board.seats.entries[i];

        share = seat->item;
        board.team_of[slot_of(seat->rank, seat->number)] = number;
        team->is_whole &= is_exact(seat->rank, share) && (i == first || compare_keys(seat->keys, seat[-1].keys, 3) != 0);
        for (j = 0; j < LANES; j++)
            if (is_exact(seat->rank, share))
                add_entry(&board.progress, number, j, (long)share->collectives.count[j], 0)->rank = seat->rank;
        for (j = 0; j < share->lock_count; j++) {
            if (may_be_acquiring(seat, &share->locks[j]))
                continue;
            add_entry(&board.locks, number, share->locks[j].target, !share->locks[j].exclusive, 0)->rank = seat->rank;
            if (share->locks[j].exclusive)
                team->exclusive_holder = seat->rank;
        }
    }
}

static void form_teams(void)
{
    int rank, i;

    board.first_share = allocate(job.size, sizeof *board.first_share);
    for (rank = 0; rank < job.size; rank++) {
        board.first_share[rank] = board.seats.count;
        for (i = 0; board.statements[rank] && i < NUMBER(board.statements[rank], SHARES); i++) {
            const struct share *share = share_at(rank, i);
            struct entry *seat = add_entry(&board.seats, (long)share->member.id, share->member.side, share->member.rank, 0);

            seat->rank = rank, seat->number = i, seat->item = share;
        }
    }
    sort_index(&board.seats);
    board.team_of = allocate(board.seats.count, sizeof *board.team_of);
    board.teams = allocate(board.seats.count, sizeof *board.teams);
    for (i = 0; i < board.seats.count; i += board.teams[board.team_count++].seat_count)
        form_team(board.team_count, i, end_of_run(&board.seats, i, 1));
    sort_index(&board.progress);
    sort_index(&board.locks);
}

static const struct message_flow *flows_of(int rank, const struct share *share)
{
    return ITEMS(struct message_flow, board.statements[rank], FLOWS) + share->first_flow;
}

static struct traffic traffic_of(int rank, const struct share *share, long key)
{
    static struct traffic none;
    const struct message_flow *flows = flows_of(rank, share);
    int low = 0, high = share->flow_count;

    while (low < high) {
        int middle = (low + high) / 2;

        if (flows[middle].traffic.key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low < share->flow_count && flows[low].traffic.key == key ? flows[low].traffic : none;
}

/* What was sent and not received, from a flow's rank to the seat at its other end. */
static struct tally outstanding(const struct traffic *sent, const struct share *sender, const struct entry *to)
{
    struct tally left = traffic_of(to->rank, to->item, channel_key(sender->member.rank, sent->last_tag)).received;

    left.count = sent->sent.count - left.count;
    left.tags = sent->sent.tags - left.tags;
    return left;
}

static int all_have_tag(struct tally tally, int tag)
{
    return (long)tally.count > 0 && tally.tags == tally.count * tag_digest(tag);
}

static void list_messages(int rank)
{
    const struct statement *s = board.statements[rank];
    int i, j;

    for (i = 0; i < NUMBER(s, RECEIVES); i++) {
        const struct need *need = &ITEMS(struct need, s, RECEIVES)[i];

        if (need->share >= 0)
            add_entry(&board.receives, slot_of(rank, need->share), need->peer, need->tag, (long)need->ordinal);
    }
    for (i = 0; i < NUMBER(s, SHARES); i++) {
        const struct share *share = share_at(rank, i);

        for (j = 0; j < share->flow_count; j++) {
            const struct message_flow *flow = &flows_of(rank, share)[j];
            int tag = flow->traffic.last_tag;
            const struct entry *to = flow->traffic.sent.count ? seat_of(rank, i, peer_of_key(flow->traffic.key)) : 0;
            struct tally left;
            struct entry *letter;

            if (!to || !(left = outstanding(&flow->traffic, share, to)).count)
                continue;
            letter = add_entry(&board.letters, slot_of(to->rank, to->number), share->member.rank, class_of(tag),
                               all_have_tag(left, tag) ? tag : MIXED_TAGS);
            letter->rank = rank;
            letter->number = left.count < __INT_MAX__ ? (int)left.count : __INT_MAX__;
            letter->item = flow;
        }
    }
}

/* How many receives with exactly this peer and tag a rank has posted, with ordinals in [first, end). */
static int count_posted(long slot, int peer, int tag, long first, long end)
{
    return seek(&board.receives, slot, peer, tag, end) - seek(&board.receives, slot, peer, tag, first);
}

/* How many of a rank's receives could take a message. */
static int count_takers(long slot, int sender, int tag)
{
    return count_posted(slot, sender, tag, LEAST, GREATEST) + count_posted(slot, MPI_ANY_SOURCE, tag, LEAST, GREATEST) +
           count_posted(slot, sender, MPI_ANY_TAG, LEAST, GREATEST) + count_posted(slot, MPI_ANY_SOURCE, MPI_ANY_TAG, LEAST, GREATEST);
}

static void lay_out_board(void)
{
    int rank;

    form_teams();
    for (rank = 0; rank < job.size; rank++)
        if (board.statements[rank])
            list_messages(rank);
    sort_index(&board.receives);
    sort_index(&board.letters);
}

static void clear_board(void)
{
    int rank;

    for (rank = 0; board.statements && rank < job.size; rank++)
        libc_free(board.statements[rank]);
    libc_free(board.statements);
    libc_free(board.first_share);
    libc_free(board.team_of);
    libc_free(board.teams);
    clear_index(&board.seats);
    clear_index(&board.progress);
    clear_index(&board.locks);
    clear_index(&board.receives);
    clear_index(&board.letters);
    __builtin_memset(&board, 0, sizeof board);
}
