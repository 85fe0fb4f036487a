/* The record: what this rank has asked of MPI, and what it waits for. The threads
 * that call MPI write it, and the watcher reads it, all under one lock. */

/* Where a call was made. The file may have been unloaded since. */
struct origin {
    const char *file; /* null if the call had no mark */
    int line;
    word address;
};

/* Tags may be without number, so messages are counted by a class of tags. The sum
 * of the tags' digests tells whether those on their way all have one tag. */
enum { TAG_CLASSES = 61 };

struct tally {
    word count, tags;
};

/* The messages of one class between this rank and a peer. */
struct traffic {
    long key; /* 0 in an empty slot */
    struct tally sent, received;
    int last_tag; /* that was sent */
};

struct channel {
    struct traffic traffic;
    struct origin last_send;
    word buffered; /* the ordinal of the last buffered send */
    int buffered_tag;
};

/* Blocking and non-blocking collectives never match, so each kind has its own count. */
enum { LANES = 2, HISTORY = 8, NO_ROOT = -0x7fff, UNSIZED = -1 };

/* What the members of a collective must agree on. */
struct signature {
    int call, root;
    long bytes;
    word reduction; /* its number, if it is one of MPI's */
};

/* The collectives that one place in the program has made on a scope, with one signature. */
struct account {
    word digest; /* their part of the scope's */
    word count, first;
    struct signature signature;
    int has_others; /* there was no room for more signatures */
};

enum { LEDGER_SLOTS = 16 };

struct ledger_line {
    struct account account;
    word key; /* a digest of the signature */
    struct origin at;
    struct ledger_line *next;
};

struct collectives {
    word digest; /* of all signatures, each with its ordinal */
    word count[LANES];
    struct signature last[LANES][HISTORY]; /* by ordinal */
};

/* A rank's position among those who share a scope. */
struct membership {
    word id; /* the same on all of them; 0 if that cannot be arranged */
    int rank, size;
    int side, other_size; /* of an intercommunicator */
};

enum { ALL_TARGETS = -0x7ffe, MOST_LOCKS = 8 };

struct lock {
    int target, exclusive;
};

/* A communicator, window or file; or a group that has met to make a communicator. */
struct scope {
    enum scope_kind kind;
    word handle;
    struct membership member;
    int users, freed;
    int inexact; /* the counts may be wrong */
    int is_out_of_step; /* that of collectives may, so it cannot give its children their ids */
    int share;   /* its number in the statement that is being made */
    struct origin made_at;

    struct channel *channels; /* a hash table */
    struct channel *last_channel;
    int channel_count, capacity;
    struct collectives collectives;
    struct ledger_line *ledger[LEDGER_SLOTS]; /* by address */
    int ledger_lines;
    struct lock locks[MOST_LOCKS];
    int lock_count;

    struct scope *next, *newer; /* among all */
    struct scope *next_alike;   /* with the same hash of the handle */
};

enum op_kind { OP_UNKNOWN, OP_DONE, OP_SEND, OP_RECEIVE, OP_PROBE, OP_COLLECTIVE, OP_MEETING, OP_LOCK };

/* One thing that a rank has begun and may wait for. */
struct op {
    enum op_kind kind;
    int call;
    int peer; /* a rank of the scope: the partner, root or target */
    int tag;  /* for a collective its lane, and for a lock whether it is exclusive */
    word ordinal; /* among sends of its class, collectives of its lane, or events; 0 if not known */
    long bytes;
    struct scope *scope; /* null if the kind is OP_UNKNOWN or OP_DONE */
};

struct request {
    word handle;
    struct op ops[2];
    int op_count;
    int persistent, active, cancelled;
    int held;   /* by a call that may complete it */
    int listed; /* it can be found by its handle */
    struct request *next;
};

/* A call that has not returned. It is not kept on the stack, which an error handler may leave by a jump. */
struct frame {
    const struct call *call;
    struct origin at;
    word stack; /* the frame of the hook */
    struct op ops[2];
    int op_count;
    struct request **held; /* null for a request that is null or idle */
    int held_count, held_capacity;
    int has_strangers; /* among the requests */
};

enum { MOST_NESTED = 4, MOST_FRAMES = 48, RECENT = 4 };

struct stack {
    word addresses[MOST_FRAMES]; /* the innermost first */
    int depth;
};

struct recent {
    const struct call *call;
    struct origin at;
};

struct thread {
    struct frame frames[MOST_NESTED]; /* callbacks make calls within calls */
    int depth;
    int in_use, clock;
    int is_inside; /* the lock, which it has as its favourite */
    struct place coming; /* from the last mark */

    /* A quick call that is under way, of which the first frame has only the call and its place. */
    struct {
        int is_set, peer, tag;
        word comm;
        struct channel *channel; /* of a receive */
    } deferred;

    /* A thread that polls is seldom found inside a call, so it describes itself. */
    int is_asked; /* and counts the polls that it has passed over since */
    word described_at; /* the record's `events` */
    struct recent poll;
    struct stack poll_stack;
    struct op poll_op;
    word poll_scope;

    /* In how many of the watcher's looks since the last event it had run. */
    int turns;
    word counted_at;
    double used;

    struct thread *next;
};

static struct {
    int is_on;
    word events; /* counts all but polls in vain */
    word polls;
    int inexact;  /* any count may be wrong */
    int threaded; /* several threads may be in MPI at once */
    int finished; /* it is in MPI_Finalize, and can make no more calls */
    int sessions, meetings;
    struct thread *threads, *latest;
    struct scope *scopes;
    struct recent recent[RECENT]; /* collectives */
    word recent_count;
} record;

/* The watcher reads these counts without the lock. */
#define COUNT_ONE(counter) __atomic_store_n(&record.counter, record.counter + 1, __ATOMIC_RELAXED)

static void unwind(const struct frame *frame, struct stack *stack);
