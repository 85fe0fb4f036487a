/* Records a call before it is made, and what came of it after. */

static void begin_meeting(struct thread *thread, struct frame *frame, const struct invocation *v);
static void add_made(struct thread *thread, const struct frame *frame, const struct invocation *v);

/* Returns memory to free after the call. */
HOT void *begin_call(struct thread *thread, struct frame *frame, struct invocation *v, MPI_Status *spare)
{
    const struct call *call = v->call;

    switch (call->handling) {
    case AS_TRANSFER:
    case AS_PROBE:
        begin_transfer(frame, v, spare);
        break;
    case AS_POST:
        begin_post(frame, v);
        break;
    case AS_COMPLETE:
        return begin_completion(frame, v, spare);
    case AS_START:
        start_requests(frame, v);
        break;
    case AS_CANCEL:
    case AS_FREE_REQUEST:
        give_up_request(v);
        break;
    case AS_COLLECTIVE:
    case AS_BRIDGE:
        begin_collective(frame, v);
        if (call->handling == AS_BRIDGE)
            begin_bridge(frame, v);
        break;
    case AS_FREE_COMM: /* collective by the standard, but programs rely on its being local */
        add_op(frame->ops, &frame->op_count, OP_UNKNOWN, v->call, scope_of(v));
        break;
    case AS_MEETING:
        begin_meeting(thread, frame, v);
        break;
    case AS_LOCK:
    case AS_UNLOCK:
    case AS_ACCESS:
        begin_access(frame, v);
        break;
    default:
        break;
    }
    return 0;
}

/* Notes the effects of a call that succeeded, and returns whether it had any. */
HOT int end_call(struct thread *thread, struct frame *frame, const struct invocation *v)
{
    const struct call *call = v->call;

    if (call->flag && !*ARGUMENT(const int *, v, flag))
        return 0;
    switch (call->handling) {
    case AS_TRANSFER:
    case AS_PROBE:
    case AS_BRIDGE:
        end_transfer(frame, v);
        break;
    case AS_POST:
        end_post(frame, v);
        break;
    case AS_COMPLETE:
        return end_completion(frame, v) || !(call->traits & POLLED);
    case AS_LOCK:
    case AS_UNLOCK:
        end_access(frame);
        break;
    default:
        break;
    }
    if (call->made_kind)
        add_made(thread, frame, v);
    if (call->traits & FREES && frame->ops[0].scope)
        free_scope(frame->ops[0].scope);
    if (call->request) {
        /* Nothing is known of when an access or a persistent collective completes. */
        while (frame->op_count && call->handling != AS_POST && (call->handling != AS_COLLECTIVE || call->traits & PERSISTENT))
            release_scope(frame->ops[--frame->op_count].scope);
        add_request(frame, v);
    }
    /* A probe that finds a message and leaves it may find the same one for ever. */
    return !(call->traits & POLLED) || call->made;
}

/* It is not known how far a call got that failed. But a file that cannot be opened is common, and fails for all. */
static void note_failure(const struct frame *frame)
{
    int i;

    if (frame->call->handling == AS_START)
        record.inexact = 1;
    for (i = 0; i < frame->op_count; i++) {
        const struct op *op = &frame->ops[i];

        if (op->scope && frame->call->made_kind != SCOPE_FILE) {
            op->scope->inexact = 1;
            op->scope->is_out_of_step |= op->kind == OP_COLLECTIVE || op->kind == OP_MEETING;
        }
    }
}

static void describe_poll(struct thread *thread, const struct frame *frame)
{
    enum { MOST_TRIES = 8 };
    const struct op *op = frame->op_count ? frame->ops : 0;
    int i;

    for (i = 0; !op && i < frame->held_count; i++)
        if (frame->held[i] && frame->held[i]->op_count)
            op = frame->held[i]->ops;
    if (!(op && op->scope) && ++thread->is_asked < MOST_TRIES)
        return; /* another call of the loop may say more */
    thread->poll_scope = op && op->scope ? op->scope->member.id : 0;
    if (op)
        thread->poll_op = *op;
    thread->poll_op.scope = 0; /* it may be gone before this is read */
    thread->poll.call = frame->call;
    thread->poll.at = frame->at;
    unwind(frame, &thread->poll_stack);
    thread->described_at = record.events;
    thread->is_asked = 0;
}

HOT void close_frame(struct thread *thread, struct frame *frame, const struct invocation *v, int result)
{
    if (!frame || !resume_frame(thread, frame, v))
        return;
    if (result != MPI_SUCCESS)
        note_failure(frame);
    if (result != MPI_SUCCESS || end_call(thread, frame, v)) {
        COUNT_ONE(events);
    } else {
        COUNT_ONE(polls);
        if (thread->is_asked)
            describe_poll(thread, frame);
    }
    if (v->call->handling == AS_COMPLETE)
        release_requests(frame, v, result != MPI_SUCCESS);
    while (frame->op_count)
        release_scope(frame->ops[--frame->op_count].scope);
    thread->depth--;
}

/* Whoever needs the whole record, as the watcher or a callback does, enters a deferred call first. */
static void catch_up(struct thread *thread)
{
    struct frame *frame = thread->frames;

    if (!thread->deferred.is_set)
        return;
    thread->deferred.is_set = frame->op_count = frame->held_count = frame->has_strangers = 0;
    thread->depth = 1;
    if (frame->call->handling == AS_COLLECTIVE) {
        add_collective(frame, find_comm(thread->deferred.comm));
        return;
    }
    add_transfer(frame->ops, &frame->op_count, frame->call->dest ? OP_SEND : OP_RECEIVE, frame->call,
                 find_comm(thread->deferred.comm), thread->deferred.peer, thread->deferred.tag);
    frame->ops[0].ordinal = place_in_line();
    count_send(frame->ops, &frame->at);
}

static int record_call(struct invocation *v)
{
    struct thread *thread = this_thread ? this_thread : add_thread();
    struct frame *frame;
    MPI_Status spare;
    void *memory = 0;
    int result;

    if (!thread)
        return forward(v);
    lock_record(thread);
    catch_up(thread);
    if (!(v->call->traits & POLLED))
        COUNT_ONE(events);
    if ((frame = push_frame(thread, v)) != 0)
        memory = begin_call(thread, frame, v, &spare);
    thread->coming.file = 0;
    unlock_record(thread);

    result = forward(v);

    lock_record(thread);
    close_frame(thread, frame, v, result);
    unlock_record(thread);
    if (memory)
        libc_free(memory);
    return result;
}
