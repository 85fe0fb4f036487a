/* Groups, Cartesian grids and graphs, whose communicators are splits under another name. */
#include "world.h"

/* A group's handle has four bits for each member: 1 + its rank in the world. */
static int member(MPI_Group group, int rank) { return (int)(group >> 4 * rank & 15) - 1; }

static MPI_Group with(MPI_Group group, int rank, int member) { return group | (MPI_Group)(member + 1) << 4 * rank; }

int MPI_Comm_group(MPI_Comm comm, MPI_Group *group) {
    const struct group *g = comm_of(comm)->group;
    *group = 0;
    for (int i = 0; i < g->size; i++) *group = with(*group, i, g->members[i]);
    return MPI_SUCCESS;
}

int MPI_Group_incl(MPI_Group group, int count, const int *chosen, MPI_Group *made) {
    *made = 0;
    for (int i = 0; i < count; i++) *made = with(*made, i, member(group, chosen[i]));
    return MPI_SUCCESS;
}

int MPI_Group_excl(MPI_Group group, int count, const int *dropped, MPI_Group *made) {
    *made = 0;
    for (int i = 0, kept = 0; member(group, i) >= 0; i++) {
        bool stays = true;
        for (int j = 0; j < count; j++) stays &= dropped[j] != i;
        if (stays) *made = with(*made, kept++, member(group, i));
    }
    return MPI_SUCCESS;
}

int MPI_Comm_create(MPI_Comm comm, MPI_Group group, MPI_Comm *made) {
    int rank = 0;
    while (member(group, rank) >= 0 && member(group, rank) != me - ranks) rank++;
    return split(__func__, comm, member(group, rank) < 0 ? MPI_UNDEFINED : 0, rank, made);
}

/* Returns a bit for each member of a communicator that is in a group. */
int places_of(MPI_Group group, MPI_Comm comm) {
    const struct group *g = comm_of(comm)->group;
    int places = 0;
    for (int i = 0; member(group, i) >= 0; i++)
        for (int place = 0; place < g->size; place++) places |= (g->members[place] == member(group, i)) << place;
    return places;
}

/* The members meet in a communicator that only their list and the tag name, and draw a new name from the first. */
int MPI_Comm_create_group(MPI_Comm comm, MPI_Group group, int tag, MPI_Comm *made) {
    const struct comm *c = comm_of(comm);
    *made = MPI_COMM_NULL;
    if (!(places_of(group, comm) >> c->self & 1)) return MPI_SUCCESS;
    struct group g = {.parent = c->group, .serial = -1 - tag};
    for (; member(group, g.size) >= 0; g.size++) g.members[g.size] = member(group, g.size);
    MPI_Comm meeting = join(&g, false);
    int names[MAX_RANKS] = {0};
    hand_over(post_exchange(__func__, &me->posted, names, 1, true, meeting), NULL, NULL);
    g.parent = comm_of(meeting)->group;
    g.serial = names[0];
    memset(comm_of(meeting), 0, sizeof(struct comm));
    *made = join(&g, c->returns_errors);
    return MPI_SUCCESS;
}

static void set_edges(MPI_Comm comm, int in, const int *sources, int out, const int *destinations) {
    struct edges e = {.in = in, .out = out};
    if (in < 0 || out < 0 || in > MAX_RANKS || out > MAX_RANKS) give_up(INVALID);
    memcpy(e.sources, sources, in * sizeof *sources);
    memcpy(e.destinations, destinations, out * sizeof *destinations);
    for (int i = 0; i < MAX_RANKS; i++)
        if (e.sources[i] >= peers_of(comm).size || e.destinations[i] >= peers_of(comm).size) give_up(INVALID);
    comm_of(comm)->edges = intern(&e, sizeof e);
}

