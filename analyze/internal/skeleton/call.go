package skeleton

import (
	"math"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// note writes down a call, and leaves unknown what it would have brought.
func (t *tracer) note(p *walker, in *m0.Instr, out m0.Skeleton) m0.Skeleton {
	x := t.on(p)
	node := m0.Node{Kind: m0.OtherNode, At: in, Peer: m0.NoPeer}
	node.Loop, node.Trip = p.Trip()
	p.Top().PC++
	switch in.Op {
	case m0.Exit:
		p.end(false)
		return out
	case m0.Opaque:
		t.failed = t.failed || t.strict
		return append(out, node)
	}
	call := in.Call
	if call.Kind == m0.Finalize {
		p.end(true)
		node.Kind = m0.CollectiveNode
		return append(out, node)
	}
	var comm *topology.Communicator
	if handle := x.Eval(call.Args[m0.Comm]); handle.Kind != sym.Unset {
		if comm, node.Comm = x.LookUp(handle), int32(m0.Handle(handle.N).ID()); comm == nil {
			node.Comm = m0.Unsure
		}
	}
	t.failed = t.failed || t.strict && (call.Kind != m0.Send && call.Kind != m0.Recv || t.Prog.HandlesErrors || call.Flags&^m0.Synchronous != 0 ||
		node.Comm != m0.World || call.Args[m0.RecvBuf] != nil || call.Args[m0.Status] != nil)

	switch {
	case call.Kind.Collective():
		if node.Kind = m0.CollectiveNode; call.Args[m0.Root] != nil {
			node.Peer = t.number(x, call.Args[m0.Root], m0.NumNames)
		}
		out = append(out, node)
	case call.Kind.Transfers():
		out = t.noteMessage(x, node, m0.SendNode, comm, out)
		out = t.noteMessage(x, node, m0.RecvNode, comm, out)
	default:
		out = append(out, node)
	}
	for _, dst := range []int{in.Dst, in.Dst2} {
		if dst != m0.None {
			p.Set(dst, t.Terms.Fresh(m0.I32, sym.World))
		}
	}
	if call.Flags&(m0.Nonblocking|m0.Persistent) != 0 {
		p.Set(in.Dst, sym.HandleOf(m0.RequestClass, m0.None))
	}
	if buffer := call.Args[m0.RecvBuf]; buffer != nil {
		room, _ := x.Bytes(call, m0.RecvCount, m0.RecvType)
		x.Forget(in, x.Eval(buffer), room, sym.World)
	}
	if status := call.Args[m0.Status]; status != nil {
		x.Forget(in, x.Eval(status), sym.Value{}, sym.World)
	}
	return out
}

func (t *tracer) noteMessage(x *exec.Runner, node m0.Node, kind m0.NodeKind, comm *topology.Communicator, out m0.Skeleton) m0.Skeleton {
	peer, tag := node.At.Call.Args[m0.Dest], node.At.Call.Args[m0.SendTag]
	anyPeer, anyTag := m0.NumNames, m0.NumNames
	if kind == m0.RecvNode {
		peer, tag, anyPeer, anyTag = node.At.Call.Args[m0.Source], node.At.Call.Args[m0.RecvTag], m0.AnySource, m0.AnyTag
	}
	if peer == nil || x.Means(x.Eval(peer), m0.ProcNull) {
		return out
	}
	node.Kind, node.Peer, node.Tag = kind, t.number(x, peer, anyPeer), t.number(x, tag, anyTag)
	switch {
	case node.Peer < 0:
	case comm == nil:
		node.Peer = m0.Unsure
	case node.Peer < comm.Remote(x.Rank()).Size():
		node.Peer = comm.Remote(x.Rank()).Member(node.Peer)
	}
	t.failed = t.failed || t.strict && (node.Peer < 0 || int(node.Peer) >= t.NP || node.Tag < 0)
	return append(out, node)
}

// number returns the value of e as a Node holds it.
func (t *tracer) number(x *exec.Runner, e *m0.Expr, wildcard m0.Name) int32 {
	v := t.s.Facts.Resolve(x.Eval(e))
	switch x.Log.Pin(v); {
	case v.Is(wildcard):
		return m0.Any
	case !v.IsInt() || v.N < 0 || v.N > math.MaxInt32:
		return m0.Unsure
	}
	return int32(v.N)
}
