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
	return s.Procs[rank].Since(earlier.Procs[rank])
}

func (p *Process) Since(earlier *Process) Activity {
	var did Activity
	if p.calls != earlier.calls {
		did |= completes
	}
	if p.idleCalls != earlier.idleCalls {
		did |= idles
	}
	if p.Checks != earlier.Checks {
		did |= checks
	}
	return did
}

// idle notes a call that returns with nothing done.
func (p *Process) idle(in *m0.Instr) {
	p.idleCalls++
	p.more().lastIdle = in
}

// Starve says how it ends when s comes round for ever, given what each rank does
// on the way. One that completes no call hangs, whether it waits or spins.
func (m *Machine) Starve(s *State, did []Activity) Halt {
	halt, canMatch := Finished, m.canMatch(s)
	s.starved = make([]bool, len(s.Procs))
	for rank, p := range s.Procs {
		if did[rank]&checks != 0 && p.LastCheck != nil { // it may be a time-out
			m.Own(s, p.Rank).Doubt(p.LastCheck)
		}
		switch {
		case did[rank]&completes != 0 || p.Status == Finalizing:
		case p.Status == Lost:
			s.Obstacle = p.extra.obstacle
			return Undecided
		case did[rank]&idles != 0 && !canMatch(p):
			m.Own(s, p.Rank).more().spins = true
			s.starved[rank], halt = true, Stuck
		case p.Status == Invalid || p.Status == Blocked && !canMatch(p):
			s.starved[rank], halt = true, Stuck
		case p.Status != yielded || canMatch(p):
			s.Obstacle = &witness.Obstacle{Pos: p.Instr().Pos, Rank: p.Rank, Reason: "a loop may never end, and this rank may then never get past here"}
			return Undecided
		}
	}
	return halt
}
