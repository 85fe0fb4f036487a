package uniform

import "mpidl/extract/m0"

// Many programs have the root pack its variables into a buffer, and only the others
// unpack them. The root's variables then equal what the others get.

// A broadcast is what a buffer held before MPI_Bcast.
type broadcast struct {
	result     *Term
	rank, root *Term
	place      m0.Place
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

// sends reports whether the ranks of s are the root of a broadcast, and had mine where
// the others got theirs.
func (a *analysis) sends(s *state, theirs, mine *Term) bool {
	if s.sent == nil || theirs == nil || mine == nil {
		return false
	}
	sent, b := a.asSent(s, theirs)
	return sent != nil && b.atRoot(mine) == sent
}

// asSent returns t with the part of a broadcast replaced by what the root put there.
func (a *analysis) asSent(s *state, t *Term) (*Term, *broadcast) {
	if t.Kind == Operation && t.Op == m0.Convert {
		x, b := a.asSent(s, t.X)
		return a.convert(m0.Type(t.N), t.Type, x), b
	}
	for b := s.sent; b != nil && t.Kind == part; b = b.earlier {
		if b.result == t.X && a.isRoot(s, b) {
			bytes := m0.Bytes{Start: t.N, End: t.Y.N}
			return b.atRoot(a.adopt(b.place, bytes, a.cell(b.buffer, bytes)).Term), b
		}
	}
	return nil, nil
}

func (a *analysis) isRoot(s *state, b *broadcast) bool {
	for _, path := range append(a.outer, s.path) {
		for _, t := range path {
			if holds, ok := b.tests(t.Term); ok && t.plain() && holds == (t.side == yes) {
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
