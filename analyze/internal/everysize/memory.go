package everysize

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/extract/m0"
)

// An object is a variable or a block of the heap. Bytes in no cell are unknown.
type object struct {
	place m0.Place
	cells []cell // ascending, apart, and never changed in place
}

// A cell is a scalar or, when typ is Other, a fill: one byte over and over, or
// the bytes of a shared value that has its first at origin.
type cell struct {
	offset, size, origin int64
	typ                  m0.Type
	value                value
}

func (c cell) end() int64 { return c.offset + c.size }

// within returns the part of c in a range; ok is false if none is known.
func (c cell) within(from, to int64) (part cell, ok bool) {
	part = c
	part.offset = max(c.offset, from)
	part.size = min(c.end(), to) - part.offset
	return part, part.size > 0 && (c.typ == m0.Other || part.size == c.size)
}

func covered(cells []cell) (bytes int64) {
	for _, c := range cells {
		bytes += c.size
	}
	return bytes
}

// peek returns the scalar of type t at an offset, as far as c tells it.
func (a *attempt) peek(c cell, offset int64, t m0.Type) value {
	switch {
	case t == m0.Other || offset < c.offset || offset+t.Size() > c.end():
	case c.typ == t:
		return c.value
	case c.typ != m0.Other:
	case c.value.kind == shared:
		return a.terms.apply(m0.Load, t, "", c.value, integer(offset-c.origin))
	case c.value == integer(0) && t.Float():
		return a.terms.apply(m0.Const, t, "", integer(0))
	case c.value == integer(0), c.value.isInt() && t.Integer():
		return integer(memory.Filled(c.value.c, t))
	}
	return value{}
}

// combineCells applies f to each piece of memory that two objects both tell.
func (a *attempt) combineCells(xs, ys []cell, f func(x, y value) value) (both []cell) {
	a.spend(len(xs) + len(ys))
	for len(xs) > 0 && len(ys) > 0 {
		x, y := xs[0], ys[0]
		c, overlap := x.within(y.offset, y.end())
		switch {
		case x.typ != m0.Other && overlap:
			c.value = f(x.value, a.peek(y, c.offset, c.typ))
		case x.typ != m0.Other || !overlap:
			c.value = value{}
		case y.typ != m0.Other:
			c = y
			c.value = f(a.peek(x, c.offset, c.typ), y.value)
		case x.value.kind != shared:
			c.origin, c.value = y.origin, f(x.value, y.value)
		default:
			c.value = unless(y.value.kind == shared && x.origin != y.origin, f(x.value, y.value))
		}
		if c.value.kind != unknown {
			both = append(both, c)
		}
		if x.end() <= y.end() {
			xs = xs[1:]
		} else {
			ys = ys[1:]
		}
	}
	return both
}

// objectAt returns what a pointer leads into, or nil.
func (p *process) objectAt(addr value) *object {
	if !addr.isPointer() {
		return nil
	}
	return p.Object(addr.id)
}

func (v value) exact() bool { return v.hasOffset() && v.isConstant() }

func (x *exec) load(addr value, t m0.Type) value {
	if o := x.objectAt(addr); o != nil && addr.exact() {
		x.spend(len(o.cells) / 8)
		if i := slices.IndexFunc(o.cells, func(c cell) bool { return c.end() > addr.c }); i >= 0 {
			return x.peek(o.cells[i], addr.c, t)
		}
	}
	return value{}
}

// write makes size bytes at addr hold the given cells, whose offsets count from
// there. If it is not known where that is, all that it may be is forgotten.
func (x *exec) write(in *m0.Instr, addr value, size int64, with ...cell) {
	o := x.objectAt(addr)
	switch {
	case addr.kind == handle || size == 0: // such as MPI_STATUS_IGNORE
		return
	case o == nil:
		x.smash(in.MayWrite)
		return
	case !addr.exact():
		o.cells = nil
		return
	}
	x.spend(len(o.cells) / 2)
	cells := appendWithin(make([]cell, 0, len(o.cells)+len(with)+1), o.cells, -memory.Endless, addr.c)
	for _, c := range with {
		if c.offset, c.origin = c.offset+addr.c, c.origin+addr.c; c.value.kind != unknown {
			cells = append(cells, c)
		}
	}
	if size < memory.Endless {
		cells = appendWithin(cells, o.cells, addr.c+size, 2*memory.Endless)
	}
	o.cells = cells
}

func appendWithin(list, cells []cell, from, to int64) []cell {
	for _, c := range cells {
		if part, ok := c.within(from, to); ok {
			list = append(list, part)
		}
	}
	return list
}

func (x *exec) store(in *m0.Instr, addr value, t m0.Type, v value) {
	if t == m0.Other {
		x.write(in, addr, memory.Endless)
	} else {
		x.write(in, addr, t.Size(), cell{size: t.Size(), typ: t, value: v})
	}
}

// forgetAll forgets the whole object that e, which may be nil, points into.
func (x *exec) forgetAll(in *m0.Instr, e *m0.Expr) {
	if e != nil {
		x.write(in, anywhereIn(x.eval(e)), memory.Endless)
	}
}

func anywhereIn(addr value) value {
	if addr.isPointer() {
		return value{kind: inside, id: addr.id}
	}
	return addr
}

func (x *exec) smash(places []m0.Place) {
	x.spend((len(x.Variables) + len(x.Heap)) / 2)
	for _, list := range [][]object{x.Variables, x.Heap} {
		for i := range list {
			if _, hit := slices.BinarySearch(places, list[i].place); hit || list[i].place == memory.AnyPlace {
				list[i].cells = nil
			}
		}
	}
}

// extent returns a number of bytes if it is known, and else endless.
func extent(size value) int64 {
	if size.isInt() && size.c >= 0 && size.tame() {
		return size.c
	}
	return memory.Endless
}

// transfer runs a Copy, Zero or Forget.
func (x *exec) transfer(in *m0.Instr) {
	to, size := x.eval(in.X), extent(x.eval(in.Z))
	var cells []cell
	switch {
	case in.Op == m0.Forget && in.Z == nil:
		to = anywhereIn(to)
	case in.Op == m0.Forget || size == memory.Endless && in.Z != nil:
	case in.Op == m0.Zero:
		cells = []cell{{size: size, value: integer(0)}}
		if in.Y != nil {
			cells[0].value = x.eval(in.Y)
		}
	default:
		if from := x.eval(in.Y); from.exact() && x.objectAt(from) != nil {
			cells = appendWithin(nil, x.objectAt(from).cells, from.c, from.c+size)
			for i := range cells {
				cells[i].offset, cells[i].origin = cells[i].offset-from.c, cells[i].origin-from.c
			}
		}
	}
	x.write(in, to, size, cells...)
}
