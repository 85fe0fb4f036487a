/* Collectives, and locks on windows. */

/* The bytes that each member gives or takes, from arguments that are significant here. */
HOT long share_of(const struct invocation *v, int is_root)
{
    const struct call *call = v->call;
    int gives = call->flow == (is_root ? FROM_ROOT : TO_ROOT);

    return gives ? bytes_of(v, call->scount, call->stype) : bytes_of(v, call->rcount, call->rtype);
}

/* The handles of MPI's own operations differ between processes. The program's cannot be compared. */
INLINE word number_reduction(word handle)
{
#define IS(op, number) handle == (word)op ? number :
    return IS(MPI_MAX, 1) IS(MPI_MIN, 2) IS(MPI_SUM, 3) IS(MPI_PROD, 4) IS(MPI_LAND, 5) IS(MPI_BAND, 6) IS(MPI_LOR, 7)
        IS(MPI_BOR, 8) IS(MPI_LXOR, 9) IS(MPI_BXOR, 10) IS(MPI_MINLOC, 11) IS(MPI_MAXLOC, 12) 0u;
}

/* Returns null if the ledger is full, which costs a report only its line. */
static struct ledger_line *open_account(struct scope *scope, const struct origin *at, const struct signature *signature, word key)
{
    enum { MOST_LINES = 256, MOST_SIGNATURES = 8 };
    struct ledger_line **link = &scope->ledger[spread(at->address) % LEDGER_SLOTS], *line;
    int others = 0;

    for (; (line = *link) != 0; link = &line->next)
        if (line->at.address == at->address && ++others == MOST_SIGNATURES)
            return line->account.has_others = 1, line;
    if (scope->ledger_lines == MOST_LINES || !(*link = line = libc_calloc(1, sizeof *line)))
        return 0;
    scope->ledger_lines++;
    line->key = key, line->at = *at;
    line->account.signature = *signature;
    line->account.first = record.recent_count;
    return line;
}

/* MPI may let members through that differ, so what they passed is summed up for the end. */
INLINE void enter_in_ledger(struct scope *scope, const struct call *call, const struct origin *at, const struct signature *signature, word ordinal)
{
    word key = (word)signature->bytes * 0x9e3779b97f4a7c15ul +
               ((word)call->family << 40 | signature->reduction << 32 | (unsigned)signature->root);
    word x = (key + ordinal * 0xa0761d6478bd642ful) * 0xd6e8feb86659fd93ul, digest = (x ^ x >> 32) * x;
    struct ledger_line *line = scope->ledger[spread(at->address) % LEDGER_SLOTS];

    scope->collectives.digest += digest;
    while (line && (line->key != key || line->at.address != at->address))
        line = line->next;
    if (line || (line = open_account(scope, at, signature, key)) != 0)
        line->account.digest += digest, line->account.count++;
}

INLINE int lane_of(const struct call *call)
{
    return (call->traits & (NONBLOCKING | PERSISTENT)) != 0;
}

INLINE void count_collective(const struct call *call, const struct origin *at, struct scope *scope, int root, long bytes, word operation)
{
    struct recent *recent = &record.recent[record.recent_count++ % RECENT];
    struct signature *signature;
    int lane = lane_of(call);
    word ordinal;

    recent->call = call;
    recent->at = *at;
    if (!scope)
        return;
    ordinal = ++scope->collectives.count[lane];
    signature = &scope->collectives.last[lane][ordinal % HISTORY];
    signature->call = (int)(call - calls);
    signature->root = root;
    signature->bytes = bytes;
    signature->reduction = operation ? number_reduction((word)(MPI_Op)operation) : 0;
    enter_in_ledger(scope, call, at, signature, ordinal);
}

/* Has a frame wait for the collective that was counted last. */
static void add_collective(struct frame *frame, struct scope *scope)
{
    struct op *op = add_op(frame->ops, &frame->op_count, OP_COLLECTIVE, frame->call, scope);

    if (!scope)
        return;
    op->tag = lane_of(frame->call);
    op->ordinal = scope->collectives.count[op->tag];
    op->peer = scope->collectives.last[op->tag][op->ordinal % HISTORY].root;
    op->bytes = scope->collectives.last[op->tag][op->ordinal % HISTORY].bytes;
}

/* The two sides of an intercommunicator need agree only on the call. */
static void begin_collective(struct frame *frame, const struct invocation *v)
{
    struct scope *scope = scope_of(v);
    int is_alike = scope && !scope->member.other_size, root = is_alike && v->call->root ? ARGUMENT(int, v, root) : NO_ROOT;
    long bytes = is_alike && v->call->traits & REGULAR ? share_of(v, root == scope->member.rank) : UNSIZED;

    count_collective(v->call, &frame->at, scope, root, bytes, is_alike ? ARGUMENT(word, v, op) : 0);
    add_collective(frame, scope);
}

/* The leaders of MPI_Intercomm_create(local, leader, bridge, other_leader, tag) exchange messages. */
static void begin_bridge(struct frame *frame, const struct invocation *v)
{
    const struct scope *local = frame->ops[0].scope;
    struct scope *bridge = find_scope(SCOPE_COMM, (word)(MPI_Comm)v->arguments[3]);
    struct op send;
    int count = 0;

    if (!local || local->member.rank != ARGUMENT(int, v, root))
        return;
    add_transfer(&send, &count, OP_SEND, v->call, bridge, (int)v->arguments[4], (int)v->arguments[5]);
    count_send(&send, &frame->at);
    release_scope(send.scope);
    add_transfer(frame->ops, &frame->op_count, OP_RECEIVE, v->call, bridge, send.peer, send.tag);
}

HOT int target_of(const struct invocation *v)
{
    return v->call->target ? ARGUMENT(int, v, target) : ALL_TARGETS;
}

/* For MPI_Win_lock(type, target, assertion, window), MPI_Win_lock_all(assertion, window),
 * and the calls in their epochs, any of which may be the one that takes the lock. */
static void begin_access(struct frame *frame, const struct invocation *v)
{
    struct scope *scope = scope_of(v);
    struct op *op = add_op(frame->ops, &frame->op_count, OP_UNKNOWN, v->call, scope);
    int i;

    op->peer = target_of(v);
    if (!scope || op->peer == MPI_PROC_NULL)
        return;
    if (v->call->handling == AS_LOCK && !((int)v->arguments[v->call->scope - 1] & MPI_MODE_NOCHECK)) {
        op->kind = OP_LOCK;
        op->tag = v->call->target && (int)v->arguments[1] == MPI_LOCK_EXCLUSIVE;
    }
    for (i = 0; v->call->handling != AS_LOCK && i < scope->lock_count; i++) {
        if (scope->locks[i].target == op->peer || scope->locks[i].target == ALL_TARGETS) {
            op->kind = OP_LOCK;
            op->tag = scope->locks[i].exclusive;
        }
    }
}

/* A lock that finds no room is forgotten, and then explains no wait. */
static void end_access(const struct frame *frame)
{
    const struct op *op = &frame->ops[0];
    struct scope *scope = op->scope;
    int i;

    if (op->kind != OP_LOCK)
        return;
    if (frame->call->handling == AS_LOCK && scope->lock_count < MOST_LOCKS) {
        scope->locks[scope->lock_count].target = op->peer;
        scope->locks[scope->lock_count++].exclusive = op->tag;
    }
    for (i = 0; frame->call->handling == AS_UNLOCK && i < scope->lock_count; i++)
        if (scope->locks[i].target == op->peer)
            scope->locks[i] = scope->locks[--scope->lock_count];
}
