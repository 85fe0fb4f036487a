/* The handshake of Definition 22, and the swap of trip counts.
 *
 * A rank greets all its partners at once. Whichever of a pair holds both
 * greetings compares them, then or later, so waiting is never needed to find a
 * disagreement: it only makes the report come before the block. */

/* How many handshakes a rank may be ahead of a partner, or behind, and still compare. */
enum { WINDOW = 32 };

/* What a rank tells a partner. */
struct greeting {
    uwide value;
    unsigned ordinal; /* counts the handshakes of the pair from 1 */
    int site;
};

struct offer {
    struct greeting greeting;
    const struct site *table;
    const struct site_state *state;
    MPI_Request request;
};

struct partner {
    int rank;
    unsigned offered;   /* the ordinal of our latest handshake */
    unsigned answered;  /* and of the partner's */
    unsigned sent, got; /* greetings */
    unsigned round;     /* the last in which it was greeted: several links may lead to it */
    struct offer offers[WINDOW];
    struct greeting answers[WINDOW], inbox;
    MPI_Request listening;
    struct partner *next;
};

struct link {
    struct partner *partner;
    const struct rule *rule;
};

static struct partner *partners;

enum { TAG_HANDSHAKE };

static struct {
    MPI_Comm comm;            /* a private copy of MPI_COMM_WORLD */
    unsigned *sent, received; /* counted, so that none is left over at the end */
    int open;
    int ending; /* all ranks are in MPI_Finalize */
} greetings;

/* MPI's own functions, from before the hooks, which would only pass these calls on. */
static struct {
    __typeof__(PMPI_Isend) *send;
    __typeof__(PMPI_Irecv) *receive;
    __typeof__(PMPI_Test) *test;
} bare;

static void link_site(const struct site *site, struct site_state *state);
static void disagree(const struct offer *offer, const struct greeting *answer, const struct link *link);

static int agree(const struct site *site, const struct rule *rule, uwide mine, uwide theirs)
{
    uwide period = (uwide)rule->period, partner_period = (uwide)rule->partner_period;

    if (site->kind != SITE_TRIPS)
        return (mine != theirs) == rule->opposite;
    /* The periods have no common factor, so no product is needed. */
    return mine % period == 0 && theirs % partner_period == 0 && mine / period == theirs / partner_period;
}

static void compare(const struct partner *partner, unsigned ordinal)
{
    const struct offer *offer = &partner->offers[ordinal % WINDOW];
    const struct greeting *answer = &partner->answers[ordinal % WINDOW];
    int i;

    if (offer->greeting.ordinal != ordinal || answer->ordinal != ordinal || !offer->state)
        return;
    for (i = 0; i < offer->state->link_count; i++) {
        const struct link *link = &offer->state->links[i];

        if (link->partner != partner || link->rule->partner_site != answer->site)
            continue;
        if (!agree(&offer->table[offer->greeting.site], link->rule, offer->greeting.value, answer->value))
            disagree(offer, answer, link);
        return;
    }
}

static void take_greeting(struct partner *partner)
{
    partner->got++;
    partner->answered = partner->inbox.ordinal;
    partner->answers[partner->answered % WINDOW] = partner->inbox;
    compare(partner, partner->answered);
}

static int is_behind(const struct partner *partner)
{
    return (int)(partner->offered - partner->answered) > 0;
}

/* Takes the greetings that a partner owes and has sent. */
static void listen_to(struct partner *partner)
{
    while (is_behind(partner)) {
        int done = 0;

        if (partner->listening == MPI_REQUEST_NULL)
            bare.receive(&partner->inbox, sizeof partner->inbox, MPI_BYTE, partner->rank, TAG_HANDSHAKE, greetings.comm,
                       &partner->listening);
        bare.test(&partner->listening, &done, MPI_STATUS_IGNORE);
        if (!done)
            return;
        greetings.received++;
        take_greeting(partner);
    }
}

static void listen_to_all(void)
{
    struct partner *partner;

    for (partner = partners; partner; partner = partner->next)
        listen_to(partner);
}

/* A partner that owes a whole window gets no greeting, which bounds memory. */
static void greet(struct partner *partner, const struct site *table, int index, const struct site_state *state,
                  uwide value)
{
    struct offer *offer = &partner->offers[++partner->offered % WINDOW];
    int vacant = 1;

    if (offer->request != MPI_REQUEST_NULL)
        bare.test(&offer->request, &vacant, MPI_STATUS_IGNORE);
    if (!vacant || (int)(partner->sent - partner->got) >= WINDOW)
        return;
    offer->greeting.value = value;
    offer->greeting.ordinal = partner->offered;
    offer->greeting.site = index;
    offer->table = table;
    offer->state = state;
    bare.send(&offer->greeting, sizeof offer->greeting, MPI_BYTE, partner->rank, TAG_HANDSHAKE, greetings.comm,
               &offer->request);
    partner->sent++;
    greetings.sent[partner->rank]++;
    compare(partner, partner->offered);
}

/* A partner that owes more than this handshake has outlasted our patience
 * before, and is not waited for again until it has caught up. */
static int is_awaited(const struct partner *partner)
{
    return partner->offered - partner->answered == 1;
}

static int any_awaited(const struct site_state *state)
{
    int awaited = 0, i;

    for (i = 0; i < state->link_count; i++) {
        listen_to(state->links[i].partner);
        awaited |= is_awaited(state->links[i].partner);
    }
    return awaited;
}

static void await_partners(const struct site_state *state)
{
    enum { QUICK_POLLS = 256 }; /* a wait that ends within these does not read the clock */
    double began;
    int polls;

    for (polls = 0; polls < QUICK_POLLS; polls++)
        if (!any_awaited(state))
            return;
    for (began = now(); any_awaited(state) && !LOAD(job.retired) && now() - began < job.patience;) {
        listen_to_all();
        libc_sched_yield(); /* the partner may share this core */
    }
}

static void shake_hands(const struct site *table, int index, struct site_state *state, uwide value)
{
    static unsigned round;
    const struct site *site = &table[index];
    int i;

    if (!state->linked)
        link_site(site, state);
    state->done = state->once;
    round++;
    for (i = 0; i < state->link_count; i++) {
        struct partner *partner = state->links[i].partner;

        if (partner->round != round)
            greet(partner, table, index, state, value);
        partner->round = round;
    }
    if (state->proved)
        await_partners(state);
    else
        any_awaited(state);
}
