package mpi

import "mpidl/extract/m0"

const (
	bcast         = "sbuf+rbuf scount+rcount stype+rtype root comm"
	blocks        = "sbuf scount stype rbuf rcount rtype "
	scatterv      = "sbuf scounts _ stype rbuf rcount rtype root comm"
	gatherv       = "sbuf scount stype rbuf rcounts offsets rtype "
	alltoallv     = "sbuf scounts _ stype rbuf rcounts _ rtype comm"
	alltoallw     = "sbuf scounts _ stypes rbuf rcounts _ rtypes comm"
	reduce        = "sbuf rbuf scount+rcount stype+rtype op "
	reduceScatter = "sbuf rbuf scounts stype+rtype op comm"
)

// The call that makes a persistent collective is itself collective, and may wait.
var collectives = []section{
	{Collective, FromRoot, []row{
		{"Bcast", Waits, as(m0.Bcast), bcast},
		{"Ibcast", 0, as(m0.Bcast).with(nonblocking), bcast + " request"},
		{"Bcast_init", Waits, opaque.with(persistent), bcast + " _ request"},
		{"Scatter", Waits, as(m0.Scatter), blocks + "root comm"},
		{"Iscatter", 0, as(m0.Scatter).with(nonblocking), blocks + "root comm request"},
		{"Scatter_init", Waits, opaque.with(persistent), blocks + "root comm _ request"},
		{"Scatterv", Waits, as(m0.Scatter).with(irregular), scatterv},
		{"Iscatterv", 0, as(m0.Scatter).with(nonblocking | irregular), scatterv + " request"},
		{"Scatterv_init", Waits, opaque.with(persistent), scatterv + " _ request"},
	}},
	{Collective, ToRoot, []row{
		{"Gather", Waits, as(m0.Gather), blocks + "root comm"},
		{"Igather", 0, as(m0.Gather).with(nonblocking), blocks + "root comm request"},
		{"Gather_init", Waits, opaque.with(persistent), blocks + "root comm _ request"},
		{"Gatherv", Waits, as(m0.Gather).with(irregular), gatherv + "root comm"},
		{"Igatherv", 0, as(m0.Gather).with(nonblocking | irregular), gatherv + "root comm request"},
		{"Gatherv_init", Waits, opaque.with(persistent), gatherv + "root comm _ request"},
		{"Reduce", Waits, as(m0.Reduce), reduce + "root comm"},
		{"Ireduce", 0, as(m0.Reduce).with(nonblocking), reduce + "root comm request"},
		{"Reduce_init", Waits, opaque.with(persistent), reduce + "root comm _ request"},
	}},
	{Collective, FromAll, []row{
		{"Barrier", Waits, as(m0.Barrier), "comm"},
		{"Ibarrier", 0, as(m0.Barrier).with(nonblocking), "comm request"},
		{"Barrier_init", Waits, opaque.with(persistent), "comm _ request"},
		{"Allgather", Waits, as(m0.Allgather), "inplace+" + blocks + "comm"},
		{"Iallgather", 0, as(m0.Allgather).with(nonblocking), "inplace+" + blocks + "comm request"},
		{"Allgather_init", Waits, opaque.with(persistent), "inplace+" + blocks + "comm _ request"},
		{"Allgatherv", Waits, as(m0.Allgather).with(irregular), "inplace+" + gatherv + "comm"},
		{"Iallgatherv", 0, as(m0.Allgather).with(nonblocking | irregular), "inplace+" + gatherv + "comm request"},
		{"Allgatherv_init", Waits, opaque.with(persistent), "inplace+" + gatherv + "comm _ request"},
		{"Alltoall", Waits, as(m0.Alltoall), "inplace+" + blocks + "comm"},
		{"Ialltoall", 0, as(m0.Alltoall).with(nonblocking), "inplace+" + blocks + "comm request"},
		{"Alltoall_init", Waits, opaque.with(persistent), "inplace+" + blocks + "comm _ request"},
		{"Alltoallv", Waits, as(m0.Alltoall).with(irregular), "inplace+" + alltoallv},
		{"Ialltoallv", 0, as(m0.Alltoall).with(nonblocking | irregular), "inplace+" + alltoallv + " request"},
		{"Alltoallv_init", Waits, opaque.with(persistent), "inplace+" + alltoallv + " _ request"},
		{"Alltoallw", Waits, as(m0.Alltoall).with(irregular), "inplace+" + alltoallw},
		{"Ialltoallw", 0, as(m0.Alltoall).with(nonblocking | irregular), "inplace+" + alltoallw + " request"},
		{"Alltoallw_init", Waits, opaque.with(persistent), "inplace+" + alltoallw + " _ request"},
		{"Allreduce", Waits, as(m0.Allreduce), reduce + "comm"},
		{"Iallreduce", 0, as(m0.Allreduce).with(nonblocking), reduce + "comm request"},
		{"Allreduce_init", Waits, opaque.with(persistent), reduce + "comm _ request"},
		{"Reduce_scatter", Waits, as(m0.Alltoall).with(irregular), reduceScatter},
		{"Ireduce_scatter", 0, as(m0.Alltoall).with(nonblocking | irregular), reduceScatter + " request"},
		{"Reduce_scatter_init", Waits, opaque.with(persistent), reduceScatter + " _ request"},
		{"Reduce_scatter_block", Waits, as(m0.Alltoall).with(irregular), reduce + "comm"},
		{"Ireduce_scatter_block", 0, as(m0.Alltoall).with(nonblocking | irregular), reduce + "comm request"},
		{"Reduce_scatter_block_init", Waits, opaque.with(persistent), reduce + "comm _ request"},
		{"Comm_split", Waits, as(m0.Split), "comm a b made"},
	}},
	{Collective, FromLower, []row{
		{"Scan", Waits, as(m0.Scan), reduce + "comm"},
		{"Iscan", 0, as(m0.Scan).with(nonblocking), reduce + "comm request"},
		{"Scan_init", Waits, opaque.with(persistent), reduce + "comm _ request"},
		{"Exscan", Waits, as(m0.Scan).with(irregular), reduce + "comm"},
		{"Iexscan", 0, as(m0.Scan).with(nonblocking | irregular), reduce + "comm request"},
		{"Exscan_init", Waits, opaque.with(persistent), reduce + "comm _ request"},
	}},
	{Collective, FromNeighbours, []row{
		{"Neighbor_allgather", Waits, opaque, blocks + "comm"},
		{"Ineighbor_allgather", 0, opaque.with(nonblocking), blocks + "comm request"},
		{"Neighbor_allgather_init", Waits, opaque.with(persistent), blocks + "comm _ request"},
		{"Neighbor_allgatherv", Waits, opaque, gatherv + "comm"},
		{"Ineighbor_allgatherv", 0, opaque.with(nonblocking), gatherv + "comm request"},
		{"Neighbor_allgatherv_init", Waits, opaque.with(persistent), gatherv + "comm _ request"},
		{"Neighbor_alltoall", Waits, opaque, blocks + "comm"},
		{"Ineighbor_alltoall", 0, opaque.with(nonblocking), blocks + "comm request"},
		{"Neighbor_alltoall_init", Waits, opaque.with(persistent), blocks + "comm _ request"},
		{"Neighbor_alltoallv", Waits, opaque, alltoallv},
		{"Ineighbor_alltoallv", 0, opaque.with(nonblocking), alltoallv + " request"},
		{"Neighbor_alltoallv_init", Waits, opaque.with(persistent), alltoallv + " _ request"},
		{"Neighbor_alltoallw", Waits, opaque, alltoallw},
		{"Ineighbor_alltoallw", 0, opaque.with(nonblocking), alltoallw + " request"},
		{"Neighbor_alltoallw_init", Waits, opaque.with(persistent), alltoallw + " _ request"},
	}},
	{Collective, NoFlow, []row{
		{"Comm_dup", Waits, as(m0.Dup), "comm made"},
		{"Comm_dup_with_info", Waits, as(m0.Dup), "comm hints made"},
		{"Comm_idup", 0, opaque.with(nonblocking), "comm made request"},
		{"Comm_idup_with_info", 0, opaque.with(nonblocking), "comm hints made request"},
		{"Comm_split_type", Waits, as(m0.Split).with(irregular), "comm _ _ hints made"},
		{"Comm_create", Waits, as(m0.Create), "comm a made"},
		{"Comm_create_group", Waits, as(m0.CreateGroup), "comm a+peers b made"},
		{"Comm_create_from_group", Waits, opaque, "group _ hints handler made"},
		{"Comm_set_info", Waits, opaque, "comm hints"},
		{"Comm_free Comm_disconnect", Waits, as(m0.FreeComm), "comm+freed"},

		{"Cart_create", Waits, as(m0.CartCreate), "comm a in in2 _ made"},
		{"Cart_sub", Waits, as(m0.CartSub), "comm in made"},
		{"Graph_create", Waits, opaque, "comm _ _ _ _ made"},
		{"Dist_graph_create", Waits, opaque, "comm _ _ _ _ _ hints _ made"},
		{"Dist_graph_create_adjacent", Waits, opaque, "comm _ _ _ _ _ _ hints _ made"},

		// These wait for a second group as well, which the root deals with.
		{"Intercomm_create", Waits, opaque, "comm root _ _ _ made"},
		{"Intercomm_create_from_groups", Waits, opaque, "group root _ _ _ hints handler made"},
		{"Comm_accept Comm_connect", Waits, opaque, "_ _ root comm made"},
		{"Comm_spawn", Waits, opaque, "_ _ _ _ root comm made _"},
		{"Comm_spawn_multiple", Waits, opaque, "_ _ _ _ _ root comm made _"},
		{"Intercomm_merge", Waits, opaque, "comm _ made"},

		{"MPIX_Comm_agree", Waits, opaque, "comm _"},
		{"MPIX_Comm_shrink", Waits, opaque, "comm made"},
	}},
}
