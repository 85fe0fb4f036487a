/* Counts the steps of one handshake along a chain, with a logical clock: the length
 * of the longest chain of greetings, each sent after the one before it was received.
 * The test links it with --wrap for the three calls that a handshake makes. */
#include <mpi.h>
#include <stdio.h>
#include <string.h>

/* A greeting is 16 bytes, and starts with a value of 64 bits of which a condition
 * uses one. The clock travels in the upper half. */
enum { GREETING = 16, CLOCK = 4, MOST = 2 };

static int counting, now, listening;
static struct {
    MPI_Request *request;
    char *buffer;
} receives[MOST];

int __real_PMPI_Isend(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int __real_PMPI_Irecv(void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int __real_PMPI_Test(MPI_Request *, int *, MPI_Status *);

int __wrap_PMPI_Isend(const void *buffer, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm, MPI_Request *r)
{
    static char copies[MOST][GREETING];
    static int sent;
    int arrival = now + 1;

    if (counting) {
        buffer = memcpy(copies[sent], buffer, GREETING);
        memcpy(copies[sent++] + CLOCK, &arrival, sizeof arrival);
    }
    return __real_PMPI_Isend(buffer, n, type, to, tag, comm, r);
}

int __wrap_PMPI_Irecv(void *buffer, int n, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Request *r)
{
    if (counting) {
        receives[listening].request = r;
        receives[listening++].buffer = buffer;
    }
    return __real_PMPI_Irecv(buffer, n, type, from, tag, comm, r);
}

int __wrap_PMPI_Test(MPI_Request *request, int *done, MPI_Status *status)
{
    int result = __real_PMPI_Test(request, done, status), arrival;

    for (int i = 0; counting && *done && i < listening; i++) {
        if (receives[i].request == request) {
            memcpy(&arrival, receives[i].buffer + CLOCK, sizeof arrival);
            memset(receives[i].buffer + CLOCK, 0, sizeof arrival);
            now = arrival > now ? arrival : now;
        }
    }
    return result;
}

int main(int argc, char **argv)
{
    int rank, steps = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    counting = 1;
    if (argc > 0)
        counting = 0;
    MPI_Reduce(&now, &steps, 1, MPI_INT, MPI_MAX, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d\n", steps);
    MPI_Finalize();
    return 0;
}
