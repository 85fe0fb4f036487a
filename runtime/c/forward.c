/* Makes the program's own call.
 *
 * Every argument of an MPI function is an integer or a pointer, and on 64-bit Linux
 * each takes one register or one word of the stack. So three shapes of function can
 * pass on any call, whatever its types are in this MPI. */

typedef int (*takes_6)(word, word, word, word, word, word);
typedef int (*takes_8)(word, word, word, word, word, word, word, word);
typedef int (*takes_13)(word, word, word, word, word, word, word, word, word, word, word, word, word);

static word functions[COUNT(calls)]; /* MPI's, or 0 if it has none */

static __inline__ __attribute__((__always_inline__)) int forward(const struct invocation *v)
{
    const word *a = v->arguments;

    if (v->call->arity <= 6)
        return ((takes_6)v->function)(a[1], a[2], a[3], a[4], a[5], a[6]);
    if (v->call->arity <= 8)
        return ((takes_8)v->function)(a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8]);
    return ((takes_13)v->function)(a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10], a[11], a[12], a[13]);
}

static int intercept(struct invocation *v);

#define WORDS_6 word a, word b, word c, word d, word e, word f
#define WORDS_8 WORDS_6, word g, word h
#define WORDS_13 WORDS_8, word i, word j, word k, word l, word m

#define GATHER(index, hook_frame, caller, g, h, i, j, k, l, m)                                        \
    struct invocation v;                                                                              \
    word *w = v.arguments;                                                                            \
    v.call = &calls[index], v.function = functions[index], v.frame = (word)hook_frame, v.address = (word)caller; \
    w[0] = 0, w[1] = a, w[2] = b, w[3] = c, w[4] = d, w[5] = e, w[6] = f;                             \
    w[7] = g, w[8] = h, w[9] = i, w[10] = j, w[11] = k, w[12] = l, w[13] = m

/* It has more parameters than any hook, so no hook can leave its frame by a jump here. */
static __attribute__((__noinline__)) int enter(int index, void *frame, void *address, WORDS_13)
{
    GATHER(index, frame, address, g, h, i, j, k, l, m);
    return intercept(&v);
}

/* The tool writes a hook for each row of `calls` that has none in quick.c, and the list `hooks` of them. */
#define FROM(index) index, __builtin_frame_address(0), __builtin_return_address(0), a, b, c, d, e, f
#define HOOK_6(name, index) static int name(WORDS_6) { return enter(FROM(index), 0, 0, 0, 0, 0, 0, 0); }
#define HOOK_8(name, index) static int name(WORDS_8) { return enter(FROM(index), g, h, 0, 0, 0, 0, 0); }
#define HOOK_13(name, index) static int name(WORDS_13) { return enter(FROM(index), g, h, i, j, k, l, m); }

typedef void (*hook)(void);
