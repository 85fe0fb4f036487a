/* The epochs of windows, which are communicators. No data move in them. */
#include "world.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

int MPI_Win_create(void *base, MPI_Aint size, int unit, MPI_Info info, MPI_Comm comm, MPI_Win *win) {
    return split(__func__, comm, 0, 0, win);
}

int MPI_Win_fence(int promise, MPI_Win win) { return hand_over(post_exchange(__func__, NULL, NULL, 0, false, win), NULL, NULL); }

static int locked(MPI_Win win) { return comm_of(win)->shared | comm_of(win)->exclusive; }

int MPI_Win_free(MPI_Win *win) { return disband(__func__, true, win); }

/* A lock is taken in the call that asks for it. Those who wait get it in any order. */
static int lock(int type, int targets, MPI_Win win) {
    if (locked(win) & targets) give_up(INVALID);
    struct op *op = post(LOCK, win);
    op->peer = targets;
    op->tag = type;
    hand_over(op, NULL, NULL);
    *(type == MPI_LOCK_EXCLUSIVE ? &comm_of(win)->exclusive : &comm_of(win)->shared) |= targets;
    return MPI_SUCCESS;
}

static int unlock(int targets, MPI_Win win) {
    if (targets & ~locked(win)) give_up(INVALID);
    comm_of(win)->shared &= ~targets;
    comm_of(win)->exclusive &= ~targets;
    return MPI_SUCCESS;
}

static int one(int target, MPI_Win win) {
    check_rank(win, target);
    return 1 << target;
}

static int all(MPI_Win win) { return (1 << peers_of(win).size) - 1; }

int MPI_Win_lock(int type, int target, int promise, MPI_Win win) { return lock(type, one(target, win), win); }
int MPI_Win_unlock(int target, MPI_Win win) { return unlock(one(target, win), win); }
int MPI_Win_lock_all(int promise, MPI_Win win) { return lock(MPI_LOCK_SHARED, all(win), win); }
int MPI_Win_unlock_all(MPI_Win win) { return unlock(all(win), win); }
int MPI_Win_flush_all(MPI_Win win) { return MPI_SUCCESS; }

/* A target tells its origins that it is exposed, and they tell it that they are done. */
enum news { EXPOSED, DONE };

static void tell(int places, enum news news, MPI_Win win) {
    for (; places; places &= places - 1) {
        struct op *op = post_own(SEND, __builtin_ctz(places), news, win);
        op->complete = true;
        op->held = false;
    }
}

static void listen_to(int places, enum news news, MPI_Win win) {
    for (; places; places &= places - 1) post_own(RECEIVE, __builtin_ctz(places), news, win);
}

/* Waits or polls for all news of a kind that the rank listens to. */
static int hear(enum news news, MPI_Win win, int *flag) {
    MPI_Request requests[MAX_OPS] = {0};
    int count = 0;
    for (const struct op *op = me->ops; op < me->ops + me->open; op++)
        if (op->held && op->kind == RECEIVE && op->group == comm_of(win)->group && op->tag == own_tag(news)) requests[count++] = op->id;
    return MPI_Testall(count, requests, flag, NULL);
}

int MPI_Win_post(MPI_Group origins, int promise, MPI_Win win) {
    tell(places_of(origins, win), EXPOSED, win);
    listen_to(places_of(origins, win), DONE, win);
    return MPI_SUCCESS;
}

/* It waits for its targets, as it may. */
int MPI_Win_start(MPI_Group targets, int promise, MPI_Win win) {
    if (comm_of(win)->accessed) give_up(INVALID);
    listen_to(comm_of(win)->accessed = places_of(targets, win), EXPOSED, win);
    return hear(EXPOSED, win, NULL);
}

int MPI_Win_complete(MPI_Win win) {
    tell(comm_of(win)->accessed, DONE, win);
    comm_of(win)->accessed = 0;
    return MPI_SUCCESS;
}

int MPI_Win_wait(MPI_Win win) { return hear(DONE, win, NULL); }
int MPI_Win_test(MPI_Win win, int *flag) { return hear(DONE, win, flag); }
