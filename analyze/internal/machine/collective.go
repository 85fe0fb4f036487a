package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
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
	if call.Args[m0.Root] != nil && !x.findRoot(&r, comm) {
		return
	}
	if call.Kind.MovesData() || call.Kind == m0.Barrier && comm.Inter() {
		x.measure(&r, comm)
	}
	if call.Kind.MovesData() {
		x.contribute(&r, comm)
	} else if !x.describeNew(&r, comm) {
		return
	}
	x.launch(in, r)
}

// findRoot fills in the root, unless the process has to stop.
func (x *Actor) findRoot(r *match.Request, comm *topology.Communicator) bool {
	arg, ranks := r.At.Call.Args[m0.Root], sym.Span{Lo: 0, Hi: int64(comm.Remote(x.p.Rank).Size() - 1)}
	// Any root is worth trying: with another value the job would end in an error.
	if root := x.Eval(arg); root.Kind == sym.Term && !x.Prog.HandlesErrors && x.Terms.Origin(root) == sym.World && !comm.Inter() {
		for _, cond := range x.Terms.Inside(root, ranks) {
			x.s.Facts.Assume(cond)
		}
	}
	root, ok := x.need(r.At, arg, ranks, "the root")
	if ok && comm.Inter() {
		return x.rootAcross(r, comm, root)
	}
	r.Peer = int32(root.N)
	return ok && x.checkRank(r.At, r.Comm, comm.Group, root)
}

// CursorOf returns how many members are known to have begun the oldest open
// collective like r. It keeps a collective of n ranks from costing n*n steps.
func (s *State) CursorOf(r *match.Request) *int32 {
	if r.Apart() || r.Comm == m0.Self {
		return new(int32)
	}
	return &s.cursors[r.Comm]
}

// A gathering is a collective that all members have begun alike.
type gathering struct {
	*topology.Group
	ids   []int32
	parts []*match.Request
}

// gather returns the oldest open collective like a request of a rank, if it is such, or nil.
func (x *Actor) gather(rank int32, like match.Request) *gathering {
	s, group := x.s, x.s.Participants(rank, &like)
	for cursor := s.CursorOf(&like); *cursor < group.Size(); *cursor++ {
		if x.Steps++; match.Nth(s.Endpoint(group.Member(*cursor)), &like, 0) == match.NoRequest {
			return nil
		}
	}
	g := &gathering{group, make([]int32, group.Size()), make([]*match.Request, group.Size())}
	for i, member := range group.Members {
		p := x.m.Own(s, member)
		g.ids[i] = match.Nth(&p.Endpoint, &like, 0)
		if g.parts[i] = &p.Requests[g.ids[i]]; !match.SameCollective(g.parts[i], g.parts[0]) {
			return nil
		}
	}
	return g
}

// tryCollective completes what collectives it can, now that one more has begun.
func (x *Actor) tryCollective(id int32) {
	like := x.p.Requests[id]
	comm := x.Communicator(&x.s.Knowledge, like.Comm, x.p.Rank)
	for g := x.gather(x.p.Rank, like); g != nil; g = x.gather(x.p.Rank, like) {
		first := g.parts[0]
		if comm.Inter() && !settleRoot(g.parts, comm) || first.Amounts != nil && !x.countsAgree(g.parts, g.Members) {
			return
		}
		if x.m.locks {
			x.forgetEpochs(first, g.Group)
		}
		switch kind := first.At.Call.Kind; {
		case kind.MovesData():
			x.distribute(g.parts, comm)
		case kind == m0.InterCreate:
			if !x.bridge(g) {
				return
			}
		case kind == m0.FreeComm:
			x.free(first.Comm, g.Members)
			x.dismiss(g)
			return
		case kind != m0.Barrier:
			x.create(g, comm)
		}
		x.dismiss(g)
	}
}

// dismiss completes the parts of a collective.
func (x *Actor) dismiss(g *gathering) {
	s, first, n := x.s, g.parts[0], len(g.Members)
	*s.CursorOf(first) = 0
	s.Steps.Add(witness.Step{From: m0.NoPeer, To: g.Members[0], Tag: first.Peer, Send: first.At, Recv: first.At})
	for i, member := range g.Members {
		if g.parts[i].Awaited {
			s.Procs[member].dropPromises(g.Members[(i+1)%n], g.Members[(i+n-1)%n])
		}
		if !g.parts[i].Persistent() {
			g.parts[i].Amounts = nil
		}
		x.m.complete(s, s.Procs[member], g.ids[i])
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
	remote := s.RemoteLeader(p.Rank, first)
	switch {
	case i >= 0:
		return members[i]
	case remote != topology.Nobody && members[first.Peer] == p.Rank:
		return remote
	case remote != topology.Nobody:
		return members[first.Peer]
	}
	// The sides of an intercommunicator do not agree on a root.
	return members[(slices.Index(members, p.Rank)+1)%len(members)]
}
