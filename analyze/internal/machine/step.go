package machine

import (
	"fmt"

	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// local runs the instruction at pc and moves on, if it neither decides, calls,
// closes a loop nor communicates.
func (x *exec) local(in *m0.Instr) bool {
	x.steps++
	p := x.p
	if in.Unchecked {
		p.doubt(in)
	}
	switch in.Op {
	case m0.Nop:
	case m0.Assign:
		p.set(in.Dst, x.pass(in.X))
	case m0.Store:
		x.store(in, x.eval(in.X), in.Y.Type, x.pass(in.Y))
	case m0.Copy:
		x.copyBytes(in, x.eval(in.X), x.eval(in.Y), x.eval(in.Z))
	case m0.Zero:
		x.zero(in, x.eval(in.X), x.eval(in.Z))
	case m0.Forget:
		x.forget(in, x.eval(in.X), x.eval(in.Z), originOf(in.Y))
	case m0.Alloc:
		p.set(in.Dst, x.alloc(in.Place))
	case m0.Enter:
		*p.counter(p.top(), in.Loop) = sym.Value{Kind: sym.Counter}
	case m0.Jump:
		if in.Then <= p.top().pc {
			return false
		}
		p.top().pc = in.Then
		return true
	case m0.MPI:
		if !in.Call.Kind.Local() {
			return false
		}
		x.inquire(in)
	default:
		return false
	}
	p.top().pc++
	return true
}

// advance runs the process until it cannot go on by itself.
func (x *exec) advance() {
	for x.p.status == running && !x.s.over {
		in := x.p.instr()
		if x.local(in) {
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
			x.leave()
		case m0.Exit:
			x.p.status = exited
		case m0.Opaque:
			x.lose(in, "%s", in.Reason)
		default:
			x.communicate(in)
		}
		if x.p.status != deciding && x.p.status != held {
			x.p.answers = 0
		}
	}
	if x.p.status == exited {
		x.s.end(Aborted)
	}
}

// lose gives up on the process; the others may still be found to deadlock.
func (x *exec) lose(in *m0.Instr, format string, args ...any) {
	x.p.status = lost
	x.p.more().obstacle = &witness.Obstacle{
		Pos: in.Pos, Rank: x.p.rank, Reason: fmt.Sprintf(format, args...),
		Elsewhere: in.Elsewhere, Certain: in.Op == m0.Opaque && x.s.inexact == nil,
	}
}

func (x *exec) call(in *m0.Instr) {
	target, ok := x.need(in, in.X, sym.Span{Lo: 1}, "the target of this call")
	switch {
	case !ok:
	case target.Kind != sym.Function:
		x.lose(in, "the target of this call is not known")
	case x.prog.Funcs[target.N].Quiet && x.prog.Funcs[target.N].Recursive && x.quietlyTo(x.p.top().pc+1):
	case len(x.p.frames) > x.MaxDepth:
		x.lose(in, "calls nest deeper than %d; --max-depth raises the limit", x.MaxDepth)
		x.p.extra.obstacle.Budget = true
	default:
		x.enter(in, x.prog.Funcs[target.N])
	}
}

func (x *exec) enter(in *m0.Instr, f *m0.Func) {
	var buffer [8]sym.Value
	args := buffer[:0]
	for _, arg := range in.Args {
		args = append(args, x.pass(arg))
	}
	x.p.set(in.Dst, sym.Value{})
	x.p.push(f)
	x.steps += int64(len(f.Slots) / 8)
	for i, slot := range f.Params[:min(len(f.Params), len(args))] {
		x.p.set(slot, args[i])
	}
}

func (x *exec) leave() {
	result := x.pass(x.p.instr().X)
	x.p.pop()
	x.p.set(x.p.instr().Dst, result)
	x.p.top().pc++
}

// need returns the value of e if it is not a term. Else the process is to
// decide a question about it, provided that it lies within a range, or is lost.
func (x *exec) need(in *m0.Instr, e *m0.Expr, within sym.Span, what string) (sym.Value, bool) {
	v := x.s.facts.Resolve(x.pass(e))
	if v.Kind != sym.Term {
		x.log.pin(v)
		return v, true
	}
	x.Assumed = true
	if question, ok := x.s.facts.Split(v, within); ok && v == x.s.facts.Resolve(x.eval(e)) {
		x.p.status, x.p.question = deciding, question
		return v, false
	}
	if in.Call != nil {
		what += " of " + in.Call.Name
	}
	if x.terms.Origin(v)&sym.Blurred != 0 {
		x.lose(in, "%s comes from a computation that is not followed", what)
	} else {
		x.lose(in, "%s depends on run-time data", what)
	}
	return v, false
}

// lap counts a trip and goes back to the head of the loop.
func (x *exec) lap(in *m0.Instr) *sym.Value {
	f := x.p.top()
	f.pc = in.Then
	counter := x.p.counter(f, in.Loop)
	counter.Kind = sym.Counter
	counter.N++
	if counter.Obj&mostUnrolled < mostUnrolled {
		counter.Obj++
	}
	return counter
}

// firstYield is the trip from which a loop waits for the other ranks each time
// round. Short loops would only be slowed by that.
const firstYield = 3

func (x *exec) closeLoop(in *m0.Instr) {
	counter := x.lap(in)
	if x.p.top().fn.Loops[in.Loop].Quiet && counter.Obj&stepwise == 0 && !x.Without.Has(shortcut.Merging) {
		if x.finishQuietly(in.Loop) {
			return
		}
		counter = x.p.counter(x.p.top(), in.Loop)
		counter.Obj |= stepwise
	}
	if counter.Obj&mostUnrolled > x.unrollLimit() {
		counter.Obj |= widened
	}
	if x.s.gate == nil && (counter.N >= firstYield || counter.Obj&widened != 0) || x.Spent() > x.s.deadline && x.s.gate != nil {
		x.p.status = yielded
		x.s.yielded = append(x.s.yielded, x.p.rank)
	}
}

func (x *exec) branch(in *m0.Instr) {
	cond := x.truth(in.X)
	truth, settled := x.s.facts.Decide(cond)
	if cond.Kind == sym.Term {
		if !settled && !x.splits() && x.quietlyTo(in.Join) {
			return
		}
		x.Assumed = true
		x.widenLoops(in)
		if x.Agree && x.s.gate == nil {
			if truth, settled = x.follow(in, cond, truth, settled); x.s.over {
				return
			}
		}
	}
	if settled {
		x.take(in, truth)
	} else {
		x.p.status, x.p.question = deciding, cond
	}
}

func (x *exec) splits() bool {
	if x.Without.Has(shortcut.Merging) {
		return true
	}
	inWidened := false
	if x.Splitting {
		x.p.loops(func(f *frame, loop int, counter *sym.Value) {
			inWidened = (inWidened || counter.Obj&widened != 0) && !f.fn.Loops[loop].Quiet
		})
	}
	return inWidened
}

func (x *exec) take(in *m0.Instr, truth bool) {
	if x.Plan != nil && x.shake(in, truth) {
		return
	}
	if x.p.top().pc = in.Else; truth {
		x.p.top().pc = in.Then
	}
}

// widenLoops marks the loops whose end depends on data through this branch. A
// counted loop that data can only cut short still has its own bound.
func (x *exec) widenLoops(in *m0.Instr) {
	if x.Without.Has(shortcut.Widening) {
		return
	}
	f := x.p.top()
	for n := range f.fn.Loops {
		if loop := &f.fn.Loops[n]; loop.Contains(f.pc) && (loop.Test == f.pc || !loop.Counted && !loop.Contains(in.Join)) {
			counter := x.p.counter(f, n)
			counter.Kind = sym.Counter
			counter.Obj |= widened
		}
	}
}
