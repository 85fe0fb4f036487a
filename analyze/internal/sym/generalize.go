package sym

import (
	"maps"
	"math"
	"slices"

	"mpidl/extract/m0"
)

// A Pattern stands for every list of values that comes from giving its
// variables values under which its facts hold. Any other term in it stands for
// itself.
//
// Widening ends: a position goes from fixed, to a line a + d*t, to a variable,
// and after that variables only split, while each widening that changes no
// position drops a fact or weakens it to a sign.
type Pattern struct {
	Values    []Value
	Facts     *Facts
	Variables map[Value]bool
}

// binding finds the variable of a position and the value that would make the
// position equal to v. solved is false if there is none.
func (t *Table) binding(p Pattern, position, v Value) (variable, value Value, solved bool) {
	if position.Kind == PointerAt && v.IsPointer() && v.Obj == position.Obj {
		position, v = position.Offset(), v.Offset()
	}
	if position.Kind != Term {
		return Value{}, Value{}, false
	}
	if p.Variables[position] && t.Bounds(position) == unbounded {
		return position, v, v.Kind != Unset
	}
	_, leaves, coefs := t.Parts(position)
	i := slices.IndexFunc(leaves, func(leaf Value) bool { return p.Variables[leaf] })
	if i < 0 || !v.numeric() {
		return Value{}, Value{}, false
	}
	value, solved = t.Quotient(t.Plus(v, -1, t.Plus(position, -coefs[i], leaves[i])), coefs[i])
	return leaves[i], value, solved
}

// match gives the variables values, and returns the positions that still differ.
func (t *Table) match(p Pattern, values []Value, facts *Facts) (with map[Value]Value, differ []int) {
	with = map[Value]Value{}
	for i, position := range p.Values {
		variable, value, solved := t.binding(p, position, values[i])
		if _, bound := with[variable]; solved && !bound && facts.Range(value).Within(t.Bounds(variable)) {
			with[variable] = value
		}
		switch {
		case solved && with[variable] == value:
		case position.Kind == Unset: // stands for anything
		case variable.Kind == Unset && position == values[i]:
		default:
			differ = append(differ, i)
		}
	}
	return with, differ
}

// Covers reports whether p stands for the values, given the facts about them.
func (t *Table) Covers(p Pattern, values []Value, facts *Facts) bool {
	with, differ := t.match(p, values, facts)
	return len(differ) == 0 && !slices.ContainsFunc(p.Facts.Conditions(), func(cond Value) bool {
		return !facts.Holds(t.Substitute(cond, with))
	})
}

// A widening is the making of one wider pattern.
type widening struct {
	*Table
	old, wide Pattern
	facts     *Facts // about the new values

	// The values that the wide pattern's variables have for the old pattern and
	// for the new values, and the variable that an old term has become.
	inOld, inNew, renamed map[Value]Value

	steps      Value
	pairs      map[[2]Value]Value
	candidates []Value
}

// Widen returns a pattern that covers both p and the values, and the facts that
// were lost on the way, unless the two sides exactly make up for that. hints, if not nil, proposes further facts about the wide
// values; those that hold on both sides are kept.
func (t *Table) Widen(p Pattern, values []Value, facts *Facts, hints func([]Value) []Value) (wide Pattern, lost []Value) {
	with, differ := t.match(p, values, facts)
	w := widening{
		Table: t, old: p, facts: facts, inNew: with,
		wide:  Pattern{Values: slices.Clone(p.Values), Variables: map[Value]bool{}},
		inOld: map[Value]Value{}, renamed: map[Value]Value{}, pairs: map[[2]Value]Value{},
	}
	maps.Copy(w.wide.Variables, p.Variables)
	for _, i := range differ {
		w.wide.Values[i] = w.cover(p.Values[i], values[i])
	}
	if hints != nil {
		w.candidates = append(w.candidates, hints(w.wide.Values)...)
	}

	kept := NoFacts(t)
	both := func(cond Value) bool {
		return p.Facts.Holds(t.Substitute(cond, w.inOld)) && facts.Holds(t.Substitute(cond, w.inNew))
	}
	for _, cond := range p.Facts.Conditions() {
		if renamed := t.Substitute(cond, w.renamed); renamed != cond {
			w.candidates = append(w.candidates, renamed)
		}
		if both(cond) {
			kept.Assume(cond)
		} else {
			lost = append(lost, cond)
			w.candidates = append(w.candidates, t.weaker(cond)...)
		}
	}
	for _, cond := range w.candidates {
		if both(cond) {
			kept.Assume(cond)
		}
	}
	w.wide.Facts = &kept
	if len(lost) == 1 && len(w.wide.Variables) == 0 && kept.leavesOnly(t.Not(lost[0]), facts) {
		lost = nil
	}
	return w.wide, lost
}

