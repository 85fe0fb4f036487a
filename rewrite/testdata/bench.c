/* The kernels that bench_test.go times. The test links a plain and an instrumented
 * copy into one program, under two names for KERNEL. Two ranks. */
#include <mpi.h>
#include <stdlib.h>

#define IGNORE MPI_STATUS_IGNORE

#ifdef UNWATCHED
/* The watch sees plain files too, so this copy takes MPI's addresses before the runtime is loaded. */
#define EACH(X) X(Send) X(Recv) X(Isend) X(Irecv) X(Waitall) X(Allreduce)
#define DECLARE(name) static __typeof__(PMPI_##name) *volatile bare_##name;
#define TAKE(name) bare_##name = PMPI_##name;
EACH(DECLARE)
static void take_addresses(void) { EACH(TAKE) }
__attribute__((used, section(".preinit_array"))) static void (*const early)(void) = take_addresses;
#define MPI_Send bare_Send
#define MPI_Recv bare_Recv
#define MPI_Isend bare_Isend
#define MPI_Irecv bare_Irecv
#define MPI_Waitall bare_Waitall
#define MPI_Allreduce bare_Allreduce
#endif

static void round_trip(int rank)
{
    int x = 0;

    if (rank == 0)
        MPI_Send(&x, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
    MPI_Recv(&x, 1, MPI_INT, 1 - rank, 0, MPI_COMM_WORLD, IGNORE);
    if (rank == 1)
        MPI_Send(&x, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
}

/* In bench-main.c, so that both copies run the very same arithmetic. */
double relax(double *grid, int side);

static void stencil(int rank, int steps)
{
    enum { SIDE = 256 };
    double *grid = calloc(SIDE * SIDE, sizeof *grid);
    MPI_Request requests[2];
    MPI_Status statuses[2];

    while (steps-- > 0) {
        MPI_Irecv(grid, SIDE, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, &requests[0]);
        MPI_Isend(grid + SIDE, SIDE, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, &requests[1]);
        MPI_Waitall(2, requests, statuses);
        double residual = relax(grid, SIDE);
        MPI_Allreduce(MPI_IN_PLACE, &residual, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    }
    free(grid);
}

void KERNEL(char kind, int rank, int trips)
{
    if (kind == 's')
        stencil(rank, trips / 100);
    for (int i = 0; kind == 'p' && i < trips; i++)
        round_trip(rank);
    for (int i = 0; kind == 'a' && i < trips; i++)
        MPI_Allreduce(MPI_IN_PLACE, &rank, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    for (int i = 0; kind == 'i' && i < trips; i++)
        if (trips > 1)
            round_trip(rank);
    for (int i = 0; kind == 'c' && i < trips; i++)
        if (i % 1000 != 1)
            round_trip(rank);
    for (int i = 0; kind == 'b' && i < trips; i += 10)
        if (i % 1000 != 2)
            for (int j = 0; j < 10; j++)
                round_trip(rank);
}
