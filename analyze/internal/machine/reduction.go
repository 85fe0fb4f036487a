package machine

import (
	"cmp"
	"math"
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// mostReduced bounds the elements of a reduction that are worked out one by one.
const mostReduced = 4096

// reduce returns what a part gets of the contributions of some, or nil.
func (x *Actor) reduce(parts []*match.Request, into *match.Request) *memory.Object {
	size, t, op := x.Extent(into.Room), into.Elem, m0.Handle(into.Tag.N).ID()
	if len(parts) == 0 || into.Tag.Kind != sym.Handle || slices.ContainsFunc(parts, func(r *match.Request) bool { return r.Data == nil }) {
		return nil
	}
	if op == m0.OpMaxLoc || op == m0.OpMinLoc {
		return x.locateExtreme(parts, size, int64(into.Item), op)
	}
	if t == m0.Other || size/t.Size() > mostReduced {
		return nil
	}
	result := &memory.Object{}
	for offset := int64(0); offset < size; offset += t.Size() {
		operands := x.operands(parts, offset, t)
		if operands == nil {
			return nil
		}
		result.Cells = append(result.Cells, memory.Cell{Offset: offset, Size: t.Size(), Type: t, Value: x.fold(op, t, operands)})
	}
	return result
}

// operands returns what each part has at an offset, or nil.
func (x *Actor) operands(parts []*match.Request, offset int64, t m0.Type) []sym.Value {
	all := make([]sym.Value, len(parts))
	for i, r := range parts {
		if all[i], _ = x.Peek(r.Data, offset, t); all[i].Kind == sym.Unset {
			return nil
		}
	}
	return all
}

// mostCompared bounds the unknown values whose comparisons the facts can keep apart.
const mostCompared = 6

// locateExtreme reduces one pair of a value and an int by MPI_MAXLOC or MPI_MINLOC. If
// the values are not followed, the int may be any between the least and the greatest.
func (x *Actor) locateExtreme(parts []*match.Request, size, pair, op int64) *memory.Object {
	places := x.operands(parts, pair/2, m0.I32)
	if x.Log.Pin(places...); size != pair || pair == 0 || places == nil || slices.ContainsFunc(places, sym.Value.Symbolic) {
		return nil
	}
	first := parts[0].Data.Cells[0]
	values := x.operands(parts, 0, first.Type)
	winner := memory.Cell{Offset: pair / 2, Size: m0.I32.Size(), Type: m0.I32}
	typed := first.Offset == 0 && first.Size <= pair/2 && (first.Type.Signed() || first.Type.Float()) // as in all of MPI's pairs
	if x.Log.Pin(values...); !typed || values == nil ||
		len(parts) > mostCompared && slices.ContainsFunc(values, sym.Value.Symbolic) ||
		slices.ContainsFunc(values, func(v sym.Value) bool { return v.Kind == sym.Float && math.IsNaN(v.Float64()) }) {
		winner.Value = x.Terms.FreshIn(m0.I32, sym.Blurred, sym.Span{Lo: slices.MinFunc(places, byNumber).N, Hi: slices.MaxFunc(places, byNumber).N})
		return &memory.Object{Cells: []memory.Cell{winner}, Blurred: true}
	}
	order := make([]int, len(parts))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return byNumber(places[i], places[j]) })
	first.Value, winner.Value = values[order[0]], places[order[0]]
	for _, i := range order[1:] { // of equals, the least int wins
		v := values[i]
		less, greater := v, first.Value
		if op == m0.OpMaxLoc {
			less, greater = greater, less
		}
		wins := x.Terms.Binary(m0.Lt, first.Type, less, greater)
		first.Value, winner.Value = x.Terms.Choose(wins, v, first.Value), x.Terms.Choose(wins, places[i], winner.Value)
	}
	return &memory.Object{Cells: []memory.Cell{first, winner}, Blurred: true}
}

func byNumber(a, b sym.Value) int { return cmp.Compare(a.N, b.N) }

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
