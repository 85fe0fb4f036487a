/* The threads that call MPI, their lock, and their calls in progress.
 *
 * An atomic exchange in each call would cost more than all the rest. So the first
 * thread is the lock's favourite, and takes it with plain stores. Anyone else pays
 * for both, by having the kernel run a barrier on every core of the process. */

#if defined __x86_64__
enum { MEMBARRIER = 324 };
#elif defined __aarch64__
enum { MEMBARRIER = 283 };
#else
enum { MEMBARRIER = -1 };
#endif
enum { RUN_BARRIER = 8, ENABLE_BARRIER = 16 };

#define INLINE static __inline__ __attribute__((__always_inline__))
#define HOT static __inline__

static __thread struct thread *this_thread;
static struct thread *favourite;
static int is_locked;
static unsigned thread_key;

static void lock_slowly(const struct thread *thread)
{
    struct thread *other;

    while (__atomic_exchange_n(&is_locked, 1, __ATOMIC_SEQ_CST))
        libc_sched_yield();
    other = LOAD(favourite);
    if (!other || other == thread)
        return;
    if (libc_syscall(MEMBARRIER, RUN_BARRIER, 0, 0) != 0)
        rest(0.01); /* a filter set up since forbids it; no core holds a store back this long */
    while (LOAD(other->is_inside))
        libc_sched_yield();
}

static void unlock_slowly(void)
{
    STORE(is_locked, 0);
}

INLINE void lock_record(struct thread *thread)
{
    STORE(thread->is_inside, 1);
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    if (__builtin_expect(LOAD(is_locked) || LOAD(favourite) != thread, 0)) {
        STORE(thread->is_inside, 0);
        lock_slowly(thread);
    }
}

INLINE void unlock_record(struct thread *thread)
{
    if (__builtin_expect(thread->is_inside, 1))
        STORE(thread->is_inside, 0);
    else
        unlock_slowly();
}

/* The counts of calls that were left by a jump are lost. */
static void abandon_frames(struct thread *thread, int depth)
{
    if (thread->depth > depth)
        record.inexact = 1, thread->depth = depth;
}

static void on_thread_exit(void *data)
{
    struct thread *thread = data;

    lock_slowly(thread);
    record.inexact |= thread->deferred.is_set;
    thread->deferred.is_set = 0;
    abandon_frames(thread, 0);
    thread->in_use = 0;
    this_thread = 0;
    unlock_slowly();
}

static struct thread *add_thread(void)
{
    struct thread *thread;

    lock_slowly(0);
    for (thread = record.threads; thread && thread->in_use;)
        thread = thread->next;
    if (!thread && (thread = libc_calloc(1, sizeof *thread)) != 0) {
        int is_first = !record.threads;

        STORE(favourite, is_first && libc_syscall(MEMBARRIER, ENABLE_BARRIER, 0, 0) == 0 ? thread : 0);
        thread->next = record.threads;
        record.threads = thread;
    }
    if (thread) {
        thread->in_use = 1;
        libc_thread_clock(libc_thread_self(), &thread->clock);
        libc_key_set(thread_key, thread);
    } else {
        record.inexact = 1;
    }
    unlock_slowly();
    return this_thread = thread;
}

static __attribute__((__noinline__)) void called_first_at(const char *file, int line)
{
    if (LOAD(record.is_on) && add_thread())
        this_thread->coming.file = file, this_thread->coming.line = line;
}

static void called_at(const char *file, int line)
{
    struct thread *thread = this_thread;

    if (thread)
        thread->coming.file = file, thread->coming.line = line;
    else
        called_first_at(file, line);
}

/* Returns null if calls are nested too deeply. */
static struct frame *nested_frame(struct thread *thread, word stack)
{
    while (thread->depth && thread->frames[thread->depth - 1].stack <= stack)
        abandon_frames(thread, thread->depth - 1);
    record.inexact |= thread->depth == MOST_NESTED;
    return thread->depth == MOST_NESTED ? 0 : &thread->frames[thread->depth];
}

HOT struct frame *push_frame(struct thread *thread, const struct invocation *v)
{
    struct frame *frame = __builtin_expect(thread->depth, 0) ? nested_frame(thread, v->frame) : thread->frames;

    if (!frame)
        return 0;
    thread->depth++;
    frame->call = v->call;
    frame->at.file = thread->coming.file;
    frame->at.line = thread->coming.line;
    frame->at.address = v->address;
    frame->stack = v->frame;
    frame->op_count = frame->held_count = frame->has_strangers = 0;
    record.latest = thread;
    return frame;
}

/* Whether a frame is still that of the call, which has returned. */
HOT int resume_frame(struct thread *thread, const struct frame *frame, const struct invocation *v)
{
    int depth = __builtin_expect(frame == thread->frames, 1) ? 1 : (int)(frame - thread->frames) + 1;

    if (thread->depth < depth || frame->stack != v->frame)
        return 0;
    abandon_frames(thread, depth);
    return 1;
}
