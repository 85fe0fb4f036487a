/* The part of MPI that generated programs use. gcc and the analysis both read it. */
#ifndef MPI_INCLUDED
#define MPI_INCLUDED
#define MPI_VERSION 3

typedef int MPI_Comm, MPI_Datatype, MPI_Errhandler, MPI_Op, MPI_Request;
typedef unsigned long long MPI_Group;
typedef struct {
    int MPI_SOURCE, MPI_TAG, MPI_ERROR, bytes;
} MPI_Status;

/* No rank that is off by a few comes to mean one of these. */
#define MPI_PROC_NULL (-71)
#define MPI_ANY_SOURCE (-72)
#define MPI_ANY_TAG (-73)
#define MPI_UNDEFINED (-32766)

#define MPI_IN_PLACE ((void *)1)
#define MPI_STATUS_IGNORE ((MPI_Status *)0)
#define MPI_STATUSES_IGNORE ((MPI_Status *)0)
#define MPI_REQUEST_NULL 0
#define MPI_COMM_NULL 0
#define MPI_COMM_WORLD 1
#define MPI_COMM_SELF 2
#define MPI_ERRORS_ARE_FATAL 0
#define MPI_ERRORS_RETURN 1
#define MPI_SUCCESS 0
#define MPI_ERR_TRUNCATE 14
#define MPI_ERR_OTHER 15
#define MPI_BSEND_OVERHEAD 0

#define MPI_BYTE 1
#define MPI_CHAR 2
#define MPI_SHORT 3
#define MPI_INT 4
#define MPI_UNSIGNED 5
#define MPI_LONG 6
#define MPI_DOUBLE 7

#define MPI_SUM 1
#define MPI_MAX 2
#define MPI_MIN 3
#define MPI_LOR 4
#define MPI_LAND 5

int MPI_Init(int *, char ***);
int MPI_Finalize(void);
int MPI_Abort(MPI_Comm, int);
double MPI_Wtime(void);

int MPI_Comm_rank(MPI_Comm, int *);
int MPI_Comm_size(MPI_Comm, int *);
int MPI_Comm_dup(MPI_Comm, MPI_Comm *);
int MPI_Comm_split(MPI_Comm, int, int, MPI_Comm *);
int MPI_Comm_free(MPI_Comm *);
int MPI_Comm_set_errhandler(MPI_Comm, MPI_Errhandler);
int MPI_Comm_call_errhandler(MPI_Comm, int);

int MPI_Comm_group(MPI_Comm, MPI_Group *);
int MPI_Group_incl(MPI_Group, int, const int *, MPI_Group *);
int MPI_Group_excl(MPI_Group, int, const int *, MPI_Group *);
int MPI_Comm_create(MPI_Comm, MPI_Group, MPI_Comm *);
int MPI_Dims_create(int, int, int *);
int MPI_Cart_create(MPI_Comm, int, const int *, const int *, int, MPI_Comm *);
int MPI_Cart_coords(MPI_Comm, int, int, int *);
int MPI_Cart_shift(MPI_Comm, int, int, int *, int *);
int MPI_Cart_sub(MPI_Comm, const int *, MPI_Comm *);

int MPI_Type_contiguous(int, MPI_Datatype, MPI_Datatype *);
int MPI_Type_vector(int, int, int, MPI_Datatype, MPI_Datatype *);
int MPI_Type_commit(MPI_Datatype *);
int MPI_Type_size(MPI_Datatype, int *);
int MPI_Get_count(const MPI_Status *, MPI_Datatype, int *);

