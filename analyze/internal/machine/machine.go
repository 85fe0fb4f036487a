// Package machine runs an M0 program on all ranks at once, by MPI's rules.
//
// Without wildcards the order in which ranks run makes no difference, so Drain
// follows one order as far as it goes. It stops where data or MPI has a choice,
// and Take follows one option. Which options have to be tried, and which states
// are alike, is for package reduce to say.
package machine

import (
	"fmt"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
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
	exec.Options
	Buffering Buffering

	// Plan, if not nil, adds handshakes to the program.
	Plan Plan

	// Earlier is, for a search under SameData, what the one without it has seen.
	Earlier Partners

	// Splitting makes a decision even of a condition that guards no communication,
	// if it is in a widened loop. What it sets then stays known.
	Splitting bool

	// Phased keeps states apart by the rank that each has last talked to, so that a loop
	// which deals items out in turn is widened once for each turn.
	Phased bool

	// LocksWait lets the locks of windows keep ranks waiting.
	LocksWait bool
}

// A Machine holds what all the states of one search share.
type Machine struct {
	*exec.Context
	survey
	Buffering Buffering
	Plan      Plan
	LocksWait bool
	splitting bool
	Phased    bool
	earlier   Partners

	// These, if not nil, are told of each such event.
	OnCheck func(s *State, p *Process, passed []sym.Value) // see Runner.Passed
	OnLeave func(s *State, p *Process)                     // see Retirement.Open
	OnSend  func(s *State, from int32, send *match.Request)
	OnMatch func(to int32, send, recv *match.Request)

	Variables   map[sym.Value]bool // of all widened states
	sentData    map[sym.Value]bool // the inputs that payloads have been computed from
	triedCounts map[sym.Value]bool // differences of counts that inputs have been sought for
	lastAmounts *memory.Object     // of the latest collective, for the next to share

	longEpochs bool // see lock.go
	// Contested is set if the search has to be made again, with LocksWait.
	Contested bool
	// Assumed is set once anything has happened that Agree bears on.
	Assumed bool
	// AssumedArguments has the calls whose counts may differ between ranks, which may
	// be refused with an error, or which may put off their waiting, and are taken not to.
	AssumedArguments []*m0.Instr
	// Communicates is set once a rank has posted a message or a collective that
	// involves another.
	Communicates bool
	// Partners is what Agree has found out about who decides together.
	Partners Partners
}

// New returns a machine for a program that has an entry.
func New(p *m0.Program, cfg Config) *Machine {
	return &Machine{
		Context: exec.NewContext(p, cfg.Options), survey: newSurvey(p), Buffering: cfg.Buffering, Plan: cfg.Plan, splitting: cfg.Splitting, Phased: cfg.Phased,
		LocksWait: cfg.LocksWait,
		earlier:   cfg.Earlier, Variables: map[sym.Value]bool{}, sentData: map[sym.Value]bool{}, triedCounts: map[sym.Value]bool{},
	}
}

// Start returns the state in which no rank has begun.
func (m *Machine) Start() *State {
	s := &State{machine: m, id: m.NewStamp(), Knowledge: m.AtStart(), Held: topology.Nobody}
	if m.Plan != nil {
		s.Visible = func(rank int32, site *m0.Site) bool { return m.Plan.at(rank, site) != nil }
	}
	s.cursors = make([]int32, len(s.Comms))
	s.Procs, s.ready = make([]*Process, m.NP), make([]int32, m.NP)
	for rank := range int32(m.NP) {
		s.Procs[rank], s.ready[rank] = &Process{Task: m.NewTask(rank), owner: s.id}, rank
	}
	return s
}

// A Halt is why a state goes no further by itself.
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
