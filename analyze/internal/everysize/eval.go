package everysize

import (
	"strings"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// An exec runs a process.
type exec struct {
	viewer
	*process

	// alone is set while the process runs ahead to try something out. It then
	// neither waits for the others nor takes a short cut through a loop.
	alone bool
}

func (x *exec) on(p *process) *exec { return &exec{x.viewer, p, x.alone} }

// eval returns the value of e, which is unknown for nil.
func (x *exec) eval(e *m0.Expr) value {
	if e == nil {
		return value{}
	}
	switch e.Op {
	case m0.Const:
		if e.Type.Float() {
			return x.terms.apply(m0.Const, e.Type, "", integer(e.N))
		}
		return integer(e.N)
	case m0.Named:
		return x.named(m0.Name(e.N))
	case m0.HandleOf:
		return value{kind: handle, linear: constant(e.N)}
	case m0.FuncAt:
		return value{kind: function, linear: constant(e.N)}
	case m0.SlotOf:
		return x.Slots[int(x.Top().FirstSlot)+int(e.N)]
	case m0.LocalAt:
		return value{kind: pointer, id: int32(x.Top().FirstLocal) + int32(e.N)}
	case m0.GlobalAt:
		return value{kind: pointer, id: int32(e.N)}
	case m0.Load:
		return x.load(x.eval(e.X), e.Type)
	case m0.Data, m0.Input, m0.Content:
		return value{}
	case m0.Apply:
		return x.function(e)
	case m0.Convert:
		return x.convert(x.eval(e.X), e.X.Type, e.Type)
	case m0.Select:
		switch cond := x.truth(e.X); cond {
		case integer(1):
			return x.eval(e.Y)
		case integer(0):
			return x.eval(e.Z)
		default:
			return x.terms.choose(cond, x.eval(e.Y), x.eval(e.Z))
		}
	}
	return x.binary(e.Op, e.X.Type, x.eval(e.X), x.eval(e.Y))
}

func (a *attempt) named(n m0.Name) value {
	return value{named, int32(n), constant(a.prog.Header.Values[n])}
}

// result returns the integer n, which has been computed from the operands. As in the
// machine, what comes from a named constant is that constant when it has its number.
func (a *attempt) result(n int64, operands ...value) value {
	v := integer(n)
	for _, from := range operands {
		if from.kind != named && from.kind != renamed {
			continue
		}
		if name := a.named(m0.Name(from.id)); name.c == n {
			return name
		}
		v.kind, v.id = renamed, from.id
	}
	return v
}

// truth returns 1, 0, or a value that is shared or unknown.
func (x *exec) truth(e *m0.Expr) value {
	v := x.eval(e)
	if v.kind == shared {
		return v
	}
	return x.binary(m0.Ne, e.Type, v, integer(0))
}

func (x *exec) function(e *m0.Expr) value {
	args := make([]value, len(e.Args))
	for i, arg := range e.Args {
		args[i] = x.eval(arg)
	}
	switch {
	case e.Name == m0.Allocated && args[0].kind == pointer:
		return value{nullable, args[0].id, args[0].linear}
	case e.Name == m0.Outcome || e.Name == m0.FileOutcome || e.Name == m0.Opened: // a call may fail on one rank alone
	case e.Name == m0.LaidOut:
		return args[0]
	case e.Name == m0.TypeSize:
		return x.convert(x.sizeOf(args[0]), m0.I64, e.Type)
	case e.Name == m0.Contiguous:
		return x.terms.apply(m0.Apply, e.Type, m0.Derived, x.times(e.Args[0], x.sizeOf(args[1])))
	case len(args) == 0 && strings.HasPrefix(e.Name, "MPI_"), // a predefined datatype
		len(args) == 1 || len(args) == 2:
		return x.terms.apply(m0.Apply, e.Type, e.Name, args...)
	}
	return value{}
}

func (x *exec) convert(v value, from, to m0.Type) value {
	switch {
	case from == m0.Other || to == m0.Other:
		return value{}
	case from == to:
		return v
	case from.Float() || to.Float() || v.kind == shared:
		return x.terms.apply(m0.Convert, to, "", v, integer(int64(from)))
	case v.kind == alternating:
		return value{}
	case v.kind == counter:
		return x.counted(v.linear, to)
	case v.isInt():
		return x.result(to.Wrap(v.c), v)
	case v.kind == number:
		return x.fit(v.linear, to)
	case to.Size() >= m0.I32.Size() && !v.isPointer() || to == m0.Ptr:
		return v
	}
	return value{}
}

// checkedSize is the size up to which int and long are shown not to overflow.
// Beyond it they are assumed not to, or `rank + size` would be out of reach.
const checkedSize = 1 << 22

// fit returns a number as type t holds it.
func (x *exec) fit(n linear, t m0.Type) value {
	if n.isConstant() {
		return integer(t.Wrap(n.c))
	}
	least, greatest := t.Bounds()
	if !t.Signed() {
		least = 0
	}
	size := int64(checkedSize)
	if t.Size() < m0.I32.Size() {
		size = MaxSize
	}
	if !n.tame() {
		return value{}
	}
	if lo, hi := x.extremes(n, x.focus, size); least <= lo && hi <= greatest {
		return numberOf(n)
	}
	if t == m0.U32 && x.surely(n.times(-1).add(-1)) {
		n = n.add(1 << 32)
	} else if t == m0.U32 && x.surely(n.add(-1<<32)) {
		n = n.add(-1 << 32)
	}
	if x.surely(n.add(-least)) && (t.Size() == 8 || x.surely(constant(greatest).minus(n))) {
		return numberOf(n)
	}
	return value{}
}

func (x *exec) binary(op m0.ExprOp, t m0.Type, a, b value) value {
	switch {
	case t == m0.Other:
		return value{}
	case t.Float():
	case a.isInt() && b.isInt():
		if n, ok := sym.Compute(op, t, a.c, b.c); ok && op.Compares() {
			return integer(n)
		} else if ok {
			return x.result(n, a, b)
		}
		return value{}
	case a.numeric() && b.numeric():
		if v := x.arithmetic(op, t, a.linear, b.linear); v.kind != unknown {
			return v
		}
	case a.isPointer():
		return x.onPointer(op, a, b)
	case a.kind == counter || b.kind == counter:
		return x.onCounter(op, t, a, b)
	case op == m0.Eq || op == m0.Ne:
		if a.kind == handle && b.kind == handle || a.kind == function && b == integer(0) ||
			a == integer(0) && b == handleOf(m0.AddressClass, m0.InPlace) {
			return boolean(a == b == (op == m0.Eq))
		}
	}
	return x.withParity(x.terms.apply(op, t, "", a, b), op, t, a, b)
}

func (x *exec) onPointer(op m0.ExprOp, a, b value) value {
	switch {
	case op == m0.Add && a.hasOffset() && b.numeric() && b.tame() && a.plus(b.linear).tame():
		return value{pointer, a.id, a.plus(b.linear)}
	case op == m0.Add:
		return value{kind: inside, id: a.id}
	case (op == m0.Eq || op == m0.Ne) && (a.kind == pointer && b == integer(0) || b == handleOf(m0.AddressClass, m0.InPlace)):
		return boolean(op == m0.Ne)
	}
	return value{}
}

// arithmetic works on two numbers that are not both constants.
func (x *exec) arithmetic(op m0.ExprOp, t m0.Type, a, b linear) value {
	if !a.tame() || !b.tame() || !t.Integer() || t == m0.U64 && (a.isConstant() && a.c < 0 || b.isConstant() && b.c < 0) {
		return value{}
	}
	if a.isConstant() && (op == m0.Mul || op == m0.And || op == m0.Or || op == m0.Xor) {
		a, b = b, a
	}
	switch {
	case op.Compares():
		return x.compare(op, b.minus(a))
	case op == m0.Add:
		return x.fit(a.plus(b), t)
	case op == m0.Sub:
		return x.fit(a.minus(b), t)
	case op == m0.Rem:
		return x.remainder(a, b)
	case !b.isConstant():
	case op == m0.Mul && tameFactor(b.c):
		return x.fit(a.times(b.c), t)
	case op >= m0.And && 0 <= b.c && b.c < mostModulus:
		// The operation touches only the low bits, which a residue gives.
		span := int64(1)
		for span <= b.c {
			span *= 2
		}
		if low, ok := x.residue(a, span); ok && op == m0.And {
			return integer(low & b.c)
		} else if ok {
			changed, _ := sym.Compute(op, t, low, b.c)
			return x.fit(a.add(changed-low), t)
		}
	}
	return value{}
}

// compare relates two numbers, given the second less the first.
func (x *exec) compare(op m0.ExprOp, excess linear) value {
	var yes, known bool
	switch op {
	case m0.Lt:
		yes, known = x.notNegative(excess.add(-1))
	case m0.Le:
		yes, known = x.notNegative(excess)
	default:
		yes, known = x.zero(excess)
		yes = yes == (op == m0.Eq)
	}
	if !known {
		return value{}
	}
	return boolean(yes)
}

// mostWraps bounds the quotients that are tried for a remainder.
const mostWraps = 4

func (x *exec) remainder(a, m linear) value {
	if !x.surely(m.add(-1)) {
		return value{}
	}
	positive, known := x.notNegative(a)
	if !known {
		return value{}
	}
	sign := int64(1) // C gives the result the sign of a
	if !positive {
		sign, a = -1, a.times(-1)
	}
	if m.isConstant() && m.c <= mostModulus {
		if residue, ok := x.residue(a, m.c); ok {
			return integer(sign * residue)
		}
		return value{}
	}
	for range mostWraps {
		wraps, known := x.notNegative(a.minus(m))
		if !known {
			break
		}
		if !wraps {
			return numberOf(a.times(sign))
		}
		a = a.minus(m)
	}
	return value{}
}
