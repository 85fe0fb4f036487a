package uniform

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// triedSizes are those at which a condition on the rank and the size alone is worked out.
const triedSizes = 17

// ByRank reports whether a condition, which may be nil, compares a rank itself with something.
// Few groups are made so that all their members agree on that.
func (t *Term) ByRank() bool {
	isRank := func(t *Term) bool {
		base, _ := t.Linear()
		return base != nil && (base.Kind == Rank || base.Kind == Operation && base.Op == m0.Sub && base.Y.Kind == Rank)
	}
	if t == nil || t.Kind != Operation || !t.Op.Compares() {
		return t != nil && t.Kind == Rank
	}
	return isRank(t.X) || isRank(t.Y) || t.X.ByRank()
}

// IsRankOf reports whether t is a rank of a group at every size.
func (t *Term) IsRankOf(g *Group) bool {
	isSize := func(t *Term) bool { return t != nil && t.Kind == Size && t.N == g.id }
	base, offset := t.Linear()
	return base == nil && offset == 0 || isSize(base) && offset == -1 ||
		t.Kind == Operation && t.Op == m0.Rem && isSize(t.Y) && t.X.Kind == Constant && t.X.N >= 0
}

// NeverRankOf reports whether t goes by the size of a group alone, and is none of its ranks at any that is tried.
func (t *Term) NeverRankOf(g *Group) bool {
	for size := int64(1); size <= triedSizes; size++ {
		if n, ok := t.At(g, 0, size, nil); !ok || 0 <= n && n < size {
			return false
		}
	}
	return t.Largest() < triedSizes
}

// onlyAlone reports whether a condition, which may be nil, has the given truth only if there is one rank.
func (t *Term) onlyAlone(world *Group, truth bool) bool {
	if t == nil || t.Kind != Operation || !t.Op.Compares() || t.X.Kind+t.Y.Kind != Size+Constant || t.Largest() > 2 {
		return false
	}
	for size := int64(2); size <= 4; size++ {
		if n, ok := t.At(world, 0, size, nil); !ok || (n != 0) == truth {
			return false
		}
	}
	return t.Mentions(Size)
}

// Kin returns what a group has in common with those that are made by the same call.
func (g *Group) Kin() *Group { return cmp.Or(g.kin, g) }

// MayVary reports whether t, which may be nil, may differ among the members of a group.
func (t *Term) MayVary(g *Group) bool {
	for size := int64(2); size <= triedSizes; size++ {
		first, _ := t.At(g, 0, size, nil)
		for rank := range size {
			if n, ok := t.At(g, rank, size, nil); !ok || n != first {
				return true
			}
		}
	}
	return t.Largest() >= triedSizes-1
}

// Largest returns the greatest number in t, which may be nil.
func (t *Term) Largest() int64 {
	switch {
	case t == nil:
		return 0
	case t.Kind == Constant:
		return t.N
	}
	return max(t.X.Largest(), t.Y.Largest(), t.Z.Largest())
}

// Singles reports whether a condition, which may be nil, tells one rank from all others,
// and what it is for that rank.
func (t *Term) Singles() (holds, ok bool) {
	switch {
	case t == nil:
	case t.Kind == Rank:
		return false, true
	case t.Kind == Operation && (t.Op == m0.Lt || t.Op == m0.Le) && t.X.Kind+t.Y.Kind == Rank+Constant:
		at := func(rank int64) bool {
			n, _ := t.At(&Group{id: cmp.Or(t.X.rankOf(), t.Y.rankOf())}, rank, 0, nil)
			return n != 0
		}
		return at(0), at(0) != at(1)
	case t.Kind == Operation && (t.Op == m0.Eq || t.Op == m0.Ne):
		if t.X.Kind == Rank && !t.Y.Mentions(Rank) && t.Y.Closed() || t.Y.Kind == Rank && !t.X.Mentions(Rank) && t.X.Closed() {
			return t.Op == m0.Eq, true
		}
		if n, ok := t.Y.Const(); ok && n == 0 {
			holds, ok := t.X.Singles()
			return holds == (t.Op == m0.Ne), ok
		}
	}
	return false, false
}

// rankOf returns the id of the group that t is the rank in, or 0.
func (t *Term) rankOf() int64 {
	if t.Kind != Rank {
		return 0
	}
	return t.N
}

