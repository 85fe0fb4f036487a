package everysize

import "mpidl/extract/m0"

// An amount is the bytes that the members of a class pass to each other rank in a
// collective, or expect from it.
type amount struct {
	class *class
	bytes value
}

// compareCounts shows that each rank is sent as many bytes as it expects.
func (a *attempt) compareCounts(root linear) {
	var given, taken []amount
	for _, p := range a.team {
		x, call := a.run(p), p.Instr().Call
		if call.Args[m0.InList] != nil || call.Args[m0.InList2] != nil {
			a.doubt("a collective has a count for each rank")
			return
		}
		gives, takes := true, true
		if call.Kind == m0.Scatter || call.Kind == m0.Gather { // the other arguments count only at the root
			isRoot, known := x.zero(p.class.rank().minus(root))
			gives, takes = !known || isRoot == (call.Kind == m0.Scatter), !known || isRoot == (call.Kind == m0.Gather)
		}
		if gives {
			given = append(given, amount{p.class, x.bytesGiven(call)})
		}
		if takes {
			taken = append(taken, amount{p.class, x.bytes(call, m0.RecvCount, m0.RecvType)})
		}
	}
	a.spend(len(given) * len(taken) / 8)
	for _, from := range given {
		for _, to := range taken {
			if from.class != to.class || !to.class.fixed() {
				a.requireEqual(from.bytes, to.bytes)
			}
		}
	}
}

func (a *attempt) requireEqual(x, y value) {
	if x.kind != number || y.kind != number || !x.tame() || !y.tame() {
		if x != y || !x.sameOnAllRanks() {
			a.doubt("the counts of a collective may differ")
		}
		return
	}
	if x.r != 0 || y.r != 0 || !a.holds(x.minus(y.linear)) || !a.holds(y.minus(x.linear)) {
		a.suspect("the counts of a collective differ")
	}
}

func (x *exec) bytesGiven(call *m0.MPICall) value {
	inPlace := integer(0)
	if call.Args[m0.A] != nil {
		inPlace = x.truth(call.Args[m0.A])
	}
	sent, kept := x.bytes(call, m0.SendCount, m0.SendType), x.bytes(call, m0.RecvCount, m0.RecvType)
	switch inPlace {
	case integer(0):
		return sent
	case integer(1):
		return kept
	}
	return x.terms.choose(inPlace, kept, sent)
}

// bytes returns how much data the items of a call hold.
func (x *exec) bytes(call *m0.MPICall, count, datatype m0.Role) value {
	if call.Args[count] == nil {
		return value{}
	}
	return x.times(call.Args[count], x.sizeOf(x.eval(call.Args[datatype])))
}

func (x *exec) times(count *m0.Expr, each value) value {
	switch n := x.convert(x.eval(count), count.Type, m0.I64).plain(); {
	case n == integer(0) || each == integer(1):
		return n
	case n == integer(1):
		return each
	default:
		return x.binary(m0.Mul, m0.I64, n, each)
	}
}

// sizeOf returns the bytes of data in one item of a datatype.
func (x *exec) sizeOf(datatype value) value {
	if _, size, ok := m0.Handle(datatype.c).Layout(); ok && datatype.kind == handle {
		return integer(size - m0.Handle(datatype.c).Padding())
	}
	if datatype.kind == shared {
		switch made := x.terms.all[datatype.id]; {
		case made.op == m0.Convert: // to the header's type of handle
			return x.sizeOf(made.x)
		case made.name == m0.Derived:
			return made.x
		}
	}
	return x.terms.apply(m0.Apply, m0.I64, m0.TypeSize, datatype)
}

// requireValid doubts a message that MPI may refuse, since under an error handler
// the call then returns without having sent or received it.
func (x *exec) requireValid(call *m0.MPICall) {
	if x.prog.HandlesErrors && call.Flags&m0.Buffered != 0 {
		x.doubt("the attached buffer may be too small")
	}
	for _, roles := range [][2]m0.Role{{m0.SendCount, m0.SendType}, {m0.RecvCount, m0.RecvType}} {
		if !x.prog.HandlesErrors || call.Args[roles[0]] == nil {
			continue
		}
		count, datatype := x.eval(call.Args[roles[0]]), x.eval(call.Args[roles[1]])
		each, predefined := x.sizeOf(datatype), datatype.kind == handle
		if !count.numeric() || !count.tame() || !x.surely(count.linear) || !each.numeric() || !predefined {
			x.doubt("a count or a datatype may not be valid")
		}
	}
}
