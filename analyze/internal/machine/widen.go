package machine

import (
	"encoding/binary"
	"hash/maphash"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Key is a 128-bit hash of what two states must share to be merged: where each
// rank is, its requests and handles, and its known values. In a widened loop the
// known values may differ, but not the trips of the counted loops inside or
// around it.
type Key [2]uint64

type processKeys struct {
	exact, wide Key
	isWide      bool
}

type hasher struct {
	seeds [2]maphash.Seed
	words
	bytes []byte
}

func newHasher() hasher {
	return hasher{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
}

func (h *hasher) sum() Key {
	for _, w := range h.words {
		h.bytes = binary.AppendVarint(h.bytes, w)
	}
	key := Key{maphash.Bytes(h.seeds[0], h.bytes), maphash.Bytes(h.seeds[1], h.bytes)}
	h.words, h.bytes = h.words[:0], h.bytes[:0]
	return key
}

const mostFacts = 32

// Key tidies a state up and returns its key, and whether it is in a widened loop.
func (m *Machine) Key(s *State) (key Key, wide bool) {
	m.tidy(s)
	live := m.terms.NewSweep()
	for _, p := range s.procs {
		if p.keys == nil {
			p.keys = m.keysOf(p)
		}
		if wide = wide || p.keys.isWide; s.facts.Len() > 0 {
			m.steps += int64(len(p.slots) / 4)
			p.values(func(v sym.Value) { live.Mark(v, nil) })
		}
	}
	for _, b := range s.bound {
		live.Mark(b.value, nil)
	}
	s.facts.Forget(live)
	if !m.Patient { // or each state of a long program would cost its length
		m.lose(s, s.facts.Trim(mostFacts+4*m.NP))
	}

	h := &m.hasher
	for _, p := range s.procs {
		own := p.keys.exact
		if wide {
			own = p.keys.wide
		}
		h.emit(int64(own[0]), int64(own[1]))
	}
	for id, comm := range s.comms {
		if comm != nil {
			if h.emit(int64(id), comm.id); comm.grid != nil {
				h.emit(^comm.grid.id)
			}
		}
	}
	for _, b := range s.bound {
		h.emit(b.term.N, b.value.N)
	}
	if h.emit(flag(wide)); s.mismatch != nil {
		h.emit(int64(s.mismatch.ID))
	}
	return h.sum(), wide
}

func (m *Machine) keysOf(p *process) *processKeys {
	keys, h := &processKeys{}, &m.hasher
	m.emitValues(p, func(v sym.Value) bool { return !v.Symbolic() && v.Kind != sym.Counter && v.Kind != sym.Unset })
	keys.exact = h.sum()
	m.emitValues(p, func(v sym.Value) bool { return v.Kind == sym.Handle || v.Kind == sym.Function || v.Kind == sym.Named })
	p.loops(func(f *frame, loop int, counter *sym.Value) {
		if counter.Obj&widened != 0 {
			keys.isWide = true
		} else if f.fn.Loops[loop].Counted {
			h.emit(counter.N)
		}
		h.emit(int64(counter.Obj & (widened | agreed)))
	})
	keys.wide = h.sum()
	return keys
}

func (m *Machine) emitValues(p *process, counts func(sym.Value) bool) {
	h, position := &m.hasher, int64(0)
	p.shape(&h.words)
	p.scalars(func(v *sym.Value) {
		if position++; counts(*v) {
			h.emit(position, int64(v.Kind), int64(v.Obj), v.N)
		}
	})
	p.memories(func(ref **object) {
		if position++; *ref == nil {
			return
		}
		m.steps += int64(len((*ref).cells) / 4)
		for _, c := range (*ref).cells {
			if counts(c.value) {
				h.emit(position, c.offset, c.size, int64(c.value.Kind), int64(c.value.Obj), c.value.N)
			}
		}
	})
	m.steps += position / 4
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
