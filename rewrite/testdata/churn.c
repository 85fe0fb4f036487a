/* Makes and frees as many communicators as the first argument says, with as many
 * exchanges on each as the second, and fails if the heap grows meanwhile. */
#include <malloc.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static void churn(int rank, long communicators, long exchanges)
{
    MPI_Request requests[2];
    MPI_Status statuses[2];
    MPI_Comm comm;
    int x = 0, y;

    for (long i = 0; i < communicators; i++) {
        MPI_Comm_dup(MPI_COMM_WORLD, &comm);
        for (long j = 0; j < exchanges; j++) {
            MPI_Irecv(&y, 1, MPI_INT, 1 - rank, (int)(j % 30000), comm, &requests[0]);
            MPI_Isend(&x, 1, MPI_INT, 1 - rank, (int)(j % 30000), comm, &requests[1]);
            MPI_Waitall(2, requests, statuses);
            if (rank == 0 && x >= 0)
                x = 0;
        }
        MPI_Comm_free(&comm);
    }
}

int main(int argc, char **argv)
{
    enum { SLACK = 100000 };
    int rank;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    churn(rank, 100, 100);
    size_t before = mallinfo2().uordblks;
    churn(rank, atol(argv[1]), atol(argv[2]));
    size_t after = mallinfo2().uordblks;
    if (after > before + SLACK)
        fprintf(stderr, "the heap grew by %zu bytes\n", after - before);
    MPI_Finalize();
    return after > before + SLACK;
}
