/* A statement: a rank's record at one instant, in terms that another rank understands.
 * It is a heading and then its sections, each an array. It holds no pointer. */

/* A place in the program. Names are offsets in the section of text, where 0 is the empty one. */
struct spot {
    int file, line, object;
    int call; /* for a recent collective */
    word offset; /* of the call, in the object */
};

/* An op that a thread waits for, or a receive that is posted. */
struct need {
    enum op_kind kind;
    int call, peer, tag;
    int share; /* -1 if the scope is not known */
    word ordinal;
    long bytes;
};

/* A thread's call, or its last one. */
struct wait {
    int call, is_for_any;
    int first_need, need_count;
    int first_spot, spot_count; /* the stack, the innermost first; at least one */
};

/* A rank's part in a scope. */
struct share {
    enum scope_kind kind;
    int inexact, lock_count, first_flow, flow_count, first_account, account_count;
    struct membership member;
    struct spot made_at;
    struct collectives collectives;
    struct lock locks[MOST_LOCKS];
};

struct message_flow {
    struct traffic traffic;
    struct spot last_send;
};

struct stated_account {
    struct account account;
    struct spot at;
};

/* What a report may say of a checked condition. */
struct note {
    int place, text, names_ranks, unused;
};

enum section { WAITS, NEEDS, RECEIVES, SHARES, FLOWS, ACCOUNTS, SPOTS, RECENTS, NOTES, TEXTS, SECTIONS };

enum activity {
    MOVING,  /* it has made calls lately */
    OUTSIDE, /* of MPI */
    POLLING,
    WAITING,
    FINISHED
};

struct statement {
    word size, events;
    word ask;     /* the judge's latest question, which it was made after */
    double since; /* the time of day of its last event */
    int rank;
    enum activity activity;
    enum mode mode;
    int is_exact;
    int is_alone;   /* no thread but those that wait could make a call */
    int is_settled; /* MPI has had the time, and the processor, to do all that it can for these calls */
    struct {
        int start, count;
    } sections[SECTIONS];
};

#define ITEMS(type, s, section) ((const type *)(const void *)((const char *)(s) + (s)->sections[section].start))
#define NUMBER(s, section) ((s)->sections[section].count)
#define TEXT_AT(s, offset) (ITEMS(char, s, TEXTS) + (offset))

/* A statement that is being written. */
static struct {
    char *bytes;
    int used, capacity, count;
} draft[SECTIONS];

/* Returns a blank item, which stays where it is until the next is added to its section. */
static void *add_item(enum section section, length size)
{
    draft[section].bytes = reserve(draft[section].bytes, &draft[section].capacity, draft[section].used + (int)size, 1);
    draft[section].count++;
    draft[section].used += (int)size;
    return __builtin_memset(draft[section].bytes + draft[section].used - size, 0, size);
}

static int add_text(const char *text)
{
    enum { SEARCHED = 1 << 14 };
    int at = 0;

    if (!draft[TEXTS].used)
        add_item(TEXTS, 1);
    for (; at < draft[TEXTS].used && at < SEARCHED; at += (int)__builtin_strlen(draft[TEXTS].bytes + at) + 1)
        if (libc_strcmp(draft[TEXTS].bytes + at, text) == 0)
            return at;
    at = draft[TEXTS].used;
    __builtin_memcpy(add_item(TEXTS, __builtin_strlen(text) + 1), text, __builtin_strlen(text));
    return at;
}

/* Returns the draft under a heading, for the caller to free, and starts a new one. */
static struct statement *close_draft(const struct statement *heading)
{
    struct statement *s;
    int size = sizeof *s, i;

    add_text("");
    for (i = 0; i < SECTIONS; i++)
        size += draft[i].used;
    s = allocate(size, 1);
    *s = *heading;
    s->size = (word)size;
    for (size = sizeof *s, i = 0; i < SECTIONS; i++) {
        s->sections[i].start = size;
        s->sections[i].count = draft[i].count;
        if (draft[i].used)
            __builtin_memcpy((char *)s + size, draft[i].bytes, (length)draft[i].used);
        size += draft[i].used;
        libc_free(draft[i].bytes);
    }
    __builtin_memset(draft, 0, sizeof draft);
    return s;
}
