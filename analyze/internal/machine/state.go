package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

const nobody = -1

// A State is all ranks at one moment. States share their processes, and
// processes their objects, until one of them writes.
type State struct {
	id      uint32
	procs   []*process
	comms   []*communicator // by id; nil for a free id and for MPI_COMM_SELF
	cursors []int32         // by id: the members before it are in a collective
	facts   sym.Facts
	bound   []binding

	miscounts []witness.Miscount

	ready, yielded []int32
	signature      uint64 // the sum of the processes' own
	laps           int    // of widened loops, since the last halt

	// A held rank, and with heldAll every rank, asks gate before it communicates.
	// While there is a gate, loops yield only after the deadline.
	deadline int64
	held     int32
	heldAll  bool
	gate     func(x *exec, in *m0.Instr) bool

	over     bool
	halt     Halt
	obstacle *witness.Obstacle
	starved  []bool // by rank, when others run for ever

	history
}

// history is how a state came about. It has no bearing on what can follow.
type history struct {
	steps     chain[witness.Step]
	decisions chain[decision]
	checks    chain[check]
	race      *witness.Race
	early     *witness.Early

	claimed bool // an Optimistic claim has been made
	widened bool
	inexact *m0.Instr // the first decision that may be impossible
	valueBy int32     // 1 + the rank for which a peer or tag was picked
	valueOf sym.Value // the first question that it was asked for that

	// mismatch is the site whose handshake would have ended the run.
	mismatch *m0.Site
}

// A decision is an answer, and the truth that it has added to the facts.
type decision struct {
	witness.Decision
	fact sym.Value
}

// A binding replaces a term from now on, as partners were assumed to agree on it.
type binding struct{ term, value sym.Value }

// Clone returns a state that changes apart from s.
func (m *Machine) Clone(s *State) *State {
	m.steps += int64(len(s.procs)) / 4
	c := *s
	c.id, s.id = m.stamp(), m.stamp()
	c.procs, c.comms, c.cursors = slices.Clone(s.procs), slices.Clone(s.comms), slices.Clone(s.cursors)
	c.ready, c.yielded, c.bound = slices.Clone(s.ready), slices.Clone(s.yielded), slices.Clip(s.bound)
	c.facts = s.facts.Clone()
	return &c
}

// own returns a rank's process for writing.
func (m *Machine) own(s *State, rank int32) *process {
	p := s.procs[rank]
	if p.owner != s.id {
		p = m.adopt(s, p)
	}
	p.tidy, p.keys = false, nil
	return p
}

// adopt puts a copy of p in the place of its rank.
func (m *Machine) adopt(s *State, p *process) *process {
	c := m.copyOf(p)
	c.owner, c.signature = s.id, s.procs[p.rank].signature
	s.procs[p.rank] = c
	return c
}

func (m *Machine) wake(s *State, rank int32) {
	m.own(s, rank).status = running
	s.ready = append(s.ready, rank)
}

func (s *State) end(halt Halt) {
	if !s.over {
		s.over, s.halt = true, halt
	}
}

func (s *State) giveUp(obstacle *witness.Obstacle) {
	if !s.over {
		s.obstacle = obstacle
		s.end(Undecided)
	}
}

// Obstacle says why a state is Undecided.
func (s *State) Obstacle() *witness.Obstacle { return s.obstacle }

// Mismatch returns the site at which a handshake of the Plan has failed.
func (s *State) Mismatch() *m0.Site { return s.mismatch }

// Exact reports whether no decision on the way to s was on a value that is not followed.
func (s *State) Exact() bool { return s.inexact == nil }

// Messages returns how many matches and collectives have been completed.
func (s *State) Messages() int64 { return s.steps.total }

// A chain is the last items of a list that paths share.
type chain[T any] struct {
	last  *link[T]
	kept  int
	total int64
}

type link[T any] struct {
	item T
	prev *link[T]
}

func (c *chain[T]) add(item T) {
	if c.kept >= 8*witness.MostSteps {
		items := c.items()
		*c = chain[T]{total: c.total - int64(len(items))}
		for _, old := range items {
			c.add(old)
		}
	}
	c.last = &link[T]{item, c.last}
	c.kept++
	c.count(1)
}

func (c *chain[T]) count(more int64) {
	if total, ok := sym.CheckedAdd(c.total, more); ok {
		c.total = total
	}
}

func (c *chain[T]) items() []T {
	var items []T
	for l := c.last; l != nil && len(items) < witness.MostSteps; l = l.prev {
		items = append(items, l.item)
	}
	slices.Reverse(items)
	return items
}
