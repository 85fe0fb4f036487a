package reduce

import (
	"math"
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// A sink is a rank that goes round between a wildcard probe and a test, and is left just
// as it was by whatever message the probe finds. In the exchange by MPI_Issend and
// MPI_Ibarrier, all ranks are. Taking a message in a sink only completes the send, which
// takes no option from anyone. So it can be moved to any other moment at which the
// receiver is a sink for it, and three kinds of step need no rival:
//
//   - A sink takes a message if it stays a sink until it has: each way on leads to another
//     sink, and in the end to a collective that needs the sender, who waits for the message.
//   - A sink passes its test if it then is a sink again, and can take there what it would
//     have taken before.
//   - All ranks pass their tests if no message is under way, and none can be sent before
//     all have.
type sink struct {
	pattern match.Request
	probe   *machine.Process // the rank at its probe
	test    *machine.Process // and at its test
	tested  []int32
}

// mostPhases bounds the sinks that a rank is followed through.
const mostPhases = 4

// stepInSinks takes such a step, and reports whether there was one.
func (m *Engine) stepInSinks(s *machine.State) bool {
	if !m.Wildcards || m.Without.Has(shortcut.Sinks) {
		return false
	}
	first := s.FirstIn(machine.Choosing)
	if first < 0 || m.noSink[s.Procs[first].Instr()] {
		return false
	}
	if _, ok := m.sinkAt(s, s.Procs[first]); !ok {
		m.noSink[s.Procs[first].Instr()] = true
		return false
	}
	m.Steps += int64(len(s.Procs))
	for _, from := range s.Procs {
		if i := slices.IndexFunc(from.Queue, func(id int32) bool { return from.Requests[id].Kind == match.Sending }); i >= 0 && m.absorb(s, from, from.Queue[i]) {
			return true
		}
	}
	i := slices.IndexFunc(s.Procs, func(p *machine.Process) bool { return p.Status == machine.Choosing && len(p.Queue) == 0 })
	return i >= 0 && (m.passAlone(s, s.Procs[i]) || m.passTogether(s))
}

// sinkAt returns the sink that a process at a poll is.
func (m *Engine) sinkAt(s *machine.State, p *machine.Process) (k sink, ok bool) {
	in := p.Instr()
	if p.Status != machine.Choosing && p.Status != machine.Held || p.Insists || in.Op != m0.MPI || in.Call.Flags&m0.Polled == 0 ||
		p.Has((*match.Request).Listens) {
		return k, false
	}
	views := m.Act(s, m.CopyOf(p)).Circle()
	if len(views) != 2 {
		return k, false
	}
	if k.probe, k.test = views[0], views[1]; k.test.Instr().Call.Kind == m0.Probe {
		k.probe, k.test = k.test, k.probe
	}
	if k.probe.Instr().Call.Kind != m0.Probe || k.test.Instr().Call.Kind != m0.WaitAll {
		return k, false
	}
	var probes, tests bool
	k.pattern, probes = m.Act(s, m.CopyOf(k.probe)).ProbeOf(k.probe.Instr())
	k.tested, tests = m.Act(s, m.CopyOf(k.test)).RequestsOf(k.test.Instr())
	k.tested = slices.DeleteFunc(k.tested, func(id int32) bool { return !p.Active(id) || p.Requests[id].Done })
	return k, probes && tests && k.pattern.Wild() && m.leavesNoTrace(s, k, views)
}

// leavesNoTrace plays a message of which nothing is known, and reports whether it is received
// and brings the rank back to its circle. The sender's rank bears a mark, as in a transcript.
// A check is a trace too, as the message might escape it at another moment.
func (m *Engine) leavesNoTrace(s *machine.State, k sink, circle []*machine.Process) bool {
	defer func(assumed bool) { m.Assumed = assumed }(m.Assumed) // its unknown tag is no datum of the program
	rank, receives := k.probe.Rank, 0
	unknown := func() sym.Value { return m.Terms.FreshIn(m0.I32, sym.Blurred, sym.Span{Hi: math.MaxInt32}) }
	message := match.Request{Kind: match.Sending, Orphan: true, At: k.pattern.At, Comm: k.pattern.Comm, Peer: rank, Tag: k.pattern.Tag, Length: unknown()}
	if k.pattern.AnyTag {
		message.Tag = unknown()
	}
	trial := m.alone(s, k.probe, func(x *machine.Actor, call *m0.MPICall) bool {
		receives++
		return receives == 1 && call.Kind == m0.Recv && call.Flags == 0 &&
			(call.Form == m0.Matched || exec.Marked(x.Pass(call.Args[m0.Source])) && x.Eval(call.Args[m0.RecvTag]) == message.Tag)
	})
	p := trial.Procs[rank]
	if p.Status != machine.Blocked || m.Communicator(&s.Knowledge, message.Comm, rank).Inter() {
		return false
	}
	probe, send := p.Queue[len(p.Queue)-1], p.Add(message)
	p.Enqueue(send)
	p.Queue = slices.Insert(p.Queue[:len(p.Queue)-1], 0, send) // ahead of what the rank has sent itself
	m.MarkReads, m.OnMatch = 0, func(_ int32, _, recv *match.Request) { recv.Result = exec.Mark(recv.Result.N) }
	m.Pair(trial, rank, send, rank, probe)
	m.Drain(trial)
	m.OnMatch = nil
	if trial.Over || p.Status != machine.Held || len(p.Queue) != len(k.probe.Queue) || m.MarkReads != 0 || p.Checks != k.probe.Checks {
		return false
	}
	m.Act(trial, p).TidyUp()
	p.Status = machine.Running
	return slices.ContainsFunc(circle, func(view *machine.Process) bool { return m.Identical(view, p) })
}

// alone returns a copy of s in which the poll of a view succeeds, and that rank has gone
// on by itself through the calls that are allowed.
func (m *Engine) alone(s *machine.State, view *machine.Process, allowed func(*machine.Actor, *m0.MPICall) bool) *machine.State {
	const steps = 20_000
	trial, begun := m.Clone(s), false
	trial.HeldAll, trial.Deadline = true, m.Spent()+steps
	trial.Gate = func(x *machine.Actor, in *m0.Instr) bool {
		if x.Rank() != view.Rank {
			return false
		}
		first := !begun
		begun = true
		return first || allowed(x, in.Call)
	}
	m.Take(trial, machine.Insist(view))
	m.Drain(trial)
	return trial
}

// pastTest returns a copy of s in which a sink has passed its test, and has started what
// it starts next, or nil. The sends that it tests are taken to be done.
func (m *Engine) pastTest(s *machine.State, k sink) *machine.State {
	view := m.CopyOf(k.test)
	for _, id := range k.tested {
		if view.Requests[id].Kind != match.Sending {
			return nil
		}
		view.Release(id, nil)
	}
	trial := m.alone(s, view, func(_ *machine.Actor, call *m0.MPICall) bool {
		return call.Flags&m0.Nonblocking != 0 && (call.Kind == m0.Send || call.Kind == m0.Barrier) || call.Kind == m0.FreeRequest
	})
	if trial.Over || trial.Procs[view.Rank].Status != machine.Held {
		return nil
	}
	return trial
}

// absorb takes the first kind of step, for a send of a process.
func (m *Engine) absorb(s *machine.State, from *machine.Process, send int32) bool {
	r := &from.Requests[send]
	if r.Orphan || r.Bufferable() && m.Buffering != machine.ZeroBuffering {
		return false
	}
	k, ok := m.sinkAt(s, s.Procs[r.Peer])
	if !ok || match.FirstSend(s, from.Rank, &k.pattern, r.Peer) != send {
		return false
	}
	if len(k.tested) == 0 && m.passAlone(s, s.Procs[r.Peer]) { // or an endless sender would keep it from its test
		return true
	}
	if own, isSink := m.sinkAt(s, from); !r.Awaited && (!isSink || !slices.Contains(own.tested, send)) {
		return false
	}
	to, sender := r.Peer, from.Rank
	for later, phase, n := s, k, 0; sender != to && !m.waitsFor(later, phase, sender); n++ {
		if later = m.pastTest(later, phase); later == nil || n == mostPhases {
			return false
		}
		if phase, ok = m.sinkAt(later, later.Procs[to]); !ok || !match.SamePattern(&phase.pattern, &k.pattern) {
			return false
		}
	}
	m.BufferingMatters = m.BufferingMatters || r.Bufferable()
	m.Take(s, machine.Insist(k.probe))
	m.Drain(s)
	queue := s.Procs[to].Queue
	m.Pair(s, sender, send, to, queue[len(queue)-1])
	return true
}

// waitsFor reports whether a sink tests a barrier that a rank has not begun.
func (m *Engine) waitsFor(s *machine.State, k sink, rank int32) bool {
	return slices.ContainsFunc(k.tested, func(id int32) bool {
		r := &k.test.Requests[id]
		if !m.isBarrierOfAll(s, r, k.test.Rank) {
			return false
		}
		a := match.Attend(s, k.test.Rank, id)
		return a.PartOf(a.Members.RankOf(rank)) == nil
	})
}

func (m *Engine) isBarrierOfAll(s *machine.State, r *match.Request, rank int32) bool {
	return r.At.Call.Kind == m0.Barrier && m.synchronises(r.At.Call, m.Communicator(&s.Knowledge, r.Comm, rank))
}

// synchronises reports whether a collective in which each rank needs all is one of the world's ranks.
func (m *Engine) synchronises(call *m0.MPICall, comm *topology.Communicator) bool {
	return comm != nil && int(comm.Size()) == m.NP && !comm.Inter() && !call.MayNotSynchronise
}

// passAlone takes the second kind of step.
func (m *Engine) passAlone(s *machine.State, p *machine.Process) bool {
	k, ok := m.sinkAt(s, p)
	if !ok || len(k.tested) > 0 {
		return false
	}
	later := m.pastTest(s, k)
	if later == nil {
		return false
	}
	next, ok := m.sinkAt(later, later.Procs[p.Rank])
	if ok = ok && match.SamePattern(&next.pattern, &k.pattern); ok {
		m.Take(s, machine.Insist(k.test))
	}
	return ok
}

// passTogether takes the third. No request is open, so no rank has begun a collective
// that another is yet to meet.
func (m *Engine) passTogether(s *machine.State) bool {
	var sinks []sink
	for _, p := range s.Procs {
		k, ok := m.sinkAt(s, p)
		if sinks = append(sinks, k); !ok || len(p.Queue) > 0 || !match.SamePattern(&k.pattern, &sinks[0].pattern) || !m.keepsSilent(s, k) {
			return false
		}
	}
	for _, k := range sinks {
		m.Take(s, machine.Insist(k.test))
	}
	return true
}

// keepsSilent reports whether a sink, once past its test, sends nothing that its pattern
// fits until all ranks have come to a later collective.
func (m *Engine) keepsSilent(s *machine.State, k sink) bool {
	rank, pattern := k.test.Rank, k.pattern
	for range mostPhases {
		if s = m.pastTest(s, k); s == nil {
			return false
		}
		p := s.Procs[rank]
		if p.Has(func(r *match.Request) bool {
			m.Log.Comparison(m0.Eq, r.Tag, pattern.Tag)
			return r.Kind == match.Sending && r.Comm == pattern.Comm && (pattern.AnyTag || !s.Facts.Holds(m.Terms.Binary(m0.Ne, m0.I32, r.Tag, pattern.Tag)))
		}) {
			return false
		}
		if !m.MayYetPost(p, match.Sending, match.TagOf(&pattern)) || m.meetsAll(s, p) {
			return true
		}
		var ok bool
		if k, ok = m.sinkAt(s, p); !ok {
			return false
		}
		if slices.ContainsFunc(k.tested, func(id int32) bool { return m.isBarrierOfAll(s, &p.Requests[id], rank) }) {
			return true
		}
	}
	return false
}

// meetsAll reports whether the call at which a process is held cannot return before all
// ranks have come to it.
func (m *Engine) meetsAll(s *machine.State, p *machine.Process) bool {
	x, in := m.Act(s, m.CopyOf(p)), p.Instr()
	if in.Op != m0.MPI || in.Call.Flags != 0 || !m.synchronises(in.Call, x.LookUp(x.Eval(in.Call.Args[m0.Comm]))) {
		return false
	}
	if in.Call.Kind == m0.Allreduce {
		bytes, known := x.Integer(x.Amount(x.Eval(in.Call.Args[m0.RecvCount]), x.Eval(in.Call.Args[m0.RecvType])))
		return known && bytes > 0
	}
	return in.Call.Kind == m0.Barrier
}
