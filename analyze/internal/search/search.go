// Package search explores the states of a machine, merging those that are alike.
package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/reduce"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A Goal says when a search has seen enough.
type Goal uint8

// The goals.
const (
	// Refute stops at the first real deadlock, or at the first obstacle on a
	// path that depends on data.
	Refute Goal = iota
	// Classify goes on until it is clear whether every input deadlocks.
	Classify
	// Cover sees every state, unless it finds the Plan harmful.
	Cover
	// Finish stops at the first path that ends well.
	Finish
)

// A Result is what a search has found.
type Result struct {
	// Deadlock is the first one on a path that some run can take or, failing
	// that, the first on any. Doubt is then a decision that may be impossible.
	Deadlock *witness.Deadlock
	Doubt    *m0.Instr

	// Inevitable says that every input which does not abort the job at once
	// leads to an execution that deadlocks.
	Inevitable bool

	Obstacle *witness.Obstacle // the first
	Finishes bool              // some path ends well
	Runs     bool              // some path does so without ending the job early
	Excludes bool              // some path has been cut off by what is assumed
	Choices  int               // the states at which MPI has had one
	Widened  bool              // states were merged, so precision may have been lost

	// The sites of the Plan that can fail, and those that can in a good run.
	Mismatched, Harmful map[*m0.Site]bool
	RealHarm            bool // on a path that some run can take
}

// Clean reports whether the search has proved that there is no deadlock.
func (r *Result) Clean() bool { return r.Deadlock == nil && r.Obstacle == nil }

// Real reports whether a deadlock has been found that some run can reach.
func (r *Result) Real() bool { return r.Deadlock != nil && (r.Doubt == nil || r.Inevitable) }

// How many more states are searched for a real deadlock once a proof is out of
// reach.
const (
	afterObstacle = 200
	afterDoubt    = 30

	// Seeing all states could show that the doubt does not matter, but where MPI
	// has many choices they are too many for that hope.
	choicesAfterDoubt = 100
)

// A patient search keeps this many states with one key apart before it merges.
const (
	variantsInLoops = 8
	variantsOutside = 64
)

type searcher struct {
	Result
	m       *reduce.Engine
	goal    Goal
	limit   int
	nodes   []*node
	table   map[reduce.Key][]*node
	pending frontier

	onData         bool // an option has been followed that only some data allow
	abortsAtOnce   bool // some path does
	choicesAtDoubt int
	doubtedAt      int // the number of nodes when Deadlock was found
}

// Limits bound a search.
type Limits struct {
	States  int
	Choices int // of MPI; 0 for no bound
}

// Run searches from the start of the program.
func Run(m *reduce.Engine, goal Goal, limits Limits) *Result {
	s := &searcher{m: m, goal: goal, limit: limits.States, table: map[reduce.Key][]*node{}}
	s.Mismatched, s.Harmful = map[*m0.Site]bool{}, map[*m0.Site]bool{}
	root := &node{halt: machine.Lap}
	s.nodes = append(s.nodes, root)
	start := m.Start()
	s.arrive(root, start, m.Run(start))

	s.pending.broad = goal == Cover || m.Agree
	for n := s.pending.next(); n != nil; n = s.pending.next() {
		if s.enough() {
			s.Inevitable = s.Real() && !s.turnsOnData()
			return &s.Result
		}
		if len(s.nodes) > s.limit || m.Exhausted() || limits.Choices > 0 && s.Choices > limits.Choices {
			if state := m.Clone(n.state.State); m.Doomed(state) {
				s.end(n, state, machine.Stuck)
			}
			s.obstruct(m.OutOfStates(n.state.State, fmt.Sprintf("the budget of %d states ran out; --max-states raises it", limits.States)))
			s.Inevitable = s.Real() && !s.turnsOnData()
			return &s.Result
		}
		s.expand(n)
	}
	cycles := components(s.nodes)
	s.findStarvation(cycles)
	s.findSpins(cycles)
	// If no deadlock is on a path known to be real, the aborts may be all the runs there are.
	s.Inevitable = s.Deadlock != nil && !m.Brief && (s.Doubt == nil || !s.abortsAtOnce) && inevitable(s.nodes, cycles)
	return &s.Result
}

func (s *searcher) turnsOnData() bool { return s.m.Assumed || s.onData || s.m.Brief }

func (s *searcher) enough() bool {
	switch s.goal {
	case Refute:
		return s.Real() || s.Obstacle != nil && s.m.Assumed || s.Deadlock != nil && len(s.nodes) > s.doubtedAt+afterDoubt
	case Finish:
		return s.Runs
	case Classify:
		if s.Doubt != nil && s.Choices > s.choicesAtDoubt+choicesAfterDoubt {
			return true
		}
		return s.Real() && (!s.turnsOnData() || s.m.Brief || (s.Finishes || s.Obstacle != nil) && s.Choices == 0)
	}
	return s.Obstacle != nil || len(s.Harmful) > 0
}

