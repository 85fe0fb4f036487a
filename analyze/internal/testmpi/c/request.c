/* Opening operations, and the calls that wait for them. */
#include "world.h"

enum { MAX_REQUESTS = 30 }; /* of one call: each has a bit of an int */

/* A request is the id of an operation or, if negative, stands for a persistent one. */
struct persistent {
    void *buffer;
    const void *out;
    int count, type, peer, tag, comm; /* a collective has a communicator of its own, and its root or operation as the peer */
    enum { SENDS, RECEIVES, MEETS, BROADCASTS, REDUCES } call;
};

static int slot_of(MPI_Request persistent) { return -1 - persistent; }

static void sweep(void) {
    int kept = 0;
    for (int i = 0; i < me->open; i++)
        if (me->ops[i].held || !me->ops[i].matched) memmove(&me->ops[kept++], &me->ops[i], sizeof(struct op));
    me->open = kept;
}

struct op *post(enum kind kind, MPI_Comm comm) {
    const struct comm *c = comm_of(comm);
    sweep();
    if (me->open == MAX_OPS) give_up(CUT);
    struct op *op = memset(&me->ops[me->open++], 0, sizeof *op);
    op->kind = kind;
    op->id = kind == PROBE ? me->posted + 1 : ++me->posted; /* to probe is not to communicate */
    op->group = c->group;
    op->self = c->self;
    op->returns_errors = c->returns_errors;
    op->held = true;
    return op;
}

/* Gives the caller the request of a new operation or, if it asks for none, waits. */
int hand_over(const struct op *op, MPI_Request *request, MPI_Status *status) {
    MPI_Request own = op->id;
    if (!request) return MPI_Wait(&own, status);
    *request = own;
    return MPI_SUCCESS;
}

struct op *op_of(MPI_Request request) {
    int id = request < 0 ? me->started[slot_of(request)] : request;
    for (struct op *op = me->ops; id && op < me->ops + me->open; op++)
        if (op->id == id && op->held) return op;
    if (id) give_up(INVALID);
    return NULL;
}

static int release(MPI_Request *request, MPI_Status *status) {
    struct op *op = op_of(*request);
    if (status) *status = (MPI_Status){MPI_ANY_SOURCE, MPI_ANY_TAG, status->MPI_ERROR, 0};
    if (!op) return MPI_SUCCESS;
    *(*request < 0 ? &me->started[slot_of(*request)] : request) = 0;
    op->held = false;
    if (op->kind == RECEIVE && op->twin) op_of(op->twin)->held = false;
    if (op->cancelled && status) status->bytes = -1;
    if (op->cancelled) return MPI_SUCCESS;
    if (op->kind == COLLECTIVE) deliver_parts(op);
    if (op->kind != RECEIVE && op->kind != PROBE) return MPI_SUCCESS;

    int source = op->peer < 0 ? op->peer : op->peer - side_of(op->group, op->peer, true).first;
    if (status) *status = (MPI_Status){source, op->tag, status->MPI_ERROR, size_of(op->data)};
    if (op->kind == PROBE) return MPI_SUCCESS;
    unpack(op->data, op->buffer, op->count, op->type);
    if (size_of(op->data) <= (size_t)bytes_of(op->count, op->type)) return MPI_SUCCESS;
    if (!op->returns_errors) give_up(INVALID);
    return MPI_ERR_TRUNCATE;
}

/* Returns a bit for each request that is done, or POLL_FAILS. */
static int await(int count, const MPI_Request *requests, enum wait wait, bool polls) {
    if (count < 0 || count > MAX_REQUESTS) give_up(INVALID);
    sweep();
    for (int i = 0; i < count; i++) {
        struct op *op = op_of(requests[i]);
        if (op) op->awaited = i + 1;
        if (op && op->twin) op_of(op->twin)->awaited = i + 1;
    }
    me->answer = 0;
    yield(wait, polls);
    for (int i = 0; i < me->open; i++) me->ops[i].awaited = 0;
    return me->answer;
}

/* With no flag these three wait, and with one they poll. */

int MPI_Testall(int count, MPI_Request *requests, int *flag, MPI_Status *statuses) {
    int done = await(count, requests, FOR_ALL, flag), error = MPI_SUCCESS;
    if (flag) *flag = done != POLL_FAILS;
    for (int i = 0; i < count && done != POLL_FAILS; i++) error |= release(&requests[i], statuses ? &statuses[i] : NULL);
    return error;
}

int MPI_Testany(int count, MPI_Request *requests, int *index, int *flag, MPI_Status *status) {
    int done = await(count, requests, FOR_ANY, flag);
    MPI_Request none = MPI_REQUEST_NULL;
    if (flag) *flag = done != POLL_FAILS;
    *index = done > 0 ? __builtin_ctz(done) : MPI_UNDEFINED;
    return done == POLL_FAILS ? MPI_SUCCESS : release(done ? &requests[*index] : &none, status);
}

static int some(int count, MPI_Request *requests, int *found, int *indexes, MPI_Status *statuses, bool flag) {
    int done = await(count, requests, FOR_SOME, flag), error = MPI_SUCCESS;
    *found = done ? 0 : MPI_UNDEFINED;
    for (int i = 0; i < count && done > 0; i++)
        if (done >> i & 1) {
            error |= release(&requests[i], statuses ? &statuses[*found] : NULL);
            indexes[(*found)++] = i;
        }
    return error;
}

