/* Visits every state of a job on one input.
 *
 * What happens in every schedule, and disables nothing, is done at once. A state is where that ends,
 * and a move is one of MPI's choices there. MPI need never make an optional move, so a state hangs
 * if no end can be reached from it without one. That covers ranks that poll for ever. */
#include <setjmp.h>

#include "world.h"

enum { MAX_STATES = 1 << 16, MAX_EDGES = 1 << 19, MAX_MOVES = 1 << 10 };

struct move {
    enum { MATCH, GRANT, ANSWER, LEAVE_EARLY } kind;
    int rank, op, value; /* the source to match, or the answer */
    bool optional;
};

static struct move moves[MAX_MOVES];
static struct {
    const void *image;
    bool stuck; /* no way to an end is known; false until the state has been expanded */
} states[MAX_STATES];
static struct { int from, to; } edges[MAX_EDGES]; /* the moves that are not optional */
static int todo[MAX_STATES];
static int move_count, state_count, edge_count, todo_count;

static unsigned outcome;
static jmp_buf top;

void give_up(enum outcome why) {
    outcome |= why;
    longjmp(top, 1);
}

void spend(int work) {
    if ((job.work -= work) < 0) give_up(CUT);
}

/* Returns a bit for each request that a rank waits for, and that is complete or not. */
static int awaited(const struct rank *r, bool complete) {
    int sets[2] = {0};
    for (const struct op *op = r->ops; op < r->ops + r->open; op++)
        if (op->awaited) sets[op->complete] |= 1 << (op->awaited - 1);
    return complete ? sets[true] & ~sets[false] : sets[false];
}

static void settle(void) {
    for (bool ran = true; ran;) {
        ran = false;
        for (struct rank *r = ranks; r < ranks + job.size; r++) make_progress(r);
        for (struct rank *r = ranks; r < ranks + job.size; r++)
            if (r->wait == FOR_ALL && !r->polls && !awaited(r, false)) {
                r->answer = awaited(r, true);
                resume(r);
                ran = true;
            }
    }
}

static void offer(struct move move) {
    if (move_count == MAX_MOVES) give_up(CUT);
    moves[move_count++] = move;
}

static void offer_moves(int rank, bool eager) {
    struct rank *r = &ranks[rank];
    bool can_succeed = false;
    for (int i = 0; i < r->open; i++) {
        const struct op *op = &r->ops[i];
        if (op->complete) continue;
        if (op->kind == RECEIVE || op->kind == PROBE) {
            for (int source = 0; source < op->group->size; source++)
                if (candidate(r, op, source)) {
                    offer((struct move){MATCH, rank, i, source, false});
                    can_succeed |= op->kind == PROBE;
                }
        } else if (op->kind == LOCK) {
            if (may_lock(op)) offer((struct move){GRANT, rank, i, 0, false});
        } else if (eager && op->awaited && may_leave(op))
            offer((struct move){LEAVE_EARLY, rank, i, 0, true});
    }
    if (r->wait > FOR_SOME) return;

    int done = awaited(r, true), pending = awaited(r, false), before = move_count;
    if (!pending && (r->wait == FOR_ALL || !done)) offer((struct move){ANSWER, rank, 0, done, false});
    for (int set = done; set && r->wait != FOR_ALL; set = (set - 1) & done)
        if (r->wait == FOR_SOME || !(set & (set - 1))) offer((struct move){ANSWER, rank, 0, set, false});
    if (r->polls && (done || pending)) offer((struct move){ANSWER, rank, 0, POLL_FAILS, can_succeed || move_count > before});
}

static void make(struct move move) {
    struct rank *r = &ranks[move.rank];
    struct op *op = &r->ops[move.op];
    switch (move.kind) {
    case MATCH:
        match(op, candidate(r, op, move.value));
        if (op->kind == PROBE) r->polls = false;
        break;
    case GRANT:
        op->matched = op->complete = true;
        break;
    case ANSWER:
        r->answer = move.value;
        resume(r);
        break;
    case LEAVE_EARLY:
        if (op->kind == COLLECTIVE) take_parts(op);
        op->complete = true;
    }
    settle();
}

/* Notes how the job has ended, if it has. */
static bool has_ended(void) {
    bool aborted = false, finished = true, erroneous = false, lost = false;
    for (const struct rank *r = ranks; r < ranks + job.size; r++) {
        aborted |= r->wait == ENDED && !r->finalized;
        finished &= r->wait == ENDED;
        erroneous |= r->wait == FOR_EVER;
        for (const struct op *op = r->ops; op < r->ops + r->open; op++) {
            erroneous |= is_erroneous(op);
            lost |= !op->matched && job.buffering != INFINITE_BUFFERING;
        }
    }
    if (aborted)
        outcome |= ABORTS | (erroneous ? DOUBTFUL : 0);
    else if (finished)
        outcome |= FINISHES | (lost ? DOUBTFUL : 0);
    return aborted || finished;
}

/* Returns the number of the present state. All ends are state 0. */
static int reach(void) {
    if (has_ended()) return 0;
    spend(2 * job.size); /* to save a rank costs about as much as to run it twice */
    const void *image = save_state();
    int *number = mark_of(image);
    if (*number > 0 && *number < state_count && states[*number].image == image) return *number;
    if (state_count == MAX_STATES) give_up(CUT);
    states[state_count].image = image;
    states[state_count].stuck = false;
    return *number = todo[todo_count++] = state_count++;
}

/* Returns whether there was any choice. If eager, sends may be buffered and collectives left early. */
static bool search(bool eager) {
    state_count = 1;
    edge_count = todo_count = 0;
    if (!reach()) return false;
    while (todo_count) {
        int from = todo[--todo_count], forced = 0;
        load_state(states[from].image);
        move_count = 0;
        for (int rank = 0; rank < job.size; rank++) offer_moves(rank, eager);
        for (int i = 0; i < move_count; i++) forced += !moves[i].optional;
        if (!forced) give_up(HANGS);
        if (edge_count + forced > MAX_EDGES) give_up(CUT);
        for (int i = 0; i < move_count; i++) {
            if (i) load_state(states[from].image);
            make(moves[i]);
            int to = reach();
            if (moves[i].optional) continue;
            edges[edge_count].from = from;
            edges[edge_count++].to = to;
        }
        states[from].stuck = true;
    }
    return true;
}

static bool some_state_is_stuck(void) {
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = edge_count - 1; i >= 0; i--)
            if (states[edges[i].from].stuck && !states[edges[i].to].stuck) {
                states[edges[i].from].stuck = false;
                changed = true;
            }
    }
    for (int i = 1; i < state_count; i++)
        if (states[i].stuck) return true;
    return false;
}

unsigned explore(void) {
    outcome = state_count = edge_count = 0;
    forget_interned();
    start_ranks();
    if (!setjmp(top)) {
        settle();
        /* Without a choice every schedule has the same matches, and that which waits most decides. */
        if (search(false) && !some_state_is_stuck()) {
            load_state(states[1].image);
            search(true);
        }
    }
    stop_ranks();
    return outcome | (some_state_is_stuck() ? HANGS : 0);
}
