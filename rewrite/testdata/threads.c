/* Both main threads wait for each other, and a second thread sets them free. */
#include <mpi.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static void *send_late(void *peer)
{
    usleep(700000);
    MPI_Send(peer, 1, MPI_INT, *(int *)peer, 0, MPI_COMM_WORLD);
    return NULL;
}

int main(int argc, char **argv)
{
    int provided, rank, peer, x = -1;
    pthread_t thread;

    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    peer = 1 - rank;
    pthread_create(&thread, NULL, send_late, &peer);
    MPI_Recv(&x, 1, MPI_INT, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    pthread_join(thread, NULL);
    if (rank == 0)
        printf("%d %d\n", provided, x);
    MPI_Finalize();
    return 0;
}
