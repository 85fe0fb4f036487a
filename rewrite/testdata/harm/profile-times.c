/* A profiler, which -DPROFILER builds, must see the time for which a call waits. */
#include <mpi.h>
#include <stdio.h>
#include <unistd.h>
#ifdef PROFILER
int MPI_Barrier(MPI_Comm comm)
{
    double began = PMPI_Wtime();
    int rank, result = PMPI_Barrier(comm);
    PMPI_Comm_rank(comm, &rank);
    if (rank == 0)
        puts(PMPI_Wtime() - began > 0.1 ? "the barrier waited" : "it did not");
    return result;
}
#else
int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 1)
        sleep(1);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
#endif
