package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// ref returns where an object's number leads, or nil if the object is gone.
// The heap has the negative numbers.
func (p *process) ref(id int32) **object {
	switch {
	case id >= 0 && int(id) < len(p.objects):
		return &p.objects[id]
	case id < 0 && int(^id) < len(p.heap):
		return &p.heap[^id]
	}
	return nil
}

// variable returns what an object is an instance of.
func (x *exec) variable(id int32) m0.Variable {
	for _, f := range slices.Backward(x.p.frames) {
		if id >= f.objects && int(id-f.objects) < len(f.fn.Locals) {
			return f.fn.Locals[id-f.objects]
		}
	}
	if 0 <= id && int(id) < len(x.prog.Globals) {
		return x.prog.Globals[id]
	}
	return m0.Variable{Place: anyPlace, Size: endless}
}

// writable returns an object that only this process has.
func (x *exec) writable(id int32) *object {
	ref := x.p.ref(id)
	switch {
	case ref == nil:
		return &object{blurred: true}
	case *ref == nil:
		*ref = &object{owner: x.p.stamp, place: x.variable(id).Place}
	case (*ref).owner != x.p.stamp:
		*ref = x.copyObject(*ref, x.p.stamp)
	}
	return *ref
}

func (m *Machine) copyObject(o *object, owner uint32) *object {
	m.steps += int64(len(o.cells) / 8)
	return &object{owner: owner, place: o.place, blurred: o.blurred, cells: slices.Clone(o.cells)}
}

func (x *exec) alloc(place m0.Place) sym.Value {
	id := len(x.p.heap)
	if id < 64 { // looking for a hole pays only while states may still recur
		if hole := slices.Index(x.p.heap, nil); hole >= 0 {
			id = hole
		}
	}
	if id == len(x.p.heap) {
		x.p.heap = append(x.p.heap, nil)
	}
	x.p.heap[id] = &object{owner: x.p.stamp, place: place}
	return sym.Into(^int32(id), sym.False)
}

// locate narrows down a pointer that is about to be followed, so is not null or
// an offset from null.
func (x *exec) locate(v sym.Value) sym.Value {
	for v.Symbolic() {
		v = x.s.facts.Resolve(v)
		cond, yes, no, ok := x.terms.Alternatives(v)
		if !ok || !yes.IsInt() && !no.IsInt() {
			break
		}
		if x.allocations[cond] && x.guards == 0 { // else the job would crash here
			x.s.facts.Assume(cond)
		}
		if v = yes; yes.IsInt() {
			v = no
		}
	}
	x.log.pin(v)
	return v
}

func (x *exec) load(addr sym.Value, t m0.Type) sym.Value {
	addr = x.locate(addr)
	if cond, yes, no, ok := x.terms.Alternatives(addr); ok {
		return x.choose(cond, x.load(yes, t), x.load(no, t))
	}
	switch {
	case addr.Kind == sym.Pointer:
		return x.loadAt(addr, t)
	case addr.Kind == sym.PointerAt:
		if v, ok := x.loadFromTable(addr, t); ok {
			return v
		}
		return x.terms.Apply("element", t, x.digest(addr.Obj, 0), addr.Offset())
	case x.terms.Origin(addr)&sym.Arguments != 0 && t == m0.Ptr:
		return x.apply("load", t, addr, x.p.inputs)
	case x.terms.Origin(addr)&sym.Arguments != 0:
		return x.apply("load", t, addr, x.terms.InAnyOrder(x.p.inputs))
	case addr.Kind == sym.Term:
		return x.terms.Fresh(t, x.terms.Origin(addr))
	}
	return x.terms.Fresh(t, sym.Blurred)
}

// mostEntries bounds the places that an index from data is followed to one by one.
const mostEntries = 16

// loadFromTable returns a choice among the entries that an index may select, if
// they are few.
func (x *exec) loadFromTable(addr sym.Value, t m0.Type) (sym.Value, bool) {
	offset := addr.Offset()
	span, stride := x.s.facts.Range(offset), x.terms.Stride(offset)
	if width, fits := sym.CheckedSub(span.Hi, span.Lo); !fits || width < 0 || width%stride != 0 || width/stride >= mostEntries ||
		span.Lo < 0 || x.terms.Equal(offset, sym.Int(span.Lo)) == sym.False || x.terms.Origin(offset)&sym.Blurred != 0 {
		return sym.Value{}, false
	}
	v := x.loadAt(sym.Into(addr.Obj, sym.Int(span.Hi)), t)
	for at := span.Hi - stride; at >= span.Lo; at -= stride {
		v = x.choose(x.terms.Equal(offset, sym.Int(at)), x.loadAt(sym.Into(addr.Obj, sym.Int(at)), t), v)
	}
	return v, true
}

