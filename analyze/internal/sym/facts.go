package sym

import (
	"maps"
	"math"
	"slices"

	"mpidl/extract/m0"
)

// Facts are what one path has learnt about terms. They answer soundly but not
// completely: each form has a range with a few holes, and only short sums tie
// one form to another.
type Facts struct {
	table     *Table
	known     map[int64]fact // by the number of a form
	open      []Value        // true choices of which neither arm is settled
	relations []Value        // the newest forms of several leaves
	shared    bool
	effort    int
}

type fact struct {
	Span
	holes []int64
}

// mostEffort bounds one question, since a choice may share parts with itself.
const mostEffort = 300

// mostOpen bounds the choices that are looked at again after each new fact.
const mostOpen = 8

// NoFacts returns the facts of a path that has learnt nothing.
func NoFacts(t *Table) Facts { return Facts{table: t} }

// Clone returns facts that change apart from f.
func (f *Facts) Clone() Facts {
	f.shared = true
	return *f
}

// Len returns how many forms there are facts about.
func (f *Facts) Len() int { return len(f.known) }

func (f *Facts) own() {
	if f.shared || f.known == nil {
		f.table.Work += int64(len(f.known))
		known := make(map[int64]fact, len(f.known)+1)
		maps.Copy(known, f.known)
		f.known, f.open, f.relations, f.shared = known, slices.Clone(f.open), slices.Clone(f.relations), false
	}
}

// Range returns the values that the integer v may have.
func (f *Facts) Range(v Value) Span {
	f.effort = mostEffort
	return f.span(v)
}

// Decide returns the truth of a truth value, if it is settled.
func (f *Facts) Decide(cond Value) (truth, settled bool) {
	if span := f.Range(cond); span.Lo >= span.Hi {
		return span.Lo > 0, true
	}
	return f.decideByChain(cond)
}

// Holds reports whether a truth value is known to be true.
func (f *Facts) Holds(cond Value) bool {
	truth, settled := f.Decide(cond)
	return truth && settled
}

func (f *Facts) span(v Value) Span {
	span := f.table.Bounds(v)
	if v.Kind != Term || len(f.known) == 0 {
		return span
	}
	if known, ok := f.known[v.N]; ok {
		span = span.meet(known.Span)
	}
	f.table.Work++
	if f.effort--; f.effort < 0 || span.Lo >= span.Hi {
		return span
	}
	return span.meet(f.spanOfParts(v))
}

func (f *Facts) spanOfParts(v Value) Span {
	settled := func(truth bool) Span { return Span{Bool(truth).N, Bool(truth).N} }
	switch n := f.table.at(v); n.op {
	case linear:
		sum := Span{n.k, n.k}
		if n.form != v {
			return sum.plus(n.scale, f.span(n.form))
		}
		for i, leaf := range n.args {
			sum = sum.plus(n.coefs[i], f.span(leaf))
		}
		return sum
	case atMost:
		if s := f.span(n.args[0]); s.Hi <= n.k || s.Lo > n.k {
			return settled(s.Hi <= n.k)
		}
	case equals:
		if s := f.span(n.args[0]); !s.Has(n.k) || slices.Contains(f.known[n.args[0].N].holes, n.k) {
			return settled(false)
		} else if s.Lo == s.Hi {
			return settled(true)
		}
	case not:
		return Span{1, 1}.plus(-1, f.span(n.args[0]))
	case choice:
		if cond := f.span(n.args[0]); cond.Lo >= cond.Hi {
			return f.span(n.args[2-min(cond.Lo, 1)])
		}
		return f.span(n.args[1]).Hull(f.span(n.args[2]))
	case function:
		return f.spanOfFunction(n)
	}
	return unbounded
}

// spanOfFunction works out an operator whose operands have become known.
func (f *Facts) spanOfFunction(n *term) Span {
	if n.name == "wrap" {
		if inner := f.span(n.args[0]); inner.Within(n.span) && inner.finite() {
			return inner
		}
	}
	op, ok := operatorNamed[n.name]
	if !ok || !m0.Type(n.args[2].N).Integer() {
		return unbounded
	}
	a, b := f.span(n.args[0]), f.span(n.args[1])
	if value, ok := Compute(op, m0.Type(n.args[2].N), a.Lo, b.Lo); ok && a.Lo == a.Hi && b.Lo == b.Hi {
		return Span{value, value}
	}
	if (op == m0.Rem || op == m0.Div) && a.Lo >= 0 && b.Lo > 0 {
		return Span{0, a.Hi}
	}
	return unbounded
}

