/* Finds the ranks that can never go on.
 *
 * Ranks, their waits and the reasons for these are nodes of a graph. A node is released
 * when enough of its inputs are: all, or any one. Ranks that may act are released at
 * the start, and those that are left at the end hold one another. */

struct node {
    int held_by; /* how many more inputs must be released */
    int is_any, is_released, first_edge;
};

struct edge {
    int to, next;
};

/* What all members of a team have in common, worked out when the first needs it. */
struct team_nodes {
    int any_member;
    int first_step[LANES]; /* of a node for each seat */
    int comparisons;
    word compared[LANES];
};

/* Rank r is node r + FIRST_RANK. */
enum { NO_NODE, NEVER, EVERYONE, FIRST_RANK };

static struct {
    struct node *nodes;
    struct edge *edges; /* from 1 */
    int node_count, node_capacity, edge_count, edge_capacity;
    struct team_nodes *teams;
    const char *trusted; /* by rank */
} graph;

/* The first collective whose members were found to differ. */
static struct {
    int rank;
    const struct need *need;
} mismatch;

static int add_node(int is_any)
{
    struct node *node;

    graph.nodes = reserve(graph.nodes, &graph.node_capacity, graph.node_count + 1, sizeof *node);
    node = &graph.nodes[graph.node_count];
    node->held_by = node->is_any = is_any;
    node->is_released = node->first_edge = 0;
    return graph.node_count++;
}

static void hold(int node, int input)
{
    if (input == NO_NODE)
        return;
    graph.edges = reserve(graph.edges, &graph.edge_capacity, ++graph.edge_count + 1, sizeof *graph.edges);
    graph.edges[graph.edge_count].to = node;
    graph.edges[graph.edge_count].next = graph.nodes[input].first_edge;
    graph.nodes[input].first_edge = graph.edge_count;
    graph.nodes[node].held_by += !graph.nodes[node].is_any;
}

/* A node that is released with any member of a team, or none if one is not known to wait. */
static int any_member(int number)
{
    const struct team *team = &board.teams[number];
    int *node = &graph.teams[number].any_member, i;

    if (team->is_whole && !*node) {
        *node = add_node(1);
        for (i = 0; i < team->seat_count; i++)
            hold(*node, FIRST_RANK + board.seats.entries[team->first_seat + i].rank);
    }
    return *node;
}

/* A node that is released when all members are that have not begun a collective. In
 * their order of progress each step holds the next, so all ordinals share one chain. */
static int all_missing(int rank, const struct need *need)
{
    int team = team_number(rank, need->share), missing = count_missing(rank, need), *first = &graph.teams[team].first_step[need->tag];

    if (missing && !*first) {
        int at = seek(&board.progress, team, need->tag, LEAST, LEAST), end = end_of_run(&board.progress, at, 2), step = NO_NODE;

        for (*first = graph.node_count; at < end; at++) {
            int before = step;

            step = add_node(0);
            hold(step, before);
            hold(step, FIRST_RANK + board.progress.entries[at].rank);
        }
    }
    return missing ? *first + missing - 1 : NO_NODE;
}

/* Whoever could do something for a need. */
static int partners_of(int rank, const struct need *need)
{
    const struct entry *seat;

    if (need->kind == OP_MEETING)
        return EVERYONE; /* only those who have come are known to be members */
    if (need->kind == OP_COLLECTIVE || need->kind == OP_LOCK || need->peer == MPI_ANY_SOURCE)
        return any_member(team_number(rank, need->share));
    seat = seat_of(rank, need->share, need->peer);
    return seat ? FIRST_RANK + seat->rank : NO_NODE;
}

/* One such collective is enough for a report, so a team is searched only a few times. */
static int is_mismatched(int rank, const struct need *need)
{
    enum { MOST_COMPARISONS = 16 };
    const struct team *team = team_at(rank, need->share);
    struct team_nodes *done = &graph.teams[team_number(rank, need->share)];
    int i;

    if (mismatch.need && team == team_at(mismatch.rank, mismatch.need->share) && need->tag == mismatch.need->tag &&
        need->ordinal == mismatch.need->ordinal)
        return 1;
    if (mismatch.need || done->compared[need->tag] == need->ordinal || done->comparisons++ >= MOST_COMPARISONS)
        return 0;
    done->compared[need->tag] = need->ordinal;
    for (i = 0; !mismatch.need && i < team->seat_count; i++) {
        const struct entry *seat = &board.seats.entries[team->first_seat + i];

        if (graph.trusted[seat->rank] && differs_from(seat, rank, need))
            mismatch.rank = rank, mismatch.need = need;
    }
    return mismatch.need != 0;
}

static int firm_collective(int rank, const struct need *need)
{
    const struct call *call = &calls[need->call];
    const struct share *share = share_at(rank, need->share);
    const struct entry *root;

    if (is_mismatched(rank, need))
        return NEVER;
    if (!is_exact(rank, share) || share->member.other_size || call->traits & PERSISTENT || (need->bytes <= 0 && !(call->traits & SYNCHRONISES)))
        return NO_NODE;
    if (call->flow == FROM_ALL || (call->flow == TO_ROOT && need->peer == share->member.rank))
        return all_missing(rank, need);
    root = call->flow == FROM_ROOT ? seat_of(rank, need->share, need->peer) : 0;
    return root && is_exact(root->rank, root->item) && !has_begun(root->item, need) ? FIRST_RANK + root->rank : NO_NODE;
}

