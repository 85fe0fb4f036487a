package machine

import (
	"math"
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// contribute fills in what a collective sends and where its result goes.
func (x *Actor) contribute(r *match.Request, comm *topology.Communicator) {
	call := r.At.Call
	own, n := int64(comm.RankOf(x.p.Rank)), int64(comm.Size())
	isRoot := int64(r.Peer) == own
	times := func(size sym.Value, n int64) sym.Value {
		if size.Kind == sym.Unset || size == sym.Int(memory.Endless) {
			return size
		}
		return x.Terms.Binary(m0.Mul, m0.I64, size, sym.Int(n))
	}
	from := x.Eval(call.Args[m0.SendBuf])
	r.Buffer, r.Tag = x.Eval(call.Args[m0.RecvBuf]), x.Eval(call.Args[m0.Reduction])
	r.Room, r.Elem = x.Bytes(call, m0.RecvCount, m0.RecvType)
	if t := x.Eval(call.Args[m0.RecvType]); r.Room.Kind != sym.Unset {
		r.Padding = uint8(m0.Handle(t.N).Padding())
	}
	if call.Args[m0.InList2] != nil { // a displacement may be negative
		r.Room = sym.Value{}
	}
	var elem m0.Type
	if r.Length, elem = x.Bytes(call, m0.SendCount, m0.SendType); elem != m0.Other {
		r.Elem = elem
	}
	gathers := call.Kind == m0.Gather || call.Kind == m0.Allgather
	if from == sym.HandleOf(m0.AddressClass, m0.InPlace) {
		if from, r.Length = r.Buffer, r.Room; gathers && x.Extent(r.Room) < memory.Endless {
			from = x.Plus(from, own*x.Extent(r.Room))
		}
	}

	switch kind := call.Kind; {
	case kind == m0.Alltoall || kind == m0.Scatter && isRoot:
		r.Data = x.payload(from, times(r.Length, n))
	case kind != m0.Scatter && (kind != m0.Bcast || isRoot):
		r.Data = x.payload(from, r.Length)
	}
	switch kind := call.Kind; {
	case kind == m0.Bcast && isRoot, (kind == m0.Gather || kind == m0.Reduce) && !isRoot:
		r.Buffer, r.Room = sym.Value{}, sym.Value{}
	case gathers || kind == m0.Alltoall:
		r.Room = times(r.Room, n)
	}
}

// distribute gives each part of a collective its result in place of its contribution.
func (x *Actor) distribute(parts []*match.Request) {
	wanted := func(r *match.Request) bool { return r.Buffer.Kind != sym.Unset }
	call := parts[0].At.Call
	results := make([]*memory.Object, len(parts))
	var shared *memory.Object
	for i, r := range parts {
		if !wanted(r) || call.Flags&m0.Irregular != 0 || x.Exhausted() {
			continue
		}
		switch call.Kind {
		case m0.Scatter:
			results[i] = x.block(parts[r.Peer], int32(i))
		case m0.Scan:
			results[i] = x.reduce(parts[:i+1])
		case m0.Alltoall:
			results[i] = x.concatenate(r, parts, func(from *match.Request) *memory.Object { return x.block(from, int32(i)) })
		default:
			if shared == nil {
				shared = x.sharedResult(r, parts)
			}
			results[i] = shared
		}
	}
	for i, r := range parts {
		r.Data = results[i]
	}
}

// sharedResult returns what all receivers of a collective get, even if we do
// not know what it is.
func (x *Actor) sharedResult(r *match.Request, parts []*match.Request) *memory.Object {
	var result *memory.Object
	switch r.At.Call.Kind {
	case m0.Bcast:
		result = parts[r.Peer].Data
	case m0.Gather, m0.Allgather:
		result = x.concatenate(r, parts, func(from *match.Request) *memory.Object { return from.Data })
	default:
		result = x.reduce(parts)
	}
	if size := x.Extent(r.Room); size < memory.Endless {
		return &memory.Object{Cells: x.Shifted(result, 0, size, 0)}
	}
	return nil
}

// block returns the part of a contribution that is meant for one rank.
func (x *Actor) block(from *match.Request, rank int32) *memory.Object {
	if from.Data == nil {
		return nil
	}
	size := x.Extent(from.Length)
	return &memory.Object{Cells: x.Shifted(from.Data, int64(rank)*size, size, 0)}
}

func (x *Actor) concatenate(into *match.Request, parts []*match.Request, piece func(*match.Request) *memory.Object) *memory.Object {
	if x.Extent(into.Room) == memory.Endless {
		return nil
	}
	size := x.Extent(into.Room) / int64(len(parts))
	result := &memory.Object{}
	for i, from := range parts {
		x.Steps++
		result.Cells = append(result.Cells, x.Shifted(piece(from), 0, size, int64(i)*size)...)
	}
	return result
}

// mostReduced bounds the elements of a reduction that are worked out one by one.
const mostReduced = 4096

func (x *Actor) reduce(parts []*match.Request) *memory.Object {
	last := parts[len(parts)-1]
	size := min(x.Extent(last.Length), x.Extent(last.Room))
	op, known := sym.Value{}, false
	if i := slices.IndexFunc(parts, func(r *match.Request) bool { return r.Tag.Kind == sym.Handle }); i >= 0 {
		op, known = parts[i].Tag, true
		size, last = min(size, x.Extent(parts[i].Room)), parts[i]
	}
	t := last.Elem
	if !known || t == m0.Other || size/t.Size() > mostReduced || slices.ContainsFunc(parts, func(r *match.Request) bool { return r.Data == nil }) {
		return nil
	}
	result := &memory.Object{}
	operands := make([]sym.Value, len(parts))
	for offset := int64(0); offset < size; offset += t.Size() {
		for i, r := range parts {
			if operands[i], _ = x.Peek(r.Data, offset, t); operands[i].Kind == sym.Unset {
				return nil
			}
		}
		result.Cells = append(result.Cells, memory.Cell{Offset: offset, Size: t.Size(), Type: t, Value: x.fold(m0.Handle(op.N).ID(), t, operands)})
	}
	return result
}

// mostFolded bounds the terms that one result of a reduction is built from.
const mostFolded = 16

func (x *Actor) fold(op int64, t m0.Type, operands []sym.Value) sym.Value {
	x.Steps += int64(len(operands))
	x.Log.Pin(operands...)
	symbolic := 0
	for _, v := range operands {
		symbolic += int(memory.Flag(v.Symbolic()))
	}
	if op >= m0.OpOther || t.Float() && symbolic == 0 && !inAnyOrder(op, t, operands) || symbolic > mostFolded {
		return x.Terms.Fresh(t, sym.Blurred)
	}
	result := operands[0]
	if t.Float() && symbolic > 0 {
		// MPI rounds in an order of its own, so the term must equal none of the program's.
		result = x.Terms.Binary(m0.Add, t, sym.Real(t, math.Copysign(0, -1)), operands[slices.IndexFunc(operands, sym.Value.Symbolic)])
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
		op == m0.OpProd && whole && product < exact || len(operands) <= 2 && (op == m0.OpSum || op == m0.OpProd)
}

func (x *Actor) combine(op int64, t m0.Type, a, b sym.Value) sym.Value {
	terms := x.Terms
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
