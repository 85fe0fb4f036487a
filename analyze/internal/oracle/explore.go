package oracle

import (
	"fmt"
	"maps"
	"slices"
)

// An outcome is what a program can do on one input, over all schedules.
type outcome struct {
	input setting

	deadlocks bool // including a bad peer and a message that nobody receives or buffers
	aborts    bool
	stopped   bool // by a handshake
	finalizes bool // all ranks reach MPI_Finalize
	leftOver  bool // with a message that nobody has received
	garbled   bool // a bad peer or collectives that clash, after which a library may do anything
	chooses   bool // a wildcard, a test or a wait for any request has been met

	// stops are the statements at which the ranks stay if every collective
	// synchronises and nothing is chosen; nil stands for MPI_Finalize.
	stops []*stmt

	totals [][maxRanks]int64 // what the ranks print, for each way to end well
}

func (o *outcome) correct() bool { return !o.deadlocks && !o.aborts && !o.stopped }

// An argument is an input as one rank sees it, or as all do.
type argument struct {
	in   *input
	rank int
}

const everyRank = -1

// A setting gives values to the arguments that a run reads.
type setting map[argument]int64

func (s setting) String() string {
	var parts []string
	for a, v := range s {
		if a.rank == everyRank {
			parts = append(parts, fmt.Sprintf("argv[%d]=%d", 1+a.in.index*maxRanks, v))
		} else {
			parts = append(parts, fmt.Sprintf("argv[%d]@%d=%d", 1+a.in.index*maxRanks, a.rank, v))
		}
	}
	slices.Sort(parts)
	return fmt.Sprint(parts)
}

// A run is the exploration of one program.
type run struct {
	program    *program
	handshakes []handshake
	apart      bool // ranks may get different command lines
	budget     int

	code    [][]instr
	input   setting
	comms   [][]int // the members of each, as ranks of the world
	handles map[string]int
	scratch []byte
}

func (x *run) spend(work int) {
	if x.budget -= work; x.budget < 0 {
		reject("too large")
	}
}

// read throws the argument if it has no value yet.
func (x *run) read(in *input, rank int) int64 {
	a := argument{in, rank}
	if !in.perRank && !x.apart {
		a.rank = everyRank
	}
	v, ok := x.input[a]
	if !ok {
		panic(a)
	}
	return v
}

// outcomes explores each input that extends start. Its error is a rejection.
func (x *run) outcomes(start setting) (all []outcome, err error) {
	defer catch(func(r rejection) { all, err = nil, r })
	x.code = make([][]instr, len(x.program.functions))
	for _, f := range x.program.reachable() {
		x.code[f.id] = lower(f)
	}
	for todo := []setting{start}; len(todo) > 0; todo = todo[1:] {
		o, missing := x.try(todo[0])
		if missing == nil {
			all = append(all, o)
			continue
		}
		for _, v := range missing.in.domain {
			next := setting{*missing: v}
			maps.Copy(next, todo[0])
			todo = append(todo, next)
		}
	}
	return all, nil
}

// catch, when deferred, handles a panic of type T.
func catch[T any](handle func(T)) {
	switch thrown := recover().(type) {
	case nil:
	case T:
		handle(thrown)
	default:
		panic(thrown)
	}
}

func (x *run) try(input setting) (o outcome, missing *argument) {
	defer catch(func(a argument) { missing = &a })
	x.input, x.handles = input, map[string]int{}
	x.comms = [][]int{nullComm: nil, worldComm: nil}
	w := &world{run: x}
	for id := range x.program.np {
		x.comms[worldComm] = append(x.comms[worldComm], id)
		w.ranks = append(w.ranks, newRank(x, id))
	}
	x.spend(stateCost)
	w.settle()
	o.input = input
	for i := range w.ranks {
		o.stops = append(o.stops, w.ranks[i].stop())
	}
	o.search(w)
	return o, nil
}

func (r *rank) stop() *stmt {
	if r.finished() {
		return nil
	}
	return r.current().owner
}

// stateCost is what a state costs, in steps.
const stateCost = 100

// search visits every state. A state is a deadlock if no end can be reached
// from it without an optional move, which covers ranks that poll for ever.
func (o *outcome) search(start *world) {
	worlds, numbers := []*world{start}, map[string]int{start.key(): 0}
	sources := map[int][]int{}
	var ends []int
	for i := 0; i < len(worlds); i++ {
		w := worlds[i]
		worlds[i] = nil
		if o.noteEnd(w) {
			ends = append(ends, i)
			continue
		}
		for _, m := range w.moves() {
			w.run.spend(stateCost)
			next := w.clone()
			m.apply(next)
			next.settle()
			key := next.key()
			j, seen := numbers[key]
			if !seen {
				j, numbers[key], worlds = len(worlds), len(worlds), append(worlds, next)
			}
			if !m.optional {
				o.chooses, sources[j] = true, append(sources[j], i)
			}
		}
	}
	o.deadlocks = o.deadlocks || countReaching(ends, sources) < len(worlds)
}

func countReaching(ends []int, sources map[int][]int) int {
	reached := map[int]bool{}
	for todo := ends; len(todo) > 0; todo = todo[1:] {
		if !reached[todo[0]] {
			reached[todo[0]] = true
			todo = append(todo, sources[todo[0]]...)
		}
	}
	return len(reached)
}

// noteEnd records what w shows, and reports whether the job is over.
func (o *outcome) noteEnd(w *world) bool {
	finished := true
	for i := range w.ranks {
		r := &w.ranks[i]
		finished = finished && r.finished()
		o.deadlocks = o.deadlocks || r.halted
		o.garbled = o.garbled || r.halted || w.clashes(r)
	}
	o.aborts, o.stopped = o.aborts || w.aborted, o.stopped || w.stopped
	if finished {
		o.noteFinalize(w)
	}
	return finished || w.aborted || w.stopped
}

func (w *world) clashes(r *rank) bool {
	return slices.ContainsFunc(r.ops, func(op operation) bool {
		if op.action != doCollective {
			return false
		}
		_, clash := w.parts(&op)
		return clash
	})
}

func (o *outcome) noteFinalize(w *world) {
	o.finalizes = true
	var totals [maxRanks]int64
	for i := range w.ranks {
		totals[i] = w.ranks[i].memory[totalCell]
		for _, op := range w.ranks[i].ops {
			// MPI_Finalize waits for a message that is on its way, unless the
			// library has promised to keep it.
			kept := op.mode == standardMode && w.run.program.buffered
			o.leftOver = o.leftOver || op.action == doSend && !op.matched
			if op.action == doSend && !op.matched && !kept {
				o.deadlocks = true
			} else if !op.released {
				reject("a request is never completed")
			}
		}
	}
	if !slices.Contains(o.totals, totals) {
		o.totals = append(o.totals, totals)
	}
}
