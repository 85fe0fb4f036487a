package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// requestsOf returns the requests in the array of a call, with noRequest for a
// null handle. ok is false if the process has to stop.
func (x *exec) requestsOf(in *m0.Instr) (ids []int32, ok bool) {
	count, ok := x.need(in, in.Call.Args[m0.Count], sym.Span{Lo: 0, Hi: int64(2 * x.NP)}, "the count")
	if !ok {
		return nil, false
	}
	for i := range count.N {
		x.steps++
		v := x.s.facts.Resolve(x.load(x.requestAt(in, int(i)), x.prog.Header.RequestType))
		if cond, _, _, isChoice := x.terms.Alternatives(v); isChoice {
			x.Assumed, x.p.status, x.p.question = true, deciding, cond
			return nil, false
		}
		id, isRequest := v.ID(m0.RequestClass)
		if !isRequest || id >= int64(len(x.p.requests)) || id >= 0 && (x.p.requests[id].kind == unused || x.p.requests[id].orphan) {
			x.lose(in, "it is not known which request %s is given", in.Call.Name)
			return nil, false
		}
		ids = append(ids, int32(id))
	}
	return ids, true
}

func (x *exec) requestAt(in *m0.Instr, i int) sym.Value {
	return x.plus(x.eval(in.Call.Args[m0.Requests]), int64(i)*x.prog.Header.RequestType.Size())
}

func (p *process) active(id int32) bool { return id != noRequest && !p.requests[id].idle }

func (x *exec) wait(in *m0.Instr) {
	p := x.p
	ids, ok := x.requestsOf(in)
	switch {
	case !ok:
	case in.Call.Kind == m0.WaitAll:
		for _, id := range ids {
			if p.active(id) {
				p.await(id)
			}
		}
		if p.posted = p.status == blocked; !p.posted {
			if len(ids) > 0 && !slices.ContainsFunc(ids, p.active) {
				p.idle(in)
			}
			for i, id := range ids {
				x.retire(in, i, id, i)
			}
			x.succeed(in)
		}
	case slices.ContainsFunc(ids, p.active):
		p.status, p.insists = choosing, true
	default:
		if p.idle(in); in.Call.Kind == m0.WaitAny {
			x.retire(in, 0, noRequest, 0)
		}
		p.set(in.Dst2, x.named(m0.Undefined))
		x.succeed(in)
	}
}

// retire concludes request id, at index i of the array, into a status.
func (x *exec) retire(in *m0.Instr, i int, id int32, nthStatus int) {
	status := x.plus(x.eval(in.Call.Args[m0.Status]), int64(nthStatus)*x.prog.Header.StatusSize)
	if !x.p.active(id) || x.p.requests[id].kind == unused {
		x.setStatus(in, status, x.named(m0.AnySource), x.named(m0.AnyTag), sym.False)
		return
	}
	if !x.p.requests[id].persistent() {
		x.nullify(in, i)
	}
	x.conclude(in, id, status)
}

func (x *exec) nullify(in *m0.Instr, i int) {
	x.store(in, x.requestAt(in, i), x.prog.Header.RequestType, sym.HandleOf(m0.RequestClass, m0.None))
}

// doneAmong returns the indexes of the requests that a wait for any may return,
// and whether no others can follow.
func (x *exec) doneAmong(ids []int32) (indexes []int, all bool) {
	all = true
	for i, id := range ids {
		if x.p.active(id) && x.p.requests[id].done {
			indexes = append(indexes, i)
		} else if x.p.active(id) {
			all = false
		}
	}
	return indexes, all
}

// returnSome ends a wait for any or for some with the given indexes.
func (x *exec) returnSome(in *m0.Instr, indexes []int) {
	ids, _ := x.requestsOf(in)
	out := x.eval(in.Call.Args[m0.OutList])
	for n, i := range indexes {
		x.retire(in, i, ids[i], n)
		x.putInt(in, out, n, sym.Int(int64(i)))
	}
	if x.p.set(in.Dst2, sym.Int(int64(len(indexes)))); in.Call.Kind == m0.WaitAny {
		x.p.set(in.Dst2, sym.Int(int64(indexes[0])))
	}
	x.succeed(in)
}

func (x *exec) startOrFree(in *m0.Instr) {
	ids, ok := x.requestsOf(in)
	if !ok {
		return
	}
	for i, id := range ids {
		switch {
		case id == noRequest || in.Call.Kind == m0.Start && !x.p.requests[id].idle:
			x.lose(in, "%s is given a request that is not ready for it", in.Call.Name)
			return
		case in.Call.Kind == m0.Start:
			x.activate(id, true)
		default:
			x.p.discard(id)
			x.nullify(in, i)
		}
	}
	x.p.top().pc++
}

// detach waits until the messages in the attached buffer have been received.
func (x *exec) detach(in *m0.Instr) {
	p := x.p
	if p.posted {
		p.discard(p.current[0] - 1)
	}
	for _, id := range p.queue {
		if r := &p.requests[id]; r.kind == sending && r.at.Call.Flags&m0.Buffered != 0 {
			r.orphan = false
			p.await(id)
			p.current[0], p.posted = id+1, true
			return
		}
	}
	x.forget(in, x.eval(in.Call.Args[m0.RecvBuf]), sym.Int(m0.Ptr.Size()), sym.Blurred)
	x.succeed(in)
}

// returnAllAtOnce handles a rank that waits for any of its requests, again and
// again, when all are done and it never learns which it got. If that goes on
// until none is left, the order leaves no trace, and s is put past the last.
func (m *Machine) returnAllAtOnce(s *State, rank int32) bool {
	in := s.procs[rank].instr()
	if in.Call.Kind != m0.WaitAny || in.Dst2 != m0.None || in.Call.Args[m0.Status] != nil {
		return false
	}
	trial := m.Clone(s)
	x := &exec{m, trial, m.own(trial, rank)}
	ids, _ := x.requestsOf(in)
	done, all := x.doneAmong(ids)
	if !all || slices.ContainsFunc(done, func(i int) bool { return x.p.requests[ids[i]].buffer.Kind != sym.Unset }) {
		return false
	}
	trial.held, trial.deadline = rank, m.MaxSteps
	trial.gate = func(*exec, *m0.Instr) bool { return false }
	array, reads := x.requestAt(in, 0), m.requestReads
	for n, i := range done {
		if n > 0 {
			x.p.status = running
			x.advance()
			if x.p.status != held || x.p.instr() != in || x.requestAt(in, 0) != array ||
				x.eval(in.Call.Args[m0.Count]) != sym.Int(int64(len(ids))) || m.requestReads != reads ||
				x.load(x.requestAt(in, i), m.prog.Header.RequestType) != sym.HandleOf(m0.RequestClass, int64(ids[i])) {
				return false
			}
		}
		x.retire(in, i, ids[i], 0)
		x.succeed(in)
	}
	trial.held, trial.gate = nobody, nil
	m.wake(trial, rank)
	*s = *trial
	return true
}
