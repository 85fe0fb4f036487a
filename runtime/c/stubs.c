/* One stub for each call that extract/mpi marks as watched. With the watch off, a
 * stub is the plain call. An output holds only the stubs that its file uses, so
 * each stands between blank lines. */

STUB(stub_Send, (const void *MESSAGE))
{
    BLOCKING_SEND("MPI_Send", MPI_Send, PMPI_Send, STANDARD);
}

STUB(stub_Ssend, (const void *MESSAGE))
{
    BLOCKING_SEND("MPI_Ssend", MPI_Ssend, PMPI_Ssend, SYNCHRONOUS);
}

STUB(stub_Rsend, (const void *MESSAGE))
{
    BLOCKING_SEND("MPI_Rsend", MPI_Rsend, PMPI_Rsend, READY);
}

STUB(stub_Recv, (void *MESSAGE, MPI_Status *status))
{
    ADDRESSES(MPI_Recv, PMPI_Recv);
    struct transfer t;
    if (watching("MPI_Recv")) {
        if (!PROFILED)
            return shared.receive(buffer, TRANSFER(t, count, type, peer, tag, comm), status);
        shared.await_message(TRANSFER(t, 0, MPI_BYTE, peer, tag, comm));
    }
    return MPI_Recv(buffer, count, type, peer, tag, comm, status);
}

STUB(stub_Sendrecv, (OUT, int to, int out_tag, IN, int from, int in_tag, MPI_Comm comm, MPI_Status *status))
{
    ADDRESSES(MPI_Sendrecv, PMPI_Sendrecv);
    struct transfer s, r;
    if (watching("MPI_Sendrecv") && REPLACEABLE)
        return shared.exchange(out, TRANSFER(s, out_count, out_type, to, out_tag, comm), in,
                               TRANSFER(r, in_count, in_type, from, in_tag, comm), status);
    return MPI_Sendrecv(OUT_ARGS, to, out_tag, IN_ARGS, from, in_tag, comm, status);
}

STUB(stub_Sendrecv_replace, (IN, int to, int out_tag, int from, int in_tag, MPI_Comm comm, MPI_Status *status))
{
    ADDRESSES(MPI_Sendrecv_replace, PMPI_Sendrecv_replace);
    struct transfer s, r;
    if (watching("MPI_Sendrecv_replace") && REPLACEABLE) {
        int result = shared.replace(in, TRANSFER(s, in_count, in_type, to, out_tag, comm),
                                    TRANSFER(r, in_count, in_type, from, in_tag, comm), status);
        if (result != DECLINED)
            return result;
    }
    return MPI_Sendrecv_replace(IN_ARGS, to, out_tag, from, in_tag, comm, status);
}

STUB(stub_Probe, (int peer, int tag, MPI_Comm comm, MPI_Status *status))
{
    struct transfer t;
    if (watching("MPI_Probe"))
        shared.await_message(TRANSFER(t, 0, MPI_BYTE, peer, tag, comm));
    return MPI_Probe(peer, tag, comm, status);
}

STUB(stub_Mprobe, (int peer, int tag, MPI_Comm comm, MPI_Message *message, MPI_Status *status))
{
    struct transfer t;
    if (watching("MPI_Mprobe"))
        shared.await_message(TRANSFER(t, 0, MPI_BYTE, peer, tag, comm));
    return MPI_Mprobe(peer, tag, comm, message, status);
}

