/* The functions that have a large-count form. mpi.h reads this file twice. */

/* A collective comes blocking, non-blocking and persistent. */
#define __mpidl_collective(name, nonblocking, ...) \
    int __mpidl_form(name)(__VA_ARGS__); \
    int __mpidl_form(nonblocking)(__VA_ARGS__, MPI_Request *); \
    int __mpidl_form(name##_init)(__VA_ARGS__, MPI_Info, MPI_Request *)

/* Point to point. */
int __mpidl_form(MPI_Send)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm);
int __mpidl_form(MPI_Bsend)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm);
int __mpidl_form(MPI_Ssend)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm);
int __mpidl_form(MPI_Rsend)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm);
int __mpidl_form(MPI_Isend)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Ibsend)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Issend)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Irsend)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Send_init)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Bsend_init)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Ssend_init)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Rsend_init)(const void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Recv)(void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm, MPI_Status *);
int __mpidl_form(MPI_Irecv)(void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int __mpidl_form(MPI_Recv_init)(void *, __mpidl_count, MPI_Datatype, int, int, MPI_Comm,
    MPI_Request *);
int __mpidl_form(MPI_Mrecv)(void *, __mpidl_count, MPI_Datatype, MPI_Message *, MPI_Status *);
int __mpidl_form(MPI_Imrecv)(void *, __mpidl_count, MPI_Datatype, MPI_Message *, MPI_Request *);
int __mpidl_form(MPI_Sendrecv)(const void *, __mpidl_count, MPI_Datatype, int, int, void *,
    __mpidl_count, MPI_Datatype, int, int, MPI_Comm, MPI_Status *);
int __mpidl_form(MPI_Isendrecv)(const void *, __mpidl_count, MPI_Datatype, int, int, void *,
    __mpidl_count, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
int __mpidl_form(MPI_Sendrecv_replace)(void *, __mpidl_count, MPI_Datatype, int, int, int, int,
    MPI_Comm, MPI_Status *);
int __mpidl_form(MPI_Isendrecv_replace)(void *, __mpidl_count, MPI_Datatype, int, int, int, int,
    MPI_Comm, MPI_Request *);
int __mpidl_form(MPI_Get_count)(const MPI_Status *, MPI_Datatype, __mpidl_count *);
int __mpidl_form(MPI_Get_elements)(const MPI_Status *, MPI_Datatype, __mpidl_count *);
int __mpidl_form(MPI_Buffer_attach)(void *, __mpidl_count);
int __mpidl_form(MPI_Buffer_detach)(void *, __mpidl_count *);

/* Collectives. */
__mpidl_collective(MPI_Bcast, MPI_Ibcast, void *, __mpidl_count, MPI_Datatype, int, MPI_Comm);
__mpidl_collective(MPI_Gather, MPI_Igather, const void *, __mpidl_count, MPI_Datatype, void *,
    __mpidl_count, MPI_Datatype, int, MPI_Comm);
__mpidl_collective(MPI_Scatter, MPI_Iscatter, const void *, __mpidl_count, MPI_Datatype, void *,
    __mpidl_count, MPI_Datatype, int, MPI_Comm);
__mpidl_collective(MPI_Gatherv, MPI_Igatherv, const void *, __mpidl_count, MPI_Datatype, void *,
    const __mpidl_count *, const __mpidl_displ *, MPI_Datatype, int, MPI_Comm);
__mpidl_collective(MPI_Scatterv, MPI_Iscatterv, const void *, const __mpidl_count *,
    const __mpidl_displ *, MPI_Datatype, void *, __mpidl_count, MPI_Datatype, int, MPI_Comm);
__mpidl_collective(MPI_Allgather, MPI_Iallgather, const void *, __mpidl_count, MPI_Datatype, void *,
    __mpidl_count, MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Alltoall, MPI_Ialltoall, const void *, __mpidl_count, MPI_Datatype, void *,
    __mpidl_count, MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Neighbor_allgather, MPI_Ineighbor_allgather, const void *, __mpidl_count,
    MPI_Datatype, void *, __mpidl_count, MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Neighbor_alltoall, MPI_Ineighbor_alltoall, const void *, __mpidl_count,
    MPI_Datatype, void *, __mpidl_count, MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Allgatherv, MPI_Iallgatherv, const void *, __mpidl_count, MPI_Datatype,
    void *, const __mpidl_count *, const __mpidl_displ *, MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Neighbor_allgatherv, MPI_Ineighbor_allgatherv, const void *, __mpidl_count,
    MPI_Datatype, void *, const __mpidl_count *, const __mpidl_displ *, MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Alltoallv, MPI_Ialltoallv, const void *, const __mpidl_count *,
    const __mpidl_displ *, MPI_Datatype, void *, const __mpidl_count *, const __mpidl_displ *,
    MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Neighbor_alltoallv, MPI_Ineighbor_alltoallv, const void *,
    const __mpidl_count *, const __mpidl_displ *, MPI_Datatype, void *, const __mpidl_count *,
    const __mpidl_displ *, MPI_Datatype, MPI_Comm);
__mpidl_collective(MPI_Alltoallw, MPI_Ialltoallw, const void *, const __mpidl_count *,
    const __mpidl_displ *, const MPI_Datatype *, void *, const __mpidl_count *,
    const __mpidl_displ *, const MPI_Datatype *, MPI_Comm);
__mpidl_collective(MPI_Neighbor_alltoallw, MPI_Ineighbor_alltoallw, const void *,
    const __mpidl_count *, const MPI_Aint *, const MPI_Datatype *, void *, const __mpidl_count *,
    const MPI_Aint *, const MPI_Datatype *, MPI_Comm);
__mpidl_collective(MPI_Reduce, MPI_Ireduce, const void *, void *, __mpidl_count, MPI_Datatype,
    MPI_Op, int, MPI_Comm);
__mpidl_collective(MPI_Allreduce, MPI_Iallreduce, const void *, void *, __mpidl_count, MPI_Datatype,
    MPI_Op, MPI_Comm);
__mpidl_collective(MPI_Scan, MPI_Iscan, const void *, void *, __mpidl_count, MPI_Datatype, MPI_Op,
    MPI_Comm);
__mpidl_collective(MPI_Exscan, MPI_Iexscan, const void *, void *, __mpidl_count, MPI_Datatype,
    MPI_Op, MPI_Comm);
__mpidl_collective(MPI_Reduce_scatter_block, MPI_Ireduce_scatter_block, const void *, void *,
    __mpidl_count, MPI_Datatype, MPI_Op, MPI_Comm);
__mpidl_collective(MPI_Reduce_scatter, MPI_Ireduce_scatter, const void *, void *,
    const __mpidl_count *, MPI_Datatype, MPI_Op, MPI_Comm);
int __mpidl_form(MPI_Reduce_local)(const void *, void *, __mpidl_count, MPI_Datatype, MPI_Op);

/* Datatypes. */
int __mpidl_form(MPI_Type_contiguous)(__mpidl_count, MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_vector)(__mpidl_count, __mpidl_count, __mpidl_count, MPI_Datatype,
    MPI_Datatype *);
int __mpidl_form(MPI_Type_create_hvector)(__mpidl_count, __mpidl_count, __mpidl_extent,
    MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_indexed)(__mpidl_count, const __mpidl_count *, const __mpidl_count *,
    MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_create_hindexed)(__mpidl_count, const __mpidl_count *,
    const __mpidl_extent *, MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_create_indexed_block)(__mpidl_count, __mpidl_count, const __mpidl_count *,
    MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_create_hindexed_block)(__mpidl_count, __mpidl_count,
    const __mpidl_extent *, MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_create_struct)(__mpidl_count, const __mpidl_count *,
    const __mpidl_extent *, const MPI_Datatype *, MPI_Datatype *);
int __mpidl_form(MPI_Type_create_subarray)(int, const __mpidl_count *, const __mpidl_count *,
    const __mpidl_count *, int, MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_create_darray)(int, int, int, const __mpidl_count *, const int *,
    const int *, const int *, int, MPI_Datatype, MPI_Datatype *);
int __mpidl_form(MPI_Type_create_resized)(MPI_Datatype, __mpidl_extent, __mpidl_extent,
    MPI_Datatype *);
int __mpidl_form(MPI_Type_size)(MPI_Datatype, __mpidl_count *);
int __mpidl_form(MPI_Type_get_extent)(MPI_Datatype, __mpidl_extent *, __mpidl_extent *);
int __mpidl_form(MPI_Type_get_true_extent)(MPI_Datatype, __mpidl_extent *, __mpidl_extent *);
int __mpidl_form(MPI_Pack)(const void *, __mpidl_count, MPI_Datatype, void *, __mpidl_count,
    __mpidl_count *, MPI_Comm);
int __mpidl_form(MPI_Unpack)(const void *, __mpidl_count, __mpidl_count *, void *, __mpidl_count,
    MPI_Datatype, MPI_Comm);
int __mpidl_form(MPI_Pack_size)(__mpidl_count, MPI_Datatype, MPI_Comm, __mpidl_count *);
int __mpidl_form(MPI_Pack_external)(const char *, const void *, __mpidl_count, MPI_Datatype, void *,
    __mpidl_extent, __mpidl_extent *);
int __mpidl_form(MPI_Unpack_external)(const char *, const void *, __mpidl_extent, __mpidl_extent *,
    void *, __mpidl_count, MPI_Datatype);
int __mpidl_form(MPI_Pack_external_size)(const char *, __mpidl_count, MPI_Datatype,
    __mpidl_extent *);

/* Windows. */
int __mpidl_form(MPI_Win_create)(void *, MPI_Aint, __mpidl_displ, MPI_Info, MPI_Comm, MPI_Win *);
int __mpidl_form(MPI_Win_allocate)(MPI_Aint, __mpidl_displ, MPI_Info, MPI_Comm, void *, MPI_Win *);
int __mpidl_form(MPI_Win_allocate_shared)(MPI_Aint, __mpidl_displ, MPI_Info, MPI_Comm, void *,
    MPI_Win *);
int __mpidl_form(MPI_Win_shared_query)(MPI_Win, int, MPI_Aint *, __mpidl_displ *, void *);
int __mpidl_form(MPI_Put)(const void *, __mpidl_count, MPI_Datatype, int, MPI_Aint, __mpidl_count,
    MPI_Datatype, MPI_Win);
int __mpidl_form(MPI_Rput)(const void *, __mpidl_count, MPI_Datatype, int, MPI_Aint, __mpidl_count,
    MPI_Datatype, MPI_Win, MPI_Request *);
int __mpidl_form(MPI_Get)(void *, __mpidl_count, MPI_Datatype, int, MPI_Aint, __mpidl_count,
    MPI_Datatype, MPI_Win);
int __mpidl_form(MPI_Rget)(void *, __mpidl_count, MPI_Datatype, int, MPI_Aint, __mpidl_count,
    MPI_Datatype, MPI_Win, MPI_Request *);
int __mpidl_form(MPI_Accumulate)(const void *, __mpidl_count, MPI_Datatype, int, MPI_Aint,
    __mpidl_count, MPI_Datatype, MPI_Op, MPI_Win);
int __mpidl_form(MPI_Raccumulate)(const void *, __mpidl_count, MPI_Datatype, int, MPI_Aint,
    __mpidl_count, MPI_Datatype, MPI_Op, MPI_Win, MPI_Request *);
int __mpidl_form(MPI_Get_accumulate)(const void *, __mpidl_count, MPI_Datatype, void *,
    __mpidl_count, MPI_Datatype, int, MPI_Aint, __mpidl_count, MPI_Datatype, MPI_Op, MPI_Win);
int __mpidl_form(MPI_Rget_accumulate)(const void *, __mpidl_count, MPI_Datatype, void *,
    __mpidl_count, MPI_Datatype, int, MPI_Aint, __mpidl_count, MPI_Datatype, MPI_Op, MPI_Win,
    MPI_Request *);

/* Files. */
int __mpidl_form(MPI_File_read)(MPI_File, void *, __mpidl_count, MPI_Datatype, MPI_Status *);
int __mpidl_form(MPI_File_read_all)(MPI_File, void *, __mpidl_count, MPI_Datatype, MPI_Status *);
int __mpidl_form(MPI_File_read_shared)(MPI_File, void *, __mpidl_count, MPI_Datatype, MPI_Status *);
int __mpidl_form(MPI_File_read_ordered)(MPI_File, void *, __mpidl_count, MPI_Datatype,
    MPI_Status *);
int __mpidl_form(MPI_File_write)(MPI_File, const void *, __mpidl_count, MPI_Datatype, MPI_Status *);
int __mpidl_form(MPI_File_write_all)(MPI_File, const void *, __mpidl_count, MPI_Datatype,
    MPI_Status *);
int __mpidl_form(MPI_File_write_shared)(MPI_File, const void *, __mpidl_count, MPI_Datatype,
    MPI_Status *);
int __mpidl_form(MPI_File_write_ordered)(MPI_File, const void *, __mpidl_count, MPI_Datatype,
    MPI_Status *);
int __mpidl_form(MPI_File_iread)(MPI_File, void *, __mpidl_count, MPI_Datatype, MPI_Request *);
int __mpidl_form(MPI_File_iread_all)(MPI_File, void *, __mpidl_count, MPI_Datatype, MPI_Request *);
int __mpidl_form(MPI_File_iread_shared)(MPI_File, void *, __mpidl_count, MPI_Datatype,
    MPI_Request *);
int __mpidl_form(MPI_File_iwrite)(MPI_File, const void *, __mpidl_count, MPI_Datatype,
    MPI_Request *);
int __mpidl_form(MPI_File_iwrite_all)(MPI_File, const void *, __mpidl_count, MPI_Datatype,
    MPI_Request *);
int __mpidl_form(MPI_File_iwrite_shared)(MPI_File, const void *, __mpidl_count, MPI_Datatype,
    MPI_Request *);
int __mpidl_form(MPI_File_read_at)(MPI_File, MPI_Offset, void *, __mpidl_count, MPI_Datatype,
    MPI_Status *);
int __mpidl_form(MPI_File_read_at_all)(MPI_File, MPI_Offset, void *, __mpidl_count, MPI_Datatype,
    MPI_Status *);
int __mpidl_form(MPI_File_write_at)(MPI_File, MPI_Offset, const void *, __mpidl_count, MPI_Datatype,
    MPI_Status *);
int __mpidl_form(MPI_File_write_at_all)(MPI_File, MPI_Offset, const void *, __mpidl_count,
    MPI_Datatype, MPI_Status *);
int __mpidl_form(MPI_File_iread_at)(MPI_File, MPI_Offset, void *, __mpidl_count, MPI_Datatype,
    MPI_Request *);
int __mpidl_form(MPI_File_iread_at_all)(MPI_File, MPI_Offset, void *, __mpidl_count, MPI_Datatype,
    MPI_Request *);
int __mpidl_form(MPI_File_iwrite_at)(MPI_File, MPI_Offset, const void *, __mpidl_count,
    MPI_Datatype, MPI_Request *);
int __mpidl_form(MPI_File_iwrite_at_all)(MPI_File, MPI_Offset, const void *, __mpidl_count,
    MPI_Datatype, MPI_Request *);
int __mpidl_form(MPI_File_read_all_begin)(MPI_File, void *, __mpidl_count, MPI_Datatype);
int __mpidl_form(MPI_File_read_ordered_begin)(MPI_File, void *, __mpidl_count, MPI_Datatype);
int __mpidl_form(MPI_File_write_all_begin)(MPI_File, const void *, __mpidl_count, MPI_Datatype);
int __mpidl_form(MPI_File_write_ordered_begin)(MPI_File, const void *, __mpidl_count, MPI_Datatype);
int __mpidl_form(MPI_File_read_at_all_begin)(MPI_File, MPI_Offset, void *, __mpidl_count,
    MPI_Datatype);
int __mpidl_form(MPI_File_write_at_all_begin)(MPI_File, MPI_Offset, const void *, __mpidl_count,
    MPI_Datatype);
int __mpidl_form(MPI_File_get_type_extent)(MPI_File, MPI_Datatype, __mpidl_extent *);

#undef __mpidl_collective
#undef __mpidl_form
#undef __mpidl_count
#undef __mpidl_displ
#undef __mpidl_extent
