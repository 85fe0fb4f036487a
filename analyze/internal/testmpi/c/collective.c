/* Each collective as what a member gives to and takes from every other. A call that is given no request waits. */
#include "world.h"

typedef MPI_Datatype type_t;

static struct plan plan; /* being drawn up; no rank yields meanwhile */

/* The ranks that a call names are those from the place first on. Across an intercommunicator, self is none of them. */
static int self, first, size;

#define EACH(i) for (int i = 0; i < size; i++)

static void begin_among(struct side peers, const char *name, MPI_Op reduction, MPI_Comm comm) {
    memset(&plan, 0, sizeof plan);
    plan.name = name;
    plan.reduction = reduction;
    self = comm_of(comm)->group->border ? -1 : comm_of(comm)->self;
    first = peers.first;
    size = peers.size;
}

static void begin(const char *name, MPI_Op reduction, MPI_Comm comm) { begin_among(peers_of(comm), name, reduction, comm); }

static void begin_rooted(const char *name, int root, MPI_Op reduction, MPI_Comm comm) {
    if (!comm_of(comm)->group->border || (root != MPI_ROOT && root != MPI_PROC_NULL)) check_rank(comm, root);
    begin(name, reduction, comm);
    plan.root = root == MPI_ROOT ? comm_of(comm)->self : root == MPI_PROC_NULL ? root : first + root;
    if (root == MPI_ROOT) self = root;
}

static void wait_for_all(void) { plan.waits_for = ((1 << size) - 1) << first; }

static char *item(const void *buffer, int index, type_t type) { return (char *)buffer + index * extent_of(type); }

/* Nothing goes to MPI_ROOT or MPI_PROC_NULL, or comes from them. */

static void give(int to, const void *buffer, int count, type_t type) {
    if (to >= 0) plan.with[first + to].out = pack(buffer, count, type);
}

static void take(int from, void *buffer, int count, type_t type) {
    if (from < 0) return;
    plan.with[first + from].in = buffer;
    plan.with[first + from].count = count;
    plan.with[first + from].type = type;
}

static struct op *post_plan(MPI_Comm comm) {
    struct op *op = post(COLLECTIVE, comm);
    op->tag = comm_of(comm)->serial++;
    op->plan = intern(&plan, offsetof(struct plan, with) + op->group->size * sizeof(struct part));
    return op;
}

static int end(MPI_Comm comm, MPI_Request *request) {
    plan.nonblocking = request;
    return hand_over(post_plan(comm), request, NULL);
}

/* Starts an exchange of ints among all, for MPI's own use. */
struct op *post_exchange(const char *name, const int *out, int *in, int count, bool waits_for_all, MPI_Comm comm) {
    begin_among((struct side){0, comm_of(comm)->group->size}, name, 0, comm);
    if (waits_for_all) wait_for_all();
    EACH(i) give(i, out, count, MPI_INT), take(i, item(in, i * count, MPI_INT), count, MPI_INT);
    return post_plan(comm);
}

void deliver_parts(const struct op *op) {
    const void *const *parts = op->data;
    bool fresh = true;
    for (int i = 0; i < op->group->size; i++) {
        const struct part *p = &op->plan->with[i];
        if (!parts[i]) continue;
        if (op->plan->reduction && !fresh)
            reduce(parts[i], p->in, p->count, p->type, op->plan->reduction);
        else
            unpack(parts[i], p->in, p->count, p->type);
        fresh = false;
    }
}

static const void *or_in_place(const void *out, const void *in) { return out == MPI_IN_PLACE ? in : out; }

int MPI_Ibarrier(MPI_Comm comm, MPI_Request *request) {
    begin(__func__, 0, comm);
    wait_for_all();
    return end(comm, request);
}

int MPI_Ibcast(void *buffer, int count, type_t type, int root, MPI_Comm comm, MPI_Request *request) {
    begin_rooted(__func__, root, 0, comm);
    if (self != root) take(root, buffer, count, type);
    EACH(i) if (self == root && i != root) give(i, buffer, count, type);
    return end(comm, request);
}

int MPI_Ireduce(const void *out, void *in, int count, type_t type, MPI_Op op, int root, MPI_Comm comm, MPI_Request *request) {
    begin_rooted(__func__, root, op, comm);
    if (out == MPI_IN_PLACE && self != root) give_up(INVALID);
    give(root, or_in_place(out, in), count, type);
    EACH(i) if (self == root) take(i, in, count, type);
    return end(comm, request);
}

/* Member i's data go to each member from i + distance on. */
static int fold(const char *name, int distance, const void *out, void *in, int count, type_t type, MPI_Op op, MPI_Comm comm,
                MPI_Request *request) {
    begin(name, op, comm);
    EACH(i) if (i >= self + distance) give(i, or_in_place(out, in), count, type);
    EACH(i) if (self >= i + distance) take(i, in, count, type);
    return end(comm, request);
}

