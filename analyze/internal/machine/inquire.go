package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// inquire makes a call that involves no other rank. If its arguments are not
// known or not valid, neither are its results.
func (x *exec) inquire(in *m0.Instr) {
	var ok bool
	switch call := in.Call; {
	case call.Kind == m0.DimsCreate:
		ok = x.createDims(in)
	case call.Kind > m0.DimsCreate:
		comm := x.lookUp(x.eval(call.Args[m0.Comm]))
		ok = comm != nil && comm.grid != nil && x.inquireGrid(in, comm)
	default:
		g := x.groupOf(x.eval(call.Args[m0.Comm]))
		ok = g != nil && x.inquireGroup(in, g)
	}
	if ok {
		return
	}
	for _, dst := range []int{in.Dst, in.Dst2} {
		x.p.set(dst, x.terms.Fresh(m0.I32, sym.Blurred))
	}
	for _, out := range in.Call.Args[m0.OutList:] {
		x.forget(in, x.eval(out), sym.Value{}, sym.Blurred)
	}
}

func (x *exec) inquireGroup(in *m0.Instr, g *group) bool {
	args := &in.Call.Args
	var members []int32
	switch kind := in.Call.Kind; kind {
	case m0.RankIn:
		x.p.set(in.Dst, x.rankOrUndefined(g.rankOf(x.p.rank)))
		return true
	case m0.SizeOf:
		x.p.set(in.Dst, sym.Int(int64(g.size())))
		return true
	case m0.GroupOf:
		x.p.set(in.Dst, sym.HandleOf(m0.GroupClass, g.id))
		return true
	case m0.Include, m0.Exclude, m0.Translate:
		listed, ok := x.listedMembers(in, g)
		if members = listed; !ok {
			return false
		}
		if kind == m0.Exclude {
			members = filter(g, x.groups.intern(listed), false)
		}
	default:
		other := x.groupOf(x.eval(args[m0.A]))
		if other == nil {
			return false
		}
		if members = filter(g, other, kind == m0.Intersect); kind == m0.Union {
			members = slices.Concat(g.members, filter(other, g, false))
		}
	}
	x.steps += int64(g.size())
	if in.Call.Kind != m0.Translate {
		x.p.set(in.Dst, sym.HandleOf(m0.GroupClass, x.groups.intern(members).id))
		return true
	}
	into := x.groupOf(x.eval(args[m0.B]))
	for i := 0; into != nil && i < len(members); i++ {
		x.putInt(in, x.eval(args[m0.OutList]), i, x.rankOrUndefined(into.rankOf(members[i])))
	}
	return into != nil
}

func (m *Machine) rankOrUndefined(rank int32) sym.Value {
	if rank == nobody {
		return m.named(m0.Undefined)
	}
	return sym.Int(int64(rank))
}

// filter returns the members of g that are, or are not, in other.
func filter(g, other *group, inside bool) []int32 {
	return slices.DeleteFunc(slices.Clone(g.members), func(member int32) bool { return (other.rankOf(member) != nobody) != inside })
}

func (x *exec) listedMembers(in *m0.Instr, g *group) ([]int32, bool) {
	width := int64(1)
	if in.Call.Flags&m0.Triplets != 0 {
		width = 3
	}
	count, ok := x.integer(x.eval(in.Call.Args[m0.A]))
	list, known := x.ints(in.Call.Args[m0.InList], count*width)
	var members []int32
	for row := range slices.Chunk(list, int(width)) {
		first, last, stride := row[0], row[0], int64(1)
		if len(row) == 3 {
			last, stride = row[1], row[2]
		}
		for rank := first; ok && (rank-last)*stride <= 0; rank += stride {
			if ok = stride != 0 && 0 <= rank && rank < int64(g.size()); ok {
				members = append(members, g.member(int32(rank)))
			}
		}
	}
	return members, ok && known
}

// ints returns an array of I32, if all of it is known.
func (x *exec) ints(array *m0.Expr, count int64) ([]int64, bool) {
	var list []int64
	addr := x.eval(array)
	for i := range count {
		n, ok := x.integer(x.load(x.plus(addr, i*m0.I32.Size()), m0.I32))
		if x.steps++; !ok || x.Exhausted() {
			return nil, false
		}
		list = append(list, n)
	}
	return list, count >= 0
}

func (x *exec) putInt(in *m0.Instr, array sym.Value, i int, v sym.Value) {
	if array.Kind != sym.Unset {
		x.store(in, x.plus(array, int64(i)*m0.I32.Size()), m0.I32, v)
	}
}

func (x *exec) putInts(in *m0.Instr, role m0.Role, list []int64) {
	for i, n := range list {
		x.putInt(in, x.eval(in.Call.Args[role]), i, sym.Int(n))
	}
}
