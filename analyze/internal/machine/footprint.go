package machine

import (
	"cmp"
	"maps"
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/skeleton"
	"mpidl/extract/m0"
)

// A footprint is what the two arms of a condition exchange with one other rank:
// the true arm first.
type footprint [2][]contact

// A contact is a call that involves the other rank.
type contact struct {
	kind  m0.NodeKind
	comm  int32
	tag   int32
	name  string // of a collective
	times int64
	maybe bool // the peer is not known, and may be another rank
}

// mostStrangers bounds the ranks that a wildcard or an unknown peer may stand for.
const mostStrangers = 64

// footprints returns, by rank, the footprints whose two arms differ: those of
// the directly related ranks (Definition 11). A collective relates a rank to its
// two neighbours in the communicator, which is enough to tie all of them together.
func (x *Actor) footprints(in *m0.Instr) map[int32]footprint {
	const steps, stepsPerRank = 20_000, 100 // enough for arms that loop over all ranks
	arms, astray := skeleton.Arms(x.Context, &x.s.Knowledge, &x.p.Task, steps+stepsPerRank*int64(x.NP))
	if astray { // partners may be missed, and then be taken to disagree
		x.s.inexact = cmp.Or(x.s.inexact, in)
	}

	all := map[int32]footprint{}
	for i, arm := range arms {
		x.contacts(arm, 1, func(rank int32, c contact) {
			if f := all[rank]; rank != x.p.Rank && int(rank) < x.NP {
				f[i] = append(f[i], c)
				all[rank] = f
			}
		})
	}
	maps.DeleteFunc(all, func(_ int32, f footprint) bool { return slices.Equal(f[0], f[1]) })
	return all
}

func (x *Actor) contacts(calls m0.Skeleton, times int64, visit func(rank int32, c contact)) {
	for _, n := range calls {
		c := contact{kind: n.Kind, comm: n.Comm, tag: n.Tag, times: times}
		switch {
		case n.Block != nil:
			x.contacts(n.Block.Body, times*max(n.Block.Trips, 1), visit)
			x.contacts(n.Block.Else, times, visit)
		case n.Kind == m0.CollectiveNode:
			c.name = n.At.Call.Name
			members := x.Groups.World
			if n.Comm > m0.World {
				members = x.Communicator(&x.s.Knowledge, n.Comm, x.p.Rank).Group
			}
			for _, rank := range []int32{members.RankOf(x.p.Rank) - 1, members.RankOf(x.p.Rank) + 1} {
				if 0 <= rank && rank < members.Size() {
					visit(members.Member(rank), c)
				}
			}
		case n.Kind == m0.OtherNode:
		case n.Peer >= 0:
			visit(n.Peer, c)
		case x.NP <= mostStrangers:
			c.maybe = true
			for rank := range int32(x.NP) {
				visit(rank, c)
			}
		}
	}
}

// faces reports whether the true arm of either footprint answers the false arm of the other.
func (f footprint) faces(other footprint) bool {
	return answered(f[0], other[1])+answered(f[1], other[0]) > 0
}

// fits reports whether all calls of one of two footprints are known to be answered by
// the other, in the arms that relate puts together.
func (f footprint) fits(other footprint, oneSite bool) bool {
	if _, opposite := relate(f, other, oneSite); opposite {
		other[0], other[1] = other[1], other[0]
	}
	return f.within(other) || other.within(f)
}

func (f footprint) within(other footprint) bool {
	for i, arm := range f {
		for _, c := range arm {
			if c.maybe || !slices.ContainsFunc(other[i], func(d contact) bool { return !d.maybe && c.answers(d) }) {
				return false
			}
		}
	}
	return true
}

// placed reports whether the communicator of some call is known.
func (f footprint) placed() bool {
	return slices.ContainsFunc(slices.Concat(f[0], f[1]), func(c contact) bool { return c.comm >= 0 })
}

// surely reports whether the arm for a truth is known to involve the other rank.
func (f footprint) surely(truth bool) bool {
	return slices.ContainsFunc(f[1-memory.Flag(truth)], func(c contact) bool { return !c.maybe })
}

func (c contact) answers(other contact) bool {
	if c.kind == m0.CollectiveNode || other.kind == m0.CollectiveNode {
		return c.name == other.name
	}
	return c.kind != other.kind && (c.tag == other.tag || c.tag < 0 || other.tag < 0)
}

// answered counts the calls of a that some call of b answers.
func answered(a, b []contact) int64 {
	var n int64
	for _, c := range a {
		if slices.ContainsFunc(b, c.answers) {
			n += c.times
		}
	}
	return n
}

// relate says whether two ranks' footprints for each other belong together, and
// if so, whether the true arm of one goes with the false arm of the other. At one
// site, that is so only if like arms have nothing to say to each other.
func relate(a, b footprint, oneSite bool) (related, opposite bool) {
	alike := answered(a[0], b[0]) + answered(a[1], b[1])
	crossed := answered(a[0], b[1]) + answered(a[1], b[0])
	return alike+crossed > 0, crossed > alike && (!oneSite || alike == 0)
}