int MPI_Iallreduce(const void *out, void *in, int count, type_t type, MPI_Op op, MPI_Comm comm, MPI_Request *request) {
    return fold(__func__, -MAX_RANKS, out, in, count, type, op, comm, request);
}

int MPI_Iscan(const void *out, void *in, int count, type_t type, MPI_Op op, MPI_Comm comm, MPI_Request *request) {
    return fold(__func__, 0, out, in, count, type, op, comm, request);
}

int MPI_Iexscan(const void *out, void *in, int count, type_t type, MPI_Op op, MPI_Comm comm, MPI_Request *request) {
    return fold(__func__, 1, out, in, count, type, op, comm, request);
}

/* A buffer with a piece for each member: all alike, or as the v and w forms list them. */
struct pieces {
    const void *buffer;
    int count;
    type_t type;
    const int *counts, *places;
    const type_t *types;
};

#define ALIKE(buffer, count, type) ((struct pieces){buffer, count, type, NULL, NULL, NULL})
#define LISTED(buffer, counts, places, type) ((struct pieces){buffer, 0, type, counts, places, NULL})

static struct part piece(struct pieces p, int i) {
    if (p.types) return (struct part){NULL, item(p.buffer, p.places[i], MPI_BYTE), p.counts[i], p.types[i]};
    if (p.counts) return (struct part){NULL, item(p.buffer, p.places[i], p.type), p.counts[i], p.type};
    return (struct part){NULL, item(p.buffer, i * p.count, p.type), p.count, p.type};
}

static void give_piece(int to, struct part p) { give(to, p.in, p.count, p.type); }
static void take_piece(int from, struct part p) { take(from, p.in, p.count, p.type); }

static int reduce_scatter(const char *name, struct pieces out, void *in, MPI_Op op, MPI_Comm comm, MPI_Request *request) {
    if (comm_of(comm)->group->border) give_up(CUT);
    begin(name, op, comm);
    EACH(i) give_piece(i, piece(out, i)), take(i, in, piece(out, self).count, out.type);
    return end(comm, request);
}

int MPI_Ireduce_scatter_block(const void *out, void *in, int count, type_t type, MPI_Op op, MPI_Comm comm, MPI_Request *request) {
    return reduce_scatter(__func__, ALIKE(or_in_place(out, in), count, type), in, op, comm, request);
}

int MPI_Ireduce_scatter(const void *out, void *in, const int *counts, type_t type, MPI_Op op, MPI_Comm comm, MPI_Request *request) {
    int places[MAX_RANKS] = {0};
    for (int i = 1; i < comm_of(comm)->group->size; i++) places[i] = places[i - 1] + counts[i - 1];
    return reduce_scatter(__func__, LISTED(or_in_place(out, in), counts, places, type), in, op, comm, request);
}

static int gather(const char *name, struct pieces out, struct pieces in, int root, MPI_Comm comm, MPI_Request *request) {
    begin_rooted(name, root, 0, comm);
    if (out.buffer == MPI_IN_PLACE && self != root) give_up(INVALID);
    give_piece(root, out.buffer == MPI_IN_PLACE ? piece(in, self) : piece(out, 0));
    EACH(i) if (self == root) take_piece(i, piece(in, i));
    return end(comm, request);
}

static int scatter(const char *name, struct pieces out, struct pieces in, int root, MPI_Comm comm, MPI_Request *request) {
    begin_rooted(name, root, 0, comm);
    bool stays = in.buffer == MPI_IN_PLACE;
    if (stays && self != root) give_up(INVALID);
    if (!stays) take_piece(root, piece(in, 0));
    EACH(i) if (self == root && !(stays && i == root)) give_piece(i, piece(out, i));
    return end(comm, request);
}

static int allgather(const char *name, struct pieces out, struct pieces in, MPI_Comm comm, MPI_Request *request) {
    begin(name, 0, comm);
    EACH(i) give_piece(i, out.buffer == MPI_IN_PLACE ? piece(in, self) : piece(out, 0)), take_piece(i, piece(in, i));
    return end(comm, request);
}

static int alltoall(const char *name, struct pieces out, struct pieces in, MPI_Comm comm, MPI_Request *request) {
    begin(name, 0, comm);
    EACH(i) give_piece(i, piece(out.buffer == MPI_IN_PLACE ? in : out, i)), take_piece(i, piece(in, i));
    return end(comm, request);
}

static int with_neighbours(const char *name, bool own_pieces, struct pieces out, struct pieces in, MPI_Comm comm, MPI_Request *request) {
    const struct edges *e = comm_of(comm)->edges;
    if (!e) give_up(INVALID);
    begin(name, 0, comm);
    for (int i = 0; i < e->in; i++) {
        if (e->sources[i] >= 0 && plan.with[e->sources[i]].type) give_up(CUT); /* a plan has room for one edge between two ranks */
        take_piece(e->sources[i], piece(in, i));
    }
    for (int i = 0; i < e->out; i++) {
        if (e->destinations[i] >= 0 && plan.with[e->destinations[i]].out) give_up(CUT);
        give_piece(e->destinations[i], piece(out, own_pieces ? i : 0));
    }
    return end(comm, request);
}
#define NEAR_GATHER(name, ...) with_neighbours(name, false, __VA_ARGS__)
#define NEAR_ALLTOALL(name, ...) with_neighbours(name, true, __VA_ARGS__)

