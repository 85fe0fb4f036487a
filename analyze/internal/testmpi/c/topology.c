/* Groups and Cartesian grids, whose communicators are splits under another name. */
#include "world.h"

/* A group's handle has four bits for each member: 1 + its rank in the world. */
static int member(MPI_Group group, int rank) { return (int)(group >> 4 * rank & 15) - 1; }

static MPI_Group with(MPI_Group group, int rank, int member) { return group | (MPI_Group)(member + 1) << 4 * rank; }

int MPI_Comm_group(MPI_Comm comm, MPI_Group *group) {
    const struct group *g = comm_of(comm)->group;
    *group = 0;
    for (int i = 0; i < g->size; i++) *group = with(*group, i, g->members[i]);
    return MPI_SUCCESS;
}

int MPI_Group_incl(MPI_Group group, int count, const int *chosen, MPI_Group *made) {
    *made = 0;
    for (int i = 0; i < count; i++) *made = with(*made, i, member(group, chosen[i]));
    return MPI_SUCCESS;
}

int MPI_Group_excl(MPI_Group group, int count, const int *dropped, MPI_Group *made) {
    *made = 0;
    for (int i = 0, kept = 0; member(group, i) >= 0; i++) {
        bool stays = true;
        for (int j = 0; j < count; j++) stays &= dropped[j] != i;
        if (stays) *made = with(*made, kept++, member(group, i));
    }
    return MPI_SUCCESS;
}

int MPI_Comm_create(MPI_Comm comm, MPI_Group group, MPI_Comm *made) {
    int rank = 0;
    while (member(group, rank) >= 0 && member(group, rank) != me - ranks) rank++;
    return split(__func__, comm, member(group, rank) < 0 ? MPI_UNDEFINED : 0, rank, made);
}

/* Grids have two dimensions. */

int MPI_Dims_create(int size, int count, int *lengths) {
    if (count != 2 || lengths[0] || lengths[1]) give_up(INVALID);
    for (int n = 1; n * n <= size; n++)
        if (size % n == 0) lengths[0] = size / n, lengths[1] = n;
    return MPI_SUCCESS;
}

int MPI_Cart_create(MPI_Comm comm, int count, const int *lengths, const int *wraps, int reorder, MPI_Comm *made) {
    const struct comm *c = comm_of(comm);
    int size = lengths[0] * lengths[1];
    if (count != 2 || reorder || size < 1 || size > c->group->size) give_up(INVALID);
    split(__func__, comm, c->self < size ? 0 : MPI_UNDEFINED, 0, made);
    for (int i = 0; i < 2 && *made != MPI_COMM_NULL; i++) comm_of(*made)->axes[i] = (struct axis){lengths[i], wraps[i]};
    return MPI_SUCCESS;
}

int MPI_Cart_coords(MPI_Comm comm, int rank, int count, int *at) {
    const struct axis *axes = comm_of(comm)->axes;
    if (count != 2 || !axes[1].length) give_up(INVALID);
    at[0] = rank / axes[1].length;
    at[1] = rank % axes[1].length;
    return MPI_SUCCESS;
}

static int neighbour(MPI_Comm comm, int axis, int step) {
    const struct comm *c = comm_of(comm);
    int at[2], length = c->axes[axis].length;
    MPI_Cart_coords(comm, c->self, 2, at);
    at[axis] += step;
    if (!c->axes[axis].wraps && (at[axis] < 0 || at[axis] >= length)) return MPI_PROC_NULL;
    at[axis] = (at[axis] % length + length) % length;
    return at[0] * c->axes[1].length + at[1];
}

int MPI_Cart_shift(MPI_Comm comm, int axis, int step, int *from, int *to) {
    *from = neighbour(comm, axis, -step);
    *to = neighbour(comm, axis, step);
    return MPI_SUCCESS;
}

int MPI_Cart_sub(MPI_Comm comm, const int *keeps, MPI_Comm *made) {
    int at[2];
    MPI_Cart_coords(comm, comm_of(comm)->self, 2, at);
    return split(__func__, comm, (keeps[0] ? 0 : at[0]) * MAX_RANKS + (keeps[1] ? 0 : at[1]), 0, made);
}