// refuses reports whether a branch only compares the sizes of its function's arguments, and
// may return a status at once. It then turns down a wrong call, which is no evidence.
func (a *analysis) refuses(s *state, pc int) bool {
	f, compares, plain := a.frame, false, true
	if f.result == m0.None || a.Flow[f.fn.ID].At(pc).Join != len(f.fn.Code)-1 {
		return false
	}
	f.fn.Code[pc].X.Walk(func(e *m0.Expr) {
		switch e.Op {
		case m0.Lt, m0.Le:
			compares = true
		case m0.SlotOf:
			v := s.slots.get(int(e.N))
			plain = plain && v != nil && e.Type.Integer() && v.Term.Kind != Rank && slices.ContainsFunc(f.args, func(arg Value) bool { return arg.Term == v.Term })
		case m0.Load, m0.Apply, m0.Data:
			plain = false
		}
	})
	return compares && plain
}

// isEven reports whether a loop that goes by the rank and the size alone makes equally many
// trips on all ranks, at each size that is tried.
func (l *Loop) isEven() bool {
	const mostTrips = 500
	d := l.Decisions[0]
	if d.Why.Group == nil || d.Term.Largest() >= triedSizes {
		return false
	}
	counters := map[*Term]int64{}
	trips := func(rank, size int64) (n int, ok bool) {
		at := func(t *Term) int64 {
			n, known := t.At(d.Why.Group, rank, size, func(t *Term) (int64, bool) { n, ok := counters[t]; return n, ok })
			ok = ok && known
			return n
		}
		ok = true
		for _, c := range l.Counters {
			counters[c.Term] = at(c.First.Term)
		}
		for ; ok && (at(d.Term) != 0) == l.While; n++ {
			for _, c := range l.Counters {
				counters[c.Term] += at(c.Step)
			}
			ok = ok && n < mostTrips
		}
		return n, ok
	}
	for size := int64(2); size <= triedSizes; size++ {
		first, _ := trips(0, size)
		for rank := range size {
			if n, ok := trips(rank, size); !ok || n != first {
				return false
			}
		}
	}
	return true
}

// testsStatus reports whether a comparison only asks if a function has returned an error in
// place of a quantity, such as an offset, that differs anyway.
func (a *analysis) testsStatus(e *m0.Expr, x, y Value) bool {
	n, constant := y.Term.Const()
	return x.Level == Differs && constant && (e.Op == m0.Lt && n == 0 || (e.Op == m0.Eq || e.Op == m0.Ne) && n == -1) &&
		e.X.Op == m0.SlotOf && a.frame.fn.Slots[e.X.N].Name == "" && !x.Why.Gate && !x.Term.Mentions(Rank)
}

// tellsAllAlike reports whether a call is an MPI_Alltoall that stands in for MPI_Allgather, as
// each rank seems to send one value to all.
func (a *analysis) tellsAllAlike(c *mpiCall) bool {
	from := c.args[m0.SendBuf]
	return c.Kind == m0.Alltoall && from != nil && from.to.leadsToMemory() && a.repeats[from.to.list[0].place]
}

// isPassedRound reports whether v has come by a shift, of which a few bring all ranks the same sum.
func (v Value) isPassedRound() bool {
	return v.Level == Relayed && v.Why.From == nil && v.Why.At.Call != nil && v.Why.At.Call.Kind == m0.Sendrecv
}

// keptEvidence returns a value behind a loop without the evidence that each trip does away
// with. That is left only if there is no trip at all.
func keptEvidence(behind, afterTrip Value) Value {
	if behind.Term.is(phi) && afterTrip != none && afterTrip.Level != Differs {
		behind.Agreement = behind.withoutEvidence()
	}
	return behind
}

// refilled returns o without the evidence in a range that is likely to be written all over.
func (a *analysis) refilled(o *object, b m0.Bytes) *object {
	stale := func(p piece) bool { return p.Level == Differs && contains(b, p.Bytes) }
	if !slices.ContainsFunc(o.spreads, stale) {
		return o
	}
	o = a.changed(o)
	o.spreads = slices.Clone(o.spreads)
	for i, p := range o.spreads {
		if stale(p) {
			o.spreads[i].Level = Lost
		}
	}
	return o
}

// sweeps reports whether each trip of a loop makes a store, to an address that the loop moves.
func (f *frame) sweeps(s *state, store *m0.Instr) (moves bool) {
	if f.loop == nil || len(s.path) != 1 {
		return false
	}
	store.X.Walk(func(e *m0.Expr) {
		if e.Op == m0.SlotOf {
			v := s.slots.get(int(e.N))
			moves = moves || v != nil && v.Term.is(phi) && v.Term.N == f.loop.id
		}
	})
	return moves
}
