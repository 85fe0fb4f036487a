package uniform

import "mpidl/extract/m0"

// A condition that differs between ranks is no fault if it only tells who is a member of a
// communicator. What follows bears on evidence alone, and on no proof.

// A breadth tells which conditions may be no more than tests of who is a member of a group.
type breadth struct {
	whole  bool  // it may have all the ranks
	front  bool  // it lacks only the last ranks, if any
	wide   bool  // it is not made so as to set one rank apart
	levels bool  // it is one of several wide ones, and the first of those has all the ranks
	colour *Term // if that goes by the rank and the size of its parent alone
}

// breadthOf returns that of the group which a call makes from a parent.
func breadthOf(c *mpiCall, parent *Group) breadth {
	colour := c.args[m0.A]
	switch {
	case c.Kind == m0.CartCreate:
		return breadth{whole: parent.whole, front: parent.front, wide: parent.wide}
	case c.Kind == m0.CartSub || c.Form == m0.ByNode:
		return breadth{wide: parent.wide}
	case c.Kind != m0.Split:
		return breadth{}
	case colour.Term.Closed():
		return breadth{colour: colour.Term}
	case colour.Term.Chosen():
		front := colour.Term.X.boundsRank()
		return breadth{front: front && parent.front, wide: front && parent.wide}
	}
	computed := colour.Level == Differs && colour.Why.Source == FromRank && !colour.Why.Gated && !colour.Term.ByRank()
	return breadth{wide: computed && parent.wide}
}

// Parts reports whether there is evidence that the members of a group hold different values.
func (v Value) Parts(g *Group) bool {
	if v.Level != Differs || v.On(g) {
		return false
	}
	switch v.Why.Source {
	case FromTiming, FromProcess:
		return true
	case FromRank:
		_, singles := v.Term.Singles()
		return v.Term.MayVary(v.Why.Group) && (v.Why.Group.Kin() == g.Kin() ||
			g.whole && (g.World() || !g.front || !v.Term.boundsRank()) ||
			g.wide && singles || g.levels && v.Why.Gated && !v.Term.Mentions(Rank) || g.cutBy(v.Term))
	}
	return g.whole
}

// Parts is that of the value, but for a condition such as shared || rank == 0 and a communicator
// of unknown origin. All ranks act in one mode and one in the other, each on its own communicator.
func (d Decision) Parts(g *Group) bool {
	x := d.In.X
	either := d.In.Op == m0.Branch && x.Op == m0.Select && x.Y.Op == m0.Const && x.Y.N != 0 && x.Z.Op == m0.Eq
	return d.Value.Parts(g) && (g.Named() || !either || d.Why.Source != FromRank)
}

// PartsTrips is Parts for the end of a loop, by which hardly any program leaves out the last ranks.
func (v Value) PartsTrips(g *Group) bool {
	return v.Parts(g) || g.front && !v.On(g) && v.Level == Differs && v.Why.Group != nil && v.Why.Group.World() && v.Term.MayVary(v.Why.Group)
}

// cutBy reports whether, at each larger size that is tried, two ranks of one colour disagree on a condition.
func (g *Group) cutBy(cond *Term) bool {
	if g.colour == nil || g.many {
		return false
	}
	for size := int64(triedSizes - 2); size <= triedSizes; size++ {
		cut, holds := false, map[int64]bool{}
		for rank := range size {
			colour, known := g.colour.At(g.parent, rank, size, nil)
			n, alsoKnown := cond.At(g.parent, rank, size, nil)
			if !known || !alsoKnown {
				return false
			}
			if old, seen := holds[colour]; colour >= 0 {
				cut, holds[colour] = cut || seen && old != (n != 0), n != 0
			}
		}
		if !cut {
			return false
		}
	}
	return true
}

// boundsRank reports whether a condition, which may be nil, tells the first few ranks from the rest.
func (t *Term) boundsRank() bool {
	_, singles := t.Singles()
	return !singles && t.is(Operation) && (t.Op == m0.Lt && t.X.Kind == Rank || t.Op == m0.Le && t.Y.Kind == Rank)
}
