package testgen

import (
	"fmt"
	"slices"
	"strings"
)

// across joins two sides of the communicator by an intercommunicator, and uses that.
func (g *generator) across(s scope) {
	cut := pick(g, [2]string{"rank % 2", "1"}, [2]string{"rank > 0", "1"}, [2]string{"rank >= size / 2", "size / 2"}, [2]string{"rank == size - 1", "size - 1"})
	side, half, both := g.variable("int", "side", cut[0]), g.name("half"), g.variable("MPI_Comm", "both", "MPI_COMM_NULL")
	g.line("MPI_Comm %s;", half)
	key, leader := "rank", g.variable("int", "leader", "0")
	if g.chance(30) {
		key = "rank == 0 || rank == " + cut[1] + " ? size : rank"
	}
	g.line("MPI_Comm_split(comm, %s, %s, &%s);", side, key, half)
	if key != "rank" { // the leaders are now the last of their sides
		g.line("MPI_Comm_size(%s, &%s), %[2]s--;", half, leader)
	}
	g.call(s, "MPI_Intercomm_create(%s, %s, comm, %s, %s, &%s);", half, g.vary(s, leader, "0"),
		g.vary(s, "("+side+" ? 0 : "+cut[1]+")", "0", "size - 1"), g.vary(s, "9", "8"), both)
	switch g.IntN(8) {
	case 0:
		g.line("MPI_Comm_dup(%s, &%[1]s);", both)
	case 1:
		g.line("MPI_Comm_split(%s, 0, -rank, &%[1]s);", both)
	}
	g.repeat(s, func(s scope) {
		g.block("", func() {
			g.line("MPI_Comm comm = %s;", both)
			g.rankAndSize()
			remote := g.variable("int", "remote", "0")
			g.line("MPI_Comm_remote_size(comm, &%s);", remote)
			s.least, s.exact, s.depth = 1, false, 0
			pick(g, g.messagesAcross, g.collectiveAcross, g.collectiveAcross)(s, side+" == "+g.vary(s, g.number(0, 1), "0", "1"), remote)
		})
	})
	if g.chance(40) {
		merged, inner := g.variable("MPI_Comm", "merged", "MPI_COMM_NULL"), s
		g.call(s, "MPI_Intercomm_merge(%s, %s, &%s);", both, pick(g, side, "!"+side, "0"), merged)
		inner.depth--
		g.within(inner, merged)
	}
	g.call(s, "MPI_Comm_free(&%s);", both)
}

// messagesAcross has each rank of the side that leads send to one of the other.
func (g *generator) messagesAcross(s scope, leads, remote string) {
	out, wild := g.payload(s), g.chance(g.wildcards)
	g.either(leads, func() { g.send(s, out, "rank % "+remote, "0") }, func() {
		g.count("0", remote, func(from string) {
			g.when(from+" % size == rank", func() {
				if wild {
					from = anySource
				}
				seen := g.status()
				g.observe(s, pick(g, g.receive(s, from, "0", "&"+seen), seen+".MPI_SOURCE"), 12)
			})
		})
	})
}

// collectiveAcross writes one whose root, if it has any, is on the side that leads.
func (g *generator) collectiveAcross(s scope, leads, remote string) {
	out, in := g.name("out"), g.name("in")
	g.line("int %s[24] = {rank + (%s)}, %s[24] = {rank};", out, leads, in)
	own, other := "0", "0"
	if g.chance(50) {
		own, other = "size - 1", remote+" - 1"
	}
	root := g.vary(s, fmt.Sprintf("(%s ? rank == %s ? MPI_ROOT : MPI_PROC_NULL : %s)", leads, own, other), "0", "MPI_ROOT", "MPI_PROC_NULL")
	count := g.varyAgreed(s, pick(g, "1", "1", "1", "0"), "0", "2")
	items := func(buffer string) string { return buffer + ", " + count + ", MPI_INT" }
	switch name := pick(g, "Barrier", "Bcast", "Bcast", "Bcast_init", "Reduce", "Allreduce", "Gather", "Scatter", "Allgather", "Alltoall"); name {
	case "Barrier":
		g.callOrStart(s, "Barrier(comm")
	case "Bcast":
		g.callOrStart(s, fmt.Sprintf("Bcast(%s, %s, comm", items(in), root))
	case "Bcast_init":
		q := g.requests(1)
		g.line("MPI_Bcast_init(%s, %s, comm, MPI_INFO_NULL, %s);", items(in), root, q)
		g.count("0", "2", func(string) { g.call(s, "MPI_Start(%s), MPI_Wait(%[1]s, %s);", q, noStatus) })
		g.line("MPI_Request_free(%s);", q)
	case "Reduce":
		g.callOrStart(s, fmt.Sprintf("Reduce(%s, %s, MPI_SUM, %s, comm", out, items(in), root))
	case "Allreduce":
		g.callOrStart(s, fmt.Sprintf("Allreduce(%s, %s, MPI_MAX, comm", out, items(in)))
	case "Gather", "Scatter":
		g.callOrStart(s, fmt.Sprintf("%s(%s, %s, %s, comm", name, items(out), items(in), root))
	default:
		g.callOrStart(s, fmt.Sprintf("%s(%s, %s, comm", name, items(out), items(in)))
	}
	g.observe(s, in+"[0]", 15)
}

// placements lists all ways to put so many ranks on nodes.
func placements(ranks int) []string {
	if ranks == 1 {
		return []string{"0"}
	}
	var all []string
	for _, others := range placements(ranks - 1) {
		for node := byte('0'); node <= slices.Max([]byte(others))+1; node++ {
			all = append(all, others+string(node))
		}
	}
	return all
}

