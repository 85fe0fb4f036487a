package exec

import (
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// With an error handler of the program's, any call may return an error. Like
// running out of memory, that is a mishap which Options.Agree assumes away,
// unless the call is known to fail.

// outcome returns the result of an MPI call, given the truth of its having failed.
func (x *Runner) outcome(failed sym.Value) sym.Value {
	otherwise := sym.False
	if !x.Agree {
		succeeded := x.Terms.FreshIn(m0.I32, sym.World, sym.Span{Lo: 0, Hi: 1})
		x.allocations[succeeded] = true
		otherwise = x.Terms.Not(succeeded)
	}
	return x.Terms.Choose(x.Terms.Or(failed, otherwise), x.errorCode(), sym.False)
}

// errorCode returns a new positive number.
func (x *Runner) errorCode() sym.Value {
	return x.Terms.FreshIn(m0.I32, sym.World, sym.Span{Lo: 1, Hi: math.MaxInt32})
}
