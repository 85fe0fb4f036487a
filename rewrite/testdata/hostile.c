/* Names and macros that the runtime must neither break nor be broken by. With an
 * argument it deadlocks. */
#define _GNU_SOURCE
#include "hostile.h"

#include <sched.h>
#include <stdio.h>

#define size 4
#define count )(
#define shared
#define ONE_INT 1, MPI_INT

typedef int length;
static int job, waiting = 2, gate;
static const int squares[] = {
#include "hostile.inc"
};

static int usleep(void) { return size; }
static length write(void) { return squares[waiting]; }

typedef int sender(const void *, int, MPI_Datatype, int, int, MPI_Comm);
static sender *const senders[] = {MPI_Send, &MPI_Ssend};

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &job);
    if (job == 0) {
        take(&gate, 1);
        take(&gate, 1);
        printf("%d %d %d %d %s:%d\n", gate, usleep(), write(), sched_getcpu() >= 0, __FILE__, __LINE__);
    } else {
        senders[1](&job, ONE_INT, 0, 0, MPI_COMM_WORLD);
        MPI_Ssend(&job, ONE_INT, 0, argc - 1, MPI_COMM_WORLD); /* stuck: rank 1 waits in MPI_Ssend */
    }
    MPI_Finalize();
    return 0;
}
