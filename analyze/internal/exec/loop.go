package exec

import (
	"slices"

	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Counter counts the trips of a loop. It is held among the values of its
// rank, so that skipping periods moves it along with them: N has the trips made,
// and Obj how many of those were really run, beside the flags.
type Counter sym.Value

const (
	mostUnrolled = 1<<27 - 1
	widenedFlag  = 1 << 27
	agreedFlag   = 1 << 28
	stepwiseFlag = 1 << 29 // though quiet, it cannot be run in one go
)

// Trips returns how often the loop has come round.
func (c *Counter) Trips() int64 { return c.N }

// IsWidened reports whether the loop's states may be generalised.
func (c *Counter) IsWidened() bool { return c.Obj&widenedFlag != 0 }

// Widen allows that.
func (c *Counter) Widen() { c.Kind, c.Obj = sym.Counter, c.Obj|widenedFlag }

// IsAgreed reports whether the trip count stands in a known ratio to its partners'.
func (c *Counter) IsAgreed() bool { return c.Obj&agreedFlag != 0 }

// Agree notes that it does.
func (c *Counter) Agree() { c.Obj |= agreedFlag }

// Counter returns that of a loop of a frame.
func (p *Task) Counter(f *stack.Frame, loop int) *Counter {
	return (*Counter)(&p.Slots[int(f.FirstSlot)+len(f.Fn.Slots)+loop])
}

// Loops visits the loops that p is in, outermost first.
func (p *Task) Loops(visit func(f *stack.Frame, loop int, counter *Counter)) {
	for i := range p.Frames {
		f := &p.Frames[i]
		for n := range f.Fn.Loops {
			if f.Fn.Loops[n].Contains(f.PC) {
				visit(f, n, p.Counter(f, n))
			}
		}
	}
}

// Trip returns the innermost loop that p is in, or nil, and its trip from 1.
func (p *Task) Trip() (loop *m0.Loop, trip int64) {
	p.Loops(func(f *stack.Frame, n int, counter *Counter) { loop, trip = &f.Fn.Loops[n], counter.N+1 })
	return loop, trip
}

// Innermost returns the index of the innermost loop around pc, or m0.None.
func Innermost(f *m0.Func, pc int) int {
	for n, loop := range slices.Backward(f.Loops) {
		if loop.Contains(pc) {
			return n
		}
	}
	return m0.None
}

// lap counts a trip and goes back to the head of the loop.
func (x *Runner) lap(in *m0.Instr) *Counter {
	f := x.p.Top()
	f.PC = in.Then
	counter := x.p.Counter(f, in.Loop)
	counter.Kind = sym.Counter
	counter.N++
	if counter.Obj&mostUnrolled < mostUnrolled {
		counter.Obj++
	}
	return counter
}

// FirstYield is the trip from which a loop waits for the other ranks each time
// round. Short loops would only be slowed by that.
const FirstYield = 3

// CloseTrip makes the jump back to the head of a loop. It runs a quiet loop to its
// end, and then returns nil; else it returns the counter.
func (x *Runner) CloseTrip(in *m0.Instr) *Counter {
	counter := x.lap(in)
	if x.p.Top().Fn.Loops[in.Loop].Quiet && counter.Obj&stepwiseFlag == 0 && !x.Without.Has(shortcut.Merging) {
		if x.finishQuietly(in.Loop) {
			return nil
		}
		counter = x.p.Counter(x.p.Top(), in.Loop)
		counter.Obj |= stepwiseFlag
	}
	if counter.Obj&mostUnrolled > x.UnrollLimit() {
		counter.Widen()
	}
	return counter
}

// SkipPeriods counts a trip of a loop that involves no other rank, and skips what it can.
func (x *Runner) SkipPeriods(d *period.Detector[*Task]) period.Result {
	if !d.Tick(x.Log, 0, func() *Task {
		x.ForgetDead()
		return x.copyOf(x.p)
	}) {
		return period.Unchanged
	}
	shots := d.Shots
	return d.Skip(x.Log,
		func(leap period.Leap) bool { return x.InStep(leap, shots[0], shots[1], shots[2]) },
		func(leap period.Leap) { x.MakeLeap(leap, x.p, shots[1]) })
}
