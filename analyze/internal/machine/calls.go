package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// communicate begins or concludes a call that involves other ranks.
func (x *Actor) communicate(in *m0.Instr) {
	p, call := x.p, in.Call
	if !p.Posted && x.s.Gate != nil && (x.s.HeldAll || x.s.Held == p.Rank) && !x.s.Gate(x, in) {
		p.Status = Held
		return
	}
	if x.m.locks && call.Kind != m0.Unlock && call.Kind != m0.Flush && call.Kind != m0.Background {
		x.mayWaitInEpochs()
	}
	if call.Flags&m0.Polled != 0 && !p.Insists {
		if p.Insists = x.spins(); !p.Insists {
			if x.knowsArguments(in) {
				p.Status = Choosing
			}
			return
		}
	}
	p.Truncated, p.Sender = sym.False, 0
	if claim := p.Retired(); claim.Open && claim.By != in {
		x.m.OnLeave(x.s, p)
	}
	switch kind := call.Kind; {
	case kind.Waits():
		x.wait(in)
	case kind.Signals():
		x.signal(in)
	case kind == m0.DetachBuffer:
		x.detach(in)
	case p.Posted:
		for _, id := range p.current {
			if id > 0 {
				x.conclude(in, id-1, x.Eval(call.Args[m0.Status]))
			}
		}
		x.Succeed(in)
	case kind == m0.Start || kind == m0.FreeRequest:
		x.startOrFree(in)
	case call.OnFile && !x.Agree && x.s.Facts.Resolve(x.Eval(call.Args[m0.Comm])) == sym.HandleOf(m0.CommClass, m0.None) && kind != m0.Dup:
		// The file has failed to open, and so this fails at once.
		p.Set(in.Dst, sym.HandleOf(m0.RequestClass, m0.None))
		p.Top().PC++
	case kind == m0.Finalize:
		p.Status = Finalizing
	case kind.Collective():
		x.joinCollective(in)
	case kind == m0.Recv && call.Form == m0.Matched:
		x.receiveMatched(in)
	case kind.Transfers() || kind == m0.Probe:
		x.pointToPoint(in)
	case kind == m0.Lock:
		x.lock(in)
	case kind == m0.Unlock:
		x.unlock(in)
	case kind == m0.Flush:
		p.idle(in)
		x.Succeed(in)
	case kind == m0.Background:
		x.launch(in, match.Request{Kind: match.Local, At: in, Comm: m0.Self})
	case kind == m0.Cancel:
		x.awaitCancel(in)
	case kind == m0.Premature:
		x.refuseCall("before MPI_Init")
	default: // an inquiry that has not been answered
		x.communicatorOf(in)
	}
}

// Succeed ends a call that has waited or polled.
func (x *Actor) Succeed(in *m0.Instr) {
	p := x.p
	p.Set(in.Dst, sym.True)
	p.Posted, p.Insists, p.current = false, false, [2]int32{}
	p.Top().PC++
}

// launch posts the requests of a call, and waits for them if the call does.
func (x *Actor) launch(in *m0.Instr, requests ...match.Request) {
	p := x.p
	p.Requests = slices.Grow(p.Requests, max(len(requests)-len(p.Requests), 0))
	var ids [2]int32
	for i, r := range requests {
		id := p.Add(r)
		switch ids[i] = id; {
		case in.Call.Flags&m0.Persistent != 0:
			p.Requests[id].Idle = true
		case in.Call.Flags&m0.Nonblocking != 0:
			x.activate(id, true)
		default:
			x.activate(id, false)
			p.current[i], p.Posted = id+1, true
		}
	}
	if !p.Posted {
		if len(requests) == 2 {
			p.Requests[ids[0]].Twin = ids[1] + 1
			if r := &p.Requests[ids[0]]; r.Peer != m0.NoPeer && r.Buffer.Kind != sym.Unset { // only now, as the send may read it
				x.spoil(r)
			}
		}
		p.Set(in.Dst, sym.HandleOf(m0.RequestClass, int64(ids[0])))
		p.Top().PC++
	}
	for _, id := range p.current {
		if id > 0 {
			p.await(id - 1)
		}
	}
}

