/* The checked conditions of a file. The tool writes the tables `sites` and
 * `states`, and wraps each condition in one of the macros at the end. */

enum site_kind { SITE_HANDSHAKE, SITE_TRIPS, SITE_RECORD };

/* How a rule finds the partners of a rank. */
enum form {
    FORM_RANGE,   /* the ranks in `partners`, but for the rank itself */
    FORM_OFFSET,  /* rank + operand, if there is such a rank */
    FORM_WRAPPED, /* rank + operand, modulo the size */
    FORM_XOR,     /* rank ^ operand */
    FORM_MIRROR   /* size - 1 - rank */
};

/* first, first + step, ... up to last. A negative bound counts from the size. */
struct run {
    int first, last, step;
};

struct rule {
    int size; /* 0 for the rules that serve any size with none of its own */
    struct run ranks;
    enum form form;
    int operand;
    struct run partners;
    int partner_site; /* an index of `sites` */
    int opposite;
    long period, partner_period;
};

/* A size at which a check is proved harmless. */
struct plan {
    int size, once;
    int rules_size; /* the `size` of its rules */
};

struct site {
    struct place at;
    const char *text;
    enum site_kind kind;
    const struct plan *plans; /* ends with size 0, which stands for any other */
    const struct rule *rules;
    int rule_count;
};

struct link;

struct site_state {
    int done;    /* nothing more is to be checked here */
    int looping; /* a counted loop has begun */
    int linked, proved, once, link_count;
    struct link *links;
};

SHARED_FUNCTION(void, check, (const struct site *table, int index, struct site_state *state, uwide value))
{
    if (shared.check)
        shared.check(table, index, state, value);
    else if (!shared.started)
        note_absence();
}

/* The number of k >= 0 with low + k * step < high, or <= if inclusive. */
SHARED_FUNCTION(uwide, trip_count, (wide low, wide high, wide step, int inclusive))
{
    if (low > high || (low == high && !inclusive))
        return 0;
    return ((uwide)high - (uwide)low - (inclusive ? 0u : 1u)) / (uwide)step + 1;
}

/* if (c)  becomes  if ((c) ? TRUE(0) : FALSE(0)), from which the compiler still
 * sees that the branch follows c. */
#define CHECK(i, value) (states[i].done ? (void)0 : check(sites, i, &states[i], value))
#define TRUE(i) (CHECK(i, 1), 1)
#define FALSE(i) (CHECK(i, 0), 0)

/* i < n  becomes  (FIRST(0, i, n, 1, 0), (i < n) ? 1 : LAST(0)) */
#define FIRST(i, low, high, step, inclusive) \
    (states[i].looping ? (void)0             \
                       : (states[i].looping = 1, CHECK(i, trip_count((wide)low, (wide)high, step, inclusive))))
#define LAST(i) (states[i].looping = 0, 0)
