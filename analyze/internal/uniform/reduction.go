package uniform

import (
	"slices"

	"mpidl/extract/m0"
)

// A program reduces what its author knows to differ. That is evidence where the way back to
// the rank is lost, unless the reduction only checks that all ranks agree.

// A share is what a rank has put into a reduction.
type share struct {
	term *Term
	region
}

// shareOf returns the send buffer of a reduction, if that is known.
func (a *analysis) shareOf(c *mpiCall) (region, bool) {
	size, plain := a.buffer(c, new(Value))
	if !plain || c.args[m0.SendBuf] == nil || !c.args[m0.SendBuf].to.leadsToMemory() {
		return region{}, false
	}
	acc := a.through(c.s, *c.args[m0.SendBuf], nil, size)
	if !acc.exact || size == m0.NoEnd && !a.isArray(c, acc) {
		return region{}, false
	}
	return acc.regions[0], true
}

func (a *analysis) noteReduction(c *mpiCall, result *Term) {
	if r, ok := a.shareOf(c); ok && result != nil {
		sent := a.fetch(c.s, c.in, access{regions: []region{r}, exact: true}, m0.Other).Term
		a.reduced[result], a.shares[sent.tested()] = share{sent, r}, sent != nil && !sent.Closed()
	}
}

// believeOwn gives evidence to what is lost in the send buffer of a reduction.
func (a *analysis) believeOwn(c *mpiCall, g *Group) {
	r, ok := a.shareOf(c)
	if !ok || g.alone {
		return
	}
	why := &Cause{At: c.in, Text: "each rank puts a value of its own into " + c.Name, Source: FromRank, Group: g, believed: true}
	a.reword(c.s, r, func(v *Value) {
		if (v.Level == Lost || v.Level == Relayed) && !v.On(g) {
			v.Level, v.Why = Differs, why
		}
	})
}

// doubtOwn takes that evidence back if a rank compares its share with the result, and reports whether it does.
func (a *analysis) doubtOwn(s *state, all, mine Value) bool {
	sent, ok := a.reduced[all.Term.tested()]
	if !ok || mine.Level != Differs || !mine.Why.First().believed || sent.term.tested() != mine.Term.tested() {
		return false
	}
	a.reword(s, sent.region, func(v *Value) { v.Agreement = v.withoutEvidence() })
	return true
}

// reword changes the evidence for the values in a region.
func (a *analysis) reword(s *state, r region, change func(*Value)) {
	old := a.object(s, r.place)
	if old == nil {
		return
	}
	o := *old
	o.cells, o.spreads = slices.Clone(o.cells), slices.Clone(o.spreads)
	for _, layer := range [...][]piece{o.cells, o.spreads} {
		for i := range layer {
			if contains(r.Bytes, layer[i].Bytes) {
				change(&layer[i].Value)
			}
		}
	}
	if !slices.Equal(o.cells, old.cells) || !slices.Equal(o.spreads, old.spreads) {
		a.touch(r)
		s.memory.set(s.owner, int(r.place), &o)
	}
}

// sumsUp reports whether one condition tests the result of a reduction, and the other what
// has gone into it, as in bad || any. The first then tends to imply the second.
func (a *analysis) sumsUp(all, mine *Term) bool {
	sent := a.reduced[all.tested()].term
	return sent != nil && sent.tested() == mine.tested()
}

// tested returns what a condition, which may be nil, compares with a constant.
func (t *Term) tested() *Term {
	for t.is(Operation) && (t.Op == m0.Convert || t.Op.Compares() && t.Y.Kind == Constant) {
		t = t.X
	}
	if t.is(Operation) && t.Op.Compares() && t.X.Kind == Constant {
		return t.Y.tested()
	}
	return t
}
