package everysize

import (
	"mpidl/analyze/internal/memory"
	"mpidl/extract/m0"
)

// mostRequests bounds the requests of a wait that are looked at one by one.
const mostRequests = 256

// completed returns a request for which nobody has to wait.
func completed() value { return value{kind: request, id: m0.None} }

// wait waits for the requests of a call. Where a walk has filled the array, or any
// one of them will do, it waits for all that the rank has open: what completes
// with more waiting completes with less.
func (x *exec) wait(in *m0.Instr) {
	ids, known := x.requestsOf(in.Call)
	if !known && !x.mayWaitForAll(in.Call) {
		x.giveUp("a request is not known")
	}
	if x.idling.pending = true; known {
		x.awaitSome(ids)
	} else {
		x.awaitAll(pending)
	}
	x.endWait(in, known && in.Call.Kind == m0.WaitAll)
	x.Top().PC++
}

// mayWaitForAll is false in a trip of a walk, which does not see what the trips
// before it have left open.
func (x *exec) mayWaitForAll(call *m0.MPICall) bool {
	return !x.alone && (call.Kind == m0.WaitAny || x.walked && x.class.fixed())
}

// waitsForNothing makes a wait if no request is open.
func (x *exec) waitsForNothing(in *m0.Instr) bool {
	call := in.Call
	if call.Kind != m0.WaitAll && call.Kind != m0.WaitAny || call.Flags != 0 || x.open > 0 || !x.mayWaitForAll(call) {
		return false
	}
	x.idling.pending = true
	x.endWait(in, false)
	return true
}

// requestsOf returns the ops that a call waits for, if they are all known.
func (x *exec) requestsOf(call *m0.MPICall) (ids []int, known bool) {
	count, array := extent(x.eval(call.Args[m0.Count])), x.eval(call.Args[m0.Requests])
	if count > mostRequests {
		return nil, false
	}
	t := x.prog.Header.RequestType
	for i := range count {
		x.spend(1)
		switch v := x.load(value{array.kind, array.id, array.add(i * t.Size())}, t); {
		case v == completed():
		case v.kind == request:
			ids = append(ids, int(v.id))
		case v != handleOf(m0.RequestClass, m0.None):
			return nil, false
		}
	}
	return ids, true
}

// awaitSome waits for those of the given ops that have to be waited for.
func (x *exec) awaitSome(ids []int) {
	open := x.open
	for _, id := range ids {
		if o := &x.ops[id]; o.state == pending {
			x.write(o.call, o.buffer, o.room)
			x.await(id)
		}
	}
	if x.open < open {
		x.steps, x.idling = x.steps+1, idling{}
	}
}

// awaitAll waits for all ops in some state.
func (x *exec) awaitAll(state opState) {
	var ids []int
	for id := range x.ops {
		if o := &x.ops[id]; o.state == state && (state == pending || o.call.Call.Flags&m0.Buffered != 0) {
			if ids = append(ids, id); state == buffered {
				o.state, x.open = pending, x.open+1
			}
		}
	}
	x.awaitSome(ids)
}

// endWait gives the program the results of a wait; all says that each of its
// requests is known to have been retired.
func (x *exec) endWait(in *m0.Instr, all bool) {
	args, h := &in.Call.Args, &x.prog.Header
	count, array := extent(x.eval(args[m0.Count])), x.eval(args[m0.Requests])
	var nulls []cell
	null := cell{Size: h.RequestType.Size(), Type: h.RequestType, Value: handleOf(m0.RequestClass, m0.None)}
	for i := int64(0); all && i < count; i++ {
		null.Offset = i * null.Size
		nulls = append(nulls, null)
	}
	bytes := func(each int64) int64 {
		if count == memory.Endless {
			return memory.Endless
		}
		return count * each
	}
	if args[m0.Status] != nil {
		x.write(in, x.eval(args[m0.Status]), bytes(h.StatusSize))
	}
	x.write(in, array, bytes(null.Size), nulls...)
	x.Set(in.Dst, integer(1))
	x.Set(in.Dst2, value{})
}
