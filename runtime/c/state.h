/* The state that the parts of the body have in common. The tool defines
 *   STAMP      a digest of the program's checks
 *   WANTS_<X>  1 if this program asks for the watch, or for handshakes
 *   WITH_<X>   1 for each of the two that the body holds
 *   STANDS_ALONE  1 if the body is in no file of the user's. */

/* Without hooks, there are only the handshakes. */
#if defined __linux__ && defined __LP64__
#define WITH_HOOKS 1
#else
#define WITH_HOOKS 0
#if WITH_WATCH
#undef WITH_WATCH
#define WITH_WATCH 0
#endif
#endif

enum { ABORT_CODE = 86 };
enum mode { MODE_OFF, MODE_WARN, MODE_ABORT };

static struct {
    int rank, size;
    enum mode mode;
    double patience;
    double stall_limit; /* 0 for none */
    int stamp, with_watch, with_handshakes;
    int process;  /* the id of the one that started MPI, or 0; a forked child has another */
    int in_world; /* MPI_COMM_WORLD can be used */
    int shuns_abort; /* it is to end the job by exiting, as MPI_Finalize has begun here or elsewhere */
    int retired;  /* something has been reported: check no more */
} job;

/* Set while a thread makes MPI calls of the runtime's own, which are not recorded. */
static __thread int is_ours;

/* A sentence for a report, and the rank that it is about. */
struct remark {
    char place[256], text[320];
    int rank; /* negative if the text names it */
};

/* What the runtime does about a call. */
enum handling {
    AS_OTHER, /* notes that a thread is in it */
    AS_TRANSFER,
    AS_POST,
    AS_PROBE,
    AS_COMPLETE,
    AS_START,
    AS_CANCEL,
    AS_FREE_REQUEST,
    AS_DETACH,
    AS_COLLECTIVE,
    AS_FREE_COMM,
    AS_MEETING, /* collective over a group that has no communicator yet */
    AS_BRIDGE,  /* MPI_Intercomm_create */
    AS_LOCK,
    AS_UNLOCK,
    AS_ACCESS,
    AS_INIT,
    AS_OPEN_SESSION,
    AS_FINALIZE,
    AS_INQUIRY
};

/* Whose data a member of a collective needs, as in the table of calls. */
enum flow { NO_FLOW, FROM_ROOT, TO_ROOT, FROM_ALL, FROM_LOWER, FROM_NEIGHBOURS };

enum scope_kind { SCOPE_NONE, SCOPE_COMM, SCOPE_WINDOW, SCOPE_FILE, SCOPE_MEETING };

enum trait {
    LARGE = 1, /* its counts are MPI_Count */
    NONBLOCKING = 2,
    PERSISTENT = 4,
    POLLED = 8,
    SYNCHRONOUS = 16,
    BUFFERED = 32,
    FREES = 64,      /* its scope, which is passed by address */
    FOREIGN = 128,   /* what it makes reaches beyond this job */
    REGULAR = 256,   /* all members give the same number of bytes */
    SYNCHRONISES = 512 /* with no data, nobody returns before all have come */
};

/* A row of the table that the tool writes from extract/mpi. */
struct call {
    const char *name;
    short family; /* the same for calls that may meet in one collective */
    short traits;
    unsigned char handling, flow, scope_kind, made_kind, arity;

    /* The positions of the parameters that have these roles, counted from 1. */
    unsigned char scope, dest, stag, source, rtag, root, target, group, scount, stype, rcount, rtype, op;
    unsigned char count, requests, status, request, flag, made, which, indices;
};

enum { MOST_ARGUMENTS = 13 };

/* A call that is being made. */
struct invocation {
    const struct call *call;
    word function;       /* MPI's */
    word frame, address; /* of our hook, and in its caller */
    word arguments[1 + MOST_ARGUMENTS];
};

#define ARGUMENT(type, v, role) ((type)(v)->arguments[(v)->call->role])
