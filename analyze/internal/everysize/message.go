package everysize

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/extract/m0"
)

// near is how far from a fixed rank its peer may be without being fixed too.
const near = 8

func (x *exec) communicate(in *m0.Instr) {
	call := in.Call
	switch {
	case call.Flags&(m0.Polled|m0.Persistent) != 0 || call.Flags&m0.Nonblocking != 0 && (call.Kind == m0.Sendrecv || call.Kind == m0.Dup),
		call.Form == m0.Matched || call.Form == m0.Neighbourly:
		x.giveUp("a call is not followed")
	case call.Kind == m0.Finalize:
		x.awaitAll(pending)
		x.status = finalizing
	case call.Kind.Collective():
		x.status = meeting
	case call.Kind.Transfers():
		x.exchange(in)
	case call.Kind == m0.Probe:
		x.probe(in)
	case call.Kind == m0.WaitAll || call.Kind == m0.WaitAny:
		x.wait(in)
	case call.Kind == m0.DetachBuffer && !x.alone:
		x.idling.pending = true
		x.awaitAll(buffered)
		x.forgetAll(in, call.Args[m0.RecvBuf])
		x.Top().PC++
	default:
		x.giveUp("a call is not followed")
	}
}

// exchange makes a send, a receive, or both at once.
func (x *exec) exchange(in *m0.Instr) {
	call := in.Call
	if x.eval(call.Args[m0.Source]).is(m0.AnySource) {
		x.status = gathering
		return
	}
	send, sends := x.address(in, true)
	recv, receives := x.address(in, false)
	if sends && x.offers(&send) || receives && x.listens(&recv) {
		return
	}
	x.impatient, x.idling.pending = false, true // unless it posts something
	first := len(x.ops)
	if sends {
		send.payload = x.payload(call)
		x.post(send)
	}
	if receives {
		recv.buffer, recv.room = x.spoil(in)
		x.post(recv)
	}
	if call.Flags&m0.Nonblocking != 0 {
		x.Set(in.Dst, completed())
		if len(x.ops) > first {
			x.Set(in.Dst, value{kind: request, id: int32(first)})
		}
	} else {
		x.block(first)
		x.conclude(in, &recv, receives)
	}
	x.Top().PC++
}

// block waits for the ops from first on.
func (x *exec) block(first int) {
	waits := false
	for id := first; id < len(x.ops); id++ {
		if x.ops[id].state == pending {
			x.await(id)
			waits = true
		}
	}
	if waits {
		x.steps++
	}
}

// conclude gives the program the results of a blocking receive.
func (x *exec) conclude(in *m0.Instr, recv *op, receives bool) {
	x.Set(in.Dst, integer(1))
	if !receives {
		x.setStatus(in, value{}, value{})
		return
	}
	if recv.payload.Value.kind != unknown {
		x.store(in, recv.buffer, recv.payload.Type, recv.payload.Value)
	}
	if x.master != nil && recv.peer == *x.master {
		x.exposed = 0
	}
	x.setStatus(in, numberOf(recv.peer), recv.tag)
}

func (x *exec) setStatus(in *m0.Instr, source, tag value) {
	if in.Call.Args[m0.Status] == nil {
		return
	}
	h, addr := &x.prog.Header, x.eval(in.Call.Args[m0.Status])
	if x.write(in, addr, h.StatusSize); addr.isPointer() {
		x.store(in, x.onPointer(m0.Add, addr, integer(h.SourceOffset)), m0.I32, source)
		x.store(in, x.onPointer(m0.Add, addr, integer(h.TagOffset)), m0.I32, unless(tag.is(m0.AnyTag), tag))
	}
}

// address returns the send or the receive of a call, if it has one with a peer.
func (x *exec) address(in *m0.Instr, sends bool) (o op, ok bool) {
	peerRole, tagRole := m0.Source, m0.RecvTag
	if sends {
		peerRole, tagRole = m0.Dest, m0.SendTag
	}
	if in.Call.Args[peerRole] == nil {
		return o, false
	}
	o = op{sends: sends, call: in, comm: x.requireCommunicator(in.Call)}
	x.requireValid(in.Call)
	peer := x.eval(in.Call.Args[peerRole])
	if peer.is(m0.ProcNull) {
		return o, false
	}
	o.peer, o.tag = x.requireRank(peer), x.requireTag(in.Call, tagRole)
	if sends && (in.Call.Flags&m0.Buffered != 0 || x.buffering && in.Call.Flags&m0.Synchronous == 0) {
		o.state = buffered
	}
	return o, true
}

func (x *exec) requireCommunicator(call *m0.MPICall) int64 {
	id, ok := x.communicator(call)
	if !ok {
		x.giveUp("a communicator is not the world")
	}
	return id
}

func (x *exec) requireRank(rank value) linear {
	if rank = rank.plain(); rank.kind != number || !rank.tame() || rank.r != 0 && rank.r != 1 {
		x.giveUp("a peer is not a constant, the rank or the size, plus a constant")
	}
	if !x.surely(rank.linear) || !x.surely(x.size().minus(rank.linear).add(-1)) {
		x.suspect("a rank does not exist")
	}
	if rank.n != 0 && (rank.n != 1 || rank.r != 0) {
		x.giveUp("a peer is not a constant, the rank or the size, plus a constant")
	}
	return rank.linear
}

