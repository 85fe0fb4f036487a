#include "halo.h"

#include <mpi.h>

void swap_rows(const double *mine, double *theirs, int width, int to, int from)
{
    MPI_Send(mine, width, MPI_DOUBLE, to, 0, MPI_COMM_WORLD);
    MPI_Recv(theirs, width, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
