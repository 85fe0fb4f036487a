// Package edit inserts text into text. It knows nothing of C.
package edit

import (
	"cmp"
	"slices"
)

// A Buffer collects inserts at offsets of an untouched input.
type Buffer struct {
	input   []byte
	inserts []insert
}

type insert struct {
	at   int
	text string
	// order sorts the inserts at one offset: closings, innermost first; plain
	// inserts; then openings, outermost first.
	order [3]int
}

// New returns a buffer with no inserts.
func New(input []byte) *Buffer { return &Buffer{input: input} }

// Insert puts text at an offset. Inserts at one offset keep their order.
func (b *Buffer) Insert(at int, text string) {
	b.inserts = append(b.inserts, insert{at, text, [3]int{1}})
}

// Wrap puts text around the bytes [start, end). Wrapped spans nest.
func (b *Buffer) Wrap(start, end int, before, after string) {
	n := len(b.inserts)
	b.inserts = append(b.inserts, insert{start, before, [3]int{2, -end, n}}, insert{end, after, [3]int{0, -start, -n}})
}

// Bytes returns the input with all inserts made.
func (b *Buffer) Bytes() []byte {
	slices.SortStableFunc(b.inserts, func(x, y insert) int {
		return cmp.Or(x.at-y.at, slices.Compare(x.order[:], y.order[:]))
	})
	var out []byte
	done := 0
	for _, in := range b.inserts {
		out = append(append(out, b.input[done:in.at]...), in.text...)
		done = in.at
	}
	return append(out, b.input[done:]...)
}
