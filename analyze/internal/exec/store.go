package exec

import (
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// Store puts a scalar at addr, for the instruction in.
func (x *Runner) Store(in *m0.Instr, addr sym.Value, t m0.Type, v sym.Value) {
	addr = x.locate(addr)
	if cond, yes, no, ok := x.Terms.Alternatives(addr); ok {
		x.Store(in, yes, t, x.Choose(cond, v, x.Load(yes, t)))
		x.Store(in, no, t, x.Choose(cond, x.Load(no, t), v))
		return
	}
	if addr.Kind == sym.PointerAt && in.Op == m0.Store && len(in.Args) > 0 {
		x.Forget(in, x.Eval(in.Args[0]), x.Eval(in.Args[1]), sym.Blurred)
		return
	}
	permutes := in.Y != nil && in.Y.Name == m0.Permuted
	if permutes && x.Terms.Origin(addr)&sym.Arguments != 0 {
		x.p.inputs = x.Terms.Reordered(x.p.inputs, v)
		return
	}
	if addr.Kind != sym.Pointer || t == m0.Other || permutes {
		x.Forget(in, addr, sym.Value{}, sym.Blurred)
		return
	}
	x.Replace(x.writable(addr.Obj), addr.N, t.Size(), memory.Cell{Offset: addr.N, Size: t.Size(), Type: t, Value: v})
}

// Extent returns a known size, or endless.
func (x *Runner) Extent(size sym.Value) int64 {
	if size = x.s.Facts.Resolve(size); size.IsInt() && size.N >= 0 && size.N < memory.Endless {
		x.Log.Pin(size)
		return size.N
	}
	return memory.Endless
}

// Forget makes size bytes at addr unknown; an Unset size means its whole object.
func (x *Runner) Forget(in *m0.Instr, addr, size sym.Value, origin sym.Origin) {
	addr = x.locate(addr)
	if _, yes, no, ok := x.Terms.Alternatives(addr); ok {
		x.Forget(in, yes, size, sym.Blurred)
		x.Forget(in, no, size, sym.Blurred)
		return
	}
	switch {
	case addr.Kind == sym.Pointer && size.Kind != sym.Unset:
		if x.Extent(size) == memory.Endless && addr.N > 0 {
			origin = sym.Blurred
		}
		x.fill(addr, x.Extent(size), x.draw(in, m0.Other, origin))
	case addr.IsPointer():
		x.fill(sym.Into(addr.Obj, sym.False), memory.Endless, x.draw(in, m0.Other, origin))
	case addr.Kind == sym.Term:
		x.smashPart(in.MayWrite, in.Part)
	}
}

func (x *Runner) fill(addr sym.Value, size int64, with sym.Value) {
	if size > 0 {
		x.Replace(x.writable(addr.Obj), addr.N, size, memory.Cell{Offset: addr.N, Size: size, Value: with})
	}
}

// Write puts the first size bytes of data, which may be nil, at addr.
func (x *Runner) Write(in *m0.Instr, addr sym.Value, size int64, data *memory.Object) {
	if addr = x.locate(addr); addr.Kind != sym.Pointer {
		x.Forget(in, addr, sym.Value{}, sym.Blurred)
	} else if size > 0 {
		x.Replace(x.writable(addr.Obj), addr.N, size, x.Shifted(data, 0, size, addr.N)...)
	}
}

// zero sets size bytes to a constant; an Unset size means all that follow.
func (x *Runner) zero(in *m0.Instr, addr, size sym.Value) {
	addr = x.locate(addr)
	if n := x.Extent(size); addr.Kind == sym.Pointer && (n < memory.Endless || size.Kind == sym.Unset) {
		x.fill(addr, n, sym.Int(x.Eval(in.Y).N))
	} else {
		x.Forget(in, addr, size, sym.Blurred)
	}
}

// copyBytes copies size bytes; an Unset size means all that follow.
func (x *Runner) copyBytes(in *m0.Instr, to, from, size sym.Value) {
	if n := x.Extent(size); n < memory.Endless || size.Kind == sym.Unset {
		x.Write(in, to, n, x.Read(from, n))
	} else {
		x.Forget(in, to, size, sym.Blurred)
	}
}
