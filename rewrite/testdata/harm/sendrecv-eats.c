/* Under MPI_ERRORS_RETURN, an MPI_Sendrecv whose send is refused receives nothing. */
#include <mpi.h>
#include <stdio.h>
int main(int argc, char **argv)
{
    int rank, out = 5, in = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    if (rank == 1) {
        MPI_Send(&out, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
    } else if (rank == 0) {
        MPI_Probe(1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (MPI_Sendrecv(&out, 1, MPI_INT, 99, 0, &in, 1, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE))
            MPI_Recv(&in, 1, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        printf("got %d\n", in);
    }
    MPI_Finalize();
    return 0;
}
