/* MPI_Waitall on a receive and a collective write, which moves on only while it is waited for. */
#include <mpi.h>
#include <stdio.h>
int main(int argc, char **argv)
{
    MPI_File file;
    MPI_Datatype strided;
    MPI_Request r[2];
    MPI_Status s[2];
    int rank, x = 0, data[8] = {0};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_File_open(MPI_COMM_WORLD, "waitall_file.tmp", MPI_MODE_CREATE | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE,
                  MPI_INFO_NULL, &file);
    MPI_Type_vector(8, 1, 2, MPI_INT, &strided);
    MPI_Type_commit(&strided);
    MPI_File_set_view(file, 4 * rank, MPI_INT, strided, "native", MPI_INFO_NULL);
    MPI_File_iwrite_all(file, data, 8, MPI_INT, &r[0]);
    if (rank == 0) {
        MPI_Irecv(&x, 1, MPI_INT, 1, 0, MPI_COMM_WORLD, &r[1]);
        MPI_Waitall(2, r, s);
    } else {
        MPI_Wait(&r[0], s);
        MPI_Send(&rank, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
    }
    MPI_File_close(&file);
    MPI_Type_free(&strided);
    printf("rank %d done\n", rank);
    MPI_Finalize();
    return 0;
}
