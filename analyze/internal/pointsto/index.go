package pointsto

import (
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/extract/m0"
)

// An Index finds the values whose regions overlap a given one, without a look at
// each of the many fields of a large struct.
type Index[T any] struct {
	meter  *budget.Meter
	places map[m0.Place]*bucket[T]
}

// NewIndex returns an empty index, which charges its searches to meter.
func NewIndex[T any](meter *budget.Meter) *Index[T] {
	return &Index[T]{meter, map[m0.Place]*bucket[T]{}}
}

// A bucket stands for a range of offsets. Once it is split, it keeps only the
// entries that lie on both sides of its middle.
type bucket[T any] struct {
	entries []entry[T]
	halves  *[2]bucket[T]
}

type entry[T any] struct {
	m0.Bytes
	value T
}

// longestList is how many entries are faster to scan than to split.
const longestList = 32

// Add enters a value.
func (x *Index[T]) Add(r Region, value T) {
	if x.places[r.Place] == nil {
		x.places[r.Place] = &bucket[T]{}
	}
	x.places[r.Place].add(entry[T]{r.Bytes, value}, 0, m0.NoEnd)
}

func (b *bucket[T]) add(e entry[T], start, size int64) {
	switch middle := start + size/2; {
	case b.halves != nil && e.End <= middle:
		b.halves[0].add(e, start, size/2)
	case b.halves != nil && e.Start >= middle:
		b.halves[1].add(e, middle, size/2)
	case b.halves != nil || len(b.entries) < longestList || size == 1:
		b.entries = append(b.entries, e)
	default:
		all := append(b.entries, e)
		b.entries, b.halves = nil, new([2]bucket[T])
		for _, e := range all {
			b.add(e, start, size)
		}
	}
}

// Find calls visit, which must not use x, with each value whose region overlaps r.
func (x *Index[T]) Find(r Region, visit func(T)) {
	x.search(x.places[r.Place], r.Bytes, 0, m0.NoEnd, visit, false)
}

// Take is like Find, and removes what it finds.
func (x *Index[T]) Take(r Region, visit func(T)) {
	x.search(x.places[r.Place], r.Bytes, 0, m0.NoEnd, visit, true)
}

func (x *Index[T]) search(b *bucket[T], want m0.Bytes, start, size int64, visit func(T), remove bool) {
	if b == nil || want.End <= start || start+size <= want.Start {
		return
	}
	x.meter.Spend(1 + len(b.entries)/4) // a comparison costs far less than other steps
	b.entries = slices.DeleteFunc(b.entries, func(e entry[T]) bool {
		hit := e.Overlaps(want)
		if hit {
			visit(e.value)
		}
		return hit && remove
	})
	if h := b.halves; h != nil {
		x.search(&h[0], want, start, size/2, visit, remove)
		x.search(&h[1], want, start+size/2, size/2, visit, remove)
		if len(h[0].entries)+len(h[1].entries) == 0 && h[0].halves == nil && h[1].halves == nil && remove {
			b.halves = nil
		}
	}
}
