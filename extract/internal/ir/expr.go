package ir

import (
	"math"

	"mpidl/extract/m0"
)

// Constructors of expressions. They fold only what later passes must see through.

// Convert returns e as type t, by C's rules for numbers.
func Convert(e *m0.Expr, t m0.Type) *m0.Expr {
	switch {
	case e.Type == t:
		return e
	case e.Op == m0.HandleOf:
		return &m0.Expr{Op: m0.HandleOf, Type: t, N: e.N}
	case e.Op == m0.Const && !e.Type.Float() && (t.Integer() || t == m0.Ptr):
		return m0.Int(t, e.N)
	}
	return &m0.Expr{Op: m0.Convert, Type: t, X: e}
}

// Binary applies op to two operands of the same type.
func Binary(op m0.ExprOp, x, y *m0.Expr) *m0.Expr {
	if op.Compares() {
		return &m0.Expr{Op: op, Type: m0.I32, X: x, Y: y}
	}
	if x.Op == m0.Const && y.Op == m0.Const && x.Type.Integer() {
		switch op {
		case m0.Sub:
			return m0.Int(x.Type, x.N-y.N)
		case m0.Mul:
			return m0.Int(x.Type, x.N*y.N)
		}
	}
	return &m0.Expr{Op: op, Type: x.Type, X: x, Y: y}
}

// Zero returns 0, or the null pointer.
func Zero(t m0.Type) *m0.Expr { return m0.Int(t, 0) }

// Truth returns 1 or 0 for e.
func Truth(e *m0.Expr) *m0.Expr {
	if e.Op.Compares() {
		return e
	}
	return Binary(m0.Ne, e, Zero(e.Type))
}

// Offset moves a pointer by a constant.
func Offset(pointer *m0.Expr, bytes int64) *m0.Expr {
	if bytes == 0 {
		return pointer
	}
	return Binary(m0.Add, pointer, m0.Int(m0.I64, bytes))
}

// Load returns the value at addr.
func Load(t m0.Type, addr *m0.Expr) *m0.Expr { return &m0.Expr{Op: m0.Load, Type: t, X: addr} }

// Content stands for all the memory from a pointer on.
func Content(pointer *m0.Expr) *m0.Expr { return &m0.Expr{Op: m0.Content, Type: m0.Other, X: pointer} }

// Apply returns the value of a pure function.
func Apply(name string, t m0.Type, args ...*m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Apply, Type: t, Name: name, Args: args}
}

// Input returns a part of the command line or the environment.
func Input(name string, t m0.Type) *m0.Expr { return &m0.Expr{Op: m0.Input, Type: t, Name: name} }

// Data is a value that truly comes from outside the program.
func Data(t m0.Type, reach ...*m0.Expr) *m0.Expr { return &m0.Expr{Op: m0.Data, Type: t, Args: reach} }

// Unmodelled is a value that the program may well determine, but we do not.
func Unmodelled(t m0.Type, reach ...*m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Data, Type: t, N: m0.Unmodelled, Args: reach}
}

// Within is an unmodelled pointer to anywhere in the objects that some others point into.
func Within(pointers ...*m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Data, Type: m0.Ptr, N: m0.Unmodelled, Name: m0.Within, Args: pointers}
}

// PointersIn stands for each pointer in the objects that another points into.
func PointersIn(pointer *m0.Expr) *m0.Expr { return Within(Load(m0.Ptr, Within(pointer))) }

// Handle returns a predefined handle of MPI.
func Handle(h m0.Handle) *m0.Expr { return &m0.Expr{Op: m0.HandleOf, Type: m0.I32, N: int64(h)} }

// Choice returns cond ? yes : no.
func Choice(cond, yes, no *m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Select, Type: yes.Type, X: cond, Y: yes, Z: no}
}

// Between gives a range to a value that nothing else is known of.
func Between(e *m0.Expr, least int64, most *m0.Expr) *m0.Expr {
	return Apply(m0.Between, e.Type, e, m0.Int(e.Type, least), most)
}

// LargestInt returns INT_MAX.
func LargestInt() *m0.Expr { return m0.Int(m0.I32, math.MaxInt32) }

// NonZero is what a predicate gives for true, which C leaves open. It is the same
// for the same e.
func NonZero(e *m0.Expr) *m0.Expr { return Between(Apply("true", m0.I32, e), 1, LargestInt()) }
