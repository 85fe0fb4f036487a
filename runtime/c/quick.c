/* The hooks of calls that may take 100 ns. Where all is usual, they do what the recorder
 * would; otherwise they hand over to it.
 *
 * A partner may be waiting for this rank's next message. So a send is counted when it has
 * left, and a receive finds its counter before it waits. */

/* Returns this thread, with the record locked and the call in its first frame; or null. */
INLINE struct thread *begin_quickly(const struct call *call, void *stack, void *address)
{
    struct thread *thread = this_thread;

    if (!thread || is_ours)
        return 0;
    lock_record(thread);
    if (__builtin_expect(thread->depth | thread->deferred.is_set | record.threaded, 0)) {
        unlock_record(thread);
        return 0;
    }
    COUNT_ONE(events);
    thread->frames[0].call = call;
    thread->frames[0].at.file = thread->coming.file;
    thread->frames[0].at.line = thread->coming.line;
    thread->frames[0].at.address = (word)address;
    thread->frames[0].stack = (word)stack;
    thread->coming.file = 0;
    return record.latest = thread;
}

INLINE void defer(struct thread *thread, word peer, word tag, word comm)
{
    thread->deferred.is_set = 1;
    thread->deferred.peer = (int)peer, thread->deferred.tag = (int)tag, thread->deferred.comm = comm;
}

static struct channel *deferred_channel(const struct thread *thread)
{
    struct scope *scope = find_comm(thread->deferred.comm);

    return scope ? channel_of(scope, thread->deferred.peer, thread->deferred.tag) : 0;
}

static __attribute__((__noinline__)) int end_slowly(struct thread *thread, const struct call *call, void *stack, int result)
{
    struct invocation v = {0, 0, 0, 0, {0}};

    v.call = call, v.frame = (word)stack;
    catch_up(thread);
    close_frame(thread, thread->frames, &v, result);
    unlock_record(thread);
    return result;
}

INLINE int end_quickly(struct thread *thread)
{
    thread->deferred.is_set = 0;
    COUNT_ONE(events);
    unlock_record(thread);
    return MPI_SUCCESS;
}

#define STACK __builtin_frame_address(0)
#define BEGIN_QUICKLY(index) begin_quickly(&calls[index], STACK, __builtin_return_address(0))

/* MPI_Send(buffer, count, type, peer, tag, comm) */
static int hook_MPI_Send(WORDS_6)
{
    struct thread *thread = (int)d >= 0 ? BEGIN_QUICKLY(ROW_OF_MPI_Send) : 0;
    struct channel *channel;
    int result;

    if (!thread)
        return enter(FROM(ROW_OF_MPI_Send), 0, 0, 0, 0, 0, 0, 0);
    defer(thread, d, e, f);
    unlock_record(thread);
    result = ((takes_6)functions[ROW_OF_MPI_Send])(a, b, c, d, e, f);
    lock_record(thread);
    if (result != MPI_SUCCESS || !thread->deferred.is_set || !(channel = deferred_channel(thread)))
        return end_slowly(thread, &calls[ROW_OF_MPI_Send], STACK, result);
    add_sent(channel, thread->deferred.tag, &thread->frames[0].at);
    return end_quickly(thread);
}

/* MPI_Recv(buffer, count, type, peer, tag, comm, status) */
static int hook_MPI_Recv(WORDS_6, word g)
{
    struct thread *thread = (int)d >= 0 && (int)e >= 0 ? BEGIN_QUICKLY(ROW_OF_MPI_Recv) : 0;
    int result;

    if (!thread)
        return enter(FROM(ROW_OF_MPI_Recv), g, 0, 0, 0, 0, 0, 0);
    defer(thread, d, e, f);
    thread->deferred.channel = deferred_channel(thread);
    unlock_record(thread);
    result = ((takes_8)functions[ROW_OF_MPI_Recv])(a, b, c, d, e, f, g, 0);
    lock_record(thread);
    if (result != MPI_SUCCESS || !thread->deferred.is_set || !thread->deferred.channel)
        return end_slowly(thread, &calls[ROW_OF_MPI_Recv], STACK, result);
    add_received(thread->deferred.channel, thread->deferred.tag);
    return end_quickly(thread);
}

/* MPI_Allreduce(from, to, count, type, operation, comm) */
static int hook_MPI_Allreduce(WORDS_6)
{
    struct thread *thread = BEGIN_QUICKLY(ROW_OF_MPI_Allreduce);
    struct scope *scope = 0;
    int result;

    if (thread && (!(scope = find_comm(f)) || scope->member.other_size)) {
        thread->coming.file = thread->frames[0].at.file;
        unlock_record(thread);
        thread = 0;
    }
    if (!thread)
        return enter(FROM(ROW_OF_MPI_Allreduce), 0, 0, 0, 0, 0, 0, 0);
    thread->deferred.is_set = 1, thread->deferred.comm = f;
    count_collective(&calls[ROW_OF_MPI_Allreduce], &thread->frames[0].at, scope, NO_ROOT, bytes_in((int)c, (MPI_Datatype)d), e);
    unlock_record(thread);
    result = ((takes_6)functions[ROW_OF_MPI_Allreduce])(a, b, c, d, e, f);
    lock_record(thread);
    if (result != MPI_SUCCESS || !thread->deferred.is_set)
        return end_slowly(thread, &calls[ROW_OF_MPI_Allreduce], STACK, result);
    return end_quickly(thread);
}
