package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Deadlock describes a state that is Stuck.
func (m *Machine) Deadlock(s *State) *witness.Deadlock {
	d := &witness.Deadlock{Stops: make([]witness.Stop, len(s.procs)), Miscounts: s.miscounts}
	d.Steps, d.Race, d.Early = s.steps.items(), s.race, s.early
	for _, made := range s.decisions.items() {
		d.Decisions = append(d.Decisions, made.Decision)
	}
	d.Earlier = s.steps.total - int64(len(d.Steps))
	for rank, p := range s.procs {
		stop := m.stopOf(s, p)
		if s.starved != nil && !s.starved[rank] && stop.Kind.Blocked() {
			stop = witness.Stop{At: stop.At, Posted: stop.At}
		}
		if !s.widened {
			stop.Loop, stop.Trip = p.trip()
		}
		d.Stops[rank] = stop
	}
	return d
}

// Doubt returns a decision on the way to s that no run need take, or nil if the
// path is a real one.
func (m *Machine) Doubt(s *State) *m0.Instr {
	decisions := s.decisions.items()
	if s.inexact != nil || len(decisions) == 0 {
		return s.inexact
	}
	conds := s.facts.Conditions() // those of aborts too
	for _, made := range decisions {
		conds = append(conds, made.fact)
	}
	if i := m.terms.Unconfirmed(conds, len(decisions)) - (len(conds) - len(decisions)); i >= 0 {
		return decisions[i].At
	}
	return nil
}

// stopOf says what a process waits for.
func (m *Machine) stopOf(s *State, p *process) witness.Stop {
	stop := witness.Stop{At: p.instr(), Posted: p.instr(), Peer: m0.Any, Tag: m0.Any}
	if p.extra != nil && p.extra.spins {
		stop.Kind, stop.At, stop.Posted = witness.Spinning, cmp.Or(p.extra.lastIdle, stop.At), cmp.Or(p.extra.lastIdle, stop.At)
		return stop
	}
	var matters func(r *request) bool
	switch p.status {
	case invalid:
		return p.extra.badRank
	case blocked:
		matters = func(r *request) bool { return r.awaited }
	case finalizing: // it may have to see its messages delivered
		stop.Kind = witness.Finalizing
		matters = func(r *request) bool {
			return r.kind == collective || r.kind == sending && (!m.buffers(r.at.Call) || r.at.Call.Flags&m0.Buffered != 0)
		}
	case choosing:
		stop.Kind = witness.Polling
		if stop.At.Call.Kind == m0.Probe {
			return stop
		}
		ids, _ := (&exec{m, s, m.copyOf(p)}).requestsOf(stop.At)
		matters = func(r *request) bool {
			return slices.ContainsFunc(ids, func(id int32) bool { return id != noRequest && &p.requests[id] == r })
		}
	default:
		return stop
	}
	i := slices.IndexFunc(p.queue, func(id int32) bool { return matters(&p.requests[id]) })
	if i < 0 {
		return stop
	}
	r := &p.requests[p.queue[i]]
	stop.Posted, stop.Comm, stop.Peer, stop.Tag = r.at, r.comm, r.peer, tagOf(r)
	switch r.kind {
	case sending:
		stop.Kind = witness.Sending
	case collective:
		stop.Kind, stop.Peer, stop.Tag = witness.Collective, m.absentFrom(s, p, r), r.peer
	default:
		stop.Kind = witness.Receiving
	}
	return stop
}

// Doomed reports whether some ranks block for ever whatever the others go on to
// do, and marks those as starved.
func (m *Machine) Doomed(s *State) bool {
	const open, visiting, stuck, alive = 0, 1, 2, 3
	fate := make([]uint8, len(s.procs))
	found := false
	starved := make([]bool, len(s.procs))
	m.steps += int64(len(s.procs))
	for start := range s.procs {
		var chain []int32
		rank, verdict := int32(start), uint8(open)
		for verdict == open {
			p := s.procs[rank]
			switch {
			case fate[rank] != open:
				verdict = max(fate[rank], stuck)
				continue
			case slices.ContainsFunc(p.queue, func(id int32) bool { return p.requests[id].wild() }):
				verdict = alive
			case p.status == finalizing || p.status == invalid:
				verdict = stuck
			case p.status != blocked:
				verdict = alive
			}
			fate[rank], chain = visiting, append(chain, rank)
			if verdict == open {
				stop := m.stopOf(s, p)
				if rank = stop.Peer; m.inVain(stop, s.procs[rank]) {
					verdict = stuck
				}
			}
		}
		for _, rank := range chain {
			fate[rank] = verdict
			starved[rank] = verdict == stuck && s.procs[rank].status != finalizing
			found = found || starved[rank]
		}
	}
	if found {
		s.starved = starved
	}
	return found
}

// inVain reports whether a peer that has yet to decide has no call left that
// could answer a stop.
func (m *Machine) inVain(stop witness.Stop, peer *process) bool {
	if peer.status != deciding || stop.Tag < 0 || len(peer.queue) > 0 {
		return false
	}
	return stop.Kind == witness.Sending && !m.mayYetPost(peer, receiving, stop.Tag) ||
		stop.Kind == witness.Receiving && !m.mayYetPost(peer, sending, stop.Tag)
}
