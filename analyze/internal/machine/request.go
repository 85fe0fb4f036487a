package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A request is a send, a receive or a part in a collective, from when it is
// posted until both it has a partner and the program has seen it complete.
type request struct {
	kind    requestKind
	queued  bool // it has no partner yet
	done    bool // a wait for it would return
	idle    bool // persistent, and not started
	awaited bool // the process is blocked on it
	orphan  bool // the program has no more use for it
	anyTag  bool
	elem    m0.Type // of a reduction

	comm int32
	peer int32 // a rank of the world, m0.Any or m0.NoPeer; a collective's root in comm

	at *m0.Instr

	// A collective keeps its operation, colour, group or topology in tag.
	tag    sym.Value
	buffer sym.Value
	room   sym.Value // the bytes at buffer; Unset if the datatype is not known
	length sym.Value // the bytes sent, to each rank; the key of a split
	result sym.Value // the source of a message, or a new communicator
	data   *object

	amounts *object // of a collective that moves data; see measure
}

type requestKind uint8

const (
	unused requestKind = iota
	sending
	receiving
	probing
	collective
)

func (r *request) shape(w *words) {
	if w.emit(int64(r.kind)); r.kind != unused {
		w.emit(flag(r.queued), flag(r.done), flag(r.idle), flag(r.awaited), flag(r.orphan), flag(r.anyTag))
		w.emit(int64(r.comm), int64(r.peer), int64(r.at.ID))
	}
}

func (r *request) listens() bool { return r.kind == receiving || r.kind == probing }

func (r *request) wild() bool { return r.listens() && r.peer == m0.Any }

func (r *request) persistent() bool { return r.at.Call.Flags&m0.Persistent != 0 }

// add gives r the lowest free number, so that like states number alike.
func (p *process) add(r request) int32 {
	for int(p.free) < len(p.requests) && p.requests[p.free].kind != unused {
		p.free++
	}
	if int(p.free) >= len(p.requests) {
		p.free, p.requests = int32(len(p.requests)), append(p.requests, request{})
	}
	p.requests[p.free] = r
	return p.free
}

// discard ends the program's use of a request.
func (p *process) discard(id int32) {
	if r := &p.requests[id]; r.queued {
		r.orphan, r.awaited = true, false
	} else {
		*r, p.free = request{}, min(p.free, id)
	}
}

func (p *process) enqueue(id int32) {
	p.requests[id].queued = true
	p.queue = append(p.queue, id)
}

// resolve takes a request out of its queue, now that it has a partner.
func (m *Machine) resolve(s *State, p *process, id int32) {
	if i := slices.Index(p.queue, id); i == 0 && len(p.queue) > 1 {
		p.queue = p.queue[1:]
	} else {
		m.steps += int64(len(p.queue) / 32)
		p.queue = slices.Delete(p.queue, i, i+1)
	}
	p.requests[id].queued = false
	if p.requests[id].orphan {
		p.discard(id)
	} else {
		m.finish(s, p, id)
	}
}

// finish lets a wait for the request return.
func (m *Machine) finish(s *State, p *process, id int32) {
	r := &p.requests[id]
	wasAwaited := r.awaited
	if r.done, r.awaited = true, false; wasAwaited {
		if p.awaited--; p.awaited == 0 && p.status == blocked {
			m.wake(s, p.rank)
		}
	}
}

// await blocks the process until a request is done.
func (p *process) await(id int32) {
	if r := &p.requests[id]; !r.done && !r.awaited {
		r.awaited, p.status = true, blocked
		p.awaited++
	}
}

// conclude hands the results of a done request to the program.
func (x *exec) conclude(in *m0.Instr, id int32, status sym.Value) {
	r := x.p.requests[id]
	if r.kind == probing {
		x.p.idle(in)
	} else {
		x.p.calls++
	}
	if r.kind == receiving && r.peer != m0.NoPeer && x.prog.HandlesErrors {
		x.noteTruncation(&r)
	}
	if r.kind == collective && r.result.Kind != sym.Unset {
		x.p.set(in.Dst2, r.result)
	}
	if r.listens() {
		x.setStatus(in, status, r.result, r.tag, r.length)
	}
	if r.kind != sending && r.buffer.Kind != sym.Unset && (r.peer != m0.NoPeer || r.kind == collective) {
		x.deliver(&r)
	}
	if own := &x.p.requests[id]; r.persistent() {
		own.idle, own.done, own.data, own.result = true, false, nil, sym.Value{}
	} else {
		x.p.discard(id)
	}
}

func (x *exec) deliver(r *request) {
	size := x.extent(r.room)
	if r.kind == receiving && r.room.Kind != sym.Unset && x.extent(r.length) < endless {
		size = min(size, x.extent(r.length))
	} else if r.data == nil || size == endless {
		x.spoil(r)
		return
	}
	x.write(r.at, r.buffer, size, r.data)
}

// spoil forgets all that a receive may write.
func (x *exec) spoil(r *request) {
	x.forget(r.at, r.buffer, r.room, sym.Blurred)
	if r.room.Kind == sym.Unset && r.buffer.Kind != sym.Unset {
		x.smash(x.prog.Described)
	}
}

func (x *exec) setStatus(in *m0.Instr, addr, source, tag, length sym.Value) {
	if addr.Kind == sym.Unset || addr.Kind == sym.Handle {
		return
	}
	h := &x.prog.Header
	x.store(in, x.plus(addr, h.SourceOffset), m0.I32, source)
	x.store(in, x.plus(addr, h.TagOffset), m0.I32, tag)
	x.store(in, x.plus(addr, h.LengthOffset), m0.I32, length)
}

func (x *exec) plus(addr sym.Value, bytes int64) sym.Value {
	if bytes == 0 || addr.Kind == sym.Unset || addr.Kind == sym.Handle {
		return addr
	}
	return x.terms.Binary(m0.Add, m0.Ptr, addr, sym.Int(bytes))
}

// payload returns the bytes at addr, if both are known.
func (x *exec) payload(addr, size sym.Value) *object {
	if addr.Kind == sym.Unset || x.extent(size) == endless {
		return nil
	}
	return x.read(addr, x.extent(size))
}
