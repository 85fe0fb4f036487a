package reduce

import (
	"encoding/binary"
	"hash/maphash"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/stack"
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
	memory.Words
	bytes []byte
}

func newHasher() hasher {
	return hasher{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
}

func (h *hasher) sum() Key {
	for _, w := range h.Words {
		h.bytes = binary.AppendVarint(h.bytes, w)
	}
	key := Key{maphash.Bytes(h.seeds[0], h.bytes), maphash.Bytes(h.seeds[1], h.bytes)}
	h.Words, h.bytes = h.Words[:0], h.bytes[:0]
	return key
}

// A state keeps the facts about so many forms, and a few more for each rank.
const mostFacts, factsPerRank = 32, 4

// Key tidies a state up and returns its key, and whether it is in a widened loop.
func (m *Engine) Key(s *machine.State) (key Key, wide bool) {
	m.Tidy(s)
	live := m.Terms.NewSweep()
	for _, p := range s.Procs {
		if wide = m.keysOf(p).isWide || wide; s.Facts.Len() > 0 {
			m.Steps += int64(len(p.Slots) / 4)
			exec.EachValue(p, func(v sym.Value) { live.Mark(v, nil) })
		}
	}
	for _, b := range s.Bound {
		live.Mark(b.Value, nil)
	}
	s.Facts.Forget(live)
	if !m.Patient && !m.Without.Has(shortcut.Widening) { // or each state of a long program would cost its length
		m.Dropped(&s.Knowledge, s.Facts.Trim(mostFacts+factsPerRank*m.NP))
	}

	h := &m.hasher // all the keys of processes are made by now
	for _, p := range s.Procs {
		own := m.keysOf(p).exact
		if wide {
			own = m.keysOf(p).wide
		}
		h.Emit(int64(own[0]), int64(own[1]))
	}
	for id, comm := range s.Comms {
		if comm != nil {
			if h.Emit(int64(id), comm.ID); comm.Grid != nil {
				h.Emit(^comm.Grid.ID)
			}
			if comm.Graph != nil {
				h.Emit(-1, ^comm.Graph.ID)
			}
			if comm.Inter() {
				h.Emit(-1, -1, ^comm.Sides[0].ID)
			}
		}
	}
	for _, node := range s.Nodes {
		h.Emit(int64(node))
	}
	for _, b := range s.Bound {
		h.Emit(b.Term.N, b.Value.N)
	}
	if h.Emit(memory.Flag(wide), memory.Flag(s.Claimed), int64(len(s.Miscounts))); s.Mismatch != nil {
		h.Emit(int64(s.Mismatch.ID))
	}
	return h.sum(), wide
}

func (m *Engine) keysOf(p *machine.Process) *processKeys {
	if keys, ok := p.Memo.(*processKeys); ok {
		return keys
	}
	keys, h := &processKeys{}, &m.hasher
	p.Memo = keys
	m.emitValues(p, func(v sym.Value) bool { return !v.Symbolic() && v.Kind != sym.Counter && v.Kind != sym.Unset })
	keys.exact = h.sum()
	m.emitValues(p, func(v sym.Value) bool { return v.Kind == sym.Handle || v.Kind == sym.Function || v.IsName() })
	p.Loops(func(f *stack.Frame, loop int, counter *exec.Counter) {
		if counter.IsWidened() {
			keys.isWide = true
		} else if f.Fn.Loops[loop].Counted {
			h.Emit(counter.Trips())
		}
		// The flag only steers the search, and would keep apart each set of workers that has had a task.
		h.Emit(memory.Flag(counter.IsWidened() && (!m.hasty || f.Fn.Loops[loop].Counted)), memory.Flag(counter.IsAgreed()))
	})
	h.Emit(int64(p.Sender), int64(p.Turn.Peer), int64(p.Turn.Trips))
	keys.wide = h.sum()
	return keys
}

func (m *Engine) emitValues(p *machine.Process, counts func(sym.Value) bool) {
	h, position := &m.hasher, int64(0)
	p.Shape(&h.Words)
	p.Scalars(func(v *sym.Value) {
		if position++; counts(*v) {
			h.Emit(position, int64(v.Kind), int64(v.Obj), v.N)
		}
	})
	p.Objects(func(ref **memory.Object) {
		if position++; *ref == nil {
			return
		}
		m.Steps += int64(len((*ref).Cells) / 4)
		for _, c := range (*ref).Cells {
			if counts(c.Value) {
				h.Emit(position, c.Offset, c.Size, int64(c.Value.Kind), int64(c.Value.Obj), c.Value.N)
			}
		}
	})
	m.Steps += position / 4
}
