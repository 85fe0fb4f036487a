/* A delete callback uses its communicator, whose handle the next one gets. */
#include <mpi.h>
#include <stdio.h>
static int on_copy(MPI_Comm comm, int key, void *extra, void *in, void *out, int *keep)
{
    (void)comm, (void)key, (void)extra;
    *(void **)out = in;
    *keep = 1;
    return MPI_SUCCESS;
}
static int on_delete(MPI_Comm comm, int key, void *value, void *extra)
{
    (void)key, (void)value, (void)extra;
    return MPI_Barrier(comm);
}
int main(int argc, char **argv)
{
    MPI_Comm all, half;
    int rank, key, sum = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_create_keyval(on_copy, on_delete, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_WORLD, key, NULL);
    MPI_Comm_dup(MPI_COMM_WORLD, &all);
    MPI_Comm_free(&all);
    MPI_Comm_delete_attr(MPI_COMM_WORLD, key);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
    if (rank % 2 == 0)
        MPI_Allreduce(&rank, &sum, 1, MPI_INT, MPI_SUM, half);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Comm_free(&half);
    printf("rank %d done\n", rank);
    MPI_Finalize();
    return 0;
}
