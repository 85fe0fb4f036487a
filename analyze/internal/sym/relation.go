package sym

import (
	"slices"

	"mpidl/extract/m0"
)

// Bounds on the search for facts that add up to an answer.
const (
	mostRelations = 12 // forms of several leaves that are looked at, the newest
	longestChain  = 2
)

// chained narrows the range of a form by writing it as a sum of forms that there
// are facts about: from i < n and 0 <= m it finds i < n + m.
func (f *Facts) chained(v Value, length int) Span {
	t := f.table
	f.effort = mostEffort
	span := f.span(v)
	_, leaves, coefs := t.Parts(v)
	for _, known := range f.relations {
		if length == 0 || span.Lo >= span.Hi {
			break
		}
		_, theirs, by := t.Parts(known)
		for j, leaf := range theirs {
			if i := slices.Index(leaves, leaf); i >= 0 && coefs[i]%by[j] == 0 {
				times := coefs[i] / by[j]
				rest := f.chained(t.Plus(v, -times, known), length-1)
				span = span.meet(rest.plus(times, f.known[known.N].Span))
				break
			}
		}
	}
	return span
}

// decideByChain tries harder on a comparison that its own form does not settle.
func (f *Facts) decideByChain(cond Value) (truth, settled bool) {
	v, positive := f.table.positive(cond)
	if len(f.relations) == 0 || !f.table.is(v, atMost) && !f.table.is(v, equals) {
		return false, false
	}
	n := f.table.at(v)
	span := f.chained(n.args[0], longestChain)
	if n.op == atMost {
		return (span.Hi <= n.k) == positive, span.Hi <= n.k || span.Lo > n.k
	}
	return span.Has(n.k) == positive, !span.Has(n.k) || span.Lo == span.Hi
}

// relate notes a form that has just got its first fact. A quotient by a constant
// brings its own: a = c*(a/c) + a%c.
func (f *Facts) relate(form Value) {
	t := f.table
	_, leaves, _ := t.Parts(form)
	if len(leaves) > 1 {
		f.relations = append(f.relations[max(len(f.relations)-mostRelations+1, 0):], form)
	}
	for _, leaf := range leaves {
		n := t.at(leaf)
		if n.op != function || n.name != "/" || !n.typ.Signed() || !n.args[1].IsInt() || n.args[1].N <= 0 {
			continue
		}
		dividend, divisor := n.args[0], n.args[1]
		rest := t.Plus(t.Plus(dividend, -divisor.N, leaf), -1, t.Binary(m0.Rem, n.typ, dividend, divisor))
		if zero := t.Equal(rest, False); t.is(zero, equals) {
			if _, ok := f.known[t.at(zero).args[0].N]; !ok {
				f.narrow(t.at(zero).args[0], Span{t.at(zero).k, t.at(zero).k}, nil)
			}
		}
	}
}
