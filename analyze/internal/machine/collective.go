package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A collective completes when it is the oldest open one of its communicator at
// every member, with one name and root. Until then it holds every member, since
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
			x.resolve(s, s.procs[member], ids[i])
		}
	}
}

// absentFrom returns a rank that keeps a collective request of p from completing.
func (m *Machine) absentFrom(s *State, p *process, r *request) int32 {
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

// earlyLeavers appends the collectives that may return without the other ranks,
// where a message might follow.
func (m *Machine) earlyLeavers(s *State, options []Option) []Option {
	for _, p := range s.procs {
		if len(p.queue) == 0 || p.status != blocked && p.status != choosing || !p.messagesAhead() {
			continue
		}
		for _, id := range p.queue {
			if r := &p.requests[id]; r.kind == collective && !r.done && !r.orphan {
				if _, ok := m.sources(s, p, id); ok {
					options = append(options, Option{kind: leaveEarly, rank: p.rank, request: id})
				}
			}
		}
	}
	return options
}

// sources returns the parts of a collective that have begun, by rank, if they
// include all that a request of p needs data from.
func (m *Machine) sources(s *State, p *process, id int32) ([]*request, bool) {
	r := &p.requests[id]
	comm := m.communicator(s, r.comm, p.rank)
	own := comm.rankOf(p.rank)
	var needed []int32
	switch r.at.Call.Kind {
	case m0.Bcast, m0.Scatter:
		needed = []int32{r.peer}
	case m0.Gather, m0.Reduce:
		return nil, own != r.peer
	case m0.Scan:
		needed = m.groups.world.members[:own+1]
	default:
		return nil, r.at.Call.Kind == m0.FreeComm
	}
	n := 0
	for nth(p, r, n) != id {
		n++
	}
	var parts []*request
	for _, rank := range needed {
		other := s.procs[comm.member(rank)]
		theirs := nth(other, r, n)
		if m.steps++; theirs == noRequest || !sameCollective(&other.requests[theirs], r) {
			return nil, false
		}
		parts = append(parts, &other.requests[theirs])
	}
	return parts, true
}

// leaveEarly lets a collective return. The request stays in the queue with its
// contribution, as an orphan, and the program gets a copy with the result.
func (x *exec) leaveEarly(id int32) {
	p := x.p
	parts, _ := x.sources(x.s, p, id)
	r := p.requests[id]
	own := x.communicator(x.s, r.comm, p.rank).rankOf(p.rank)
	var result *object
	switch r.at.Call.Kind {
	case m0.Bcast:
		result = parts[0].data
	case m0.Scatter:
		result = x.block(parts[0], own)
	case m0.Scan:
		result = x.reduce(parts)
	}
	r.orphan, r.awaited, r.buffer = true, false, sym.Value{}
	stays := p.add(r)
	p.queue[slices.Index(p.queue, id)] = stays
	p.requests[id].queued, p.requests[id].data = false, x.frozen(result)
	x.finish(x.s, p, id)
}
