/* No file of this program shows the deadlock by itself. */
#include <mpi.h>
#include "halo.h"

void halo(int to, int from)
{
#ifdef FIXED
    MPI_Sendrecv(0, 0, MPI_INT, to, 0, 0, 0, MPI_INT, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
#else
    MPI_Send(0, 0, MPI_INT, to, 0, MPI_COMM_WORLD);
    MPI_Recv(0, 0, MPI_INT, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
#endif
}
