package reduce

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/topology"
)

// Run takes a state as far as it goes without a choice.
func (m *Engine) Run(s *machine.State) machine.Halt {
	r := runner{Engine: m, s: s, watched: map[int]*watchedLoop{}}
	s.Laps = 0
	defer m.Log.Drop()
	for {
		m.Drain(s)
		switch {
		case s.Over && s.Halt == machine.Undecided && s.Obstacle.Budget && m.Doomed(s):
			return machine.Stuck
		case s.Over:
			if s.Halt == machine.Aborted || s.Halt == machine.Excluded {
				m.cutShort(s)
			}
			return s.Halt
		case len(s.Yielded) > 0:
			if r.tick() {
				return machine.Lap
			}
		default:
			m.gatherer = topology.Nobody
			if halt, ok := m.settle(s); ok {
				return halt
			}
			if m.gatherer != topology.Nobody && !s.Over { // no loop yields during a gather, so its end stands in
				r.ticks++
				r.watch(s.Procs[m.gatherer], -s.Procs[m.gatherer].Instr().ID, r.ticks)
			}
		}
	}
}

// settle says how a state in which no rank can run halts. If it finds the one
// way on, it takes that and returns false.
func (m *Engine) settle(s *machine.State) (machine.Halt, bool) {
	m.Steps += int64(len(s.Procs)) / 4
	if rank := s.FirstIn(machine.Lost); rank >= 0 {
		if s.Obstacle = s.Procs[rank].WhyLost(); m.Doomed(s) {
			return machine.Stuck, true
		}
		return machine.Undecided, true
	}
	if s.FirstIn(machine.Deciding) >= 0 {
		if m.cutLosses && m.Doomed(s) {
			return machine.Stuck, true
		}
		return machine.DataFork, true
	}
	if m.takeInTurn(s) || m.stepInSinks(s) {
		return 0, false
	}
	options, final := m.scheduleOptions(s)
	if m.HadChoices = m.HadChoices || len(options) > 1; s.Over || m.takeInOrder(s, options) || m.optimistic && m.takeForced(s, options) {
		return 0, false
	}
	switch options = m.worthTrying(s, options, final); {
	case len(options) == 1 && options[0].View == nil:
		m.Take(s, options[0])
		return 0, false
	case len(options) > 0:
		if !m.failedGather[s.Procs[options[0].Rank].Instr()] && m.gatherAtOnce(s, options) {
			return 0, false
		}
		if m.hasty {
			m.Own(s, options[0].Rank).Loops(func(_ *stack.Frame, _ int, counter *exec.Counter) { counter.Widen() })
		}
		return machine.ScheduleFork, true
	}
	return m.Conclusion(s)
}

// takeInOrder follows Config.Order, and reports whether that has picked any option. The
// picks of different ranks have nothing to do with each other.
func (m *Engine) takeInOrder(s *machine.State, options []machine.Option) bool {
	if m.order == EveryOrder {
		return false
	}
	if m.order == HighestFirst {
		options = slices.Clone(options)
		slices.Reverse(options)
	}
	pick := func(fits func(machine.Option) bool) bool {
		last := int32(topology.Nobody)
		for _, o := range options {
			if o.Rank != last && fits(o) && !s.Over {
				m.Take(s, o)
				last = o.Rank
			}
		}
		return last != topology.Nobody
	}
	// A poll's option holds a copy of its rank, which a match would make stale.
	return m.bufferAll(s) || pick(func(o machine.Option) bool { return o.Kind == machine.TakeFrom || o.Kind == machine.ReturnSome }) ||
		pick(machine.Option.Insists)
}

// bufferAll lets no send wait that need not, since the runs in which all wait have been searched.
func (m *Engine) bufferAll(s *machine.State) (some bool) {
	for rank := 0; m.Buffering == machine.AnyBuffering && rank < len(s.Procs); rank++ {
		for _, id := range slices.Clone(s.Procs[rank].Queue) {
			if s.Procs[rank].Requests[id].Bufferable() {
				m.Take(s, machine.Option{Kind: machine.BufferSend, Rank: int32(rank), Request: id})
				some = true
			}
		}
	}
	return some
}
