/* What every instrumented file shares with the runtime's body. Only a file that
 * calls MPI_Init carries the body; the others reach it through `shared`.
 *
 * The runtime includes no header but mpi.h, and every name in it gets the prefix
 * mpidl_ on its way into an output, so nothing of the user's can clash with it. */

#define WEAK __attribute__((__weak__))
#define PRIVATE static __attribute__((__unused__))

/* Declares the C library's function `name` under a name of ours. */
#define QUOTE(text) #text
#define LABEL(prefix, name) __asm__(QUOTE(prefix) name)
#define LIBC(name) LABEL(__USER_LABEL_PREFIX__, name)

__extension__ typedef long long wide;
__extension__ typedef unsigned long long uwide;
typedef char wide_has_64_bits[sizeof(wide) == 8 ? 1 : -1];

extern void *libc_fdopen(int, const char *) LIBC("fdopen");
extern int libc_fputs(const char *, void *) LIBC("fputs");
extern int libc_fflush(void *) LIBC("fflush");
extern char *libc_getenv(const char *) LIBC("getenv");
extern int libc_strcmp(const char *, const char *) LIBC("strcmp");

struct place {
    const char *file;
    int line;
};

enum send_mode { STANDARD, SYNCHRONOUS, READY };

/* The result of an entry point that leaves the call to MPI. No error code is negative. */
enum { DECLINED = -1 };

/* What a request, or a blocked call, stands for. */
enum op_kind {
    OP_NONE,
    OP_SEND,
    OP_RECEIVE,
    OP_STARTED,   /* a non-blocking collective */
    OP_GATE,      /* the gate ahead of a blocking one */
    OP_BLIND,     /* the blocking one itself */
    OP_HANDSHAKE,
    OP_FINALIZE,
    OP_PASSED     /* no wait: how many gates of a communicator lie behind */
};

/* Whom a member of a collective cannot return without, in any MPI. */
enum flow { ALL_TO_ALL, FROM_ROOT, TO_ROOT, UNSURE };

enum { NO_ROOT = -0x7fff };

struct transfer {
    int count;
    MPI_Datatype type;
    int peer, tag;
    MPI_Comm comm;
};

struct collective {
    MPI_Comm comm;
    enum flow flow;
    int root, count;
    MPI_Datatype type;
    MPI_Op reduction;
};

struct site;
struct site_state;

struct shared {
    int started, watching;

    /* The watched call that is being made. */
    const char *call;
    struct place coming, here, finalized_at;

    /* Entry points, each set by the part that has it. */
    int (*send)(enum send_mode, const void *, const struct transfer *);
    int (*receive)(void *, const struct transfer *, MPI_Status *);
    int (*exchange)(const void *, const struct transfer *, void *, const struct transfer *, MPI_Status *);
    int (*replace)(void *, const struct transfer *, const struct transfer *, MPI_Status *);
    void (*await_message)(const struct transfer *);
    void (*posted)(enum op_kind, const struct transfer *, MPI_Request);
    void (*posted_collective)(const struct collective *, MPI_Request);
    void (*await_requests)(int, const MPI_Request *, int);
    int (*hold)(int, const MPI_Request *);
    void (*settle)(int, const MPI_Request *);
    void (*enter)(const struct collective *);
    void (*enter_window)(MPI_Win);
    void (*leave)(MPI_Comm);
    void (*check)(const struct site *, int, struct site_state *, uwide);
    void (*profiled)(void);
};

/* Weak, so that all files of a program have the same one. */
extern __attribute__((__visibility__("default"))) struct shared shared;
WEAK struct shared shared;

PRIVATE void put_error(const char *text)
{
    static void *stream;

    if (!stream)
        stream = libc_fdopen(2, "w");
    if (stream) {
        libc_fputs(text, stream);
        libc_fflush(stream);
    }
}

/* Says once that instrumented code runs with no runtime behind it. */
PRIVATE void note_absence(void)
{
    const char *mode = libc_getenv("MPIDL");
    int running = 0, ended = 0, rank = 0;

    PMPI_Initialized(&running);
    PMPI_Finalized(&ended);
    if (!running || ended || __atomic_exchange_n(&shared.started, 1, __ATOMIC_RELAXED))
        return;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0 && !(mode && libc_strcmp(mode, "off") == 0))
        put_error("mpidl-instrument: note: the run-time checks are off: "
                  "the file that calls MPI_Init is not instrumented\n");
}

/* Defines a function that many files may hold, and the linker keeps once. */
#define SHARED_FUNCTION(type, name, parameters) \
    extern type name parameters;                \
    WEAK type name parameters
