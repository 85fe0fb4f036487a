package theorem

import (
	"math/big"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Decide applies the theorems to exact skeletons. A set of ranks that each have
// at most one loop is taken in three parts: before, in and after the loops. If
// each is free, so is the whole (Properties 2 and 3).
func Decide(ranks []m0.Skeleton) (Outcome, *witness.Deadlock) {
	budget := int64(1 << 16)
	for _, s := range ranks {
		s.Calls(func(m0.Node) { budget += 2 })
	}
	if l := Loops(ranks); l != nil && l.free(ranks, budget) {
		return Free, nil
	}
	return sequential(ranks, budget)
}

// An L0 is the one loop of each rank, and what follows from their bodies.
type L0 struct {
	At []int // by rank: the index of its loop in its skeleton, or m0.None

	// Periods is the period table (Definition 19) and Groups numbers the related
	// groups from 1, both by rank. They are complete only without a Conflict.
	Periods  []int64
	Groups   []int32
	Conflict *Conflict

	loops    []m0.Node
	channels map[Channel]Traffic
}

// A Channel is the messages from one rank to another with one tag.
type Channel struct{ From, To, Comm, Tag int32 }

// Traffic is how many messages are sent on a channel, and how many received.
type Traffic struct{ Sent, Received int64 }

// A Conflict is why there is no period table.
type Conflict struct {
	Channel Channel
	Traffic Traffic // in one trip

	// Others is the ratio of the sender's trips to the receiver's that other
	// channels demand, if there is traffic both ways. Direct says that they join
	// the same two ranks (Theorem 4), and are not a detour (Theorem 5).
	Others [2]int64
	Direct bool
}

// Loops returns nil unless some rank has a loop, none has two in a row, and the
// numbers fit.
func Loops(ranks []m0.Skeleton) *L0 {
	isLoop := func(n m0.Node) bool { return n.Kind == m0.LoopNode }
	if !slices.ContainsFunc(ranks, func(s m0.Skeleton) bool { return slices.ContainsFunc(s, isLoop) }) {
		return nil
	}
	l := &L0{At: make([]int, len(ranks)), loops: make([]m0.Node, len(ranks)), channels: make(map[Channel]Traffic, len(ranks))}
	for rank, s := range ranks {
		if l.At[rank] = slices.IndexFunc(s, isLoop); l.At[rank] == m0.None {
			continue
		}
		l.loops[rank] = flatten(s[l.At[rank]])
		if slices.ContainsFunc(s[l.At[rank]+1:], isLoop) || !l.count(int32(rank), l.loops[rank].Block.Body, 1) {
			return nil
		}
	}
	if !l.solve() {
		return nil
	}
	return l
}

// Loop returns the loop of a rank that has one.
func (l *L0) Loop(rank int) m0.Node { return l.loops[rank] }

// flatten makes one loop of a loop whose body is only a loop.
func flatten(n m0.Node) m0.Node {
	for len(n.Block.Body) == 1 && n.Block.Body[0].Kind == m0.LoopNode {
		inner := n.Block.Body[0].Block
		trips, ok := sym.CheckedMul(n.Block.Trips, inner.Trips)
		if !ok || n.Block.Trips < 0 || inner.Trips < 0 {
			break
		}
		n.Block = &m0.Block{Loop: n.Block.Loop, Trips: trips, Body: inner.Body}
	}
	return n
}

// ChannelOf returns the channel of a rank's send or receive.
func ChannelOf(rank int32, n m0.Node) Channel {
	if n.Kind == m0.SendNode {
		return Channel{rank, n.Peer, n.Comm, n.Tag}
	}
	return Channel{n.Peer, rank, n.Comm, n.Tag}
}

func (l *L0) count(rank int32, body m0.Skeleton, times int64) bool {
	for _, n := range body {
		ok := true
		switch t, c := l.channels[ChannelOf(rank, n)], ChannelOf(rank, n); {
		case n.Kind == m0.LoopNode:
			inner, fits := sym.CheckedMul(times, n.Block.Trips)
			ok = fits && inner > 0 && l.count(rank, n.Block.Body, inner)
		case n.Kind == m0.IfNode || isMessage(&n) && (n.Peer < 0 || int(n.Peer) >= len(l.loops)):
			ok = false
		case n.Kind == m0.SendNode:
			t.Sent, ok = sym.CheckedAdd(t.Sent, times)
			l.channels[c] = t
		case n.Kind == m0.RecvNode:
			t.Received, ok = sym.CheckedAdd(t.Received, times)
			l.channels[c] = t
		}
		if !ok {
			return false
		}
	}
	return true
}

// solve finds the period table group by group, spreading ratios from one rank.
func (l *L0) solve() bool {
	l.Periods, l.Groups = make([]int64, len(l.loops)), make([]int32, len(l.loops))
	parent := make([]int32, len(l.loops))
	groups, fits := int32(0), true
	for first := range int32(len(l.loops)) {
		if l.At[first] == m0.None || l.Groups[first] != 0 {
			continue
		}
		groups++
		members := []int32{first}
		l.Periods[first], l.Groups[first] = 1, groups
		for i := 0; i < len(members) && l.Conflict == nil && fits; i++ {
			rank := members[i]
			l.loops[rank].Block.Body.Calls(func(n m0.Node) {
				if !isMessage(&n) || l.Conflict != nil || !fits {
					return
				}
				c := ChannelOf(rank, n)
				if t := l.channels[c]; t.Sent == 0 || t.Received == 0 {
					l.Conflict = &Conflict{Channel: c, Traffic: t}
				} else if l.Groups[n.Peer] == 0 {
					fits = l.extend(members, n.Peer, c)
					members, l.Groups[n.Peer], parent[n.Peer] = append(members, n.Peer), groups, rank
				} else if !proportional(l.Periods[c.From], l.Periods[c.To], t.Received, t.Sent) {
					common := sym.GCD(l.Periods[c.From], l.Periods[c.To])
					l.Conflict = &Conflict{c, t, [2]int64{l.Periods[c.From] / common, l.Periods[c.To] / common}, parent[n.Peer] == rank}
				}
			})
		}
	}
	return fits
}

// extend gives a new member the trips that a channel demands (Definition 17),
// scaling those of the others by the least that makes them whole.
func (l *L0) extend(members []int32, rank int32, c Channel) bool {
	t := l.channels[c]
	known, theirs, own := l.Periods[c.From], t.Sent, t.Received
	if rank == c.From {
		known, theirs, own = l.Periods[c.To], t.Received, t.Sent
	}
	messages, fits := sym.CheckedMul(known, theirs)
	common := sym.GCD(messages, own)
	l.Periods[rank] = messages / max(common, 1)
	for i := 0; i < len(members) && own != common && fits; i++ {
		l.Periods[members[i]], fits = sym.CheckedMul(l.Periods[members[i]], own/common)
	}
	return fits
}

// proportional reports whether a : b is c : d.
func proportional(a, b, c, d int64) bool {
	left, ok := sym.CheckedMul(a, d)
	right, alsoOK := sym.CheckedMul(b, c)
	if ok && alsoOK {
		return left == right
	}
	return new(big.Int).Mul(big.NewInt(a), big.NewInt(d)).Cmp(new(big.Int).Mul(big.NewInt(b), big.NewInt(c))) == 0
}

// OutOfProportion returns a channel whose two ranks' trip counts do not stand as
// their periods do, if there is one.
func (l *L0) OutOfProportion() (c Channel, found bool) {
	for rank, loop := range l.loops {
		if l.At[rank] == m0.None {
			continue
		}
		loop.Block.Body.Calls(func(n m0.Node) {
			if found || !isMessage(&n) {
				return
			}
			own, theirs := loop.Block.Trips, l.loops[n.Peer].Block.Trips
			c = ChannelOf(int32(rank), n)
			found = (own == m0.Endless) != (theirs == m0.Endless) ||
				own != m0.Endless && !proportional(own, theirs, l.Periods[rank], l.Periods[n.Peer])
		})
	}
	return c, found
}

// Period returns one period of each rank's loop.
func (l *L0) Period() []m0.Skeleton {
	period := make([]m0.Skeleton, len(l.loops))
	for rank, loop := range l.loops {
		switch {
		case l.At[rank] == m0.None:
		case l.Periods[rank] == 1:
			period[rank] = loop.Block.Body
		default:
			loop.Block = &m0.Block{Loop: loop.Block.Loop, Trips: l.Periods[rank], Body: loop.Block.Body}
			period[rank] = m0.Skeleton{loop}
		}
	}
	return period
}

// free applies Theorem 6 to the loops, and S0 to what is around them.
func (l *L0) free(ranks []m0.Skeleton, budget int64) bool {
	if l.Conflict != nil {
		return false
	}
	if _, off := l.OutOfProportion(); off {
		return false
	}
	isFree := func(part []m0.Skeleton) bool {
		outcome, _ := sequential(part, budget)
		return outcome == Free
	}
	part := l.Period()
	if !isFree(part) {
		return false
	}
	for _, before := range []bool{true, false} {
		for rank, s := range ranks {
			switch at := l.At[rank]; {
			case at == m0.None && before:
				part[rank] = s
			case at == m0.None:
				part[rank] = nil
			case before:
				part[rank] = s[:at]
			default:
				part[rank] = s[at+1:]
			}
		}
		if !isFree(part) {
			return false
		}
	}
	return true
}

// Total returns how many messages a skeleton sends or receives on a channel, as
// the rank with that end of it. The count is nil if they never end.
func Total(s m0.Skeleton, rank int32, kind m0.NodeKind, c Channel) *big.Int {
	total := new(big.Int)
	for _, n := range s {
		switch {
		case n.Kind == kind && ChannelOf(rank, n) == c:
			total.Add(total, big.NewInt(1))
		case n.Kind == m0.LoopNode:
			each := Total(n.Block.Body, rank, kind, c)
			if each == nil || each.Sign() > 0 && n.Block.Trips == m0.Endless {
				return nil
			}
			total.Add(total, each.Mul(each, big.NewInt(n.Block.Trips)))
		}
	}
	return total
}
