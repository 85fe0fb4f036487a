package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// describeLoops says of each loop whether it is quiet and whether it is counted.
func describeLoops(p *m0.Program) {
	for _, f := range p.Funcs {
		for i := range f.Loops {
			loop := &f.Loops[i]
			body := f.Code[loop.Head : loop.End+1]
			loop.Quiet = !slices.ContainsFunc(body, func(in m0.Instr) bool {
				return in.Communicates() || in.Op == m0.Call && (in.X.Op != m0.FuncAt || !p.Funcs[in.X.N].Quiet)
			})
			if loop.Test == m0.None {
				continue
			}
			f.Code[loop.Test].X.Walk(func(e *m0.Expr) {
				loop.Counted = loop.Counted || e.Op == m0.SlotOf && slices.ContainsFunc(body, func(in m0.Instr) bool {
					return in.Dst == int(e.N) && stepOf(&in) != 0
				})
			})
		}
	}
}

// stepOf returns c if in is s = s + c for a constant c, and else 0.
func stepOf(in *m0.Instr) int64 {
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

// countTrips marks the loops of a function whose trips can be computed before
// the first. It runs before slicing, which would hide side effects and exits.
func countTrips(g *callGraph, fn int, shared places) {
	f := g.prog.Funcs[fn]
	if f.Quiet || f.Recursive || len(f.Loops) == 0 {
		return
	}
	preds := predecessors(f, reachable(f))
	for _, loop := range f.Loops {
		test := &f.Code[loop.Head]
		if loop.Test != loop.Head || test.X.Op != m0.Lt && test.X.Op != m0.Le || !selfContained(f, &loop, preds) {
			continue
		}
		low, high := test.X.X, test.X.Y
		step, bound := counterStep(f, &loop, low, preds), high
		if step <= 0 {
			step, bound = -counterStep(f, &loop, high, preds), low
		}
		// Unsigned counters may wrap, and may be compared with what was negative.
		plain := low.Type.Signed() ||
			low.Type.Integer() && step == 1 && test.X.Op == m0.Lt && low.Op != m0.Convert && high.Op != m0.Convert
		if step > 0 && plain && g.invariant(fn, &loop, bound, shared) {
			test.Site.Finite = true
			if sides := test.Site.Sides; sides != nil {
				test.Site.Count = &m0.TripCount{Low: sides[0], High: sides[1], Step: step, Inclusive: test.X.Op == m0.Le}
			}
		}
	}
}

// selfContained reports whether a loop is entered and left only at its head.
func selfContained(f *m0.Func, loop *m0.Loop, preds [][]int) bool {
	outside := func(pc int) bool { return !loop.Contains(pc) }
	for pc := loop.Head + 1; pc <= loop.End; pc++ {
		if slices.ContainsFunc(f.Successors(slices.Clone(preds[pc]), pc), outside) {
			return false
		}
	}
	return len(preds[loop.Head]) == 2
}

// counterStep returns how much each trip adds to e, or 0 if e is no counter.
func counterStep(f *m0.Func, loop *m0.Loop, e *m0.Expr, preds [][]int) int64 {
	if e.Op == m0.Convert && e.X.Type == m0.I32 && e.Type == m0.I64 {
		e = e.X
	}
	step, everyTrip := int64(0), true
	for pc := loop.End - 1; pc > loop.Head && e.Op == m0.SlotOf; pc-- {
		in := &f.Code[pc]
		everyTrip = everyTrip && in.Op != m0.Branch && in.Op != m0.Jump && len(preds[pc+1]) == 1
		if in.Dst != int(e.N) && in.Dst2 != int(e.N) {
			continue
		}
		if step != 0 || !everyTrip || stepOf(in) == 0 {
			return 0
		}
		step = stepOf(in)
	}
	return step
}

// invariant reports whether e has one value throughout a loop.
func (g *callGraph) invariant(fn int, loop *m0.Loop, e *m0.Expr, shared places) bool {
	var slots []int
	var read places
	pure := true
	e.Walk(func(e *m0.Expr) {
		switch e.Op {
		case m0.SlotOf:
			slots = append(slots, int(e.N))
		case m0.Load, m0.Content:
			read = read.union(g.of(fn, e.X))
			pure = pure && len(g.of(fn, e.X)) > 0
		case m0.Data:
			pure = false
		}
	})
	for pc := loop.Head; pc <= loop.End && pure; pc++ {
		in := g.instr(point{fn, pc})
		pure = !slices.Contains(slots, in.Dst) && !slices.Contains(slots, in.Dst2) && !read.meets(g.written(fn, in))
		for _, callee := range g.targets[point{fn, pc}] {
			pure = pure && (len(read) == 0 || !read.meets(g.changedBy(callee)))
		}
	}
	return pure && !read.meets(shared)
}
