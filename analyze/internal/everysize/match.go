package everysize

import (
	"slices"

	"mpidl/extract/m0"
)

// A side is one rank of a pair, with its ops that name the other.
type side struct {
	member
	ops []*op

	// symbol is the rank in a form that holds wherever the pair is alike.
	symbol linear
}

func (g *graph) sideOf(m, other member) side {
	s := side{member: m, symbol: m.class.rank()}
	g.spend(1 + len(m.ops)/8)
	for i := range m.ops {
		if o := &m.ops[i]; o.lane == other.class || o.lane == nil && o.peer.at(g.n, m.rank) == other.rank {
			s.ops = append(s.ops, o)
		}
	}
	return s
}

// matchPair adds the matches between two ranks, of which b is generic unless both
// are fixed, and reports whether each of their messages has one.
func (g *graph) matchPair(a, b member) bool {
	p, q := g.sideOf(a, b), g.sideOf(b, a)
	if !a.class.fixed() {
		p.symbol = q.symbol.add(a.rank - b.rank)
	} else if i := slices.IndexFunc(p.ops, func(o *op) bool { return o.lane == nil }); i >= 0 {
		q.symbol = p.ops[i].peer
	}
	v := viewer{attempt: g.attempt, focus: b.class}
	return g.matchChannel(&v, p, q) && (a.rank == b.rank || g.matchChannel(&v, q, p))
}

// matchChannel gives each receive, in order, the first send that fits it and is
// not taken, as MPI does.
func (g *graph) matchChannel(v *viewer, from, to side) bool {
	var sends []*op
	for _, o := range from.ops {
		if o.sends {
			sends = append(sends, o)
		}
	}
	for _, recv := range to.ops {
		if recv.sends {
			continue
		}
		i := slices.IndexFunc(sends, func(send *op) bool {
			return send.comm == recv.comm && v.fits(from.tagOf(send, to), to.tagOf(recv, from))
		})
		if g.spend(2 + i/4); i < 0 {
			return false
		}
		send := sends[i]
		if recv.payload.Value.kind != unknown && recv.payload != send.payload {
			g.giveUp("a payload was guessed wrongly")
		}
		g.depend(from, send, to, recv)
		g.depend(to, recv, from, send)
		sends = slices.Delete(sends, i, i+1)
	}
	return len(sends) == 0
}

// depend makes the wait for an op, if there is one, follow the posting of its match.
func (g *graph) depend(own side, o *op, other side, match *op) {
	if o.state == awaited {
		g.paths.add(g.node(other.member, match.posted, own.rank), g.node(own.member, o.awaited, other.rank))
	}
}

func (s side) tagOf(o *op, other side) value {
	tag := o.tag
	if o.lane != nil {
		s = other
	}
	tag.linear = tag.with(s.symbol)
	return tag
}

// fits compares two tags, with an answer that is the same all over the class.
func (v *viewer) fits(sent, wanted value) bool {
	if sent == wanted || wanted.is(m0.AnyTag) {
		return true
	}
	same, known := v.zero(sent.minus(wanted.linear))
	if !known || sent.kind != number || wanted.kind != number {
		v.giveUp("two tags may or may not be equal")
	}
	return same
}
