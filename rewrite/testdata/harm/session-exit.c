/* The process ends with its last thread, and the watcher must not count as one. */
#include <mpi.h>
#include <pthread.h>

int main(void)
{
    MPI_Session session;
    MPI_Group all;
    MPI_Comm comm;

    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &all);
    /* Without a communicator, MPICH leaves a thread of its own behind. */
    MPI_Comm_create_from_group(all, "all", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
    MPI_Comm_free(&comm);
    MPI_Group_free(&all);
    MPI_Session_finalize(&session);
    pthread_exit(0);
}
