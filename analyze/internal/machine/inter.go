package machine

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A collective on an intercommunicator is one among the ranks of both sides, in which
// no data move within a side. MPI_Intercomm_create is one on each local communicator,
// and the two complete together.

// rootAcross finds the root of a collective on an intercommunicator.
func (x *Actor) rootAcross(r *match.Request, comm *topology.Communicator, root sym.Value) bool {
	remote := comm.Remote(x.p.Rank)
	switch {
	case root.IsInt() && root.N == x.Prog.Header.Root:
		r.Peer = comm.RankOf(x.p.Rank)
	case x.Means(root, m0.ProcNull):
		r.Peer = match.Bystander
	case !x.checkRank(r.At, r.Comm, remote, root):
		return false
	default:
		r.Peer = comm.RankOf(remote.Member(int32(root.N)))
	}
	return true
}

// settleRoot tells the bystanders of a collective its root, and reports whether there
// is one and they are all on its side. Those of a persistent one may know it already.
func settleRoot(parts []*match.Request, comm *topology.Communicator) bool {
	i := slices.IndexFunc(parts, func(r *match.Request) bool { return r.Peer != match.Bystander })
	if i < 0 || parts[i].Peer == m0.NoPeer {
		return i >= 0
	}
	root := parts[i].Peer
	side := comm.Local(comm.Member(root))
	for rank, r := range parts {
		standsBy := int32(rank) != root && side.RankOf(comm.Members[rank]) != topology.Nobody
		if r.Peer != root && (!standsBy || r.Peer != match.Bystander) {
			return false
		}
	}
	for _, r := range parts {
		r.Peer = root
	}
	return true
}

// describeBridge notes, at a local leader, which rank it meets and how: the rank of the
// world in Result, the communicator in Length, and the tag.
func (x *Actor) describeBridge(r *match.Request, local *topology.Communicator) bool {
	in := r.At
	if local.RankOf(x.p.Rank) != r.Peer {
		return true
	}
	var ok bool
	if r.Length, ok = x.need(in, in.Call.Args[m0.A], sym.Span{Lo: 1}, "the peer communicator"); !ok {
		return false
	}
	bridge := x.LookUp(r.Length)
	if bridge == nil {
		x.refuseCommunicator(in, r.Length)
		return false
	}
	peers := bridge.Remote(x.p.Rank)
	leader, ok := x.need(in, in.Call.Args[m0.B], sym.Span{Hi: int64(peers.Size() - 1)}, "the remote leader")
	if !ok || !x.checkRank(in, int32(m0.Handle(r.Length.N).ID()), peers, leader) {
		return false
	}
	r.Result = sym.Int(int64(peers.Member(int32(leader.N))))
	r.Tag, ok = x.need(in, in.Call.Args[m0.SendTag], sym.Span{Hi: fewTags}, "the tag")
	return ok && !x.crowded(x.p, r, true)
}

// crowded gives up if a leader has a request open that could be matched with one of the
// leaders' own messages, which Open MPI sends on the peer communicator under the given
// tag. Wildcards are looked for when the leader comes, as a third rank may then serve
// them, and the others when both have come.
func (x *Actor) crowded(p *Process, leader *match.Request, wild bool) bool {
	for _, id := range p.Queue {
		r := &p.Requests[id]
		if r.Kind != match.Collective && r.Comm == int32(m0.Handle(leader.Length.N).ID()) && r.Wild() == wild &&
			(wild || r.Peer == int32(leader.Result.N)) && (r.AnyTag || !r.Tag.IsInt() || r.Tag == leader.Tag) {
			x.s.giveUp(&witness.Obstacle{Pos: leader.At.Pos, Rank: p.Rank, Reason: fmt.Sprintf(
				"%s at line %d is still open, and may be matched with a message between the leaders of %s", r.At.Call.Name, r.At.Pos.Line, leader.At.Call.Name)})
			return true
		}
	}
	return false
}

// RemoteLeader returns the rank that the leader of an MPI_Intercomm_create waits for,
// given a part of it. It is Nobody for another call, or if that leader has not begun.
func (s *State) RemoteLeader(rank int32, part *match.Request) int32 {
	if leader := s.leaderOf(rank, part); leader != nil {
		return int32(leader.Result.N)
	}
	return topology.Nobody
}

func (s *State) leaderOf(rank int32, part *match.Request) *match.Request {
	if part.At.Call.Kind != m0.InterCreate {
		return nil
	}
	leader := s.Endpoint(s.Participants(rank, part).Member(part.Peer))
	if id := match.Nth(leader, part, 0); id != match.NoRequest && match.SameCollective(&leader.Requests[id], part) {
		return &leader.Requests[id]
	}
	return nil
}

// bridge makes the intercommunicator that all ranks of one side ask for, if the other
// side is ready too, and completes that side.
func (x *Actor) bridge(own *gathering) bool {
	s, leader := x.s, own.parts[own.parts[0].Peer]
	remote := s.Procs[leader.Result.N]
	i := slices.IndexFunc(remote.Queue, func(id int32) bool {
		r := &remote.Requests[id]
		return r.At.Call.Kind == m0.InterCreate && r.Result == sym.Int(int64(own.Member(leader.Peer))) && r.Length == leader.Length && r.Tag == leader.Tag
	})
	if i < 0 || own.RankOf(remote.Rank) != topology.Nobody {
		return false
	}
	other := x.gather(remote.Rank, remote.Requests[remote.Queue[i]])
	if other == nil || other.parts[0].At.Call.Kind != m0.InterCreate ||
		x.crowded(s.Procs[own.Member(leader.Peer)], leader, false) || x.crowded(remote, &remote.Requests[remote.Queue[i]], false) {
		return false
	}
	handle := s.newCommunicator(x.Groups.Between(own.Group, other.Group))
	for _, r := range slices.Concat(own.parts, other.parts) {
		r.Result = handle
	}
	x.dismiss(other)
	return true
}

// partAcross returns the intercommunicator of some members of another, or nil if they
// are all on one side.
func (x *Actor) partAcross(whole *topology.Communicator, members []int32) *topology.Communicator {
	var sides [2][]int32
	for _, member := range members {
		side := slices.Index(whole.Sides[:], whole.Local(member))
		sides[side] = append(sides[side], member)
	}
	if sides[0] == nil || sides[1] == nil {
		return nil
	}
	return x.Groups.Between(x.Groups.Intern(sides[0]), x.Groups.Intern(sides[1]))
}
