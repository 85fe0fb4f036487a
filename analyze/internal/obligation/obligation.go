// Package obligation holds what the modular analysis has to show, and how far it got.
package obligation

import (
	"slices"

	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// An Obligation is about one collective call in the source, or one exchange routine, in
// all the contexts in which it runs.
type Obligation struct {
	Pos     m0.Pos
	Name    string
	Assumes uniform.Assumptions
	Open    *Doubt // the first reason why it is not met, or nil

	waived []waiver
}

// Leave leaves o open.
func (o *Obligation) Leave(d *Doubt) {
	if o.Open == nil {
		o.Open = d
	}
}

// Waive notes a doubt that only an assumption answers. If it is sampled, the assumption
// has held for all the values that were tried.
func (o *Obligation) Waive(d *Doubt, sampled bool) { o.waived = append(o.waived, waiver{d, sampled}) }

type waiver struct {
	*Doubt
	sampled bool
}

// Distrust leaves o open where the search gives reason not to take anything for granted: it
// has seen a deadlock at a waived call that it could not rule out, or has stopped at one, and
// so has not tried the others.
func (o *Obligation) Distrust(stopsAt, hangsAt func(m0.Pos) bool) {
	stopped := slices.ContainsFunc(o.waived, func(w waiver) bool { return stopsAt(w.Reached.Event.In.Pos) })
	for _, w := range o.waived {
		if stopped && !w.sampled || hangsAt(w.Reached.Event.In.Pos) {
			o.Leave(w.Doubt)
		}
	}
}

// A Doubt is a reason why some communication may not match.
type Doubt struct {
	Kind Kind

	// Reached is the call of MPI, and Other the one that stands against it, if any.
	Reached, Other Path

	Also []*uniform.Event // further calls that depend on the same

	// On is the condition, or the argument, that is not shown to be the same.
	On uniform.Decision

	// Evidence is set if that is traced to something that differs.
	Evidence bool
}

// Skips reports whether one of the calls that d is about is at a place that passes a test.
func (d *Doubt) Skips(test func(m0.Pos) bool) bool {
	return test(d.Reached.Event.In.Pos) || slices.ContainsFunc(d.Also, func(e *uniform.Event) bool { return test(e.In.Pos) })
}

// A Kind is a kind of doubt.
type Kind uint8

// The kinds.
const (
	Skipped    Kind = iota // some ranks may pass the call by, or make the Other in its place
	Repeated               // they may make it different numbers of times
	Root                   // they may name different roots
	NoRank                 // the root may be no rank
	Handle                 // they may name different communicators
	Count                  // they may pass counts that differ
	Tag                    // the Other, which should be its partner, has another tag
	Order                  // it blocks before the Other, which its partner waits for, is made
	Unpaired               // no partner is seen
	Wildcard               // it may take a message that is meant for another receive
	Unfollowed             // it is of a kind that is not judged
)

// A Path leads to an event.
type Path struct {
	Event *uniform.Event
	Calls *Chain
}

// A Chain is the calls on a path, outermost first.
type Chain struct {
	*uniform.Call
	Inner *Chain
}

// Below returns p as seen from the function that makes a call.
func (p Path) Below(c *uniform.Call) Path { return Path{p.Event, &Chain{c, p.Calls}} }
