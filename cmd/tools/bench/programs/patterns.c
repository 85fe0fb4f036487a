/* A time loop of TRIPS around one of RING, HALO and MASTER. With WRONG it deadlocks. */
#include <mpi.h>

#define SEND(to, tag) MPI_Send(&x, 1, MPI_INT, to, tag, MPI_COMM_WORLD)
#define RECV(from, tag) MPI_Recv(&x, 1, MPI_INT, from, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE)

int main(int argc, char **argv)
{
    int rank, size, x = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
#if defined RING
    for (long long trip = 0; trip < TRIPS; trip++) {
        if (WRONG || rank % 2 == 0) {
            SEND((rank + 1) % size, 0);
            RECV((rank + size - 1) % size, 0);
        } else {
            RECV((rank + size - 1) % size, 0);
            SEND((rank + 1) % size, 0);
        }
    }
#elif defined HALO
    int dims[2] = {0, 0}, periodic[2] = {1, 1}, from, to;
    MPI_Comm grid;
    MPI_Dims_create(size, 2, dims);
    MPI_Cart_create(MPI_COMM_WORLD, 2, dims, periodic, 0, &grid);
    for (long long trip = 0; trip < TRIPS; trip++)
        for (int side = 0; side < 4; side++) {
            MPI_Cart_shift(grid, side / 2, side % 2 ? 1 : -1, &from, &to);
            MPI_Sendrecv_replace(&x, 1, MPI_INT, to, side, from, WRONG ? 0 : side, grid, MPI_STATUS_IGNORE);
        }
#else
    for (long long trip = 0; trip < TRIPS; trip++) {
        if (rank > 0) {
            RECV(0, 0);
            SEND(0, 1);
            continue;
        }
        for (int worker = 1; worker < size - WRONG; worker++)
            SEND(worker, 0);
        for (int worker = 1; worker < size; worker++)
            RECV(MPI_ANY_SOURCE, 1);
    }
#endif
    MPI_Finalize();
    return 0;
}