int MPI_Send(const void *, int, MPI_Datatype, int, int, MPI_Comm);
int MPI_Ssend(const void *, int, MPI_Datatype, int, int, MPI_Comm);
int MPI_Bsend(const void *, int, MPI_Datatype, int, int, MPI_Comm);
int MPI_Isend(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Issend(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Ibsend(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Recv(void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Status *);
int MPI_Irecv(void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Sendrecv(const void *, int, MPI_Datatype, int, int, void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Status *);
int MPI_Sendrecv_replace(void *, int, MPI_Datatype, int, int, int, int, MPI_Comm, MPI_Status *);
int MPI_Probe(int, int, MPI_Comm, MPI_Status *);
int MPI_Iprobe(int, int, MPI_Comm, int *, MPI_Status *);
int MPI_Buffer_attach(void *, int);
int MPI_Buffer_detach(void *, int *);

int MPI_Send_init(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Recv_init(void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Startall(int, MPI_Request *);
int MPI_Request_free(MPI_Request *);
int MPI_Wait(MPI_Request *, MPI_Status *);
int MPI_Waitall(int, MPI_Request *, MPI_Status *);
int MPI_Waitany(int, MPI_Request *, int *, MPI_Status *);
int MPI_Waitsome(int, MPI_Request *, int *, int *, MPI_Status *);
int MPI_Test(MPI_Request *, int *, MPI_Status *);
int MPI_Testall(int, MPI_Request *, int *, MPI_Status *);
int MPI_Testany(int, MPI_Request *, int *, int *, MPI_Status *);
int MPI_Testsome(int, MPI_Request *, int *, int *, MPI_Status *);

#define MPI_BOTH_(blocking, nonblocking, ...) \
    int blocking(__VA_ARGS__);                \
    int nonblocking(__VA_ARGS__, MPI_Request *)
MPI_BOTH_(MPI_Barrier, MPI_Ibarrier, MPI_Comm);
MPI_BOTH_(MPI_Bcast, MPI_Ibcast, void *, int, MPI_Datatype, int, MPI_Comm);
MPI_BOTH_(MPI_Reduce, MPI_Ireduce, const void *, void *, int, MPI_Datatype, MPI_Op, int, MPI_Comm);
MPI_BOTH_(MPI_Allreduce, MPI_Iallreduce, const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
MPI_BOTH_(MPI_Scan, MPI_Iscan, const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
MPI_BOTH_(MPI_Exscan, MPI_Iexscan, const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
MPI_BOTH_(MPI_Reduce_scatter, MPI_Ireduce_scatter, const void *, void *, const int *, MPI_Datatype, MPI_Op, MPI_Comm);
MPI_BOTH_(MPI_Reduce_scatter_block, MPI_Ireduce_scatter_block, const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);
MPI_BOTH_(MPI_Gather, MPI_Igather, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, int, MPI_Comm);
MPI_BOTH_(MPI_Scatter, MPI_Iscatter, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, int, MPI_Comm);
MPI_BOTH_(MPI_Allgather, MPI_Iallgather, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, MPI_Comm);
MPI_BOTH_(MPI_Alltoall, MPI_Ialltoall, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, MPI_Comm);
MPI_BOTH_(MPI_Gatherv, MPI_Igatherv, const void *, int, MPI_Datatype, void *, const int *, const int *, MPI_Datatype, int,
          MPI_Comm);
MPI_BOTH_(MPI_Scatterv, MPI_Iscatterv, const void *, const int *, const int *, MPI_Datatype, void *, int, MPI_Datatype, int,
          MPI_Comm);
MPI_BOTH_(MPI_Allgatherv, MPI_Iallgatherv, const void *, int, MPI_Datatype, void *, const int *, const int *, MPI_Datatype,
          MPI_Comm);
MPI_BOTH_(MPI_Alltoallv, MPI_Ialltoallv, const void *, const int *, const int *, MPI_Datatype, void *, const int *, const int *,
          MPI_Datatype, MPI_Comm);
MPI_BOTH_(MPI_Alltoallw, MPI_Ialltoallw, const void *, const int *, const int *, const MPI_Datatype *, void *, const int *,
          const int *, const MPI_Datatype *, MPI_Comm);
#endif
