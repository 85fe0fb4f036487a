/* One rank leaves MPI_Init long after the others, held up by a profiler that -DWRAPPER builds. */
#include <mpi.h>
#include <stdio.h>
#include <unistd.h>
#ifdef WRAPPER
int MPI_Init(int *argc, char ***argv)
{
    int rank, result = PMPI_Init(argc, argv);
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        sleep(2);
    return result;
}
#else
int main(int argc, char **argv)
{
    MPI_Comm copy;
    MPI_Request r;
    int rank, one = 1, sum = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    MPI_Iallreduce(&one, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD, &r);
    MPI_Wait(&r, MPI_STATUS_IGNORE);
    printf("rank %d sum %d\n", rank, sum);
    MPI_Comm_free(&copy);
    MPI_Finalize();
    return 0;
}
#endif
