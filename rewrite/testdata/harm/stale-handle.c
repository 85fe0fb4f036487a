/* A plain file, which -DPLAIN builds, completes a request. MPICH then gives its handle to a write. */
#include <mpi.h>
#include <stdio.h>
void finish(MPI_Request *r);
#ifdef PLAIN
void finish(MPI_Request *r) { MPI_Wait(r, MPI_STATUS_IGNORE); }
#else
int main(int argc, char **argv)
{
    MPI_File file;
    MPI_Request r;
    int rank, x = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_File_open(MPI_COMM_WORLD, "stale_handle.tmp", MPI_MODE_CREATE | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE,
                  MPI_INFO_NULL, &file);
    MPI_Irecv(&x, 1, MPI_INT, 1 - rank, 0, MPI_COMM_WORLD, &r);
    MPI_Send(&rank, 1, MPI_INT, 1 - rank, 0, MPI_COMM_WORLD);
    finish(&r);
    MPI_File_iwrite_at(file, 4 * rank, &x, 1, MPI_INT, &r);
    MPI_Wait(&r, MPI_STATUS_IGNORE);
    MPI_File_close(&file);
    printf("rank %d done\n", rank);
    MPI_Finalize();
    return 0;
}
#endif
