package sym

import "mpidl/extract/m0"

// The number of MPI_PROC_NULL is -1 in one header and -2 in another, so a peer
// counts as null only if it comes from that constant, and not from `rank - 1`.
// It may come through any conversions and arithmetic: what is computed from a
// named constant remembers that, and is the constant again when it has its number.

// computedFrom is added to the Obj of a Named value that has another number.
const computedFrom = 1 << 8

// result returns the integer n, which has been computed from the operands.
func (t *Table) result(n int64, operands ...Value) Value {
	v := Int(n)
	for _, from := range operands {
		name := from.Obj &^ computedFrom
		switch {
		case from.Kind != Named && (from.Kind != Float || from.Obj == 0) || name >= int32(m0.NumNames):
		case n == t.Names[name]:
			return Value{Kind: Named, Obj: name, N: n}
		default:
			v = Value{Kind: Named, Obj: name | computedFrom, N: n}
		}
	}
	return v
}

// IsName reports whether v is one of MPI's named constants.
func (v Value) IsName() bool { return v.Kind == Named && v.Obj < int32(m0.NumNames) }

// keepName makes a float remember the named constant that it has been converted from.
func keepName(float, from Value) Value {
	if from.Kind == Named && from.Obj&^computedFrom < int32(m0.NumNames) || from.Kind == Float && from.Obj != 0 {
		float.Obj = from.Obj | computedFrom
	}
	return float
}

// MadeAlike reports whether a handle stands for every group or datatype that the
// program makes with the same content, although MPI gives each its own.
func MadeAlike(v Value) bool {
	h := m0.Handle(v.N)
	elem, size, isType := h.Layout()
	return v.Kind == Handle && (isType && h == m0.Datatype(0, elem, int32(size)) || h.Class() == m0.GroupClass && h.ID() > m0.EmptyGroup)
}
