package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A tracer runs one rank by itself, as if each call returned at once, and writes
// down its Skeleton.
type tracer struct {
	*Machine
	s        *State
	deadline int64

	// A strict tracer stops at the first thing that the paper's S0 and L0 lack.
	strict bool
	failed bool
}

// A goal is where a trace ends: at either of two instructions of one frame.
type goal struct {
	depth      int
	join, loop int
	outer      *goal // of the arm that this one is in
}

// circles reports whether p is back at a branch that an outer trace began from.
func (g *goal) circles(p *process) bool {
	for g = g.outer; g != nil; g = g.outer {
		if len(p.frames) == g.depth && p.top().pc == g.loop {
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
	detector
	depth, index   int
	previous, trip int // where the last two trips start in the skeleton
	unrolled       int32
}

// Skeletons returns the skeleton of each rank. If strict, ok says that they are
// exact and hold only loops and blocking messages between known ranks of the
// world. Otherwise they are for people to read.
func (m *Machine) Skeletons(strict bool) (all []m0.Skeleton, ok bool) {
	s := &State{facts: sym.NoFacts(m.terms), comms: []*communicator{{group: m.groups.world}, nil}}
	var scratch m0.Skeleton
	for rank := range int32(m.NP) {
		t := tracer{Machine: m, s: s, strict: strict, deadline: m.MaxSteps}
		if !strict {
			t.deadline = m.Spent() + m.MaxSteps/int64(m.NP)
		}
		s.facts = sym.NoFacts(m.terms)
		p := m.newProcess(rank)
		if scratch, _ = t.trace(p, scratch[:0], &goal{}); t.failed && strict {
			return nil, false
		}
		m.PassedChecks = m.PassedChecks || p.checks > 0 || p.extra != nil && p.extra.unsure != nil
		all = append(all, slices.Clone(scratch))
	}
	return all, true
}

func (t *tracer) trace(p *process, out m0.Skeleton, g *goal) (m0.Skeleton, ending) {
	x := &exec{t.Machine, t.s, p}
	var loops []*openLoop
	defer func() {
		for _, loop := range loops {
			loop.stop(t.Machine)
		}
	}()
	for p.status == running && !t.failed {
		in, f := p.instr(), p.top()
		for len(loops) > 0 && !loops[len(loops)-1].holds(p) {
			out = loops[len(loops)-1].close(t.Machine, out)
			loops = loops[:len(loops)-1]
		}
		switch {
		case len(p.frames) == g.depth && f.pc == g.join:
			return out, joined
		case len(p.frames) == g.depth && f.pc == g.loop:
			return out, looped
		case g.circles(p):
			return out, ended
		case x.local(in):
			if in.Op == m0.Enter {
				loops = append(loops, &openLoop{detector{fixed: true}, len(p.frames), in.Loop, len(out), len(out), 0})
			}
		case t.Spent() > t.deadline:
			t.failed = true
		case in.Op == m0.Jump:
			out = t.closeTrip(x, in, loops, out)
		case in.Op == m0.Branch:
			out = t.branch(x, in, out, g)
		case in.Op == m0.Call:
			x.call(in)
		case in.Op == m0.Return:
			x.leave()
		default:
			out = t.note(x, in, out)
		}
	}
	t.failed = t.failed || t.strict && p.status != finalizing
	return out, ended
}

func (l *openLoop) holds(p *process) bool {
	return l.depth <= len(p.frames) && p.frames[l.depth-1].fn.Loops[l.index].Contains(p.frames[l.depth-1].pc)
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
func (l *openLoop) close(m *Machine, out m0.Skeleton) m0.Skeleton {
	l.stop(m)
	if before := out[l.previous:l.trip]; len(before) == 1 && before[0].Kind == m0.LoopNode && before[0].Block.Trips > 0 &&
		before[0].Block.Body.Equal(out[l.trip:]) {
		return l.fold(before[0].At, before[0].Block.Loop, out)
	}
	return out
}

func (t *tracer) closeTrip(x *exec, in *m0.Instr, loops []*openLoop, out m0.Skeleton) m0.Skeleton {
	counter := x.lap(in)
	loop := &x.p.top().fn.Loops[in.Loop]
	if loop.Quiet && counter.Obj&stepwise == 0 {
		if x.finishQuietly(in.Loop) {
			return out
		}
		counter = x.p.counter(x.p.top(), in.Loop)
		counter.Obj |= stepwise
	}
	i := slices.IndexFunc(loops, func(l *openLoop) bool { return l.depth == len(x.p.frames) && l.index == in.Loop })
	if i < 0 || i < len(loops)-1 {
		return out
	}
	l, silent := loops[i], len(out) == loops[i].trip
	l.unrolled++
	t.failed = t.failed || l.unrolled > 2*t.unrollLimit()
	out = l.fold(in, loop, out)
	folded := len(out) == l.previous+1 && out[l.previous].Kind == m0.LoopNode && out[l.previous].Block.Loop == loop
	if !silent && !folded && len(l.shots) > 0 {
		l.fail(t.Machine)
	}
	before := counter.N
	switch result := x.accelerateAlone(&l.detector, x.p); {
	case result == forever:
		if x.p.status = finalizing; silent {
			x.p.status = lost
		} else {
			out[l.previous].Block.Trips = m0.Endless
		}
	case result == skipped && !silent:
		out[l.previous].Block.Trips += x.p.counter(x.p.top(), in.Loop).N - before
	}
	return out
}

func (t *tracer) branch(x *exec, in *m0.Instr, out m0.Skeleton, g *goal) m0.Skeleton {
	cond := x.truth(in.X)
	truth, settled := t.s.facts.Decide(cond)
	switch {
	case settled:
		if x.p.top().pc = in.Else; truth {
			x.p.top().pc = in.Then
		}
		return out
	case x.quietlyTo(in.Join):
		return out
	case t.strict:
		t.failed = true
		return out
	}
	arms := t.arms(x, in, g)
	node := m0.Node{Kind: m0.IfNode, At: in, Block: &m0.Block{Body: arms[0].calls, Else: arms[1].calls}}
	goesOn, other := arms[0], arms[1]
	if goesOn.how != joined {
		goesOn, other = other, goesOn
	}
	switch f := x.p.top(); {
	case other.how == looped:
		node.Block.Loop = &f.fn.Loops[innermost(f.fn, f.pc)]
		node.Kind, node.Block.Trips, node.Block.Body, node.Block.Else = m0.LoopNode, m0.Unsure, other.calls, nil
		out = append(append(out, node), goesOn.calls...)
	case len(arms[0].calls)+len(arms[1].calls) > 0:
		out = append(out, node)
	}
	if *x.p = *goesOn.p; goesOn.how != joined {
		x.p.status = finalizing
	} else if other.how == joined {
		x.blend(t.terms.As(cond, goesOn.p == arms[0].p), other.p)
	}
	return out
}

type arm struct {
	p     *process
	calls m0.Skeleton
	how   ending
}

// arms traces the true and the false arm of a branch, to where they meet or come
// round to it again. In a loop that it may end, the trip stands for any trip.
func (t *tracer) arms(x *exec, in *m0.Instr, outer *goal) [2]arm {
	f := x.p.top()
	base := x.copyOf(x.p)
	base.status = running
	if n := innermost(f.fn, f.pc); n != m0.None && !f.fn.Loops[n].Contains(in.Join) {
		for _, inside := range f.fn.Code[f.fn.Loops[n].Head:f.fn.Loops[n].End] {
			if inside.Dst != m0.None && inside.Op == m0.Assign && slices.Contains(slotsOf(inside.X), inside.Dst) {
				base.set(inside.Dst, t.terms.Fresh(m0.I64, sym.Blurred))
			}
		}
	}
	var arms [2]arm
	for i, start := range []int{in.Then, in.Else} {
		p, facts := x.copyOf(base), t.s.facts.Clone()
		p.top().pc = start
		arms[i].p = p
		arms[i].calls, arms[i].how = t.trace(p, nil, &goal{len(p.frames), in.Join, f.pc, outer})
		t.s.facts = facts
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
