package search

import (
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/reduce"
	"mpidl/extract/m0"
)

// A node is a state at which the machine halts and has options.
type node struct {
	id       int
	state    reduce.General
	halt     machine.Halt
	stale    bool // it has been widened since it halted
	expanded bool
	endsLoop bool // it decides whether a loop goes on

	halted  *machine.State // state, once its ranks have asked their questions anew
	options []reduce.Move  // that are still to be followed

	picks    bool      // it has options of which a run may always take the same
	mustEnd  bool      // an option that a run takes in the end leads to an ending
	doubtful *m0.Instr // its question, if the answer may always be the same

	edges []edge
	ends  []ending

	order, low int // for components; 0 until visited
	component  int // 0 until placed
}

type edge struct {
	to       *node
	active   []activity
	onData   bool // only some data allow it, although MPI decides
	fairness machine.Fairness
}

// An activity is what one rank does along an edge.
type activity struct {
	rank int32
	did  machine.Activity
}

// A frontier is the nodes that are still to be expanded. Going deep finds a
// deadlock soon. Going broad lets the arms of a condition merge before what
// follows them is explored, and is for the decisions of data alone.
type frontier struct {
	stack, queue []*node
	broad        bool
}

func (f *frontier) add(n *node) {
	if f.broad && n.halt != machine.ScheduleFork {
		f.queue = append(f.queue, n)
	} else {
		f.stack = append(f.stack, n)
	}
}

func (f *frontier) next() (n *node) {
	if last := len(f.stack) - 1; last >= 0 {
		n, f.stack = f.stack[last], f.stack[:last]
	} else if len(f.queue) > 0 {
		n, f.queue = f.queue[0], f.queue[1:]
	}
	return n
}

// An ending is how a path ends.
type ending uint8

const (
	excluded ending = iota // it cannot be taken
	aborts                 // at once
	blocks                 // in a deadlock
	escapes                // well, or for all we know well
)

func activitySince(from *node, state *machine.State, np int) []activity {
	var active []activity
	for rank := 0; rank < np && from.state.State != nil; rank++ {
		if did := state.Since(from.state.State, rank); did != (machine.Activity{}) {
			active = append(active, activity{int32(rank), did})
		}
	}
	return active
}

// components returns the strongly connected components that have a cycle, by
// Tarjan's algorithm.
func components(nodes []*node) [][]*node {
	var cycles [][]*node
	var stack []*node
	clock := 0
	var visit func(n *node)
	visit = func(n *node) {
		clock++
		n.order, n.low = clock, clock
		bottom := len(stack)
		stack = append(stack, n)
		for _, e := range n.edges {
			if e.to.order == 0 {
				visit(e.to)
			}
			if e.to.component == 0 {
				n.low = min(n.low, e.to.low)
			}
		}
		if n.low < n.order {
			return
		}
		members := slices.Clone(stack[bottom:])
		stack = stack[:bottom]
		for _, member := range members {
			member.component = n.order
		}
		if len(members) > 1 || slices.ContainsFunc(n.edges, func(e edge) bool { return e.to == n }) {
			cycles = append(cycles, members)
		}
	}
	visit(nodes[0])
	return cycles
}

// inevitable reports whether MPI can reach a deadlock from the first node however
// data decide. A loop that data can end is taken to end.
func inevitable(nodes []*node, cycles [][]*node) bool {
	safe := make([]bool, len(nodes)) // some input avoids every deadlock
	for _, cycle := range cycles {
		if !slices.ContainsFunc(cycle, func(n *node) bool { return n.endsLoop }) {
			for _, n := range cycle {
				safe[n.id] = n.halt == machine.DataFork
			}
		}
	}
	for {
		reaches := reachesDeadlock(nodes, safe)
		changed := false
		for _, n := range slices.Backward(nodes) {
			if !safe[n.id] && n.avoids(safe, reaches) {
				safe[n.id], changed = true, true
			}
		}
		if !changed {
			return !safe[0] && reaches[0]
		}
	}
}

func (n *node) avoids(safe, reaches []bool) bool {
	leadsOut := slices.Contains(n.ends, escapes) || slices.ContainsFunc(n.edges, func(e edge) bool { return safe[e.to.id] })
	return leadsOut && (n.halt != machine.ScheduleFork || !reaches[n.id])
}

// reachesDeadlock finds the nodes that lead to a deadlock past no safe node.
func reachesDeadlock(nodes []*node, safe []bool) []bool {
	reaches := make([]bool, len(nodes))
	for changed := true; changed; {
		changed = false
		for _, n := range slices.Backward(nodes) {
			if !reaches[n.id] && !safe[n.id] &&
				(slices.Contains(n.ends, blocks) || slices.ContainsFunc(n.edges, func(e edge) bool { return !e.onData && reaches[e.to.id] })) {
				reaches[n.id], changed = true, true
			}
		}
	}
	return reaches
}
