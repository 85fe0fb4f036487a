/* Deadlocks for the watch, on four ranks; the argument chooses one. A comment of
 * the form "name: text" says what the report of that one says about its line. */
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define WORLD MPI_COMM_WORLD
#define IGNORE MPI_STATUS_IGNORE
#define TAKE(from) MPI_Recv(&x, 1, MPI_INT, from, 0, WORLD, IGNORE)
#define IS(name) (strcmp(argv[1], name) == 0)

enum { LARGE = 1 << 20 };

__attribute__((noinline)) static void take_from(int from)
{
    int x;

    TAKE(from); /* caller: ranks 0-2 wait in MPI_Recv for a message from rank + 1 */
}

static void halo(int from) { take_from(from); }
static void migrate(int from) { take_from(from); }

static void dawdle(void *from, void *to, int *count, MPI_Datatype *type)
{
    (void)from, (void)to, (void)count, (void)type;
    sleep(3);
}

int main(int argc, char **argv)
{
    int rank, size, x = 0, y = 0, which, *large = calloc(LARGE, sizeof *large);
    MPI_Request requests[3];
    MPI_Status statuses[2];
    MPI_Comm comm;
    MPI_Win window;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);

    if (IS("ring"))
        MPI_Ssend(&x, 1, MPI_INT, (rank + 1) % size, 7, WORLD); /* ring: ranks 0-2 wait in MPI_Ssend to send to rank + 1 with tag 7 */
    if (IS("large") && rank < 2)
        MPI_Send(large, LARGE, MPI_INT, 1 - rank, 0, WORLD); /* large: rank 1 waits in MPI_Send to send to rank 0 */
    if (IS("busy")) {
        if (rank == 0)
            TAKE(1); /* busy: rank 0 waits in MPI_Recv for a message from rank 1 */
        if (rank == 1)
            MPI_Barrier(WORLD); /* busy: rank 1 waits in MPI_Barrier for rank 0 */
        sleep(60);
    }
    if (IS("wildcard") && rank > 0)
        MPI_Probe(MPI_ANY_SOURCE, MPI_ANY_TAG, WORLD, IGNORE); /* wildcard: ranks 1-3 wait in MPI_Probe for a message from any rank with any tag */
    if (IS("tag") && rank < 2)
        MPI_Sendrecv_replace(&x, 1, MPI_INT, 1 - rank, 5, 1 - rank, 4, WORLD, IGNORE); /* tag: from rank 1 with tag 4 */
    if (IS("any") && rank == 0) {
        MPI_Recv_init(&x, 1, MPI_INT, 1, 0, WORLD, &requests[0]);
        MPI_Send_init(&x, 1, MPI_INT, 1, 0, WORLD, &requests[2]);
        MPI_Recv_init(&y, 1, MPI_INT, 2, 0, WORLD, &requests[1]);
        MPI_Start(&requests[1]);
        MPI_Waitany(3, requests, &which, IGNORE); /* any: rank 0 waits in MPI_Waitany (MPI_Recv_init) for a message from rank 2 */
    }
    if (IS("all") && rank < 2) {
        MPI_Isend(&x, 1, MPI_INT, 1 - rank, 0, WORLD, &requests[0]);
        MPI_Irecv(&y, 1, MPI_INT, 1 - rank, rank, WORLD, &requests[1]);
        MPI_Waitall(2, requests, statuses); /* all: rank 1 waits in MPI_Waitall (MPI_Irecv) for a message from rank 0 with tag 1 */
    }
    if (IS("kinds")) {
        if (rank == 3)
            MPI_Reduce(&x, &y, 1, MPI_INT, MPI_SUM, 0, WORLD);
        else
            MPI_Allreduce(&x, &y, 1, MPI_INT, MPI_SUM, WORLD); /* kinds: ranks 0-2 wait in MPI_Allreduce for rank 3 */
    }
    if (IS("roots"))
        MPI_Bcast(&x, 1, MPI_INT, (rank + 1) % 2, WORLD); /* roots: ranks 0, 2 wait in MPI_Bcast with root 1 for ranks 1, 3 */
    if (IS("late")) {
        if (rank == 1)
            sleep(1);
        else
            MPI_Bcast(large, LARGE, MPI_INT, 1, WORLD); /* late: in MPI_Bcast with root 1 for rank 1 */
    }
    if (IS("root") && rank == 0)
        MPI_Bcast(large, LARGE, MPI_INT, 0, WORLD); /* root: rank 0 waits in MPI_Bcast with root 0 for ranks 1-3 */
    if (IS("split") && rank != 2)
        MPI_Comm_split(WORLD, 0, 0, &comm); /* split: ranks 0, 1, 3 wait in MPI_Comm_split for rank 2 */
    if (IS("half")) {
        MPI_Comm_split(WORLD, rank % 2, -rank, &comm);
        if (rank % 2 == 0)
            sleep(60);
        MPI_Recv(&x, 1, MPI_INT, MPI_ANY_SOURCE, 0, comm, IGNORE); /* half: ranks 1, 3 wait in MPI_Recv for a message from any rank with tag 0 on the communicator made at */
    }
    if (IS("copy")) {
        MPI_Comm_dup(WORLD, &comm);
        MPI_Barrier(rank ? comm : WORLD); /* copy: rank 0 waits in MPI_Barrier for ranks 1-3 */
    }
    if (IS("started") && rank > 0) {
        MPI_Ibarrier(WORLD, &requests[0]);
        MPI_Wait(&requests[0], IGNORE); /* started: ranks 1-3 wait in MPI_Wait (MPI_Ibarrier) for rank 0 */
    }
    if (IS("order")) {
        if (rank == 3) {
            MPI_Ireduce(&x, &y, 1, MPI_INT, MPI_SUM, 0, WORLD, &requests[1]);
            MPI_Ibarrier(WORLD, &requests[0]);
        } else {
            MPI_Ibarrier(WORLD, &requests[0]);
        }
        MPI_Wait(&requests[0], IGNORE); /* order: ranks 0-2 wait in MPI_Wait (MPI_Ibarrier) for rank 3 */
    }
    if (IS("fence")) {
        MPI_Win_create(&x, sizeof x, 1, MPI_INFO_NULL, WORLD, &window);
        MPI_Win_fence(0, window);
        if (rank == 0)
            MPI_Win_fence(0, window); /* fence: rank 0 waits in MPI_Win_fence for ranks 1-3 */
        MPI_Barrier(WORLD);
    }
    if (IS("lock")) {
        int *cell;

        MPI_Win_allocate(sizeof x, 1, MPI_INFO_NULL, WORLD, &cell, &window);
        if (rank == 0)
            MPI_Win_lock(MPI_LOCK_EXCLUSIVE, 0, 0, window);
        MPI_Barrier(WORLD);
        if (rank == 2)
            MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, window), MPI_Get(&y, 1, MPI_INT, 0, 0, 1, MPI_INT, window), MPI_Win_unlock(0, window); /* lock: for a lock that rank 0 holds */
        MPI_Barrier(WORLD);
    }
    if (IS("file")) {
        MPI_File file;

        MPI_File_open(WORLD, argv[2], MPI_MODE_CREATE | MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
        if (rank != 1)
            MPI_File_set_view(file, 0, MPI_INT, MPI_INT, "native", MPI_INFO_NULL); /* file: ranks 0, 2, 3 wait in MPI_File_set_view for rank 1 on the file opened at */
    }
    if (IS("inter")) {
        MPI_Comm_split(WORLD, rank / 3, 0, &comm);
        MPI_Intercomm_create(comm, 0, WORLD, rank < 3 ? 3 : 0, 1, &comm);
        if (rank >= 2)
            MPI_Recv(&x, 1, MPI_INT, rank == 2 ? 0 : 2, 0, comm, IGNORE); /* inter: rank 3 waits in MPI_Recv for a message from rank 2 */
    }
    if (IS("leaders") && rank < 2)
        MPI_Intercomm_create(MPI_COMM_SELF, 0, WORLD, 1 - rank, rank, &comm); /* leaders: rank 0 waits in MPI_Intercomm_create for a message from rank 1 with tag 0 */
    if (IS("group") && rank != 3) {
        MPI_Group all;

        MPI_Comm_group(WORLD, &all);
        MPI_Comm_create_group(WORLD, all, 0, &comm); /* group: ranks 0-2 wait in MPI_Comm_create_group for the rest of the group */
    }
    if (IS("neighbours")) {
        which = 1;
        MPI_Cart_create(WORLD, 1, &size, &which, 0, &comm);
        if (rank != 0)
            MPI_Neighbor_allgather(&x, 1, MPI_INT, large, 1, MPI_INT, comm); /* neighbours: in MPI_Neighbor_allgather for rank 0 */
    }
    if (IS("detach") && rank == 0) {
        void *pool = malloc(2 * LARGE);

        MPI_Buffer_attach(pool, 2 * LARGE);
        MPI_Bsend(large, LARGE, MPI_BYTE, 1, 0, WORLD);
        MPI_Buffer_detach(&pool, &y); /* detach: rank 0 waits in MPI_Buffer_detach to send to rank 1 */
    }
    if (IS("bytes"))
        MPI_Bcast(&x, rank != 0, MPI_INT, 0, WORLD); /* bytes: in MPI_Bcast with root 0 for rank 0 */
    if (IS("operation")) {
        if (rank == 3)
            sleep(60);
        MPI_Allreduce(&x, &y, 1, MPI_INT, rank ? MPI_SUM : MPI_MAX, WORLD); /* operation: in MPI_Allreduce for ranks */
    }
    if (IS("taken") && rank == 0)
        MPI_Send(&x, 1, MPI_INT, 1, 0, WORLD);
    if (IS("taken") && rank == 1) {
        MPI_Irecv(&y, 1, MPI_INT, 0, 0, WORLD, &requests[0]);
        TAKE(0); /* taken: rank 1 waits in MPI_Recv for a message from rank 0 */
    }
    if (IS("leak")) {
        for (which = 0; which < 1100; which++)
            MPI_Comm_dup(MPI_COMM_SELF, &comm);
        MPI_Comm_dup(WORLD, &comm);
        MPI_Recv(&x, 1, MPI_INT, rank ^ 1, 0, comm, IGNORE); /* leak: in MPI_Recv for a message from rank */
    }
    if (IS("caller"))
        rank == 2 ? migrate(3) : halo((rank + 1) % size);
#if MPI_VERSION >= 4
    if (IS("counted") && rank < 2)
        MPI_Recv_c(&x, 1, MPI_INT, 1 - rank, 0, WORLD, IGNORE); /* counted: rank 0 waits in MPI_Recv_c for a message from rank 1 */
    if (IS("isendrecv") && rank < 2) {
        MPI_Isendrecv(&x, 1, MPI_INT, 1 - rank, 0, &y, 1, MPI_INT, 1 - rank, 1, WORLD, &requests[0]);
        MPI_Wait(&requests[0], IGNORE); /* isendrecv: rank 0 waits in MPI_Wait (MPI_Isendrecv) for a message from rank 1 with tag 1 */
    }
#endif

    /* These are stalls: nothing proves that they last. */
    for (which = 0; IS("poll") && rank == 1 && !which;)
        MPI_Iprobe(0, 9, WORLD, &which, IGNORE); /* poll: rank 1 polls in MPI_Iprobe for a message from rank 0 with tag 9 */
    for (; IS("seldom"); sleep(2))
        MPI_Iprobe(1 - rank, 9, WORLD, &which, IGNORE); /* seldom: in MPI_Iprobe for a message from rank */
    if (IS("found"))
        MPI_Send(&x, 1, MPI_INT, 1 - rank, 4, WORLD); /* found: with tag 4 on MPI_COMM_WORLD, which no receive matches */
    for (statuses[0].MPI_TAG = 0; IS("found") && statuses[0].MPI_TAG != 5;) {
        MPI_Iprobe(MPI_PROC_NULL, 0, WORLD, &which, IGNORE);
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, WORLD, &which, statuses); /* found: ranks 0, 1 poll in MPI_Iprobe for a message from any rank */
    }
    if (IS("outside")) {
        MPI_Barrier(WORLD); /* outside: rank 2 is outside MPI, since MPI_Barrier */
        sleep(rank == 2 ? 4 : 0);
        MPI_Barrier(WORLD); /* outside: ranks 0, 1, 3 wait in MPI_Barrier for rank 2 */
    }
    while (IS("endless") && rank == 1)
        sleep(1);
    if (IS("slow")) { /* and this is not even that: all have come */
        MPI_Op op;

        MPI_Op_create(dawdle, 1, &op);
        MPI_Allreduce(&x, &y, 1, MPI_INT, op, WORLD);
    }

    free(large);
    MPI_Finalize(); /* wildcard: rank 0 has called MPI_Finalize */
    return 0;
}