// Resolve returns v, or the constant or the arm that it is known to be.
func (f *Facts) Resolve(v Value) Value {
	for f.table.is(v, choice) {
		args := f.table.at(v).args
		truth, settled := f.Decide(args[0])
		if !settled {
			break
		}
		v = args[2-Bool(truth).N]
	}
	if v.Kind == PointerAt {
		return Into(v.Obj, f.Resolve(v.Offset()))
	}
	if v.Kind == Term && f.table.arms(v) == 0 {
		if span := f.Range(v); span.Lo == span.Hi {
			return Int(span.Lo)
		}
	}
	return v
}

// Split returns a question whose answer narrows down v, if v is one of a few
// alternatives or lies within a range.
func (f *Facts) Split(v Value, within Span) (Value, bool) {
	if cond, _, _, ok := f.table.Alternatives(v); ok {
		return cond, true
	}
	if span := f.Range(v); v.Kind == Term && span.Within(within) {
		return f.table.Equal(v, Int(span.Lo)), true
	}
	return Value{}, false
}

// Assume adds that a truth value is true. It reports false if that cannot be.
func (f *Facts) Assume(cond Value) bool {
	if !f.assume(cond) {
		return false
	}
	// What is new may have settled an arm of an older choice.
	for i := 0; i < len(f.open); i++ {
		choice := f.open[i]
		if consequences, _ := f.consequences(choice); consequences != nil {
			f.own()
			f.open, i = slices.Delete(f.open, i, i+1), -1
			if !f.assume(consequences[0]) || !f.assume(consequences[1]) {
				return false
			}
		}
	}
	return true
}

func (f *Facts) assume(cond Value) bool {
	// What only a chain shows is still entered, as the chain may not last.
	if span := f.Range(cond); span.Lo >= span.Hi {
		return span.Lo > 0
	} else if truth, settled := f.decideByChain(cond); settled && !truth {
		return false
	}
	f.own()
	v, truth := f.table.positive(cond)
	switch n := *f.table.at(v); {
	case n.op == atMost && truth:
		return f.narrow(n.args[0], Span{unbounded.Lo, n.k}, nil)
	case n.op == atMost:
		return f.narrow(n.args[0], Span{n.k + 1, unbounded.Hi}, nil)
	case n.op == equals && truth:
		return f.narrow(n.args[0], Span{n.k, n.k}, nil)
	case n.op == equals:
		return f.narrow(n.args[0], unbounded, []int64{n.k})
	}
	consequences, isChoice := f.consequences(cond)
	if consequences != nil && (!f.assume(consequences[0]) || !f.assume(consequences[1])) {
		return false
	}
	if isChoice && consequences == nil {
		f.open = append(f.open[max(len(f.open)-mostOpen, 0):], cond)
	}
	return f.narrow(v, Span{Bool(truth).N, Bool(truth).N}, nil)
}

// positive strips a negation off a truth value.
func (t *Table) positive(cond Value) (v Value, truth bool) {
	if t.is(cond, not) {
		return t.Not(cond), false
	}
	return cond, true
}

// consequences returns two truths that a true choice among truths comes down
// to, or nil while both of its arms are possible.
func (f *Facts) consequences(cond Value) (both []Value, isChoice bool) {
	t := f.table
	v, truth := t.positive(cond)
	if !t.is(v, choice) {
		return nil, false
	}
	args := t.at(v).args
	test := args[0]
	yes, no := t.As(t.Truth(m0.I64, args[1]), truth), t.As(t.Truth(m0.I64, args[2]), truth)
	switch {
	case f.Holds(test) || f.Holds(t.Not(no)):
		return []Value{test, yes}, true
	case f.Holds(t.Not(test)) || f.Holds(t.Not(yes)):
		return []Value{t.Not(test), no}, true
	}
	return nil, true
}

