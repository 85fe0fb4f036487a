/* For a job of an instrumented and a plain build. A collective of ours would be matched with the sum. */
#include <mpi.h>
#include <stdio.h>
int main(int argc, char **argv)
{
    MPI_Comm mine;
    MPI_Request r;
    int rank, in[4] = {100, 100, 100, 100}, out[4];
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank, 0, &mine);
    MPI_Iallreduce(in, out, 4, MPI_INT, MPI_SUM, MPI_COMM_WORLD, &r);
    MPI_Wait(&r, MPI_STATUS_IGNORE);
    printf("rank %d: %d %d %d %d\n", rank, out[0], out[1], out[2], out[3]);
    fflush(stdout);
    MPI_Comm_free(&mine);
    MPI_Finalize();
    return 0;
}
