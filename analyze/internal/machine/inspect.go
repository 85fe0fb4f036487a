package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// scalars visits the values of p that are not in an object.
func (p *process) scalars(visit func(*sym.Value)) {
	for i := range p.slots {
		visit(&p.slots[i])
	}
	visit(&p.inputs)
	visit(&p.truncated)
	visit(&p.retired.tag)
	for i := range p.requests {
		r := &p.requests[i]
		for _, v := range [...]*sym.Value{&r.tag, &r.buffer, &r.room, &r.length, &r.result} {
			visit(v)
		}
	}
}

// memories visits the references to the objects of p, which may hold nil.
func (p *process) memories(visit func(**object)) {
	for i := range p.objects {
		visit(&p.objects[i])
	}
	for i := range p.requests {
		visit(&p.requests[i].data)
		visit(&p.requests[i].amounts)
	}
	for i := range p.heap {
		visit(&p.heap[i])
	}
}

// values visits all the values of p, in an order that its shape and its layout
// determine.
func (p *process) values(visit func(sym.Value)) {
	p.scalars(func(v *sym.Value) { visit(*v) })
	p.memories(func(ref **object) {
		if *ref != nil {
			for i := range (*ref).cells {
				visit((*ref).cells[i].value)
			}
		}
	})
}

// update replaces each value of the process, in the order of values.
func (x *exec) update(change func(sym.Value) sym.Value) {
	x.steps += int64(len(x.p.slots))
	x.p.scalars(func(v *sym.Value) { *v = change(*v) })
	x.p.memories(func(ref **object) {
		if *ref == nil {
			return
		}
		x.steps += int64(len((*ref).cells))
		for i := range (*ref).cells {
			if v := change((*ref).cells[i].value); v != (*ref).cells[i].value {
				if (*ref).owner != x.p.stamp {
					*ref = x.copyObject(*ref, x.p.stamp)
				}
				(*ref).cells[i].value = v
			}
		}
	})
}

// words is a description of part of a state.
type words []int64

func (w *words) emit(more ...int64) { *w = append(*w, more...) }

// shape emits all of p but its values and objects.
func (p *process) shape(w *words) {
	w.emit(int64(p.status), flag(p.posted), flag(p.insists), int64(len(p.frames)), int64(len(p.requests)), int64(len(p.queue)))
	// An answer leaves the process where it was, knowing more. But for their
	// number, the state that asked would seem to cover it.
	w.emit(int64(p.current[0]), int64(p.current[1]), int64(p.answers))
	w.emit(flag(p.retired.by != nil), int64(p.retired.comm))
	for _, f := range p.frames {
		w.emit(int64(f.fn.ID), int64(f.pc))
	}
	for i := range p.requests {
		p.requests[i].shape(w)
	}
	for _, id := range p.queue {
		w.emit(int64(id))
	}
	if e := p.extra; e != nil && (len(e.promises) > 0 || !e.empty()) {
		w.emit(int64(len(e.promises)))
		for _, promise := range e.promises {
			w.emit(int64(promise.from), int64(promise.site.ID), flag(promise.truth))
		}
		e.shape(w)
	}
}

// layout emits where the cells of p lie.
func (p *process) layout(w *words) {
	p.memories(func(ref **object) {
		if *ref == nil {
			w.emit(0)
			return
		}
		w.emit(int64(len((*ref).cells)))
		for _, c := range (*ref).cells {
			w.emit(c.offset, c.size, int64(c.typ), c.skip)
		}
	})
}

func flag(b bool) int64 { return sym.Bool(b).N }

// forgetDead clears the slots and locals that will not be read again.
func (x *exec) forgetDead() {
	p := x.p
	x.steps += int64(len(p.slots)+len(p.objects)) / 2
	for i := range p.frames {
		f := &p.frames[i]
		pc := f.pc
		if i < len(p.frames)-1 {
			pc++ // its arguments have been passed
		}
		for n := range f.fn.Slots {
			if !f.fn.Slots[n].Live.Contains(pc) {
				p.slots[int(f.slots)+n] = sym.Value{}
			}
		}
		for n := range f.fn.Loops {
			if !f.fn.Loops[n].Contains(f.pc) {
				*p.counter(f, n) = sym.Value{}
			}
		}
		for n := range f.fn.Locals {
			if !f.fn.Locals[n].Live.Contains(pc) {
				p.objects[int(f.objects)+n] = nil
			}
		}
	}
}

// tidyUp drops all that makes no difference to the future of the process.
func (x *exec) tidyUp() {
	p := x.p
	x.forgetDead()
	for len(p.requests) > 0 && p.requests[len(p.requests)-1].kind == unused {
		p.requests = p.requests[:len(p.requests)-1]
	}
	if len(p.requests) == 0 {
		p.requests, p.queue, p.free = nil, nil, 0
	}
	if len(p.heap) > 0 {
		x.collect()
	}
}

// collect frees the objects of the heap that no known pointer leads to.
func (x *exec) collect() {
	p, heap := x.p, x.p.heap
	reached := make([]*object, len(heap))
	var work []*object
	sweep := x.terms.NewSweep()
	mark := func(v sym.Value) {
		x.steps++
		sweep.Mark(v, func(pointer sym.Value) {
			if id := int(^pointer.Obj); 0 <= id && id < len(heap) && reached[id] == nil && heap[id] != nil {
				reached[id], work = heap[id], append(work, heap[id])
			}
		})
	}
	p.heap = nil
	p.values(mark)
	for i := 0; i < len(work); i++ {
		for _, c := range work[i].cells {
			mark(c.value)
		}
	}
	for len(reached) > 0 && reached[len(reached)-1] == nil {
		reached = reached[:len(reached)-1]
	}
	p.heap = reached
}

// tidy tidies up each process of a state.
func (m *Machine) tidy(s *State) {
	m.steps += int64(len(s.procs)) / 4
	for rank, p := range s.procs {
		if !p.tidy {
			x := exec{m, s, m.own(s, int32(rank))}
			x.tidyUp()
			x.p.tidy = true
		}
	}
}

// A portrait is all of a tidy process, laid out for comparing.
type portrait struct {
	frame  words
	values []sym.Value
}

func (m *Machine) portray(p *process, into *portrait) {
	into.frame, into.values = into.frame[:0], into.values[:0]
	p.shape(&into.frame)
	p.layout(&into.frame)
	p.values(func(v sym.Value) { into.values = append(into.values, v) })
	m.steps += int64(len(into.frame)+len(into.values)) / 8
}

// identical reports whether two tidy processes have the same future.
func (m *Machine) identical(p, q *process) bool {
	a, b := &m.portraits[0], &m.portraits[1]
	m.portray(p, a)
	m.portray(q, b)
	return slices.Equal(a.frame, b.frame) && slices.EqualFunc(a.values, b.values, func(v, w sym.Value) bool {
		m.log.comparison(m0.Eq, v, w)
		return v == w || v.Kind == sym.Counter && w.Kind == sym.Counter
	})
}
