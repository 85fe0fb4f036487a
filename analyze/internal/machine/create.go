package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// describeNew fills in what the process asks of a collective that makes or frees
// a communicator. What is not known stays Unset, and so then does the result.
// It reports false if the call is over.
func (x *Actor) describeNew(r *match.Request, comm *topology.Communicator) bool {
	in := r.At
	args := &in.Call.Args
	known := func(role m0.Role) sym.Value {
		v := x.s.Facts.Resolve(x.Eval(args[role]))
		if x.Log.Pin(v); v.Symbolic() {
			return sym.Value{}
		}
		return v
	}
	switch in.Call.Kind {
	case m0.Dup:
		if in.Call.MayNotSynchronise && x.m.races { // it waits here all the same, which only a race can tell
			x.m.assumeArguments(in)
		}
		if in.Call.Flags&m0.Nonblocking != 0 {
			r.Buffer, r.Room = x.Eval(args[m0.RecvBuf]), sym.Int(x.Prog.Header.RequestType.Size())
			x.p.Set(in.Dst2, x.Terms.Fresh(m0.I32, sym.Blurred))
		}
	case m0.Split, m0.Create, m0.Merge:
		ok := true
		if r.Tag, r.Length = known(m0.A), known(m0.B); in.Call.Form == m0.ByNode {
			r.Tag, ok = x.nodeColour(r.Tag)
		}
		return ok
	case m0.InterCreate:
		return x.describeBridge(r, comm)
	case m0.GraphCreate, m0.AdjacentCreate:
		x.describeEdges(r, comm)
	case m0.CreateGroup:
		r.Tag, r.Length = known(m0.A), known(m0.B)
		switch g := x.GroupOf(r.Tag); {
		case g == nil || r.Length.Kind == sym.Unset:
			x.lose(in, "the group or the tag of %s is not known", in.Call.Name)
			return false
		case g.RankOf(x.p.Rank) == topology.Nobody:
			x.p.Set(in.Dst2, sym.HandleOf(m0.CommClass, m0.None))
			x.p.Top().PC++
			return false
		}
	case m0.CartCreate:
		r.Tag = x.describeGrid(args, int64(comm.Size()))
	case m0.CartSub:
		if comm.Grid != nil {
			r.Tag, r.Length = x.describeSubgrid(args, comm)
		}
	}
	return true
}

func (x *Actor) describeGrid(args *[m0.NumRoles]*m0.Expr, size int64) sym.Value {
	count, ok := x.Integer(x.Eval(args[m0.A]))
	dims, dimsKnown := x.Ints(args[m0.InList], count)
	periods, periodsKnown := x.Ints(args[m0.InList2], count)
	var periodic []bool
	for d := 0; d < len(dims) && periodsKnown; d++ {
		periodic = append(periodic, periods[d] != 0)
		size /= max(dims[d], 1)
		ok = ok && dims[d] > 0 && size > 0
	}
	if !ok || !dimsKnown || !periodsKnown {
		return sym.Value{}
	}
	return sym.Int(x.Groups.GridOf(dims, periodic).ID)
}

// describeSubgrid returns the grid that is kept, and which copy of it the process is in.
func (x *Actor) describeSubgrid(args *[m0.NumRoles]*m0.Expr, comm *topology.Communicator) (kept, colour sym.Value) {
	g := comm.Grid
	remain, ok := x.Ints(args[m0.InList], int64(len(g.Dims)))
	if !ok {
		return sym.Value{}, sym.Value{}
	}
	var dims []int64
	var periodic []bool
	coords := g.Coordinates(int64(comm.RankOf(x.p.Rank)))
	for d := range g.Dims {
		if remain[d] != 0 {
			dims, periodic, coords[d] = append(dims, g.Dims[d]), append(periodic, g.Periodic[d]), 0
		}
	}
	corner, _ := g.RankAt(coords)
	return sym.Int(x.Groups.GridOf(dims, periodic).ID), sym.Int(corner)
}

// A wish is the new communicator that one rank asks to be in.
type wish struct {
	index  int
	colour int64 // negative for none
	key    int64
	grid   *topology.Grid
}

