/* The start and end of a job, and communicators. */
#include "world.h"

struct comm *comm_of(MPI_Comm comm) {
    if (comm < 0 || comm >= MAX_COMMS || !me->comms[comm].group) give_up(INVALID);
    return &me->comms[comm];
}

/* Returns the side that a member is on, or the other. Both are all of an intracommunicator. */
struct side side_of(const struct group *g, int place, bool own) {
    return g->border && (place < g->border) == own ? (struct side){0, g->border} : (struct side){g->border, g->size - g->border};
}

struct side peers_of(MPI_Comm comm) { return side_of(comm_of(comm)->group, comm_of(comm)->self, false); }

static struct side fellows_of(MPI_Comm comm) { return side_of(comm_of(comm)->group, comm_of(comm)->self, true); }

/* Nobody can answer a rank that does not exist. */
void check_rank(MPI_Comm comm, int rank) {
    if (rank < 0 || rank >= peers_of(comm).size) yield(FOR_EVER, false);
}

MPI_Comm join(const struct group *group, bool returns_errors) {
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
    *rank = comm_of(comm)->self - fellows_of(comm).first;
    return MPI_SUCCESS;
}

int MPI_Comm_size(MPI_Comm comm, int *size) {
    *size = fellows_of(comm).size;
    return MPI_SUCCESS;
}

int MPI_Comm_remote_size(MPI_Comm comm, int *size) {
    *size = peers_of(comm).size;
    return MPI_SUCCESS;
}

/* Joins the members of one colour, in the order of their keys. If sides stay, each is sorted by itself. */
static int regroup(const char *name, MPI_Comm comm, bool sides_stay, int colour, int key, MPI_Comm *made) {
    const struct comm *c = comm_of(comm);
    struct group group = {.parent = c->group, .serial = c->serial};
    int own[] = {colour, key}, all[MAX_RANKS][2] = {0}, border = sides_stay ? c->group->border : 0;
    hand_over(post_exchange(name, own, *all, 2, true, comm), NULL, NULL);
    for (int i = 0; i < c->group->size; i++) {
        if (all[i][0] != colour) continue;
        int place = 0;
        for (int j = 0; j < c->group->size; j++)
            place += all[j][0] == colour && (all[j][1] == all[i][1] || (i < border) != (j < border) ? j < i : all[j][1] < all[i][1]);
        group.members[place] = c->group->members[i];
        group.size++;
        group.border += i < border;
    }
    bool one_sided = border && (group.border == 0 || group.border == group.size);
    *made = colour == MPI_UNDEFINED || one_sided ? MPI_COMM_NULL : join(&group, c->returns_errors);
    return MPI_SUCCESS;
}

int split(const char *name, MPI_Comm comm, int colour, int key, MPI_Comm *made) { return regroup(name, comm, true, colour, key, made); }

int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm *made) {
    if (colour < 0 && colour != MPI_UNDEFINED) give_up(INVALID);
    return split("split", comm, colour, key, made);
}

int MPI_Comm_split_type(MPI_Comm comm, int type, int key, MPI_Info info, MPI_Comm *made) {
    (void)info;
    return split(__func__, comm, type == MPI_UNDEFINED ? type : job.inputs[me - ranks].node, key, made);
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *made) {
    split("dup", comm, 0, 0, made);
    comm_of(*made)->edges = comm_of(comm)->edges;
    return MPI_SUCCESS;
}

int MPI_Comm_idup(MPI_Comm comm, MPI_Comm *made, MPI_Request *request) {
    const struct comm *c = comm_of(comm);
    struct group group = *c->group;
    group.parent = c->group;
    group.serial = c->serial;
    *made = join(&group, c->returns_errors);
    return hand_over(post_exchange(__func__, NULL, NULL, 0, true, comm), request, NULL);
}

/* Each side meets, its leader trades members with the other leader, and then tells its side. */
int MPI_Intercomm_create(MPI_Comm local, int leader, MPI_Comm bridge, int remote_leader, int tag, MPI_Comm *made) {
    const struct comm *c = comm_of(local);
    struct group sides[2] = {*c->group};
    sides[0].parent = c->group;
    sides[0].serial = c->serial;
    check_rank(local, leader);
    int leaders[MAX_RANKS] = {0};
    hand_over(post_exchange(__func__, &leader, leaders, 1, true, local), NULL, NULL);
    for (int i = 0; i < c->group->size; i++)
        if (leaders[i] != leader) yield(FOR_EVER, false);
    if (c->self == leader) {
        check_rank(bridge, remote_leader);
        struct op *send = post_own(SSEND, remote_leader, tag, bridge);
        send->data = intern(sides, sizeof *sides);
        MPI_Request both[] = {send->id, 0};
        struct op *receive = post_own(RECEIVE, remote_leader, tag, bridge);
        receive->buffer = &sides[1];
        receive->count = sizeof *sides;
        both[1] = receive->id;
        MPI_Waitall(2, both, NULL);
    }
    MPI_Bcast(&sides[1], sizeof *sides, MPI_BYTE, leader, local);
    struct group *low = &sides[sides[1].members[0] < sides[0].members[0]], *high = &sides[low == sides];
    for (int i = 0; i < low->size; i++)
        for (int j = 0; j < high->size; j++)
            if (low->members[i] == high->members[j]) yield(FOR_EVER, false); /* a rank cannot act for both sides */
    memcpy(low->members + low->size, high->members, high->size * sizeof *high->members);
    low->border = low->size;
    low->size += high->size;
    *made = join(low, c->returns_errors);
    return MPI_SUCCESS;
}

/* If both sides ask for the same end, MPICH and Open MPI start with that whose first member is the lower in the world. */
int MPI_Intercomm_merge(MPI_Comm comm, int high, MPI_Comm *made) {
    const struct group *g = comm_of(comm)->group;
    bool higher = g->members[fellows_of(comm).first] > g->members[peers_of(comm).first];
    return regroup(__func__, comm, false, 0, 2 * !!high + higher, made);
}

int disband(const char *name, bool waits_for_all, MPI_Comm *comm) {
    hand_over(post_exchange(name, NULL, NULL, 0, waits_for_all, *comm), NULL, NULL);
    memset(comm_of(*comm), 0, sizeof(struct comm));
    *comm = MPI_COMM_NULL;
    return MPI_SUCCESS;
}

int MPI_Comm_free(MPI_Comm *comm) { return disband("free", false, comm); }

int MPI_Comm_set_errhandler(MPI_Comm comm, MPI_Errhandler handler) {
    comm_of(comm)->returns_errors = handler == MPI_ERRORS_RETURN;
    return MPI_SUCCESS;
}

int MPI_Comm_call_errhandler(MPI_Comm comm, int code) { return comm_of(comm)->returns_errors ? MPI_SUCCESS : MPI_Abort(comm, code); }
