/* The part of MPI that generated programs use. gcc and the analysis both read it. */
#ifndef MPI_INCLUDED
#define MPI_INCLUDED
#define MPI_VERSION 3

typedef int MPI_Comm, MPI_Datatype, MPI_Errhandler, MPI_File, MPI_Info, MPI_Message, MPI_Op, MPI_Request, MPI_Win;
typedef long MPI_Aint, MPI_Offset;
typedef unsigned long long MPI_Group;
typedef struct {
    int MPI_SOURCE, MPI_TAG, MPI_ERROR, bytes; /* negative if it was cancelled */
} MPI_Status;

/* No rank that is off by a few comes to mean one of these. */
#define MPI_PROC_NULL (-71)
#define MPI_ANY_SOURCE (-72)
#define MPI_ANY_TAG (-73)
#define MPI_ROOT (-74)
#define MPI_UNDEFINED (-32766)

#define MPI_IN_PLACE ((void *)1)
#define MPI_STATUS_IGNORE ((MPI_Status *)0)
#define MPI_STATUSES_IGNORE ((MPI_Status *)0)
#define MPI_REQUEST_NULL 0
#define MPI_UNWEIGHTED ((int *)0)
#define MPI_INFO_NULL 0
#define MPI_MESSAGE_NULL 0
#define MPI_MESSAGE_NO_PROC (-1)
#define MPI_COMM_NULL 0
#define MPI_COMM_WORLD 1
#define MPI_COMM_SELF 2
#define MPI_ERRORS_ARE_FATAL 0
#define MPI_ERRORS_RETURN 1
#define MPI_SUCCESS 0
#define MPI_ERR_TRUNCATE 14
#define MPI_ERR_OTHER 15
#define MPI_BSEND_OVERHEAD 0
#define MPI_COMM_TYPE_SHARED 1
#define MPI_LOCK_EXCLUSIVE 1
#define MPI_LOCK_SHARED 2
#define MPI_MODE_RDWR 1

#define MPI_BYTE 1
#define MPI_CHAR 2
#define MPI_SHORT 3
#define MPI_INT 4
#define MPI_UNSIGNED 5
#define MPI_LONG 6
#define MPI_DOUBLE 7
#define MPI_PACKED 8
#define MPI_2INT 9
#define MPI_DOUBLE_INT 10

#define MPI_SUM 1
#define MPI_MAX 2
#define MPI_MIN 3
#define MPI_LOR 4
#define MPI_LAND 5
#define MPI_MAXLOC 6
#define MPI_MINLOC 7

int MPI_Init(int *, char ***);
int MPI_Finalize(void);
int MPI_Abort(MPI_Comm, int);
double MPI_Wtime(void);

int MPI_Comm_rank(MPI_Comm, int *);
int MPI_Comm_size(MPI_Comm, int *);
int MPI_Comm_dup(MPI_Comm, MPI_Comm *);
int MPI_Comm_split(MPI_Comm, int, int, MPI_Comm *);
int MPI_Comm_idup(MPI_Comm, MPI_Comm *, MPI_Request *);
int MPI_Comm_split_type(MPI_Comm, int, int, MPI_Info, MPI_Comm *);
int MPI_Intercomm_create(MPI_Comm, int, MPI_Comm, int, int, MPI_Comm *);
int MPI_Intercomm_merge(MPI_Comm, int, MPI_Comm *);
int MPI_Comm_remote_size(MPI_Comm, int *);
int MPI_Comm_free(MPI_Comm *);
int MPI_Comm_set_errhandler(MPI_Comm, MPI_Errhandler);
int MPI_Comm_call_errhandler(MPI_Comm, int);

int MPI_Comm_group(MPI_Comm, MPI_Group *);
int MPI_Group_incl(MPI_Group, int, const int *, MPI_Group *);
int MPI_Group_excl(MPI_Group, int, const int *, MPI_Group *);
int MPI_Comm_create(MPI_Comm, MPI_Group, MPI_Comm *);
int MPI_Comm_create_group(MPI_Comm, MPI_Group, int, MPI_Comm *);
int MPI_Dims_create(int, int, int *);
int MPI_Cart_create(MPI_Comm, int, const int *, const int *, int, MPI_Comm *);
int MPI_Cart_coords(MPI_Comm, int, int, int *);
int MPI_Cart_shift(MPI_Comm, int, int, int *, int *);
int MPI_Cart_sub(MPI_Comm, const int *, MPI_Comm *);
int MPI_Graph_create(MPI_Comm, int, const int *, const int *, int, MPI_Comm *);
int MPI_Dist_graph_create_adjacent(MPI_Comm, int, const int *, const int *, int, const int *, const int *, MPI_Info, int, MPI_Comm *);
int MPI_Dist_graph_neighbors(MPI_Comm, int, int *, int *, int, int *, int *);

