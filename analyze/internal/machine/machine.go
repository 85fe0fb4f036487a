// Package machine runs an M0 program on all ranks at once, with terms in place
// of what only a run can tell.
//
// Without wildcards the order in which ranks run makes no difference, so Run
// follows one order as far as it goes. It halts where data or MPI has a choice;
// package search then tries the options.
package machine

import (
	"fmt"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Config says what is run and how.
type Config struct {
	NP                int
	InfiniteBuffering bool
	MaxSteps          int64
	MaxDepth          int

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

	initial []*object // the globals
	groups  groupTable
	log     arithmeticLog

	wildcards     bool               // the program names MPI_ANY_SOURCE
	readsStatuses bool               // some wait's status matters
	failedGather  map[*m0.Instr]bool // the last try here failed, so only new states get another
	gatherer      int32              // the rank whose gather has just been settled at once
	transcript    *transcript        // while a gather is played
	tooLong       map[*m0.Instr]bool // wildcards whose gather was not worth following
	loopWrites    map[*m0.Loop][]m0.Place
	outlooks      map[*m0.Func]outlook
	allocations   map[sym.Value]bool // the truths that say that one succeeded
	futile        map[attempt]bool   // has run a long way, only to meet communication
	variables     map[sym.Value]bool // of all widened states
	lostLeaves    map[sym.Value]bool // what widening has dropped a fact about
	hasher        hasher
	portraits     [3]portrait // to compare with
	guards        int         // positive while what is run depends on a condition that is still open
	claims        claims
	requestReads  int // how often the program itself has read a request's handle

	// Assumed is set once anything has happened that Agree bears on.
	Assumed bool
	// Summarised is set once a quiet loop with a known bound has been cut short,
	// or a fact has been dropped.
	Summarised bool
	// Communicates is set once a rank has posted a message or a collective.
	Communicates bool
	// Partners is what Agree has found out about who decides together.
	Partners Partners
}

// New returns a machine for a program that has an entry.
func New(p *m0.Program, cfg Config) *Machine {
	m := &Machine{Config: cfg, prog: p, terms: sym.NewTable(), tooLong: map[*m0.Instr]bool{}, futile: map[attempt]bool{}}
	m.variables, m.lostLeaves, m.hasher = map[sym.Value]bool{}, map[sym.Value]bool{}, newHasher()
	m.loopWrites, m.outlooks, m.allocations = map[*m0.Loop][]m0.Place{}, map[*m0.Func]outlook{}, map[sym.Value]bool{}
	m.failedGather = map[*m0.Instr]bool{}
	m.wildcards = usesAnySource(p)
	if m.Optimistic = m.Optimistic && m.wildcards; m.Optimistic {
		m.claims.sends = map[mailbox]map[post]bool{}
	}
	m.groups.start(cfg.NP)
	m.log.limit = 2_000_000 + 8000*cfg.NP
	for _, g := range p.Globals {
		m.initial = append(m.initial, initialObject(g))
	}
	for _, f := range p.Funcs {
		for pc := range f.Code {
			call := f.Code[pc].Call
			m.readsStatuses = m.readsStatuses || call != nil && call.Args[m0.Requests] != nil && call.Args[m0.Status] != nil
		}
	}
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
	if m.Patient {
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
