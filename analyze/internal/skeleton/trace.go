// Package skeleton writes down what one rank does as the paper's tree of messages,
// conditionals and loops.
package skeleton

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A tracer runs one rank by itself, as if each call returned at once, and writes
// down its Skeleton.
type tracer struct {
	*exec.Context
	s        *exec.Knowledge
	deadline int64

	// A strict tracer stops at the first thing that the paper's S0 and L0 lack.
	strict bool
	failed bool
	astray bool // it has met a call whose function depends on data
}

// A walker is the rank that is being traced.
type walker struct {
	exec.Task
	over     bool // the trace goes no further
	complete bool // because the rank has finalized, or repeats itself for ever
}

func (w *walker) end(complete bool) { w.over, w.complete = true, complete }

// A goal is where a trace ends: at either of two instructions of one frame.
type goal struct {
	depth      int
	join, loop int
	outer      *goal // of the arm that this one is in
}

// circles reports whether p is back at a branch that an outer trace began from.
func (g *goal) circles(p *walker) bool {
	for g = g.outer; g != nil; g = g.outer {
		if len(p.Frames) == g.depth && p.Top().PC == g.loop {
			return true
		}
	}
	return false
}

// An ending is how a trace has ended.
type ending uint8

const (
	ended ending = iota // the rank does nothing more, or we gave up
	joined
	looped
)

// An openLoop is a loop whose trips are being folded.
type openLoop struct {
	period.Detector[*exec.Task]
	depth, index   int
	previous, trip int // where the last two trips start in the skeleton
	unrolled       int32
}

// Skeletons are those of all ranks.
type Skeletons struct {
	Of []m0.Skeleton // by rank

	// PassedChecks is set if a rank has got past a check that may end the job.
	PassedChecks bool
}

// Exact returns the skeletons if they say all that the ranks do, and hold only
// loops and blocking messages between known ranks of the world. Else it returns nil.
func Exact(p *m0.Program, opts exec.Options) *Skeletons {
	return traceAll(exec.NewContext(p, opts), true)
}

// Sketch returns skeletons for people to read, as far as the budget goes.
func Sketch(p *m0.Program, opts exec.Options) []m0.Skeleton {
	return traceAll(exec.NewContext(p, opts), false).Of
}

func traceAll(c *exec.Context, strict bool) *Skeletons {
	all := &Skeletons{}
	var scratch m0.Skeleton
	for rank := range int32(c.NP) {
		t := tracer{Context: c, s: new(c.AtStart()), strict: strict, deadline: c.MaxSteps}
		if !strict {
			t.deadline = c.Spent() + c.MaxSteps/int64(c.NP)
		}
		p := &walker{Task: c.NewTask(rank)}
		if scratch, _ = t.trace(p, scratch[:0], &goal{}); t.failed && strict {
			return nil
		}
		all.Of, all.PassedChecks = append(all.Of, slices.Clone(scratch)), all.PassedChecks || p.Checks > 0 || p.Unsure != nil
	}
	return all
}

// Arms returns what a rank at a branch does if it holds and if it does not, as far
// as so many steps go. It changes neither the rank nor what is known. An arm
// ends at a call whose function depends on data, and astray is then set.
func Arms(c *exec.Context, k *exec.Knowledge, p *exec.Task, steps int64) (_ [2]m0.Skeleton, astray bool) {
	t := tracer{Context: c, s: new(k.Copy()), deadline: c.Spent() + steps}
	arms := t.arms(p, p.Instr(), nil)
	return [2]m0.Skeleton{arms[0].calls, arms[1].calls}, t.astray
}

func (t *tracer) on(p *walker) *exec.Runner { return new(t.Runner(t.s, &p.Task)) }

func (t *tracer) trace(p *walker, out m0.Skeleton, g *goal) (m0.Skeleton, ending) {
	x := t.on(p)
	var loops []*openLoop
	defer func() {
		for _, loop := range loops {
			loop.Stop(t.Log)
		}
	}()
	for !p.over && !p.Exited && !t.failed {
		in, f := p.Instr(), p.Top()
		for len(loops) > 0 && !loops[len(loops)-1].holds(p) {
			out = loops[len(loops)-1].close(t.Log, out)
			loops = loops[:len(loops)-1]
		}
		switch {
		case len(p.Frames) == g.depth && f.PC == g.join:
			return out, joined
		case len(p.Frames) == g.depth && f.PC == g.loop:
			return out, looped
		case g.circles(p):
			return out, ended
		case x.Step(in):
			if in.Op == m0.Enter {
				loops = append(loops, &openLoop{period.Detector[*exec.Task]{Fixed: true}, len(p.Frames), in.Loop, len(out), len(out), 0})
			}
		case t.Spent() > t.deadline:
			t.failed = true
		case in.Op == m0.Jump:
			out = t.closeTrip(p, in, loops, out)
		case in.Op == m0.Branch:
			out = t.branch(p, in, out, g)
		case in.Op == m0.Call:
			target := t.s.Facts.Resolve(x.Eval(in.X))
			t.astray = t.astray || target.Kind != sym.Function
			p.over = target.Kind != sym.Function || !x.CallFunction(in, t.Prog.Funcs[target.N])
		case in.Op == m0.Return:
			x.Leave()
		default:
			out = t.note(p, in, out)
		}
	}
	t.failed = t.failed || t.strict && !p.complete
	return out, ended
}

func (l *openLoop) holds(p *walker) bool {
	return l.depth <= len(p.Frames) && p.Frames[l.depth-1].Fn.Loops[l.index].Contains(p.Frames[l.depth-1].PC)
}