int MPI_Type_contiguous(int, MPI_Datatype, MPI_Datatype *);
int MPI_Type_vector(int, int, int, MPI_Datatype, MPI_Datatype *);
int MPI_Type_create_struct(int, const int *, const MPI_Aint *, const MPI_Datatype *, MPI_Datatype *);
int MPI_Type_create_resized(MPI_Datatype, MPI_Aint, MPI_Aint, MPI_Datatype *);
int MPI_Pack(const void *, int, MPI_Datatype, void *, int, int *, MPI_Comm);
int MPI_Unpack(const void *, int, int *, void *, int, MPI_Datatype, MPI_Comm);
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
int MPI_Isendrecv(const void *, int, MPI_Datatype, int, int, void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Mprobe(int, int, MPI_Comm, MPI_Message *, MPI_Status *);
int MPI_Improbe(int, int, MPI_Comm, int *, MPI_Message *, MPI_Status *);
int MPI_Mrecv(void *, int, MPI_Datatype, MPI_Message *, MPI_Status *);
int MPI_Imrecv(void *, int, MPI_Datatype, MPI_Message *, MPI_Request *);
int MPI_Buffer_attach(void *, int);
int MPI_Buffer_detach(void *, int *);

int MPI_Send_init(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Recv_init(void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int MPI_Barrier_init(MPI_Comm, MPI_Info, MPI_Request *);
int MPI_Bcast_init(void *, int, MPI_Datatype, int, MPI_Comm, MPI_Info, MPI_Request *);
int MPI_Allreduce_init(const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm, MPI_Info, MPI_Request *);
int MPI_Start(MPI_Request *);
int MPI_Startall(int, MPI_Request *);
int MPI_Request_free(MPI_Request *);
int MPI_Cancel(MPI_Request *);
int MPI_Test_cancelled(const MPI_Status *, int *);
int MPI_Wait(MPI_Request *, MPI_Status *);
int MPI_Waitall(int, MPI_Request *, MPI_Status *);
int MPI_Waitany(int, MPI_Request *, int *, MPI_Status *);
int MPI_Waitsome(int, MPI_Request *, int *, int *, MPI_Status *);
int MPI_Test(MPI_Request *, int *, MPI_Status *);
int MPI_Testall(int, MPI_Request *, int *, MPI_Status *);
int MPI_Testany(int, MPI_Request *, int *, int *, MPI_Status *);
int MPI_Testsome(int, MPI_Request *, int *, int *, MPI_Status *);

int MPI_File_open(MPI_Comm, const char *, int, MPI_Info, MPI_File *);
int MPI_File_close(MPI_File *);
int MPI_File_sync(MPI_File);
int MPI_File_set_size(MPI_File, MPI_Offset);
int MPI_File_set_view(MPI_File, MPI_Offset, MPI_Datatype, MPI_Datatype, const char *, MPI_Info);
int MPI_File_write(MPI_File, const void *, int, MPI_Datatype, MPI_Status *);
int MPI_File_write_all(MPI_File, const void *, int, MPI_Datatype, MPI_Status *);
int MPI_File_write_ordered(MPI_File, const void *, int, MPI_Datatype, MPI_Status *);
int MPI_File_read_all(MPI_File, void *, int, MPI_Datatype, MPI_Status *);
int MPI_File_iwrite_all(MPI_File, const void *, int, MPI_Datatype, MPI_Request *);
int MPI_File_write_all_begin(MPI_File, const void *, int, MPI_Datatype);
int MPI_File_write_all_end(MPI_File, const void *, MPI_Status *);

int MPI_Win_create(void *, MPI_Aint, int, MPI_Info, MPI_Comm, MPI_Win *);
int MPI_Win_free(MPI_Win *);
int MPI_Win_fence(int, MPI_Win);
int MPI_Win_lock(int, int, int, MPI_Win);
int MPI_Win_unlock(int, MPI_Win);
int MPI_Win_lock_all(int, MPI_Win);
int MPI_Win_unlock_all(MPI_Win);
int MPI_Win_flush_all(MPI_Win);
int MPI_Win_post(MPI_Group, int, MPI_Win);
int MPI_Win_start(MPI_Group, int, MPI_Win);
int MPI_Win_complete(MPI_Win);
int MPI_Win_wait(MPI_Win);
int MPI_Win_test(MPI_Win, int *);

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
MPI_BOTH_(MPI_Neighbor_allgather, MPI_Ineighbor_allgather, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, MPI_Comm);
MPI_BOTH_(MPI_Neighbor_alltoall, MPI_Ineighbor_alltoall, const void *, int, MPI_Datatype, void *, int, MPI_Datatype, MPI_Comm);
MPI_BOTH_(MPI_Neighbor_alltoallv, MPI_Ineighbor_alltoallv, const void *, const int *, const int *, MPI_Datatype, void *, const int *,
          const int *, MPI_Datatype, MPI_Comm);
#endif
