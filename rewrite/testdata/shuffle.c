/* A correct program made from a seed: all ranks draw the same operations on the same
 * communicators, and one of them is often late. The arguments are seed and steps. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { COMMS = 3, MOST = 100000 };

static unsigned state;
static int out[MOST], in[MOST];

static int draw(int below)
{
    state = state * 1664525u + 1013904223u;
    return (int)(state >> 8) % below;
}

static void operate(MPI_Comm comm, int operation, int count, int choice)
{
    MPI_Request requests[2];
    MPI_Status statuses[2];
    int rank, size;

    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    int root = choice % size, right = (rank + 1) % size, left = (rank + size - 1) % size;
    switch (operation) {
    case 0:
        MPI_Bcast(rank == root ? out : in, count, MPI_INT, root, comm);
        break;
    case 1:
        MPI_Reduce(out, in, count, MPI_INT, MPI_BXOR, root, comm);
        break;
    case 2:
        MPI_Allreduce(out, in, count, MPI_INT, MPI_MAX, comm);
        break;
    case 3:
        MPI_Scan(out, in, count, MPI_INT, MPI_MIN, comm);
        break;
    case 4:
        MPI_Sendrecv(out, count, MPI_INT, right, 0, in, count, MPI_INT, MPI_ANY_SOURCE, 0, comm, statuses);
        break;
    case 5:
        MPI_Isend(out, count, MPI_INT, left, 1, comm, &requests[0]);
        MPI_Irecv(in, count, MPI_INT, right, 1, comm, &requests[1]);
        MPI_Waitall(2, requests, statuses);
        break;
    case 6:
        MPI_Ibcast(rank == root ? out : in, count, MPI_INT, root, comm, requests);
        MPI_Wait(requests, statuses);
        break;
    default:
        if (rank > 0)
            MPI_Recv(in, count, MPI_INT, left, 2, comm, statuses);
        if (right > 0)
            MPI_Ssend(out, count, MPI_INT, right, 2, comm);
    }
}

int main(int argc, char **argv)
{
    MPI_Comm comms[COMMS];
    int rank, size;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    state = (unsigned)atoi(argv[1]);
    for (int i = 0; i < COMMS; i++)
        MPI_Comm_split(MPI_COMM_WORLD, rank % (i + 1), -rank, &comms[i]);
    for (int step = atoi(argv[2]); step > 0; step--) {
        int which = draw(COMMS), late = draw(3 * size), operation = draw(9), count = draw(2) ? 1 : MOST;

        if (late == rank)
            usleep(step % 4 ? 40000 : 350000);
        out[0] = (in[0] * 7 + rank + step) % 1000;
        if (operation < 8) {
            operate(comms[which], operation, count, draw(size));
        } else {
            MPI_Comm_free(&comms[which]);
            MPI_Comm_split(MPI_COMM_WORLD, (rank + step) / 2 % 2, step % 2 * -rank, &comms[which]);
        }
    }
    MPI_Reduce(in, out, 1, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d\n", out[0]);
    MPI_Finalize();
    return 0;
}
