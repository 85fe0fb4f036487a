package memory

import (
	"slices"
	"sort"

	"mpidl/extract/m0"
)

// A CellOf is a scalar or, when Type is Other, a fill: one known byte over and over, or the
// bytes of Value from Skip on. The cells of an object ascend and do not overlap. The search
// and the proof for every size lay memory out alike, each with its own kind of value.
type CellOf[V any] struct {
	Offset, Size int64
	Type         m0.Type
	Value        V
	Skip         int64
}

// End returns the offset just past the cell.
func (c CellOf[V]) End() int64 { return c.Offset + c.Size }

// Holds reports whether c has each byte of the scalar of type t at an offset.
func (c CellOf[V]) Holds(offset int64, t m0.Type) bool {
	return c.Offset <= offset && offset+t.Size() <= c.End()
}

// Within returns the part of c between two offsets. It is not ok if it is empty, or
// a piece of a scalar, for which Value does not stand.
func (c CellOf[V]) Within(from, to int64) (part CellOf[V], ok bool) {
	part = c
	part.Offset = max(c.Offset, from)
	part.Size, part.Skip = min(c.End(), to)-part.Offset, c.Skip+part.Offset-c.Offset
	return part, part.Size > 0 && (c.Type == m0.Other || part.Size == c.Size)
}

// Filled returns the integer of type t whose bytes are all the lowest of fill.
func Filled(fill int64, t m0.Type) int64 { return t.Wrap(fill & 0xff * 0x0101010101010101) }

// Overlapping returns the indexes of the cells that share a byte with a range.
func Overlapping[V any](cells []CellOf[V], offset, size int64) (first, past int) {
	first = sort.Search(len(cells), func(i int) bool { return cells[i].End() > offset })
	for past = first; past < len(cells) && cells[past].Offset < offset+size; {
		past++
	}
	return first, past
}

// Delete removes, in place, each cell that may share a byte with part.
func Delete[V any](cells []CellOf[V], part m0.Bytes) []CellOf[V] {
	return slices.DeleteFunc(cells, func(c CellOf[V]) bool { return part.Overlaps(m0.Bytes{Start: c.Offset, End: c.End()}) })
}
