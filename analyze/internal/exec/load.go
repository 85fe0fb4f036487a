package exec

import (
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// Load returns the scalar at addr.
func (x *Runner) Load(addr sym.Value, t m0.Type) sym.Value {
	addr = x.locate(addr)
	if cond, yes, no, ok := x.Terms.Alternatives(addr); ok {
		return x.Choose(cond, x.Load(yes, t), x.Load(no, t))
	}
	switch {
	case addr.Kind == sym.Pointer:
		return x.loadAt(addr, t)
	case addr.Kind == sym.PointerAt:
		if v, ok := x.loadFromTable(addr, t); ok {
			return v
		}
		return x.Terms.Apply("element", t, x.digest(addr.Obj, 0), addr.Offset())
	case x.Terms.Origin(addr)&sym.Arguments != 0 && t == m0.Ptr:
		return x.apply("load", t, addr, x.p.inputs)
	case x.Terms.Origin(addr)&sym.Arguments != 0:
		return x.apply("load", t, addr, x.Terms.InAnyOrder(x.p.inputs))
	case addr.Kind == sym.Term:
		return x.Terms.Fresh(t, x.Terms.Origin(addr))
	}
	return x.Terms.Fresh(t, sym.Blurred)
}

// mostEntries bounds the places that an index from data is followed to one by one.
const mostEntries = 16

// loadFromTable returns a choice among the entries that an index may select, if
// they are few.
func (x *Runner) loadFromTable(addr sym.Value, t m0.Type) (sym.Value, bool) {
	offset := addr.Offset()
	span, stride := x.s.Facts.Range(offset), x.Terms.Stride(offset)
	if width, fits := sym.CheckedSub(span.Hi, span.Lo); !fits || width < 0 || width%stride != 0 || width/stride >= mostEntries ||
		span.Lo < 0 || x.Terms.Equal(offset, sym.Int(span.Lo)) == sym.False || x.Terms.Origin(offset)&sym.Blurred != 0 {
		return sym.Value{}, false
	}
	v := x.loadAt(sym.Into(addr.Obj, sym.Int(span.Hi)), t)
	for at := span.Hi - stride; at >= span.Lo; at -= stride {
		v = x.Choose(x.Terms.Equal(offset, sym.Int(at)), x.loadAt(sym.Into(addr.Obj, sym.Int(at)), t), v)
	}
	return v, true
}

func (x *Runner) loadAt(addr sym.Value, t m0.Type) sym.Value {
	if ref := x.p.Object(addr.Obj); ref != nil && *ref != nil {
		if v, found := x.Peek(*ref, addr.N, t); v.Kind != sym.Unset {
			return v
		} else if found {
			return x.Terms.Fresh(t, sym.Blurred)
		}
	}
	o := x.writable(addr.Obj)
	v := x.Terms.Fresh(t, sym.World)
	if o.Blurred {
		v = x.Terms.Fresh(t, sym.Blurred)
	}
	x.Replace(o, addr.N, t.Size(), memory.Cell{Offset: addr.N, Size: t.Size(), Type: t, Value: v})
	return v
}

// digest returns a term that stands for an object's content from an offset on.
// Its value is Blurred if we know the content and only fail to look into it.
func (x *Runner) digest(id int32, offset int64) sym.Value {
	const mostCells = 256
	o := x.writable(id)
	first, past := o.Overlapping(offset, memory.Endless)
	// Bytes in no cell were never written, unless a merge has dropped them.
	if first == past || past-first > mostCells || (o.Blurred || x.s.Widened) && hasGap(o.Cells[first:past], offset, x.variable(id).Size) {
		return x.Terms.Fresh(m0.Other, sym.Blurred)
	}
	var parts []sym.Value
	for _, c := range o.Cells[first:past] {
		x.Log.Pin(x.seen(c.Value))
		if !c.Value.Symbolic() {
			parts = append(parts, x.Terms.Atom("known", 0, m0.Other, sym.Blurred))
		}
		parts = append(parts, sym.Int(c.Offset-offset), sym.Int(c.Size), sym.Int(c.Skip), c.Value)
	}
	return x.Terms.Apply("memory", m0.Other, parts...)
}

func hasGap(cells []memory.Cell, from, to int64) bool {
	for _, c := range cells {
		if c.Offset > from {
			break
		}
		from = c.End()
	}
	return from < to
}

// content stands for what a pure function reads through a pointer.
func (x *Runner) content(addr sym.Value) sym.Value {
	addr = x.locate(addr)
	if cond, yes, no, ok := x.Terms.Alternatives(addr); ok {
		return x.Choose(cond, x.content(yes), x.content(no))
	}
	if text, ok := x.text(addr); ok {
		return x.Terms.Text(text)
	}
	switch {
	case addr.Kind == sym.Pointer:
		return x.digest(addr.Obj, addr.N)
	case x.Terms.Origin(addr)&sym.Arguments != 0:
		return x.Terms.Apply("content", m0.Other, addr, x.Terms.InAnyOrder(x.p.inputs))
	}
	return x.Terms.Apply("content", m0.Other, x.Load(addr, m0.I64))
}

// text returns the string at addr, if all of it is known.
func (x *Runner) text(addr sym.Value) (string, bool) {
	if addr.Kind != sym.Pointer || x.p.Object(addr.Obj) == nil || *x.p.Object(addr.Obj) == nil {
		return "", false
	}
	var text []byte
	for {
		c, _ := x.Peek(*x.p.Object(addr.Obj), addr.N+int64(len(text)), m0.U8)
		if x.Log.Pin(c); !c.IsInt() || c.N == 0 {
			return string(text), c.IsInt()
		}
		text = append(text, byte(c.N))
	}
}

// Read returns size bytes at addr as an object of their own, or nil.
func (x *Runner) Read(addr sym.Value, size int64) *memory.Object {
	addr = x.locate(addr)
	if cond, yes, no, ok := x.Terms.Alternatives(addr); ok {
		return x.either(cond, x.Read(yes, size), x.Read(no, size))
	} else if addr.Kind != sym.Pointer {
		return nil
	}
	o := x.writable(addr.Obj)
	cells := x.Shifted(o, addr.N, size, addr.N)
	x.noteRequests(cells)
	x.Replace(o, addr.N, size, cells...)
	return &memory.Object{Cells: x.Shifted(o, addr.N, size, 0)}
}

// noteRequests counts the handles of requests among cells that the program reads.
func (x *Runner) noteRequests(cells []memory.Cell) {
	for _, c := range cells {
		if _, isRequest := c.Value.ID(m0.RequestClass); isRequest {
			x.RequestReads++
		}
	}
}