STUB(stub_Isend, (const void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Isend", MPI_Isend, OP_SEND);
}

STUB(stub_Issend, (const void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Issend", MPI_Issend, OP_SEND);
}

STUB(stub_Irsend, (const void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Irsend", MPI_Irsend, OP_SEND);
}

STUB(stub_Send_init, (const void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Send_init", MPI_Send_init, OP_SEND);
}

STUB(stub_Ssend_init, (const void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Ssend_init", MPI_Ssend_init, OP_SEND);
}

STUB(stub_Rsend_init, (const void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Rsend_init", MPI_Rsend_init, OP_SEND);
}

STUB(stub_Irecv, (void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Irecv", MPI_Irecv, OP_RECEIVE);
}

STUB(stub_Recv_init, (void *MESSAGE, MPI_Request *request))
{
    POSTING("MPI_Recv_init", MPI_Recv_init, OP_RECEIVE);
}

STUB(stub_Wait, (MPI_Request *requests, MPI_Status *status))
{
    COMPLETING("MPI_Wait", MPI_Wait(requests, status), 1, AWAIT_ALL);
}

STUB(stub_Waitall, (int n, MPI_Request *requests, MPI_Status *statuses))
{
    COMPLETING("MPI_Waitall", MPI_Waitall(n, requests, statuses), n, AWAIT_ALL);
}

STUB(stub_Waitany, (int n, MPI_Request *requests, int *which, MPI_Status *status))
{
    COMPLETING("MPI_Waitany", MPI_Waitany(n, requests, which, status), n, AWAIT_ANY);
}

STUB(stub_Waitsome, (int n, MPI_Request *requests, int *done, int *which, MPI_Status *statuses))
{
    COMPLETING("MPI_Waitsome", MPI_Waitsome(n, requests, done, which, statuses), n, AWAIT_ANY);
}

STUB(stub_Test, (MPI_Request *requests, int *done, MPI_Status *status))
{
    COMPLETING("MPI_Test", MPI_Test(requests, done, status), 1, AWAIT_NONE);
}

STUB(stub_Testall, (int n, MPI_Request *requests, int *done, MPI_Status *statuses))
{
    COMPLETING("MPI_Testall", MPI_Testall(n, requests, done, statuses), n, AWAIT_NONE);
}

STUB(stub_Testany, (int n, MPI_Request *requests, int *which, int *done, MPI_Status *status))
{
    COMPLETING("MPI_Testany", MPI_Testany(n, requests, which, done, status), n, AWAIT_NONE);
}

STUB(stub_Testsome, (int n, MPI_Request *requests, int *done, int *which, MPI_Status *statuses))
{
    COMPLETING("MPI_Testsome", MPI_Testsome(n, requests, done, which, statuses), n, AWAIT_NONE);
}

STUB(stub_Request_free, (MPI_Request *requests))
{
    COMPLETING("MPI_Request_free", MPI_Request_free(requests), 1, AWAIT_NONE);
}

STUB(stub_Barrier, (MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Barrier", MPI_Barrier(comm), ALL_TO_ALL, NO_ROOT);
}

STUB(stub_Bcast, (IN, int root, MPI_Comm comm))
{
    GATED("MPI_Bcast", MPI_Bcast(IN_ARGS, root, comm), FROM_ROOT, root, in_count, in_type, MPI_OP_NULL);
}

STUB(stub_Gather, (OUT, IN, int root, MPI_Comm comm))
{
    GATED("MPI_Gather", MPI_Gather(OUT_ARGS, IN_ARGS, root, comm), TO_ROOT, root,
          out == MPI_IN_PLACE ? in_count : out_count, out == MPI_IN_PLACE ? in_type : out_type, MPI_OP_NULL);
}

STUB(stub_Gatherv, (OUT, IN_V, int root, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Gatherv", MPI_Gatherv(OUT_ARGS, IN_V_ARGS, root, comm), UNSURE, root);
}

STUB(stub_Scatter, (OUT, IN, int root, MPI_Comm comm))
{
    GATED("MPI_Scatter", MPI_Scatter(OUT_ARGS, IN_ARGS, root, comm), FROM_ROOT, root,
          in == MPI_IN_PLACE ? out_count : in_count, in == MPI_IN_PLACE ? out_type : in_type, MPI_OP_NULL);
}

STUB(stub_Scatterv, (OUT_V, IN, int root, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Scatterv", MPI_Scatterv(OUT_V_ARGS, IN_ARGS, root, comm), UNSURE, root);
}

STUB(stub_Allgather, (OUT, IN, MPI_Comm comm))
{
    GATED("MPI_Allgather", MPI_Allgather(OUT_ARGS, IN_ARGS, comm), ALL_TO_ALL, NO_ROOT, in_count, in_type, MPI_OP_NULL);
}

STUB(stub_Allgatherv, (OUT, IN_V, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Allgatherv", MPI_Allgatherv(OUT_ARGS, IN_V_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Alltoall, (OUT, IN, MPI_Comm comm))
{
    GATED("MPI_Alltoall", MPI_Alltoall(OUT_ARGS, IN_ARGS, comm), ALL_TO_ALL, NO_ROOT, in_count, in_type, MPI_OP_NULL);
}

STUB(stub_Alltoallv, (OUT_V, IN_V, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Alltoallv", MPI_Alltoallv(OUT_V_ARGS, IN_V_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Alltoallw, (OUT_W, IN_W, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Alltoallw", MPI_Alltoallw(OUT_V_ARGS, IN_V_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Reduce, (REDUCED, int root, MPI_Comm comm))
{
    GATED("MPI_Reduce", MPI_Reduce(REDUCED_ARGS, root, comm), TO_ROOT, root, count, type, op);
}

STUB(stub_Allreduce, (REDUCED, MPI_Comm comm))
{
    GATED("MPI_Allreduce", MPI_Allreduce(REDUCED_ARGS, comm), ALL_TO_ALL, NO_ROOT, count, type, op);
}

STUB(stub_Reduce_scatter, (REDUCED_V, MPI_Comm comm))
{
    GATED("MPI_Reduce_scatter", MPI_Reduce_scatter(REDUCED_ARGS, comm), UNSURE, NO_ROOT, 1, type, op);
}

STUB(stub_Reduce_scatter_block, (REDUCED, MPI_Comm comm))
{
    GATED("MPI_Reduce_scatter_block", MPI_Reduce_scatter_block(REDUCED_ARGS, comm), ALL_TO_ALL, NO_ROOT, count, type, op);
}

STUB(stub_Scan, (REDUCED, MPI_Comm comm))
{
    GATED("MPI_Scan", MPI_Scan(REDUCED_ARGS, comm), UNSURE, NO_ROOT, count, type, op);
}

STUB(stub_Exscan, (REDUCED, MPI_Comm comm))
{
    GATED("MPI_Exscan", MPI_Exscan(REDUCED_ARGS, comm), UNSURE, NO_ROOT, count, type, op);
}

STUB(stub_Neighbor_allgather, (OUT, IN, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Neighbor_allgather", MPI_Neighbor_allgather(OUT_ARGS, IN_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Neighbor_allgatherv, (OUT, IN_V, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Neighbor_allgatherv", MPI_Neighbor_allgatherv(OUT_ARGS, IN_V_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Neighbor_alltoall, (OUT, IN, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Neighbor_alltoall", MPI_Neighbor_alltoall(OUT_ARGS, IN_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Neighbor_alltoallv, (OUT_V, IN_V, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Neighbor_alltoallv", MPI_Neighbor_alltoallv(OUT_V_ARGS, IN_V_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Neighbor_alltoallw, (const void *out, const int *out_counts, const MPI_Aint *out_offsets,
                               const MPI_Datatype *out_type, void *in, const int *in_counts,
                               const MPI_Aint *in_offsets, const MPI_Datatype *in_type, MPI_Comm comm))
{
    GATED_UNSIZED("MPI_Neighbor_alltoallw", MPI_Neighbor_alltoallw(OUT_V_ARGS, IN_V_ARGS, comm), UNSURE, NO_ROOT);
}

STUB(stub_Comm_dup, (MPI_Comm comm, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Comm_dup", MPI_Comm_dup(comm, made), UNSURE);
}

STUB(stub_Comm_dup_with_info, (MPI_Comm comm, MPI_Info info, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Comm_dup_with_info", MPI_Comm_dup_with_info(comm, info, made), UNSURE);
}

STUB(stub_Comm_split, (MPI_Comm comm, int colour, int key, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Comm_split", MPI_Comm_split(comm, colour, key, made), ALL_TO_ALL);
}

STUB(stub_Comm_split_type, (MPI_Comm comm, int kind, int key, MPI_Info info, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Comm_split_type", MPI_Comm_split_type(comm, kind, key, info, made), UNSURE);
}

STUB(stub_Comm_create, (MPI_Comm comm, MPI_Group group, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Comm_create", MPI_Comm_create(comm, group, made), UNSURE);
}

STUB(stub_Cart_create, (MPI_Comm comm, int n, const int *extents, const int *periodic, int reorder, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Cart_create", MPI_Cart_create(comm, n, extents, periodic, reorder, made), UNSURE);
}

STUB(stub_Cart_sub, (MPI_Comm comm, const int *kept, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Cart_sub", MPI_Cart_sub(comm, kept, made), UNSURE);
}

STUB(stub_Graph_create, (MPI_Comm comm, int n, const int *ends, const int *edges, int reorder, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Graph_create", MPI_Graph_create(comm, n, ends, edges, reorder, made), UNSURE);
}

STUB(stub_Dist_graph_create, (MPI_Comm comm, int n, const int *sources, const int *degrees, const int *targets,
                              const int *weights, MPI_Info info, int reorder, MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Dist_graph_create",
                MPI_Dist_graph_create(comm, n, sources, degrees, targets, weights, info, reorder, made), UNSURE);
}

STUB(stub_Dist_graph_create_adjacent, (MPI_Comm comm, int in, const int *sources, const int *in_weights, int out,
                                       const int *targets, const int *out_weights, MPI_Info info, int reorder,
                                       MPI_Comm *made))
{
    CONSTRUCTOR("MPI_Dist_graph_create_adjacent",
                MPI_Dist_graph_create_adjacent(comm, in, sources, in_weights, out, targets, out_weights, info, reorder, made),
                UNSURE);
}

STUB(stub_Win_create, (void *base, MPI_Aint bytes, int unit, MPI_Info info, MPI_Comm comm, MPI_Win *window))
{
    GATED_UNSIZED("MPI_Win_create", MPI_Win_create(base, bytes, unit, info, comm, window), UNSURE, NO_ROOT);
}

STUB(stub_Win_allocate, (MPI_Aint bytes, int unit, MPI_Info info, MPI_Comm comm, void *base, MPI_Win *window))
{
    GATED_UNSIZED("MPI_Win_allocate", MPI_Win_allocate(bytes, unit, info, comm, base, window), UNSURE, NO_ROOT);
}

STUB(stub_Win_fence, (int mode, MPI_Win window))
{
    GATED_ON_WINDOW("MPI_Win_fence", MPI_Win_fence(mode, window), window);
}

STUB(stub_Win_free, (MPI_Win *window))
{
    GATED_ON_WINDOW("MPI_Win_free", MPI_Win_free(window), window ? *window : MPI_WIN_NULL);
}

STUB(stub_Ibarrier, (MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ibarrier", MPI_Ibarrier(comm, request), NO_ROOT);
}

STUB(stub_Ibcast, (IN, int root, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ibcast", MPI_Ibcast(IN_ARGS, root, comm, request), root);
}

STUB(stub_Igather, (OUT, IN, int root, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Igather", MPI_Igather(OUT_ARGS, IN_ARGS, root, comm, request), root);
}

STUB(stub_Igatherv, (OUT, IN_V, int root, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Igatherv", MPI_Igatherv(OUT_ARGS, IN_V_ARGS, root, comm, request), root);
}

STUB(stub_Iscatter, (OUT, IN, int root, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Iscatter", MPI_Iscatter(OUT_ARGS, IN_ARGS, root, comm, request), root);
}

STUB(stub_Iscatterv, (OUT_V, IN, int root, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Iscatterv", MPI_Iscatterv(OUT_V_ARGS, IN_ARGS, root, comm, request), root);
}

STUB(stub_Iallgather, (OUT, IN, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Iallgather", MPI_Iallgather(OUT_ARGS, IN_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Iallgatherv, (OUT, IN_V, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Iallgatherv", MPI_Iallgatherv(OUT_ARGS, IN_V_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Ialltoall, (OUT, IN, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ialltoall", MPI_Ialltoall(OUT_ARGS, IN_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Ialltoallv, (OUT_V, IN_V, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ialltoallv", MPI_Ialltoallv(OUT_V_ARGS, IN_V_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Ialltoallw, (OUT_W, IN_W, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ialltoallw", MPI_Ialltoallw(OUT_V_ARGS, IN_V_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Ireduce, (REDUCED, int root, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ireduce", MPI_Ireduce(REDUCED_ARGS, root, comm, request), root);
}

STUB(stub_Iallreduce, (REDUCED, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Iallreduce", MPI_Iallreduce(REDUCED_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Ireduce_scatter, (REDUCED_V, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ireduce_scatter", MPI_Ireduce_scatter(REDUCED_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Ireduce_scatter_block, (REDUCED, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Ireduce_scatter_block", MPI_Ireduce_scatter_block(REDUCED_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Iscan, (REDUCED, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Iscan", MPI_Iscan(REDUCED_ARGS, comm, request), NO_ROOT);
}

STUB(stub_Iexscan, (REDUCED, MPI_Comm comm, MPI_Request *request))
{
    STARTING("MPI_Iexscan", MPI_Iexscan(REDUCED_ARGS, comm, request), NO_ROOT);
}

/* The runtime hears of MPI_Finalize from MPI itself; this only notes the place. */
STUB(stub_Finalize, (void))
{
    if (shared.watching)
        shared.finalized_at = shared.coming;
    return MPI_Finalize();
}

STUB(stub_Init, (int *argc, char ***argv))
{
    return start_runtime(MPI_Init(argc, argv));
}

STUB(stub_Init_thread, (int *argc, char ***argv, int required, int *provided))
{
    return start_runtime(MPI_Init_thread(argc, argv, required, provided));
}
