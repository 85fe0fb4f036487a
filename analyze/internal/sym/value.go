// Package sym holds the values that the analysis computes with: concrete ones,
// and terms over what only a run can tell.
//
// Terms are interned, so two values are the same Value exactly when they are
// built alike. Equal Values are equal in every run; different ones may be too.
// Signed arithmetic on terms is that of the integers, since C leaves overflow
// undefined; unsigned arithmetic wraps.
package sym

import (
	"math"

	"mpidl/extract/m0"
)

// A Value is a scalar. The zero Value is one that was never set.
type Value struct {
	Kind Kind
	Obj  int32
	N    int64
}

// Kind says how to read a Value.
type Kind uint8

// The kinds.
const (
	Unset     Kind = iota
	Integer        // N
	Named          // N, written as the constant m0.Name(Obj)
	Float          // the bits of a float64 in N
	Handle         // m0.Handle(N)
	Function       // number N
	Pointer        // N bytes into object Obj
	PointerAt      // into object Obj, by the term N
	Term           // number N of the Table
	Counter        // not a value of the program: the trips of a loop
)

// The truth values.
var (
	False = Int(0)
	True  = Int(1)
)

// Int returns the integer n.
func Int(n int64) Value { return Value{Kind: Integer, N: n} }

// Bool returns True or False.
func Bool(b bool) Value {
	if b {
		return True
	}
	return False
}

// Real returns the float f, rounded to t.
func Real(t m0.Type, f float64) Value {
	if t == m0.F32 {
		f = float64(float32(f))
	}
	return Value{Kind: Float, N: int64(math.Float64bits(f))}
}

// HandleOf returns a handle of MPI.
func HandleOf(c m0.Class, id int64) Value { return Value{Kind: Handle, N: int64(m0.NewHandle(c, id))} }

// ID returns the number of v within a class of handles, if v is one of them.
func (v Value) ID(c m0.Class) (int64, bool) {
	return m0.Handle(v.N).ID(), v.Kind == Handle && m0.Handle(v.N).Class() == c
}

// IsInt reports whether v is a known integer, which is then N.
func (v Value) IsInt() bool { return v.Kind == Integer || v.Kind == Named }

// Is reports whether v was written as the constant name.
func (v Value) Is(name m0.Name) bool { return v.Kind == Named && v.Obj == int32(name) }

// IsPointer reports whether v points into a known object.
func (v Value) IsPointer() bool { return v.Kind == Pointer || v.Kind == PointerAt }

// Symbolic reports whether v holds a term.
func (v Value) Symbolic() bool { return v.Kind == Term || v.Kind == PointerAt }

// Float64 returns the number in a Float.
func (v Value) Float64() float64 { return math.Float64frombits(uint64(v.N)) }

// Offset returns how far a pointer leads into its object.
func (v Value) Offset() Value {
	if v.Kind == PointerAt {
		return Value{Kind: Term, N: v.N}
	}
	return Int(v.N)
}

// Into returns the pointer into an object at an offset.
func Into(object int32, offset Value) Value {
	if offset.Kind == Term {
		return Value{Kind: PointerAt, Obj: object, N: offset.N}
	}
	return Value{Kind: Pointer, Obj: object, N: offset.N}
}

func (v Value) numeric() bool { return v.IsInt() || v.Kind == Term }
