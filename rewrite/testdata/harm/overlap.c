/* A short MPI_Reduce lets a member go before the root has come. The root waits outside
 * MPI for a file that the member then makes, so a barrier in the call would hang. */
#include <mpi.h>
#include <stdio.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    int rank, one = 1, sum = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Barrier(MPI_COMM_WORLD);
    while (rank == 0 && remove("has-left") != 0)
        usleep(1000);
    MPI_Reduce(&one, &sum, 1, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 1)
        fclose(fopen("has-left", "w"));
    else
        printf("%d\n", sum);
    MPI_Finalize();
    return 0;
}
