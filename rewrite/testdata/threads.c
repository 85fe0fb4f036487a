/* Both main threads wait for each other, and a second thread sets them free. With an
 * argument, that waits too: in a probe, or with two in a receive. */
#include <mpi.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static int is_stuck;

static void *send_late(void *peer)
{
    usleep(700000);
    if (is_stuck > 1)
        MPI_Recv(peer, 1, MPI_INT, *(int *)peer, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (is_stuck)
        MPI_Probe(*(int *)peer, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* stuck: rank 0 waits in MPI_Probe */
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
    is_stuck = argc - 1;
    pthread_create(&thread, NULL, send_late, &peer);
    MPI_Recv(&x, 1, MPI_INT, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* stuck: rank 1 waits in MPI_Recv */
    pthread_join(thread, NULL);
    if (rank == 0)
        printf("%d %d\n", provided, x);
    MPI_Finalize();
    return 0;
}
