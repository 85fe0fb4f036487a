/* Receive against receive, in a program that uses a session and no MPI_Init. */
#include <mpi.h>
int main(void)
{
    MPI_Session session;
    MPI_Group all;
    MPI_Comm comm;
    int rank, x;
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &all);
    MPI_Comm_create_from_group(all, "rt", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
    MPI_Comm_rank(comm, &rank);
    MPI_Recv(&x, 1, MPI_INT, 1 - rank, 0, comm, MPI_STATUS_IGNORE); /* stuck: rank 0 waits in MPI_Recv for a message from rank 1 */
    MPI_Session_finalize(&session);
    return 0;
}
