package machine

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A rank remembers how it last went at each condition, so that a report can say where
// ranks have parted. That has no bearing on what follows.

// Bounds on that memory.
const (
	mostRemembering = 1024 // ranks
	mostTurns       = 64
)

// A turn is a link of a list that copies of a process share.
type turn struct {
	witness.Turn
	before *turn
	links  int
}

func (x *Actor) remember(in *m0.Instr, truth bool) {
	if x.NP > mostRemembering || in.Site == nil {
		return
	}
	p, f := x.p, x.p.Top()
	if p.turns != nil && p.turns.links >= 4*mostTurns {
		latest := p.lastTurns()
		p.turns = nil
		for _, old := range slices.Backward(latest) {
			p.addTurn(old)
		}
	}
	taken := witness.Turn{In: f.Fn, PC: f.PC, Truth: truth, Trips: m0.Unsure}
	if loop := exec.Innermost(f.Fn, f.PC); in.Site.Kind == m0.LoopSite && loop != m0.None && f.Fn.Loops[loop].Test == f.PC && !x.s.Widened {
		taken.Trips = p.Counter(f, loop).Trips()
	}
	p.addTurn(taken)
}

func (p *Process) addTurn(taken witness.Turn) {
	if p.turns = (&turn{Turn: taken, before: p.turns}); p.turns.before != nil {
		p.turns.links = p.turns.before.links + 1
	}
}

// lastTurns returns the last one at each condition, the latest first.
func (p *Process) lastTurns() (all []witness.Turn) {
	for t := p.turns; t != nil && len(all) < mostTurns; t = t.before {
		if !slices.ContainsFunc(all, func(later witness.Turn) bool { return later.At() == t.At() }) {
			all = append(all, t.Turn)
		}
	}
	return all
}

// past returns how a process has come to where it is, or nil if there is nothing to tell.
func (p *Process) past() *witness.Past {
	const outermost = 2 // the frames of the entry and of main
	if p.turns == nil && len(p.Frames) <= outermost {
		return nil
	}
	past := &witness.Past{Turns: p.lastTurns()}
	for i := outermost; i < len(p.Frames); i++ {
		caller := p.Frames[i-1]
		past.Calls = append(past.Calls, witness.Call{At: &caller.Fn.Code[caller.PC], Callee: p.Frames[i].Fn})
	}
	return past
}
