/* Heat spreads along a rod whose left end is held at 100 degrees. */
#include "halo.h"

#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    double cells[CELLS + 2] = {0};
    int rank;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        cells[0] = 100;

    for (int step = 0; step < 20; step++) {
        exchange_halo(cells);
        for (int i = 1; i <= CELLS; i++)
            cells[i] = (cells[i - 1] + cells[i + 1]) / 2;
    }

    if (rank == 0)
        printf("the first cell is at %.1f degrees\n", cells[1]);
    MPI_Finalize();
    return 0;
}
