package lower

import (
	"math"

	"mpidl/extract/m0"
)

// Constructors of expressions. They fold only what later passes must see through.

func convert(e *m0.Expr, t m0.Type) *m0.Expr {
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

func binary(op m0.ExprOp, x, y *m0.Expr) *m0.Expr {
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

func zeroOf(t m0.Type) *m0.Expr { return m0.Int(t, 0) }

// truth returns 1 or 0 for e.
func truth(e *m0.Expr) *m0.Expr {
	if e.Op.Compares() {
		return e
	}
	return binary(m0.Ne, e, zeroOf(e.Type))
}

func offset(pointer *m0.Expr, bytes int64) *m0.Expr {
	if bytes == 0 {
		return pointer
	}
	return binary(m0.Add, pointer, m0.Int(m0.I64, bytes))
}

func load(t m0.Type, addr *m0.Expr) *m0.Expr { return &m0.Expr{Op: m0.Load, Type: t, X: addr} }

func content(pointer *m0.Expr) *m0.Expr { return &m0.Expr{Op: m0.Content, Type: m0.Other, X: pointer} }

func apply(name string, t m0.Type, args ...*m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Apply, Type: t, Name: name, Args: args}
}

func input(name string, t m0.Type) *m0.Expr { return &m0.Expr{Op: m0.Input, Type: t, Name: name} }

// data is a value that truly comes from outside the program.
func data(t m0.Type, reach ...*m0.Expr) *m0.Expr { return &m0.Expr{Op: m0.Data, Type: t, Args: reach} }

// unmodelled is a value that the program may well determine, but we do not.
func unmodelled(t m0.Type, reach ...*m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Data, Type: t, N: m0.Unmodelled, Args: reach}
}

// within is an unmodelled pointer to anywhere in the objects that some others point into.
func within(pointers ...*m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Data, Type: m0.Ptr, N: m0.Unmodelled, Name: m0.Within, Args: pointers}
}

// pointersIn stands for each pointer in the objects that another points into.
func pointersIn(pointer *m0.Expr) *m0.Expr { return within(load(m0.Ptr, within(pointer))) }

func handle(h m0.Handle) *m0.Expr { return &m0.Expr{Op: m0.HandleOf, Type: m0.I32, N: int64(h)} }

func choice(cond, yes, no *m0.Expr) *m0.Expr {
	return &m0.Expr{Op: m0.Select, Type: yes.Type, X: cond, Y: yes, Z: no}
}

// between gives a range to a value that nothing else is known of.
func between(e *m0.Expr, least int64, most *m0.Expr) *m0.Expr {
	return apply(m0.Between, e.Type, e, m0.Int(e.Type, least), most)
}

// given is an input that a path may rest on only with values that make cond true.
// No proof counts on cond.
func given(e, cond *m0.Expr) *m0.Expr { return apply(m0.Given, e.Type, e, truth(cond)) }

// both evaluates to whether x and y hold.
func both(x, y *m0.Expr) *m0.Expr { return choice(x, truth(y), zeroOf(m0.I32)) }

func largestInt() *m0.Expr { return m0.Int(m0.I32, math.MaxInt32) }

// nonZero is what a predicate gives for true, which C leaves open. It is the same
// for the same e.
func nonZero(e *m0.Expr) *m0.Expr { return between(apply("true", m0.I32, e), 1, largestInt()) }
