/* Rank 0's error handler jumps out of a receive, so it does not wait there while it sleeps. */
#include <mpi.h>
#include <setjmp.h>
#include <unistd.h>

static jmp_buf back;

static void on_error(MPI_Comm *comm, int *code, ...)
{
    (void)comm, (void)code;
    longjmp(back, 1);
}

int main(int argc, char **argv)
{
    int rank, x = 0;
    MPI_Errhandler handler;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_create_errhandler(on_error, &handler);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    if (rank == 0) {
        if (!setjmp(back))
            MPI_Recv(&x, -1, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        sleep(1);
    }
    MPI_Barrier(MPI_COMM_WORLD);
    return MPI_Finalize();
}