func (f *Facts) narrow(form Value, to Span, holes []int64) bool {
	now := f.Range(form).meet(to)
	known := fact{Span: now, holes: slices.Concat(f.known[form.N].holes, holes)}
	for slices.Contains(known.holes, known.Lo) && known.Lo <= known.Hi {
		known.Lo++
	}
	for slices.Contains(known.holes, known.Hi) && known.Lo <= known.Hi {
		known.Hi--
	}
	f.own()
	_, old := f.known[form.N]
	if f.known[form.N] = known; !old {
		f.relate(form)
	}
	if known.Lo > known.Hi {
		return false
	}
	if arm := f.Resolve(form); f.table.is(form, choice) && arm != form && arm.Kind == Term {
		return f.assumeInside(arm, known.Span)
	}
	// From (unsigned)n < 3 follows 0 <= n < 3.
	natural := Span{0, math.MaxInt32}
	if n, ok := f.table.Argument(form, "wrap"); ok && f.table.at(form).typ == m0.U32 && known.Within(natural) && f.table.Bounds(n).Within(SpanOf(m0.I32)) {
		return f.assumeInside(n, known.Span)
	}
	return true
}

func (f *Facts) assumeInside(v Value, span Span) bool {
	return !slices.ContainsFunc(f.table.Inside(v, span), func(cond Value) bool { return !f.assume(cond) })
}

// Conditions returns truth values that together say all that f knows.
func (f *Facts) Conditions() []Value {
	t := f.table
	var all []Value
	for _, id := range slices.Sorted(maps.Keys(f.known)) {
		form, known := Value{Kind: Term, N: id}, f.known[id]
		all = append(all, t.Inside(form, known.Span)...)
		for _, hole := range known.holes {
			if known.Has(hole) {
				all = append(all, t.Not(t.Equal(form, Int(hole))))
			}
		}
	}
	return all
}

// Inside returns truth values that together say that v lies in span.
func (t *Table) Inside(v Value, span Span) []Value {
	if span.Lo == span.Hi {
		return []Value{t.Equal(v, Int(span.Lo))}
	}
	var all []Value
	if span.Lo > t.Bounds(v).Lo {
		all = append(all, t.AtMost(Int(span.Lo), v))
	}
	if span.Hi < t.Bounds(v).Hi {
		all = append(all, t.AtMost(v, Int(span.Hi)))
	}
	return all
}

// Forget drops the facts about what can never be asked again.
func (f *Facts) Forget(live Sweep) {
	for id := range f.known {
		if !live.Rebuildable(Value{Kind: Term, N: id}) {
			f.own()
			delete(f.known, id)
			f.relations = slices.DeleteFunc(f.relations, func(form Value) bool { return form.N == id })
		}
	}
	if slices.ContainsFunc(f.open, func(v Value) bool { return !live.Rebuildable(v) }) {
		f.own()
		f.open = slices.DeleteFunc(f.open, func(v Value) bool { return !live.Rebuildable(v) })
	}
}

// Bears reports whether conds may say anything about the marked values, by themselves
// or through a fact that links those to others.
func (f *Facts) Bears(conds []Value, on Sweep) bool {
	touches := func(v Value) bool { return on.touches(v, map[Value]bool{}) }
	links := func(v Value) bool { return touches(v) && !on.Rebuildable(v) }
	for id := range f.known {
		if links(Value{Kind: Term, N: id}) {
			return true
		}
	}
	return slices.ContainsFunc(conds, touches) || slices.ContainsFunc(f.open, links)
}

// Trim drops the facts about the oldest forms beyond so many, and returns those forms.
func (f *Facts) Trim(most int) []Value {
	if len(f.known) <= most {
		return nil
	}
	f.own()
	var dropped []Value
	for _, id := range slices.Sorted(maps.Keys(f.known))[:len(f.known)-most] {
		delete(f.known, id)
		dropped = append(dropped, Value{Kind: Term, N: id})
	}
	f.relations = slices.DeleteFunc(f.relations, func(form Value) bool { return slices.Contains(dropped, form) })
	return dropped
}
