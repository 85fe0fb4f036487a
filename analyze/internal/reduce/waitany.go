package reduce

import (
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// returnAllAtOnce handles a rank that waits for any of its requests, again and
// again, when all are done and it never learns which it got. If that goes on
// until none is left, the order leaves no trace, and s is put past the last.
//
// Where the orders are too many to try, a rank that does look is given an index, a
// status and an error code of which nothing is known. Those cover every order.
func (m *Engine) returnAllAtOnce(s *machine.State, rank int32) bool {
	in := s.Procs[rank].Instr()
	if in.Call.Kind != m0.WaitAny {
		return false
	}
	trial := m.Clone(s)
	x := m.Act(trial, m.Own(trial, rank))
	ids, _ := x.RequestsOf(in)
	done, all := x.DoneAmong(ids)
	looks := in.Dst2 != m0.None || in.Call.Args[m0.Status] != nil || m.Prog.HandlesErrors ||
		slices.ContainsFunc(done, func(i int) bool { return x.Process().Requests[ids[i]].Buffer.Kind != sym.Unset })
	if !all || looks && (len(done) <= fewSenders || in.Call.Flags&m0.Polled != 0) {
		return false
	}
	trial.Held, trial.Deadline = rank, m.MaxSteps
	trial.Gate = func(*machine.Actor, *m0.Instr) bool { return false }
	array, reads := x.RequestAt(in, 0), m.RequestReads
	for n := range done {
		if n > 0 {
			x.Process().Status = machine.Running
			x.Advance()
			if x.Process().Status != machine.Held || x.Process().Instr() != in || x.RequestAt(in, 0) != array ||
				x.Eval(in.Call.Args[m0.Count]) != sym.Int(int64(len(ids))) || m.RequestReads != reads ||
				in.Call.Flags&m0.Polled != 0 && len(x.Circle()) != 1 { // a test that fails must leave no trace either
				return false
			}
		}
		if n == len(done)-1 && !retireAll(x, s.Procs[rank], ids, done) {
			return false
		}
		if looks {
			x.Process().Set(in.Dst2, m.Terms.FreshIn(m0.I32, sym.Blurred, sym.Span{Lo: int64(done[0]), Hi: int64(done[len(done)-1])}))
			x.Forget(in, x.Eval(in.Call.Args[m0.Status]), sym.Int(m.Prog.Header.StatusSize), sym.Blurred)
		}
		if m.Prog.HandlesErrors {
			x.Process().Truncated = m.Terms.FreshIn(m0.I32, sym.Blurred, sym.Span{Hi: 1})
		}
		x.Succeed(in)
	}
	trial.Held, trial.Gate = topology.Nobody, nil
	m.Wake(trial, rank)
	*s = *trial
	return true
}

// retireAll concludes the requests at the last wait, since any of them may be open until
// then. It reports whether their handles are as they were in an earlier process.
func retireAll(x *machine.Actor, earlier *machine.Process, ids []int32, done []int) bool {
	p, in := x.Process(), x.Process().Instr()
	for _, i := range done {
		if x.Load(x.RequestAt(in, i), x.Prog.Header.RequestType) != sym.HandleOf(m0.RequestClass, int64(ids[i])) {
			return false
		}
		r := &p.Requests[ids[i]]
		if before, now := earlier.Object(r.Buffer.Obj), p.Object(r.Buffer.Obj); r.Buffer.Kind != sym.Pointer || before == nil || now == nil || *before != *now {
			r.Data = nil // the rank may have written over them
		}
	}
	for _, i := range done {
		x.Retire(in, i, ids[i], 0)
	}
	return true
}
