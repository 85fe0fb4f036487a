#include "sum.h"

#include <mpi.h>

double ordered_sum(double part, int rank, int size)
{
    double sum = part;

    if (rank != 0) {
        MPI_Send(&part, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
        return 0;
    }
    for (int from = 1; from < size; from++) {
        MPI_Recv(&part, 1, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        sum += part;
    }
    return sum;
}
