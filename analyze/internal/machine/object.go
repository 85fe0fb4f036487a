package machine

import (
	"slices"
	"sort"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// An object is a variable, a block of the heap, or the payload of a message.
// Bytes that are in no cell have not been written.
type object struct {
	owner   uint32
	place   m0.Place
	blurred bool   // bytes in no cell may have had a value that we dropped
	cells   []cell // ascending, without overlap
}

// A cell is a scalar or, when typ is Other, a fill: one known byte, or the bytes of the
// term value from skip on.
type cell struct {
	offset, size int64
	typ          m0.Type
	value        sym.Value
	skip         int64
}

const (
	anyPlace m0.Place = -1
	endless  int64    = 1 << 60 // as a size: to the end of the object
)

func (c cell) end() int64 { return c.offset + c.size }

func initialObject(g m0.Variable) *object {
	o := &object{place: g.Place}
	for i := range len(g.Text) {
		o.cells = append(o.cells, cell{offset: int64(i), size: 1, typ: m0.U8, value: sym.Int(int64(g.Text[i]))})
	}
	if g.Text == "" {
		o.cells = []cell{{size: endless, value: sym.False}}
	}
	return o
}

// overlapping returns the indexes of the cells that share a byte with a range.
func (o *object) overlapping(offset, size int64) (first, past int) {
	first = sort.Search(len(o.cells), func(i int) bool { return o.cells[i].end() > offset })
	for past = first; past < len(o.cells) && o.cells[past].offset < offset+size; {
		past++
	}
	return first, past
}

// clip returns the part of c that lies in a range.
func (m *Machine) clip(c cell, offset, size int64) cell {
	from, to := max(c.offset, offset), min(c.end(), offset+size)
	switch {
	case to-from == c.size:
		return c
	case c.value == sym.False || c.typ == m0.Other && c.value.IsInt():
		return cell{offset: from, size: to - from, value: c.value}
	case c.typ != m0.Other:
		return cell{offset: from, size: to - from, value: m.terms.Fresh(m0.Other, sym.Blurred)}
	}
	return cell{offset: from, size: to - from, value: c.value, skip: c.skip + from - c.offset}
}

// replace makes a range of o hold the given cells, which lie in it.
func (m *Machine) replace(o *object, offset, size int64, with ...cell) {
	first, past := o.overlapping(offset, size)
	if past == first+1 && len(with) == 1 && o.cells[first].offset == offset && o.cells[first].size == size {
		o.cells[first] = with[0]
		return
	}
	var cells []cell
	if first < past && o.cells[first].offset < offset {
		cells = append(cells, m.clip(o.cells[first], o.cells[first].offset, offset-o.cells[first].offset))
	}
	cells = append(cells, with...)
	if first < past && o.cells[past-1].end() > offset+size {
		cells = append(cells, m.clip(o.cells[past-1], offset+size, endless))
	}
	m.steps += int64(len(cells) + (len(o.cells)-first)/32)
	o.cells = slices.Replace(o.cells, first, past, cells...)
}

// peek returns the scalar at an offset. found is false if any of it is in no
// cell, and the value is Unset if the cells do not determine it.
func (m *Machine) peek(o *object, offset int64, t m0.Type) (v sym.Value, found bool) {
	first, past := o.overlapping(offset, t.Size())
	if first == past {
		return sym.Value{}, false
	}
	switch c := o.cells[first]; {
	case c.offset > offset || c.end() < offset+t.Size():
	case c.typ == m0.Other && c.value == sym.False && t.Float():
		return sym.Real(t, 0), true
	case c.typ == m0.Other && c.value.IsInt() && t.Float():
	case c.typ == m0.Other && c.value.IsInt():
		return sym.Int(t.Wrap(c.value.N * 0x0101010101010101)), true
	case c.typ == m0.Other:
		return m.terms.Apply("bytes", t, c.value, sym.Int(c.skip+offset-c.offset)), true
	case c.typ == t:
		return c.value, true
	case c.size == t.Size() && !c.typ.Float() && !t.Float():
		m.log.pin(c.value)
		return m.terms.Convert(c.typ, t, c.value), true
	}
	return sym.Value{}, true
}

// shifted returns the cells of a range of o, which may be nil, moved so that
// the range starts at to. Gaps become fills, so that a copy equals its original.
func (m *Machine) shifted(o *object, offset, size, to int64) []cell {
	var cells []cell
	next := offset
	gap := func(until int64) {
		if next < until {
			origin := sym.World
			if o == nil || o.blurred {
				origin = sym.Blurred
			}
			cells = append(cells, cell{offset: next + to - offset, size: until - next, value: m.terms.Fresh(m0.Other, origin)})
		}
	}
	if o != nil {
		first, past := o.overlapping(offset, size)
		m.steps += int64(past - first)
		for _, c := range o.cells[first:past] {
			c = m.clip(c, offset, size)
			gap(c.offset)
			next = c.end()
			c.offset += to - offset
			cells = append(cells, c)
		}
	}
	gap(offset + size)
	return cells
}

// conform returns the cells that a and b can both be cut to, with their values
// in each. What only one of them determines is left out; whole says that this
// took nothing from a.
func (m *Machine) conform(a, b *object) (inA, inB []cell, whole bool) {
	if slices.EqualFunc(a.cells, b.cells, func(x, y cell) bool {
		x.value = y.value
		return x == y
	}) {
		return a.cells, b.cells, true
	}
	whole = true
	keep := func(c cell, x, y sym.Value) {
		if x.Kind != sym.Unset && y.Kind != sym.Unset {
			c.value = x
			inA = append(inA, c)
			c.value = y
			inB = append(inB, c)
		}
	}
	for _, c := range a.cells {
		before := len(inA)
		first, past := b.overlapping(c.offset, c.size)
		m.steps += int64(1 + past - first)
		if c.typ != m0.Other {
			other, _ := m.peek(b, c.offset, c.typ)
			keep(c, c.value, other)
		}
		for _, d := range b.cells[first:past] {
			switch {
			case c.typ != m0.Other:
			case d.typ != m0.Other:
				own, _ := m.peek(a, d.offset, d.typ)
				keep(d, own, d.value)
			default:
				if x, y := m.clip(c, d.offset, d.size), m.clip(d, c.offset, c.size); x.skip == y.skip {
					keep(x, x.value, y.value)
				}
			}
		}
		whole = whole && len(inA) == before+1 && inA[before] == c
	}
	return inA, inB, whole
}
