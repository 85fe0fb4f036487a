package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// describeEdges notes the sources that the process lists in Tag, and its destinations in
// Length, each as a group. For MPI_Graph_create it notes the number of nodes in Room.
func (x *Actor) describeEdges(r *match.Request, comm *topology.Communicator) {
	args := &r.At.Call.Args
	count, counted := x.Integer(x.Eval(args[m0.A]))
	first, known := x.Ints(args[m0.InList], count)
	if known = known && counted; r.At.Call.Kind == m0.AdjacentCreate {
		count, counted = x.Integer(x.Eval(args[m0.B]))
		if second, ok := x.Ints(args[m0.InList2], count); known && counted && ok {
			r.Tag, r.Length = x.ranksAsGroup(first, comm), x.ranksAsGroup(second, comm)
		}
		return
	}
	if counted {
		r.Room = sym.Int(count)
	}
	if own := int64(comm.RankOf(x.p.Rank)); known && own < count {
		ends := append([]int64{0}, first...)
		if edges, ok := x.Ints(args[m0.InList2], ends[own+1]); ok && 0 <= ends[own] && ends[own] <= ends[own+1] {
			r.Tag = x.ranksAsGroup(edges[ends[own]:], comm)
			r.Length = r.Tag
		}
	}
}

// ranksAsGroup returns Unset if one of them is no rank.
func (x *Actor) ranksAsGroup(list []int64, comm *topology.Communicator) sym.Value {
	var ranks []int32
	for _, rank := range list {
		if rank < 0 || rank >= int64(comm.Size()) {
			return sym.Value{}
		}
		ranks = append(ranks, int32(rank))
	}
	return sym.HandleOf(m0.GroupClass, x.Groups.Intern(ranks).ID)
}

// graphOf returns the graph that the parts of a collective describe, or nil.
func (x *Actor) graphOf(parts []*match.Request) *topology.Graph {
	var sources, destinations [][]int32
	for _, r := range parts {
		in, out := x.GroupOf(r.Tag), x.GroupOf(r.Length)
		if in == nil || out == nil {
			return nil
		}
		for _, rank := range out.Members {
			if int(rank) >= len(parts) {
				return nil
			}
		}
		sources, destinations = append(sources, in.Members), append(destinations, out.Members)
	}
	return x.Groups.GraphOf(sources, destinations)
}
