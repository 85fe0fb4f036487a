/* What each of the user's requests stands for, and the wait ahead of MPI_Wait and
 * its kin. The user's own call still completes the requests, so statuses, errors
 * and profilers are as ever. */

/* An open-addressed table by handle. A slot whose op is OP_NONE keeps its key
 * until the table is rebuilt; MPI reuses handles, so that is rare. */
static struct {
    struct op *slots;
    int capacity, keys;
} tracked;

/* Handles that a call of the user's may be about to free. A stack, since MPI may
 * call back into the program. */
static struct {
    MPI_Request *handles;
    int count, capacity;
} held;

static struct op *slot_of(MPI_Request request)
{
    unsigned mask = (unsigned)tracked.capacity - 1, i = (unsigned)(length)request * 2654435761u;

    for (i ^= i >> 16;; i++) {
        struct op *slot = &tracked.slots[i & mask];
        if (slot->request == request || slot->request == MPI_REQUEST_NULL)
            return slot;
    }
}

static void rebuild_tracked(void)
{
    struct op *old = tracked.slots;
    int old_capacity = tracked.capacity, i;

    tracked.keys = 0;
    for (i = 0; i < old_capacity; i++)
        tracked.keys += old[i].kind != OP_NONE;
    for (tracked.capacity = 64; tracked.capacity < 4 * tracked.keys;)
        tracked.capacity *= 2;
    tracked.slots = allocate(tracked.capacity, sizeof *old);
    for (i = 0; i < tracked.capacity; i++)
        tracked.slots[i].request = MPI_REQUEST_NULL;
    for (i = 0; i < old_capacity; i++)
        if (old[i].kind != OP_NONE)
            *slot_of(old[i].request) = old[i];
    libc_free(old);
}

static void forget(struct op *slot)
{
    if (slot->kind != OP_NONE)
        release_group(slot->group);
    slot->kind = OP_NONE;
}

static void track(const struct op *op)
{
    struct op *slot;

    if (2 * tracked.keys >= tracked.capacity)
        rebuild_tracked();
    slot = slot_of(op->request);
    tracked.keys += slot->request == MPI_REQUEST_NULL;
    op->group->users++;
    forget(slot);
    *slot = *op;
}

static void track_transfer(enum op_kind kind, const struct transfer *t, MPI_Request request)
{
    struct op op;

    describe_transfer(&op, kind, t, request);
    track(&op);
}

static void track_collective(const struct collective *c, MPI_Request request)
{
    struct op op;

    describe_collective(&op, OP_STARTED, group_of(c->comm), c);
    op.request = request;
    op.signature += 31 * op.group->history[op.group->started % HISTORY];
    op.ordinal = ++op.group->started;
    op.group->history[op.ordinal % HISTORY] = op.signature;
    track(&op);
}

static int hold(int count, const MPI_Request *requests)
{
    int base = held.count, i;

    if (base + count > held.capacity)
        held.handles = reserve(held.handles, &held.capacity, base + count, sizeof(MPI_Request));
    for (i = 0; i < count; i++)
        held.handles[held.count++] = requests[i];
    return base;
}

static void settle(int base, const MPI_Request *requests)
{
    int i;

    for (i = base; i < held.count; i++)
        if (held.handles[i] != requests[i - base])
            forget(slot_of(held.handles[i]));
    held.count = base;
}

/* Whether a request is one that we know, and is not over. */
static int is_pending(MPI_Request request)
{
    return request != MPI_REQUEST_NULL && slot_of(request)->kind != OP_NONE && !is_over(request);
}

/* A persistent request that is not started has the empty status. The standard leaves
 * that of a complete send open, but these two libraries never make it the empty one. */
#if defined MPICH || defined OPEN_MPI
#define SHOWS_INACTIVITY(kind) (kind == OP_RECEIVE || kind == OP_SEND)
#else
#define SHOWS_INACTIVITY(kind) (kind == OP_RECEIVE)
#endif

static int is_inactive(MPI_Request request)
{
    const struct op *op = slot_of(request);
    MPI_Status status;
    int done = 0, cancelled = 0;

    if (!job.whole || !SHOWS_INACTIVITY(op->kind) || op->peer == MPI_PROC_NULL)
        return 0;
    status.MPI_SOURCE = status.MPI_TAG = 0;
    PMPI_Status_set_cancelled(&status, 0);
    if (PMPI_Request_get_status(request, &done, &status) != MPI_SUCCESS || !done)
        return 0;
    PMPI_Test_cancelled(&status, &cancelled);
    return !cancelled && status.MPI_SOURCE == MPI_ANY_SOURCE && status.MPI_TAG == MPI_ANY_TAG;
}

/* Polls once. `first` is where the requests that may be pending start. */
static int must_wait(int count, const MPI_Request *requests, int all, int *first)
{
    int pending = 0, i;

    if (all) {
        while (*first < count && !is_pending(requests[*first]))
            ++*first;
        return *first < count;
    }
    for (i = 0; i < count; i++) {
        if (is_pending(requests[i]))
            pending = 1;
        else if (requests[i] != MPI_REQUEST_NULL && !is_inactive(requests[i]))
            return 0;
    }
    return pending;
}

static void await_requests(int count, const MPI_Request *requests, int all)
{
    MPI_Errhandler handler = mute_errors();
    int first = 0, polls = 0, i;

    while (must_wait(count, requests, all, &first)) {
        if (polls > QUICK_POLLS) {
            idle();
        } else if (polls++ == QUICK_POLLS) {
            begin_wait(shared.call, shared.here, !all);
            for (i = first; i < count; i++)
                if (slot_of(requests[i])->kind != OP_NONE && !is_inactive(requests[i]))
                    *await_op(OP_NONE) = *slot_of(requests[i]);
            waiting.by_handle = 1;
        }
    }
    restore_errors(handler);
}

static void open_requests(void)
{
    rebuild_tracked();
    shared.posted = track_transfer;
    shared.posted_collective = track_collective;
    shared.await_requests = await_requests;
    shared.hold = hold;
    shared.settle = settle;
}

static void close_requests(void)
{
    int i;

    for (i = 0; i < tracked.capacity; i++)
        forget(&tracked.slots[i]);
    libc_free(tracked.slots);
    libc_free(held.handles);
}
