package machine

import (
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// ofMPI evaluates the functions of Apply that are MPI's.
func (x *exec) ofMPI(e *m0.Expr, args []sym.Value) (sym.Value, bool) {
	if len(args) == 0 {
		return sym.Value{}, false
	}
	a, b := args[0], args[len(args)-1]
	elem, size, isType := m0.Handle(b.N).Layout()
	isType = isType && b.Kind == sym.Handle
	switch name := e.Name; {
	case name == m0.Elements && isType && size > 0 && (!a.IsInt() || a.N%size == 0):
		return x.terms.Binary(m0.Div, m0.I32, a, sym.Int(size)), true
	case name == m0.TypeSize && isType && elem != m0.Other:
		return sym.Int(size), true
	case name == m0.Contiguous && isType && a.IsInt() && a.N >= 0 && a.N < math.MaxInt32/max(size, 1):
		return sym.Value{Kind: sym.Handle, N: int64(m0.Datatype(0, elem, int32(a.N*size)))}, true
	case name == m0.Contiguous:
		return x.apply(name, e.Type, a, b, x.terms.Atom("known", 0, m0.Other, sym.Blurred)), true
	}
	return sym.Value{}, false
}