/* The node without which no MPI could end a need, if there is one. */
static int firm_reason(int rank, const struct need *need)
{
    if (need->share < 0)
        return NO_NODE;
    if (need->kind == OP_COLLECTIVE)
        return firm_collective(rank, need);
    if (need->kind == OP_RECEIVE || need->kind == OP_PROBE)
        return lacks_message(rank, need) ? partners_of(rank, need) : NO_NODE;
    if (need->kind == OP_SEND && calls[need->call].traits & SYNCHRONOUS && delivery_of(rank, need) == UNMATCHED)
        return partners_of(rank, need);
    return NO_NODE;
}

/* Whether the standard lets MPI hold a need for what has not been done. */
static int may_be_held(int rank, const struct need *need)
{
    if (need->share < 0)
        return 0;
    if (need->kind == OP_SEND)
        return !(calls[need->call].traits & BUFFERED) && delivery_of(rank, need) == UNMATCHED;
    if (need->kind == OP_MEETING)
        return team_at(rank, need->share)->seat_count - count_missing(rank, need) < share_at(rank, need->share)->member.size;
    return need->kind == OP_LOCK ? rival_of(rank, need) >= 0 : need->kind == OP_COLLECTIVE && count_missing(rank, need);
}

/* MPI may buffer a send, or let a member leave a collective early. That it has not
 * is seen only when it has had its time, and nobody is left to help with any need. */
static int observed_reason(int rank, const struct need *needs, int count)
{
    int is_held = 0, node, i;

    for (i = 0; i < count; i++)
        is_held |= may_be_held(rank, &needs[i]);
    if (!is_held || !board.statements[rank]->is_settled)
        return NO_NODE;
    node = add_node(1);
    for (i = 0; i < count; i++) {
        const struct need *need = &needs[i];
        int is_send = need->kind == OP_SEND && need->share >= 0, helpers;

        if (need->kind == OP_DONE || (is_send && need->bytes == UNSIZED && delivery_of(rank, need) == RECEIVED))
            continue;
        helpers = need->kind == OP_UNKNOWN || need->share < 0 ? NO_NODE : partners_of(rank, need);
        /* Nobody can say how long a transfer of unknown size may take. */
        if (helpers == NO_NODE || (count > 1 && need->bytes == UNSIZED && !may_be_held(rank, need)))
            return NO_NODE;
        hold(node, helpers);
    }
    return node;
}

static int all_needs(int rank, const struct need *needs, int count)
{
    int node = add_node(0), i;

    for (i = 0; i < count; i++)
        hold(node, firm_reason(rank, &needs[i]));
    hold(node, observed_reason(rank, needs, count));
    return node;
}

static const struct need *needs_of(int rank, const struct wait *wait)
{
    return ITEMS(struct need, board.statements[rank], NEEDS) + wait->first_need;
}

/* A rank goes on when any of its threads does. */
static void add_rank(int rank)
{
    const struct statement *s = board.statements[rank];
    int i, j;

    hold(EVERYONE, FIRST_RANK + rank);
    if (!s || !graph.trusted[rank] || s->activity < WAITING || (s->activity == WAITING && !s->is_alone)) {
        graph.nodes[FIRST_RANK + rank].held_by = 0;
        return;
    }
    for (i = 0; s->activity == WAITING && i < NUMBER(s, WAITS); i++) {
        const struct wait *wait = &ITEMS(struct wait, s, WAITS)[i];

        if (!wait->is_for_any)
            hold(FIRST_RANK + rank, all_needs(rank, needs_of(rank, wait), wait->need_count));
        for (j = 0; wait->is_for_any && j < wait->need_count; j++)
            hold(FIRST_RANK + rank, all_needs(rank, needs_of(rank, wait) + j, 1));
    }
}

static void release_all(void)
{
    int *ready = allocate(graph.node_count, sizeof *ready), count = 0, node, edge;

    for (node = 0; node < graph.node_count; node++)
        if ((graph.nodes[node].is_released = !graph.nodes[node].held_by) != 0)
            ready[count++] = node;
    while (count) {
        for (edge = graph.nodes[ready[--count]].first_edge; edge; edge = graph.edges[edge].next) {
            struct node *next = &graph.nodes[graph.edges[edge].to];

            if (--next->held_by == 0) {
                next->is_released = 1;
                ready[count++] = graph.edges[edge].to;
            }
        }
    }
    libc_free(ready);
}

/* Marks the stuck ranks by the statements of the trusted. Returns how many of them have not finished. */
static int find_knot(const char *trusted, char *stuck)
{
    int count = 0, rank;

    graph.trusted = trusted;
    graph.teams = allocate(board.team_count, sizeof *graph.teams);
    mismatch.need = 0;
    while (graph.node_count < FIRST_RANK + job.size)
        add_node(1);
    for (rank = 0; rank < job.size; rank++)
        add_rank(rank);
    release_all();
    for (rank = 0; rank < job.size; rank++) {
        stuck[rank] = !graph.nodes[FIRST_RANK + rank].is_released;
        count += stuck[rank] && board.statements[rank]->activity != FINISHED;
    }
    libc_free(graph.teams);
    libc_free(graph.nodes);
    libc_free(graph.edges);
    __builtin_memset(&graph, 0, sizeof graph);
    return count;
}
