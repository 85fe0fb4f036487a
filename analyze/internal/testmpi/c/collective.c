/* Each collective as what a member gives to and takes from every other. A call that is given no request waits. */
#include "world.h"

typedef MPI_Datatype type_t;

static struct plan plan; /* being drawn up; no rank yields meanwhile */
static int self, size;

#define EACH(i) for (int i = 0; i < size; i++)

static void begin(const char *name, int root, MPI_Op reduction, MPI_Comm comm) {
    check_rank(comm, root);
    memset(&plan, 0, sizeof plan);
    plan.name = name;
    plan.root = root;
    plan.reduction = reduction;
    self = comm_of(comm)->self;
    size = comm_of(comm)->group->size;
}

static char *item(const void *buffer, int index, type_t type) { return (char *)buffer + index * extent_of(type); }

static void give(int to, const void *buffer, int count, type_t type) { plan.with[to].out = pack(buffer, count, type); }

static void take(int from, void *buffer, int count, type_t type) {
    plan.with[from].in = buffer;
    plan.with[from].count = count;
    plan.with[from].type = type;
}

static struct op *post_plan(MPI_Comm comm) {
    struct op *op = post(COLLECTIVE, comm);
    op->tag = comm_of(comm)->serial++;
    op->plan = intern(&plan, offsetof(struct plan, with) + size * sizeof(struct part));
    return op;
}

static int end(MPI_Comm comm, MPI_Request *request) {
    plan.nonblocking = request;
    return hand_over(post_plan(comm), request, NULL);
}

/* Starts an exchange of ints among all, for MPI's own use. */
struct op *post_exchange(const char *name, const int *out, int *in, int count, bool waits_for_all, MPI_Comm comm) {
    begin(name, 0, 0, comm);
    plan.waits_for_all = waits_for_all;
    EACH(i) give(i, out, count, MPI_INT), take(i, item(in, i * count, MPI_INT), count, MPI_INT);
    return post_plan(comm);
}

void deliver_parts(const struct op *op) {
    const void *const *parts = op->data;
    bool first = true;
    for (int i = 0; i < op->group->size; i++) {
        const struct part *p = &op->plan->with[i];
        if (!parts[i]) continue;
        if (op->plan->reduction && !first)
            reduce(parts[i], p->in, p->count, p->type, op->plan->reduction);
        else
            unpack(parts[i], p->in, p->count, p->type);
        first = false;
    }
}

static const void *or_in_place(const void *out, const void *in) { return out == MPI_IN_PLACE ? in : out; }

int MPI_Ibarrier(MPI_Comm comm, MPI_Request *request) {
    begin(__func__, 0, 0, comm);
    plan.waits_for_all = true;
    return end(comm, request);
}

int MPI_Ibcast(void *buffer, int count, type_t type, int root, MPI_Comm comm, MPI_Request *request) {
    begin(__func__, root, 0, comm);
    if (self != root) take(root, buffer, count, type);
    EACH(i) if (self == root && i != root) give(i, buffer, count, type);
    return end(comm, request);
}

int MPI_Ireduce(const void *out, void *in, int count, type_t type, MPI_Op op, int root, MPI_Comm comm, MPI_Request *request) {
    begin(__func__, root, op, comm);
    if (out == MPI_IN_PLACE && self != root) give_up(INVALID);
    give(root, or_in_place(out, in), count, type);
    EACH(i) if (self == root) take(i, in, count, type);
    return end(comm, request);
}

/* Member i's data go to each member from i + distance on. */
static int fold(const char *name, int distance, const void *out, void *in, int count, type_t type, MPI_Op op, MPI_Comm comm,
                MPI_Request *request) {
    begin(name, 0, op, comm);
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
    begin(name, 0, op, comm);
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
    begin(name, root, 0, comm);
    if (out.buffer == MPI_IN_PLACE && self != root) give_up(INVALID);
    give_piece(root, out.buffer == MPI_IN_PLACE ? piece(in, self) : piece(out, 0));
    EACH(i) if (self == root) take_piece(i, piece(in, i));
    return end(comm, request);
}

static int scatter(const char *name, struct pieces out, struct pieces in, int root, MPI_Comm comm, MPI_Request *request) {
    begin(name, root, 0, comm);
    bool stays = in.buffer == MPI_IN_PLACE;
    if (stays && self != root) give_up(INVALID);
    if (!stays) take_piece(root, piece(in, 0));
    EACH(i) if (self == root && !(stays && i == root)) give_piece(i, piece(out, i));
    return end(comm, request);
}

static int allgather(const char *name, struct pieces out, struct pieces in, MPI_Comm comm, MPI_Request *request) {
    begin(name, 0, 0, comm);
    EACH(i) give_piece(i, out.buffer == MPI_IN_PLACE ? piece(in, self) : piece(out, 0)), take_piece(i, piece(in, i));
    return end(comm, request);
}

static int alltoall(const char *name, struct pieces out, struct pieces in, MPI_Comm comm, MPI_Request *request) {
    begin(name, 0, 0, comm);
    EACH(i) give_piece(i, piece(out.buffer == MPI_IN_PLACE ? in : out, i)), take_piece(i, piece(in, i));
    return end(comm, request);
}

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