func (x *exec) requireTag(call *m0.MPICall, role m0.Role) value {
	tag := x.eval(call.Args[role]).plain()
	switch {
	case tag.kind == number && tag.tame() && x.surely(tag.linear) && (!x.prog.HandlesErrors || tag.isInt() && tag.c <= match.GreatestSafeTag):
	case tag.kind == shared && !x.prog.HandlesErrors: // a wrong one ends the job
	case tag.is(m0.AnyTag) && role == m0.RecvTag:
	default:
		x.giveUp("a tag is not known")
	}
	return tag
}

func (x *exec) post(o op) {
	x.spend(2)
	if distance := o.peer.minus(x.class.rank()); o.peer.r == 0 && x.fixedAt(o.peer) == nil &&
		(!distance.isConstant() || abs(distance.c) > near) {
		x.cutAt(o.peer, o.peer.add(1))
	}
	if o.state == pending {
		x.open++
	}
	o.posted, x.idling = point{step: x.steps}, idling{}
	x.ops = append(x.ops, o)
	x.notePeer(o.peer)
}

// layout returns the element type and the bytes of a buffer, endless if unknown.
// ok is false if the datatype is a derived one, which may reach anywhere.
func (x *exec) layout(call *m0.MPICall, count, datatype m0.Role) (elem m0.Type, bytes int64, ok bool) {
	t := x.eval(call.Args[datatype])
	elem, each, ok := m0.Handle(t.c).Layout()
	ok = ok && m0.Handle(t.c).Padding() == 0 // or some bytes of the buffer stay as they were
	if n := extent(x.eval(call.Args[count])); n < memory.Endless && tameFactor(each) {
		return elem, n * each, ok && t.kind == handle
	}
	return elem, memory.Endless, ok && t.kind == handle
}

// spoil forgets what a call may receive, and returns where that is.
func (x *exec) spoil(in *m0.Instr) (buffer value, room int64) {
	if in.Call.Args[m0.RecvBuf] == nil {
		return value{}, 0
	}
	buffer = x.eval(in.Call.Args[m0.RecvBuf])
	_, room, plain := x.layout(in.Call, m0.RecvCount, m0.RecvType)
	switch kind := in.Call.Kind; {
	case !plain:
		x.smash(x.prog.Described)
		fallthrough
	case in.Call.Flags&m0.Irregular != 0:
		buffer, room = anywhereIn(buffer), memory.Endless
	case kind == m0.Gather || kind == m0.Allgather || kind == m0.Alltoall:
		room = memory.Endless
	}
	x.write(in, buffer, room)
	return buffer, room
}

// payload returns the integer that a fixed rank sends, if it sends just one.
func (x *exec) payload(call *m0.MPICall) cell {
	if call.Args[m0.SendBuf] == nil || !x.class.fixed() {
		return cell{}
	}
	addr := x.eval(call.Args[m0.SendBuf])
	elem, bytes, plain := x.layout(call, m0.SendCount, m0.SendType)
	if !plain || !elem.Integer() || bytes != elem.Size() || !addr.exact() || x.objectAt(addr) == nil {
		return cell{}
	}
	v := x.load(addr, elem)
	if v.kind == unknown && !x.alone { // only one rank holds it, so all who do agree
		v = x.terms.atom()
		x.store(x.Instr(), addr, elem, v)
	}
	return cell{Type: elem, Value: unless(!v.sameOnAllRanks(), v)}
}

// listens guesses what a receive gets, or stops the process until it can. The
// guess is held against the send when the two are matched.
func (x *exec) listens(recv *op) bool {
	call, from := recv.call.Call, x.fixedAt(recv.peer)
	if call.Args[m0.RecvBuf] == nil || call.Flags&m0.Nonblocking != 0 || from == nil || from == x.class || x.alone {
		return false
	}
	elem, room, plain := x.layout(call, m0.RecvCount, m0.RecvType)
	if !plain || !elem.Integer() || room != elem.Size() {
		return false
	}
	sends, n := x.team[from.id].with(x.class, true), len(x.with(from, false))
	if n < len(sends) && sends[n].payload.Type == elem && sends[n].tag == recv.tag {
		recv.payload = sends[n].payload
	}
	if n >= len(sends) && !x.impatient {
		x.status = listening
	}
	return x.status == listening
}

// probe accepts a probe for the very message that the next call receives, which
// blocks no longer than that receive does.
func (x *exec) probe(in *m0.Instr) {
	wanted, ok := x.address(in, false)
	x.conclude(in, &wanted, ok)
	x.Top().PC++
	ahead := x.on(x.clone(x.process))
	if next := ahead.nextCall(); next != nil && next.Call.Kind == m0.Recv && next.Call.Flags == 0 {
		if got, _ := ahead.address(next, false); got.comm == wanted.comm && got.peer == wanted.peer && got.tag == wanted.tag {
			return
		}
	}
	x.giveUp("a probe is not followed by its receive")
}

// nextCall runs up to a call that involves another rank, and returns it, or nil if
// the process stops before.
func (x *exec) nextCall() *m0.Instr {
	defer func(was bool) { x.alone = was }(x.alone)
	for x.alone = true; x.status == running; x.step() {
		if in := x.Instr(); in.Op == m0.MPI && in.Communicates() {
			return in
		}
	}
	return nil
}
