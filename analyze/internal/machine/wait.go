package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// RequestsOf returns the requests in the array of a call, with noRequest for a
// null handle. ok is false if the process has to stop.
func (x *Actor) RequestsOf(in *m0.Instr) (ids []int32, ok bool) {
	if in.Call.Kind == m0.WaitAccesses {
		window, comm := x.communicatorOf(in)
		return x.signalsOf(m0.Post, window), comm != nil
	}
	count, ok := x.need(in, in.Call.Args[m0.Count], sym.Span{Lo: 0, Hi: int64(2 * x.NP)}, "the count")
	if !ok {
		return nil, false
	}
	for i := range count.N {
		x.Steps++
		v := x.s.Facts.Resolve(x.Load(x.RequestAt(in, int(i)), x.Prog.Header.RequestType))
		if cond, _, _, isChoice := x.Terms.Alternatives(v); isChoice {
			x.m.Assumed, x.p.Status, x.p.question = true, Deciding, cond
			return nil, false
		}
		id, isRequest := v.ID(m0.RequestClass)
		if !isRequest || id >= int64(len(x.p.Requests)) || id >= 0 && (x.p.Requests[id].Kind == match.Unused || x.p.Requests[id].Orphan) {
			x.lose(in, "it is not known which request %s is given", in.Call.Name)
			return nil, false
		}
		// Of an MPI_Isendrecv, the part that is not done stands for both.
		if id >= 0 && in.Call.Kind.Waits() {
			if r := &x.p.Requests[id]; r.Twin != 0 && r.Done && !x.p.Requests[r.Twin-1].Done {
				id = int64(r.Twin - 1)
			}
		}
		ids = append(ids, int32(id))
	}
	return ids, true
}

func (x *Actor) RequestAt(in *m0.Instr, i int) sym.Value {
	return x.Plus(x.Eval(in.Call.Args[m0.Requests]), int64(i)*x.Prog.Header.RequestType.Size())
}

func (x *Actor) wait(in *m0.Instr) {
	p := x.p
	ids, ok := x.RequestsOf(in)
	switch {
	case !ok:
	case in.Call.Kind.WaitsForAll():
		for _, id := range ids {
			if p.Active(id) {
				p.await(id)
			}
		}
		if p.Posted = p.Status == Blocked; !p.Posted {
			if none := !slices.ContainsFunc(ids, p.Active); none && in.Call.Flags&m0.Polled != 0 {
				p.idle(in)
			} else if none {
				p.vacant(in)
			}
			for i, id := range ids {
				x.Retire(in, i, id, i)
			}
			x.Succeed(in)
		}
	case slices.ContainsFunc(ids, p.Active):
		p.Status, p.Insists = Choosing, true
	default:
		if p.idle(in); in.Call.Kind == m0.WaitAny {
			x.Retire(in, 0, match.NoRequest, 0)
		}
		p.Set(in.Dst2, x.Named(m0.Undefined))
		x.Succeed(in)
	}
}

// Retire concludes request id, at index i of the array, into a status.
func (x *Actor) Retire(in *m0.Instr, i int, id int32, nthStatus int) {
	status := x.Plus(x.Eval(in.Call.Args[m0.Status]), int64(nthStatus)*x.Prog.Header.StatusSize)
	if x.Prog.HandlesErrors && status.Kind != sym.Handle { // it may have an error code
		x.Forget(in, status, sym.Int(x.Prog.Header.StatusSize), sym.Blurred)
	}
	if !x.p.Active(id) || x.p.Requests[id].Kind == match.Unused {
		x.setStatus(in, status, x.Named(m0.AnySource), x.Named(m0.AnyTag), sym.False)
		return
	}
	if !x.p.Requests[id].Persistent() && in.Call.Kind != m0.WaitAccesses {
		x.nullify(in, i)
	}
	x.conclude(in, id, status)
}

func (x *Actor) nullify(in *m0.Instr, i int) {
	x.Store(in, x.RequestAt(in, i), x.Prog.Header.RequestType, sym.HandleOf(m0.RequestClass, m0.None))
}

// DoneAmong returns the indexes of the requests that a wait for any may return,
// and whether no others can follow.
func (x *Actor) DoneAmong(ids []int32) (indexes []int, all bool) {
	all = true
	for i, id := range ids {
		if x.p.Active(id) && x.p.Requests[id].Done {
			indexes = append(indexes, i)
		} else if x.p.Active(id) {
			all = false
		}
	}
	return indexes, all
}

// returnSome ends a wait for any or for some with the given indexes.
func (x *Actor) returnSome(in *m0.Instr, indexes []int) {
	ids, _ := x.RequestsOf(in)
	out := x.Eval(in.Call.Args[m0.OutList])
	for n, i := range indexes {
		x.Retire(in, i, ids[i], n)
		x.PutInt(in, out, n, sym.Int(int64(i)))
	}
	if x.p.Set(in.Dst2, sym.Int(int64(len(indexes)))); in.Call.Kind == m0.WaitAny {
		x.p.Set(in.Dst2, sym.Int(int64(indexes[0])))
	}
	x.Succeed(in)
}

func (x *Actor) startOrFree(in *m0.Instr) {
	ids, ok := x.RequestsOf(in)
	if !ok {
		return
	}
	for i, id := range ids {
		switch {
		case id == match.NoRequest || in.Call.Kind == m0.Start && !x.p.Requests[id].Idle:
			x.lose(in, "%s is given a request that is not ready for it", in.Call.Name)
			return
		case in.Call.Kind == m0.Start:
			x.activate(id, true)
		default:
			if twin := x.p.Requests[id].Twin; twin != 0 {
				x.p.Discard(twin - 1)
			}
			x.p.Discard(id)
			x.nullify(in, i)
		}
	}
	x.p.Top().PC++
}

// detach waits until the messages in the attached buffer have left it, which
// may be as late as their receives.
func (x *Actor) detach(in *m0.Instr) {
	p := x.p
	if p.Posted {
		p.Discard(p.current[0] - 1)
	}
	for _, id := range p.Queue {
		if r := &p.Requests[id]; r.Kind == match.Sending && r.At.Call.Flags&m0.Buffered != 0 && !r.Released {
			r.Orphan = false
			p.await(id)
			p.current[0], p.Posted = id+1, true
			return
		}
	}
	x.Forget(in, x.Eval(in.Call.Args[m0.RecvBuf]), sym.Int(m0.Ptr.Size()), sym.Blurred)
	x.Succeed(in)
}
