package machine

import (
	"math"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// contribute fills in what a collective sends and where its result goes.
func (x *exec) contribute(r *request, comm *communicator) {
	call := r.at.Call
	own, n := int64(comm.rankOf(x.p.rank)), int64(comm.size())
	isRoot := int64(r.peer) == own
	times := func(size sym.Value, n int64) sym.Value {
		if size.Kind == sym.Unset || size == sym.Int(endless) {
			return size
		}
		return x.terms.Binary(m0.Mul, m0.I64, size, sym.Int(n))
	}
	from := x.eval(call.Args[m0.SendBuf])
	r.buffer, r.tag = x.eval(call.Args[m0.RecvBuf]), x.eval(call.Args[m0.Reduction])
	r.room, r.elem = x.bytes(call, m0.RecvCount, m0.RecvType)
	var elem m0.Type
	if r.length, elem = x.bytes(call, m0.SendCount, m0.SendType); elem != m0.Other {
		r.elem = elem
	}
	gathers := call.Kind == m0.Gather || call.Kind == m0.Allgather
	if from == sym.HandleOf(m0.AddressClass, m0.InPlace) {
		if from, r.length = r.buffer, r.room; gathers && x.extent(r.room) < endless {
			from = x.plus(from, own*x.extent(r.room))
		}
	}

	switch kind := call.Kind; {
	case kind == m0.Alltoall || kind == m0.Scatter && isRoot:
		r.data = x.payload(from, times(r.length, n))
	case kind != m0.Scatter && (kind != m0.Bcast || isRoot):
		r.data = x.payload(from, r.length)
	}
	switch kind := call.Kind; {
	case kind == m0.Bcast && isRoot, (kind == m0.Gather || kind == m0.Reduce) && !isRoot:
		r.buffer, r.room = sym.Value{}, sym.Value{}
	case gathers || kind == m0.Alltoall:
		r.room = times(r.room, n)
	}
}

// distribute gives each part of a collective its result in place of its contribution.
func (x *exec) distribute(parts []*request) {
	wanted := func(r *request) bool { return r.buffer.Kind != sym.Unset }
	call := parts[0].at.Call
	results := make([]*object, len(parts))
	var shared *object
	for i, r := range parts {
		if !wanted(r) || call.Flags&m0.Irregular != 0 || x.Exhausted() {
			continue
		}
		switch call.Kind {
		case m0.Scatter:
			results[i] = x.block(parts[r.peer], int32(i))
		case m0.Scan:
			results[i] = x.reduce(parts[:i+1])
		case m0.Alltoall:
			results[i] = x.concatenate(r, parts, func(from *request) *object { return x.block(from, int32(i)) })
		default:
			if shared == nil {
				shared = x.sharedResult(r, parts)
			}
			results[i] = shared
		}
	}
	for i, r := range parts {
		r.data = results[i]
	}
}

// sharedResult returns what all receivers of a collective get, even if we do
// not know what it is.
func (x *exec) sharedResult(r *request, parts []*request) *object {
	var result *object
	switch r.at.Call.Kind {
	case m0.Bcast:
		result = parts[r.peer].data
	case m0.Gather, m0.Allgather:
		result = x.concatenate(r, parts, func(from *request) *object { return from.data })
	default:
		result = x.reduce(parts)
	}
	if size := x.extent(r.room); size < endless {
		return &object{cells: x.shifted(result, 0, size, 0)}
	}
	return nil
}

// frozen returns a payload that no process may change in place.
func (m *Machine) frozen(o *object) *object {
	if o == nil {
		return nil
	}
	return m.copyObject(o, 0)
}

// block returns the part of a contribution that is meant for one rank.
func (x *exec) block(from *request, rank int32) *object {
	if from.data == nil {
		return nil
	}
	size := x.extent(from.length)
	return &object{cells: x.shifted(from.data, int64(rank)*size, size, 0)}
}

func (x *exec) concatenate(into *request, parts []*request, piece func(*request) *object) *object {
	if x.extent(into.room) == endless {
		return nil
	}
	size := x.extent(into.room) / int64(len(parts))
	result := &object{}
	for i, from := range parts {
		x.steps++
		result.cells = append(result.cells, x.shifted(piece(from), 0, size, int64(i)*size)...)
	}
	return result
}

// mostReduced bounds the elements of a reduction that are worked out one by one.
const mostReduced = 4096

func (x *exec) reduce(parts []*request) *object {
	last := parts[len(parts)-1]
	size := min(x.extent(last.length), x.extent(last.room))
	op, known := sym.Value{}, false
	if i := slices.IndexFunc(parts, func(r *request) bool { return r.tag.Kind == sym.Handle }); i >= 0 {
		op, known = parts[i].tag, true
		size, last = min(size, x.extent(parts[i].room)), parts[i]
	}
	t := last.elem
	if !known || t == m0.Other || size/t.Size() > mostReduced || slices.ContainsFunc(parts, func(r *request) bool { return r.data == nil }) {
		return nil
	}
	result := &object{}
	operands := make([]sym.Value, len(parts))
	for offset := int64(0); offset < size; offset += t.Size() {
		for i, r := range parts {
			if operands[i], _ = x.peek(r.data, offset, t); operands[i].Kind == sym.Unset {
				return nil
			}
		}
		result.cells = append(result.cells, cell{offset: offset, size: t.Size(), typ: t, value: x.fold(m0.Handle(op.N).ID(), t, operands)})
	}
	return result
}

// mostFolded bounds the terms that one result of a reduction is built from.
const mostFolded = 16

func (x *exec) fold(op int64, t m0.Type, operands []sym.Value) sym.Value {
	x.steps += int64(len(operands))
	x.log.pin(operands...)
	symbolic := 0
	for _, v := range operands {
		symbolic += int(flag(v.Symbolic()))
	}
	if op >= m0.OpOther || t.Float() && symbolic == 0 && !inAnyOrder(op, t, operands) || symbolic > mostFolded {
		return x.terms.Fresh(t, sym.Blurred)
	}
	result := operands[0]
	if t.Float() && symbolic > 0 {
		// MPI rounds in an order of its own, so the term must equal none of the program's.
		result = x.terms.Binary(m0.Add, t, sym.Real(t, math.Copysign(0, -1)), operands[slices.IndexFunc(operands, sym.Value.Symbolic)])
		operands = slices.Clone(operands)
		operands[slices.IndexFunc(operands, sym.Value.Symbolic)] = operands[0]
	}
	for _, v := range operands[1:] {
		result = x.combine(op, t, result, v)
	}
	return result
}

// inAnyOrder reports whether a reduction of known floats has one result however
// MPI groups them: because nothing is rounded, or there is only one way.
func inAnyOrder(op int64, t m0.Type, operands []sym.Value) bool {
	exact := float64(1 << 53)
	if t == m0.F32 {
		exact = 1 << 24
	}
	const grain = 1 << 10 // a sum is exact if its terms are few enough multiples of 1/grain
	whole, sum, product := true, 0.0, 1.0
	for _, v := range operands {
		f := v.Float64()
		if v.Kind != sym.Float || math.IsNaN(f) {
			return false
		}
		if op == m0.OpSum {
			f *= grain
		}
		whole, sum, product = whole && f == math.Trunc(f), sum+math.Abs(f), product*max(math.Abs(f), 1)
	}
	return op == m0.OpMax || op == m0.OpMin || op == m0.OpSum && whole && sum < exact ||
		op == m0.OpProd && whole && product < exact || len(operands) <= 2 && op <= m0.OpProd
}

func (x *exec) combine(op int64, t m0.Type, a, b sym.Value) sym.Value {
	terms := x.terms
	truths := terms.Bounds(a).Hull(terms.Bounds(b)).Within(sym.Span{Lo: 0, Hi: 1})
	switch {
	case op == m0.OpLogicalOr || op == m0.OpMax && truths:
		return terms.Or(terms.Truth(t, a), terms.Truth(t, b))
	case op == m0.OpLogicalAnd || op == m0.OpMin && truths:
		return terms.And(terms.Truth(t, a), terms.Truth(t, b))
	case op == m0.OpMax:
		return terms.Choose(terms.Binary(m0.Lt, t, a, b), b, a)
	case op == m0.OpMin:
		return terms.Choose(terms.Binary(m0.Lt, t, a, b), a, b)
	}
	arithmetic := [...]m0.ExprOp{m0.OpSum: m0.Add, m0.OpProd: m0.Mul, m0.OpBitAnd: m0.And, m0.OpBitOr: m0.Or}
	return terms.Binary(arithmetic[op], t, a, b)
}
