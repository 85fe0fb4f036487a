// Package machine runs an M0 program on all ranks at once, with terms in place
// of what only a run can tell.
//
// Without wildcards the order in which ranks run makes no difference, so Run
// follows one order as far as it goes. It halts where data or MPI has a choice;
// package search then tries the options.
package machine

import (
	"fmt"

	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Buffering says whether a standard send waits for its receive.
type Buffering uint8

// The kinds of buffering.
const (
	ZeroBuffering     Buffering = iota // it does
	AnyBuffering                       // each may or may not
	InfiniteBuffering                  // it does not
)

// Config says what is run and how.
type Config struct {
	NP        int
	Buffering Buffering
	MaxSteps  int64
	MaxDepth  int
	Without   shortcut.Set

	// Agree assumes that all ranks get the same arguments, that memory never
	// runs out, and that partners decide alike.
	Agree bool

	// Plan, if not nil, adds handshakes to the program.
	Plan Plan

	// Patient unrolls loops with known bounds as long as the budget lasts. Else
	// they are widened after a few trips for each rank.
	Patient bool

	// Splitting makes a decision even of a condition that guards no communication,
	// if it is in a widened loop. What it sets then stays known.
	Splitting bool

	// Hasty widens a loop as soon as a wildcard in it has a choice.
	Hasty bool

	// Brief follows only the runs in which each silent loop on data ends within a
	// few trips. Its results are then exact, so it can find a deadlock, but it
	// proves nothing.
	Brief bool

	// Optimistic tries one wildcard at a time. The search is then
	// complete only if ClaimsHold.
	Optimistic bool

	// CutLosses ends an execution as soon as some rank can never go on, without
	// finding out where the others stop.
	CutLosses bool
}

// A Machine holds what all the states of one search share.
type Machine struct {
	Config
	prog  *m0.Program
	terms *sym.Table
	steps int64
	clock uint32 // the last stamp of ownership

	survey
	gathering
	widening
	groups    groupTable
	log       arithmeticLog
	claims    claims
	portraits [3]portrait // to compare with

	allocations map[sym.Value]bool // the truths that say that one, or an MPI call, has succeeded
	triedCounts map[sym.Value]bool // differences of counts that inputs have been sought for
	futile      map[attempt]bool   // has run a long way, only to meet communication
	guards      int                // positive while what is run depends on an open condition

	// Assumed is set once anything has happened that Agree bears on.
	Assumed bool
	// Summarised is set once a quiet loop with a known bound has been cut short,
	// or a fact has been dropped.
	Summarised bool
	// PassedChecks is set once a skeleton has got past a check that may end the job.
	PassedChecks bool
	// SummarisedData is set once a quiet loop on data has been summarised.
	SummarisedData bool
	// AssumedCounts has the calls whose counts may differ between ranks, or be
	// negative, and are taken not to.
	AssumedCounts []*m0.Instr
	// BufferingMatters is set once a choice could have had more options if a
	// standard send had not waited.
	BufferingMatters bool
	// Communicates is set once a rank has posted a message or a collective that
	// involves another.
	Communicates bool
	// Partners is what Agree has found out about who decides together.
	Partners Partners
}

// New returns a machine for a program that has an entry.
func New(p *m0.Program, cfg Config) *Machine {
	m := &Machine{
		Config: cfg, prog: p, terms: sym.NewTable(), survey: newSurvey(p), gathering: newGathering(), widening: newWidening(),
		allocations: map[sym.Value]bool{}, triedCounts: map[sym.Value]bool{}, futile: map[attempt]bool{},
	}
	m.terms.Names = p.Header.Values
	if m.Optimistic = m.Optimistic && m.wildcards && !m.Without.Has(shortcut.Optimism); m.Optimistic {
		m.claims = claims{sends: map[mailbox]map[post]bool{}, unseen: map[int32]bool{}, recurring: map[*m0.Instr]bool{}}
	}
	m.groups.start(cfg.NP)
	m.log.limit = logBytes + logBytesPerRank*cfg.NP
	return m
}

// Start returns the state in which no rank has begun.
func (m *Machine) Start() *State {
	s := &State{id: m.stamp(), facts: sym.NoFacts(m.terms), held: nobody}
	s.comms = []*communicator{m0.World: {group: m.groups.world}, m0.Self: nil}
	s.cursors = make([]int32, len(s.comms))
	s.procs, s.ready = make([]*process, m.NP), make([]int32, m.NP)
	for rank := range s.procs {
		s.procs[rank], s.ready[rank] = m.newProcess(int32(rank)), int32(rank)
		s.procs[rank].owner = s.id
	}
	return s
}

func (m *Machine) stamp() uint32 {
	m.clock++
	return m.clock
}

// Exhausted reports whether the budget of steps is used up.
func (m *Machine) Exhausted() bool { return m.Spent() > m.MaxSteps }

// Spent returns the steps taken so far.
func (m *Machine) Spent() int64 { return m.steps + m.terms.Work }

// unrollLimit is how many trips a loop makes before it is widened. It leaves
// room for a loop over all ranks.
func (m *Machine) unrollLimit() int32 {
	if m.Patient || m.Without.Has(shortcut.Widening) {
		return mostUnrolled
	}
	return int32(24 + 2*m.NP)
}

// A Halt is why Run returned.
type Halt uint8

// The halts. At the last three the state has Options.
const (
	Finished  Halt = iota // all ranks finalized, or none is left behind by a loop without end
	Aborted               // a rank ended the job
	Stuck                 // a rank blocks for ever
	Excluded              // the path cannot happen, or partners disagree on it
	Undecided             // State.Obstacle says why

	DataFork     // run-time data decide
	ScheduleFork // MPI decides
	Lap          // a widened loop has come round
)

func outOfSteps(at m0.Pos, limit int64) *witness.Obstacle {
	return &witness.Obstacle{
		Pos: at, Rank: m0.NoPeer, Budget: true,
		Reason: fmt.Sprintf("the budget of %d steps ran out; --max-steps raises it", limit),
	}
}
