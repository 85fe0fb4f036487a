package oracle

import "slices"

// An operation is a send, a receive, a probe or one rank's part in a collective.
type operation struct {
	id     int // from 1; its request, unless that is persistent
	name   string
	action action
	mode   sendMode
	comm   int
	peer   int // or root, in comm; a receive's becomes that of its message
	tag    int // likewise; for a collective, its number in comm
	value  int64
	extra  int64 // a reduction, or the key of a split
	buffer int   // the cell for result; 0 for none
	result [maxRanks]int64
	count  int // of result

	complete bool // its request can be completed
	matched  bool // all its partners have met it
	released bool // its request has been completed or freed
}

type persistent struct {
	pattern operation
	source  int // the cell that a send reads
	active  int // an operation, or 0
}

// mpi does a call as far as it needs no choice, and reports any progress.
func (r *rank) mpi(w *world, s *stmt) bool {
	switch call := mpiCalls[s.name]; call.action {
	case doAbort:
		w.aborted = true
		return false
	case doTest, doIprobe, doWaitAny:
		return false
	case doRank:
		r.store(r.place(s.with["in"]), int64(r.rankIn(r.comm(s))))
	case doSize:
		r.store(r.place(s.with["in"]), int64(len(r.run.comms[r.comm(s)])))
	case doWait:
		if !r.allComplete(s) {
			return false
		}
		r.finishAll(s)
	case doStart:
		r.start(s)
	case doFreeRequest:
		r.freeRequest(r.place(s.with["request"]))
	default:
		return r.communicate(s, call)
	}
	r.top().pc++
	return true
}

func (r *rank) comm(s *stmt) int {
	comm := int(r.eval(s.with["comm"]))
	if comm == nullComm {
		reject("null communicator")
	}
	return comm
}

func (r *rank) rankIn(comm int) int { return slices.Index(r.run.comms[comm], r.id) }

func (r *rank) communicate(s *stmt, call mpiCall) bool {
	if len(r.awaited) > 0 {
		return r.endBlocking(s)
	}
	ops := r.describe(s, call)
	if r.halted {
		return false
	}
	request := s.with["request"]
	if request == nil {
		for _, op := range ops {
			r.awaited = append(r.awaited, r.post(op))
		}
		return true
	}
	if call.persistent {
		p := persistent{pattern: ops[0]}
		if call.action == doSend {
			p.source = r.place(s.with["out"])
		}
		r.persistent = append(r.persistent, p)
		r.store(r.place(request), -int64(len(r.persistent)))
	} else {
		r.store(r.place(request), int64(r.post(ops[0])))
	}
	r.top().pc++
	return true
}

func (r *rank) endBlocking(s *stmt) bool {
	if slices.ContainsFunc(r.awaited, func(id int) bool { return !r.op(id).complete }) {
		return false
	}
	for _, id := range r.awaited {
		r.release(id, s.with["status"])
	}
	if s.name == "MPI_Comm_free" {
		r.store(r.place(s.with["comm"]), nullComm)
	}
	r.awaited = r.awaited[:0]
	r.top().pc++
	return true
}

// describe returns the operations that a call begins.
func (r *rank) describe(s *stmt, call mpiCall) []operation {
	op := operation{name: s.name, action: call.action, mode: call.mode, comm: r.comm(s)}
	if call.action == doCollective {
		return []operation{r.describeCollective(s, op)}
	}
	var ops []operation
	if s.with["to"] != nil {
		send := op
		send.action, send.peer, send.tag = doSend, r.peer(s, "to"), r.tag(s, "tag")
		if out := s.with["out"]; out != nil {
			send.value = r.eval(out)
		} else {
			send.value = r.eval(s.with["in"])
		}
		ops = append(ops, send)
	}
	if s.with["from"] != nil {
		op.action, op.peer, op.tag = doProbe, r.peer(s, "from"), r.tag(s, "want")
		if in := s.with["in"]; in != nil {
			op.action, op.buffer = doReceive, r.place(in)
		}
		ops = append(ops, op)
	}
	return ops
}

func (r *rank) peer(s *stmt, role string) int {
	peer := int(r.eval(s.with[role]))
	switch {
	case peer == procNull && role != "root", peer == anySource && role == "from":
	case peer < 0:
		reject("a negative rank, which may be a constant of MPI")
	case peer >= len(r.run.comms[r.comm(s)]):
		r.halted = true
	}
	return peer
}

func (r *rank) tag(s *stmt, role string) int {
	const leastUpperBound = 32767
	tag := int(r.eval(s.with[role]))
	if (tag < 0 || tag > leastUpperBound) && (tag != anyTag || role != "want") {
		reject("a tag out of range")
	}
	return tag
}

func (r *rank) post(op operation) int {
	r.posted++
	op.id = r.posted
	switch {
	case op.peer == procNull:
		op.complete, op.matched, op.buffer, op.tag = true, true, 0, anyTag
	case op.action == doSend:
		op.complete = op.mode == bufferedMode || op.mode == standardMode && r.run.program.buffered
	case op.buffer != 0:
		r.store(op.buffer, incoming)
	}
	r.ops = append(r.ops, op)
	return op.id
}

func (r *rank) op(id int) *operation {
	for i := range r.ops {
		if op := &r.ops[i]; op.id == id && !op.released {
			return op
		}
	}
	panic(rejection("a stale request"))
}

// release hands a complete operation's data and status to the program.
func (r *rank) release(id int, status *expr) {
	op := r.op(id)
	op.released = true
	if op.buffer != 0 {
		copy(r.memory[op.buffer:], op.result[:op.count])
	}
	if op.action == doReceive || op.action == doProbe {
		r.setStatus(status, int64(op.peer), int64(op.tag))
	} else {
		r.setStatus(status, unset, unset)
	}
}

func (r *rank) setStatus(status *expr, source, tag int64) {
	if status != nil {
		at := r.place(status)
		r.memory[at], r.memory[at+1] = source, tag
	}
}
