package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// noteTruncation records whether a receive has got more than it has room for.
func (x *Actor) noteTruncation(r *match.Request) {
	tooLong := x.Terms.FreshIn(m0.I32, sym.Blurred, sym.Span{Lo: 0, Hi: 1})
	if r.Length.Kind != sym.Unset && r.Room.Kind != sym.Unset {
		x.Log.Comparison(m0.Lt, r.Room, r.Length)
		tooLong = x.s.Facts.Resolve(x.Terms.Binary(m0.Lt, m0.I64, r.Room, r.Length))
	}
	// Partners agree on a length that both compute, and on datatypes that are not followed.
	if x.Agree && (r.Length.Kind == sym.Unset || r.Room.Kind == sym.Unset || tooLong.Kind == sym.Term && r.Length.Symbolic() && r.Room.Symbolic()) {
		tooLong = sym.False
	}
	if tooLong != sym.False && x.Prog.OwnHandler { // which may end the job
		x.p.Doubt(r.At)
	}
	x.p.Truncated = x.Terms.Or(x.p.Truncated, tooLong)
}

// checkArguments reports whether a call can go ahead. One that is refused for its
// arguments returns without having sent or received.
func (x *Actor) checkArguments(in *m0.Instr) bool {
	for _, roles := range [][2]m0.Role{{m0.SendCount, m0.SendType}, {m0.RecvCount, m0.RecvType}} {
		count := x.Eval(in.Call.Args[roles[0]])
		if count.Kind == sym.Unset {
			continue
		}
		x.Log.Comparison(m0.Lt, count, sym.False)
		negative, settled := x.s.Facts.Decide(x.Terms.Binary(m0.Lt, m0.I64, count, sym.False))
		if negative && settled || x.Eval(in.Call.Args[roles[1]]) == sym.HandleOf(m0.DatatypeClass, m0.None) {
			x.lose(in, "%s is given a count or datatype that is not valid, and what follows the error is not modelled", in.Call.Name)
			return false
		}
		if !settled || !isPredefined(x.Eval(in.Call.Args[roles[1]])) { // which may not have been committed
			x.m.assumeArguments(in)
		}
	}
	for _, role := range []m0.Role{m0.SendTag, m0.RecvTag} {
		tag := x.Eval(in.Call.Args[role])
		if x.Log.Pin(tag); tag.Kind != sym.Unset && !tag.Is(m0.AnyTag) && !x.s.Facts.Range(tag).Within(sym.Span{Hi: match.GreatestSafeTag}) {
			x.m.assumeArguments(in)
		}
	}
	if in.Call.Flags&m0.Buffered != 0 { // the attached buffer may be too small
		x.m.assumeArguments(in)
	}
	return true
}

func isPredefined(datatype sym.Value) bool {
	return datatype.Kind == sym.Handle && !sym.MadeAlike(datatype)
}
