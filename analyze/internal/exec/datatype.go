package exec

import (
	"math"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// ofMPI evaluates the functions of Apply that are MPI's.
func (x *Runner) ofMPI(e *m0.Expr, args []sym.Value) (sym.Value, bool) {
	switch e.Name {
	case m0.Elements:
		return x.elements(args[0], args[1]), true
	case m0.TypeSize:
		return x.sizeOfType(args[0]), true
	case m0.Contiguous:
		return x.contiguous(args[0], args[1]), true
	case m0.Derived:
		return x.apply(m0.Derived, e.Type, args[0], x.unfollowed()), true
	case m0.Extended:
		return x.extend(args[0], args[1], args[2], args[3]), true
	case m0.LaidOut:
		return x.layOut(args[0], args[1], args[2]), true
	case m0.Provided: // all ranks run on one library
		return x.apply(e.Name, e.Type, args[0]), true
	case m0.Outcome:
		return x.outcome(args[0]), true
	case m0.FileOutcome:
		return x.outcome(sym.False), true
	case m0.Opened:
		return x.Choose(x.Terms.Truth(m0.I32, args[1]), sym.HandleOf(m0.CommClass, m0.None), args[0]), true
	case m0.Truncated:
		return x.p.Truncated, true
	}
	return sym.Value{}, false
}

// unfollowed returns an argument that makes the result of a function Blurred.
func (m *Context) unfollowed() sym.Value { return m.Terms.Atom("known", 0, m0.Other, sym.Blurred) }

// sizeOfType returns the bytes of data in one item of a datatype.
func (x *Runner) sizeOfType(datatype sym.Value) sym.Value {
	datatype = x.s.Facts.Resolve(datatype)
	if cond, yes, no, ok := x.Terms.Alternatives(datatype); ok {
		return x.Choose(cond, x.sizeOfType(yes), x.sizeOfType(no))
	}
	if _, size, ok := m0.Handle(datatype.N).Layout(); ok && datatype.Kind == sym.Handle {
		return sym.Int(size - m0.Handle(datatype.N).Padding())
	}
	if bytes, ok := x.Terms.Argument(datatype, m0.Derived); ok {
		return bytes
	}
	return x.apply(m0.TypeSize, m0.U32, datatype, x.unfollowed())
}

func (x *Runner) contiguous(count, of sym.Value) sym.Value {
	h := m0.Handle(of.N)
	if elem, size, ok := h.Layout(); ok && of.Kind == sym.Handle && h.Padding() == 0 &&
		count.IsInt() && count.N >= 0 && count.N < math.MaxInt32/max(size, 1) {
		return sym.Value{Kind: sym.Handle, N: int64(m0.Datatype(0, elem, int32(count.N*size)))}
	}
	return x.apply(m0.Derived, m0.I32, x.Terms.Binary(m0.Mul, m0.I64, count, x.sizeOfType(of)), x.unfollowed())
}

// elements is MPI_Get_count: bytes that are no whole number of items give MPI_UNDEFINED.
func (x *Runner) elements(bytes, datatype sym.Value) sym.Value {
	each := x.sizeOfType(datatype)
	if !each.IsInt() || each.N <= 0 {
		return x.apply(m0.Elements, m0.I32, bytes, each, x.unfollowed())
	}
	whole := x.Terms.Binary(m0.Eq, m0.I32, x.Terms.Binary(m0.Rem, m0.I32, bytes, each), sym.False)
	return x.Terms.Choose(whole, x.Terms.Binary(m0.Div, m0.I32, bytes, each), x.Named(m0.Undefined))
}

// Bytes returns the memory that so many items cover, or Unset if the datatype's
// layout is unknown. A call that has no count may fill all that follows its buffer.
func (x *Runner) Bytes(call *m0.MPICall, count, datatype m0.Role) (size sym.Value, elem m0.Type) {
	t := x.Eval(call.Args[datatype])
	elem, each, ok := m0.Handle(t.N).Layout()
	switch {
	case t.Kind != sym.Handle || !ok, m0.Handle(t.N).Padding() > 0 && !call.Kind.Collective():
		return sym.Value{}, m0.Other
	case call.Args[count] == nil:
		return sym.Int(memory.Endless), elem
	}
	return x.Terms.Binary(m0.Mul, m0.I64, x.Eval(call.Args[count]), sym.Int(each)), elem
}

// Amount returns the bytes of data in so many items of a datatype.
func (x *Runner) Amount(count, datatype sym.Value) sym.Value {
	count, each := x.s.Facts.Resolve(count), x.sizeOfType(datatype)
	if !each.IsInt() {
		x.Log.Pin(count)
	}
	return x.Terms.Binary(m0.Mul, m0.I64, count, each)
}