int MPI_Graph_create(MPI_Comm comm, int nodes, const int *ends, const int *edges, int reorder, MPI_Comm *made) {
    int self = comm_of(comm)->self;
    if (reorder || nodes > peers_of(comm).size) give_up(INVALID);
    split(__func__, comm, self < nodes ? 0 : MPI_UNDEFINED, 0, made);
    if (self >= nodes) return MPI_SUCCESS;
    int start = self ? ends[self - 1] : 0;
    set_edges(*made, ends[self] - start, edges + start, ends[self] - start, edges + start);
    return MPI_SUCCESS;
}

int MPI_Dist_graph_create_adjacent(MPI_Comm comm, int in, const int *sources, const int *in_weights, int out, const int *destinations,
                                   const int *out_weights, MPI_Info info, int reorder, MPI_Comm *made) {
    if (in_weights || out_weights || info || reorder) give_up(INVALID);
    split(__func__, comm, 0, 0, made);
    set_edges(*made, in, sources, out, destinations);
    return MPI_SUCCESS;
}

int MPI_Dist_graph_neighbors(MPI_Comm comm, int in, int *sources, int *in_weights, int out, int *destinations, int *out_weights) {
    const struct edges *e = comm_of(comm)->edges;
    if (!e || in_weights || out_weights) give_up(INVALID);
    for (int i = 0; i < in && i < e->in; i++) sources[i] = e->sources[i];
    for (int i = 0; i < out && i < e->out; i++) destinations[i] = e->destinations[i];
    return MPI_SUCCESS;
}

/* Grids have two dimensions. */

int MPI_Dims_create(int size, int count, int *lengths) {
    if (count != 2 || lengths[0] || lengths[1]) give_up(INVALID);
    for (int n = 1; n * n <= size; n++)
        if (size % n == 0) lengths[0] = size / n, lengths[1] = n;
    return MPI_SUCCESS;
}

int MPI_Cart_create(MPI_Comm comm, int count, const int *lengths, const int *wraps, int reorder, MPI_Comm *made) {
    const struct comm *c = comm_of(comm);
    int size = lengths[0] * lengths[1];
    if (count != 2 || reorder || size < 1 || size > c->group->size) give_up(INVALID);
    split(__func__, comm, c->self < size ? 0 : MPI_UNDEFINED, 0, made);
    if (*made == MPI_COMM_NULL) return MPI_SUCCESS;
    int near[4];
    for (int i = 0; i < 2; i++) comm_of(*made)->axes[i] = (struct axis){lengths[i], wraps[i]};
    for (int i = 0; i < 2; i++) MPI_Cart_shift(*made, i, 1, &near[2 * i], &near[2 * i + 1]);
    set_edges(*made, 4, near, 4, near);
    return MPI_SUCCESS;
}

int MPI_Cart_coords(MPI_Comm comm, int rank, int count, int *at) {
    const struct axis *axes = comm_of(comm)->axes;
    if (count != 2 || !axes[1].length) give_up(INVALID);
    at[0] = rank / axes[1].length;
    at[1] = rank % axes[1].length;
    return MPI_SUCCESS;
}

static int neighbour(MPI_Comm comm, int axis, int step) {
    const struct comm *c = comm_of(comm);
    int at[2], length = c->axes[axis].length;
    MPI_Cart_coords(comm, c->self, 2, at);
    at[axis] += step;
    if (!c->axes[axis].wraps && (at[axis] < 0 || at[axis] >= length)) return MPI_PROC_NULL;
    at[axis] = (at[axis] % length + length) % length;
    return at[0] * c->axes[1].length + at[1];
}

int MPI_Cart_shift(MPI_Comm comm, int axis, int step, int *from, int *to) {
    *from = neighbour(comm, axis, -step);
    *to = neighbour(comm, axis, step);
    return MPI_SUCCESS;
}

int MPI_Cart_sub(MPI_Comm comm, const int *keeps, MPI_Comm *made) {
    int at[2];
    MPI_Cart_coords(comm, comm_of(comm)->self, 2, at);
    return split(__func__, comm, (keeps[0] ? 0 : at[0]) * MAX_RANKS + (keeps[1] ? 0 : at[1]), 0, made);
}
