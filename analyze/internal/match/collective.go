package match

import (
	"iter"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// The collectives of one communicator match in the order in which each rank begins them.

// Nth returns the open collective of p that comes after n others like r.
func Nth(p *Endpoint, r *Request, n int) int32 {
	for _, id := range p.Queue {
		if together(&p.Requests[id], r) {
			if n == 0 {
				return id
			}
			n--
		}
	}
	return NoRequest
}

// together reports whether a and b are collectives among the same ranks.
func together(a, b *Request) bool {
	return a.Kind == Collective && a.Comm == b.Comm && a.Apart() == b.Apart() && (!a.Apart() || a.Tag == b.Tag && a.Length == b.Length)
}

// Apart reports whether a collective involves only some ranks of its communicator.
func (r *Request) Apart() bool { return r.At.Call.Kind == m0.CreateGroup }

// SameCollective reports whether two parts have one name and root.
func SameCollective(a, b *Request) bool {
	return a.At.Call.Name == b.At.Call.Name && (a.Peer == b.Peer || a.Peer == Bystander || b.Peer == Bystander)
}

// An attendance says who has begun the collective that a request is part of.
type attendance struct {
	w       World
	R       *Request
	Members *topology.Group
	Own     int32
	earlier int // the open collectives of the communicator that come before it
}

// Attend returns the attendance of the collective request id of a rank.
func Attend(w World, rank, id int32) *attendance {
	p := w.Endpoint(rank)
	a := &attendance{w: w, R: &p.Requests[id], Members: w.Participants(rank, &p.Requests[id])}
	for a.Own = a.Members.RankOf(rank); Nth(p, a.R, a.earlier) != id; {
		a.earlier++
	}
	return a
}

// PartOf returns the request of a rank of the communicator, or nil if it has not begun.
func (a *attendance) PartOf(rank int32) *Request {
	a.w.Spend(1)
	other := a.w.Endpoint(a.Members.Member(rank))
	if id := Nth(other, a.R, a.earlier); id != NoRequest {
		return &other.Requests[id]
	}
	return nil
}

// Needs returns a number that is 0 exactly if the request can return before that
// rank has begun.
func (a *attendance) Needs(rank int32) sym.Value {
	switch kind := a.R.At.Call.Kind; {
	case rank == a.Own || a.R.At.Call.MayNotSynchronise && kind != m0.Dup: // the model makes a communicator for all at once
		return sym.False
	case a.R.Amounts == nil:
		return sym.True
	case (kind == m0.Bcast || kind == m0.Scatter) && rank != a.R.Peer, kind == m0.Scan && rank > a.Own:
		return sym.False
	}
	return a.R.TakesFrom(rank)
}

// Absent yields the ranks of the communicator that have not begun, first the given
// rank of the world if it is one of them. The ranks before present are known to
// have begun the oldest open collective.
func (a *attendance) Absent(first, present int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		if first = a.Members.RankOf(first); first != topology.Nobody && a.PartOf(first) == nil && !yield(first) {
			return
		}
		if a.earlier > 0 {
			present = 0
		}
		for rank := present; rank < a.Members.Size(); rank++ {
			if rank != first && a.PartOf(rank) == nil && !yield(rank) {
				return
			}
		}
	}
}
