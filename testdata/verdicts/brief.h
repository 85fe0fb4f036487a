/* Shorthand for the programs in this folder. */
#include <assert.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int rank, size, x;

#define W MPI_COMM_WORLD
#define ANY MPI_ANY_SOURCE
#define NOSTATUS MPI_STATUS_IGNORE
#define RIGHT ((rank + 1) % size)
#define LEFT ((rank + size - 1) % size)
#define SEND(to, tag) MPI_Send(&x, 1, MPI_INT, to, tag, W)
#define RECV(from, tag) MPI_Recv(&x, 1, MPI_INT, from, tag, W, NOSTATUS)
#define ISEND(to, tag, request) MPI_Isend(&x, 1, MPI_INT, to, tag, W, request)
#define IRECV(from, tag, request) MPI_Irecv(&x, 1, MPI_INT, from, tag, W, request)
#define SHIFT(tag) MPI_Sendrecv_replace(&x, 1, MPI_INT, RIGHT, tag, LEFT, tag, W, NOSTATUS)
/* One message from rank 0 to rank 1. */
#define PASS(tag) (rank == 0 ? SEND(1, tag) : rank == 1 ? RECV(0, tag) : 0)
/* A number that each rank has its own of, and one that all are known to share. */
#define OWN atoi(argv[1 + rank])
#define SHARED(name) int name = OWN; MPI_Bcast(&name, 1, MPI_INT, 0, W)

#define BEGIN int main(int argc, char **argv) { \
    MPI_Init(&argc, &argv); MPI_Comm_rank(W, &rank); MPI_Comm_size(W, &size);
#define END MPI_Finalize(); return 0; }

#define BARRIER MPI_Barrier(W)
/* Makes a function too long for the modular analysis to run it in its caller's terms. */
#define TEN(statement) statement statement statement statement statement statement statement statement statement statement
#define LONG { volatile int padding = 0; TEN(TEN(padding = 1;)) }
