package machine

import (
	"slices"

	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Run takes a state as far as it goes without a choice.
func (m *Machine) Run(s *State) Halt {
	r := runner{Machine: m, s: s, watched: map[int]*watchedLoop{}}
	s.laps = 0
	defer m.log.drop()
	for {
		m.drain(s)
		switch {
		case s.over && s.halt == Undecided && s.obstacle.Budget && m.Doomed(s):
			return Stuck
		case s.over:
			if s.halt == Aborted || s.halt == Excluded {
				m.cutShort(s)
			}
			return s.halt
		case len(s.yielded) > 0:
			if r.tick() {
				return Lap
			}
		default:
			m.gatherer = nobody
			if halt, ok := m.settle(s); ok {
				return halt
			}
			if m.gatherer != nobody && !s.over { // no loop yields during a gather, so its end stands in
				r.ticks++
				r.watch(s.procs[m.gatherer], -s.procs[m.gatherer].instr().ID, r.ticks)
			}
		}
	}
}

// drain runs the ranks that are ready until none is.
func (m *Machine) drain(s *State) {
	x := exec{Machine: m, s: s}
	for len(s.ready) > 0 && !s.over {
		batch := s.ready
		s.ready = nil
		for _, rank := range batch {
			x.p = m.own(s, rank)
			x.advance()
			signature := x.p.sign()
			s.signature += signature - x.p.signature
			x.p.signature = signature
		}
	}
}

// sign returns a quick hash of where p is.
func (p *process) sign() uint64 {
	h := uint64(p.rank)
	mix := func(n int) {
		h = (h ^ uint64(n)) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	for _, f := range p.frames {
		mix(f.pc)
	}
	mix(len(p.queue))
	return h
}

// settle says how a state in which no rank can run halts. If it finds the one
// way on, it takes that and returns false.
func (m *Machine) settle(s *State) (Halt, bool) {
	m.steps += int64(len(s.procs)) / 4
	is := func(st status) int {
		return slices.IndexFunc(s.procs, func(p *process) bool { return p.status == st })
	}
	if rank := is(lost); rank >= 0 {
		if s.obstacle = s.procs[rank].extra.obstacle; m.Doomed(s) {
			return Stuck, true
		}
		return Undecided, true
	}
	if is(deciding) >= 0 {
		if m.CutLosses && m.Doomed(s) {
			return Stuck, true
		}
		return DataFork, true
	}
	options, final := m.scheduleOptions(s)
	if s.over || m.Optimistic && m.takeForced(s, options) {
		return 0, false
	}
	switch options = m.worthTrying(s, options, final); {
	case len(options) == 1 && options[0].view == nil:
		m.Take(s, options[0])
		return 0, false
	case len(options) > 0:
		if !m.failedGather[s.procs[options[0].rank].instr()] && m.gatherAtOnce(s, options) {
			return 0, false
		}
		if m.Hasty && !m.Without.Has(shortcut.Widening) {
			m.own(s, options[0].rank).loops(func(_ *frame, _ int, counter *sym.Value) {
				counter.Kind, counter.Obj = sym.Counter, counter.Obj|widened
			})
		}
		return ScheduleFork, true
	}
	if rank := is(shaking); rank >= 0 {
		m.failHandshake(s, s.procs[rank].extra.site)
		return 0, false
	}
	if slices.ContainsFunc(s.procs, func(p *process) bool { return m.stopOf(s, p).Kind.Blocked() }) {
		return Stuck, true
	}
	m.checkTallies(s)
	return Finished, true
}

// A runner looks for periods in the loops that yield during one Run.
type runner struct {
	*Machine
	s       *State
	watched map[int]*watchedLoop // by the ID of the loop's last jump, or minus that of a gather
	ticks   int64
}

const (
	forgetWatch      = 1000 // ticks after which another rank may stand for a loop
	lapsBetweenHalts = 8    // of a widened loop; enough to find a period first
)

type watchedLoop struct {
	detector
	rank  int32
	trips int64
}

// tick lets the yielded ranks go on, after skipping what periods it can. It
// reports true instead if the state is to be compared with earlier ones.
func (r *runner) tick() bool {
	s := r.s
	slices.Sort(s.yielded)
	r.ticks++
	wide := false
	for _, rank := range s.yielded {
		p := s.procs[rank]
		loop := innermost(p.top().fn, p.top().pc)
		counter := *p.counter(p.top(), loop)
		wide = wide || counter.Obj&widened != 0
		if r.watch(p, p.top().fn.Code[p.top().fn.Loops[loop].End].ID, counter.N) {
			break
		}
	}
	if s.over {
		return false
	}
	if wide {
		if s.laps++; s.laps > lapsBetweenHalts {
			return true
		}
	}
	r.release(s)
	return false
}

func (m *Machine) release(s *State) {
	for _, rank := range s.yielded {
		m.wake(s, rank)
	}
	s.yielded = s.yielded[:0]
}

// watch counts a trip of a loop, which the first rank to yield in it stands for.
// It reports whether the state has changed.
func (r *runner) watch(p *process, id int, trips int64) bool {
	w := r.watched[id]
	switch {
	case w != nil && w.lastTick == r.ticks:
		return false
	case w == nil || w.rank == p.rank && trips <= w.trips || w.rank != p.rank && r.ticks > w.lastTick+forgetWatch:
		if w != nil {
			w.stop(r.Machine)
		}
		w = &watchedLoop{rank: p.rank}
		r.watched[id] = w
	case w.rank != p.rank:
		return false
	}
	w.trips, w.lastTick = trips, r.ticks
	if w.tick(r.Machine, r.s.signature, r.shoot) != periodic {
		return false
	}
	shots := w.shots
	periods, result := w.skip(r.Machine, func(i int) *exec { return &exec{r.Machine, r.s, r.own(r.s, int32(i))} })
	switch result {
	case unchanged:
		return false
	case forever:
		r.runsForever(shots[1].procs)
	}
	if messages, ok := sym.CheckedMul(periods, shots[2].messages-shots[1].messages); ok {
		r.s.steps.count(messages)
	}
	for id, inner := range r.watched { // start afresh, so that an outer period repeats exactly
		if inner == w || inner.lastTick > shots[1].tick {
			inner.stop(r.Machine)
			delete(r.watched, id)
		}
	}
	return true
}

func (r *runner) shoot() shot {
	r.tidy(r.s)
	frozen := r.Clone(r.s)
	return shot{procs: frozen.procs, comms: frozen.comms, messages: r.s.steps.total, tick: r.ticks}
}

// OutOfStates returns the obstacle of a search that has seen too many states.
func (m *Machine) OutOfStates(s *State, reason string) *witness.Obstacle {
	canMatch := m.canMatch(s)
	rank := slices.IndexFunc(s.procs, func(p *process) bool {
		return p.status == deciding || p.status == choosing || p.status == yielded || canMatch(p)
	})
	obstacle := outOfSteps(s.procs[max(rank, 0)].instr().Pos, m.MaxSteps)
	if !m.Exhausted() {
		obstacle.Reason = reason
	}
	obstacle.Rank = m0.NoPeer
	return obstacle
}
