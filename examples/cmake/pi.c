/* Integrates 4 / (1 + x * x) from 0 to 1. */
#include "sum.h"

#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    int rank, size;
    double area = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    for (int i = rank; i < INTERVALS; i += size) {
        double x = (i + 0.5) / INTERVALS;
        area += 4 / (1 + x * x) / INTERVALS;
    }
    area = ordered_sum(area, rank, size);

    if (rank == 0)
        printf("pi is about %.6f\n", area);
    MPI_Finalize();
    return 0;
}
