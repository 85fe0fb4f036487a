// Package memory holds the bytes of one object as cells of known and unknown
// values. It knows neither pointers nor ranks.
package memory

import (
	"slices"

	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Space is what the objects of one search share.
type Space struct {
	Terms *sym.Table
	Log   *period.Log
	Steps int64 // the work done, for the budget
}

// An Object is a variable, a block of the heap, or the payload of a message.
// Bytes that are in no cell have not been written.
type Object struct {
	Owner   uint32
	Place   m0.Place
	Blurred bool   // bytes in no cell may have had a value that we dropped
	Cells   []Cell // ascending, without overlap
}

// A Cell is one of the search.
type Cell = CellOf[sym.Value]

const (
	AnyPlace m0.Place = -1
	Endless  int64    = 1 << 60 // as a size: to the end of the object
)

// Initial returns a global as it is before the program starts.
func Initial(g m0.Variable) *Object {
	o := &Object{Place: g.Place}
	for i := range len(g.Text) {
		o.Cells = append(o.Cells, Cell{Offset: int64(i), Size: 1, Type: m0.U8, Value: sym.Int(int64(g.Text[i]))})
	}
	if g.Text == "" {
		o.Cells = []Cell{{Size: Endless, Value: sym.False}}
	}
	return o
}

// Overlapping returns the indexes of the cells that share a byte with a range.
func (o *Object) Overlapping(offset, size int64) (first, past int) {
	return Overlapping(o.Cells, offset, size)
}

// clip returns the part of c that lies in a range.
func (m *Space) clip(c Cell, offset, size int64) Cell {
	part, ok := c.Within(offset, offset+size)
	switch {
	case part.Size == c.Size:
	case c.Value == sym.False || c.Type == m0.Other && c.Value.IsInt():
		return Cell{Offset: part.Offset, Size: part.Size, Value: c.Value}
	case !ok:
		return Cell{Offset: part.Offset, Size: part.Size, Value: m.Terms.Fresh(m0.Other, sym.Blurred)}
	}
	return part
}

// Replace makes a range of o hold the given cells, which lie in it.
func (m *Space) Replace(o *Object, offset, size int64, with ...Cell) {
	first, past := o.Overlapping(offset, size)
	if past == first+1 && len(with) == 1 && o.Cells[first].Offset == offset && o.Cells[first].Size == size {
		o.Cells[first] = with[0]
		return
	}
	var cells []Cell
	if first < past && o.Cells[first].Offset < offset {
		cells = append(cells, m.clip(o.Cells[first], o.Cells[first].Offset, offset-o.Cells[first].Offset))
	}
	cells = append(cells, with...)
	if first < past && o.Cells[past-1].End() > offset+size {
		cells = append(cells, m.clip(o.Cells[past-1], offset+size, Endless))
	}
	m.Steps += int64(len(cells) + (len(o.Cells)-first)/32)
	o.Cells = slices.Replace(o.Cells, first, past, cells...)
}

// Drop forgets a part of o.
func (m *Space) Drop(o *Object, part m0.Bytes) {
	if o.Blurred = true; part.Stride == 0 {
		m.Replace(o, part.Start, part.End-part.Start)
		return
	}
	m.Steps += int64(len(o.Cells) / 8)
	o.Cells = Delete(o.Cells, part)
}

// Peek returns the scalar at an offset. found is false if any of it is in no
// cell, and the value is Unset if the cells do not determine it.
func (m *Space) Peek(o *Object, offset int64, t m0.Type) (v sym.Value, found bool) {
	first, past := o.Overlapping(offset, t.Size())
	if first == past {
		return sym.Value{}, false
	}
	switch c := o.Cells[first]; {
	case !c.Holds(offset, t):
	case c.Type == m0.Other && c.Value == sym.False && t.Float():
		return sym.Real(t, 0), true
	case c.Type == m0.Other && c.Value.IsInt() && t.Float():
	case c.Type == m0.Other && c.Value.IsInt():
		return sym.Int(Filled(c.Value.N, t)), true
	case c.Type == m0.Other:
		return m.Terms.Apply("bytes", t, c.Value, sym.Int(c.Skip+offset-c.Offset)), true
	case c.Type == t:
		return c.Value, true
	case c.Size == t.Size() && !c.Type.Float() && !t.Float():
		m.Log.Pin(c.Value)
		return m.Terms.Convert(c.Type, t, c.Value), true
	}
	return sym.Value{}, true
}

// Shifted returns the cells of a range of o, which may be nil, moved so that
// the range starts at to. Gaps become fills, so that a copy equals its original.
func (m *Space) Shifted(o *Object, offset, size, to int64) []Cell {
	var cells []Cell
	next := offset
	gap := func(until int64) {
		if next < until {
			origin := sym.World
			if o == nil || o.Blurred {
				origin = sym.Blurred
			}
			cells = append(cells, Cell{Offset: next + to - offset, Size: until - next, Value: m.Terms.Fresh(m0.Other, origin)})
		}
	}
	if o != nil {
		first, past := o.Overlapping(offset, size)
		m.Steps += int64(past - first)
		for _, c := range o.Cells[first:past] {
			c = m.clip(c, offset, size)
			gap(c.Offset)
			next = c.End()
			c.Offset += to - offset
			cells = append(cells, c)
		}
	}
	gap(offset + size)
	return cells
}

// Conform returns the cells that a and b can both be cut to, with their values
// in each. What only one of them determines is left out; whole says that this
// took nothing from a.
func (m *Space) Conform(a, b *Object) (inA, inB []Cell, whole bool) {
	if slices.EqualFunc(a.Cells, b.Cells, func(x, y Cell) bool {
		x.Value = y.Value
		return x == y
	}) {
		return a.Cells, b.Cells, true
	}
	whole = true
	keep := func(c Cell, x, y sym.Value) {
		if x.Kind != sym.Unset && y.Kind != sym.Unset {
			c.Value = x
			inA = append(inA, c)
			c.Value = y
			inB = append(inB, c)
		}
	}
	for _, c := range a.Cells {
		before := len(inA)
		first, past := b.Overlapping(c.Offset, c.Size)
		m.Steps += int64(1 + past - first)
		if c.Type != m0.Other {
			other, _ := m.Peek(b, c.Offset, c.Type)
			keep(c, c.Value, other)
		}
		for _, d := range b.Cells[first:past] {
			switch {
			case c.Type != m0.Other:
			case d.Type != m0.Other:
				own, _ := m.Peek(a, d.Offset, d.Type)
				keep(d, own, d.Value)
			default:
				if x, y := m.clip(c, d.Offset, d.Size), m.clip(d, c.Offset, c.Size); x.Skip == y.Skip {
					keep(x, x.Value, y.Value)
				}
			}
		}
		whole = whole && len(inA) == before+1 && inA[before] == c
	}
	return inA, inB, whole
}

// CopyObject returns an object like o, which only its owner may change in place.
func (m *Space) CopyObject(o *Object, owner uint32) *Object {
	m.Steps += int64(len(o.Cells) / 8)
	return &Object{Owner: owner, Place: o.Place, Blurred: o.Blurred, Cells: slices.Clone(o.Cells)}
}

// Frozen returns a payload that no process may change in place.
func (m *Space) Frozen(o *Object) *Object {
	if o == nil {
		return nil
	}
	return m.CopyObject(o, 0)
}

// CommonPlace returns the place of an object that stands for both a and b.
func CommonPlace(a, b *Object) m0.Place {
	if a.Place == b.Place {
		return a.Place
	}
	return AnyPlace
}