// expand follows the options of a node. Both answers of data are entered before
// either is gone on with, so that they can merge at once. MPI may have very many
// choices, so those are taken one at a time.
func (s *searcher) expand(n *node) {
	if !n.expanded && !s.open(n) {
		return
	}
	options := n.options
	if n.options = nil; n.halt == machine.ScheduleFork && len(options) > 1 {
		options, n.options = options[:1], options[1:]
		s.pending.add(n)
	}
	for _, option := range options {
		next := s.m.Clone(n.halted)
		n.endsLoop = option.EndsLoop
		s.m.Make(next, option)
		edges, ends := len(n.edges), len(n.ends)
		s.arrive(n, next, s.m.Run(next))
		s.onData, n.picks = s.onData || option.OnData, n.picks || option.Fairness == machine.OneOf
		if option.Fairness == machine.OneOf && n.halt == machine.DataFork {
			n.doubtful = n.halted.Procs[option.Rank].Instr()
		}
		if len(n.edges) > edges {
			n.edges[edges].onData, n.edges[edges].fairness = option.OnData, option.Fairness
			continue
		}
		n.mustEnd = n.mustEnd || option.Fairness == machine.Eventually && n.ends[ends] != excluded
		if option.OnData && n.ends[ends] == blocks {
			n.ends[ends] = escapes
		}
	}
}

// open finds the options of a node, unless it turns out to have just one way on.
func (s *searcher) open(n *node) bool {
	n.expanded, n.halted = true, n.state.State
	if n.stale {
		n.halted = s.m.Clone(n.halted)
		s.m.Reconsider(n.halted)
		halt := s.m.Run(n.halted)
		if n.halt = halt; halt < machine.DataFork || halt == machine.Lap {
			n.halt = machine.Lap
			s.arrive(n, n.halted, halt)
			return false
		}
	}
	if n.halt == machine.ScheduleFork {
		s.Choices++
	}
	n.options = s.m.Moves(n.halted, n.halt)
	return true
}

// arrive enters a state that Run has halted at as a successor of a node.
func (s *searcher) arrive(from *node, state *machine.State, halt machine.Halt) {
	if halt < machine.DataFork {
		from.ends = append(from.ends, s.end(from, state, halt))
		return
	}
	e := edge{active: activitySince(from, state, s.m.NP)}
	key, wide := s.m.Key(state)
	variants := s.table[key]
	if i := slices.IndexFunc(variants, func(n *node) bool { return s.m.Covers(n.state, state) }); i >= 0 {
		e.to = variants[i]
	} else if len(variants) < s.variants(wide) {
		e.to = s.add(reduce.Exactly(state), halt)
		s.table[key] = append(variants, e.to)
	} else {
		e.to = s.merge(variants[len(variants)-1], state, halt)
		variants[len(variants)-1] = e.to
	}
	from.edges = append(from.edges, e)
}

func (s *searcher) variants(wide bool) int {
	switch {
	case s.m.Without.Has(shortcut.Widening):
		return math.MaxInt
	case !s.m.Patient:
		return 1
	case wide:
		return variantsInLoops
	}
	return variantsOutside
}

// merge returns a node for both an old node and a state. If the old one has not
// been expanded yet it serves, so that arms which meet again are followed once.
func (s *searcher) merge(old *node, state *machine.State, halt machine.Halt) *node {
	s.Widened = true
	wide := s.m.Widen(old.state, state)
	if old.expanded {
		old = s.add(wide, halt)
	}
	old.state, old.stale = wide, true
	return old
}

func (s *searcher) add(state reduce.General, halt machine.Halt) *node {
	n := &node{id: len(s.nodes), state: state, halt: halt}
	s.nodes = append(s.nodes, n)
	s.pending.add(n)
	return n
}

// end notes how a path has ended.
func (s *searcher) end(from *node, state *machine.State, halt machine.Halt) ending {
	if site := state.Mismatch; site != nil && halt != machine.Excluded {
		s.Mismatched[site] = true
		if halt != machine.Stuck {
			s.Harmful[site] = true
			s.RealHarm = s.RealHarm || s.m.Doubt(state) == nil
		}
	}
	switch halt {
	case machine.Stuck:
		if s.Deadlock != nil && (s.Doubt == nil || s.goal == Cover) {
			return blocks
		}
		unsure := s.m.Unsure(state)
		if doubt := cmp.Or(unsure, s.m.Doubt(state)); s.Deadlock == nil || doubt == nil {
			s.Deadlock, s.Doubt, s.doubtedAt = s.m.Deadlock(state), doubt, len(s.nodes)
			s.choicesAtDoubt = s.Choices
		}
		if unsure != nil {
			return escapes
		}
		return blocks
	case machine.Undecided:
		if state.Mismatch == nil {
			s.obstruct(state.Obstacle)
		}
		return escapes
	case machine.Excluded:
		s.Excludes = true
		return excluded
	case machine.Aborted:
		// An abort that may be the only real way on cannot be left out of account.
		if from.state.State != nil && state.Messages() <= from.state.Messages()+1 && state.Exact() {
			s.abortsAtOnce = true
			return aborts
		}
	}
	s.Finishes, s.Runs = true, s.Runs || halt == machine.Finished
	return escapes
}

func (s *searcher) obstruct(obstacle *witness.Obstacle) {
	if s.Obstacle == nil {
		s.Obstacle, s.limit = obstacle, min(s.limit, len(s.nodes)+afterObstacle)
	}
}
