package exec

import (
	"slices"

	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// quiet runs code that does not communicate. Where data decide, it takes both
// arms and merges them again, so that such decisions never multiply states.
type quiet struct {
	*Runner
	failed   bool  // it met communication
	deadline int64 // the step after which loops are summarised, not unrolled
	checks   []check
}

// A path is a process and the conditions under which control is with it.
type path struct {
	p     *Task
	guard []sym.Value
	latch int       // the loop whose head it has just gone back to, or m0.None
	fork  *m0.Instr // the last branch at which it had both ways to go
}

// An attempt is a place from which a rank tries to run quietly.
type attempt struct {
	at   *m0.Instr
	rank int32
}

func (x *Runner) newQuiet() *quiet {
	// Enough to fill a few tables with an entry for each rank, and little beside a
	// search's own budget.
	const steps, stepsPerRank = 4000, 100
	budget := steps + stepsPerRank*int64(x.NP)
	if x.Without.Has(shortcut.Summaries) {
		budget = x.MaxSteps
	} else if x.Patient {
		budget += x.MaxSteps / 16
	}
	return &quiet{Runner: x, deadline: x.Spent() + budget}
}

// QuietlyTo tries to bring the process to an instruction of its function
// without communication, and else leaves it as it was.
func (x *Runner) QuietlyTo(until int) bool {
	const costly = 300 // steps
	try, start := attempt{x.p.Instr(), x.p.Rank}, x.Spent()
	if x.futile[try] {
		return false
	}
	q := x.newQuiet()
	if in := x.p.Instr(); x.isBareCheck(in, until) { // nothing can go wrong, so it needs no copy
		return q.commit(q.fork(path{p: x.p, latch: m0.None}, in))
	}
	exits, _ := q.sweep([]path{{p: x.copyOf(x.p), latch: m0.None}}, m0.None, until)
	if q.failed && x.Spent() > start+costly {
		x.futile[try] = true
	}
	return q.commit(exits)
}

// finishQuietly is like QuietlyTo, for the rest of a loop.
func (x *Runner) finishQuietly(loop int) bool {
	q := x.newQuiet()
	return q.commit(q.iterate(path{p: x.copyOf(x.p), latch: loop}, m0.None))
}

// commit makes the outcome the process's own. What is left of the guard is that
// the job was not aborted on the way.
func (q *quiet) commit(exits []path) bool {
	if q.failed || len(exits) > 1 || len(exits) == 1 && exits[0].latch != m0.None {
		return false
	}
	if len(exits) == 0 || slices.ContainsFunc(exits[0].guard, func(cond sym.Value) bool { return !q.s.Facts.Assume(cond) }) {
		q.p.Exited = true
		return true
	}
	*q.p, q.Passed = *exits[0].p, exits[0].guard
	for _, c := range q.checks {
		q.passCheck(c)
	}
	return true
}

// position orders paths so that each is run after all that can flow into it.
// Going back to a loop's head counts as a point just past the loop's end.
func (w path) position() (pc, nesting int) {
	if f := w.p.Top(); w.latch != m0.None {
		return f.Fn.Loops[w.latch].End, len(f.Fn.Loops) - w.latch
	}
	return w.p.Top().PC, 0
}

func (w path) before(other path) bool {
	a, i := w.position()
	b, j := other.position()
	return a < b || a == b && i < j
}

// sweep runs paths until they reach until, leave the loop own, or come round it.
func (q *quiet) sweep(work []path, own, until int) (exits []path, again *path) {
	for len(work) > 0 && !q.failed {
		w := work[0]
		work = work[1:]
		f := w.p.Top()
		switch {
		case w.latch == m0.None && (f.PC == until || own != m0.None && !f.Fn.Loops[own].Contains(f.PC)),
			w.latch != m0.None && w.latch < own:
			exits = q.insert(exits, w)
		case w.latch == m0.None:
			for _, next := range q.step(w) {
				work = q.insert(work, next)
			}
		case w.latch == own:
			again = &w
		case f.PC == until:
			w.latch = m0.None
			exits = q.insert(exits, w)
		default:
			for _, exit := range q.iterate(w, until) {
				work = q.insert(work, exit)
			}
		}
	}
	return exits, again
}

// insert adds w to an ordered list, merging it with a path at the same point.
func (q *quiet) insert(list []path, w path) []path {
	i := slices.IndexFunc(list, func(other path) bool { return !other.before(w) })
	switch {
	case i < 0:
		return append(list, w)
	case w.before(list[i]):
		return slices.Insert(list, i, w)
	}
	list[i] = q.merge(list[i], w)
	return list
}

func (q *quiet) step(w path) []path {
	x := q.on(w.p)
	in := w.p.Instr()
	if len(w.guard) > 0 {
		q.guards++
		defer func() { q.guards-- }()
	}
	switch {
	case x.Step(in):
	case q.Exhausted():
		q.failed = true
	case in.Op == m0.Jump:
		x.lap(in)
		w.latch = in.Loop
	case in.Op == m0.Branch:
		return q.fork(w, in)
	case in.Op == m0.Call:
		return q.callQuietly(w, in)
	case in.Op == m0.Exit:
		q.drop(w)
		return nil
	default:
		q.failed = true
	}
	return []path{w}
}

func (q *quiet) fork(w path, in *m0.Instr) []path {
	if q.s.Visible != nil && q.s.Visible(w.p.Rank, in.Site) {
		q.failed = true
		return nil
	}
	cond := q.on(w.p).Truth(in.X)
	truth, settled := q.s.Facts.Decide(cond)
	if !settled {
		truth = slices.Contains(w.guard, cond)
		settled = truth || slices.Contains(w.guard, q.Terms.Not(cond))
	}
	var arms []path
	for _, arm := range [...]bool{true, false} {
		next := w
		if !settled {
			next.guard, next.fork = append(slices.Clip(w.guard), q.Terms.As(cond, arm)), in
		}
		switch {
		case settled && arm != truth:
		case w.p.exitsBy(in, arm): // a copy of a large heap for each malloc that is checked would cost its square
			q.drop(next)
		default:
			if len(arms) > 0 {
				next.p = q.copyOf(w.p)
			}
			next.p.GoTo(in, arm)
			arms = append(arms, next)
		}
	}
	return arms
}

// exitsBy reports whether an arm of a branch does nothing but end the job.
func (p *Task) exitsBy(branch *m0.Instr, truth bool) bool {
	pc := branch.Else
	if truth {
		pc = branch.Then
	}
	return p.Top().Fn.Code[pc].Op == m0.Exit
}

// isBareCheck reports whether in either ends the job or goes straight to until.
func (x *Runner) isBareCheck(in *m0.Instr, until int) bool {
	return in.Op == m0.Branch && !in.Unchecked && (in.Then == until && x.p.exitsBy(in, false) || in.Else == until && x.p.exitsBy(in, true))
}

func (q *quiet) callQuietly(w path, in *m0.Instr) []path {
	x := q.on(w.p)
	target := q.s.Facts.Resolve(x.Eval(in.X))
	if target.Kind != sym.Function {
		q.failed = true
		return nil
	}
	f := q.Prog.Funcs[target.N]
	tooDeep := len(w.p.Frames) > q.MaxDepth
	if f.Recursive && slices.ContainsFunc(w.p.Frames, func(caller stack.Frame) bool { return caller.Fn == f }) &&
		(tooDeep || q.guards > 0 || q.Spent() > q.deadline) {
		q.failed = q.failed || !f.Quiet
		x.Smash(f.Writes)
		w.p.Set(in.Dst, q.Terms.Fresh(m0.I64, sym.Blurred))
		w.p.Top().PC++
		return []path{w}
	}
	x.enter(in, f)
	exits, _ := q.sweep([]path{w}, m0.None, len(f.Code)-1)
	if len(exits) == 0 || q.failed {
		return nil
	}
	q.on(exits[0].p).Leave()
	return exits
}
