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

// A cell that is a fill holds a known byte or a shared value.
type cell = memory.CellOf[value]

func covered(cells []cell) (bytes int64) {
	for _, c := range cells {
		bytes += c.Size
	}
	return bytes
}

// peek returns the scalar of type t at an offset, as far as c tells it.
func (a *attempt) peek(c cell, offset int64, t m0.Type) value {
	switch {
	case t == m0.Other || !c.Holds(offset, t):
	case c.Type == t:
		return c.Value
	case c.Type != m0.Other:
	case c.Value.kind == shared:
		return a.terms.apply(m0.Load, t, "", c.Value, integer(c.Skip+offset-c.Offset))
	case c.Value == integer(0) && t.Float():
		return a.terms.apply(m0.Const, t, "", integer(0))
	case c.Value == integer(0), c.Value.isInt() && t.Integer():
		return integer(memory.Filled(c.Value.c, t))
	}
	return value{}
}

// combineCells applies f to each piece of memory that two objects both tell.
func (a *attempt) combineCells(xs, ys []cell, f func(x, y value) value) (both []cell) {
	a.spend(len(xs) + len(ys))
	for len(xs) > 0 && len(ys) > 0 {
		x, y := xs[0], ys[0]
		c, overlap := x.Within(y.Offset, y.End())
		theirs, _ := y.Within(x.Offset, x.End())
		switch {
		case x.Type != m0.Other && overlap:
			c.Value = f(x.Value, a.peek(y, c.Offset, c.Type))
		case x.Type != m0.Other || !overlap:
			c.Value = value{}
		case y.Type != m0.Other:
			c = y
			c.Value = f(a.peek(x, c.Offset, c.Type), y.Value)
		case x.Value.kind != shared:
			c.Skip, c.Value = theirs.Skip, f(x.Value, y.Value)
		default:
			c.Value = unless(y.Value.kind == shared && c.Skip != theirs.Skip, f(x.Value, y.Value))
		}
		if c.Value.kind != unknown {
			both = append(both, c)
		}
		if x.End() <= y.End() {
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
		if first, past := memory.Overlapping(o.cells, addr.c, t.Size()); first < past {
			return x.peek(o.cells[first], addr.c, t)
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
		x.smashPart(in.MayWrite, in.Part)
		return
	case !addr.exact():
		o.cells = nil
		return
	}
	x.spend(len(o.cells) / 2)
	cells := appendWithin(make([]cell, 0, len(o.cells)+len(with)+1), o.cells, -memory.Endless, addr.c)
	for _, c := range with {
		if c.Offset += addr.c; c.Value.kind != unknown {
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
		if part, ok := c.Within(from, to); ok {
			list = append(list, part)
		}
	}
	return list
}

func (x *exec) store(in *m0.Instr, addr value, t m0.Type, v value) {
	if t == m0.Other {
		x.write(in, addr, memory.Endless)
	} else {
		x.write(in, addr, t.Size(), cell{Size: t.Size(), Type: t, Value: v})
	}
}

// assign runs a Store.
func (x *exec) assign(in *m0.Instr) {
	switch addr := x.eval(in.X); {
	case in.Y.Name == m0.Permuted:
		x.write(in, anywhereIn(addr), memory.Endless)
	case addr.isPointer() && !addr.exact() && len(in.Args) > 0: // it stays in a member
		x.write(in, x.eval(in.Args[0]), extent(x.eval(in.Args[1])))
	default:
		x.store(in, addr, in.Y.Type, x.eval(in.Y))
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

func (x *exec) smash(places []m0.Place) { x.smashPart(places, nil) }

// smashPart forgets some bytes, or with nil all, of each object of some places.
func (x *exec) smashPart(places []m0.Place, part *m0.Bytes) {
	x.spend((len(x.Variables) + len(x.Heap)) / 2)
	for _, list := range [][]object{x.Variables, x.Heap} {
		for i := range list {
			o := &list[i]
			switch _, hit := slices.BinarySearch(places, o.place); {
			case o.place == memory.AnyPlace, hit && part == nil:
				o.cells = nil
			case hit:
				x.spend(len(o.cells) / 8)
				o.cells = memory.Delete(slices.Clone(o.cells), *part)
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
		cells = []cell{{Size: size, Value: integer(0)}}
		if in.Y != nil {
			cells[0].Value = x.eval(in.Y)
		}
	default:
		if from := x.eval(in.Y); from.exact() && x.objectAt(from) != nil {
			cells = appendWithin(nil, x.objectAt(from).cells, from.c, from.c+size)
			for i := range cells {
				cells[i].Offset -= from.c
			}
		}
	}
	x.write(in, to, size, cells...)
}