/* The parameters of a side that is alike for all, a list, or a list with types; their names; and their pieces. */
#define ONE(Q, x) Q void *x, int x##_count, type_t x##_type
#define ONE_NAMES(x) x, x##_count, x##_type
#define ONE_PIECES(x) ALIKE(x, x##_count, x##_type)
#define V(Q, x) Q void *x, const int *x##_counts, const int *x##_places, type_t x##_type
#define V_NAMES(x) x, x##_counts, x##_places, x##_type
#define V_PIECES(x) LISTED(x, x##_counts, x##_places, x##_type)
#define W(Q, x) Q void *x, const int *x##_counts, const int *x##_places, const type_t *x##_types
#define W_NAMES(x) x, x##_counts, x##_places, x##_types
#define W_PIECES(x) ((struct pieces){x, 0, 0, x##_counts, x##_places, x##_types})

#define ROOTED(blocking, nonblocking, how, OUT, IN)                                           \
    int nonblocking(OUT(const, out), IN(, in), int root, MPI_Comm comm, MPI_Request *request) { \
        return how(__func__, OUT##_PIECES(out), IN##_PIECES(in), root, comm, request);        \
    }                                                                                         \
    int blocking(OUT(const, out), IN(, in), int root, MPI_Comm comm) {                        \
        return nonblocking(OUT##_NAMES(out), IN##_NAMES(in), root, comm, NULL);               \
    }
ROOTED(MPI_Gather, MPI_Igather, gather, ONE, ONE)
ROOTED(MPI_Gatherv, MPI_Igatherv, gather, ONE, V)
ROOTED(MPI_Scatter, MPI_Iscatter, scatter, ONE, ONE)
ROOTED(MPI_Scatterv, MPI_Iscatterv, scatter, V, ONE)

#define ROOTLESS(blocking, nonblocking, how, OUT, IN)                                 \
    int nonblocking(OUT(const, out), IN(, in), MPI_Comm comm, MPI_Request *request) { \
        return how(__func__, OUT##_PIECES(out), IN##_PIECES(in), comm, request);      \
    }                                                                                 \
    int blocking(OUT(const, out), IN(, in), MPI_Comm comm) { return nonblocking(OUT##_NAMES(out), IN##_NAMES(in), comm, NULL); }
ROOTLESS(MPI_Allgather, MPI_Iallgather, allgather, ONE, ONE)
ROOTLESS(MPI_Allgatherv, MPI_Iallgatherv, allgather, ONE, V)
ROOTLESS(MPI_Alltoall, MPI_Ialltoall, alltoall, ONE, ONE)
ROOTLESS(MPI_Alltoallv, MPI_Ialltoallv, alltoall, V, V)
ROOTLESS(MPI_Alltoallw, MPI_Ialltoallw, alltoall, W, W)
ROOTLESS(MPI_Neighbor_allgather, MPI_Ineighbor_allgather, NEAR_GATHER, ONE, ONE)
ROOTLESS(MPI_Neighbor_alltoall, MPI_Ineighbor_alltoall, NEAR_ALLTOALL, ONE, ONE)
ROOTLESS(MPI_Neighbor_alltoallv, MPI_Ineighbor_alltoallv, NEAR_ALLTOALL, V, V)

#define REDUCTION(blocking, nonblocking, Count)                                            \
    int blocking(const void *out, void *in, Count count, type_t type, MPI_Op op, MPI_Comm comm) { \
        return nonblocking(out, in, count, type, op, comm, NULL);                          \
    }
REDUCTION(MPI_Allreduce, MPI_Iallreduce, int)
REDUCTION(MPI_Scan, MPI_Iscan, int)
REDUCTION(MPI_Exscan, MPI_Iexscan, int)
REDUCTION(MPI_Reduce_scatter_block, MPI_Ireduce_scatter_block, int)
REDUCTION(MPI_Reduce_scatter, MPI_Ireduce_scatter, const int *)

int MPI_Barrier(MPI_Comm comm) { return MPI_Ibarrier(comm, NULL); }
int MPI_Bcast(void *buffer, int count, type_t type, int root, MPI_Comm comm) { return MPI_Ibcast(buffer, count, type, root, comm, NULL); }

int MPI_Reduce(const void *out, void *in, int count, type_t type, MPI_Op op, int root, MPI_Comm comm) {
    return MPI_Ireduce(out, in, count, type, op, root, comm, NULL);
}
