package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// MPI may let a call return before its partners have come: a standard send by
// buffering its message, and a collective once the rank has all its data.

// goOnAlone lets a request return without its partners, with result as its data.
func (x *Actor) goOnAlone(id int32, result *memory.Object) {
	p := x.p
	x.s.early = &witness.Early{Rank: p.Rank, At: p.Requests[id].At}
	if p.Release(id, x.Frozen(result)) && p.Status == Blocked {
		x.m.Wake(x.s, p.Rank)
	}
}

// leaveEarly lets a collective return without the ranks that have not begun.
func (x *Actor) leaveEarly(id int32) {
	a := match.Attend(x.s, x.p.Rank, id)
	like := func(rank int32) *match.Request {
		if part := a.PartOf(rank); part != nil && match.SameCollective(part, a.R) {
			return part
		}
		return &match.Request{}
	}
	var result *memory.Object
	switch call := a.R.At.Call; {
	case a.R.Buffer.Kind == sym.Unset || a.R.Room.Kind == sym.Unset:
	case call.Kind == m0.Bcast:
		result = like(a.R.Peer).Data
	case call.Kind == m0.Scatter:
		result = x.block(like(a.R.Peer), a.Own)
	case call.Kind == m0.Scan:
		var parts []*match.Request
		for rank := range a.Own + 1 {
			parts = append(parts, like(rank))
		}
		result = x.scan(parts, a.Own)
	}
	x.goOnAlone(id, result)
}
