/* With mixed-library.c, a correct program whose ranks make the two halves of each
 * operation in different files. The argument chooses the collective that comes first. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void library_send(int *data, int count, MPI_Datatype type, MPI_Request *request);
void library_receive(int *x, int from, MPI_Request *request);
void library_wait(MPI_Request *request);
void library_broadcast(int *x);
void library_sum(int *x);
void library_finalize(void);

/* Rank 1 sees no send that its receive could be matched with. */
static void unseen_long_transfer(int rank)
{
    enum { COUNT = 12 << 20 };
    int *data = calloc(COUNT, 2 * sizeof *data), x = 0;
    MPI_Datatype strided;
    MPI_Request request;

    MPI_Type_vector(COUNT, 1, 2, MPI_INT, &strided);
    MPI_Type_commit(&strided);
    if (rank == 0) {
        library_send(data, 1, strided, &request);
        MPI_Recv(&x, 1, MPI_INT, 1, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    } else if (rank == 1) {
        MPI_Recv(data, 1, strided, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Send(&x, 1, MPI_INT, 0, 1, MPI_COMM_WORLD);
    }
    MPI_Type_free(&strided);
    free(data);
}

/* The handle that rank 0 waits for was last seen as a receive from rank 1. */
static void reused_handle(int rank)
{
    MPI_Request request;
    int x = 0;

    if (rank == 0) {
        MPI_Irecv(&x, 1, MPI_INT, 1, 2, MPI_COMM_WORLD, &request);
        MPI_Send(&rank, 1, MPI_INT, 1, 2, MPI_COMM_WORLD);
        library_wait(&request);
        library_receive(&x, 2, &request);
        MPI_Send(&rank, 1, MPI_INT, 2, 2, MPI_COMM_WORLD);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        MPI_Send(&x, 1, MPI_INT, 1, 3, MPI_COMM_WORLD);
        return;
    }
    MPI_Recv(&x, 1, MPI_INT, 0, 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (rank == 2)
        usleep(800000);
    MPI_Send(&x, 1, MPI_INT, 0, 2, MPI_COMM_WORLD);
    if (rank == 1)
        MPI_Recv(&x, 1, MPI_INT, 0, 3, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

int main(int argc, char **argv)
{
    int rank, x = 1, y = 0, i;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (argv[1][0] == 's') {
        unseen_long_transfer(rank);
        reused_handle(rank);
    }
    for (i = argv[1][0] == 's'; i < 20; i++) {
        if (i % 2 && rank == 1)
            library_sum(&x);
        else if (i % 2)
            MPI_Allreduce(MPI_IN_PLACE, &x, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
        else if (rank == 0)
            library_broadcast(&x);
        else
            MPI_Bcast(&x, 1, MPI_INT, 0, MPI_COMM_WORLD);
        MPI_Reduce(&x, &y, 1, MPI_INT, MPI_MAX, 0, MPI_COMM_WORLD);
    }
    if (rank == 0) {
        printf("%d %d\n", x, y);
        library_finalize();
    } else {
        MPI_Finalize();
    }
    return 0;
}
