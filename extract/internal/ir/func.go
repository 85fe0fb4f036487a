package ir

import (
	"fmt"
	"slices"

	"mpidl/extract/m0"
)

// A Func is a function that is being made.
type Func struct {
	*Program
	Fn        *m0.Func
	Pos       m0.Pos // of what is emitted next
	AllAtOnce bool   // each of a team does
	Threaded  bool   // several threads may run that

	labels []int // the instruction of each

	metered bool
	left    int // steps; see Bounded
}

// A Label stands for an instruction until the function is finished.
type Label = int

// Finish ends the function, which returns result if that is not nil.
func (f *Func) Finish(result *m0.Expr) {
	f.Emit(m0.Instr{Op: m0.Return, X: result})
	f.spare, f.Fn.Code = f.Fn.Code[:0], slices.Clone(f.Fn.Code)
	for pc := range f.Fn.Code {
		switch in := &f.Fn.Code[pc]; in.Op {
		case m0.Jump:
			in.Then = f.labels[in.Then]
		case m0.Branch:
			in.Then, in.Else = f.labels[in.Then], f.labels[in.Else]
		}
		if in := &f.Fn.Code[pc]; in.Then == m0.None {
			in.Op, in.Reason = m0.Opaque, "this jump leaves the function"
		}
	}
}

// Emit appends an instruction that has no result.
func (f *Func) Emit(in m0.Instr) { f.EmitTo(nil, in) }

// EmitTo appends an instruction whose result goes to slot, if that is not nil.
func (f *Func) EmitTo(slot *m0.Expr, in m0.Instr) *m0.Instr {
	in.Dst, in.Dst2, in.Pos, in.Threaded, in.AllAtOnce = m0.None, m0.None, f.Pos, f.Threaded, f.AllAtOnce
	if slot != nil {
		in.Dst = int(slot.N)
	}
	if f.Fn.Code == nil {
		f.Fn.Code, f.spare = f.spare, nil
	}
	if n := len(f.Fn.Code); n == cap(f.Fn.Code) { // append would grow a long one by only a quarter
		f.Fn.Code = slices.Grow(f.Fn.Code, n)
	}
	f.Fn.Code = append(f.Fn.Code, in)
	last := &f.Fn.Code[len(f.Fn.Code)-1]
	f.charge(last)
	return last
}

// Opaque emits a loss of control, with its reason.
func (f *Func) Opaque(format string, args ...any) {
	f.Emit(m0.Instr{Op: m0.Opaque, Reason: fmt.Sprintf(format, args...)})
}

// Temp returns a new slot.
func (f *Func) Temp(t m0.Type) *m0.Expr {
	f.Fn.Slots = append(f.Fn.Slots, m0.Slot{})
	return &m0.Expr{Op: m0.SlotOf, Type: t, N: int64(len(f.Fn.Slots) - 1)}
}

// Assign sets a slot.
func (f *Func) Assign(slot, value *m0.Expr) { f.EmitTo(slot, m0.Instr{Op: m0.Assign, X: value}) }

// Keep fixes the value of e now, so that later effects cannot change it.
func (f *Func) Keep(e *m0.Expr) *m0.Expr {
	if e.Op <= m0.FuncAt {
		return e
	}
	slot := f.Temp(e.Type)
	f.Assign(slot, e)
	return slot
}

// NewLocal returns the address of a new variable of the function.
func (f *Func) NewLocal(name string, size int64) *m0.Expr {
	f.Fn.Locals = append(f.Fn.Locals, m0.Variable{Name: name, Size: max(size, 1), Place: f.newPlace()})
	return &m0.Expr{Op: m0.LocalAt, Type: m0.Ptr, N: int64(len(f.Fn.Locals) - 1)}
}

// Alloc returns a pointer to a new object on the heap.
func (f *Func) Alloc() *m0.Expr {
	pointer := f.Temp(m0.Ptr)
	f.EmitTo(pointer, m0.Instr{Op: m0.Alloc, Place: f.newPlace()})
	return pointer
}

// NewLabel returns a label that has no place yet.
func (f *Func) NewLabel() Label {
	f.labels = append(f.labels, m0.None)
	return len(f.labels) - 1
}

// Place puts a label before what is emitted next.
func (f *Func) Place(l Label) { f.labels[l] = len(f.Fn.Code) }

// Jump goes to a label.
func (f *Func) Jump(l Label) { f.Emit(m0.Instr{Op: m0.Jump, Then: l}) }

// Unless goes on when cond holds, and else to otherwise, which lies ahead.
func (f *Func) Unless(cond *m0.Expr, otherwise Label, site *m0.Site) {
	if cond.Op == m0.Const && !cond.Type.Float() {
		if cond.N == 0 {
			f.Jump(otherwise)
		}
		return
	}
	next := f.NewLabel()
	f.Emit(m0.Instr{Op: m0.Branch, X: cond, Then: next, Else: otherwise, Site: site})
	f.Place(next)
}

// LoopHead starts something that may be jumped back to.
func (f *Func) LoopHead(head Label) {
	f.Emit(m0.Instr{Op: m0.Enter})
	f.Place(head)
}

// Store puts a scalar at addr.
func (f *Func) Store(addr, value *m0.Expr) {
	f.Emit(m0.Instr{Op: m0.Store, X: addr, Y: value})
}

// Forget makes size bytes at addr, or with a nil size its whole object, hold
// values such as like, which is Data.
func (f *Func) Forget(addr, size, like *m0.Expr) {
	f.Emit(m0.Instr{Op: m0.Forget, X: addr, Y: like, Z: size})
}

// StoreUnlessNull stores through a pointer that the caller may leave out. A plain
// store would take it for granted that the pointer is not null.
func (f *Func) StoreUnlessNull(pointer, value *m0.Expr) {
	if pointer.Op != m0.Const {
		f.Store(Choice(pointer, pointer, f.Hidden("discarded")), value)
	}
}