func (x *exec) loadAt(addr sym.Value, t m0.Type) sym.Value {
	if ref := x.p.ref(addr.Obj); ref != nil && *ref != nil {
		if v, found := x.peek(*ref, addr.N, t); v.Kind != sym.Unset {
			return v
		} else if found {
			return x.terms.Fresh(t, sym.Blurred)
		}
	}
	o := x.writable(addr.Obj)
	v := x.terms.Fresh(t, sym.World)
	if o.blurred {
		v = x.terms.Fresh(t, sym.Blurred)
	}
	x.replace(o, addr.N, t.Size(), cell{offset: addr.N, size: t.Size(), typ: t, value: v})
	return v
}

// digest returns a term that stands for an object's content from an offset on.
// Its value is Blurred if we know the content and only fail to look into it.
func (x *exec) digest(id int32, offset int64) sym.Value {
	const mostCells = 256
	o := x.writable(id)
	first, past := o.overlapping(offset, endless)
	// Bytes in no cell were never written, unless a merge has dropped them.
	if first == past || past-first > mostCells || (o.blurred || x.s.widened) && hasGap(o.cells[first:past], offset, x.variable(id).Size) {
		return x.terms.Fresh(m0.Other, sym.Blurred)
	}
	var parts []sym.Value
	for _, c := range o.cells[first:past] {
		x.log.pin(x.seen(c.value))
		if !c.value.Symbolic() {
			parts = append(parts, x.terms.Atom("known", 0, m0.Other, sym.Blurred))
		}
		parts = append(parts, sym.Int(c.offset-offset), sym.Int(c.size), sym.Int(c.skip), c.value)
	}
	return x.terms.Apply("memory", m0.Other, parts...)
}

func hasGap(cells []cell, from, to int64) bool {
	for _, c := range cells {
		if c.offset > from {
			break
		}
		from = c.end()
	}
	return from < to
}

// content stands for what a pure function reads through a pointer.
func (x *exec) content(addr sym.Value) sym.Value {
	addr = x.locate(addr)
	if cond, yes, no, ok := x.terms.Alternatives(addr); ok {
		return x.choose(cond, x.content(yes), x.content(no))
	}
	if text, ok := x.text(addr); ok {
		return x.terms.Text(text)
	}
	switch {
	case addr.Kind == sym.Pointer:
		return x.digest(addr.Obj, addr.N)
	case x.terms.Origin(addr)&sym.Arguments != 0:
		return x.terms.Apply("content", m0.Other, addr, x.terms.InAnyOrder(x.p.inputs))
	}
	return x.terms.Apply("content", m0.Other, x.load(addr, m0.I64))
}

// text returns the string at addr, if all of it is known.
func (x *exec) text(addr sym.Value) (string, bool) {
	if addr.Kind != sym.Pointer || x.p.ref(addr.Obj) == nil || *x.p.ref(addr.Obj) == nil {
		return "", false
	}
	var text []byte
	for {
		c, _ := x.peek(*x.p.ref(addr.Obj), addr.N+int64(len(text)), m0.U8)
		if x.log.pin(c); !c.IsInt() || c.N == 0 {
			return string(text), c.IsInt()
		}
		text = append(text, byte(c.N))
	}
}

func (x *exec) store(in *m0.Instr, addr sym.Value, t m0.Type, v sym.Value) {
	addr = x.locate(addr)
	if cond, yes, no, ok := x.terms.Alternatives(addr); ok {
		x.store(in, yes, t, x.choose(cond, v, x.load(yes, t)))
		x.store(in, no, t, x.choose(cond, x.load(no, t), v))
		return
	}
	if addr.Kind == sym.PointerAt && in.Op == m0.Store && len(in.Args) > 0 {
		x.forget(in, x.eval(in.Args[0]), x.eval(in.Args[1]), sym.Blurred)
		return
	}
	permutes := in.Y != nil && in.Y.Name == m0.Permuted
	if permutes && x.terms.Origin(addr)&sym.Arguments != 0 {
		x.p.inputs = x.terms.Reordered(x.p.inputs, v)
		return
	}
	if addr.Kind != sym.Pointer || t == m0.Other || permutes {
		x.forget(in, addr, sym.Value{}, sym.Blurred)
		return
	}
	x.replace(x.writable(addr.Obj), addr.N, t.Size(), cell{offset: addr.N, size: t.Size(), typ: t, value: v})
}

