/* What the stubs in stubs.c are made of. In an output, MPI_Send is a macro for
 * WATCHED(stub_Send), so the user's calls are not edited. */

#define STUB(name, parameters) SHARED_FUNCTION(int, name, parameters)
#define WATCHED(stub) (called_at(__FILE__, __LINE__), stub)

/* In the body, which a file that calls MPI_Init carries. */
extern int start_runtime(int result);

SHARED_FUNCTION(void, called_at, (const char *file, int line))
{
    if (shared.watching) {
        shared.coming.file = file;
        shared.coming.line = line;
    }
}

SHARED_FUNCTION(int, watching, (const char *call))
{
    if (shared.watching) {
        shared.call = call;
        shared.here = shared.coming;
        shared.coming.file = 0; /* a call through a pointer has no place */
    } else if (!shared.started) {
        note_absence();
    }
    return shared.watching;
}

/* An MPI library makes MPI_X another name of PMPI_X, so the two differ when a
 * profiler stands between. Such a call is not ours to replace. The addresses are
 * kept as data, where the linker leaves them the true ones. */
#define ADDRESSES(call, twin) \
    static void (*volatile address[2])(void) = {(void (*)(void))call, (void (*)(void))twin}
#define PROFILED (address[0] != address[1])
#define REPLACEABLE (!PROFILED || (shared.profiled(), 0))

#define TRANSFER(t, n, datatype, rank, label, communicator) \
    (t.count = n, t.type = datatype, t.peer = rank, t.tag = label, t.comm = communicator, &t)

#define COLLECTIVE(c, communicator, direction, origin, n, datatype, operation)                 \
    (c.comm = communicator, c.flow = direction, c.root = origin, c.count = n, c.type = datatype, \
     c.reduction = operation, &c)

/* The bodies of like stubs. They use the stubs' parameter names. */

#define BLOCKING_SEND(name, call, twin, mode)                                          \
    ADDRESSES(call, twin);                                                             \
    struct transfer t;                                                                 \
    if (watching(name) && REPLACEABLE)                                                 \
        return shared.send(mode, buffer, TRANSFER(t, count, type, peer, tag, comm));   \
    return call(buffer, count, type, peer, tag, comm)

#define POSTING(name, call, kind)                                                      \
    struct transfer t;                                                                 \
    int result = call(buffer, count, type, peer, tag, comm, request);                  \
    if (watching(name) && result == MPI_SUCCESS)                                       \
        shared.posted(kind, TRANSFER(t, count, type, peer, tag, comm), *request);      \
    return result

enum awaited { AWAIT_NONE, AWAIT_ANY, AWAIT_ALL };

#define COMPLETING(name, call, n, awaited)                                             \
    int held, result;                                                                  \
    if (!watching(name) || !requests)                                                  \
        return call;                                                                   \
    if (awaited != AWAIT_NONE)                                                         \
        shared.await_requests(n, requests, awaited == AWAIT_ALL);                      \
    held = shared.hold(n, requests);                                                   \
    result = call;                                                                     \
    shared.settle(held, requests);                                                     \
    return result

#define GATED_MAKING(name, call, direction, origin, n, datatype, operation, made)      \
    struct collective c;                                                               \
    int result;                                                                        \
    if (!watching(name))                                                               \
        return call;                                                                   \
    shared.enter(COLLECTIVE(c, comm, direction, origin, n, datatype, operation));      \
    result = call;                                                                     \
    shared.leave(result == MPI_SUCCESS ? made : MPI_COMM_NULL);                        \
    return result

#define GATED(name, call, direction, origin, n, datatype, operation) \
    GATED_MAKING(name, call, direction, origin, n, datatype, operation, MPI_COMM_NULL)
#define GATED_UNSIZED(name, call, direction, origin) GATED(name, call, direction, origin, 1, MPI_BYTE, MPI_OP_NULL)
#define CONSTRUCTOR(name, call, direction) GATED_MAKING(name, call, direction, NO_ROOT, 1, MPI_BYTE, MPI_OP_NULL, *made)

#define GATED_ON_WINDOW(name, call, window)                                            \
    int result;                                                                        \
    if (!watching(name))                                                               \
        return call;                                                                   \
    shared.enter_window(window);                                                       \
    result = call;                                                                     \
    shared.leave(MPI_COMM_NULL);                                                       \
    return result

#define STARTING(name, call, origin)                                                   \
    struct collective c;                                                               \
    int result = call;                                                                 \
    if (watching(name) && result == MPI_SUCCESS)                                       \
        shared.posted_collective(COLLECTIVE(c, comm, UNSURE, origin, 1, MPI_BYTE, MPI_OP_NULL), *request); \
    return result

/* Parameter lists that several calls share. */

#define MESSAGE buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm
#define OUT const void *out, int out_count, MPI_Datatype out_type
#define IN void *in, int in_count, MPI_Datatype in_type
#define OUT_V const void *out, const int *out_counts, const int *out_offsets, MPI_Datatype out_type
#define IN_V void *in, const int *in_counts, const int *in_offsets, MPI_Datatype in_type
#define OUT_W const void *out, const int *out_counts, const int *out_offsets, const MPI_Datatype *out_type
#define IN_W void *in, const int *in_counts, const int *in_offsets, const MPI_Datatype *in_type
#define REDUCED const void *out, void *in, int count, MPI_Datatype type, MPI_Op op
#define REDUCED_V const void *out, void *in, const int *count, MPI_Datatype type, MPI_Op op

#define OUT_ARGS out, out_count, out_type
#define IN_ARGS in, in_count, in_type
#define OUT_V_ARGS out, out_counts, out_offsets, out_type
#define IN_V_ARGS in, in_counts, in_offsets, in_type
#define REDUCED_ARGS out, in, count, type, op
