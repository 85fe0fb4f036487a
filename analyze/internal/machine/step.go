package machine

import (
	"fmt"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// An Actor is a process that is being run, which need not be part of its state.
type Actor struct {
	exec.Runner
	m *Machine
	s *State
	p *Process
}

// Act returns the actor for a process that knows what a state knows.
func (m *Machine) Act(s *State, p *Process) *Actor {
	return &Actor{m.Runner(&s.Knowledge, &p.Task), m, s, p}
}

// become makes x the actor for a rank of its state, which saves a new one for each.
func (x *Actor) become(rank int32) {
	x.p = x.m.Own(x.s, rank)
	x.Runner = x.m.Runner(&x.s.Knowledge, &x.p.Task)
}

// Process returns the one that is run.
func (x *Actor) Process() *Process { return x.p }

// Advance runs the process until it cannot go on by itself.
func (x *Actor) Advance() {
	for x.p.Status == Running && !x.p.Exited && !x.s.Over {
		in := x.p.Instr()
		if x.Step(in) {
			continue
		}
		if x.Exhausted() {
			x.s.giveUp(outOfSteps(in.Pos, x.MaxSteps))
			return
		}
		switch in.Op {
		case m0.Jump:
			x.closeLoop(in)
		case m0.Branch:
			x.branch(in)
		case m0.Call:
			x.call(in)
		case m0.Return:
			x.Leave()
		case m0.Exit:
			x.p.Exited = true
		case m0.Opaque:
			x.lose(in, "%s", in.Reason)
		default:
			x.communicate(in)
		}
		if len(x.Passed) > 0 && x.m.OnCheck != nil {
			x.m.OnCheck(x.s, x.p, x.Passed)
		}
		if x.Passed = nil; x.p.Status != Deciding && x.p.Status != Held {
			x.p.answers = 0
		}
	}
	if x.p.Exited && len(x.s.Miscounts) > 0 && !x.s.Over { // it might have gone on, had the collective returned
		x.s.giveUp(&witness.Obstacle{Pos: x.p.Instr().Pos, Rank: x.p.Rank, Reason: "the job ends here while a collective is open whose counts differ"})
	} else if x.p.Exited {
		x.s.End(Aborted)
	}
}

// lose gives up on the process; the others may still be found to deadlock.
func (x *Actor) lose(in *m0.Instr, format string, args ...any) {
	x.p.Status = Lost
	x.p.more().obstacle = &witness.Obstacle{
		Pos: in.Pos, Rank: x.p.Rank, Reason: fmt.Sprintf(format, args...),
		Elsewhere: in.Elsewhere, Certain: in.Op == m0.Opaque && x.s.inexact == nil,
	}
}

func (x *Actor) call(in *m0.Instr) {
	target, ok := x.need(in, in.X, sym.Span{Lo: 1}, "the target of this call")
	switch {
	case !ok:
	case target.Kind != sym.Function:
		x.lose(in, "the target of this call is not known")
	case !x.CallFunction(in, x.Prog.Funcs[target.N]):
		x.lose(in, "calls nest deeper than %d; --max-depth raises the limit", x.MaxDepth)
		x.p.extra.obstacle.Budget = true
	}
}

// need returns the value of e if it is not a term. Else the process is to
// decide a question about it, provided that it lies within a range, or is lost.
func (x *Actor) need(in *m0.Instr, e *m0.Expr, within sym.Span, what string) (sym.Value, bool) {
	v := x.s.Facts.Resolve(x.Pass(e))
	if v.Kind != sym.Term {
		x.Log.Pin(v)
		return v, true
	}
	x.m.Assumed = true
	if question, ok := x.s.Facts.Split(v, within); ok && v == x.s.Facts.Resolve(x.Eval(e)) {
		x.p.Status, x.p.question = Deciding, question
		return v, false
	}
	if in.Call != nil {
		what += " of " + in.Call.Name
	}
	if x.Terms.Origin(v)&sym.Blurred != 0 {
		x.lose(in, "%s comes from a computation that is not followed", what)
	} else {
		x.lose(in, "%s depends on run-time data", what)
	}
	return v, false
}

func (x *Actor) closeLoop(in *m0.Instr) {
	if x.m.Phased {
		x.p.Turn.Trips = min(x.p.Turn.Trips+1, mostSilentTrips)
	}
	counter := x.CloseTrip(in)
	if counter == nil {
		return
	}
	if x.s.Gate == nil && (counter.Trips() >= exec.FirstYield || counter.IsWidened()) || x.Spent() > x.s.Deadline && x.s.Gate != nil {
		x.p.Status = yielded
		x.s.Yielded = append(x.s.Yielded, x.p.Rank)
	}
}

func (x *Actor) branch(in *m0.Instr) {
	cond := x.Truth(in.X)
	truth, settled := x.s.Facts.Decide(cond)
	if cond.Kind == sym.Term {
		if !settled && !x.splits() && x.QuietlyTo(in.Join) {
			return
		}
		x.m.Assumed = true
		x.widenLoops(in)
		if x.Agree && x.s.Gate == nil {
			if truth, settled = x.follow(in, cond, truth, settled); x.s.Over {
				return
			}
		}
	}
	if settled {
		x.take(in, truth)
	} else {
		x.p.Status, x.p.question = Deciding, cond
	}
}

func (x *Actor) splits() bool {
	if x.Without.Has(shortcut.Merging) {
		return true
	}
	inWidened := false
	if x.m.splitting {
		x.p.Loops(func(f *stack.Frame, loop int, counter *exec.Counter) {
			inWidened = (inWidened || counter.IsWidened()) && !f.Fn.Loops[loop].Quiet
		})
	}
	return inWidened
}

func (x *Actor) take(in *m0.Instr, truth bool) {
	if x.m.Plan != nil && x.shake(in, truth) {
		return
	}
	x.p.GoTo(in, truth)
}

// widenLoops marks the loops whose end depends on data through this branch. A
// counted loop that data can only cut short still has its own bound.
func (x *Actor) widenLoops(in *m0.Instr) {
	if x.Without.Has(shortcut.Widening) {
		return
	}
	f := x.p.Top()
	for n := range f.Fn.Loops {
		if loop := &f.Fn.Loops[n]; loop.Contains(f.PC) && (loop.Test == f.PC || !loop.Counted && !loop.Contains(in.Join)) {
			x.p.Counter(f, n).Widen()
		}
	}
}
