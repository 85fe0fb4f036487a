package mpi

import "mpidl/extract/m0"

const (
	bcast         = "sbuf+rbuf scount+rcount stype+rtype root comm"
	blocks        = "sbuf scount stype rbuf rcount rtype "
	scatterv      = "sbuf scounts sdispls stype rbuf rcount rtype root comm"
	gatherv       = "sbuf scount stype rbuf rcounts rdispls rtype "
	alltoallv     = "sbuf scounts sdispls stype rbuf rcounts rdispls rtype comm"
	alltoallw     = "sbuf scounts _ stypes rbuf rcounts _ rtypes comm"
	reduce        = "sbuf rbuf scount+rcount stype+rtype op "
	reduceScatter = "sbuf rbuf scounts stype+rtype op comm"
)

var (
	scattered   = as(m0.Alltoall).with(irregular).in(m0.Scattered)
	exclusive   = as(m0.Scan).with(irregular).in(m0.Exclusive)
	neighbourly = as(m0.Alltoall).with(irregular).in(m0.Neighbourly)
)

// The call that makes a persistent collective is itself collective, and may wait.
var collectives = []section{
	{Collective, FromRoot, []row{
		{"Bcast", Waits, as(m0.Bcast), bcast},
		{"Ibcast", 0, as(m0.Bcast).with(nonblocking), bcast + " request"},
		{"Bcast_init", Waits, as(m0.Bcast).with(persistent), bcast + " _ request"},
		{"Scatter", Waits, as(m0.Scatter), blocks + "root comm"},
		{"Iscatter", 0, as(m0.Scatter).with(nonblocking), blocks + "root comm request"},
		{"Scatter_init", Waits, as(m0.Scatter).with(persistent), blocks + "root comm _ request"},
		{"Scatterv", Waits, as(m0.Scatter).with(irregular), scatterv},
		{"Iscatterv", 0, as(m0.Scatter).with(nonblocking | irregular), scatterv + " request"},
		{"Scatterv_init", Waits, as(m0.Scatter).with(persistent | irregular), scatterv + " _ request"},
	}},
	{Collective, ToRoot, []row{
		{"Gather", Waits, as(m0.Gather), blocks + "root comm"},
		{"Igather", 0, as(m0.Gather).with(nonblocking), blocks + "root comm request"},
		{"Gather_init", Waits, as(m0.Gather).with(persistent), blocks + "root comm _ request"},
		{"Gatherv", Waits, as(m0.Gather).with(irregular), gatherv + "root comm"},
		{"Igatherv", 0, as(m0.Gather).with(nonblocking | irregular), gatherv + "root comm request"},
		{"Gatherv_init", Waits, as(m0.Gather).with(persistent | irregular), gatherv + "root comm _ request"},
		{"Reduce", Waits, as(m0.Reduce), reduce + "root comm"},
		{"Ireduce", 0, as(m0.Reduce).with(nonblocking), reduce + "root comm request"},
		{"Reduce_init", Waits, as(m0.Reduce).with(persistent), reduce + "root comm _ request"},
	}},
	{Collective, FromAll, []row{
		{"Barrier", Waits, as(m0.Barrier), "comm"},
		{"Ibarrier", 0, as(m0.Barrier).with(nonblocking), "comm request"},
		{"Barrier_init", Waits, as(m0.Barrier).with(persistent), "comm _ request"},
		{"Allgather", Waits, as(m0.Allgather), "inplace+" + blocks + "comm"},
		{"Iallgather", 0, as(m0.Allgather).with(nonblocking), "inplace+" + blocks + "comm request"},
		{"Allgather_init", Waits, as(m0.Allgather).with(persistent), "inplace+" + blocks + "comm _ request"},
		{"Allgatherv", Waits, as(m0.Allgather).with(irregular), "inplace+" + gatherv + "comm"},
		{"Iallgatherv", 0, as(m0.Allgather).with(nonblocking | irregular), "inplace+" + gatherv + "comm request"},
		{"Allgatherv_init", Waits, as(m0.Allgather).with(persistent | irregular), "inplace+" + gatherv + "comm _ request"},
		{"Alltoall", Waits, as(m0.Alltoall), "inplace+" + blocks + "comm"},
		{"Ialltoall", 0, as(m0.Alltoall).with(nonblocking), "inplace+" + blocks + "comm request"},
		{"Alltoall_init", Waits, as(m0.Alltoall).with(persistent), "inplace+" + blocks + "comm _ request"},
		{"Alltoallv", Waits, as(m0.Alltoall).with(irregular), "inplace+" + alltoallv},
		{"Ialltoallv", 0, as(m0.Alltoall).with(nonblocking | irregular), "inplace+" + alltoallv + " request"},
		{"Alltoallv_init", Waits, as(m0.Alltoall).with(persistent | irregular), "inplace+" + alltoallv + " _ request"},
		{"Alltoallw", Waits, as(m0.Alltoall).with(irregular), "inplace+" + alltoallw},
		{"Ialltoallw", 0, as(m0.Alltoall).with(nonblocking | irregular), "inplace+" + alltoallw + " request"},
		{"Alltoallw_init", Waits, as(m0.Alltoall).with(persistent | irregular), "inplace+" + alltoallw + " _ request"},
		{"Allreduce", Waits, as(m0.Allreduce), reduce + "comm"},
		{"Iallreduce", 0, as(m0.Allreduce).with(nonblocking), reduce + "comm request"},
		{"Allreduce_init", Waits, as(m0.Allreduce).with(persistent), reduce + "comm _ request"},
		{"Reduce_scatter", Waits, scattered, reduceScatter},
		{"Ireduce_scatter", 0, scattered.with(nonblocking), reduceScatter + " request"},
		{"Reduce_scatter_init", Waits, scattered.with(persistent), reduceScatter + " _ request"},
		{"Reduce_scatter_block", Waits, scattered, reduce + "comm"},
		{"Ireduce_scatter_block", 0, scattered.with(nonblocking), reduce + "comm request"},
		{"Reduce_scatter_block_init", Waits, scattered.with(persistent), reduce + "comm _ request"},
		{"Comm_split", Waits, as(m0.Split), "comm a b made"},
	}},
	{Collective, FromLower, []row{
		{"Scan", Waits, as(m0.Scan), reduce + "comm"},
		{"Iscan", 0, as(m0.Scan).with(nonblocking), reduce + "comm request"},
		{"Scan_init", Waits, as(m0.Scan).with(persistent), reduce + "comm _ request"},
		{"Exscan", Waits, exclusive, reduce + "comm"},
		{"Iexscan", 0, exclusive.with(nonblocking), reduce + "comm request"},
		{"Exscan_init", Waits, exclusive.with(persistent), reduce + "comm _ request"},
	}},
	{Collective, FromNeighbours, []row{
		{"Neighbor_allgather", Waits, neighbourly, blocks + "comm"},
		{"Ineighbor_allgather", 0, neighbourly.with(nonblocking), blocks + "comm request"},
		{"Neighbor_allgather_init", Waits, neighbourly.with(persistent), blocks + "comm _ request"},
		{"Neighbor_allgatherv", Waits, neighbourly, gatherv + "comm"},
		{"Ineighbor_allgatherv", 0, neighbourly.with(nonblocking), gatherv + "comm request"},
		{"Neighbor_allgatherv_init", Waits, neighbourly.with(persistent), gatherv + "comm _ request"},
		{"Neighbor_alltoall", Waits, neighbourly, blocks + "comm"},
		{"Ineighbor_alltoall", 0, neighbourly.with(nonblocking), blocks + "comm request"},
		{"Neighbor_alltoall_init", Waits, neighbourly.with(persistent), blocks + "comm _ request"},
		{"Neighbor_alltoallv", Waits, neighbourly, alltoallv},
		{"Ineighbor_alltoallv", 0, neighbourly.with(nonblocking), alltoallv + " request"},
		{"Neighbor_alltoallv_init", Waits, neighbourly.with(persistent), alltoallv + " _ request"},
		{"Neighbor_alltoallw", Waits, neighbourly, alltoallw},
		{"Ineighbor_alltoallw", 0, neighbourly.with(nonblocking), alltoallw + " request"},
		{"Neighbor_alltoallw_init", Waits, neighbourly.with(persistent), alltoallw + " _ request"},
	}},
	{Collective, NoFlow, []row{
		{"Comm_dup", Waits, as(m0.Dup), "comm made"},
		{"Comm_dup_with_info", Waits, as(m0.Dup), "comm hints made"},
		{"Comm_idup", 0, as(m0.Dup).with(nonblocking), "comm made request"},
		{"Comm_idup_with_info", 0, as(m0.Dup).with(nonblocking), "comm hints made request"},
		{"Comm_split_type", Waits, as(m0.Split).in(m0.ByNode), "comm a b hints made"},
		{"Comm_create", Waits, as(m0.Create), "comm a made"},
		{"Comm_create_group", Waits, as(m0.CreateGroup), "comm a+peers b made"},
		{"Comm_create_from_group", Waits, special, "group _ hints handler made"},
		{"Comm_set_info", Waits, as(m0.Barrier), "comm hints"},
		{"Comm_free Comm_disconnect", Waits, as(m0.FreeComm), "comm+freed"},

		{"Cart_create", Waits, as(m0.CartCreate), "comm a in in2 _ made"},
		{"Cart_sub", Waits, as(m0.CartSub), "comm in made"},
		{"Graph_create", Waits, as(m0.GraphCreate), "comm a in in2 _ made"},
		{"Dist_graph_create", Waits, as(m0.AdjacentCreate), "comm _ _ _ _ _ hints _ made"},
		{"Dist_graph_create_adjacent", Waits, as(m0.AdjacentCreate), "comm a in _ b in2 _ hints _ made"},

		// These wait for a second group as well, which the root deals with.
		{"Intercomm_create", Waits, as(m0.InterCreate), "comm root a b tag made"},
		{"Intercomm_create_from_groups", Waits, opaque, "group root _ _ _ hints handler made"},
		{"Comm_accept Comm_connect", Waits, opaque, "_ _ root comm made"},
		{"Comm_spawn", Waits, opaque, "_ _ _ _ root comm made _"},
		{"Comm_spawn_multiple", Waits, opaque, "_ _ _ _ _ root comm made _"},
		{"Intercomm_merge", Waits, as(m0.Merge), "comm a made"},

		{"MPIX_Comm_agree", Waits, opaque, "comm _"},
		{"MPIX_Comm_shrink", Waits, opaque, "comm made"},
	}},
}
