/* A collective that fails on one rank alone must not put the later communicators out of step. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, x = 0;
    MPI_Comm first, second;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    if (rank == 0)
        MPI_Bcast(&x, 1, MPI_INT, 99, MPI_COMM_WORLD);
    MPI_Comm_dup(MPI_COMM_WORLD, &first);
    MPI_Comm_dup(MPI_COMM_WORLD, &second);
    MPI_Bcast(&x, 1, MPI_INT, 0, first);
    MPI_Barrier(second);
    return MPI_Finalize();
}
