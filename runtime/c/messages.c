/* Sends, receives and probes.
 *
 * A send is counted before anyone looks, and a receive only when the program has
 * seen it complete. So the counts never show too few messages on their way. */

HOT void add_transfer(struct op *ops, int *count, enum op_kind kind, const struct call *call, struct scope *scope, int peer,
                      int tag)
{
    int is_valid = peer >= 0 || (peer == MPI_ANY_SOURCE && kind != OP_SEND);
    struct op *op = add_op(ops, count, kind, call, is_valid ? scope : 0);

    if (peer == MPI_PROC_NULL)
        op->kind = OP_DONE;
    op->peer = peer;
    op->tag = tag;
}

/* Receives of several threads are posted in no known order. */
HOT word place_in_line(void)
{
    return record.threads->next ? 0 : record.events;
}

HOT void describe_transfers(struct op *ops, int *count, const struct invocation *v)
{
    struct scope *scope = scope_of(v);

    if (v->call->dest)
        add_transfer(ops, count, OP_SEND, v->call, scope, ARGUMENT(int, v, dest), ARGUMENT(int, v, stag));
    if (v->call->source) {
        add_transfer(ops, count, v->call->handling == AS_PROBE ? OP_PROBE : OP_RECEIVE, v->call, scope,
                     ARGUMENT(int, v, source), ARGUMENT(int, v, rtag));
        ops[*count - 1].ordinal = place_in_line();
    }
}

HOT word add_sent(struct channel *channel, int tag, const struct origin *at)
{
    channel->traffic.sent.tags += tag_digest(tag);
    channel->traffic.last_tag = tag;
    channel->last_send = *at;
    return ++channel->traffic.sent.count;
}

HOT void add_received(struct channel *channel, int tag)
{
    channel->traffic.received.count++;
    channel->traffic.received.tags += tag_digest(tag);
}

HOT void count_send(struct op *op, const struct origin *at)
{
    struct channel *channel = op->kind == OP_SEND ? channel_of(op->scope, op->peer, op->tag) : 0;

    if (!channel)
        return;
    op->ordinal = add_sent(channel, op->tag, at);
    if (calls[op->call].traits & BUFFERED) {
        channel->buffered = op->ordinal;
        channel->buffered_tag = op->tag;
    }
}

HOT int is_wild(const struct op *op)
{
    return (op->kind == OP_RECEIVE || op->kind == OP_PROBE) && (op->peer == MPI_ANY_SOURCE || op->tag == MPI_ANY_TAG);
}

/* Only a wildcard needs the status. That of MPI_Isendrecv is not to be trusted in MPICH 4.0. */
HOT void count_receipt(const struct op *op, const MPI_Status *status)
{
    int peer = op->peer, tag = op->tag;
    struct channel *channel;

    if (is_wild(op)) {
        peer = status ? status->MPI_SOURCE : -1;
        tag = status ? status->MPI_TAG : -1;
    }
    if (peer < 0 || tag < 0)
        op->scope->inexact = 1;
    else if ((channel = channel_of(op->scope, peer, tag)) != 0)
        add_received(channel, tag);
}

/* Also for a probe. `spare` takes the place of a status that the program ignores and we need. */
HOT void begin_transfer(struct frame *frame, struct invocation *v, MPI_Status *spare)
{
    describe_transfers(frame->ops, &frame->op_count, v);
    if (v->call->dest)
        count_send(&frame->ops[0], &frame->at);
    if (!v->call->source)
        return;
    if (v->call->dest && frame->ops[1].kind == OP_RECEIVE)
        frame->ops[1].bytes = bytes_of(v, v->call->rcount, v->call->rtype);
    if (is_wild(&frame->ops[frame->op_count - 1]) && ARGUMENT(MPI_Status *, v, status) == MPI_STATUS_IGNORE)
        v->arguments[v->call->status] = (word)spare;
}

HOT void end_transfer(const struct frame *frame, const struct invocation *v)
{
    const struct op *last = &frame->ops[v->call->handling == AS_BRIDGE ? frame->op_count - 1 : v->call->dest && v->call->source];

    if (last->kind == OP_RECEIVE || (last->kind == OP_PROBE && v->call->made))
        count_receipt(last, ARGUMENT(const MPI_Status *, v, status));
}
