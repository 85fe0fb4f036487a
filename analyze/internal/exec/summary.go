package exec

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// How often a loop on data goes round in a Brief run, which is enough for a few
// options on a command line, and without summaries.
const (
	briefTrips     = 3
	mostExactTrips = 64
)

// iterate runs a quiet loop from its head to its exits: trip by trip while that
// is exact and cheap, and from then on by a summary.
func (q *quiet) iterate(w path, until int) []path {
	index := w.latch
	loop := &w.p.Top().Fn.Loops[index]
	var exits []path
	var watch period.Detector[*Task]
	defer watch.Stop(q.Log)
	for trips := 0; !q.failed; trips++ {
		w.latch = m0.None
		switch byData := q.endsByData(w, loop, len(exits) > 0); {
		case q.Spent() > q.deadline, byData && !q.Brief && !q.Without.Has(shortcut.Summaries):
			q.Summarised, q.SummarisedData = q.Summarised || !byData, q.SummarisedData || byData
			return q.gather(exits, q.summarise(w, index, until))
		case byData && q.Brief && trips >= briefTrips && len(exits) > 0:
			q.drop(w)
			return exits
		case byData && trips >= mostExactTrips:
			q.failed = true
		}
		if len(exits) == 0 && trips >= FirstYield && q.on(w.p).SkipPeriods(&watch) == period.Forever {
			q.failed = true
		}
		left, again := q.sweep([]path{w}, index, until)
		if exits = q.gather(exits, left); again == nil {
			break
		}
		w = *again
	}
	return exits
}

func (q *quiet) gather(list, more []path) []path {
	for _, w := range more {
		list = q.insert(list, w)
	}
	return list
}

// endsByData reports whether no known bound is left to end the loop.
func (q *quiet) endsByData(w path, loop *m0.Loop, leftOnce bool) bool {
	if !loop.Counted || loop.Test != loop.Head {
		return leftOnce
	}
	_, settled := q.s.Facts.Decide(q.on(w.p).Truth(w.p.Instr().X))
	return !settled
}

// summarise finds the exits of a loop after any number of trips.
func (q *quiet) summarise(w path, index, until int) []path {
	head := q.on(q.copyOf(w.p))
	head.ForgetDead()
	q.guards++
	defer func() { q.guards-- }()
	if loop := &w.p.Top().Fn.Loops[index]; !loop.Quiet || q.Spent() < q.deadline+summaryBudget || !head.havoc(loop) {
		checks := q.checks // the last sweep meets them all again, with the final values
		q.generalise(head, index, until)
		q.checks = checks
	} else {
		q.Summarised = true
	}

	exits, _ := q.sweep([]path{{p: head.p, latch: m0.None}}, index, until)
	taken := slices.Clip(w.guard)
	for i := range exits { // the loop ends, so the last exit is taken if no other is
		cond := q.all(exits[i].guard)
		if exits[i].guard = taken; i < len(exits)-1 {
			exits[i].guard, taken = append(taken, cond), slices.Clip(append(taken, q.Terms.Not(cond)))
		}
	}
	q.failed = q.failed || len(exits) == 0
	return exits
}

// generalise makes head stand for the start of any trip.
//
// It replaces each value that a trip changes by a variable, until no more
// change. The first values, one trip's effect on the variables and the condition
// to go on then describe the loop in full, and the final values are named after
// that description. So two ranks that run a loop on the same values are known
// to get the same results, whatever those are. Not every value need be one that
// the loop can give, so they are Blurred.
func (q *quiet) generalise(head *Runner, index, until int) {
	name := fmt.Sprint("loop ", head.p.Top().Fn.ID, index, len(head.p.Frames))
	s := summary{quiet: q, head: head, name: name, variables: map[sym.Value]bool{}}
	for changed := true; changed && !q.failed; {
		_, again := q.sweep([]path{{p: q.copyOf(head.p), latch: m0.None}}, index, until)
		if again == nil {
			break
		}
		q.on(again.p).ForgetDead()
		s.description = slices.Clone(again.guard)
		changed = s.widen(again.p)
	}

	whole := q.Terms.Apply(s.name, m0.I64, slices.Concat(s.first, s.description)...)
	s.rename(func(n int) sym.Value { return q.Terms.Atom(fmt.Sprint("result ", n), whole.N, m0.I64, sym.Blurred) })
}

type summary struct {
	*quiet
	head        *Runner
	name        string
	variables   map[sym.Value]bool
	order       []sym.Value
	first       []sym.Value // what each variable was at first
	description []sym.Value
}

// widen makes the head cover the process after a trip, and reports whether that
// changed it.
func (s *summary) widen(after *Task) bool {
	changed := false
	cover := func(v *sym.Value, next sym.Value) {
		if v.Kind != sym.Counter && next.Kind != sym.Counter && next.Kind != sym.Unset {
			changed = s.cover(v, next) || changed
		}
	}
	for i, v := range after.Slots {
		cover(&s.head.p.Slots[i], v)
	}
	cover(&s.head.p.inputs, after.inputs)
	after.Heap = after.Heap[:min(len(after.Heap), len(s.head.p.Heap))] // new objects are reached by unknown pointers
	s.head.pairObjects(after, func(ref **memory.Object, b *memory.Object) {
		a := *ref
		if a == nil { // untouched so far
			*ref = &memory.Object{Owner: s.head.p.stamp, Place: b.Place, Blurred: true}
			return
		}
		if b == nil {
			return
		}
		cells, theirs, whole := s.Conform(a, b)
		*ref = &memory.Object{Owner: s.head.p.stamp, Place: a.Place, Cells: slices.Clone(cells), Blurred: true}
		changed = changed || !whole
		for i := range cells {
			cover(&(*ref).Cells[i].Value, theirs[i].Value)
		}
	})
	return changed
}

func (s *summary) cover(v *sym.Value, next sym.Value) (changed bool) {
	s.Log.Pin(*v, next)
	sameObject := v.IsPointer() && next.IsPointer() && v.Obj == next.Obj && (v.Obj >= 0 || int(^v.Obj) < len(s.head.p.Heap))
	if *v != next { // the result is named after them
		s.seen(*v)
		s.seen(next)
	}
	switch {
	case s.variables[*v]:
		s.description = append(s.description, *v, next)
	case sameObject && s.variables[v.Offset()]:
		s.description = append(s.description, v.Offset(), next.Offset())
	case *v == next:
	case sameObject:
		*v = sym.Into(v.Obj, s.newVariable(v.Offset()))
		return true
	default:
		*v = s.newVariable(*v)
		return true
	}
	return false
}

func (s *summary) newVariable(first sym.Value) sym.Value {
	v := s.Terms.Atom(s.name, int64(len(s.order)), m0.I64, sym.World)
	s.variables[v], s.order, s.first = true, append(s.order, v), append(s.first, first)
	return v
}

// rename puts the final values in the place of the variables.
func (s *summary) rename(final func(n int) sym.Value) {
	with := map[sym.Value]sym.Value{}
	for n, v := range s.order {
		with[v] = final(n)
	}
	s.Update(s.head.p, func(v sym.Value) sym.Value {
		if v.Kind == sym.PointerAt && s.variables[v.Offset()] {
			return sym.Into(v.Obj, with[v.Offset()])
		}
		if s.variables[v] {
			return with[v]
		}
		return v
	})
}
