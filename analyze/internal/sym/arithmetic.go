package sym

import (
	"math"
	"slices"

	"mpidl/extract/m0"
)

var operatorNamed = map[string]m0.ExprOp{
	"+": m0.Add, "-": m0.Sub, "*": m0.Mul, "/": m0.Div, "%": m0.Rem, "<<": m0.Shl, ">>": m0.Shr,
	"&": m0.And, "|": m0.Or, "^": m0.Xor, "==": m0.Eq, "<": m0.Lt, "<=": m0.Le,
}

// Binary applies an operator to two operands of type typ.
func (t *Table) Binary(op m0.ExprOp, typ m0.Type, a, b Value) Value {
	if a.IsInt() && b.IsInt() && !typ.Float() {
		if n, ok := Compute(op, typ, a.N, b.N); ok && op.Compares() {
			return Int(n)
		} else if ok {
			return t.result(n, a, b)
		}
		return t.Fresh(typ, Blurred)
	}
	if op == m0.Ne {
		return t.Not(t.Binary(m0.Eq, typ, a, b))
	}
	fewFloats := typ.Float() && t.arms(b) > 0 && t.arms(a)*t.arms(b) <= mostArms // as in log10(n) / log10(2)
	if cond, yes, no, ok := t.Alternatives(a); ok && (b.Kind != Term || typ == m0.Ptr || fewFloats) {
		on := func(arm Value) Value {
			if typ == m0.Ptr && op == m0.Add && arm == False && b.Kind == Term {
				return arm // C lets null move by zero at most, and so the sum is still one of a few pointers
			}
			return t.Binary(op, typ, arm, b)
		}
		return t.Choose(cond, on(yes), on(no))
	}
	if cond, yes, no, ok := t.Alternatives(b); ok && (a.Kind != Term || typ == m0.Ptr) {
		return t.Choose(cond, t.Binary(op, typ, a, yes), t.Binary(op, typ, a, no))
	}
	switch {
	case typ == m0.Other:
		return t.unknownResult(op, typ)
	case typ.Float():
		return t.float(op, typ, a, b)
	case !a.numeric() || !b.numeric():
		return t.onObjects(op, typ, a, b)
	case op.Compares():
		if v, ok := t.compareArms(op, typ, a, b, 3); ok {
			return v
		}
		return t.compare(op, typ, a, b)
	}
	return t.integer(op, typ, a, b)
}

// Compute applies an operator to two known integers, unless C leaves the result
// undefined in a way that machines do not agree on.
func Compute(op m0.ExprOp, typ m0.Type, a, b int64) (int64, bool) {
	ua, ub, signed := uint64(a), uint64(b), typ.Signed()
	var n int64
	switch op {
	case m0.Add:
		n = a + b
	case m0.Sub:
		n = a - b
	case m0.Mul:
		n = a * b
	case m0.Div, m0.Rem:
		if b == 0 {
			return 0, false
		}
		if n = int64(ua / ub); signed {
			n = a / b
		}
		if op == m0.Rem {
			n = a - n*b
		}
	case m0.Shl, m0.Shr:
		if b < 0 || b >= 8*typ.Size() {
			return 0, false
		}
		if n = int64(ua >> ub); op == m0.Shl {
			n = a << ub
		} else if signed {
			n = a >> ub
		}
	case m0.And:
		n = a & b
	case m0.Or:
		n = a | b
	case m0.Xor:
		n = a ^ b
	case m0.Eq, m0.Ne:
		return Bool((a == b) == (op == m0.Eq)).N, true
	default:
		return Bool(signed && a < b || !signed && ua < ub || op == m0.Le && a == b).N, true
	}
	return typ.Wrap(n), true
}

func (t *Table) unknownResult(op m0.ExprOp, typ m0.Type) Value {
	if op.Compares() {
		return t.FreshIn(m0.I32, Blurred, truthSpan)
	}
	return t.Fresh(typ, Blurred)
}

