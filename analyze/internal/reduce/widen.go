package reduce

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A General is a state that stands for all its instances.
type General struct {
	*machine.State
	variables map[sym.Value]bool
}

// Exactly returns the General that stands for s alone.
func Exactly(s *machine.State) General { return General{State: s} }

// alignment lines up the values of two states with one key.
type alignment struct {
	places     []*sym.Value // in the general state
	old, other []sym.Value
	whole      bool // no cell of the general state had to go
}

// align pairs up the values of g and s. Only if cut does it change g, whose
// objects then get the cells that both have.
func (m *Engine) align(g General, s *machine.State, cut bool) alignment {
	a := alignment{whole: true}
	pair := func(place *sym.Value, other sym.Value) {
		if place.Kind != sym.Counter && other.Kind != sym.Counter && (*place != other || place.Symbolic()) {
			a.places, a.old, a.other = append(a.places, place), append(a.old, *place), append(a.other, other)
		}
	}
	var scalars []sym.Value
	var objects []*memory.Object
	for rank, q := range s.Procs {
		p := g.Procs[rank]
		if p == q && len(g.variables) == 0 {
			continue
		}
		if cut {
			p = m.Own(g.State, int32(rank))
		}
		scalars, objects = scalars[:0], objects[:0]
		q.Scalars(func(v *sym.Value) { scalars = append(scalars, *v) })
		q.Objects(func(ref **memory.Object) { objects = append(objects, *ref) })
		objects = append(objects, make([]*memory.Object, len(p.Heap))...)
		m.Steps += int64(len(scalars)+len(objects)) / 2
		i, j := -1, -1
		p.Scalars(func(v *sym.Value) {
			i++
			pair(v, scalars[i])
		})
		p.Objects(func(ref **memory.Object) {
			if j++; *ref == nil || *ref == objects[j] && len(g.variables) == 0 {
				return
			}
			other := objects[j]
			if other == nil {
				other = &memory.Object{Place: (*ref).Place}
			}
			cells, theirs, whole := m.Conform(*ref, other)
			if a.whole = a.whole && whole && ((*ref).Place == other.Place || (*ref).Place == memory.AnyPlace); cut {
				cells = slices.Clone(cells)
				*ref = &memory.Object{Place: memory.CommonPlace(*ref, other), Cells: cells, Blurred: (*ref).Blurred || !whole}
			}
			m.Steps += int64(len(cells) / 2)
			for k := range cells {
				pair(&cells[k].Value, theirs[k].Value)
			}
		})
	}
	return a
}

// Covers reports whether all that can follow s can follow g. The two have one key.
func (m *Engine) Covers(g General, s *machine.State) bool {
	a := m.align(g, s, false)
	return a.whole && m.Terms.Covers(sym.Pattern{Values: a.old, Facts: &g.Facts, Variables: g.variables}, a.other, &s.Facts)
}

// Widen returns a General that covers both g and s, which have one key. Its ranks
// have to ask their questions anew, so Run must come before Options.
func (m *Engine) Widen(g General, s *machine.State) General {
	wide := General{m.Clone(g.State), g.variables}
	a := m.align(wide, s, true)
	pattern, lost := m.Terms.Widen(sym.Pattern{Values: a.old, Facts: &g.Facts, Variables: g.variables}, a.other, &s.Facts,
		func(values []sym.Value) []sym.Value {
			for i, place := range a.places {
				*place = values[i]
			}
			return m.loopBounds(wide.State)
		})
	wide.Facts, wide.variables, wide.Widened = *pattern.Facts, pattern.Variables, true
	if len(lost) == 0 && wide.Decisions.Total == s.Decisions.Total && s.Exact() {
		wide.Decisions.TakeBack() // either answer leads here
	}
	for v := range pattern.Variables {
		m.Variables[v] = true
	}
	m.Dropped(&wide.Knowledge, lost)
	return wide
}

// mostBounds bounds the conditions of one widening that bounds are drawn from.
const mostBounds = 24

// loopBounds proposes what may hold each time round the widened loops: that no
// counter is past what a condition of its loop compares it with.
func (m *Engine) loopBounds(s *machine.State) []sym.Value {
	var bounds []sym.Value
	seen := map[*m0.Instr]bool{}
	for _, p := range s.Procs {
		var x *machine.Actor
		f := p.Top()
		if m.Phased { // each rank is at another item
			clear(seen)
		}
		p.Loops(func(in *stack.Frame, n int, counter *exec.Counter) {
			loop := &in.Fn.Loops[n]
			for pc := loop.Head; in == f && counter.IsWidened() && pc < loop.End && len(seen) < mostBounds; pc++ {
				if test := &f.Fn.Code[pc]; test.Op == m0.Branch && !seen[test] && (test.X.Op == m0.Lt || test.X.Op == m0.Le) {
					if seen[test] = true; x == nil {
						x = m.Act(s.Scratch(), m.CopyOf(p))
					}
					cond := x.Truth(test.X)
					if bounds = append(bounds, m.Terms.Loosened(cond)...); m.Phased {
						bounds = append(bounds, cond)
					}
				}
			}
		})
	}
	return bounds
}
