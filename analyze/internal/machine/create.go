package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// describeNew fills in what the process asks of a collective that makes or frees
// a communicator. What is not known stays Unset, and so then does the result.
// It reports false if the call is over.
func (x *exec) describeNew(r *request, comm *communicator) bool {
	in := r.at
	args := &in.Call.Args
	known := func(role m0.Role) sym.Value {
		v := x.s.facts.Resolve(x.eval(args[role]))
		if x.log.pin(v); v.Symbolic() {
			return sym.Value{}
		}
		return v
	}
	switch in.Call.Kind {
	case m0.Dup:
		r.buffer, r.room = x.eval(args[m0.RecvBuf]), sym.Int(m0.Ptr.Size())
	case m0.Split, m0.Create:
		r.tag, r.length = known(m0.A), known(m0.B)
	case m0.CreateGroup:
		r.tag, r.length = known(m0.A), known(m0.B)
		switch g := x.groupOf(r.tag); {
		case g == nil || r.length.Kind == sym.Unset:
			x.lose(in, "the group or the tag of %s is not known", in.Call.Name)
			return false
		case g.rankOf(x.p.rank) == nobody:
			x.p.set(in.Dst2, sym.HandleOf(m0.CommClass, m0.None))
			x.p.top().pc++
			return false
		}
	case m0.CartCreate:
		r.tag = x.describeGrid(args, int64(comm.size()))
	case m0.CartSub:
		if comm.grid != nil {
			r.tag, r.length = x.describeSubgrid(args, comm)
		}
	}
	return true
}

func (x *exec) describeGrid(args *[m0.NumRoles]*m0.Expr, size int64) sym.Value {
	count, ok := x.integer(x.eval(args[m0.A]))
	dims, dimsKnown := x.ints(args[m0.InList], count)
	periods, periodsKnown := x.ints(args[m0.InList2], count)
	var periodic []bool
	for d := 0; d < len(dims) && periodsKnown; d++ {
		periodic = append(periodic, periods[d] != 0)
		size /= max(dims[d], 1)
		ok = ok && dims[d] > 0 && size > 0
	}
	if !ok || !dimsKnown || !periodsKnown {
		return sym.Value{}
	}
	return sym.Int(x.groups.grid(dims, periodic).id)
}

// describeSubgrid returns the grid that is kept, and which copy of it the process is in.
func (x *exec) describeSubgrid(args *[m0.NumRoles]*m0.Expr, comm *communicator) (kept, colour sym.Value) {
	g := comm.grid
	remain, ok := x.ints(args[m0.InList], int64(len(g.dims)))
	if !ok {
		return sym.Value{}, sym.Value{}
	}
	var dims []int64
	var periodic []bool
	coords := g.coordinates(int64(comm.rankOf(x.p.rank)))
	for d := range g.dims {
		if remain[d] != 0 {
			dims, periodic, coords[d] = append(dims, g.dims[d]), append(periodic, g.periodic[d]), 0
		}
	}
	corner, _ := g.rankAt(coords)
	return sym.Int(x.groups.grid(dims, periodic).id), sym.Int(corner)
}

// A wish is the new communicator that one rank asks to be in.
type wish struct {
	index  int
	colour int64 // negative for none
	key    int64
	grid   *grid
}

func (x *exec) createOrFree(parts []*request, members []int32) {
	s, first := x.s, parts[0]
	if first.at.Call.Kind == m0.FreeComm {
		x.free(first.comm, members)
		return
	}
	wishes := make([]wish, len(parts))
	for i, r := range parts {
		w, ok := x.wishOf(r, i, members[i])
		if wishes[i] = w; !ok {
			for _, r := range parts {
				r.result = x.terms.Fresh(m0.I32, sym.Blurred)
			}
			return
		}
		r.result = sym.HandleOf(m0.CommClass, m0.None)
	}
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Or(cmp.Compare(a.colour, b.colour), cmp.Compare(a.key, b.key)) })
	for len(wishes) > 0 {
		var ranks []int32
		for len(ranks) < len(wishes) && wishes[len(ranks)].colour == wishes[0].colour {
			ranks = append(ranks, members[wishes[len(ranks)].index])
		}
		if wishes[0].colour >= 0 {
			handle := s.newCommunicator(&communicator{x.groups.intern(ranks), wishes[0].grid})
			for _, w := range wishes[:len(ranks)] {
				parts[w.index].result = handle
			}
		}
		wishes = wishes[len(ranks):]
	}
}

func (x *exec) wishOf(r *request, index int, member int32) (wish, bool) {
	w := wish{index: index}
	switch r.at.Call.Kind {
	case m0.Dup:
		w.grid = x.communicator(x.s, r.comm, member).grid
		return w, true
	case m0.Split:
		if w.colour, w.key = r.tag.N, r.length.N; r.tag.Is(m0.Undefined) {
			w.colour = nobody
		}
		return w, r.length.IsInt() && (r.tag.Is(m0.Undefined) || r.tag.IsInt() && r.tag.N >= 0)
	case m0.Create, m0.CreateGroup:
		id, ok := r.tag.ID(m0.GroupClass)
		if !ok || id < 0 {
			return w, false
		}
		if w.colour, w.key = id, int64(x.groups.groups[id].rankOf(member)); w.key == nobody {
			w.colour = nobody
		}
		return w, true
	}
	if !r.tag.IsInt() {
		return w, false
	}
	w.grid, w.colour = x.groups.grids[r.tag.N], r.length.N
	size := int64(1)
	for _, dim := range w.grid.dims {
		size *= dim
	}
	if r.at.Call.Kind == m0.CartCreate && int64(index) >= size {
		w.colour = nobody
	}
	return w, true
}

// free makes the id of a communicator available, unless a request still needs it.
func (x *exec) free(id int32, members []int32) {
	if id > m0.Self && !slices.ContainsFunc(members, func(member int32) bool {
		return slices.ContainsFunc(x.s.procs[member].requests, func(r request) bool {
			return r.kind != unused && r.comm == id && r.at.Call.Kind != m0.FreeComm
		})
	}) {
		x.s.comms[id] = nil
	}
}
