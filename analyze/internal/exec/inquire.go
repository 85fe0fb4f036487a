package exec

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// inquire makes a call that involves no other rank. If its arguments are not
// known or not valid, neither are its results.
func (x *Runner) inquire(in *m0.Instr) {
	var ok bool
	switch call := in.Call; {
	case call.Kind == m0.DimsCreate:
		ok = x.createDims(in)
	case call.Kind.AsksGrid():
		comm := x.LookUp(x.Eval(call.Args[m0.Comm]))
		ok = comm != nil && comm.Grid != nil && x.inquireGrid(in, comm)
	case slices.Contains([]m0.Kind{m0.RemoteSize, m0.RemoteGroup, m0.IsInter, m0.Degrees, m0.Neighbours}, call.Kind):
		comm := x.LookUp(x.Eval(call.Args[m0.Comm]))
		ok = comm != nil && x.inquirePeers(in, comm)
	case call.Kind == m0.RankIn || call.Kind == m0.SizeOf:
		result := x.rankOrSize(call.Kind, x.Eval(call.Args[m0.Comm]))
		x.p.Set(in.Dst, result)
		ok = result.Kind != sym.Unset
	default:
		g := x.GroupOf(x.Eval(call.Args[m0.Comm]))
		ok = g != nil && x.inquireGroup(in, g)
	}
	if ok {
		return
	}
	for _, dst := range []int{in.Dst, in.Dst2} {
		x.p.Set(dst, x.Terms.Fresh(m0.I32, sym.Blurred))
	}
	for _, out := range in.Call.Args[m0.OutList:] {
		x.Forget(in, x.Eval(out), sym.Value{}, sym.Blurred)
	}
}

// asksNothing reports whether a call wants the rank or size of a null communicator,
// which ends the job.
func (x *Runner) asksNothing(call *m0.MPICall) bool {
	return (call.Kind == m0.RankIn || call.Kind == m0.SizeOf) && !x.Prog.HandlesErrors &&
		x.s.Facts.Resolve(x.Eval(call.Args[m0.Comm])) == sym.HandleOf(m0.CommClass, m0.None)
}

func (x *Runner) inquirePeers(in *m0.Instr, comm *topology.Communicator) bool {
	switch in.Call.Kind {
	case m0.IsInter:
		x.p.Set(in.Dst, sym.Bool(comm.Inter()))
		return true
	case m0.RemoteSize:
		x.p.Set(in.Dst, sym.Int(int64(comm.Remote(x.p.Rank).Size())))
		return comm.Inter()
	case m0.RemoteGroup:
		x.p.Set(in.Dst, sym.HandleOf(m0.GroupClass, comm.Remote(x.p.Rank).ID))
		return comm.Inter()
	}
	rank, ok := int64(comm.RankOf(x.p.Rank)), true
	if in.Call.Args[m0.A] != nil {
		rank, ok = x.Integer(x.Eval(in.Call.Args[m0.A]))
	}
	if !ok || comm.Graph == nil || rank < 0 || rank >= int64(comm.Size()) {
		return false
	}
	sources, destinations, _ := comm.Neighbours(int32(rank))
	x.p.Set(in.Dst, sym.Int(int64(len(sources))))
	x.p.Set(in.Dst2, sym.Int(int64(len(destinations))))
	for i, list := range [][]int32{sources, destinations} {
		// An array that is too short gets only the first.
		room, known := int64(len(list)), true
		if limit := in.Call.Args[[]m0.Role{m0.B, m0.Count}[i]]; limit != nil {
			room, known = x.Integer(x.Eval(limit))
		}
		for n, neighbour := range list[:max(min(room, int64(len(list))), 0)] {
			x.PutInt(in, x.Eval(in.Call.Args[m0.OutList+m0.Role(i)]), n, sym.Int(int64(neighbour)))
		}
		ok = ok && known
	}
	return ok
}

