/* Each rank averages its row with its neighbour's. See docs/tutorial.md. */
#include "halo.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size, width = argc > 1 ? atoi(argv[1]) : 10;
    double *mine = calloc(width, sizeof *mine), *theirs = calloc(width, sizeof *theirs);

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    mine[0] = rank;

    for (int step = 0; step < 10; step++) {
        swap_rows(mine, theirs, width, (rank + 1) % size, (rank + size - 1) % size);
        for (int i = 0; i < width; i++)
            mine[i] = (mine[i] + theirs[i]) / 2;
    }

    if (rank == 0)
        printf("the first cell is %.2f\n", mine[0]);
    free(mine);
    free(theirs);
    MPI_Finalize();
    return 0;
}
