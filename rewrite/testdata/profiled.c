/* A program with its own profiling wrappers, which must see what they saw before.
 * With an argument it deadlocks. */
#include <mpi.h>
#include <stdio.h>

static int calls[4];

int MPI_Init(int *argc, char ***argv)
{
    calls[0]++;
    return PMPI_Init(argc, argv);
}

int MPI_Send(const void *buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm)
{
    calls[1]++;
    return PMPI_Send(buffer, count, type, to, tag, comm);
}

int MPI_Recv(void *buffer, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Status *status)
{
    calls[2]++;
    return PMPI_Recv(buffer, count, type, from, tag, comm, status);
}

int MPI_Barrier(MPI_Comm comm)
{
    calls[3]++;
    return PMPI_Barrier(comm);
}

int main(int argc, char **argv)
{
    int rank, x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Send(&x, 1, MPI_INT, 1 - rank, 0, MPI_COMM_WORLD);
    MPI_Recv(&x, 1, MPI_INT, 1 - rank, argc - 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* stuck: rank 0 waits in MPI_Recv */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    if (rank == 0)
        printf("%d %d %d %d\n", calls[0], calls[1], calls[2], calls[3]);
    return 0;
}
