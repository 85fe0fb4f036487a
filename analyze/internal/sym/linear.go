package sym

import (
	"slices"

	"mpidl/extract/m0"
)

// mostLeaves keeps a long running sum from costing its length at each step.
const mostLeaves = 24

// Parts takes an integer apart into k + the sum of coefs[i]*leaves[i].
// The slices are not to be changed.
func (t *Table) Parts(v Value) (k int64, leaves []Value, coefs []int64) {
	switch {
	case v.Kind != Term:
		return v.N, nil, nil
	case t.is(v, linear):
		return t.at(v).k, t.at(v).args, t.at(v).coefs
	}
	return 0, []Value{v}, []int64{1}
}

// Plus returns a + c*b over the integers.
func (t *Table) Plus(a Value, c int64, b Value) Value {
	ka, la, ca := t.Parts(a)
	kb, lb, cb := t.Parts(b)
	fits := len(la)+len(lb) <= 2*mostLeaves
	combine := func(x, y int64) int64 {
		product, ok := CheckedMul(c, y)
		sum, alsoOK := CheckedAdd(x, product)
		fits = fits && ok && alsoOK && !infinite(sum)
		return sum
	}
	var leaves []Value
	var coefs []int64
	for i, j := 0, 0; i < len(la) || j < len(lb); {
		var leaf Value
		var x, y int64
		if j == len(lb) || i < len(la) && la[i].N <= lb[j].N {
			leaf, x = la[i], ca[i]
			i++
		}
		if j < len(lb) && (leaf.Kind == Unset || leaf == lb[j]) {
			leaf, y = lb[j], cb[j]
			j++
		}
		if coef := combine(x, y); coef != 0 {
			leaves, coefs = append(leaves, leaf), append(coefs, coef)
		}
	}
	if k := combine(ka, kb); fits && len(leaves) <= mostLeaves {
		return t.sum(k, leaves, coefs)
	}
	return t.Apply("plus", m0.I64, a, Int(c), b)
}

func (t *Table) sum(k int64, leaves []Value, coefs []int64) Value {
	switch {
	case len(leaves) == 0:
		return Int(k)
	case len(leaves) == 1 && coefs[0] == 1 && k == 0:
		return leaves[0]
	}
	n := term{op: linear, typ: m0.I64, k: k, args: leaves, coefs: coefs, span: Span{k, k}}
	for i, leaf := range leaves {
		n.span = n.span.plus(coefs[i], t.at(leaf).span)
		n.scale = GCD(n.scale, coefs[i])
		n.origin |= t.Origin(leaf)
	}
	if coefs[0] < 0 {
		n.scale = -n.scale
	}
	if k == 0 && n.scale == 1 {
		v := t.intern(n)
		t.at(v).form = v
		return v
	}
	n.form = t.sum(0, leaves, divided(coefs, n.scale))
	return t.intern(n)
}

func divided(coefs []int64, by int64) []int64 {
	result := slices.Clone(coefs)
	for i := range result {
		result[i] /= by
	}
	return result
}

// Quotient returns v/by if that is exact for every value of v's leaves.
func (t *Table) Quotient(v Value, by int64) (Value, bool) {
	k, leaves, coefs := t.Parts(v)
	if by == 0 || !v.numeric() || k%by != 0 || slices.ContainsFunc(coefs, func(c int64) bool { return c%by != 0 }) {
		return Value{}, false
	}
	return t.sum(k/by, leaves, divided(coefs, by)), true
}

// asForm writes the term v as k + scale*form.
func (t *Table) asForm(v Value) (k, scale int64, form Value) {
	if n := t.at(v); n.op == linear {
		return n.k, n.scale, n.form
	}
	return 0, 1, v
}

// Stride returns a positive number that divides the difference of any two values
// of the term v.
func (t *Table) Stride(v Value) int64 {
	_, scale, _ := t.asForm(v)
	return max(scale, -scale)
}

// Bounds returns the range that v has in every run.
func (t *Table) Bounds(v Value) Span {
	switch {
	case v.IsInt():
		return Span{v.N, v.N}
	case v.Kind == Term:
		return t.at(v).span
	}
	return unbounded
}

// AtMost returns the truth of a <= b for integers.
func (t *Table) AtMost(a, b Value) Value {
	switch x, y := t.Bounds(a), t.Bounds(b); {
	case x.Hi <= y.Lo && (a.IsInt() || !infinite(x.Hi)):
		return True
	case x.Lo > y.Hi:
		return False
	}
	d := t.Plus(a, -1, b)
	if d.Kind != Term {
		return Bool(d.N <= 0)
	}
	k, scale, form := t.asForm(d)
	if scale < 0 { // k - s*form <= 0 is not form <= (k-1)/s
		return t.Not(t.bounded(form, floorDiv(k-1, -scale)))
	}
	return t.bounded(form, floorDiv(-k, scale))
}

func (t *Table) bounded(form Value, limit int64) Value {
	switch span := t.Bounds(form); {
	case span.Hi <= limit || span.Lo > limit:
		return Bool(span.Hi <= limit)
	case t.isTruth(form):
		return t.Not(form)
	}
	return t.intern(term{op: atMost, typ: m0.I32, span: truthSpan, args: []Value{form}, k: limit})
}

// Equal returns the truth of a == b for integers.
func (t *Table) Equal(a, b Value) Value {
	if a.IsInt() && b.IsInt() {
		return Bool(a.N == b.N)
	}
	d := t.Plus(a, -1, b)
	if d.Kind != Term {
		return Bool(d.N == 0)
	}
	k, scale, form := t.asForm(d)
	switch value := -k / scale; {
	case k%scale != 0 || !t.Bounds(form).Has(value):
		return False
	case t.isTruth(form):
		return t.As(form, value == 1)
	default:
		return t.intern(term{op: equals, typ: m0.I32, span: truthSpan, args: []Value{form}, k: value})
	}
}
