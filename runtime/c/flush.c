/* Making sure that nothing is on its way to a rank that seems stuck.
 *
 * The statements rule out transfers that both sides made through stubs and have
 * not finished. There remain messages that have left their sender, and those of
 * plain files. So the rank sends ballast to each peer and back: some round trips,
 * and twice the bytes that its own transfers could hold. Whatever had set out
 * before, over the same path, has arrived by then, however slow the path is. */

enum { LEAST_TRIPS = 4, MOST_BALLAST = 256 * 1024 };

static struct {
    int looker; /* who asked for it, or -1 */
    unsigned ordinal, epoch;
    int pending, peers;
    double moved; /* when ballast last came back */
} flush = {-1, 0, 0, 0, 0, 0};

/* A flush is left unfinished if a peer goes back to the program. */
static int is_flushing(void)
{
    return flush.looker >= 0 && flush.epoch == waiting.epoch && waiting.now - flush.moved < 2;
}

/* The body of CONFIRM, followed by a byte for each rank: whether it will answer. */
struct summons {
    int pending;
};

static int is_unchanged(unsigned epoch, int pending)
{
    return waiting.epoch == epoch && count_pending() == pending;
}

static void end_flush(enum letter_kind answer)
{
    post_letter(flush.looker, answer, flush.epoch, (void *)0, 0);
    flush.looker = -1;
}

static void send_ballast(int peer)
{
    wide bytes = contacts[peer].ballast;

    /* The ballast proper goes first, and the last trips are light. */
    bytes = bytes > LEAST_TRIPS ? bytes - LEAST_TRIPS : 1;
    bytes = bytes > MOST_BALLAST ? MOST_BALLAST : bytes;
    contacts[peer].ballast -= bytes;
    flush.moved = waiting.now;
    post_letter(peer, PING, flush.ordinal, (void *)0, (int)bytes);
}

static void finish_flush(void)
{
    if (flush.peers == 0)
        end_flush(is_unchanged(flush.epoch, flush.pending) ? CONFIRMED : DENIED);
}

static void read_ping(const struct letter *letter)
{
    post_letter(letter->from, PONG, letter->epoch, (void *)0, letter->bytes);
}

static void read_pong(const struct letter *letter)
{
    if (flush.looker < 0 || letter->epoch != flush.ordinal)
        return;
    if (contacts[letter->from].ballast > 0) {
        send_ballast(letter->from);
    } else {
        flush.peers--;
        finish_flush();
    }
}

static void weigh_ballast(const struct statement *s)
{
    int peer, i;

    for (peer = 0; peer < job.size; peer++)
        contacts[peer].ballast = 0;
    for (i = 0; i < s->pending; i++) {
        const struct need *need = &needs_of(s)[i];
        int everyone = s->doubtful || need->kind == OP_STARTED || need->peer == ANY_MEMBER;

        if (need->kind != OP_SEND && need->kind != OP_RECEIVE && need->kind != OP_STARTED)
            continue;
        for (peer = everyone ? 0 : need->peer; peer < (everyone ? job.size : need->peer + 1); peer++) {
            if (contacts[peer].ballast == 0)
                contacts[peer].ballast = LEAST_TRIPS;
            if (peer == need->peer || is_member(s, peer))
                contacts[peer].ballast += 2 * need->bytes;
        }
    }
}

/* One flush at a time. The lower looker is served, so that one of two gets through. */
static void read_confirm(const struct letter *letter)
{
    const struct summons *summons = body_of(letter);
    const char *answering = (const void *)(summons + 1);
    struct statement *s;
    int peer;

    if (flush.looker >= 0 && (letter->from <= flush.looker || !is_flushing()))
        end_flush(DENIED);
    if (flush.looker >= 0 || !is_unchanged(letter->epoch, summons->pending)) {
        post_letter(letter->from, DENIED, letter->epoch, (void *)0, 0);
        return;
    }
    flush.looker = letter->from;
    flush.ordinal++;
    flush.epoch = letter->epoch;
    flush.pending = summons->pending;
    flush.peers = 0;
    s = make_statement();
    weigh_ballast(s);
    libc_free(s);
    for (peer = 0; peer < job.size; peer++) {
        if (answering[peer] && contacts[peer].ballast > 0) {
            flush.peers++;
            send_ballast(peer);
        }
    }
    finish_flush();
}
