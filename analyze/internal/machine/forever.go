package machine

import (
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// An Activity says what a rank has done between two states.
type Activity uint8

// The activities.
const (
	completes Activity = 1 << iota // a message or a collective
	idles                          // a probe, or a poll or wait that completes nothing
	checks                         // a condition that might have ended the job
)

// Since returns what a rank has done since an earlier state.
func (s *State) Since(earlier *State, rank int) Activity {
	return s.procs[rank].since(earlier.procs[rank])
}

func (p *process) since(earlier *process) Activity {
	var did Activity
	if p.calls != earlier.calls {
		did |= completes
	}
	if p.idleCalls != earlier.idleCalls {
		did |= idles
	}
	if p.checks != earlier.checks {
		did |= checks
	}
	return did
}

// idle notes a call that returns with nothing done.
func (p *process) idle(in *m0.Instr) {
	p.idleCalls++
	p.more().lastIdle = in
}

// runsForever ends a state in which some ranks repeat a period without end.
func (r *runner) runsForever(before []*process) {
	did := make([]Activity, len(before))
	for rank, p := range r.s.procs {
		did[rank] = p.since(before[rank])
	}
	r.s.end(r.Starve(r.s, did))
}

// Starve says how it ends when s comes round for ever, given what each rank does
// on the way. One that completes no call hangs, whether it waits or spins.
func (m *Machine) Starve(s *State, did []Activity) Halt {
	m.cutShort(s)
	halt, canMatch := Finished, m.canMatch(s)
	s.starved = make([]bool, len(s.procs))
	for rank, p := range s.procs {
		if did[rank]&checks != 0 && p.extra != nil { // it may be a time-out
			m.own(s, p.rank).doubt(p.extra.lastCheck)
		}
		switch {
		case did[rank]&completes != 0 || p.status == finalizing:
		case p.status == lost:
			s.obstacle = p.extra.obstacle
			return Undecided
		case did[rank]&idles != 0 && !canMatch(p):
			m.own(s, p.rank).more().spins = true
			s.starved[rank], halt = true, Stuck
		case p.status == invalid || p.status == blocked && !canMatch(p):
			s.starved[rank], halt = true, Stuck
		case p.status != yielded || canMatch(p):
			s.obstacle = &witness.Obstacle{Pos: p.instr().Pos, Rank: p.rank, Reason: "a loop may never end, and this rank may then never get past here"}
			return Undecided
		}
	}
	return halt
}
