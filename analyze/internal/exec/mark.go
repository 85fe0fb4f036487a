package exec

import (
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A mark lets a caller find out whether a rank looks at an integer, or only passes
// it on. The marked value computes like any other, and each look counts in
// Context.MarkReads.

const markName = int32(m0.NumNames)

// Mark returns the integer n with the mark on it.
func Mark(n int64) sym.Value { return sym.Value{Kind: sym.Named, Obj: markName, N: n} }

// Marked reports whether v bears the mark.
func Marked(v sym.Value) bool { return v.Kind == sym.Named && v.Obj == markName }

// seen counts a read of the mark, or of the handle of a request. Whatever computes with a
// value, or hides it in a term, must say so.
func (m *Context) seen(v sym.Value) sym.Value {
	if Marked(v) {
		m.MarkReads++
	} else if _, isRequest := v.ID(m0.RequestClass); isRequest {
		m.RequestReads++
	}
	return v
}

// Pass evaluates an expression whose value is only stored, or used as a peer.
func (x *Runner) Pass(e *m0.Expr) sym.Value {
	v := x.Eval(e)
	if Marked(v) && (e.Op == m0.SlotOf || e.Op == m0.Load) {
		x.MarkReads--
	}
	return v
}
