package machine

import (
	"slices"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Drain runs the ranks that are ready until none is.
func (m *Machine) Drain(s *State) {
	x := &Actor{m: m, s: s}
	var spare []int32
	for len(s.ready) > 0 && !s.Over {
		batch := s.ready
		s.ready, spare = spare[:0], batch
		for _, rank := range batch {
			x.become(rank)
			x.Advance()
			signature := x.p.sign()
			s.Signature += signature - x.p.signature
			x.p.signature = signature
		}
	}
}

// sign returns a quick hash of where p is.
func (p *Process) sign() uint64 {
	h := uint64(p.Rank)
	mix := func(n int) {
		h = (h ^ uint64(n)) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	for _, f := range p.Frames {
		mix(f.PC)
	}
	mix(len(p.Queue))
	return h
}

// Release lets the yielded ranks go on.
func (m *Machine) Release(s *State) {
	for _, rank := range s.Yielded {
		m.Wake(s, rank)
	}
	s.Yielded = s.Yielded[:0]
}

// OutOfStates returns the obstacle of a search that has seen too many states.
func (m *Machine) OutOfStates(s *State, reason string) *witness.Obstacle {
	canMatch := m.canMatch(s)
	rank := slices.IndexFunc(s.Procs, func(p *Process) bool {
		return p.Status == Deciding || p.Status == Choosing || p.Status == yielded || canMatch(p)
	})
	obstacle := outOfSteps(s.Procs[max(rank, 0)].Instr().Pos, m.MaxSteps)
	if !m.Exhausted() {
		obstacle.Reason = reason
	}
	obstacle.Rank = m0.NoPeer
	return obstacle
}

// Conclusion says how a state ends in which nobody has a choice, unless it is a
// handshake that holds the ranks up: they then go on without it.
func (m *Machine) Conclusion(s *State) (halt Halt, over bool) {
	if rank := s.FirstIn(Shaking); rank >= 0 {
		m.failHandshake(s, s.Procs[rank].extra.site)
		return 0, false
	}
	if slices.ContainsFunc(s.Procs, func(p *Process) bool { return m.stopOf(s, p).Kind.Blocked() }) {
		return Stuck, true
	}
	m.checkTallies(s)
	return Finished, true
}

// FirstIn returns the first rank that has a status, or -1.
func (s *State) FirstIn(st Status) int {
	return slices.IndexFunc(s.Procs, func(p *Process) bool { return p.Status == st })
}