func (x *Actor) activate(id int32, inBackground bool) {
	p := x.p
	r := &p.Requests[id]
	if x.Journal {
		x.NotePost(postOf(r))
		if r.Kind != match.Sending {
			x.NoteBuffer(r.At.Call, r.Buffer, r.Room)
		}
	}
	if r.Idle = false; r.Kind == match.Local || r.Kind != match.Collective && r.Peer == m0.NoPeer {
		r.Done, r.Result, r.Tag, r.Length = true, x.Named(m0.ProcNull), x.Named(m0.AnyTag), sym.False
		return
	}
	if r.Kind != match.Collective && r.Peer >= 0 {
		x.m.NoteTurn(p, r.Peer)
	}
	x.m.Communicates = x.m.Communicates || r.Peer != p.Rank && r.Kind != match.Collective && x.NP > 1 ||
		r.Kind == match.Collective && x.s.Participants(p.Rank, r).Size() > 1
	if r.Kind == match.Collective && r.Persistent() && r.Result.Kind != sym.Unset {
		r.Data = x.contribution(r)
	}
	if inBackground && r.Kind != match.Sending && r.Buffer.Kind != sym.Unset && r.At.Call.Kind != m0.Sendrecv {
		x.spoil(r)
	}
	switch r.Kind {
	case match.Sending:
		if r.Data = x.pack(r, r.Buffer); !r.Persistent() {
			r.Buffer = sym.Value{}
		}
		if x.m.buffers(r.At.Call) { // the message goes on alone
			message := *r
			message.Orphan, message.Buffer = true, sym.Value{}
			r.Done, r.Data = true, nil
			id = p.Add(message)
		}
		if x.m.OnSend != nil {
			x.m.OnSend(x.s, p.Rank, &p.Requests[id])
		}
		p.Enqueue(id)
		x.m.offer(x.s, p, id)
	case match.Collective:
		p.Enqueue(id)
		x.tryCollective(id)
	default:
		p.Enqueue(id)
		x.m.accept(x.s, p, id)
	}
}

func (m *Machine) buffers(call *m0.MPICall) bool {
	return call.Flags&m0.Buffered != 0 || call.Kind.Signals() || m.Buffering == InfiniteBuffering && call.Flags&m0.Synchronous == 0
}

func (x *Actor) pointToPoint(in *m0.Instr) {
	call := in.Call
	id, comm := x.communicatorOf(in)
	if comm == nil || x.Prog.HandlesErrors && !x.checkArguments(in) {
		return
	}
	var both [2]match.Request
	requests := both[:0]
	if call.Args[m0.Source] != nil {
		r := match.Request{Kind: match.Receiving, At: in, Comm: id}
		if call.Kind == m0.Probe {
			r.Kind = match.Probing
		}
		if !x.address(&r, comm, m0.Source, m0.RecvTag) {
			return
		}
		if r.Peer >= 0 && x.p.Retired().Open { // the same call, as in a wrapper, now names its source
			x.m.OnLeave(x.s, x.p)
		}
		r.Buffer = x.Eval(call.Args[m0.RecvBuf])
		r.Room = x.sizeOf(&r, m0.RecvCount, m0.RecvType)
		requests = append(requests, r)
	}
	if call.Args[m0.Dest] != nil {
		r := match.Request{Kind: match.Sending, At: in, Comm: id}
		if !x.address(&r, comm, m0.Dest, m0.SendTag) {
			return
		}
		r.Buffer = x.Eval(call.Args[m0.SendBuf])
		r.Length = x.sizeOf(&r, m0.SendCount, m0.SendType)
		requests = append(requests, r)
	}
	x.launch(in, requests...)
}

