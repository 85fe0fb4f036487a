package exec

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// variable returns what an object is an instance of.
func (x *Runner) variable(id int32) m0.Variable {
	for _, f := range slices.Backward(x.p.Frames) {
		if id >= f.FirstLocal && int(id-f.FirstLocal) < len(f.Fn.Locals) {
			return f.Fn.Locals[id-f.FirstLocal]
		}
	}
	if 0 <= id && int(id) < len(x.Prog.Globals) {
		return x.Prog.Globals[id]
	}
	return m0.Variable{Place: memory.AnyPlace, Size: memory.Endless}
}

// writable returns an object that only this process has.
func (x *Runner) writable(id int32) *memory.Object {
	ref := x.p.Object(id)
	switch {
	case ref == nil:
		return &memory.Object{Blurred: true}
	case *ref == nil:
		*ref = &memory.Object{Owner: x.p.stamp, Place: x.variable(id).Place}
	case (*ref).Owner != x.p.stamp:
		*ref = x.CopyObject(*ref, x.p.stamp)
	}
	return *ref
}

func (x *Runner) alloc(place m0.Place) sym.Value {
	id := len(x.p.Heap)
	if id < 64 { // looking for a hole pays only while states may still recur
		if hole := slices.Index(x.p.Heap, nil); hole >= 0 {
			id = hole
		}
	}
	if id == len(x.p.Heap) {
		x.p.Heap = append(x.p.Heap, nil)
	}
	x.p.Heap[id] = &memory.Object{Owner: x.p.stamp, Place: place}
	return sym.Into(^int32(id), sym.False)
}

// locate narrows down a pointer that is about to be followed, so is not null or
// an offset from null.
func (x *Runner) locate(v sym.Value) sym.Value {
	for v.Symbolic() {
		v = x.s.Facts.Resolve(v)
		cond, yes, no, ok := x.Terms.Alternatives(v)
		if !ok || !yes.IsInt() && !no.IsInt() {
			break
		}
		if x.allocations[cond] && x.guards == 0 { // else the job would crash here
			x.s.Facts.Assume(cond)
		}
		if v = yes; yes.IsInt() {
			v = no
		}
	}
	x.Log.Pin(v)
	return v
}

// Plus moves a pointer, unless it is missing or one of MPI's constants.
func (x *Runner) Plus(addr sym.Value, bytes int64) sym.Value {
	if bytes == 0 || addr.Kind == sym.Unset || addr.Kind == sym.Handle {
		return addr
	}
	return x.Terms.Binary(m0.Add, m0.Ptr, addr, sym.Int(bytes))
}