// extent returns a known size, or endless.
func (x *exec) extent(size sym.Value) int64 {
	if size = x.s.facts.Resolve(size); size.IsInt() && size.N >= 0 && size.N < endless {
		x.log.pin(size)
		return size.N
	}
	return endless
}

// forget makes size bytes at addr unknown; an Unset size means its whole object.
func (x *exec) forget(in *m0.Instr, addr, size sym.Value, origin sym.Origin) {
	addr = x.locate(addr)
	if _, yes, no, ok := x.terms.Alternatives(addr); ok {
		x.forget(in, yes, size, sym.Blurred)
		x.forget(in, no, size, sym.Blurred)
		return
	}
	switch {
	case addr.Kind == sym.Pointer && size.Kind != sym.Unset:
		if x.extent(size) == endless && addr.N > 0 {
			origin = sym.Blurred
		}
		x.fill(addr, x.extent(size), x.terms.Fresh(m0.Other, origin))
	case addr.IsPointer():
		x.fill(sym.Into(addr.Obj, sym.False), endless, x.terms.Fresh(m0.Other, origin))
	case addr.Kind == sym.Term:
		x.smash(in.MayWrite)
	}
}

func (x *exec) fill(addr sym.Value, size int64, with sym.Value) {
	if size > 0 {
		x.replace(x.writable(addr.Obj), addr.N, size, cell{offset: addr.N, size: size, value: with})
	}
}

// smash forgets every object of the given places.
func (x *exec) smash(places []m0.Place) {
	if len(places) == 0 {
		return
	}
	if places[0] == m0.InputPlace {
		x.p.inputs = x.terms.Fresh(m0.I64, sym.Blurred)
	}
	x.steps += int64(len(x.p.objects) + len(x.p.heap))
	for id := int32(-len(x.p.heap)); int(id) < len(x.p.objects); id++ {
		ref := x.p.ref(id)
		if *ref == nil && id < 0 {
			continue
		}
		place := x.variable(id).Place
		if *ref != nil {
			place = (*ref).place
		}
		if _, hit := slices.BinarySearch(places, place); hit || place == anyPlace {
			*ref = &object{owner: x.p.stamp, place: place, blurred: true}
		}
	}
}

// read returns size bytes at addr as an object of their own, or nil.
func (x *exec) read(addr sym.Value, size int64) *object {
	if addr = x.locate(addr); addr.Kind != sym.Pointer {
		return nil
	}
	o := x.writable(addr.Obj)
	cells := x.shifted(o, addr.N, size, addr.N)
	x.replace(o, addr.N, size, cells...)
	return &object{cells: x.shifted(o, addr.N, size, 0)}
}

// write puts the first size bytes of data, which may be nil, at addr.
func (x *exec) write(in *m0.Instr, addr sym.Value, size int64, data *object) {
	if addr = x.locate(addr); addr.Kind != sym.Pointer {
		x.forget(in, addr, sym.Value{}, sym.Blurred)
	} else if size > 0 {
		x.replace(x.writable(addr.Obj), addr.N, size, x.shifted(data, 0, size, addr.N)...)
	}
}

// zero sets size bytes to a constant; an Unset size means all that follow.
func (x *exec) zero(in *m0.Instr, addr, size sym.Value) {
	addr = x.locate(addr)
	if n := x.extent(size); addr.Kind == sym.Pointer && (n < endless || size.Kind == sym.Unset) {
		x.fill(addr, n, sym.Int(x.eval(in.Y).N))
	} else {
		x.forget(in, addr, size, sym.Blurred)
	}
}

// copyBytes copies size bytes; an Unset size means all that follow.
func (x *exec) copyBytes(in *m0.Instr, to, from, size sym.Value) {
	if n := x.extent(size); n < endless || size.Kind == sym.Unset {
		x.write(in, to, n, x.read(from, n))
	} else {
		x.forget(in, to, size, sym.Blurred)
	}
}
