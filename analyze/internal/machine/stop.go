package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Deadlock describes a state that is Stuck.
func (m *Machine) Deadlock(s *State) *witness.Deadlock {
	d := &witness.Deadlock{Stops: make([]witness.Stop, len(s.Procs)), Miscounts: s.Miscounts}
	d.Steps, d.Races, d.Early, d.Nodes = s.Steps.Items(), s.races.Items(), s.early, s.Nodes
	for _, made := range s.Decisions.Items() {
		d.Decisions = append(d.Decisions, made.Decision)
	}
	d.Earlier = s.Steps.Total - int64(len(d.Steps))
	for rank, p := range s.Procs {
		stop := m.stopOf(s, p)
		if s.starved != nil && !s.starved[rank] && stop.Kind.Blocked() {
			stop = witness.Stop{At: stop.At, Posted: stop.At}
		}
		if !s.Widened {
			stop.Loop, stop.Trip = p.Trip()
		}
		stop.Past = m.pastOf(p)
		d.Stops[rank] = stop
	}
	return d
}

// Doubt returns a decision on the way to s that no run need take, or nil if the
// path is a real one.
func (m *Machine) Doubt(s *State) *m0.Instr {
	decisions := s.Decisions.Items()
	if s.inexact != nil || len(decisions) == 0 {
		return s.inexact
	}
	conds := s.Facts.Conditions() // those of aborts too
	for _, made := range decisions {
		conds = append(conds, made.fact)
	}
	if i := m.Terms.Unconfirmed(conds, len(decisions)) - (len(conds) - len(decisions)); i >= 0 {
		return decisions[i].At
	}
	return nil
}

// stopOf says what a process waits for.
func (m *Machine) stopOf(s *State, p *Process) witness.Stop {
	stop := witness.Stop{At: p.Instr(), Posted: p.Instr(), Peer: m0.Any, Tag: m0.Any}
	if p.extra != nil && p.extra.spinsAt != nil {
		stop.Kind, stop.At, stop.Posted = witness.Spinning, p.extra.spinsAt, p.extra.spinsAt
		return stop
	}
	var matters func(r *match.Request) bool
	switch p.Status {
	case Invalid:
		return p.extra.invalid
	case Blocked:
		matters = func(r *match.Request) bool { return r.Awaited }
	case Finalizing: // it may have to see its messages delivered
		stop.Kind = witness.Finalizing
		matters = func(r *match.Request) bool {
			return r.Kind == match.Collective || r.Kind == match.Sending && (!m.buffers(r.At.Call) || r.At.Call.Flags&m0.Buffered != 0)
		}
	case Choosing:
		switch stop.Kind = witness.Polling; stop.At.Call.Kind {
		case m0.Lock:
			stop.Kind, stop.Peer = witness.Locking, m.Act(s, m.CopyOf(p)).holder()
			return stop
		case m0.Probe:
			return stop
		}
		ids, _ := m.Act(s, m.CopyOf(p)).RequestsOf(stop.At)
		matters = func(r *match.Request) bool {
			return slices.ContainsFunc(ids, func(id int32) bool { return id != match.NoRequest && &p.Requests[id] == r })
		}
	default:
		return stop
	}
	i := slices.IndexFunc(p.Queue, func(id int32) bool { return matters(&p.Requests[id]) })
	if i < 0 {
		return stop
	}
	r := &p.Requests[p.Queue[i]]
	stop.Posted, stop.Comm, stop.Peer, stop.Tag = r.At, r.Comm, r.Peer, match.TagOf(r)
	if r.At.Call.Kind.Signals() {
		stop.Tag = m0.Unsure
	}
	switch r.Kind {
	case match.Sending:
		stop.Kind = witness.Sending
	case match.Collective:
		stop.Kind, stop.Peer, stop.Tag = witness.Collective, m.absentFrom(s, p, r), r.Peer
		if comm := m.Communicator(&s.Knowledge, r.Comm, p.Rank); comm.Inter() && r.Peer >= 0 {
			stop.Tag = comm.Local(comm.Member(r.Peer)).RankOf(comm.Member(r.Peer))
		}
	default:
		stop.Kind = witness.Receiving
	}
	return stop
}

// Doomed reports whether some ranks block for ever whatever the others go on to
// do, and marks those as starved.
func (m *Machine) Doomed(s *State) bool {
	const open, visiting, stuck, alive = 0, 1, 2, 3
	fate := make([]uint8, len(s.Procs))
	found := false
	starved := make([]bool, len(s.Procs))
	m.Steps += int64(len(s.Procs))
	for start := range s.Procs {
		var chain []int32
		rank, verdict := int32(start), uint8(open)
		for verdict == open {
			p := s.Procs[rank]
			switch {
			case fate[rank] != open:
				verdict = max(fate[rank], stuck)
				continue
			case p.Has((*match.Request).Wild):
				verdict = alive
			case p.Status == Finalizing || p.Status == Invalid:
				verdict = stuck
			case p.Status != Blocked:
				verdict = alive
			}
			fate[rank], chain = visiting, append(chain, rank)
			if verdict == open {
				stop := m.stopOf(s, p)
				if rank = stop.Peer; m.inVain(stop, s.Procs[rank]) {
					verdict = stuck
				}
			}
		}
		for _, rank := range chain {
			fate[rank] = verdict
			starved[rank] = verdict == stuck && s.Procs[rank].Status != Finalizing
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
func (m *Machine) inVain(stop witness.Stop, peer *Process) bool {
	if peer.Status != Deciding || stop.Tag < 0 || len(peer.Queue) > 0 {
		return false
	}
	return stop.Kind == witness.Sending && !m.MayYetPost(peer, match.Receiving, stop.Tag) ||
		stop.Kind == witness.Receiving && !m.MayYetPost(peer, match.Sending, stop.Tag)
}

// Unsure returns a check that may end the job before s is reached, or while its
// ranks wait, whatever the input. It is nil if there is none.
func (m *Machine) Unsure(s *State) *m0.Instr {
	for _, p := range s.Procs {
		if p.Unsure != nil {
			return p.Unsure
		}
		if in := p.Instr(); (p.Status == Blocked || p.Status == Choosing) && in.Call.Flags&m0.Polled != 0 {
			if at := m.Act(s, m.CopyOf(p)).timeOut(); at != nil {
				return at
			}
		}
	}
	checks := s.Checks.Items()
	conds := s.Facts.Conditions()
	for _, c := range checks {
		conds = append(conds, c.Fact)
	}
	conds = slices.DeleteFunc(conds, func(cond sym.Value) bool { return m.Terms.Origin(cond)&sym.Blurred != 0 })
	if i := m.Terms.Unconfirmed(conds, len(checks)) - (len(conds) - len(checks)); i >= 0 && i < len(checks) {
		return checks[i].At
	}
	return nil
}
