package memory

import (
	"mpidl/analyze/internal/sym"
)

// Words is a description of part of a state.
type Words []int64

// Emit appends to the description.
func (w *Words) Emit(more ...int64) { *w = append(*w, more...) }

// Flag returns 1 or 0.
func Flag(b bool) int64 { return sym.Bool(b).N }
