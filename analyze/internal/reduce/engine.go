// Package reduce keeps the search of a machine small. Each file has one reduction,
// with the argument for why it loses no deadlock:
//
//	periods.go     skips the periods of a long loop
//	persistent.go  tries only the choices that bear on one another
//	claim.go       tries one wildcard at a time, and checks that afterwards
//	gather.go      plays one order of a gather for all
//	deal.go        does so where the length of the gather is an input
//	sink.go        plays one order of an exchange by polling
//	check.go       keeps those from resting on a check that another order would not reach
//	key.go         tells which states are alike, and widen.go joins them
package reduce

import (
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/shortcut"
	"mpidl/extract/m0"
)

// Config say what is run, and how far the reductions go.
type Config struct {
	machine.Config

	// Hasty widens a loop as soon as a wildcard in it has a choice.
	Hasty bool

	// Optimistic tries one wildcard at a time. The search is then complete only
	// if ClaimsHold.
	Optimistic bool

	// CutLosses ends an execution as soon as some rank can never go on, without
	// finding out where the others stop.
	CutLosses bool

	// Order, if set, gives each wildcard, poll and wait for any just one of its outcomes.
	// Such a search can find a deadlock, but proves nothing.
	Order Order
}

// An Order picks one of the outcomes.
type Order uint8

// The orders.
const (
	EveryOrder Order = iota
	LowestFirst
	HighestFirst
)

// An Engine is a machine with the reductions.
type Engine struct {
	*machine.Machine
	hasty, optimistic, cutLosses bool
	order                        Order

	gathering
	claims claims
	noSink map[*m0.Instr]bool // polls at which a rank was found to be none
	hasher hasher

	// BufferingMatters is set once a choice could have had more options if a
	// standard send had not waited.
	BufferingMatters bool

	HadChoices bool // MPI has had one in some state
}

// New returns an engine for a program that has an entry.
func New(p *m0.Program, cfg Config) *Engine {
	m := &Engine{Machine: machine.New(p, cfg.Config), cutLosses: cfg.CutLosses, order: cfg.Order, gathering: newGathering(), hasher: newHasher()}
	m.noSink = map[*m0.Instr]bool{}
	m.hasty = cfg.Hasty && !m.Without.Has(shortcut.Widening)
	if m.Wildcards {
		m.OnCheck = m.noteCheck
	}
	if m.optimistic = cfg.Optimistic && m.Wildcards && !m.Without.Has(shortcut.Optimism); m.optimistic {
		m.claims = claims{sends: make([][]inbox, m.NP), unseen: map[int32]bool{}, recurring: map[*m0.Instr]bool{}}
		m.OnSend, m.OnLeave = m.noteSend, m.closeDeal
	}
	return m
}

// A Move is an option of the machine, or a whole gather.
type Move struct {
	machine.Option
	past *machine.State // what the gather has led to
}

// Moves returns the ways on that have to be tried from a state at which Run has halted.
func (m *Engine) Moves(s *machine.State, halt machine.Halt) []Move {
	options := []machine.Option{{Kind: machine.GoRound}}
	switch halt {
	case machine.DataFork:
		options = m.AnswerOptions(s)
	case machine.ScheduleFork:
		all, final := m.scheduleOptions(s)
		if all = m.worthTrying(s, all, final); s.Over {
			break // and on to the end that it has come to
		}
		if past := m.Clone(s); m.gatherAtOnce(past, all) {
			return []Move{{past: past}}
		}
		options = all
	}
	moves := make([]Move, len(options))
	for i, o := range options {
		moves[i].Option = o
	}
	return moves
}

// Make follows a move.
func (m *Engine) Make(s *machine.State, move Move) {
	if move.past != nil {
		*s = *move.past
	} else {
		m.Take(s, move.Option)
	}
}

// Starve is the machine's, with the claims told that the path ends here.
func (m *Engine) Starve(s *machine.State, did []machine.Activity) machine.Halt {
	if m.cutShort(s); m.order != EveryOrder { // the order may be what starves a rank
		return machine.Finished
	}
	return m.Machine.Starve(s, did)
}