int MPI_Test(MPI_Request *request, int *flag, MPI_Status *status) { return MPI_Testall(1, request, flag, status); }
int MPI_Wait(MPI_Request *request, MPI_Status *status) { return MPI_Testall(1, request, NULL, status); }
int MPI_Waitall(int count, MPI_Request *requests, MPI_Status *statuses) { return MPI_Testall(count, requests, NULL, statuses); }

int MPI_Waitany(int count, MPI_Request *requests, int *index, MPI_Status *status) {
    return MPI_Testany(count, requests, index, NULL, status);
}

int MPI_Waitsome(int count, MPI_Request *requests, int *found, int *indexes, MPI_Status *statuses) {
    return some(count, requests, found, indexes, statuses, false);
}

int MPI_Testsome(int count, MPI_Request *requests, int *found, int *indexes, MPI_Status *statuses) {
    return some(count, requests, found, indexes, statuses, true);
}

/* A receive is cancelled unless it is matched first. The poll lets all else happen before it, or after. */
int MPI_Cancel(MPI_Request *request) {
    int flag;
    MPI_Testall(0, NULL, &flag, NULL);
    struct op *op = op_of(*request);
    if (!op || op->kind != RECEIVE) give_up(INVALID);
    if (!op->matched) op->cancelled = op->matched = op->complete = true;
    return MPI_SUCCESS;
}

int MPI_Test_cancelled(const MPI_Status *status, int *flag) {
    *flag = status->bytes < 0;
    return MPI_SUCCESS;
}

static int make_persistent(struct persistent call, MPI_Request *request) {
    int slot = 0;
    while (me->persistent[slot])
        if (++slot == MAX_PERSISTENT) give_up(CUT);
    me->persistent[slot] = intern(&call, sizeof call);
    *request = slot_of(slot);
    return MPI_SUCCESS;
}

int MPI_Send_init(const void *buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm, MPI_Request *request) {
    return make_persistent((struct persistent){NULL, buffer, count, type, to, tag, comm, SENDS}, request);
}

int MPI_Recv_init(void *buffer, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Request *request) {
    return make_persistent((struct persistent){buffer, NULL, count, type, from, tag, comm, RECEIVES}, request);
}

/* Making one is a collective, and its starts match only each other. */
static int make_collective(const char *name, struct persistent call, MPI_Info info, MPI_Request *request) {
    (void)info;
    split(name, call.comm, 0, 0, &call.comm);
    return make_persistent(call, request);
}

int MPI_Barrier_init(MPI_Comm comm, MPI_Info info, MPI_Request *request) {
    return make_collective(__func__, (struct persistent){.comm = comm, .call = MEETS}, info, request);
}

int MPI_Bcast_init(void *buffer, int count, MPI_Datatype type, int root, MPI_Comm comm, MPI_Info info, MPI_Request *request) {
    if (!comm_of(comm)->group->border || (root != MPI_ROOT && root != MPI_PROC_NULL)) check_rank(comm, root);
    return make_collective(__func__, (struct persistent){buffer, NULL, count, type, root, 0, comm, BROADCASTS}, info, request);
}

int MPI_Allreduce_init(const void *out, void *in, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm, MPI_Info info,
                       MPI_Request *request) {
    return make_collective(__func__, (struct persistent){in, out, count, type, op, 0, comm, REDUCES}, info, request);
}

int MPI_Start(MPI_Request *request) { return MPI_Startall(1, request); }

int MPI_Startall(int count, MPI_Request *requests) {
    for (int i = 0; i < count; i++) {
        if (requests[i] >= 0 || op_of(requests[i])) give_up(INVALID);
        const struct persistent *p = me->persistent[slot_of(requests[i])];
        MPI_Request *started = &me->started[slot_of(requests[i])];
        switch (p->call) {
        case SENDS: MPI_Isend(p->out, p->count, p->type, p->peer, p->tag, p->comm, started); break;
        case RECEIVES: MPI_Irecv(p->buffer, p->count, p->type, p->peer, p->tag, p->comm, started); break;
        case MEETS: MPI_Ibarrier(p->comm, started); break;
        case BROADCASTS: MPI_Ibcast(p->buffer, p->count, p->type, p->peer, p->comm, started); break;
        case REDUCES: MPI_Iallreduce(p->out, p->buffer, p->count, p->type, p->peer, p->comm, started);
        }
    }
    return MPI_SUCCESS;
}

int MPI_Request_free(MPI_Request *request) {
    struct op *op = op_of(*request);
    if (*request == MPI_REQUEST_NULL || (op && op->kind > BSEND)) give_up(INVALID);
    if (op) op->held = false;
    if (*request < 0) {
        const struct persistent *p = me->persistent[slot_of(*request)];
        if (p->call > RECEIVES) memset(comm_of(p->comm), 0, sizeof(struct comm));
        me->persistent[slot_of(*request)] = NULL;
        me->started[slot_of(*request)] = 0;
    }
    *request = MPI_REQUEST_NULL;
    return MPI_SUCCESS;
}