// receiveMatched receives a message that a probe has set aside.
func (x *Actor) receiveMatched(in *m0.Instr) {
	handle, ok := x.need(in, in.Call.Args[m0.A], sym.Span{Lo: 1}, "the message")
	if !ok {
		return
	}
	r := match.Request{Kind: match.Receiving, At: in, Peer: m0.NoPeer, AnyTag: true, Buffer: x.Eval(in.Call.Args[m0.RecvBuf])}
	r.Room = x.sizeOf(&r, m0.RecvCount, m0.RecvType)
	switch id, isMessage := handle.ID(m0.MessageClass); {
	case isMessage && id == m0.NoSender:
	case isMessage && 0 <= id && id < int64(len(x.p.Requests)) && x.p.Requests[id].Kind == match.Probing:
		r.Comm, r.Peer, r.Aside = x.p.Requests[id].Comm, x.p.Requests[id].Peer, int32(id)+1
		x.p.Discard(int32(id))
	default:
		x.lose(in, "it is not known which message %s is given", in.Call.Name)
		return
	}
	x.launch(in, r)
}

// fewTags is the most values for which a tag from data is tried one by one.
const fewTags = 8

// address fills in the peer and the tag of r, unless the process has to stop.
func (x *Actor) address(r *match.Request, comm *topology.Communicator, peerRole, tagRole m0.Role) bool {
	in, peers := r.At, comm.Remote(x.p.Rank)
	what := "the destination"
	if r.Listens() {
		what = "the source"
	}
	peer, ok := x.need(in, in.Call.Args[peerRole], sym.Span{Lo: 0, Hi: int64(peers.Size() - 1)}, what)
	switch {
	case !ok:
		return false
	case x.Means(peer, m0.ProcNull):
		r.Peer = m0.NoPeer
		return true
	case x.Means(peer, m0.AnySource) && r.Listens():
		r.Peer = m0.Any
	case x.mayBeNamed(peer, in.Call.Args[peerRole]):
		x.lose(in, "%s of %s may be MPI_PROC_NULL or MPI_ANY_SOURCE, through a computation that is not followed", what, in.Call.Name)
		return false
	case !x.checkRank(in, r.Comm, peers, peer):
		return false
	default:
		r.Peer = peers.Member(int32(peer.N))
	}

	r.Tag = x.s.Facts.Resolve(x.Eval(in.Call.Args[tagRole]))
	if _, few := x.s.Facts.Split(r.Tag, sym.Span{Lo: 0, Hi: fewTags}); few {
		if r.Tag, ok = x.need(in, in.Call.Args[tagRole], sym.Span{Lo: 0, Hi: fewTags}, "the tag"); !ok {
			return false
		}
	}
	if r.AnyTag = r.Tag.Is(m0.AnyTag) && r.Listens(); r.AnyTag {
		return true
	}
	switch x.Log.Comparison(m0.Lt, r.Tag, sym.False); {
	case r.Tag.Kind == sym.Term || r.Tag.IsInt() && r.Tag.N >= 0:
		return true
	case x.Prog.HandlesErrors || !r.Tag.IsInt() && !r.Tag.IsName() || r.Listens() && r.Tag.N == x.Prog.Header.Values[m0.AnyTag]:
		x.lose(in, "the tag of %s is not valid", in.Call.Name)
	case r.Tag.Is(m0.AnyTag):
		x.refuseCall("to send with the tag MPI_ANY_TAG")
	default:
		x.refuseCall("with the tag %d", r.Tag.N)
	}
	return false
}

// mayBeNamed reports whether a peer has the number of a named constant, and has
// got it from arithmetic on terms, which keeps no names.
func (x *Actor) mayBeNamed(peer sym.Value, e *m0.Expr) bool {
	names := &x.Prog.Header.Values
	if !peer.IsInt() || peer.N != names[m0.ProcNull] && peer.N != names[m0.AnySource] || !x.m.Wildcards && !x.m.nullPeers {
		return false
	}
	v := x.Eval(e)
	_, _, _, isChoice := x.Terms.Alternatives(v)
	return v.Kind == sym.Term && !isChoice
}
