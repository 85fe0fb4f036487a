package uniform

import (
	"slices"

	"mpidl/extract/m0"
)

// Many programs have the root pack its variables into a buffer, and only the others
// unpack them. The root's variables then equal what the others get.

// A broadcast is what a buffer held before MPI_Bcast.
type broadcast struct {
	result     Value
	rank, root *Term
	place      m0.Place
	bytes      m0.Bytes
	buffer     *object
	earlier    *broadcast
}

func (b *broadcast) sharedWith(c *broadcast) *broadcast {
	for ; b != nil; b = b.earlier {
		for d := c; d != nil; d = d.earlier {
			if b == d {
				return b
			}
		}
	}
	return nil
}

// unpacked merges a value of the ranks of s with that of the others, if s is the root of
// a broadcast that the others have theirs from. Where the terms cannot tell whether the
// root has sent its own, as after a loop that packs, that is taken for granted.
func (a *analysis) unpacked(s, others *state, mine, theirs Value) (v Value, ok bool) {
	if s.sent == nil || theirs.Term == nil || mine == none {
		return v, false
	}
	v = Value{theirs.Term, theirs.Agreement, mine.to.union(theirs.to)}
	v.Assumes &^= fromBroadcast
	if sent, b := a.asSent(s, theirs.Term); sent != nil {
		return v, b.atRoot(mine.Term) == sent
	}
	v.Term, v.Assumes = a.fresh(atom), v.Assumes|Unpacked
	came := theirs.Assumes
	if mine.to.leadsToMemory() && theirs.to.leadsToMemory() && len(theirs.to.list) == 1 && a.initial(theirs.to.list[0].place) == nil { // an array that they have made for it
		if o := a.object(others, theirs.to.list[0].place); o != nil {
			if pieces := slices.Concat(o.cells, o.spreads, o.blocks); len(pieces) > 0 &&
				!slices.ContainsFunc(pieces, func(p piece) bool { return p.Assumes&fromBroadcast == 0 }) {
				came |= fromBroadcast
			}
		}
	}
	if t := theirs.Term; t.Kind == Operation && t.Op > m0.Select || t.Kind == part { // that is more than to unpack
		return v, false
	}
	return v, came&fromBroadcast != 0 && mine.Level != Differs && a.isRoot(s, s.sent)
}

// asReceived returns a condition in the terms that the others have for it, if the ranks
// of s are the root of a broadcast that has sent it.
func (a *analysis) asReceived(s *state, cond Value) Value {
	for b := s.sent; b != nil && cond.Term != nil && !cond.Term.Closed() && a.isRoot(s, b); b = b.earlier {
		if t := a.replaceSent(b, cond.Term); t != nil {
			return Value{Term: t, Agreement: b.result.Agreement}
		}
	}
	return cond
}

// replaceSent returns nil unless all that t depends on is sent.
func (a *analysis) replaceSent(b *broadcast, t *Term) *Term {
	if t.Kind == Constant {
		return t
	}
	for _, p := range b.buffer.cells {
		if contains(b.bytes, p.Bytes) && a.adopt(b.place, p.Bytes, p.Value).Term == t {
			return a.partOf(b.result.Term, p.Bytes)
		}
	}
	if t.Kind == Operation && t.Op > m0.Select {
		return a.binary(t.Op, t.Type, m0.Type(t.N), a.replaceSent(b, t.X), a.replaceSent(b, t.Y))
	}
	return nil
}

// asSent returns t with the part of a broadcast replaced by what the root put there.
func (a *analysis) asSent(s *state, t *Term) (*Term, *broadcast) {
	if t.Kind == Operation && t.Op == m0.Convert {
		x, b := a.asSent(s, t.X)
		return a.convert(m0.Type(t.N), t.Type, x), b
	}
	for b := s.sent; b != nil && t.Kind == part; b = b.earlier {
		if b.result.Term == t.X && a.isRoot(s, b) {
			bytes := m0.Bytes{Start: t.N, End: t.Y.N}
			return b.atRoot(a.adopt(b.place, bytes, a.cell(b.buffer, bytes)).Term), b
		}
	}
	return nil, nil
}

func (a *analysis) isRoot(s *state, b *broadcast) bool {
	for _, path := range append(a.outer, s.path) {
		for _, t := range path {
			if holds, ok := b.tests(t.Term); ok && t.holds() && holds == (t.side == yes) {
				return true
			}
		}
	}
	return false
}

// tests reports whether a condition tells the root from all others, and what it is there.
func (b *broadcast) tests(cond *Term) (atRoot, ok bool) {
	root, constant := b.root.Const()
	switch {
	case cond == nil:
	case cond == b.rank:
		return false, constant && root == 0
	case cond.Kind == Operation && (cond.Op == m0.Eq || cond.Op == m0.Ne):
		if cond.X == b.rank && cond.Y == b.root || cond.Y == b.rank && cond.X == b.root {
			return cond.Op == m0.Eq, true
		}
		if n, ok := cond.Y.Const(); ok && n == 0 {
			atRoot, ok := b.tests(cond.X)
			return atRoot == (cond.Op == m0.Ne), ok
		}
	}
	return false, false
}

// atRoot returns what t, which may be nil, is at the root.
func (b *broadcast) atRoot(t *Term) *Term {
	for t != nil && t.Kind == Operation && t.Op == m0.Select {
		holds, ok := b.tests(t.X)
		if !ok {
			break
		}
		if holds {
			t = t.Y
		} else {
			t = t.Z
		}
	}
	return t
}
