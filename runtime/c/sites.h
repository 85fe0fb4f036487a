/* The form of the tables `sites` and `states`, which the tool writes for a file
 * that has checked conditions. */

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
