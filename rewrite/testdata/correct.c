/* A correct program that keeps ranks waiting in every way that the watch must not
 * take for a deadlock, and prints all that the watch must not change. Three ranks. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define WORLD MPI_COMM_WORLD
#define IGNORE MPI_STATUS_IGNORE

static int rank, size, errors;

static void dawdle(int who)
{
    if (rank == who)
        usleep(300000);
}

static void show(const char *what, const MPI_Status *status)
{
    int count;

    MPI_Get_count(status, MPI_INT, &count);
    if (rank == 0)
        printf("%s: source %d, tag %d, count %d\n", what, status->MPI_SOURCE, status->MPI_TAG, count);
}

static void slow_partners(void)
{
    int x = rank, y[2] = {0, 0};
    MPI_Status status;

    dawdle(2);
    MPI_Sendrecv(&x, 1, MPI_INT, (rank + 1) % size, 3, y, 2, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, WORLD, &status);
    show("sendrecv", &status);
    MPI_Sendrecv_replace(&x, 1, MPI_INT, (rank + 1) % size, 4, (rank + size - 1) % size, 4, WORLD, &status);
    show("replace", &status);
    MPI_Sendrecv(&x, 1, MPI_INT, MPI_PROC_NULL, 0, y, 1, MPI_INT, MPI_PROC_NULL, 0, WORLD, &status);
    show("null", &status);
    dawdle(1);
    MPI_Bcast(&x, 1, MPI_INT, 0, WORLD);
    dawdle(2);
    MPI_Reduce(&x, y, 1, MPI_INT, MPI_SUM, 0, WORLD);
    if (rank == 0)
        printf("sum %d\n", y[0]);
}

/* Each int travels alone, so this takes many times the patience. */
static void long_transfer(void)
{
    enum { COUNT = 12 << 20 };
    int *data = calloc(COUNT, 2 * sizeof *data), x = 0;
    MPI_Datatype strided;
    MPI_Request request;

    MPI_Type_vector(COUNT, 1, 2, MPI_INT, &strided);
    MPI_Type_commit(&strided);
    if (rank == 0) {
        MPI_Isend(data, 1, strided, 1, 0, WORLD, &request);
        MPI_Recv(&x, 1, MPI_INT, 1, 1, WORLD, IGNORE);
        MPI_Wait(&request, IGNORE);
    } else if (rank == 1) {
        MPI_Recv(data, 1, strided, 0, 0, WORLD, IGNORE);
        MPI_Send(&x, 1, MPI_INT, 0, 1, WORLD);
    }
    MPI_Barrier(WORLD);
    MPI_Type_free(&strided);
    free(data);
}

static void rounding(void)
{
    double mine[3], sums[3];
    int i;

    for (i = 0; i < 3; i++)
        mine[i] = (rank + i) % 3 == 0 ? 1e16 : (rank + i) % 3 == 1 ? -1e16 : 1.1;
    MPI_Allreduce(mine, sums, 3, MPI_DOUBLE, MPI_SUM, WORLD);
    if (rank == 0)
        printf("sums %a %a %a\n", sums[0], sums[1], sums[2]);
}

static void count_error(MPI_Comm *comm, int *code, ...)
{
    (void)comm, (void)code;
    errors++;
}

static void truncation(MPI_Comm comm, int blocking)
{
    int x[2] = {0, 0}, code, class;
    MPI_Request request;

    dawdle(1);
    if (rank == 1)
        MPI_Send(x, 2, MPI_INT, 0, 0, comm);
    if (rank != 0)
        return;
    if (blocking) {
        code = MPI_Recv(x, 1, MPI_INT, 1, 0, comm, IGNORE);
    } else {
        MPI_Irecv(x, 1, MPI_INT, 1, 0, comm, &request);
        code = MPI_Wait(&request, IGNORE);
    }
    MPI_Error_class(code, &class);
    printf("class %d after %d errors\n", class, errors);
    MPI_Error_class(MPI_Send(x, 1, MPI_INT, size, 0, comm), &class);
    printf("class %d after %d errors\n", class, errors);
}

