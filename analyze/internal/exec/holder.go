package exec

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Holder is a rank, with whatever more its caller keeps for it.
type Holder interface {
	// Shape emits all but the values and objects.
	Shape(*memory.Words)
	// Scalars visits the values that are not in an object.
	Scalars(func(*sym.Value))
	// Objects visits the references to the objects, which may hold nil.
	Objects(func(**memory.Object))

	ownMark() uint32
}

func (p *Task) ownMark() uint32 { return p.stamp }

// Shape emits where p is.
func (p *Task) Shape(w *memory.Words) {
	w.Emit(int64(len(p.Frames)))
	for _, f := range p.Frames {
		w.Emit(int64(f.Fn.ID), int64(f.PC))
	}
}

// Scalars visits the values of p that are not in an object.
func (p *Task) Scalars(visit func(*sym.Value)) {
	for i := range p.Slots {
		visit(&p.Slots[i])
	}
	visit(&p.inputs)
	visit(&p.Truncated)
}

// Objects visits the references to the objects of p, with the heap last.
func (p *Task) Objects(visit func(**memory.Object)) {
	for i := range p.Variables {
		visit(&p.Variables[i])
	}
	for i := range p.Heap {
		visit(&p.Heap[i])
	}
}

// EachValue visits all the values of h, in an order that its shape and the places
// of its cells determine.
func EachValue(h Holder, visit func(sym.Value)) {
	h.Scalars(func(v *sym.Value) { visit(*v) })
	h.Objects(func(ref **memory.Object) {
		if *ref != nil {
			for i := range (*ref).Cells {
				visit((*ref).Cells[i].Value)
			}
		}
	})
}

// Update replaces each value of h, in that order.
func (m *Context) Update(h Holder, change func(sym.Value) sym.Value) {
	h.Scalars(func(v *sym.Value) {
		m.Steps++
		*v = change(*v)
	})
	h.Objects(func(ref **memory.Object) {
		if *ref == nil {
			return
		}
		m.Steps += int64(len((*ref).Cells))
		for i := range (*ref).Cells {
			if v := change((*ref).Cells[i].Value); v != (*ref).Cells[i].Value {
				if (*ref).Owner != h.ownMark() {
					*ref = m.CopyObject(*ref, h.ownMark())
				}
				(*ref).Cells[i].Value = v
			}
		}
	})
}

// A portrait is all of a holder, laid out for comparing.
type portrait struct {
	frame  memory.Words
	values []sym.Value
}

func (m *Context) portray(h Holder, into *portrait) {
	into.frame, into.values = into.frame[:0], into.values[:0]
	h.Shape(&into.frame)
	h.Objects(func(ref **memory.Object) {
		if *ref == nil {
			into.frame.Emit(0)
			return
		}
		into.frame.Emit(int64(len((*ref).Cells)))
		for _, c := range (*ref).Cells {
			into.frame.Emit(c.Offset, c.Size, int64(c.Type), c.Skip)
		}
	})
	EachValue(h, func(v sym.Value) { into.values = append(into.values, v) })
	m.Steps += int64(len(into.frame)+len(into.values)) / 8
}

// Identical reports whether two holders without dead values have the same future.
func (m *Context) Identical(p, q Holder) bool {
	a, b := &m.portraits[0], &m.portraits[1]
	m.portray(p, a)
	m.portray(q, b)
	return slices.Equal(a.frame, b.frame) && slices.EqualFunc(a.values, b.values, func(v, w sym.Value) bool {
		m.Log.Comparison(m0.Eq, v, w)
		return v == w || v.Kind == sym.Counter && w.Kind == sym.Counter
	})
}

// InStep reports whether three shots of a holder differ only by equal steps in
// integers, and so allow a leap.
func (m *Context) InStep(leap period.Leap, shots ...Holder) bool {
	if !leap.Endless && m.Without.Has(shortcut.Periods) {
		return false
	}
	x := &m.portraits
	for k := range x {
		if m.portray(shots[k], &x[k]); !slices.Equal(x[k].frame, x[0].frame) {
			return false
		}
	}
	for n, a := range x[0].values {
		if !leap.InStep(a, x[1].values[n], x[2].values[n]) {
			return false
		}
	}
	return true
}

// MakeLeap moves h on, given what it was a period ago.
func (m *Context) MakeLeap(leap period.Leap, h, earlier Holder) {
	before, n := &m.portraits[0], -1
	m.portray(earlier, before)
	m.Update(h, func(v sym.Value) sym.Value {
		n++
		if v = leap.After(before.values[n], v); v.Kind == sym.Counter && v.N != before.values[n].N {
			v.Obj &^= mostUnrolled // trips that cost nothing are no reason to widen
		}
		return v
	})
}
