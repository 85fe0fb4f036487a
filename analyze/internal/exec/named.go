package exec

import (
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// Named returns one of MPI's named constants.
func (m *Context) Named(n m0.Name) sym.Value {
	return sym.Value{Kind: sym.Named, Obj: int32(n), N: m.Prog.Header.Values[n]}
}

// A recognition is a rank's finding that a number of its own making equals a constant.
type recognition struct {
	rank int32
	name m0.Name
}

// recognise notes that two values, of which one is a named constant, may be equal.
func (x *Runner) recognise(a, b sym.Value) {
	if b.IsName() {
		a = b
	}
	x.recognised[recognition{x.p.Rank, m0.Name(a.Obj)}] = true
}

// Means reports whether v stands for a named constant. A mere number does not, since
// it is another in the next MPI, unless the rank has compared one with the constant.
// The path on which it did so is not kept: the library in use goes by the number on
// every path, so all that can be lost is a warning about other libraries.
func (x *Runner) Means(v sym.Value, n m0.Name) bool {
	return v.Is(n) || v.IsInt() && v.N == x.Prog.Header.Values[n] && x.recognised[recognition{x.p.Rank, n}]
}
