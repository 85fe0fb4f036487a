/* Collectives, and locks on windows. */

/* The bytes that each member gives or takes, from arguments that are significant here. */
HOT long share_of(const struct invocation *v, int is_root)
{
    const struct call *call = v->call;
    int gives = call->flow == (is_root ? FROM_ROOT : TO_ROOT);

    return gives ? bytes_of(v, call->scount, call->stype) : bytes_of(v, call->rcount, call->rtype);
}

HOT void begin_collective(struct frame *frame, const struct invocation *v)
{
    const struct call *call = v->call;
    struct scope *scope = scope_of(v);
    struct op *op = add_op(frame->ops, &frame->op_count, OP_COLLECTIVE, call, scope);
    struct recent *recent = &record.recent[record.recent_count++ % RECENT];
    struct signature *signature;

    recent->call = call;
    recent->at = frame->at;
    if (!scope)
        return;
    op->tag = (call->traits & (NONBLOCKING | PERSISTENT)) != 0;
    op->ordinal = ++scope->collectives.count[op->tag];
    op->peer = call->root && !scope->member.other_size ? ARGUMENT(int, v, root) : NO_ROOT;
    op->bytes = call->traits & REGULAR && !scope->member.other_size ? share_of(v, op->peer == scope->member.rank) : UNSIZED;
    signature = &scope->collectives.last[op->tag][op->ordinal % HISTORY];
    signature->call = op->call;
    signature->root = op->peer;
    signature->bytes = op->bytes;
    signature->reduction = call->op && !scope->member.other_size ? (word)ARGUMENT(MPI_Op, v, op) : 0;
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
