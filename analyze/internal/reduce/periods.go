package reduce

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
)

// A runner looks for periods in the loops that yield during one Run. Package period
// has the argument for skipping them.
type runner struct {
	*Engine
	s       *machine.State
	watched map[int]*watchedLoop // by the ID of the loop's last jump, or minus that of a gather
	ticks   int64
}

const (
	forgetWatch      = 1000 // ticks after which another rank may stand for a loop
	lapsBetweenHalts = 8    // of a widened loop; enough to find a period first
)

type watchedLoop struct {
	period.Detector[shot]
	lastTick int64
	rank     int32
	trips    int64
}

// tick lets the yielded ranks go on, after skipping what periods it can. It
// reports true instead if the state is to be compared with earlier ones.
func (r *runner) tick() bool {
	s := r.s
	slices.Sort(s.Yielded)
	r.ticks++
	wide := false
	for _, rank := range s.Yielded {
		p := s.Procs[rank]
		loop := exec.Innermost(p.Top().Fn, p.Top().PC)
		counter := *p.Counter(p.Top(), loop)
		wide = wide || counter.IsWidened()
		if r.watch(p, p.Top().Fn.Code[p.Top().Fn.Loops[loop].End].ID, counter.Trips()) {
			break
		}
	}
	if s.Over {
		return false
	}
	if wide {
		if s.Laps++; s.Laps > lapsBetweenHalts {
			return true
		}
	}
	r.Release(s)
	return false
}

// watch counts a trip of a loop, which the first rank to yield in it stands for.
// It reports whether the state has changed.
func (r *runner) watch(p *machine.Process, id int, trips int64) bool {
	w := r.watched[id]
	switch {
	case w != nil && w.lastTick == r.ticks:
		return false
	case w == nil || w.rank == p.Rank && trips <= w.trips || w.rank != p.Rank && r.ticks > w.lastTick+forgetWatch:
		if w != nil {
			w.Stop(r.Log)
		}
		w = &watchedLoop{rank: p.Rank}
		r.watched[id] = w
	case w.rank != p.Rank:
		return false
	}
	w.trips, w.lastTick = trips, r.ticks
	if !w.Tick(r.Log, r.s.Signature, func() shot { return r.shoot(w.IsLastDue()) }) {
		return false
	}
	shots := w.Shots
	switch w.Skip(r.Log, func(leap period.Leap) bool { return r.allInStep(leap, shots) }, func(leap period.Leap) { r.leapAll(leap, shots) }) {
	case period.Unchanged:
		return false
	case period.Forever:
		r.runsForever(shots[1].procs)
	}
	for id, inner := range r.watched { // start afresh, so that an outer period repeats exactly
		if inner == w || inner.lastTick > shots[1].tick {
			inner.Stop(r.Log)
			delete(r.watched, id)
		}
	}
	return true
}

// A shot is the moment at which a period starts or ends.
type shot struct {
	procs    []*machine.Process
	comms    []*topology.Communicator
	messages int64
	tick     int64
}

func (r *runner) allInStep(leap period.Leap, shots []shot) bool {
	if !slices.EqualFunc(shots[0].comms, shots[1].comms, topology.SameCommunicator) || !slices.EqualFunc(shots[1].comms, shots[2].comms, topology.SameCommunicator) {
		return false
	}
	for rank, p := range shots[0].procs {
		if q, last := shots[1].procs[rank], shots[2].procs[rank]; (p != q || p != last) && !r.InStep(leap, p, q, last) {
			return false
		}
	}
	return true
}

func (r *runner) leapAll(leap period.Leap, shots []shot) {
	for rank, before := range shots[1].procs {
		if shots[2].procs[rank] != before {
			r.MakeLeap(leap, r.Own(r.s, int32(rank)), before)
		}
	}
	if messages, ok := sym.CheckedMul(leap.Periods, shots[2].messages-shots[1].messages); ok {
		r.s.Steps.Count(messages)
	}
}

// shoot freezes the state. The last shot is used up before a rank runs again, so it
// can be the state itself, which saves a copy of each rank.
func (r *runner) shoot(last bool) shot {
	s := r.s
	if r.Tidy(s); !last {
		s = r.Clone(s)
	}
	return shot{procs: s.Procs, comms: s.Comms, messages: s.Steps.Total, tick: r.ticks}
}

// runsForever ends a state in which some ranks repeat a period without end.
func (r *runner) runsForever(before []*machine.Process) {
	did := make([]machine.Activity, len(before))
	for rank, p := range r.s.Procs {
		did[rank] = p.Since(before[rank])
	}
	r.s.End(r.Starve(r.s, did))
}
