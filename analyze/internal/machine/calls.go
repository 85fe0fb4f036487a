package machine

import (
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// communicate begins or concludes a call that involves other ranks.
func (x *exec) communicate(in *m0.Instr) {
	p, call := x.p, in.Call
	if !p.posted && x.s.gate != nil && (x.s.heldAll || x.s.held == p.rank) && !x.s.gate(x, in) {
		p.status = held
		return
	}
	if call.Flags&m0.Polled != 0 && !p.insists {
		if p.insists = x.spins(); !p.insists {
			p.status = choosing
			return
		}
	}
	p.truncated = sym.False
	switch kind := call.Kind; {
	case kind == m0.WaitAll || kind == m0.WaitAny || kind == m0.WaitSome:
		x.wait(in)
	case kind == m0.DetachBuffer:
		x.detach(in)
	case p.posted:
		for _, id := range p.current {
			if id > 0 {
				x.conclude(in, id-1, x.eval(call.Args[m0.Status]))
			}
		}
		x.succeed(in)
	case kind == m0.Start || kind == m0.FreeRequest:
		x.startOrFree(in)
	case kind == m0.Finalize:
		p.status = finalizing
	case kind.Collective():
		x.joinCollective(in)
	default:
		x.pointToPoint(in)
	}
}

// succeed ends a call that has waited or polled.
func (x *exec) succeed(in *m0.Instr) {
	p := x.p
	p.set(in.Dst, sym.True)
	p.posted, p.insists, p.current = false, false, [2]int32{}
	p.top().pc++
}

// launch posts the requests of a call, and waits for them if the call does.
func (x *exec) launch(in *m0.Instr, requests ...request) {
	p := x.p
	for i, r := range requests {
		id := p.add(r)
		switch {
		case in.Call.Flags&m0.Persistent != 0:
			p.requests[id].idle = true
		case in.Call.Flags&m0.Nonblocking != 0:
			x.activate(id, true)
		default:
			x.activate(id, false)
			p.current[i], p.posted = id+1, true
			continue
		}
		p.set(in.Dst, sym.HandleOf(m0.RequestClass, int64(id)))
		p.top().pc++
	}
	for _, id := range p.current {
		if id > 0 {
			p.await(id - 1)
		}
	}
}

func (x *exec) activate(id int32, inBackground bool) {
	p := x.p
	r := &p.requests[id]
	if r.idle = false; r.kind != collective && r.peer == m0.NoPeer {
		r.done, r.result, r.tag, r.length = true, x.named(m0.ProcNull), x.named(m0.AnyTag), sym.False
		return
	}
	x.Communicates = x.Communicates || r.peer != p.rank && r.kind != collective && x.NP > 1 ||
		r.kind == collective && x.participants(x.s, p.rank, r).size() > 1
	if inBackground && r.kind != sending && r.buffer.Kind != sym.Unset {
		x.spoil(r)
	}
	switch r.kind {
	case sending:
		if r.data = x.payload(r.buffer, r.length); !r.persistent() {
			r.buffer = sym.Value{}
		}
		if x.buffers(r.at.Call) { // the message goes on alone
			message := *r
			message.orphan, message.buffer = true, sym.Value{}
			r.done, r.data = true, nil
			id = p.add(message)
		}
		if x.Optimistic {
			x.noteSend(x.s, p.rank, &p.requests[id])
		}
		p.enqueue(id)
		x.offer(x.s, p, id)
	case collective:
		p.enqueue(id)
		x.tryCollective(id)
	default:
		p.enqueue(id)
		x.accept(x.s, p, id)
	}
}

func (m *Machine) buffers(call *m0.MPICall) bool {
	return call.Flags&m0.Buffered != 0 || m.Buffering == InfiniteBuffering && call.Flags&m0.Synchronous == 0
}

func (x *exec) pointToPoint(in *m0.Instr) {
	call := in.Call
	id, comm := x.communicatorOf(in)
	if comm == nil || x.prog.HandlesErrors && !x.checkCounts(in) {
		return
	}
	var both [2]request
	requests := both[:0]
	if call.Args[m0.Source] != nil {
		r := request{kind: receiving, at: in, comm: id}
		if call.Kind == m0.Probe {
			r.kind = probing
		}
		if !x.address(&r, comm, m0.Source, m0.RecvTag) {
			return
		}
		r.buffer = x.eval(call.Args[m0.RecvBuf])
		r.room, _ = x.bytes(call, m0.RecvCount, m0.RecvType)
		requests = append(requests, r)
	}
	if call.Args[m0.Dest] != nil {
		r := request{kind: sending, at: in, comm: id}
		if !x.address(&r, comm, m0.Dest, m0.SendTag) {
			return
		}
		r.buffer = x.eval(call.Args[m0.SendBuf])
		r.length, _ = x.bytes(call, m0.SendCount, m0.SendType)
		requests = append(requests, r)
	}
	x.launch(in, requests...)
}

// fewTags is the most values for which a tag from data is tried one by one.
const fewTags = 8

// address fills in the peer and the tag of r, unless the process has to stop.
func (x *exec) address(r *request, comm *communicator, peerRole, tagRole m0.Role) bool {
	in, size := r.at, int64(comm.size())
	what := "the destination"
	if r.listens() {
		what = "the source"
	}
	peer, ok := x.need(in, in.Call.Args[peerRole], sym.Span{Lo: 0, Hi: size - 1}, what)
	switch {
	case !ok:
		return false
	case peer.Is(m0.ProcNull):
		r.peer = m0.NoPeer
		return true
	case peer.Is(m0.AnySource) && r.listens():
		r.peer = m0.Any
	case x.mayBeNamed(peer, in.Call.Args[peerRole]):
		x.lose(in, "%s of %s may be MPI_PROC_NULL or MPI_ANY_SOURCE, through a computation that is not followed", what, in.Call.Name)
		return false
	case !x.checkRank(in, r.comm, comm, peer):
		return false
	default:
		r.peer = comm.member(int32(peer.N))
	}

	r.tag = x.s.facts.Resolve(x.eval(in.Call.Args[tagRole]))
	if _, few := x.s.facts.Split(r.tag, sym.Span{Lo: 0, Hi: fewTags}); few {
		if r.tag, ok = x.need(in, in.Call.Args[tagRole], sym.Span{Lo: 0, Hi: fewTags}, "the tag"); !ok {
			return false
		}
	}
	if r.anyTag = r.tag.Is(m0.AnyTag) && r.listens(); r.anyTag {
		return true
	}
	if x.log.comparison(m0.Lt, r.tag, sym.False); r.tag.Kind != sym.Term && (!r.tag.IsInt() || r.tag.N < 0) {
		x.lose(in, "the tag of %s is not valid", in.Call.Name)
		return false
	}
	return true
}

// mayBeNamed reports whether a peer has the number of a named constant, and has
// got it from arithmetic on terms, which keeps no names.
func (x *exec) mayBeNamed(peer sym.Value, e *m0.Expr) bool {
	names := &x.prog.Header.Values
	if !peer.IsInt() || peer.N != names[m0.ProcNull] && peer.N != names[m0.AnySource] || !x.wildcards && !x.nullPeers {
		return false
	}
	v := x.eval(e)
	_, _, _, isChoice := x.terms.Alternatives(v)
	return v.Kind == sym.Term && !isChoice
}

// checkRank stops the process if a rank that it names does not exist.
func (x *exec) checkRank(in *m0.Instr, id int32, comm *communicator, rank sym.Value) bool {
	switch {
	case rank.IsInt() && 0 <= rank.N && rank.N < int64(comm.size()):
		return true
	case x.prog.HandlesErrors || !rank.IsInt():
		x.lose(in, "%s is given a rank that does not exist, and what follows the error is not modelled", in.Call.Name)
	default:
		x.Communicates, x.p.status = true, invalid
		x.p.more().badRank = witness.Stop{
			Kind: witness.BadRank, At: in, Posted: in, Comm: id,
			Peer: int32(max(min(rank.N, math.MaxInt32), math.MinInt32)), Tag: comm.size(),
		}
	}
	return false
}
