/* Collectives whose members differ, and which MPI lets through; the argument chooses one.
 * Comments are as in deadlocks.c. Three ranks. */
#include <mpi.h>
#include <string.h>

#define IS(name) (strcmp(argv[1], name) == 0)

int main(int argc, char **argv)
{
    int rank, x[3] = {0}, y;
    MPI_Comm comm;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &comm);
    for (int i = 0; i < 40; i++) {
        MPI_Op op = IS("operation") && rank == 1 && i == 3 ? MPI_MAX : MPI_SUM;

        MPI_Allreduce(x, &y, 1, MPI_INT, op, comm); /* operation: rank 1 called MPI_Allreduce on 4 bytes, MPI_MAX */
        if (rank == i % 3)
            MPI_Bcast(x, 1 + i % 2, MPI_INT, rank, MPI_COMM_WORLD);
        else
            MPI_Bcast(x, (1 + i % 2) * (int)sizeof(int), MPI_BYTE, i % 3, MPI_COMM_WORLD);
    }
    if (IS("bytes"))
        MPI_Bcast(x, rank == 0, MPI_INT, 0, MPI_COMM_WORLD); /* bytes: ranks 1, 2 called MPI_Bcast on 0 bytes, root 0 */
    if (IS("alone") && rank == 2)
        MPI_Bcast(x, 1, MPI_INT, 0, comm); /* alone: rank 2 called MPI_Bcast on 4 bytes, root 0 */
    MPI_Comm_free(&comm);
    return MPI_Finalize();
}
