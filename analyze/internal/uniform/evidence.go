package uniform

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// triedSizes are those at which a condition on the rank and the size alone is worked out.
const triedSizes = 17

// Parts reports whether there is evidence that the members of a group hold different
// values. A test of the rank in another group may only tell who is a member.
func (v Value) Parts(g *Group) bool {
	if v.Level != Differs || v.On(g) {
		return false
	}
	switch v.Why.Source {
	case FromTiming, FromProcess:
		return true
	case FromRank:
		return (g.whole || v.Why.Group.Kin() == g.Kin()) && v.Term.MayVary(v.Why.Group)
	}
	return g.whole
}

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

// onlyAlone reports whether a condition, which may be nil, has the given truth only if there is one rank.
func (t *Term) onlyAlone(world *Group, truth bool) bool {
	if t == nil || t.Kind != Operation || !t.Op.Compares() || t.X.Kind+t.Y.Kind != Size+Constant || t.largest() > 2 {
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
	return t.largest() >= triedSizes-1
}

func (t *Term) largest() int64 {
	switch {
	case t == nil:
		return 0
	case t.Kind == Constant:
		return t.N
	}
	return max(t.X.largest(), t.Y.largest(), t.Z.largest())
}

// Singles reports whether a condition, which may be nil, tells one rank from all others,
// and what it is for that rank.
func (t *Term) Singles() (holds, ok bool) {
	switch {
	case t == nil:
	case t.Kind == Rank:
		return false, true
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
