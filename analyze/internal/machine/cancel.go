package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/extract/m0"
)

// MPI_Cancel is followed where it cannot fail: on a receive that no message can
// have reached. To find out, it waits like a wildcard until no rank can run.

func (x *Actor) awaitCancel(in *m0.Instr) {
	ids, ok := x.RequestsOf(in)
	switch {
	case !ok:
	case !x.p.Active(ids[0]) || x.p.Requests[ids[0]].Kind != match.Receiving || x.p.Requests[ids[0]].Twin != 0:
		x.lose(in, "%s is modelled only for a receive", in.Call.Name)
	default:
		x.p.Status = Choosing
	}
}

func (x *Actor) cancel(in *m0.Instr) {
	ids, _ := x.RequestsOf(in)
	switch r := &x.p.Requests[ids[0]]; {
	case r.Peer == m0.NoPeer:
	case r.Done:
		x.lose(in, "%s races with a message, and which of them wins is not modelled", in.Call.Name)
		return
	default:
		r.Cancelled = true
		x.p.Resolve(ids[0])
		x.m.acceptAll(x.s, x.p)
	}
	x.Succeed(in)
}
