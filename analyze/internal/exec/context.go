// Package exec runs one rank of an M0 program by itself, with terms in place of
// what only a run can tell.
//
// It has the rank's frames and memory, evaluates expressions, and runs quiet
// code: that which involves no other rank. Where data decide in such code, it
// takes both arms and joins them. Communication, and a decision that bears on
// it, is left to the caller.
package exec

import (
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// Options say how a rank is run.
type Options struct {
	NP       int
	MaxSteps int64
	MaxDepth int
	Without  shortcut.Set

	// Agree assumes that all ranks get the same arguments, that no allocation or
	// call fails, and that partners decide alike.
	Agree bool

	// SameData follows only the runs in which ranks that read alike read the same
	// numbers: each gets the same from its n-th reading, if it makes that in the same place.
	SameData bool

	// Patient unrolls loops with known bounds as long as the budget lasts. Else
	// they are widened after a few trips for each rank.
	Patient bool

	// Brief follows only the runs in which each quiet loop on data ends within a
	// few trips. Its results are then exact, so it can find a deadlock, but it
	// proves nothing.
	Brief bool

	// Hosts, if set, has a node for each rank, which is named after its number. That too
	// is only for finding a deadlock.
	Hosts []int32

	// NoArguments, under Agree, follows only the runs with an empty command line.
	NoArguments bool

	Journal bool // see journal.go
}

// A Context holds what all ranks of one search share.
type Context struct {
	Options
	memory.Space
	Prog   *m0.Program
	Groups topology.Table

	// Summarised is set once a quiet loop with a known bound has been cut short, or
	// a fact has been dropped, and SummarisedData once a quiet loop on data has.
	Summarised, SummarisedData bool

	// How often the program itself has read the handle of a request, and a Marked
	// value other than to pass it on.
	RequestReads, MarkReads int

	entries     int              // made in all journals
	muted       bool             // the instruction that is run is left out of them
	clock       uint32           // the last stamp of ownership
	initial     []*memory.Object // the globals
	guards      int              // positive while what is run depends on an open condition
	portraits   [3]portrait
	allocations map[sym.Value]bool // the truths that say that one, or an MPI call, has succeeded
	futile      map[attempt]bool   // has run a long way, only to meet communication
	lostLeaves  map[sym.Value]bool // what a fact has been dropped about
	loopWrites  map[*m0.Loop]changes
	drawn       map[drawing]sym.Value
	recognised  map[recognition]bool
	layouts     layouts
}

// NewContext prepares to run a program that has an entry.
func NewContext(p *m0.Program, opts Options) *Context {
	c := &Context{
		Options: opts, Space: memory.Space{Terms: sym.NewTable(), Log: period.NewLog(opts.NP)}, Prog: p,
		allocations: map[sym.Value]bool{}, futile: map[attempt]bool{}, lostLeaves: map[sym.Value]bool{},
		loopWrites: map[*m0.Loop]changes{}, drawn: map[drawing]sym.Value{}, recognised: map[recognition]bool{},
		layouts: newLayouts(),
	}
	c.Terms.Names = p.Header.Values
	c.Groups.Start(opts.NP)
	for _, g := range p.Globals {
		c.initial = append(c.initial, memory.Initial(g))
	}
	return c
}

// NewStamp returns a mark of ownership that nothing has yet.
func (m *Context) NewStamp() uint32 {
	m.clock++
	return m.clock
}

// Exhausted reports whether the budget of steps is used up.
func (m *Context) Exhausted() bool { return m.Spent() > m.MaxSteps }

// Spent returns the steps taken so far.
func (m *Context) Spent() int64 { return m.Steps + m.Terms.Work }

// UnrollLimit is how many trips a loop makes before it is widened. It leaves
// room for a loop over all ranks.
func (m *Context) UnrollLimit() int32 {
	if m.Patient || m.Without.Has(shortcut.Widening) {
		return mostUnrolled
	}
	const spare = 24 // trips for short loops of constant length
	return int32(spare + 2*m.NP)
}
