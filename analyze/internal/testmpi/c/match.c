/* Which operations of different ranks belong together. */
#include "world.h"

static struct rank *member(const struct group *group, int rank) { return &ranks[group->members[rank]]; }

static bool fits(const struct op *receive, const struct op *send) {
    return !send->matched && !send->aside && send->kind <= BSEND && send->group == receive->group && send->peer == receive->self &&
           (receive->peer == MPI_ANY_SOURCE || receive->peer == send->self) &&
           ((receive->tag == MPI_ANY_TAG && send->tag >= 0) || receive->tag == send->tag);
}

/* Returns the message of a source that a receive or probe may take now. Neither side overtakes. */
struct op *candidate(struct rank *r, const struct op *receive, int source) {
    struct rank *sender = member(receive->group, source);
    for (struct op *send = sender->ops; send < sender->ops + sender->open; send++) {
        if (!fits(receive, send)) continue;
        for (const struct op *earlier = r->ops; earlier < receive; earlier++)
            if (earlier->kind == RECEIVE && !earlier->matched && fits(earlier, send)) return NULL;
        return send;
    }
    return NULL;
}

void match(struct op *receive, struct op *send) {
    receive->data = send->data;
    receive->peer = send->self;
    receive->tag = send->tag;
    receive->matched = receive->complete = true;
    if (receive->kind == RECEIVE) send->matched = send->complete = true;
    if (receive->aside) send->aside = true, receive->twin = send->id;
}

/* Returns a member's call that has the same place in the order of collectives, if it has been made. */
static struct op *counterpart(const struct op *op, int rank) {
    struct rank *r = member(op->group, rank);
    for (struct op *other = r->ops; other < r->ops + r->open; other++)
        if (other->kind == COLLECTIVE && other->group == op->group && other->tag == op->tag) return other;
    return NULL;
}

static size_t expected(const struct op *op, int from) { return bytes_of(op->plan->with[from].count, op->plan->with[from].type); }

/* Reports whether a call leaves being the root to another rank of its side, as the other call has it. */
static bool stands_by(const struct op *op, const struct op *other) {
    struct side own = side_of(op->group, op->self, true);
    int named = other->plan->root == MPI_PROC_NULL ? other->self : other->plan->root;
    return op->plan->root == MPI_PROC_NULL && own.first <= named && named < own.first + own.size && other->plan->root != op->self;
}

static bool roots_agree(const struct op *a, const struct op *b) {
    return (a->plan->root >= 0 && a->plan->root == b->plan->root) || stands_by(a, b) || stands_by(b, a);
}

/* Reports whether a call gets from another what it expects. */
static bool is_served(const struct op *op, const struct op *by) {
    const struct plan *p = op->plan, *q = by->plan;
    return !strcmp(p->name, q->name) && roots_agree(op, by) && p->nonblocking == q->nonblocking &&
           (op == by || expected(op, by->self) == size_of(q->with[op->self].out));
}

/* Reports whether an operation may end before its match. */
bool may_leave(const struct op *op) {
    if (op->kind != COLLECTIVE) return op->kind == SEND && job.buffering == ANY_BUFFERING;
    for (int i = 0; i < op->group->size; i++) {
        const struct op *other = counterpart(op, i);
        if ((op->plan->waits_for >> i & 1 || expected(op, i)) && !(other && is_served(op, other))) return false;
    }
    return true;
}

void take_parts(struct op *op) {
    const void *parts[MAX_RANKS];
    for (int i = 0; i < op->group->size; i++) parts[i] = expected(op, i) ? counterpart(op, i)->plan->with[op->self].out : NULL;
    op->data = intern(parts, op->group->size * sizeof *parts);
}

/* Reports whether a collective is at odds with that of a member who has come. */
bool is_erroneous(const struct op *op) {
    for (int i = 0; op->kind == COLLECTIVE && i < op->group->size; i++) {
        const struct op *other = counterpart(op, i);
        if (other && !is_served(op, other)) return true;
    }
    return false;
}

static void meet(const struct op *op) {
    struct op *all[MAX_RANKS];
    int size = op->group->size;
    for (int i = 0; i < size; i++)
        if (!(all[i] = counterpart(op, i))) return;
    for (int i = 0; i < size; i++)
        if (is_erroneous(all[i])) return;
    for (int i = 0; i < size; i++) {
        if (expected(all[i], i) != size_of(all[i]->plan->with[i].out)) give_up(INVALID);
        take_parts(all[i]);
        all[i]->matched = all[i]->complete = true;
    }
}

bool may_lock(const struct op *op) {
    for (const struct rank *r = ranks; r < ranks + job.size; r++)
        for (const struct comm *c = r->comms; c < r->comms + MAX_COMMS; c++)
            if (c->group == op->group && op->peer & (c->exclusive | (op->tag == MPI_LOCK_EXCLUSIVE ? c->shared : 0))) return false;
    return true;
}

/* Makes the matches that leave no choice. */
void make_progress(struct rank *r) {
    for (struct op *op = r->ops, *send; op < r->ops + r->open; op++) {
        if (op->matched) continue;
        if (op->kind == COLLECTIVE && op->self == 0) meet(op);
        if (op->kind == RECEIVE && op->peer != MPI_ANY_SOURCE && (send = candidate(r, op, op->peer))) match(op, send);
    }
}
