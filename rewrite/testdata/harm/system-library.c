/* A plain library, which -DLIBRARY builds, takes part in a collective. */
#include <mpi.h>
#ifdef LIBRARY
void lib_sync(void) { MPI_Barrier(MPI_COMM_WORLD); }
#else
#include <stdio.h>
void lib_sync(void);
int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        lib_sync();
    else
        MPI_Barrier(MPI_COMM_WORLD);
    printf("rank %d done\n", rank);
    MPI_Finalize();
    return 0;
}
#endif
