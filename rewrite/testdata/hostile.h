/* See hostile.c. */
#include <mpi.h>

static __inline__ void take(int *x, int from)
{
    MPI_Recv(x, 1, MPI_INT, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* stuck: rank 0 waits in MPI_Recv */
}
