/* Ranks 0 and 1 each decide from their own data whether a correction is due.
 * That is safe only if they agree, which no analysis can know, so a handshake
 * is inserted. With a tolerance of 0.15 they disagree, and the instrumented
 * program says so where the original would hang:
 *
 *     mpiexec -n 2 ./a.out 0.15
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank;
    double tolerance, error, correction = 0.5;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    tolerance = argc > 1 ? atof(argv[1]) : 0.01;
    error = 0.1 * (rank + 1);

    if (rank == 0) {
        if (error > tolerance)
            MPI_Send(&correction, 1, MPI_DOUBLE, 1, 0, MPI_COMM_WORLD);
    } else if (rank == 1) {
        if (error > tolerance) {
            MPI_Recv(&correction, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            printf("corrected by %g\n", correction);
        }
    }
    MPI_Finalize();
    return 0;
}
