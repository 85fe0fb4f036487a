package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// MPI may let a call return before its partners have come: a standard send by
// buffering its message, and a collective once the rank has all its data.

// bufferable reports whether a request is a send that waits and need not.
func (r *request) bufferable() bool {
	return r.kind == sending && r.queued && !r.orphan && r.at.Call.Flags&(m0.Synchronous|m0.Buffered) == 0
}

// goOnAlone completes a request for the program, and leaves an orphan with its
// message or contribution in the queue. The program's own gets result as its data.
func (x *exec) goOnAlone(id int32, result *object) {
	p := x.p
	r := p.requests[id]
	x.s.early = &witness.Early{Rank: p.rank, At: r.at}
	r.orphan, r.awaited, r.buffer = true, false, sym.Value{}
	stays := p.add(r)
	p.queue[slices.Index(p.queue, id)] = stays
	p.requests[id].queued, p.requests[id].data, p.requests[id].amounts = false, x.frozen(result), nil
	x.finish(x.s, p, id)
}

// An attendance says who has begun the collective that a request is part of.
type attendance struct {
	*Machine
	s       *State
	r       *request
	members *group
	own     int32
	earlier int // the open collectives of the communicator that come before it
}

func (m *Machine) attendance(s *State, p *process, id int32) attendance {
	a := attendance{Machine: m, s: s, r: &p.requests[id]}
	a.members = m.participants(s, p.rank, a.r)
	for a.own = a.members.rankOf(p.rank); nth(p, a.r, a.earlier) != id; {
		a.earlier++
	}
	return a
}

// partOf returns the request of a rank of the communicator, or nil if it has not begun.
func (a *attendance) partOf(rank int32) *request {
	a.steps++
	other := a.s.procs[a.members.member(rank)]
	if id := nth(other, a.r, a.earlier); id != noRequest {
		return &other.requests[id]
	}
	return nil
}

// needs returns the truth of "the request cannot return before that rank has begun".
func (a *attendance) needs(rank int32) sym.Value {
	switch kind := a.r.at.Call.Kind; {
	case rank == a.own || kind == m0.FreeComm:
		return sym.False
	case !kind.MovesData():
		return sym.True
	case (kind == m0.Bcast || kind == m0.Scatter) && rank != a.r.peer, kind == m0.Scan && rank > a.own:
		return sym.False
	}
	bytes := a.r.takesFrom(rank)
	a.log.comparison(m0.Eq, bytes, sym.False)
	some := a.terms.Binary(m0.Ne, m0.I64, bytes, sym.False)
	if truth, settled := a.s.facts.Decide(some); settled {
		return sym.Bool(truth)
	}
	return some
}

// absent yields the ranks of the communicator that have not begun, first the
// given rank of the world if it is one of them.
func (a *attendance) absent(first int32) func(yield func(int32) bool) {
	return func(yield func(int32) bool) {
		if first = a.members.rankOf(first); first != nobody && a.partOf(first) == nil && !yield(first) {
			return
		}
		from := int32(0)
		if a.earlier == 0 && !a.r.apart() && a.r.comm != m0.Self {
			from = a.s.cursors[a.r.comm]
		}
		for rank := from; rank < a.members.size(); rank++ {
			if rank != first && a.partOf(rank) == nil && !yield(rank) {
				return
			}
		}
	}
}

// leaveEarly lets a collective return without the ranks that have not begun.
func (x *exec) leaveEarly(id int32) {
	a := x.attendance(x.s, x.p, id)
	like := func(rank int32) *request {
		if part := a.partOf(rank); part != nil && sameCollective(part, a.r) {
			return part
		}
		return &request{}
	}
	var result *object
	switch call := a.r.at.Call; {
	case call.Flags&m0.Irregular != 0:
	case call.Kind == m0.Bcast:
		result = like(a.r.peer).data
	case call.Kind == m0.Scatter:
		result = x.block(like(a.r.peer), a.own)
	case call.Kind == m0.Scan:
		var parts []*request
		for rank := range a.own + 1 {
			parts = append(parts, like(rank))
		}
		result = x.reduce(parts)
	}
	x.goOnAlone(id, result)
}
