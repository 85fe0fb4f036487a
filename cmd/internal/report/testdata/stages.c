/* The program in docs/report.png. Three stages work at different rates; every
 * message has a partner, but the last stage sends its second credit too early.
 *
 *     mpidl-instrument --check --np 3 stages.c --report stages.html
 */
#include <mpi.h>

enum { SAMPLE, BLOCK, CREDIT };

int main(int argc, char **argv)
{
    int rank, x = 0;
    MPI_Comm comm = MPI_COMM_WORLD;
    MPI_Status status;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(comm, &rank);

    if (rank == 0) {
        for (int i = 0; i < 600; i++) {
            MPI_Send(&x, 1, MPI_INT, 1, SAMPLE, comm);
            MPI_Recv(&x, 1, MPI_INT, 2, CREDIT, comm, &status);
        }
    } else if (rank == 1) {
        for (int i = 0; i < 300; i++) {
            MPI_Recv(&x, 1, MPI_INT, 0, SAMPLE, comm, &status);
            MPI_Send(&x, 1, MPI_INT, 2, BLOCK, comm);
            MPI_Recv(&x, 1, MPI_INT, 0, SAMPLE, comm, &status);
        }
    } else if (rank == 2) {
        for (int i = 0; i < 100; i++) {
            MPI_Send(&x, 1, MPI_INT, 0, CREDIT, comm);
            MPI_Send(&x, 1, MPI_INT, 0, CREDIT, comm);
            for (int k = 0; k < 3; k++)
                MPI_Recv(&x, 1, MPI_INT, 1, BLOCK, comm, &status);
            for (int k = 0; k < 4; k++)
                MPI_Send(&x, 1, MPI_INT, 0, CREDIT, comm);
        }
    }
    return MPI_Finalize();
}
