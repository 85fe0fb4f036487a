/* A member is late at MPI_Reduce, and the root then works for long inside it. */
#include <mpi.h>
#include <stdio.h>
#include <unistd.h>
static int rank, slept;
static void slow_sum(void *in, void *inout, int *n, MPI_Datatype *type)
{
    (void)n, (void)type;
    if (rank == 2 && !slept++)
        usleep(1500000);
    *(int *)inout += *(int *)in;
}
int main(int argc, char **argv)
{
    MPI_Op op;
    int x = 1, sum = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Op_create(slow_sum, 1, &op);
    if (rank == 1)
        usleep(300000);
    MPI_Reduce(&x, &sum, 1, MPI_INT, op, 2, MPI_COMM_WORLD);
    if (rank == 2)
        MPI_Send(&sum, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
    else if (rank == 1)
        MPI_Recv(&sum, 1, MPI_INT, 2, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    printf("rank %d: %d\n", rank, sum);
    MPI_Op_free(&op);
    MPI_Finalize();
    return 0;
}
