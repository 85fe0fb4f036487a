package machine

import (
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// With an error handler of the program's, any call may return an error. Like
// running out of memory, that is a mishap which Config.Agree assumes away,
// unless the call is known to fail.

// outcome returns the result of an MPI call, given the truth of its having failed.
func (x *exec) outcome(failed sym.Value) sym.Value {
	otherwise := sym.False
	if !x.Agree {
		succeeded := x.terms.FreshIn(m0.I32, sym.World, sym.Span{Lo: 0, Hi: 1})
		x.allocations[succeeded] = true
		otherwise = x.terms.Not(succeeded)
	}
	return x.terms.Choose(x.terms.Or(failed, otherwise), x.errorCode(), sym.False)
}

// errorCode returns a new positive number.
func (x *exec) errorCode() sym.Value {
	return x.terms.FreshIn(m0.I32, sym.World, sym.Span{Lo: 1, Hi: math.MaxInt32})
}

// noteTruncation records whether a receive has got more than it has room for.
func (x *exec) noteTruncation(r *request) {
	tooLong := x.terms.FreshIn(m0.I32, sym.Blurred, sym.Span{Lo: 0, Hi: 1})
	if r.length.Kind != sym.Unset && r.room.Kind != sym.Unset {
		x.log.comparison(m0.Lt, r.room, r.length)
		tooLong = x.s.facts.Resolve(x.terms.Binary(m0.Lt, m0.I64, r.room, r.length))
	}
	if tooLong.Kind == sym.Term && x.Agree { // partners agree on the lengths of their messages
		tooLong = sym.False
	}
	x.p.truncated = x.terms.Or(x.p.truncated, tooLong)
}

// checkCounts reports whether a call can go ahead. One that is refused for its
// arguments returns without having sent or received.
func (x *exec) checkCounts(in *m0.Instr) bool {
	for _, roles := range [][2]m0.Role{{m0.SendCount, m0.SendType}, {m0.RecvCount, m0.RecvType}} {
		count := x.eval(in.Call.Args[roles[0]])
		if count.Kind == sym.Unset {
			continue
		}
		x.log.comparison(m0.Lt, count, sym.False)
		negative, settled := x.s.facts.Decide(x.terms.Binary(m0.Lt, m0.I64, count, sym.False))
		if negative && settled || x.eval(in.Call.Args[roles[1]]) == sym.HandleOf(m0.DatatypeClass, m0.None) {
			x.lose(in, "%s is given a count or datatype that is not valid, and what follows the error is not modelled", in.Call.Name)
			return false
		}
		if !settled {
			x.assumeCounts(in)
		}
	}
	return true
}
