/* Ranks as coroutines whose memory can be saved and put back. A rank keeps its addresses, so
 * pointers stay good; only the program's globals are swapped in and out. */
#include <stdlib.h>
#include <ucontext.h>
#include <unistd.h>

#include "world.h"

enum {
    STACK_BYTES = 1 << 17,
    HEAP_BYTES = 1 << 14,
    GLOBAL_BYTES = 1 << 12,
    SWEPT_BYTES = 1 << 10, /* below the stack pointer, where the next frames will lie */
    BOOT_BYTES = 1 << 10,
};

/* Its callers may assume nothing of what a function does to the registers. */
#define OPAQUE __attribute__((noipa))

struct rank ranks[MAX_RANKS], *me;

static struct memory {
    _Alignas(16) char stack[STACK_BYTES], heap[HEAP_BYTES], globals[GLOBAL_BYTES];
    struct rank boot; /* with boot_stack, the rank just ahead of main */
    char boot_stack[BOOT_BYTES];
} memories[MAX_RANKS];

static void *scheduler[5];
static char first_globals[GLOBAL_BYTES];

static struct memory *memory_of(const struct rank *r) { return &memories[r - ranks]; }
static char *stack_top(const struct rank *r) { return memory_of(r)->stack + STACK_BYTES; }
static size_t data_bytes(void) { return job.program->data.past - job.program->data.first; }
static size_t global_bytes(void) { return data_bytes() + (job.program->zeroed.past - job.program->zeroed.first); }

static void save_globals(char *copy) {
    memcpy(copy, job.program->data.first, data_bytes());
    memcpy(copy + data_bytes(), job.program->zeroed.first, global_bytes() - data_bytes());
}

static void load_globals(const char *copy) {
    memcpy(job.program->data.first, copy, data_bytes());
    memcpy(job.program->zeroed.first, copy + data_bytes(), global_bytes() - data_bytes());
}

/* swapcontext would make a system call each time. */
static OPAQUE void jump(void **context) { __builtin_longjmp(context, 1); }

static OPAQUE void leave(void) {
    me->stack_pointer = __builtin_frame_address(0);
    jump(scheduler);
}

OPAQUE void yield(enum wait wait, bool polls) {
    me->wait = wait;
    me->polls = polls;
    if (!__builtin_setjmp(me->context)) leave();
}

static OPAQUE void enter(void) {
    if (!__builtin_setjmp(scheduler)) jump(me->context);
}

void resume(struct rank *r) {
    spend(1);
    me = r;
    optind = 0; /* starts getopt afresh, so a program may not wait between its calls */
    memset(r->stack_pointer - SWEPT_BYTES, 0, SWEPT_BYTES); /* litter would tell equal states apart */
    load_globals(memory_of(r)->globals);
    enter();
    save_globals(memory_of(r)->globals);
}

static void run_main(void) {
    yield(FOR_ALL, false);
    char **argv = job.inputs[me - ranks].argv;
    rank_exit(job.program->main(1 + !!argv[1] + !!argv[2], argv));
}

static OPAQUE void boot(void) {
    static ucontext_t context;
    getcontext(&context);
    context.uc_stack = (stack_t){.ss_sp = memory_of(me)->stack, .ss_size = STACK_BYTES};
    makecontext(&context, run_main, 0);
    setcontext(&context);
}

void make_coroutines(void) {
    for (me = ranks; me < ranks + MAX_RANKS; me++) {
        if (!__builtin_setjmp(scheduler)) boot();
        memory_of(me)->boot = *me;
        memcpy(memory_of(me)->boot_stack, stack_top(me) - BOOT_BYTES, BOOT_BYTES);
    }
}

void start_ranks(void) {
    if (global_bytes() > GLOBAL_BYTES) abort();
    save_globals(first_globals);
    for (struct rank *r = ranks; r < ranks + job.size; r++) {
        struct memory *m = memory_of(r);
        memcpy(r, &m->boot, offsetof(struct rank, ops));
        memcpy(stack_top(r) - BOOT_BYTES, m->boot_stack, BOOT_BYTES);
        save_globals(m->globals);
    }
}

/* Leaves the program as it was, for the next job. */
void stop_ranks(void) { load_globals(first_globals); }

/* Moves a rank to an image or back, and returns the image's size. Each size is known by its turn. */
static size_t transfer(struct rank *r, char *image, bool saving) {
    char *at = image;
#define PIECE(start, size) (saving ? memcpy(at, start, size) : memcpy(start, at, size), at += (size))
    PIECE(r, offsetof(struct rank, ops));
    PIECE(r->ops, r->open * sizeof *r->ops);
    PIECE(r->stack_pointer, stack_top(r) - r->stack_pointer);
    PIECE(memory_of(r)->heap, r->heap_used);
    PIECE(memory_of(r)->globals, global_bytes());
#undef PIECE
    return at - image;
}

const void *save_state(void) {
    static char image[sizeof(struct memory)];
    const void *images[MAX_RANKS];
    for (int i = 0; i < job.size; i++) images[i] = intern(image, transfer(&ranks[i], image, true));
    return intern(images, job.size * sizeof *images);
}

void load_state(const void *state) {
    char *const *images = state;
    for (int i = 0; i < job.size; i++) transfer(&ranks[i], images[i], false);
}

/* Returns zeroed memory, which is never freed. */
void *allocate(size_t size) {
    char *start = memory_of(me)->heap + me->heap_used;
    size = (size + 15) / 16 * 16;
    if (size > (size_t)(HEAP_BYTES - me->heap_used)) give_up(CUT);
    me->heap_used += size;
    return memset(start, 0, size);
}
