package machine

import (
	"encoding/binary"
	"hash/maphash"

	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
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
	if !m.Patient && !m.Without.Has(shortcut.Widening) { // or each state of a long program would cost its length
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
	if h.emit(flag(wide), int64(len(s.miscounts))); s.mismatch != nil {
		h.emit(int64(s.mismatch.ID))
	}
	return h.sum(), wide
}

func (m *Machine) keysOf(p *process) *processKeys {
	keys, h := &processKeys{}, &m.hasher
	m.emitValues(p, func(v sym.Value) bool { return !v.Symbolic() && v.Kind != sym.Counter && v.Kind != sym.Unset })
	keys.exact = h.sum()
	m.emitValues(p, func(v sym.Value) bool { return v.Kind == sym.Handle || v.Kind == sym.Function || v.IsName() })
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