// fold merges the trip that has just ended with those before it, if they are alike.
func (l *openLoop) fold(at *m0.Instr, loop *m0.Loop, out m0.Skeleton) m0.Skeleton {
	before, trip := out[l.previous:l.trip], out[l.trip:]
	switch {
	case len(trip) == 0:
	case len(before) == 1 && before[0].Kind == m0.LoopNode && before[0].Block.Loop == loop && before[0].Block.Body.Equal(trip):
		before[0].Block.Trips++
		out = out[:l.trip]
	case before.Equal(trip):
		out = append(out[:l.previous], m0.Node{Kind: m0.LoopNode, At: at, Block: &m0.Block{Loop: loop, Trips: 2, Body: slices.Clone(before)}})
	default:
		l.previous = l.trip
	}
	l.trip = len(out)
	return out
}

// close ends a loop. Its last trip may have left from the bottom.
func (l *openLoop) close(log *period.Log, out m0.Skeleton) m0.Skeleton {
	l.Stop(log)
	if before := out[l.previous:l.trip]; len(before) == 1 && before[0].Kind == m0.LoopNode && before[0].Block.Trips > 0 &&
		before[0].Block.Body.Equal(out[l.trip:]) {
		return l.fold(before[0].At, before[0].Block.Loop, out)
	}
	return out
}

func (t *tracer) closeTrip(p *walker, in *m0.Instr, loops []*openLoop, out m0.Skeleton) m0.Skeleton {
	x, loop := t.on(p), &p.Top().Fn.Loops[in.Loop]
	counter := x.CloseTrip(in)
	if counter == nil {
		return out
	}
	i := slices.IndexFunc(loops, func(l *openLoop) bool { return l.depth == len(p.Frames) && l.index == in.Loop })
	if i < 0 || i < len(loops)-1 {
		return out
	}
	l, silent := loops[i], len(out) == loops[i].trip
	l.unrolled++
	t.failed = t.failed || l.unrolled > 2*t.UnrollLimit()
	out = l.fold(in, loop, out)
	folded := len(out) == l.previous+1 && out[l.previous].Kind == m0.LoopNode && out[l.previous].Block.Loop == loop
	if !silent && !folded && len(l.Shots) > 0 {
		l.Fail(t.Log)
	}
	before := counter.Trips()
	switch result := x.SkipPeriods(&l.Detector); {
	case result == period.Forever:
		if p.end(!silent); !silent {
			out[l.previous].Block.Trips = m0.Endless
		}
	case result == period.Skipped && !silent:
		out[l.previous].Block.Trips += p.Counter(p.Top(), in.Loop).Trips() - before
	}
	return out
}

func (t *tracer) branch(p *walker, in *m0.Instr, out m0.Skeleton, g *goal) m0.Skeleton {
	x := t.on(p)
	cond := x.Truth(in.X)
	truth, settled := t.s.Facts.Decide(cond)
	switch {
	case settled:
		p.GoTo(in, truth)
		return out
	case x.QuietlyTo(in.Join):
		return out
	case t.strict:
		t.failed = true
		return out
	}
	arms := t.arms(&p.Task, in, g)
	node := m0.Node{Kind: m0.IfNode, At: in, Block: &m0.Block{Body: arms[0].calls, Else: arms[1].calls}}
	goesOn, other := arms[0], arms[1]
	if goesOn.how != joined {
		goesOn, other = other, goesOn
	}
	switch f := p.Top(); {
	case other.how == looped:
		node.Block.Loop = &f.Fn.Loops[exec.Innermost(f.Fn, f.PC)]
		node.Kind, node.Block.Trips, node.Block.Body, node.Block.Else = m0.LoopNode, m0.Unsure, other.calls, nil
		out = append(append(out, node), goesOn.calls...)
	case len(arms[0].calls)+len(arms[1].calls) > 0:
		out = append(out, node)
	}
	if *p = *goesOn.p; goesOn.how != joined {
		p.end(true)
	} else if other.how == joined {
		x.Blend(t.Terms.As(cond, goesOn.p == arms[0].p), &other.p.Task)
	}
	return out
}

type arm struct {
	p     *walker
	calls m0.Skeleton
	how   ending
}

// arms traces the true and the false arm of a branch, to where they meet or come
// round to it again. In a loop that it may end, the trip stands for any trip.
func (t *tracer) arms(from *exec.Task, in *m0.Instr, outer *goal) [2]arm {
	f, base := from.Top(), t.CopyTask(from)
	if n := exec.Innermost(f.Fn, f.PC); n != m0.None && !f.Fn.Loops[n].Contains(in.Join) {
		for _, inside := range f.Fn.Code[f.Fn.Loops[n].Head:f.Fn.Loops[n].End] {
			if inside.Dst != m0.None && inside.Op == m0.Assign && slices.Contains(slotsOf(inside.X), inside.Dst) {
				base.Set(inside.Dst, t.Terms.Fresh(m0.I64, sym.Blurred))
			}
		}
	}
	var arms [2]arm
	for i, start := range []int{in.Then, in.Else} {
		p, facts := &walker{Task: t.CopyTask(&base)}, t.s.Facts.Clone()
		p.Top().PC = start
		arms[i].p = p
		arms[i].calls, arms[i].how = t.trace(p, nil, &goal{len(p.Frames), in.Join, f.PC, outer})
		t.s.Facts = facts
	}
	return arms
}

func slotsOf(e *m0.Expr) []int {
	var slots []int
	e.Walk(func(e *m0.Expr) {
		if e.Op == m0.SlotOf {
			slots = append(slots, int(e.N))
		}
	})
	return slots
}
