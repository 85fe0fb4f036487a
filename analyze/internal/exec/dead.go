package exec

import (
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
)

// ForgetDead clears the slots and locals that will not be read again.
func (x *Runner) ForgetDead() {
	p := x.p
	x.Steps += int64(len(p.Slots)+len(p.Variables)) / 2
	for i := range p.Frames {
		f := &p.Frames[i]
		pc := f.PC
		if i < len(p.Frames)-1 {
			pc++ // its arguments have been passed
		}
		for n := range f.Fn.Slots {
			if !f.Fn.Slots[n].Live.Contains(pc) {
				p.Slots[int(f.FirstSlot)+n] = sym.Value{}
			}
		}
		for n := range f.Fn.Loops {
			if !f.Fn.Loops[n].Contains(f.PC) {
				*p.Counter(f, n) = Counter{}
			}
		}
		for n := range f.Fn.Locals {
			if !f.Fn.Locals[n].Live.Contains(pc) {
				p.Variables[int(f.FirstLocal)+n] = nil
			}
		}
	}
}

// Collect frees the objects of the heap that no known pointer leads to. whole is
// the rank with all else that may hold one.
func (x *Runner) Collect(whole Holder) {
	p, heap := x.p, x.p.Heap
	if len(heap) == 0 {
		return
	}
	reached := make([]*memory.Object, len(heap))
	var work []*memory.Object
	sweep := x.Terms.NewSweep()
	mark := func(v sym.Value) {
		x.Steps++
		sweep.Mark(v, func(pointer sym.Value) {
			if id := int(^pointer.Obj); 0 <= id && id < len(heap) && reached[id] == nil && heap[id] != nil {
				reached[id], work = heap[id], append(work, heap[id])
			}
		})
	}
	p.Heap = nil
	EachValue(whole, mark)
	for i := 0; i < len(work); i++ {
		for _, c := range work[i].Cells {
			mark(c.Value)
		}
	}
	for len(reached) > 0 && reached[len(reached)-1] == nil {
		reached = reached[:len(reached)-1]
	}
	p.Heap = reached
}
