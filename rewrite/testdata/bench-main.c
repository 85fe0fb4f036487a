/* Times the two copies of bench.c by turns, and prints the ratio of the medians. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 201, TRIPS = 1000 };

void plain(char kind, int rank, int trips);
void instrumented(char kind, int rank, int trips);

double relax(double *grid, int side)
{
    for (int i = side + 1; i < side * (side - 1) - 1; i++)
        grid[i] = 0.25 * (grid[i - 1] + grid[i + 1] + grid[i - side] + grid[i + side]) + 1;
    return grid[side + 1];
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
    static double seconds[2][ROUNDS];
    int rank;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int i = 0; i < 2 * ROUNDS; i++) {
        PMPI_Barrier(MPI_COMM_WORLD);
        double start = MPI_Wtime();
        (i % 2 ? instrumented : plain)(argv[1][0], rank, TRIPS);
        seconds[i % 2][i / 2] = MPI_Wtime() - start;
    }
    qsort(seconds[0], ROUNDS, sizeof(double), ascending);
    qsort(seconds[1], ROUNDS, sizeof(double), ascending);
    if (rank == 0)
        printf("%f\n", seconds[1][ROUNDS / 2] / seconds[0][ROUNDS / 2]);
    MPI_Finalize();
    return 0;
}
