package facts

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// Step returns c if in is s = s + c for a constant c, and else 0.
func Step(in *m0.Instr) int64 {
	e := in.X
	if in.Op != m0.Assign || e.Op != m0.Add && e.Op != m0.Sub || !e.Type.Integer() ||
		e.X.Op != m0.SlotOf || int(e.X.N) != in.Dst || e.Y.Op != m0.Const {
		return 0
	}
	if e.Op == m0.Sub {
		return -e.Y.N
	}
	return e.Y.N
}

// countTrips finds the loops of a function whose trips can be computed before the
// first. That cannot be told after slicing, which hides side effects and exits.
func (f *Facts) countTrips(fn int) {
	if !f.Talks[fn] || f.Calls.Recursive[fn] {
		return
	}
	code, flow := f.Prog.Funcs[fn].Code, f.Flow[fn]
	for _, loop := range f.Prog.Funcs[fn].Loops {
		f.meter.Spend(loop.End - loop.Head)
		test := &code[loop.Head]
		if loop.Test != loop.Head || test.X.Op != m0.Lt && test.X.Op != m0.Le || !selfContained(flow, &loop) {
			continue
		}
		low, high := test.X.X, test.X.Y
		step, bound := counterStep(code, flow, &loop, low), high
		if step <= 0 {
			step, bound = -counterStep(code, flow, &loop, high), low
		}
		// Unsigned counters may wrap, and may be compared with what was negative.
		plain := low.Type.Signed() ||
			low.Type.Integer() && step == 1 && test.X.Op == m0.Lt && low.Op != m0.Convert && high.Op != m0.Convert
		if step <= 0 || !plain || !f.invariant(fn, &loop, bound) {
			continue
		}
		site := *test.Site
		if site.Finite = true; site.Sides != nil {
			site.Count = &m0.TripCount{Low: site.Sides[0], High: site.Sides[1], Step: step, Inclusive: test.X.Op == m0.Le}
		}
		f.Counted[test.Site] = &site
	}
}

// selfContained reports whether a loop is entered and left only at its head.
func selfContained(flow *cfg.Graph, loop *m0.Loop) bool {
	outside := func(b int) bool { return !loop.Contains(flow.Blocks[b].First) }
	for pc := loop.Head + 1; pc <= loop.End; pc = flow.At(pc).Last + 1 {
		if b := flow.At(pc); slices.ContainsFunc(b.Preds, outside) || slices.ContainsFunc(b.Succs, outside) {
			return false
		}
	}
	return len(flow.At(loop.Head).Preds) == 2
}

// counterStep returns how much each trip adds to e, or 0 if e is no counter. Only
// the last block of a loop is sure to run in each trip.
func counterStep(code []m0.Instr, flow *cfg.Graph, loop *m0.Loop, e *m0.Expr) int64 {
	if e.Op == m0.Convert && e.X.Type == m0.I32 && e.Type == m0.I64 {
		e = e.X
	}
	step, last := int64(0), flow.At(loop.End)
	for pc := loop.End - 1; pc > loop.Head && e.Op == m0.SlotOf; pc-- {
		in := &code[pc]
		if in.Dst != int(e.N) && in.Dst2 != int(e.N) {
			continue
		}
		if step != 0 || !last.Live || pc < last.First || Step(in) == 0 {
			return 0
		}
		step = Step(in)
	}
	return step
}

// invariant reports whether e has one value throughout a loop.
func (f *Facts) invariant(fn int, loop *m0.Loop, e *m0.Expr) bool {
	var slots []int
	var read []*pointsto.Area
	pure := true
	e.Walk(func(e *m0.Expr) {
		switch e.Op {
		case m0.SlotOf:
			slots = append(slots, int(e.N))
		case m0.Load, m0.Content:
			area := f.Effects.Read(fn, e)
			read, pure = append(read, area), pure && len(area.Regions) > 0 && !f.Shared(area)
		case m0.Data:
			pure = false
		}
	})
	for pc := loop.Head; pc <= loop.End && pure; pc++ {
		at := cfg.Point{Func: fn, PC: pc}
		pure = !slices.Contains(slots, f.Instr(at).Dst) && !slices.Contains(slots, f.Instr(at).Dst2) &&
			!slices.ContainsFunc(read, func(area *pointsto.Area) bool { return f.Effects.Changes(at, area) })
	}
	return pure
}