static void error_handlers(void)
{
    MPI_Errhandler handler;
    MPI_Comm comm;

    MPI_Comm_create_errhandler(count_error, &handler);
    MPI_Comm_dup(WORLD, &comm);
    MPI_Comm_set_errhandler(comm, handler);
    truncation(comm, 1);
    MPI_Comm_set_errhandler(WORLD, handler);
    truncation(WORLD, 0);
    MPI_Comm_set_errhandler(WORLD, MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
    MPI_Comm_free(&comm);
}

static void intercommunicator(void)
{
    MPI_Comm side, inter;
    MPI_Request request;
    MPI_Status status;
    int x = rank, y = 0;

    MPI_Comm_split(WORLD, rank > 0, 0, &side);
    MPI_Intercomm_create(side, 0, WORLD, rank ? 0 : 1, 9, &inter);
    MPI_Allreduce(&x, &y, 1, MPI_INT, MPI_SUM, inter);
    dawdle(2);
    if (rank == 2)
        MPI_Send(&x, 1, MPI_INT, 0, y, inter);
    if (rank == 0)
        MPI_Irecv(&x, 1, MPI_INT, 1, 0, inter, &request);
    MPI_Comm_free(&side);
    if (rank == 0) {
        MPI_Wait(&request, &status);
        show("inter", &status);
    }
    MPI_Comm_free(&inter);
}

static int query(void *calls, MPI_Status *status)
{
    ++*(int *)calls;
    MPI_Status_set_cancelled(status, 0);
    return MPI_Status_set_elements(status, MPI_INT, 0);
}

static int dispose(void *calls)
{
    return calls ? MPI_SUCCESS : MPI_ERR_ARG;
}

static int cancel(void *calls, int complete)
{
    (void)complete;
    return dispose(calls);
}

static void odd_requests(void)
{
    MPI_Request requests[3];
    MPI_Status statuses[3];
    int x = 0, y = 0, calls = 0, which, i;

    MPI_Recv_init(&x, 1, MPI_INT, (rank + 1) % size, 0, WORLD, &requests[0]);
    MPI_Send_init(&y, 1, MPI_INT, (rank + size - 1) % size, 0, WORLD, &requests[1]);
    dawdle(1);
    MPI_Startall(2, requests);
    for (i = 0; i < 3; i++)
        MPI_Waitany(2, requests, &which, IGNORE);
    MPI_Request_free(&requests[0]);
    MPI_Request_free(&requests[1]);

    /* A send that is complete must end the wait: the receive follows from it. */
    for (i = 0; i < 2; i++) {
        MPI_Irecv(&x, 1, MPI_INT, (rank + 1) % size, 3, WORLD, &requests[0]);
        (i ? MPI_Isend : MPI_Send_init)(&y, 1, MPI_INT, (rank + 1) % size, 2, WORLD, &requests[1]);
        if (i == 0)
            MPI_Start(&requests[1]);
        MPI_Recv(&which, 1, MPI_INT, (rank + size - 1) % size, 2, WORLD, IGNORE);
        MPI_Waitany(2, requests, &which, IGNORE);
        MPI_Barrier(WORLD);
        MPI_Send(&y, 1, MPI_INT, (rank + size - 1) % size, 3, WORLD);
        MPI_Wait(&requests[0], IGNORE);
        if (i == 0)
            MPI_Request_free(&requests[1]);
    }

    MPI_Grequest_start(query, dispose, cancel, &calls, &requests[0]);
    MPI_Grequest_complete(requests[0]);
    MPI_Irecv(&x, 1, MPI_INT, (rank + 1) % size, 1, WORLD, &requests[1]);
    MPI_Cancel(&requests[1]);
    dawdle(2);
    MPI_Ibarrier(WORLD, &requests[2]);
    MPI_Waitall(3, requests, statuses);
    if (rank == 0)
        printf("last index %d, %d queries\n", which, calls);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);
    slow_partners();
    long_transfer();
    rounding();
    error_handlers();
    intercommunicator();
    odd_requests();
    dawdle(0);
    MPI_Finalize();
    return 0;
}