// create makes the communicators that the parts of a collective ask for.
func (x *Actor) create(g *gathering, old *topology.Communicator) {
	s, parts, members := x.s, g.parts, g.Members
	kind := parts[0].At.Call.Kind
	wishes := make([]wish, len(parts))
	for i, r := range parts {
		w, ok := x.wishOf(r, old, i, members[i])
		if wishes[i] = w; !ok {
			for _, r := range parts {
				r.Result = x.Terms.Fresh(m0.I32, sym.Blurred)
			}
			return
		}
		r.Result = sym.HandleOf(m0.CommClass, m0.None)
	}
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Or(cmp.Compare(a.colour, b.colour), cmp.Compare(a.key, b.key)) })
	for len(wishes) > 0 {
		var ranks []int32
		for len(ranks) < len(wishes) && wishes[len(ranks)].colour == wishes[0].colour {
			ranks = append(ranks, members[wishes[len(ranks)].index])
		}
		comm := &topology.Communicator{Group: x.Groups.Intern(ranks), Grid: wishes[0].grid}
		switch {
		case wishes[0].colour < 0:
			comm = nil
		case kind == m0.Dup:
			comm = old
		case kind == m0.GraphCreate || kind == m0.AdjacentCreate:
			comm.Graph = x.graphOf(parts[:len(ranks)])
		case old.Inter() && kind != m0.Merge:
			comm = x.partAcross(old, ranks)
		}
		if comm != nil {
			handle := s.newCommunicator(comm)
			for _, w := range wishes[:len(ranks)] {
				parts[w.index].Result = handle
			}
		}
		wishes = wishes[len(ranks):]
	}
}

func (x *Actor) wishOf(r *match.Request, old *topology.Communicator, index int, member int32) (wish, bool) {
	w := wish{index: index}
	switch r.At.Call.Kind {
	case m0.Dup, m0.AdjacentCreate:
		return w, true
	case m0.GraphCreate:
		if int64(index) >= r.Room.N {
			w.colour = topology.Nobody
		}
		return w, r.Room.IsInt()
	case m0.Merge:
		w.key = memory.Flag(r.Tag.N != 0)
		return w, r.Tag.IsInt() && old.Inter()
	case m0.Split:
		if w.colour, w.key = r.Tag.N, r.Length.N; r.Tag.Is(m0.Undefined) {
			w.colour = topology.Nobody
		}
		return w, r.Length.IsInt() && (r.Tag.Is(m0.Undefined) || r.Tag.IsInt() && r.Tag.N >= 0)
	case m0.Create, m0.CreateGroup:
		id, ok := r.Tag.ID(m0.GroupClass)
		if !ok || id < 0 {
			return w, false
		}
		if w.colour, w.key = id, int64(x.Groups.Groups[id].RankOf(member)); w.key == topology.Nobody {
			w.colour = topology.Nobody
		} else if old.Inter() { // each side names its own group
			w.colour = 0
		}
		return w, true
	}
	if !r.Tag.IsInt() {
		return w, false
	}
	w.grid, w.colour = x.Groups.Grids[r.Tag.N], r.Length.N
	size := int64(1)
	for _, dim := range w.grid.Dims {
		size *= dim
	}
	if r.At.Call.Kind == m0.CartCreate && int64(index) >= size {
		w.colour = topology.Nobody
	}
	return w, true
}

// free makes the id of a communicator available, unless a request still needs it.
func (x *Actor) free(id int32, members []int32) {
	if id > m0.Self && !slices.ContainsFunc(members, func(member int32) bool {
		return slices.ContainsFunc(x.s.Procs[member].Requests, func(r match.Request) bool {
			return r.Kind != match.Unused && r.Comm == id && r.At.Call.Kind != m0.FreeComm
		})
	}) {
		x.s.Comms[id] = nil
	}
}

func (s *State) newCommunicator(c *topology.Communicator) sym.Value {
	id := len(s.Comms)
	if id < 64 { // looking for a hole pays only while states may still recur
		if hole := slices.Index(s.Comms[m0.Self+1:], nil); hole >= 0 {
			id = m0.Self + 1 + hole
		}
	}
	if id == len(s.Comms) {
		s.Comms, s.cursors = append(s.Comms, nil), append(s.cursors, 0)
	}
	s.Comms[id], s.cursors[id] = c, 0
	return sym.HandleOf(m0.CommClass, int64(id))
}
