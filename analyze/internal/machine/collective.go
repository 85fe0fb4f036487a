package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A collective completes when it is the oldest open one of its communicator at
// every member, with one name and root, and counts that agree. Until then it holds every member, since
// any collective may synchronise. That it need not matters only to a wildcard or
// a poll, so leaving early is an Option only beside those.

func (x *Actor) joinCollective(in *m0.Instr) {
	call := in.Call
	id, comm := x.communicatorOf(in)
	if comm == nil {
		return
	}
	r := match.Request{Kind: match.Collective, At: in, Comm: id, Peer: m0.NoPeer}
	if call.Args[m0.Root] != nil {
		// Any root is worth trying: with another value the job would end in an error.
		root := x.Eval(call.Args[m0.Root])
		if root.Kind == sym.Term && !x.Prog.HandlesErrors && x.Terms.Origin(root) == sym.World {
			for _, cond := range x.Terms.Inside(root, sym.Span{Lo: 0, Hi: int64(comm.Size() - 1)}) {
				x.s.Facts.Assume(cond)
			}
		}
		root, ok := x.need(in, call.Args[m0.Root], sym.Span{Lo: 0, Hi: int64(comm.Size() - 1)}, "the root")
		if !ok || !x.checkRank(in, id, comm, root) {
			return
		}
		r.Peer = int32(root.N)
	}
	if call.Kind.MovesData() {
		x.measure(&r, comm)
		x.contribute(&r, comm)
	} else if !x.describeNew(&r, comm) {
		return
	}
	x.launch(in, r)
}

// CursorOf returns how many members are known to have begun the oldest open
// collective like r. It keeps a collective of n ranks from costing n*n steps.
func (s *State) CursorOf(r *match.Request) *int32 {
	if r.Apart() || r.Comm == m0.Self {
		return new(int32)
	}
	return &s.cursors[r.Comm]
}

// tryCollective completes what collectives it can, now that one more has begun.
func (x *Actor) tryCollective(id int32) {
	s, like := x.s, x.p.Requests[id]
	members := s.Participants(x.p.Rank, &like).Members
	for {
		cursor := s.CursorOf(&like)
		for ; int(*cursor) < len(members); *cursor++ {
			if x.Steps++; match.Nth(s.Endpoint(members[*cursor]), &like, 0) == match.NoRequest {
				return
			}
		}
		ids, parts := make([]int32, len(members)), make([]*match.Request, len(members))
		for i, member := range members {
			p := x.m.Own(s, member)
			ids[i] = match.Nth(&p.Endpoint, &like, 0)
			if parts[i] = &p.Requests[ids[i]]; !match.SameCollective(parts[i], parts[0]) {
				return
			}
		}
		if parts[0].Amounts != nil && !x.countsAgree(parts, members) {
			return
		}
		*cursor = 0
		s.Steps.Add(witness.Step{From: m0.NoPeer, To: members[0], Tag: parts[0].Peer, Send: parts[0].At, Recv: parts[0].At})
		if kind := parts[0].At.Call.Kind; kind.MovesData() {
			x.distribute(parts)
		} else if kind != m0.Barrier {
			x.createOrFree(parts, members)
		}
		for i, member := range members {
			if p := s.Procs[member]; parts[i].Awaited {
				p.dropPromises(members[(i+1)%len(members)], members[(i+len(members)-1)%len(members)])
			}
			parts[i].Amounts = nil
			x.m.complete(s, s.Procs[member], ids[i])
		}
	}
}

// absentFrom returns a rank that keeps a collective request of p from completing.
func (m *Machine) absentFrom(s *State, p *Process, r *match.Request) int32 {
	if c := s.miscountOn(r.Comm); c != nil && c.From == p.Rank {
		return c.To
	} else if c != nil {
		return c.From
	}
	first := &p.Requests[match.Nth(&p.Endpoint, r, 0)]
	members := s.Participants(p.Rank, r).Members
	if !r.Apart() && r.Comm != m0.Self && int(*s.CursorOf(r)) < len(members) {
		return members[*s.CursorOf(r)]
	}
	i := slices.IndexFunc(members, func(member int32) bool {
		other := match.Nth(s.Endpoint(member), r, 0)
		return other == match.NoRequest || !match.SameCollective(&s.Procs[member].Requests[other], first)
	})
	return members[max(i, 0)]
}
