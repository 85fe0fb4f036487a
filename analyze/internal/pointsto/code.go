package pointsto

import (
	"cmp"

	"mpidl/extract/m0"
)

// function holds what the solver needs to know of one.
type function struct {
	*m0.Func
	slots []int     // the node of each, or 0 until it is needed
	types []m0.Type // as which each slot is read; Other too if it never is
	read  []bool
}

func newFunction(f *m0.Func) function {
	own := function{f, make([]int, len(f.Slots)), make([]m0.Type, len(f.Slots)), make([]bool, len(f.Slots))}
	for pc := range f.Code {
		f.Code[pc].Walk(func(e *m0.Expr) {
			if e.Op == m0.SlotOf {
				own.types[e.N], own.read[e.N] = e.Type, true
			}
		})
	}
	return own
}

// follows reports whether what goes into a slot, which may be None, can matter.
func (f *function) follows(slot int) bool {
	return slot != m0.None && f.read[slot]
}

func (r *Result) slot(fn, slot int) int {
	n := &r.funcs[fn].slots[slot]
	if *n == 0 {
		*n = r.newNode()
	}
	return *n
}

func (r *Result) assign(fn, slot int, value pointer) {
	if value.node != 0 && r.funcs[fn].follows(slot) {
		r.include(r.nodeOf(value), r.slot(fn, slot))
	}
}

// constrain states what an instruction does to pointers.
func (r *Result) constrain(fn int, in *m0.Instr) {
	in.Walk(func(e *m0.Expr) {
		if e.Op == m0.Load && e.Type == m0.Ptr { // it will be asked about, so crowds must show now
			r.value(fn, e)
		}
	})
	switch in.Op {
	case m0.Assign:
		if r.funcs[fn].follows(in.Dst) {
			r.assign(fn, in.Dst, r.value(fn, in.X))
		}
	case m0.Alloc:
		r.assign(fn, in.Dst, r.addressOf(in.Place))
	case m0.Store:
		if value := r.value(fn, in.Y); in.Y.Name == m0.Permuted {
			r.copyBytes(value, value, m0.NoEnd)
		} else if value.node != 0 {
			r.store(r.address(fn, in.X, in.Y.Type.Size()), widthOf(in.Y.Type), value)
		}
	case m0.Forget:
		if value := r.value(fn, in.Y); value.node != 0 && in.Z == nil {
			r.store(r.value(fn, in.X).plus(anywhere), m0.NoEnd, value)
		} else if value.node != 0 {
			r.store(r.value(fn, in.X), Size(in.Z), value)
		}
	case m0.Copy:
		r.copyBytes(r.value(fn, in.X), r.value(fn, in.Y), Size(in.Z))
	case m0.Call:
		r.call(fn, in)
	case m0.MPI:
		r.transfer(fn, in)
	case m0.Escape:
		r.callBack(fn, in)
	case m0.Opaque:
		if in.Callee != nil {
			r.callOutside(fn, in)
		}
	}
}

func widthOf(t m0.Type) int64 { return cmp.Or(t.Size(), m0.NoEnd) }

// Size returns a constant number of bytes, or NoEnd for any other, or for nil.
func Size(e *m0.Expr) int64 {
	if e == nil || e.Op != m0.Const || e.N < 0 || e.N >= farthest {
		return m0.NoEnd
	}
	return e.N
}

// longestStruct is the most bytes that are copied word by word. In a longer copy,
// each word may come from any, which is cheaper and still safe.
const longestStruct = 512

func (r *Result) copyBytes(to, from pointer, size int64) {
	word := m0.Ptr.Size()
	if size > longestStruct {
		word = size
	}
	for at := int64(0); at < size; at += word {
		width := min(word, size-at)
		r.store(to.plus(exactly(at)), width, r.load(from.plus(exactly(at)), width))
	}
}

// value returns where e, which may be nil, may point. A value of any type may be a
// pointer or a piece of one, but the truth of a comparison has none of its bits.
func (r *Result) value(fn int, e *m0.Expr) pointer {
	if e == nil || e.Op.Compares() {
		return pointer{}
	}
	switch e.Op {
	case m0.SlotOf:
		return pointer{node: r.slot(fn, int(e.N))}
	case m0.LocalAt:
		return r.addressOf(r.funcs[fn].Locals[e.N].Place)
	case m0.GlobalAt:
		return r.addressOf(r.prog.Globals[e.N].Place)
	case m0.FuncAt:
		return r.addressOf(r.placeOf(int(e.N)))
	case m0.Input:
		if e.Type == m0.Ptr { // a count, or the size of a page, is no address
			return r.addressOf(m0.InputPlace)
		}
		return pointer{}
	case m0.Load:
		return r.load(r.address(fn, e.X, e.Type.Size()), widthOf(e.Type))
	case m0.Data:
		if e.Name == m0.Within {
			return r.values(fn, e.Args).plus(anywhere)
		}
		var all pointer
		for _, arg := range e.Args {
			all = r.join(all, r.reach(r.value(fn, arg)))
		}
		return all
	case m0.Apply:
		if e.Name == m0.Allocated || e.Name == m0.Given || e.Name == m0.LaidOut {
			return r.value(fn, e.Args[0])
		} else if e.Type != m0.Ptr {
			return r.numbersAmong(fn, e.Args).plus(anywhere)
		}
		return r.value(fn, e.Args[0]).plus(anywhere)
	case m0.Convert:
		return r.value(fn, e.X)
	case m0.Select:
		return r.join(r.value(fn, e.Y), r.value(fn, e.Z))
	case m0.Add:
		if e.Type == m0.Ptr && e.N > 0 {
			return r.value(fn, e.X).plus(stepOf(e).upTo(e.N))
		} else if e.Type == m0.Ptr {
			return r.value(fn, e.X).plus(stepOf(e))
		}
	}
	// Arithmetic on a pointer's bits cannot lead out of its object.
	return r.join(r.value(fn, e.X), r.value(fn, e.Y)).plus(anywhere)
}

func (r *Result) values(fn int, list []*m0.Expr) pointer {
	var all pointer
	for _, e := range list {
		all = r.join(all, r.value(fn, e))
	}
	return all
}

// numbersAmong leaves out the arguments that a function follows rather than computes with.
func (r *Result) numbersAmong(fn int, args []*m0.Expr) pointer {
	var all pointer
	for _, e := range args {
		if e.Type != m0.Ptr && e.Op != m0.Content {
			all = r.join(all, r.value(fn, e))
		}
	}
	return all
}

// address is like value, for a scalar of some width that is loaded or stored. If
// that is reached by indexing an array in a struct, C keeps it inside the array.
func (r *Result) address(fn int, e *m0.Expr, width int64) pointer {
	var inside offsets
	for x := e; x.Op == m0.Add && x.N != 0; x = x.X {
		if inside = inside.plus(stepOf(x)); x.N > 0 {
			return r.value(fn, x.X).plus(inside.upTo(x.N - width))
		}
	}
	return r.value(fn, e)
}
