package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// An Activity says what a rank has done between two states. Each instruction is the
// last of its kind, or nil.
type Activity struct {
	Completes bool      // a message or a collective
	Idle      *m0.Instr // a probe, or a poll or wait for any that has completed nothing
	vacant    *m0.Instr // a call with nobody to talk to, or nothing to wait for
	check     *m0.Instr // a condition that might have ended the job
}

// And returns what a rank has done that has done both.
func (a Activity) And(b Activity) Activity {
	return Activity{a.Completes || b.Completes, cmp.Or(b.Idle, a.Idle), cmp.Or(b.vacant, a.vacant), cmp.Or(b.check, a.check)}
}

// Since returns what a rank has done since an earlier state.
func (s *State) Since(earlier *State, rank int) Activity {
	return s.Procs[rank].Since(earlier.Procs[rank])
}

// Since returns what p has done since it was another.
func (p *Process) Since(earlier *Process) Activity {
	did := Activity{Completes: p.calls != earlier.calls}
	if p.idleCalls != earlier.idleCalls {
		did.Idle = p.lastIdle
	}
	if p.vacantCalls != earlier.vacantCalls {
		did.vacant = p.lastVacant
	}
	if p.Checks != earlier.Checks {
		did.check = p.LastCheck
	}
	return did
}

func (p *Process) idle(in *m0.Instr) { p.idleCalls, p.lastIdle = p.idleCalls+1, in }

func (p *Process) vacant(in *m0.Instr) { p.vacantCalls, p.lastVacant = p.vacantCalls+1, in }

// Starve says how it ends when s comes round for ever, given what each rank does
// on the way. One that completes no call hangs, whether it waits or spins. But
// while others communicate, a rank that has no partners may keep step with them.
func (m *Machine) Starve(s *State, did []Activity) Halt {
	halt, canMatch := Finished, m.canMatch(s)
	anyCompletes := slices.ContainsFunc(did, func(a Activity) bool { return a.Completes })
	s.starved = make([]bool, len(s.Procs))
	for rank, p := range s.Procs {
		if check := did[rank].check; check != nil { // it may be a time-out
			m.Own(s, p.Rank).Doubt(check)
		}
		switch spin := cmp.Or(did[rank].Idle, did[rank].vacant); {
		case did[rank].Completes || p.Status == Finalizing || spin != nil && did[rank].Idle == nil && anyCompletes:
		case p.Status == Lost:
			s.Obstacle = p.extra.obstacle
			return Undecided
		case s.awaitsWildcard(p):
			return s.mayNeverPass(p)
		case spin != nil && (!canMatch(p) || !p.Has((*match.Request).WildReceive)):
			m.Own(s, p.Rank).more().spinsAt = spin
			s.starved[rank], halt = true, Stuck
		case p.Status == Invalid || p.Status == Blocked && !canMatch(p):
			s.starved[rank], halt = true, Stuck
		case p.Status != yielded || canMatch(p):
			return s.mayNeverPass(p)
		}
	}
	return halt
}

func (s *State) mayNeverPass(p *Process) Halt {
	s.Obstacle = &witness.Obstacle{Pos: p.Instr().Pos, Rank: p.Rank, Reason: "a loop may never end, and this rank may then never get past here"}
	return Undecided
}

// awaitsWildcard reports whether a posted wildcard could take a message of p. A search that
// tries one choice at a time may put that off for ever, which MPI does not.
func (s *State) awaitsWildcard(p *Process) bool {
	return p.Has(func(r *match.Request) bool {
		if r.Kind != match.Sending || r.Orphan {
			return false
		}
		recv := match.FirstRecv(s, r.Peer, r, p.Rank)
		return recv != match.NoRequest && s.Procs[r.Peer].Requests[recv].WildReceive()
	})
}

// Fairness says what a run does with an option that it has again and again.
type Fairness uint8

// The kinds of fairness.
const (
	Eventually Fairness = iota // it takes it in the end
	OneOf                      // it takes one of the options of this kind, perhaps always the same
	Never                      // it need not take it
)

// countsTrips reports whether the branch at which a rank stands compares a slot
// that every trip of its loop moves by a constant. It then changes its answer in
// the end, even if we have lost the slot's value.
func countsTrips(f *stack.Frame) bool {
	n := exec.Innermost(f.Fn, f.PC)
	if n == m0.None {
		return false
	}
	loop := &f.Fn.Loops[n]
	var counters []int
	counts := func(e *m0.Expr) (found bool) {
		e.Walk(func(e *m0.Expr) { found = found || e.Op == m0.SlotOf && slices.Contains(counters, int(e.N)) })
		return found
	}
	var assignments []*m0.Instr // that every trip makes, but for && and ||
	for pc := loop.Head; pc < loop.End; pc++ {
		switch in := &f.Fn.Code[pc]; {
		case in.Op == m0.Branch && loop.Contains(in.Join) && in.Join > pc && (in.Site == nil || in.Site.Kind != m0.OtherSite):
			pc = in.Join - 1
		case in.Op == m0.Assign:
			assignments = append(assignments, in)
		}
	}
	for _, in := range assignments {
		if e := in.X; (e.Op == m0.Add || e.Op == m0.Sub) && e.Type.Integer() && e.X.Op == m0.SlotOf && e.Y.Op == m0.Const && e.Y.N != 0 {
			counters = append(counters, int(e.X.N), in.Dst)
		}
	}
	for _, in := range assignments { // as in `while (tries++ < 9)`
		if counts(in.X) {
			counters = append(counters, in.Dst)
		}
	}
	return counts(f.Fn.Code[f.PC].X)
}
