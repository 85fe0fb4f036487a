/* The start and end of a job, and communicators. */
#include "world.h"

struct comm *comm_of(MPI_Comm comm) {
    if (comm < 0 || comm >= MAX_COMMS || !me->comms[comm].group) give_up(INVALID);
    return &me->comms[comm];
}

/* Nobody can answer a rank that does not exist. */
void check_rank(MPI_Comm comm, int rank) {
    if (rank < 0 || rank >= comm_of(comm)->group->size) yield(FOR_EVER, false);
}

static MPI_Comm join(const struct group *group, bool returns_errors) {
    MPI_Comm comm = MPI_COMM_WORLD;
    while (me->comms[comm].group)
        if (++comm == MAX_COMMS) give_up(CUT);
    struct comm *c = &me->comms[comm];
    c->group = intern(group, sizeof *group);
    c->returns_errors = returns_errors;
    while (group->members[c->self] != me - ranks) c->self++;
    return comm;
}

int MPI_Init(int *argc, char ***argv) {
    (void)argc, (void)argv;
    struct group world = {.size = job.size}, self = {.serial = 1, .size = 1, .members = {me - ranks}};
    for (int i = 0; i < job.size; i++) world.members[i] = i;
    join(&world, false);
    join(&self, false);
    return MPI_SUCCESS;
}

int MPI_Finalize(void) {
    await_buffered_sends();
    for (struct op *op = me->ops; op < me->ops + me->open; op++)
        if (!op->held && !op->complete) op->awaited = 1; /* its request was freed */
    hand_over(post_exchange("finalize", NULL, NULL, 0, true, MPI_COMM_WORLD), NULL, NULL);
    for (const struct op *op = me->ops; op < me->ops + me->open; op++)
        if (op->held) give_up(INVALID);
    me->finalized = true;
    return MPI_SUCCESS;
}

int MPI_Abort(MPI_Comm comm, int code) {
    (void)comm;
    rank_exit(code);
}

double MPI_Wtime(void) { return me->clock++; }

int MPI_Comm_rank(MPI_Comm comm, int *rank) {
    *rank = comm_of(comm)->self;
    return MPI_SUCCESS;
}

int MPI_Comm_size(MPI_Comm comm, int *size) {
    *size = comm_of(comm)->group->size;
    return MPI_SUCCESS;
}

int split(const char *name, MPI_Comm comm, int colour, int key, MPI_Comm *made) {
    const struct comm *c = comm_of(comm);
    struct group group = {.parent = c->group, .serial = c->serial};
    int own[] = {colour, key}, all[MAX_RANKS][2] = {0};
    hand_over(post_exchange(name, own, *all, 2, true, comm), NULL, NULL);
    for (int i = 0; i < c->group->size; i++) {
        if (all[i][0] != colour) continue;
        int place = 0;
        for (int j = 0; j < c->group->size; j++)
            place += all[j][0] == colour && (all[j][1] == all[i][1] ? j < i : all[j][1] < all[i][1]);
        group.members[place] = c->group->members[i];
        group.size++;
    }
    *made = colour == MPI_UNDEFINED ? MPI_COMM_NULL : join(&group, c->returns_errors);
    return MPI_SUCCESS;
}

int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm *made) {
    if (colour < 0 && colour != MPI_UNDEFINED) give_up(INVALID);
    return split("split", comm, colour, key, made);
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *made) { return split("dup", comm, 0, 0, made); }

int MPI_Comm_free(MPI_Comm *comm) {
    hand_over(post_exchange("free", NULL, NULL, 0, false, *comm), NULL, NULL);
    memset(comm_of(*comm), 0, sizeof(struct comm));
    *comm = MPI_COMM_NULL;
    return MPI_SUCCESS;
}

int MPI_Comm_set_errhandler(MPI_Comm comm, MPI_Errhandler handler) {
    comm_of(comm)->returns_errors = handler == MPI_ERRORS_RETURN;
    return MPI_SUCCESS;
}

int MPI_Comm_call_errhandler(MPI_Comm comm, int code) { return comm_of(comm)->returns_errors ? MPI_SUCCESS : MPI_Abort(comm, code); }
