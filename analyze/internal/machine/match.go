package machine

import (
	"fmt"
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Messages do not overtake: a receive takes the oldest message of its source
// that fits, and a message goes to the oldest receive that it fits. A receive
// that names its source is matched as soon as both hold. A wildcard waits until
// no rank can run, and is then an Option.

const noRequest = -1

// fits reports whether a receive could take a send, given the ranks of both.
func (m *Machine) fits(s *State, send *request, from int32, recv *request, to int32) bool {
	m.steps++
	if send.kind != sending || !recv.listens() || send.comm != recv.comm || send.peer != to || recv.peer != from && recv.peer != m0.Any {
		return false
	}
	if recv.anyTag {
		return true
	}
	m.log.comparison(m0.Eq, send.tag, recv.tag)
	equal, settled := s.facts.Decide(m.terms.Binary(m0.Eq, m0.I32, send.tag, recv.tag))
	if m.Assumed = m.Assumed || send.tag.Kind == sym.Term || recv.tag.Kind == sym.Term; !settled {
		s.giveUp(&witness.Obstacle{Pos: recv.at.Pos, Rank: to, Reason: fmt.Sprintf(
			"whether the tag of %s is that of %s at line %d depends on run-time data", recv.at.Call.Name, send.at.Call.Name, send.at.Pos.Line)})
	}
	return equal && settled
}

// firstSend returns the oldest send of a process that a receive could take.
func (m *Machine) firstSend(s *State, from *process, recv *request, to int32) int32 {
	for _, id := range from.queue {
		if m.fits(s, &from.requests[id], from.rank, recv, to) {
			return id
		}
	}
	return noRequest
}

// firstRecv returns the oldest receive of a process that could take a send.
func (m *Machine) firstRecv(s *State, to *process, send *request, from int32) int32 {
	for _, id := range to.queue {
		if m.fits(s, send, from, &to.requests[id], to.rank) {
			return id
		}
	}
	return noRequest
}

// candidate returns the send of a rank that a queued receive may take now.
func (m *Machine) candidate(s *State, to *process, recv, from int32) int32 {
	send := m.firstSend(s, s.procs[from], &to.requests[recv], to.rank)
	if send != noRequest && m.firstRecv(s, to, &s.procs[from].requests[send], from) != recv {
		return noRequest
	}
	return send
}

// offer matches a new send, if that leaves no choice.
func (m *Machine) offer(s *State, from *process, send int32) {
	to := s.procs[from.requests[send].peer]
	if recv := m.firstRecv(s, to, &from.requests[send], from.rank); recv != noRequest {
		m.accept(s, to, recv)
	}
}

// accept matches a queued receive, if that leaves no choice.
func (m *Machine) accept(s *State, to *process, recv int32) {
	if from := to.requests[recv].peer; from != m0.Any {
		if send := m.candidate(s, to, recv, from); send != noRequest {
			m.match(s, from, send, to.rank, recv)
		}
	}
}

func (m *Machine) match(s *State, from, sendID, to, recvID int32) witness.Step {
	sender, receiver := m.own(s, from), m.own(s, to)
	send, recv := &sender.requests[sendID], &receiver.requests[recvID]
	step := witness.Step{From: from, To: to, Tag: tagOf(send), Send: send.at, Recv: recv.at}
	recv.tag, recv.length = send.tag, send.length
	recv.result = sym.Int(int64(m.communicator(s, send.comm, to).rankOf(from)))
	if m.transcript != nil {
		m.transcript.note(to, send, recv)
	}
	if recv.kind == probing {
		m.resolve(s, receiver, recvID)
		return step
	}
	if send.data != nil && recv.buffer.Kind != sym.Unset {
		recv.data = m.copyObject(send.data, 0)
	}
	if send.awaited {
		sender.dropPromises(to)
	}
	if recv.awaited {
		receiver.dropPromises(from)
	}
	s.steps.add(step)
	m.resolve(s, sender, sendID)
	m.resolve(s, receiver, recvID)
	return step
}

// matchWildcard gives a wildcard a message, which may free younger receives.
func (m *Machine) matchWildcard(s *State, to, recv, from int32) witness.Step {
	step := m.match(s, from, m.candidate(s, s.procs[to], recv, from), to, recv)
	p := s.procs[to]
	for i := 0; i < len(p.queue); i++ {
		if before := len(p.queue); p.requests[p.queue[i]].listens() {
			if m.accept(s, p, p.queue[i]); len(p.queue) < before {
				i = -1
			}
		}
	}
	return step
}

func tagOf(r *request) int32 {
	switch {
	case r.anyTag:
		return m0.Any
	case r.tag.IsInt() && r.tag.N <= math.MaxInt32:
		return int32(r.tag.N)
	}
	return m0.Unsure
}