// weaker returns what may be left of a fact that no longer holds: one side of an
// equation, or a sign.
func (t *Table) weaker(cond Value) []Value {
	v, _ := t.positive(cond)
	if !t.is(v, equals) && !t.is(v, atMost) {
		return nil
	}
	form, k := t.at(v).args[0], Int(t.at(v).k)
	left := []Value{t.AtMost(True, form), t.AtMost(False, form)}
	if t.is(cond, equals) {
		left = append(left, t.AtMost(form, k), t.AtMost(k, form))
	}
	return left
}

// leavesOnly reports whether f and cond together imply all of other. Then to drop
// the opposite of cond adds nothing but what other allows.
func (f *Facts) leavesOnly(cond Value, other *Facts) bool {
	rest := f.Clone()
	return rest.Assume(cond) && !slices.ContainsFunc(other.Conditions(), func(c Value) bool { return !rest.Holds(c) })
}

// cover returns a value that stands for both a, of the old pattern, and b.
func (w *widening) cover(a, b Value) Value {
	switch {
	case b.Kind == Unset:
		return b
	case a.IsPointer() && b.IsPointer() && a.Obj == b.Obj:
		return Into(a.Obj, w.cover(a.Offset(), b.Offset()))
	case !a.numeric() || !b.numeric() || a.Kind == Named || b.Kind == Named:
		return w.variable(a, b)
	}
	k, leaves, _ := w.Parts(a)
	if d := w.Plus(b, -1, a); d.Kind == Integer && d.N != 0 &&
		!slices.ContainsFunc(leaves, func(leaf Value) bool { return w.old.Variables[leaf] }) {
		if w.steps.Kind == Unset {
			w.steps = w.newVariable(Span{0, math.MaxInt64}, False, True)
		}
		return w.Plus(a, d.N, w.steps)
	}
	a, b = w.Plus(a, -1, Int(k)), w.Plus(b, -1, Int(k))
	stride := max(GCD(w.divisor(a), w.divisor(b)), 1) // a counter keeps its step
	a, _ = w.Quotient(a, stride)
	b, _ = w.Quotient(b, stride)
	return w.Plus(Int(k), stride, w.variable(a, b))
}

// divisor returns the greatest number that divides all the parts of v.
func (t *Table) divisor(v Value) int64 {
	d, _, coefs := t.Parts(v)
	for _, c := range coefs {
		d = GCD(d, c)
	}
	return GCD(d, 0)
}

// variable returns the one variable for all positions that hold this pair.
func (w *widening) variable(a, b Value) Value {
	if v, ok := w.pairs[[2]Value{a, b}]; ok {
		return v
	}
	v := w.newVariable(unbounded, a, b)
	w.pairs[[2]Value{a, b}] = v
	if _, taken := w.renamed[a]; a.Kind == Term && !taken {
		w.renamed[a] = v
	}
	if a.numeric() && b.numeric() {
		w.candidates = append(w.candidates, w.Inside(v, w.old.Facts.Range(a).Hull(w.facts.Range(b)))...)
		w.candidates = append(w.candidates, w.AtMost(False, v), w.AtMost(True, v))
	}
	return v
}

func (w *widening) newVariable(span Span, inOld, inNew Value) Value {
	v := w.FreshIn(m0.I64, Blurred, span)
	w.wide.Variables[v], w.inOld[v], w.inNew[v] = true, inOld, inNew
	return v
}

// Loosened returns the two bounds that a comparison would give if it were one
// step more generous: i <= n and i >= n-1 for i < n. One of them holds each
// time a counted loop tests its condition.
func (t *Table) Loosened(cond Value) []Value {
	v, _ := t.positive(cond)
	if !t.is(v, atMost) {
		return nil
	}
	form, limit := t.at(v).args[0], t.at(v).k
	return []Value{t.AtMost(form, Int(limit+1)), t.AtMost(Int(limit), form)}
}

// Pinned returns the difference of the two sides of a comparison, if the facts
// make them equal or one apart, as a term that is zero.
func (f *Facts) Pinned(cond Value) (zero Value, ok bool) {
	v, _ := f.table.positive(cond)
	if !f.table.is(v, atMost) && !f.table.is(v, equals) {
		return Value{}, false
	}
	form := f.table.at(v).args[0]
	span := f.Range(form)
	return f.table.Plus(form, -1, Int(span.Lo)), span.Lo == span.Hi
}

// Solve returns a leaf of zero that satisfies wanted, the newest such, and what
// it must be for zero to be 0.
func (t *Table) Solve(zero Value, wanted func(Value) bool) (leaf, value Value, ok bool) {
	_, leaves, coefs := t.Parts(zero)
	for i, leaf := range slices.Backward(leaves) {
		if (coefs[i] == 1 || coefs[i] == -1) && wanted(leaf) {
			return leaf, t.Plus(leaf, -coefs[i], zero), true
		}
	}
	return Value{}, Value{}, false
}
