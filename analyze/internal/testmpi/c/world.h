/* The state of a job: ranks as coroutines, each with the operations that it has open. */
#include <stdbool.h>
#include <string.h>

#include "mpi.h"
#include "program.h"

enum { MAX_RANKS = 12, MAX_OPS = 64, MAX_COMMS = 16, MAX_PERSISTENT = 8, MAX_WORD = 32 };

/* These two are mirrored in Go. */
enum buffering { ANY_BUFFERING, ZERO_BUFFERING, INFINITE_BUFFERING, STRICT_BUFFERING };
enum outcome { HANGS = 1, ABORTS = 2, FINISHES = 4, DOUBTFUL = 8, CUT = 16, INVALID = 32 };

/* The members of a communicator, a file or a window. It is interned, so its address is its identity. */
struct group {
    const struct group *parent;
    int serial; /* of the parent's collective that made it */
    int size, members[MAX_RANKS];
    int border; /* where the second side of an intercommunicator starts; else 0 */
};

/* Some members in a row. */
struct side {
    int first, size;
};

/* The neighbours of a rank in a grid or a graph. It is interned. */
struct edges {
    int in, out, sources[MAX_RANKS], destinations[MAX_RANKS];
};

/* What one member does in a collective. It is interned, less the parts that it does not need. */
struct plan {
    const char *name;
    int root;         /* MPI_PROC_NULL for a rank that stands by */
    int waits_for;    /* a bit for each member that must have come, whatever the data */
    MPI_Op reduction; /* that joins what comes in; 0 if each part has a place of its own */
    bool nonblocking;
    struct part {
        const void *out; /* interned; null for nothing */
        void *in;
        int count;
        MPI_Datatype type;
    } with[MAX_RANKS];
};

enum kind { SEND, SSEND, BSEND, RECEIVE, PROBE, COLLECTIVE, LOCK };

struct op {
    const struct group *group;
    const struct plan *plan;
    const void *data; /* interned: a message, or the message of each member of a collective */
    void *buffer;
    enum kind kind;
    int id, count;
    int self, peer; /* places in the group; the peer of a lock has a bit for each target */
    int tag;        /* of a collective, its serial number; of a lock, its type; negative in MPI's own messages */
    int awaited;    /* 1 + its index among the requests that the rank is waiting for */
    int twin;       /* of a receive, the send that shares its request; of a matched probe, the send that it found */
    MPI_Datatype type;
    bool matched;  /* no other rank needs it any more */
    bool complete; /* a wait for it may return */
    bool held;     /* the program has its request */
    bool aside;    /* of a send, only MPI_Mrecv can take it; of a probe, it makes that so */
    bool cancelled, returns_errors;
};

enum wait { FOR_ALL, FOR_ANY, FOR_SOME, FOR_EVER, ENDED };
enum { POLL_FAILS = -1 };

/* All that a rank is, but for its memory. States are compared by their bytes, so padding stays zero. */
struct rank {
    void *context[5];
    char *stack_pointer, *token;
    enum wait wait;
    bool polls, finalized;
    int answer; /* a bit for each request that the wait returns, or POLL_FAILS */
    int posted; /* only grows, so a state can come again only if nobody communicates */
    int heap_used, clock;
    struct comm {
        const struct group *group;
        const struct edges *edges;
        int self, serial;
        short shared, exclusive, accessed; /* a bit for each target of a window that the rank has locked, or started on */
        struct axis { short length, wraps; } axes[2]; /* if it is a grid */
        bool returns_errors;
    } comms[MAX_COMMS];
    const struct persistent *persistent[MAX_PERSISTENT];
    int started[MAX_PERSISTENT];
    int open;
    struct op ops[MAX_OPS]; /* in the order of posting */
};

struct input {
    char args[2][MAX_WORD], stdin_text[MAX_WORD], variable[MAX_WORD];
    int random, node;
    char *argv[4];
};

extern struct job {
    const struct program *program;
    int size;
    enum buffering buffering;
    long work; /* that is left */
    struct input inputs[MAX_RANKS];
} job;

extern struct rank ranks[MAX_RANKS], *me;

/* intern.c */
const void *intern(const void *bytes, size_t size);
size_t size_of(const void *interned);
int *mark_of(const void *interned);
void forget_interned(void);

/* rank.c */
void make_coroutines(void);
void start_ranks(void);
void stop_ranks(void);
void resume(struct rank *);
void yield(enum wait, bool polls);
const void *save_state(void);
void load_state(const void *);
void *allocate(size_t);

/* explore.c */
unsigned explore(void);
void spend(int work);
_Noreturn void give_up(enum outcome);

/* match.c */
struct op *candidate(struct rank *, const struct op *receive, int source);
void match(struct op *receive, struct op *send);
bool may_leave(const struct op *);
void take_parts(struct op *);
bool is_erroneous(const struct op *);
bool may_lock(const struct op *);
void make_progress(struct rank *);

/* datatype.c */
int bytes_of(int count, MPI_Datatype);
int extent_of(MPI_Datatype);
const void *pack(const void *buffer, int count, MPI_Datatype);
void unpack(const void *data, void *buffer, int count, MPI_Datatype);
void reduce(const void *data, void *buffer, int count, MPI_Datatype, MPI_Op);

/* comm.c */
struct comm *comm_of(MPI_Comm);
struct side side_of(const struct group *, int place, bool own);
struct side peers_of(MPI_Comm);
void check_rank(MPI_Comm, int rank);
MPI_Comm join(const struct group *, bool returns_errors);
int disband(const char *name, bool waits_for_all, MPI_Comm *);
int split(const char *name, MPI_Comm, int colour, int key, MPI_Comm *made);

/* topology.c */
int places_of(MPI_Group, MPI_Comm);

/* request.c */
struct op *op_of(MPI_Request);
struct op *post(enum kind, MPI_Comm);
int hand_over(const struct op *, MPI_Request *, MPI_Status *);

/* message.c */
static inline int own_tag(int tag) { return MPI_ANY_TAG - 1 - tag; }
struct op *post_own(enum kind, int place, int tag, MPI_Comm);
void await_buffered_sends(void);

/* collective.c */
struct op *post_exchange(const char *name, const int *out, int *in, int count, bool waits_for_all, MPI_Comm);
void deliver_parts(const struct op *);
