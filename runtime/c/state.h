/* The state that the parts of the body have in common. The tool defines
 *   WHOLE      1 if every communicating call of the program passes through a stub
 *   STAMP      a digest of the program's checks
 *   WITH_<X>   1 for each optional part that the output holds. */

typedef __SIZE_TYPE__ length;

extern void *libc_calloc(length, length) LIBC("calloc");
extern void *libc_malloc(length) LIBC("malloc");
extern void *libc_realloc(void *, length) LIBC("realloc");
extern void libc_free(void *) LIBC("free");
extern int libc_vsnprintf(char *, length, const char *, __builtin_va_list) LIBC("vsnprintf");
extern int libc_sched_yield(void) LIBC("sched_yield");

enum { ABORT_CODE = 86 };
enum mode { MODE_OFF, MODE_WARN, MODE_ABORT };

/* The tags on the private communicator. */
enum { TAG_MAIL, TAG_GATE, TAG_HANDSHAKE };

static struct {
    MPI_Comm comm; /* a private copy of MPI_COMM_WORLD */
    int rank, size;
    enum mode mode;
    double patience;
    int whole;
    wide clock; /* after a gate, later on every member than on any before it */
    int with_watch, with_handshakes;
    int retired; /* something has been reported: check no more */
    int ending;  /* all ranks are in MPI_Finalize, and no more letters may be sent */

    /* Private messages are counted, so that none is left over at the end. */
    unsigned *sent, received;
} job;

enum { HISTORY = 8 };

/* What the runtime knows of one of the user's communicators. */
struct group {
    MPI_Comm handle; /* MPI_COMM_NULL once it is freed */
    int users;
    int size, rank, inter;
    int *world_ranks; /* of the ranks that calls name; null for MPI_COMM_WORLD */
    int foreign;      /* some of them are not in MPI_COMM_WORLD */
    unsigned digest;  /* of the members */
    wide id;          /* the same on all members; 0 if it was made out of sight */
    struct place made_at;
    unsigned passed;  /* gates */
    unsigned started; /* non-blocking collectives */
    unsigned history[HISTORY]; /* by ordinal, a digest of those up to each of the last few */
    struct group *previous, *next;
};

/* Whom the collective behind a gate is known to wait for. MUTUAL is ON_ALL for every member. */
enum firmness { ON_NOBODY, ON_ROOT, ON_ALL, MUTUAL };

/* The tag of a collective op that has a root. */
enum { ROOTED = 1 };

/* One thing that a rank has begun and may wait for. */
struct op {
    enum op_kind kind;
    const char *call;
    struct group *group;
    int peer, tag; /* peer is a rank of group, or the root of a collective */
    wide bytes;
    enum firmness firm;
    unsigned ordinal, signature;
    MPI_Request request; /* MPI_REQUEST_NULL unless it can be asked whether it is complete */
};

/* The wait that this rank is in. */
static struct {
    unsigned epoch; /* tells it from every other */
    const char *call;
    struct place at;
    struct op *ops;
    int count, capacity;
    int any;       /* one op is enough to end it */
    int by_handle; /* the ops were looked up by their requests */
    int afterwards; /* at a gate whose call has been made already */
    unsigned polls;
    double began, now;
} waiting;

/* A sentence for a report, and the rank that it is about. */
struct remark {
    char place[256], text[320];
    int rank; /* negative if the text names it */
};

enum letter_kind {
    ASK,        /* what do you wait for? */
    STATEMENT,  /* the answer */
    CONFIRM,    /* you seem stuck: make sure that nothing is on its way */
    CONFIRMED,
    DENIED,
    PING,       /* ballast, to be sent back */
    PONG,
    WILL,       /* a statement left before a call in which the rank cannot answer */
    BACK,       /* that call has returned */
    GATES_OFF,
    CLAIM,      /* I am about to report */
    LETTER_KINDS
};

/* The head of a message with TAG_MAIL. */
struct letter {
    enum letter_kind kind;
    int from;
    unsigned epoch;
    int bytes; /* of the body that follows */
};

/* Each part enters the readers of its own letters. */
static void (*readers[LETTER_KINDS])(const struct letter *);

/* Calls from an earlier part to a later one. */
static void attend(void);
static void retire(void);
PRIVATE void say_note(const char *reason);
PRIVATE void *allocate(int count, length size);
PRIVATE void *reserve(void *items, int *capacity, int count, length size);
PRIVATE struct group *find_group(MPI_Comm comm);
PRIVATE void release_group(struct group *group);
