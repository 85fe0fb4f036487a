/* Records a call before it is made, and what came of it after. */

static void begin_meeting(struct thread *thread, struct frame *frame, const struct invocation *v);
static void add_made(struct thread *thread, const struct frame *frame, const struct invocation *v);

/* Returns memory to free after the call. */
HOT void *begin_call(struct thread *thread, struct frame *frame, const struct call *call, struct invocation *v, MPI_Status *spare)
{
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
HOT int end_call(struct thread *thread, struct frame *frame, const struct call *call, const struct invocation *v)
{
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
    return 1;
}

/* It is not known how far a call got that failed. But a file that cannot be opened is common, and fails for all. */
static void note_failure(const struct frame *frame)
{
    int i;

    if (frame->call->handling == AS_START)
        record.inexact = 1;
    for (i = 0; i < frame->op_count; i++)
        if (frame->ops[i].scope && frame->call->made_kind != SCOPE_FILE)
            frame->ops[i].scope->inexact = 1;
}

static void describe_poll(struct thread *thread, const struct frame *frame)
{
    const struct op *op = frame->op_count ? frame->ops : 0;
    int i;

    for (i = 0; !op && i < frame->held_count; i++)
        if (frame->held[i] && frame->held[i]->op_count)
            op = frame->held[i]->ops;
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

HOT void close_frame(struct thread *thread, struct frame *frame, const struct call *call, const struct invocation *v, int result)
{
    if (!frame || !resume_frame(thread, frame, v))
        return;
    if (result != MPI_SUCCESS)
        note_failure(frame);
    if (result != MPI_SUCCESS || end_call(thread, frame, call, v)) {
        COUNT_ONE(events);
    } else {
        COUNT_ONE(polls);
        if (thread->is_asked)
            describe_poll(thread, frame);
    }
    if (call->handling == AS_COMPLETE)
        release_requests(frame, v, result != MPI_SUCCESS);
    while (frame->op_count)
        release_scope(frame->ops[--frame->op_count].scope);
    thread->depth--;
}

HOT void open_send(struct thread *thread, struct invocation *v)
{
    begin_transfer(push_frame(thread, v, thread->deferred_at), v, 0);
    thread->deferred.call = 0;
}

/* Whoever needs the whole record, as the watcher or a callback does, enters a deferred send first. */
static void catch_up(struct thread *thread)
{
    if (thread->deferred.call)
        open_send(thread, &thread->deferred);
}

/* `call` is that of the invocation. Given apart, it lets the compiler drop what other calls need. */
HOT int record_known(struct thread *thread, const struct call *call, struct invocation *v)
{
    /* A partner may be waiting for this message, so the counting is left until it is sent. */
    int defers = __builtin_constant_p(call->dest) && call->dest && call->arity == 6 && !(thread->depth | record.threaded), result;
    struct frame *frame = thread->frames;
    MPI_Status spare;
    void *memory = 0;

    lock_record(thread);
    if (__builtin_expect(thread->deferred.call != 0, 0))
        catch_up(thread), defers = 0;
    if (!(call->traits & POLLED))
        COUNT_ONE(events);
    if (defers) {
        struct invocation *copy = &thread->deferred;

        copy->call = call, copy->frame = v->frame, copy->address = v->address;
        copy->arguments[call->scope] = v->arguments[call->scope];
        copy->arguments[call->dest] = v->arguments[call->dest];
        copy->arguments[call->stag] = v->arguments[call->stag];
        thread->deferred_at.file = thread->coming.file, thread->deferred_at.line = thread->coming.line;
    } else if ((frame = push_frame(thread, v, thread->coming)) != 0) {
        memory = begin_call(thread, frame, call, v, &spare);
    }
    thread->coming.file = 0;
    unlock_record(thread);

    result = forward(v);

    lock_record(thread);
    if (defers && thread->deferred.call)
        open_send(thread, v);
    close_frame(thread, frame, call, v, result);
    unlock_record(thread);
    if (memory)
        libc_free(memory);
    return result;
}

static int record_call(struct invocation *v)
{
    struct thread *thread = this_thread ? this_thread : add_thread();

    return thread ? record_known(thread, v->call, v) : forward(v);
}
