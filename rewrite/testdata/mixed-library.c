/* See mixed-main.c. */
#include <mpi.h>

void library_send(int *data, int count, MPI_Datatype type, MPI_Request *request)
{
    MPI_Isend(data, count, type, 1, 0, MPI_COMM_WORLD, request);
}

void library_receive(int *x, int from, MPI_Request *request)
{
    MPI_Irecv(x, 1, MPI_INT, from, 2, MPI_COMM_WORLD, request);
}

void library_wait(MPI_Request *request)
{
    MPI_Wait(request, MPI_STATUS_IGNORE);
}

void library_broadcast(int *x)
{
    MPI_Bcast(x, 1, MPI_INT, 0, MPI_COMM_WORLD);
}

void library_sum(int *x)
{
    MPI_Allreduce(MPI_IN_PLACE, x, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
}

void library_finalize(void)
{
    MPI_Finalize();
}
