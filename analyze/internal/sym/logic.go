package sym

import "mpidl/extract/m0"

// mostArms bounds the choices among constants that operations look into.
const mostArms = 32

func (t *Table) isTruth(v Value) bool {
	return (v.Kind == Integer || v.Kind == Term && !t.is(v, linear)) && t.Bounds(v).Within(truthSpan)
}

// Truth returns 1 or 0 for a value of type typ.
func (t *Table) Truth(typ m0.Type, v Value) Value {
	if typ.Float() {
		return t.Binary(m0.Ne, typ, v, Real(typ, 0))
	}
	return t.Binary(m0.Ne, typ, v, False)
}

// Not returns the opposite of a truth value.
func (t *Table) Not(v Value) Value {
	switch {
	case v.Kind != Term:
		return Bool(v.N == 0)
	case t.is(v, not):
		return t.at(v).args[0]
	}
	return t.intern(term{op: not, typ: m0.I32, span: truthSpan, args: []Value{v}})
}

// As returns the truth of "cond is truth".
func (t *Table) As(cond Value, truth bool) Value {
	if truth {
		return cond
	}
	return t.Not(cond)
}

// And returns the conjunction of two truth values.
func (t *Table) And(a, b Value) Value { return t.Choose(a, b, False) }

// Or returns the disjunction of two truth values.
func (t *Table) Or(a, b Value) Value { return t.Choose(a, True, b) }

// Choose returns cond ? yes : no, for a truth value cond.
func (t *Table) Choose(cond, yes, no Value) Value {
	if t.is(cond, not) {
		cond, yes, no = t.Not(cond), no, yes
	}
	yes, no = t.given(cond, true, yes), t.given(cond, false, no)
	switch {
	case yes == no || cond == True:
		return yes
	case cond == False:
		return no
	case yes == True && no == False, yes == False && no == True:
		return t.As(cond, yes == True)
	}
	n := term{op: choice, typ: m0.I64, args: []Value{cond, yes, no}, span: t.Bounds(yes).Hull(t.Bounds(no))}
	if a, b := t.arms(yes), t.arms(no); a > 0 && b > 0 && a+b <= mostArms {
		n.arms = a + b
	}
	return t.intern(n)
}

// given simplifies v at its top, knowing the truth of cond.
func (t *Table) given(cond Value, truth bool, v Value) Value {
	switch {
	case v.Kind != Term:
	case v == cond:
		return Bool(truth)
	case t.is(v, not) && t.Not(v) == cond:
		return Bool(!truth)
	case t.is(v, choice) && t.at(v).args[0] == cond:
		return t.at(v).args[2-Bool(truth).N]
	}
	return v
}

// arms counts the alternatives of a value that is one of a few constants or
// pointers, and is 0 for any other.
func (t *Table) arms(v Value) int32 {
	switch {
	case v.Kind != Term || t.at(v).origin&Arguments != 0:
		return 1
	case t.is(v, choice):
		return t.at(v).arms
	}
	return 0
}

// Alternatives takes apart a choice among a few constants or pointers.
func (t *Table) Alternatives(v Value) (cond, yes, no Value, ok bool) {
	if !t.is(v, choice) || t.at(v).arms == 0 {
		return Value{}, Value{}, Value{}, false
	}
	args := t.at(v).args
	return args[0], args[1], args[2], true
}

// Substitute returns v with each term that is a key of with replaced. It adds
// what it has worked out to with.
func (t *Table) Substitute(v Value, with map[Value]Value) Value {
	if v.Kind == PointerAt {
		return Into(v.Obj, t.Substitute(v.Offset(), with))
	}
	if done, ok := with[v]; ok || v.Kind != Term {
		if ok {
			return done
		}
		return v
	}
	n := *t.at(v)
	args, changed := make([]Value, len(n.args)), false
	for i, a := range n.args {
		args[i] = t.Substitute(a, with)
		changed = changed || args[i] != a
	}
	t.Work++
	with[v] = v
	if changed {
		with[v] = t.rebuild(n, args)
	}
	return with[v]
}

func (t *Table) rebuild(n term, args []Value) Value {
	for i, a := range args {
		if n.op < choice && !a.numeric() || n.op == choice && i == 0 && !t.isTruth(a) || n.op == not && !t.isTruth(a) {
			return t.FreshIn(n.typ, Blurred, n.span)
		}
	}
	switch n.op {
	case linear:
		v := Int(n.k)
		for i, a := range args {
			v = t.Plus(v, n.coefs[i], a)
		}
		return v
	case atMost:
		return t.AtMost(args[0], Int(n.k))
	case equals:
		return t.Equal(args[0], Int(n.k))
	case not:
		return t.Not(args[0])
	case choice:
		return t.Choose(args[0], args[1], args[2])
	}
	if op, ok := operatorNamed[n.name]; ok {
		return t.Binary(op, m0.Type(args[2].N), args[0], args[1])
	}
	switch n.name {
	case "wrap":
		if n.typ == m0.U64 {
			return t.wrapped(n.typ, args[0])
		}
		return t.Convert(m0.I64, n.typ, args[0])
	case "convert":
		return t.Convert(m0.Type(args[1].N), n.typ, args[0])
	}
	if evaluatorOf(n.name, len(args)) != nil {
		return t.Call(n.name, n.typ, args...)
	}
	return t.applyIn(n.name, n.typ, n.span, args...)
}

// Leaves returns the terms that a truth value compares.
func (t *Table) Leaves(v Value) []Value {
	return t.bottoms(v, func(n *term) bool { return n.op == atom || n.op == function })
}

// bottoms returns, once each, the first terms on each way down from v that pass a test.
func (t *Table) bottoms(v Value, stop func(*term) bool) (found []Value) {
	t.NewSweep()
	var walk func(Value)
	walk = func(v Value) {
		if v.Kind != Term || t.at(v).visit == t.visit {
			return
		}
		n := t.at(v)
		if n.visit = t.visit; stop(n) {
			found = append(found, v)
			return
		}
		for _, a := range n.args {
			walk(a)
		}
	}
	walk(v)
	return found
}
