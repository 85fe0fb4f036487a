package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// conclude hands the results of a done request to the program.
func (x *Actor) conclude(in *m0.Instr, id int32, status sym.Value) {
	r := x.p.Requests[id]
	if r.Twin != 0 {
		x.conclude(in, r.Twin-1, sym.Value{})
	}
	switch {
	case r.Kind == match.Probing:
		x.p.idle(in)
	case r.Kind != match.Collective && r.Peer == m0.NoPeer:
		x.p.vacant(in)
	default:
		x.p.calls++
	}
	switch {
	case r.Cancelled:
		x.setStatus(in, status, sym.Value{}, sym.Int(m0.CancelledTag), sym.Value{})
	case r.Listens():
		if r.Wild() && status.IsPointer() {
			x.p.Sender = int32(r.Result.N) + 1
		}
		x.setStatus(in, status, r.Result, r.Tag, r.Length)
	case r.Kind == match.Local || r.At.Call.OnFile || x.m.cancels:
		x.setStatus(in, status, sym.Value{}, sym.False, sym.Value{})
	}
	switch {
	case r.Kind == match.Probing && r.At.Call.Form == m0.Matched && r.Peer == m0.NoPeer:
		x.p.Set(in.Dst2, sym.HandleOf(m0.MessageClass, m0.NoSender))
	case r.Kind == match.Probing && r.At.Call.Form == m0.Matched: // its request stands for the message
		x.p.Set(in.Dst2, sym.HandleOf(m0.MessageClass, int64(id)))
		return
	case r.At.Call.Kind.MakesComm() && r.At != in:
		x.Store(r.At, r.Buffer, x.Prog.Header.RequestType, r.Result)
	case r.At.Call.Kind.MakesComm():
		x.p.Set(in.Dst2, r.Result)
	case r.Kind == match.Collective && r.Buffer.Kind != sym.Unset:
		x.deliver(&r)
	case r.Kind == match.Receiving && r.Peer != m0.NoPeer && !r.Cancelled:
		if x.Prog.HandlesErrors {
			x.noteTruncation(&r)
		}
		if r.Buffer.Kind != sym.Unset {
			x.deliver(&r)
		}
	}
	if own := &x.p.Requests[id]; !r.Persistent() {
		x.p.Discard(id)
	} else if own.Idle, own.Done, own.Cancelled, own.Aside, own.Data = true, false, false, 0, nil; r.Kind != match.Collective {
		own.Result = sym.Value{}
	}
}

func (x *Actor) setStatus(in *m0.Instr, addr, source, tag, length sym.Value) {
	if addr.Kind == sym.Unset || addr.Kind == sym.Handle {
		return
	}
	h := &x.Prog.Header
	x.Store(in, x.Plus(addr, h.SourceOffset), m0.I32, source)
	x.Store(in, x.Plus(addr, h.TagOffset), m0.I32, tag)
	x.Store(in, x.Plus(addr, h.LengthOffset), m0.I32, length)
}