// rankOrSize returns that of a group or communicator, which data may choose among
// a few, or Unset if it is not known.
func (x *Runner) rankOrSize(kind m0.Kind, handle sym.Value) sym.Value {
	handle = x.s.Facts.Resolve(handle)
	if cond, first, second, ok := x.Terms.Alternatives(handle); ok {
		null := sym.HandleOf(m0.CommClass, m0.None) // with which the call would end the job
		switch yes, no := x.rankOrSize(kind, first), x.rankOrSize(kind, second); {
		case first == null && !x.Prog.HandlesErrors:
			return no
		case second == null && !x.Prog.HandlesErrors:
			return yes
		case yes.Kind != sym.Unset && no.Kind != sym.Unset:
			return x.Choose(cond, yes, no)
		}
	}
	switch g := x.GroupOf(handle); {
	case g == nil:
		return sym.Value{}
	case kind == m0.SizeOf:
		return sym.Int(int64(g.Size()))
	default:
		return x.rankOrUndefined(g.RankOf(x.p.Rank))
	}
}

func (x *Runner) inquireGroup(in *m0.Instr, g *topology.Group) bool {
	args := &in.Call.Args
	var members []int32
	switch kind := in.Call.Kind; kind {
	case m0.GroupOf:
		x.p.Set(in.Dst, sym.HandleOf(m0.GroupClass, g.ID))
		return true
	case m0.Include, m0.Exclude, m0.Translate:
		listed, ok := x.listedMembers(in, g)
		if members = listed; !ok {
			return false
		}
		if kind == m0.Exclude {
			members = filter(g, x.Groups.Intern(listed), false)
		}
	default:
		other := x.GroupOf(x.Eval(args[m0.A]))
		if other == nil {
			return false
		}
		if members = filter(g, other, kind == m0.Intersect); kind == m0.Union {
			members = slices.Concat(g.Members, filter(other, g, false))
		}
	}
	x.Steps += int64(g.Size())
	if in.Call.Kind != m0.Translate {
		x.p.Set(in.Dst, sym.HandleOf(m0.GroupClass, x.Groups.Intern(members).ID))
		return true
	}
	into := x.GroupOf(x.Eval(args[m0.B]))
	for i := 0; into != nil && i < len(members); i++ {
		x.PutInt(in, x.Eval(args[m0.OutList]), i, x.rankOrUndefined(into.RankOf(members[i])))
	}
	return into != nil
}

func (m *Context) rankOrUndefined(rank int32) sym.Value {
	if rank == topology.Nobody {
		return m.Named(m0.Undefined)
	}
	return sym.Int(int64(rank))
}

// filter returns the members of g that are, or are not, in other.
func filter(g, other *topology.Group, inside bool) []int32 {
	return slices.DeleteFunc(slices.Clone(g.Members), func(member int32) bool { return (other.RankOf(member) != topology.Nobody) != inside })
}

func (x *Runner) listedMembers(in *m0.Instr, g *topology.Group) ([]int32, bool) {
	width := int64(1)
	if in.Call.Flags&m0.Triplets != 0 {
		width = 3
	}
	count, ok := x.Integer(x.Eval(in.Call.Args[m0.A]))
	list, known := x.Ints(in.Call.Args[m0.InList], count*width)
	var members []int32
	for row := range slices.Chunk(list, int(width)) {
		first, last, stride := row[0], row[0], int64(1)
		if len(row) == 3 {
			last, stride = row[1], row[2]
		}
		for rank := first; ok && (rank-last)*stride <= 0; rank += stride {
			if ok = stride != 0 && 0 <= rank && rank < int64(g.Size()); ok {
				members = append(members, g.Member(int32(rank)))
			}
		}
	}
	return members, ok && known
}

// Ints returns an array of I32, if all of it is known.
func (x *Runner) Ints(array *m0.Expr, count int64) ([]int64, bool) {
	var list []int64
	addr := x.Eval(array)
	for i := range count {
		n, ok := x.Integer(x.Load(x.Plus(addr, i*m0.I32.Size()), m0.I32))
		if x.Steps++; !ok || x.Exhausted() {
			return nil, false
		}
		list = append(list, n)
	}
	return list, count >= 0
}

// PutInt sets entry i of an array of I32, which may be missing.
func (x *Runner) PutInt(in *m0.Instr, array sym.Value, i int, v sym.Value) {
	if array.Kind != sym.Unset {
		x.Store(in, x.Plus(array, int64(i)*m0.I32.Size()), m0.I32, v)
	}
}

func (x *Runner) putInts(in *m0.Instr, role m0.Role, list []int64) {
	for i, n := range list {
		x.PutInt(in, x.Eval(in.Call.Args[role]), i, sym.Int(n))
	}
}
