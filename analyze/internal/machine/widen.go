package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// widening is what the machine keeps for merging states.
type widening struct {
	hasher     hasher
	variables  map[sym.Value]bool // of all widened states
	lostLeaves map[sym.Value]bool // what a fact has been dropped about
}

func newWidening() widening {
	return widening{newHasher(), map[sym.Value]bool{}, map[sym.Value]bool{}}
}

// A General is a state that stands for all its instances.
type General struct {
	*State
	variables map[sym.Value]bool
}

// Exactly returns the General that stands for s alone.
func Exactly(s *State) General { return General{State: s} }

// alignment lines up the values of two states with one key.
type alignment struct {
	places     []*sym.Value // in the general state
	old, other []sym.Value
	whole      bool // no cell of the general state had to go
}

// align pairs up the values of g and s. Only if cut does it change g, whose
// objects then get the cells that both have.
func (m *Machine) align(g General, s *State, cut bool) alignment {
	a := alignment{whole: true}
	pair := func(place *sym.Value, other sym.Value) {
		if place.Kind != sym.Counter && other.Kind != sym.Counter && (*place != other || place.Symbolic()) {
			a.places, a.old, a.other = append(a.places, place), append(a.old, *place), append(a.other, other)
		}
	}
	var scalars []sym.Value
	var objects []*object
	for rank, q := range s.procs {
		p := g.procs[rank]
		if p == q && len(g.variables) == 0 {
			continue
		}
		if cut {
			p = m.own(g.State, int32(rank))
		}
		scalars, objects = scalars[:0], objects[:0]
		q.scalars(func(v *sym.Value) { scalars = append(scalars, *v) })
		q.memories(func(ref **object) { objects = append(objects, *ref) })
		objects = append(objects, make([]*object, len(p.heap))...)
		m.steps += int64(len(scalars)+len(objects)) / 2
		i, j := -1, -1
		p.scalars(func(v *sym.Value) {
			i++
			pair(v, scalars[i])
		})
		p.memories(func(ref **object) {
			if j++; *ref == nil || *ref == objects[j] && len(g.variables) == 0 {
				return
			}
			other := objects[j]
			if other == nil {
				other = &object{place: (*ref).place}
			}
			cells, theirs, whole := m.conform(*ref, other)
			if a.whole = a.whole && whole && ((*ref).place == other.place || (*ref).place == anyPlace); cut {
				cells = slices.Clone(cells)
				*ref = &object{place: commonPlace(*ref, other), cells: cells, blurred: (*ref).blurred || !whole}
			}
			m.steps += int64(len(cells) / 2)
			for k := range cells {
				pair(&cells[k].value, theirs[k].value)
			}
		})
	}
	return a
}

// Covers reports whether all that can follow s can follow g. The two have one key.
func (m *Machine) Covers(g General, s *State) bool {
	a := m.align(g, s, false)
	return a.whole && m.terms.Covers(sym.Pattern{Values: a.old, Facts: &g.facts, Variables: g.variables}, a.other, &s.facts)
}

// Widen returns a General that covers both g and s, which have one key. Its ranks
// have to ask their questions anew, so Run must come before Options.
func (m *Machine) Widen(g General, s *State) General {
	wide := General{m.Clone(g.State), g.variables}
	a := m.align(wide, s, true)
	pattern, lost := m.terms.Widen(sym.Pattern{Values: a.old, Facts: &g.facts, Variables: g.variables}, a.other, &s.facts,
		func(values []sym.Value) []sym.Value {
			for i, place := range a.places {
				*place = values[i]
			}
			return m.loopBounds(wide.State)
		})
	wide.facts, wide.variables, wide.widened = *pattern.Facts, pattern.Variables, true
	if last := wide.decisions.last; len(lost) == 0 && last != nil && wide.decisions.total == s.decisions.total {
		wide.decisions.last = last.prev // either answer leads here
	}
	for v := range pattern.Variables {
		m.variables[v] = true
	}
	m.lose(wide.State, lost)
	return wide
}

// lose notes that what was known about some terms is gone, so that a later
// decision on them may contradict an earlier one.
func (m *Machine) lose(s *State, terms []sym.Value) {
	for _, term := range terms {
		s.widened, m.Summarised = true, true
		m.terms.Leaves(term, func(leaf sym.Value) { m.lostLeaves[leaf] = true })
	}
}

// mostBounds bounds the conditions of one widening that bounds are drawn from.
const mostBounds = 24

// loopBounds proposes what may hold each time round the widened loops: that no
// counter is past what a condition of its loop compares it with.
func (m *Machine) loopBounds(s *State) []sym.Value {
	var bounds []sym.Value
	seen := map[*m0.Instr]bool{}
	for _, p := range s.procs {
		var x *exec
		f := p.top()
		p.loops(func(in *frame, n int, counter *sym.Value) {
			loop := &in.fn.Loops[n]
			for pc := loop.Head; in == f && counter.Obj&widened != 0 && pc < loop.End && len(seen) < mostBounds; pc++ {
				if test := &f.fn.Code[pc]; test.Op == m0.Branch && !seen[test] && (test.X.Op == m0.Lt || test.X.Op == m0.Le) {
					if seen[test] = true; x == nil {
						x = &exec{m, &State{facts: s.facts.Clone(), bound: s.bound}, m.copyOf(p)}
					}
					bounds = append(bounds, m.terms.Loosened(x.truth(test.X))...)
				}
			}
		})
	}
	return bounds
}

// Reconsider makes the ranks of a widened state ask their questions anew.
func (m *Machine) Reconsider(s *State) {
	for rank, p := range s.procs {
		if p.status == deciding {
			m.wake(s, int32(rank))
		}
	}
}
