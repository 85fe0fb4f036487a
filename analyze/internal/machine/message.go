package machine

import (
	"fmt"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A receive that names its source is matched as soon as it can be. A wildcard waits
// until no rank can run, and is then an Option.

// Endpoint, with the next three, makes a State a match.World.
func (s *State) Endpoint(rank int32) *match.Endpoint { return &s.Procs[rank].Endpoint }

// Spend counts steps of work.
func (s *State) Spend(steps int) { s.machine.Steps += int64(steps) }

// Participants returns who takes part in a collective request of a rank.
func (s *State) Participants(rank int32, r *match.Request) *topology.Group {
	if r.Apart() {
		return s.machine.Groups.Groups[m0.Handle(r.Tag.N).ID()]
	}
	return s.machine.Communicator(&s.Knowledge, r.Comm, rank).Group
}

// SameTag compares two tags, and gives up on the state if data decide.
func (s *State) SameTag(send, recv *match.Request, to int32) bool {
	m := s.machine
	m.Log.Comparison(m0.Eq, send.Tag, recv.Tag)
	equal, settled := s.Facts.Decide(m.Terms.Binary(m0.Eq, m0.I32, send.Tag, recv.Tag))
	if m.Assumed = m.Assumed || send.Tag.Kind == sym.Term || recv.Tag.Kind == sym.Term; !settled {
		s.giveUp(&witness.Obstacle{Pos: recv.At.Pos, Rank: to, Reason: fmt.Sprintf(
			"whether the tag of %s is that of %s at line %d depends on run-time data", recv.At.Call.Name, send.At.Call.Name, send.At.Pos.Line)})
	}
	return equal && settled
}

// complete gives a request of p its partner, and lets p go on if it waited for that.
func (m *Machine) complete(s *State, p *Process, id int32) {
	if m.Steps += int64(len(p.Queue) / 32); p.Resolve(id) && p.Status == Blocked {
		m.Wake(s, p.Rank)
	}
}

// offer matches a new send, if that leaves no choice.
func (m *Machine) offer(s *State, from *Process, send int32) {
	to := s.Procs[from.Requests[send].Peer]
	if recv := match.FirstRecv(s, to.Rank, &from.Requests[send], from.Rank); recv != match.NoRequest {
		m.accept(s, to, recv)
	}
}

// accept matches a queued receive, if that leaves no choice.
func (m *Machine) accept(s *State, to *Process, recv int32) {
	if from := to.Requests[recv].Peer; from != m0.Any {
		if send := match.Candidate(s, to.Rank, recv, from); send != match.NoRequest {
			m.Pair(s, from, send, to.Rank, recv)
		}
	}
}

// Pair gives a receive of the rank to a send of the rank from.
func (m *Machine) Pair(s *State, from, sendID, to, recvID int32) witness.Step {
	sender, receiver := m.Own(s, from), m.Own(s, to)
	send, recv := &sender.Requests[sendID], &receiver.Requests[recvID]
	step := witness.Step{From: from, To: to, Tag: match.TagOf(send), Send: send.At, Recv: recv.At}
	recv.Tag, recv.Length = send.Tag, send.Length
	recv.Result = sym.Int(int64(m.Communicator(&s.Knowledge, send.Comm, to).Remote(to).RankOf(from)))
	if m.OnMatch != nil {
		m.OnMatch(to, send, recv)
	}
	if recv.Kind == match.Probing {
		if recv.At.Call.Form == m0.Matched {
			send.Aside, recv.Peer = recvID+1, from
		}
		m.complete(s, receiver, recvID)
		return step
	}
	if send.Data != nil && recv.Buffer.Kind != sym.Unset {
		recv.Data = m.CopyObject(send.Data, 0)
	}
	if send.Awaited {
		sender.dropPromises(to)
	}
	if recv.Awaited {
		receiver.dropPromises(from)
	}
	s.Steps.Add(step)
	m.complete(s, sender, sendID)
	m.complete(s, receiver, recvID)
	return step
}

// matchWildcard gives a wildcard a message, which may free younger receives.
func (m *Machine) matchWildcard(s *State, to, recv, from int32) witness.Step {
	step := m.Pair(s, from, match.Candidate(s, to, recv, from), to, recv)
	m.acceptAll(s, s.Procs[to])
	return step
}

// acceptAll matches the queued receives of a process that have no choice.
func (m *Machine) acceptAll(s *State, p *Process) {
	for i := 0; i < len(p.Queue); i++ {
		if before := len(p.Queue); p.Requests[p.Queue[i]].Listens() {
			if m.accept(s, p, p.Queue[i]); len(p.Queue) < before {
				i = -1
			}
		}
	}
}