// onNodes runs a part on each node, and perhaps one among their leaders.
func (g *generator) onNodes(s scope) {
	if !slices.ContainsFunc(g.inputs, func(in input) bool { return in.channel == placement }) {
		g.inputs = append(g.inputs, input{channel: placement, words: placements(g.Size), rootOnly: true})
	}
	node, here, local := g.variable("MPI_Comm", "node", "MPI_COMM_SELF"), g.variable("int", "here", "0"), g.variable("int", "local", "0")
	g.call(s, "MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, %s, MPI_INFO_NULL, &%s);", pick(g, "0", "rank", "-rank"), node)
	g.line("MPI_Comm_size(%s, &%s), MPI_Comm_rank(%[1]s, &%[3]s);", node, here, local)
	g.observe(s, here+" + "+local, 10)
	inner := s
	inner.least, inner.exact, inner.depth = 1, false, s.depth-1
	g.within(inner, node)
	if g.chance(50) {
		leaders := g.variable("MPI_Comm", "leaders", "MPI_COMM_NULL")
		g.line("MPI_Comm_split(comm, %s ? MPI_UNDEFINED : 0, 0, &%s);", local, leaders)
		g.when(g.vary(s, local, "rank % "+here)+" == 0", func() {
			g.line("MPI_Comm comm = %s;", leaders)
			g.rankAndSize()
			g.collective(inner)
		})
	}
}

// inLateCommunicator runs a part in one that is made without waiting, or by its members alone.
func (g *generator) inLateCommunicator(s scope) {
	comm, inner := g.variable("MPI_Comm", "comm", "MPI_COMM_NULL"), s
	if g.chance(50) {
		q := g.requests(1)
		g.call(s, "MPI_Comm_idup(comm, &%s, %s);", comm, q)
		g.meanwhile(s)
		g.await(s, q, "1")
	} else {
		all, some := g.name("group"), g.name("group")
		g.line("MPI_Group %s, %s;", all, some)
		g.line("MPI_Comm_group(comm, &%s);", all)
		g.line("MPI_Group_%s(%s, 1, &(int){%s}, &%s);", pick(g, "incl", "excl", "excl"), all, g.vary(s, "0", "size - 1"), some)
		g.repeat(s, func(s scope) { g.call(s, "MPI_Comm_create_group(comm, %s, %s, &%s);", some, g.vary(s, "0", "1"), comm) })
		inner.least, inner.exact = 1, false
	}
	inner.depth--
	g.within(inner, comm)
}

// graph makes a communicator with a topology, in which no rank has more than size neighbours.
func (g *generator) graph(s scope) string {
	graph := g.variable("MPI_Comm", "graph", "MPI_COMM_NULL")
	switch g.IntN(4) {
	case 0:
		lengths := g.name("lengths")
		g.line("int %s[2] = {0, 0};", lengths)
		g.line("MPI_Dims_create(size, 2, %s);", lengths)
		g.line("MPI_Cart_create(comm, 2, %s, (int[]){0, 0}, 0, &%s);", lengths, graph)
	case 1: // a star
		ends, edges := g.array("int", "ends", 1), g.array("int", "edges", 2)
		g.count("0", "size", func(i string) { g.line("%s[%s] = size - 1 + %[2]s, %s[%[2]s] = (%[2]s + 1) %% size;", ends, i, edges) })
		g.line("MPI_Graph_create(comm, size, %s, %s, 0, &%s);", ends, edges, graph)
	default:
		shape := pick(g, [2]string{"1, &(int){(rank + size - 1) % size}", "1, &(int){(rank + 1) % size}"},
			[2]string{"rank > 0, &(int){rank - 1}", "rank < size - 1, &(int){rank + 1}"},
			[2]string{"(rank + 1 < size) + (rank + 2 < size), (int[]){rank + 1, rank + 2}", "(rank > 0) + (rank > 1), (int[]){rank - 1, rank - 2}"})
		in, sources, _ := strings.Cut(shape[0], ", ")
		g.line("MPI_Dist_graph_create_adjacent(comm, %s, %s, MPI_UNWEIGHTED, %s, MPI_UNWEIGHTED, MPI_INFO_NULL, 0, &%s);",
			g.varyAgreed(s, in, "0"), sources, shape[1], graph)
		if g.chance(30) {
			from, to := g.variable("int", "from", "MPI_PROC_NULL"), g.variable("int", "to", "MPI_PROC_NULL")
			g.line("MPI_Dist_graph_neighbors(%s, 1, &%s, MPI_UNWEIGHTED, 1, &%s, MPI_UNWEIGHTED);", graph, from, to)
			g.exchange(s, to, from)
		}
	}
	return graph
}

func (g *generator) amongNeighbours(s scope) {
	graph := g.graph(s)
	g.repeat(s, func(s scope) {
		out, in, count := g.array("int", "out", 8), g.array("int", "in", 8), g.varyAgreed(s, pick(g, "1", "1", "2", "0"), "0", "1")
		name := pick(g, "allgather", "alltoall", "alltoallv")
		if name == "alltoallv" {
			counts, places := g.array("int", "counts", 4), g.array("int", "places", 4)
			g.count("0", "4 * size", func(i string) { g.line("%s[%s] = %s, %s[%[2]s] = 2 * %[2]s;", counts, i, count, places) })
			count = counts + ", " + places
		}
		g.callOrStart(s, fmt.Sprintf("Neighbor_%s(%s, %s, MPI_INT, %s, %[3]s, MPI_INT, %[5]s", name, out, count, in, graph))
	})
	g.call(s, "MPI_Comm_free(&%s);", graph)
}