// uninterpreted returns a op b as a term that equals only itself.
func (t *Table) uninterpreted(op m0.ExprOp, typ m0.Type, span Span, a, b Value) Value {
	signs := [...]string{"+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "==", "", "<", "<="}
	result := typ
	if op.Compares() {
		result, span = m0.I32, truthSpan
	}
	return t.applyIn(signs[op-m0.Add], result, span, a, b, Int(int64(typ)))
}

func (t *Table) float(op m0.ExprOp, typ m0.Type, a, b Value) Value {
	if op == m0.Eq && (a.Kind != Float || b.Kind != Float) && b != Real(typ, 0) {
		// Floats are equal by being copies, as of a maximum, which we do not follow.
		return t.applyIn("equal floats", m0.I32, truthSpan, a, b, t.Atom("known", 0, m0.Other, Blurred))
	}
	if a.Kind != Float || b.Kind != Float {
		return t.uninterpreted(op, typ, unbounded, a, b)
	}
	switch x, y := a.Float64(), b.Float64(); op {
	case m0.Add:
		return Real(typ, x+y)
	case m0.Sub:
		return Real(typ, x-y)
	case m0.Mul:
		return Real(typ, x*y)
	case m0.Div:
		return Real(typ, x/y)
	default:
		return Bool(x == y && op != m0.Lt || x < y && op != m0.Eq)
	}
}

// onObjects handles pointers, functions and handles.
func (t *Table) onObjects(op m0.ExprOp, typ m0.Type, a, b Value) Value {
	switch {
	case op == m0.Add && a.IsPointer() && b.numeric():
		return Into(a.Obj, t.Plus(a.Offset(), 1, b))
	case a.IsPointer() && b.IsPointer() && a.Obj == b.Obj && (op == m0.Sub || op.Compares()):
		return t.Binary(op, m0.I64, a.Offset(), b.Offset())
	case op != m0.Eq:
	case a.Kind == Term || b.Kind == Term:
		return t.uninterpreted(op, typ, truthSpan, a, b)
	case a == b && MadeAlike(a):
	case !a.IsInt() && !b.IsInt() || a == False || b == False:
		return Bool(a == b)
	}
	return t.unknownResult(op, typ)
}

func (t *Table) compare(op m0.ExprOp, typ m0.Type, a, b Value) Value {
	wide := !typ.Signed() && typ.Size() == 8 // held as bits, so a negative one is huge
	switch {
	case op == m0.Eq:
		return t.Equal(a, b)
	case wide && (t.Bounds(a).Lo < 0 || t.Bounds(b).Lo < 0):
		if op == m0.Le {
			return t.Not(t.compare(m0.Lt, typ, b, a))
		}
		return t.uninterpreted(op, typ, truthSpan, a, b)
	case op == m0.Lt:
		return t.Not(t.AtMost(b, a))
	}
	return t.AtMost(a, b)
}

func (t *Table) integer(op m0.ExprOp, typ m0.Type, a, b Value) Value {
	commutes := op == m0.Mul || op >= m0.And
	if commutes && (a.IsInt() || b.Kind == Term && b.N < a.N) {
		a, b = b, a
	}
	span, natural := SpanOf(typ), t.Bounds(a).Lo >= 0
	switch divides := op == m0.Div || op == m0.Rem; {
	case op == m0.Add:
		return t.wrapped(typ, t.Plus(a, 1, b))
	case op == m0.Sub:
		return t.wrapped(typ, t.Plus(a, -1, b))
	case op == m0.Mul && b.IsInt():
		return t.wrapped(typ, t.Plus(False, b.N, a))
	case divides && a == False: // a zero divisor would be undefined
		return False
	case divides && a == b:
		return Bool(op == m0.Div)
	case divides && b.IsInt() && b.N > 0 && (typ.Signed() || natural):
		return t.byConstant(op, typ, a, b)
	case op == m0.And && t.isTruth(a) && t.isTruth(b):
		return t.And(a, b)
	case op == m0.Or && t.isTruth(a) && t.isTruth(b):
		return t.Or(a, b)
	case op == m0.And && b.IsInt() && b.N >= 0:
		span = Span{0, b.N}
	case op >= m0.Shl && op != m0.And && b == False:
		return a
	}
	return t.uninterpreted(op, typ, span, a, b)
}

func (t *Table) byConstant(op m0.ExprOp, typ m0.Type, a, divisor Value) Value {
	if q, exact := t.Quotient(a, divisor.N); exact && op == m0.Div {
		return q
	} else if exact {
		return False
	}
	if offset, _, _ := t.Parts(a); op == m0.Rem && typ.Signed() {
		// All but a constant is a multiple, so only the sign is open.
		if _, exact := t.Quotient(t.Plus(a, -1, Int(offset)), divisor.N); exact {
			rest := (offset%divisor.N + divisor.N) % divisor.N
			return t.Choose(t.AtMost(False, a), Int(rest), Int((rest-divisor.N)%divisor.N))
		}
	}
	span := SpanOf(typ)
	if op == m0.Rem {
		span = Span{1 - divisor.N, divisor.N - 1}
	}
	if t.Bounds(a).Lo >= 0 {
		span.Lo = 0
	}
	return t.uninterpreted(op, typ, span, a, divisor)
}

// wrapped reduces the exact result of an operation to its type.
func (t *Table) wrapped(typ m0.Type, v Value) Value {
	if typ.Signed() && v.Kind == Term {
		return v
	}
	// A count of 64 bits does not get far enough to wrap, but a multiple may.
	if _, _, coefs := t.Parts(v); typ == m0.U64 && !t.Bounds(v).finite() && slices.ContainsFunc(coefs, func(c int64) bool { return magnitude(c) > 1 }) {
		return t.Apply("wrap", typ, v)
	}
	return t.Convert(m0.I64, typ, v)
}

// Convert changes the type of a value.
func (t *Table) Convert(from, to m0.Type, v Value) Value {
	if cond, yes, no, ok := t.Alternatives(v); ok {
		return t.Choose(cond, t.Convert(from, to, yes), t.Convert(from, to, no))
	}
	switch {
	case from == m0.Other || to == m0.Other:
		return t.Fresh(to, Blurred)
	case from.Float() || to.Float():
		return t.convertFloat(from, to, v)
	case v.Kind == Handle || SpanOf(from).Within(SpanOf(to)) || v.numeric() && t.Bounds(v).Within(SpanOf(to)):
		return v
	case v.IsInt():
		return t.result(to.Wrap(v.N), v)
	}
	return t.Apply("wrap", to, v)
}

func (t *Table) convertFloat(from, to m0.Type, v Value) Value {
	switch {
	case v.IsInt() && to == m0.F32 && (from != m0.U64 || v.N >= 0): // by way of a double it would round twice
		return Real(to, float64(float32(v.N)))
	case v.IsInt() && from == m0.U64:
		return Real(to, float64(uint64(v.N)))
	case v.IsInt():
		return keepName(Real(to, float64(v.N)), v)
	case v.Kind != Float:
		return t.Apply("convert", to, v, Int(int64(from)))
	case to.Float():
		return keepName(Real(to, v.Float64()), v)
	}
	if f := v.Float64(); math.Abs(f) < 1<<62 && SpanOf(to).Has(int64(f)) && (to != m0.U64 || f > -1) {
		return t.result(int64(f), v)
	}
	return t.Fresh(to, Blurred)
}
