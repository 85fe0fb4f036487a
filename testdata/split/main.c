#include <mpi.h>
#include "halo.h"

int main(int argc, char **argv)
{
    int rank, size;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    halo(next(rank, size), (rank + size - 1) % size);
    return MPI_Finalize();
}
