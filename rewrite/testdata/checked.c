/* Conditions and loops for which the tests make plans. The arguments are the rank
 * whose condition is false, the trips of ranks 0 and 1, and optionally two more:
 * one delays rank 1, and the next leaves out the ring's receives. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    int rank, size, x = 0, tests = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (argc > 4 && rank == 1)
        sleep(1);

    int odd = atoi(argv[1]), right = (rank + 1) % size, left = (rank + size - 1) % size;
    if (tests++, rank != odd /* "100%s" */
        && '"' != '\\') {
        MPI_Send(&rank, 1, MPI_INT, right, 0, MPI_COMM_WORLD);
        if (argc < 6)
            MPI_Recv(&x, 1, MPI_INT, left, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }

    for (int again = 0; again < 2 && rank < 2; again++) {
        long long n = atoll(argv[2 + rank]);
        if (rank == 0)
            for (long long i = 0; i < n; i++)
                MPI_Send(&x, 1, MPI_INT, 1, 1, MPI_COMM_WORLD);
        else
            for (long long j = 3; j <= 3 * // a bound over two lines
                                       n; j += 3) {
                MPI_Recv(&x, 1, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
                MPI_Recv(&x, 1, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            }
    }

    if (rank == 0)
        printf("%d after %d test at line %d\n", x, tests, __LINE__);
    MPI_Finalize();
    return 0;
}
