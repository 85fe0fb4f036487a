package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A collective completes when it is the oldest open one of its communicator at
// every member, with one name and root, and counts that agree. Until then it holds every member, since
// any collective may synchronise. That it need not matters only to a wildcard or
// a poll, so leaving early is an Option only beside those.

func (x *exec) joinCollective(in *m0.Instr) {
	call := in.Call
	id, comm := x.communicatorOf(in)
	if comm == nil {
		return
	}
	r := request{kind: collective, at: in, comm: id, peer: m0.NoPeer}
	if call.Args[m0.Root] != nil {
		// Any root is worth trying: with another value the job would end in an error.
		root := x.eval(call.Args[m0.Root])
		if root.Kind == sym.Term && !x.prog.HandlesErrors && x.terms.Origin(root) == sym.World {
			for _, cond := range x.terms.Inside(root, sym.Span{Lo: 0, Hi: int64(comm.size() - 1)}) {
				x.s.facts.Assume(cond)
			}
		}
		root, ok := x.need(in, call.Args[m0.Root], sym.Span{Lo: 0, Hi: int64(comm.size() - 1)}, "the root")
		if !ok || !x.checkRank(in, id, comm, root) {
			return
		}
		r.peer = int32(root.N)
	}
	if call.Kind < m0.FreeComm {
		if call.Kind.MovesData() {
			x.measure(&r, comm)
		}
		x.contribute(&r, comm)
	} else if !x.describeNew(&r, comm) {
		return
	}
	x.launch(in, r)
}

// nth returns the open collective of p that comes after n others like r.
func nth(p *process, r *request, n int) int32 {
	for _, id := range p.queue {
		if together(&p.requests[id], r) {
			if n == 0 {
				return id
			}
			n--
		}
	}
	return noRequest
}

// together reports whether a and b are collectives among the same ranks.
func together(a, b *request) bool {
	return a.kind == collective && a.comm == b.comm && a.apart() == b.apart() && (!a.apart() || a.tag == b.tag && a.length == b.length)
}

// apart reports whether a collective involves only some ranks of its communicator.
func (r *request) apart() bool { return r.at.Call.Kind == m0.CreateGroup }

func sameCollective(a, b *request) bool { return a.at.Call.Name == b.at.Call.Name && a.peer == b.peer }

func (m *Machine) participants(s *State, rank int32, r *request) *group {
	if r.apart() {
		return m.groups.groups[m0.Handle(r.tag.N).ID()]
	}
	return m.communicator(s, r.comm, rank).group
}

// tryCollective completes what collectives it can, now that one more has begun.
func (x *exec) tryCollective(id int32) {
	s, like := x.s, x.p.requests[id]
	members := x.participants(s, x.p.rank, &like).members
	for {
		cursor := new(int32)
		if !like.apart() && like.comm != m0.Self {
			cursor = &s.cursors[like.comm]
		}
		for ; int(*cursor) < len(members); *cursor++ {
			if x.steps++; nth(s.procs[members[*cursor]], &like, 0) == noRequest {
				return
			}
		}
		ids, parts := make([]int32, len(members)), make([]*request, len(members))
		for i, member := range members {
			p := x.own(s, member)
			ids[i] = nth(p, &like, 0)
			if parts[i] = &p.requests[ids[i]]; !sameCollective(parts[i], parts[0]) {
				return
			}
		}
		if parts[0].amounts != nil && !x.countsAgree(parts, members) {
			return
		}
		*cursor = 0
		s.steps.add(witness.Step{From: m0.NoPeer, To: members[0], Tag: parts[0].peer, Send: parts[0].at, Recv: parts[0].at})
		if parts[0].at.Call.Kind < m0.FreeComm {
			x.distribute(parts)
		} else {
			x.createOrFree(parts, members)
		}
		for i, member := range members {
			if p := s.procs[member]; parts[i].awaited {
				p.dropPromises(members[(i+1)%len(members)], members[(i+len(members)-1)%len(members)])
			}
			parts[i].amounts = nil
			x.resolve(s, s.procs[member], ids[i])
		}
	}
}

// absentFrom returns a rank that keeps a collective request of p from completing.
func (m *Machine) absentFrom(s *State, p *process, r *request) int32 {
	if c := s.miscountOn(r.comm); c != nil && c.From == p.rank {
		return c.To
	} else if c != nil {
		return c.From
	}
	first := &p.requests[nth(p, r, 0)]
	members := m.participants(s, p.rank, r).members
	if !r.apart() && r.comm != m0.Self && int(s.cursors[r.comm]) < len(members) {
		return members[s.cursors[r.comm]]
	}
	i := slices.IndexFunc(members, func(member int32) bool {
		other := nth(s.procs[member], r, 0)
		return other == noRequest || !sameCollective(&s.procs[member].requests[other], first)
	})
	return members[max(i, 0)]
}
