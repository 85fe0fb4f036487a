package exchange

import (
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// A tag is a term plus a number.
type tag struct {
	base   *uniform.Term
	scope  *uniform.Scope
	offset int64
	any    bool
}

func (c *checker) tagOf(t transfer) (g tag) {
	g.base, g.offset, g.scope = t.scope.Resolve(t.tag().Term)
	g.any = g.base == nil && g.offset == c.header.Values[m0.AnyTag] && t.receives
	return g
}

// cannotMeet reports whether a send and a receive are known to differ in tag or communicator.
func (c *checker) cannotMeet(x, y transfer) bool {
	if a, b := x.Comm.Term, y.Comm.Term; a != b && a.IsName() && b.IsName() {
		return true
	}
	a, b := c.tagOf(x), c.tagOf(y)
	return !a.any && !b.any && a.base == b.base && a.scope.Same(b.scope) && a.offset != b.offset && x.tag().Level != uniform.Differs
}

// shouldMeet reports whether a send and a receive have one communicator, and one tag or tags
// that are each rank's own, as its peers are.
func (c *checker) shouldMeet(x, y transfer) bool {
	a, b := c.tagOf(x), c.tagOf(y)
	mine, _, here := x.scope.Resolve(x.Comm.Term)
	theirs, _, there := y.scope.Resolve(y.Comm.Term)
	if mine != theirs && here.Same(there) { // they may be two duplicates
		return false
	}
	return x.receives != y.receives && (a.any || b.any || a.base == b.base && a.offset == b.offset ||
		x.tag().Level != uniform.Same || y.tag().Level != uniform.Same)
}

// mayTakeAnother reports whether a receive for any tag may take the message that one in a list needs.
func (c *checker) mayTakeAnother(t transfer, list []transfer) bool {
	return t.receives && (c.tagOf(t).any || t.tag().Term.MayBe(c.header.Values[m0.AnyTag])) &&
		slices.ContainsFunc(list, func(u transfer) bool { return u.receives && !c.tagOf(u).any })
}

// stranded returns a would-be partner of a transfer that can meet none in a list.
func (c *checker) stranded(t transfer, list []transfer) (nearest transfer, ok bool) {
	c.meter.Spend(len(list) / 4)
	for _, other := range list {
		if other.receives != t.receives {
			if !c.cannotMeet(t, other) {
				return other, false
			}
			if !ok {
				nearest, ok = other, true
			}
		}
	}
	return nearest, ok
}

// compareTags looks for transfers that have no partner in their round. Where ranks may be
// in different rounds, that is evidence only if none elsewhere has the same number.
func (c *checker) compareTags() {
	type use struct {
		offset          int64
		receives, plain bool
	}
	used := map[use]bool{}
	byRoutine := map[*m0.Func][]transfer{}
	for _, r := range c.rounds {
		byRoutine[r.routine] = append(byRoutine[r.routine], r.transfers...)
		for _, t := range r.transfers {
			g := c.tagOf(t)
			used[use{g.offset, t.receives, g.base == nil}] = true
		}
	}
	for _, r := range c.rounds {
		for _, t := range r.transfers {
			if c.mayTakeAnother(t, r.transfers) {
				c.doubt(r.routine, &obligation.Doubt{Kind: obligation.Unfollowed, Reached: t.path()})
			}
			other, ok := c.stranded(t, r.transfers)
			if !ok {
				if !slices.ContainsFunc(r.transfers, func(u transfer) bool { return c.shouldMeet(t, u) }) {
					c.doubt(r.routine, &obligation.Doubt{Kind: obligation.Unpaired, Reached: t.path()})
				}
				continue
			}
			g := c.tagOf(t)
			_, inRoutine := c.stranded(t, byRoutine[r.routine])
			evidence := c.isSlip(t, other, r, used[use{g.offset, !t.receives, g.base == nil}], inRoutine)
			c.doubt(r.routine, &obligation.Doubt{Kind: obligation.Tag, Reached: t.path(), Other: other.path(), Evidence: evidence})
		}
	}
}

// isSlip reports whether there is evidence that a transfer has no partner, beyond having
// none in its round. Its number may be in use elsewhere, though not in its routine.
func (c *checker) isSlip(t, other transfer, r judged, elsewhere, aloneInRoutine bool) bool {
	var mutual, posted, manyTags, otherTrips bool
	for _, u := range r.transfers {
		if posted = posted || u.receives && !u.waits(); u.receives == t.receives {
			otherTrips = otherTrips || c.tagOf(t).base.Varies() && c.tagOf(u).base != c.tagOf(t).base
			continue
		}
		_, stranded := c.stranded(u, r.transfers)
		mutual, manyTags = mutual || stranded, manyTags || c.tagOf(u).offset != c.tagOf(other).offset
	}
	switch {
	case otherTrips: // it may be posted for the next one
		return false
	case r.whole && r.divided == nil && (aloneInRoutine || mutual && posted):
		return true
	}
	return !elsewhere && (mutual || !manyTags || r.order.unfollowed == nil) // a protocol that polls has parts that are not run
}
