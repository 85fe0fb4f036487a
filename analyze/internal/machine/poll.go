package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A poll may always say no, but one that is repeated must say yes in the end.
// So we follow a process through its noes. If they lead round in a circle, it
// is really waiting for any one of the polls on that circle.

// Bounds on the circles that are recognised. Any other is followed poll by poll.
const (
	mostViews         = 8
	stepsBetweenPolls = 20_000
)

// Views returns a process at each poll that it gets to by noes alone, itself
// first, and whether one more no leads back to one of them.
func (m *Machine) Views(s *State, p *Process) (views []*Process, closed bool) {
	if p.circle != nil && !m.Log.On() { // the log must see each comparison
		return p.circle, true
	}
	views, after := m.Act(s, m.CopyOf(p)).viewsAndEnd()
	if after != nil && s.Facts.Len() == 0 { // it then holds in every state that shares p
		p.circle = views
	}
	return views, after != nil
}

// Circle is like Views, but returns nil unless the noes lead back to the first.
func (x *Actor) Circle() []*Process {
	if views, after := x.viewsAndEnd(); after != nil && x.Identical(views[0], after) {
		return views
	}
	return nil
}

// aside returns an actor for a copy of p, which stops at its next call.
func (x *Actor) aside(p *Process) *Actor {
	scratch := x.s.Scratch()
	scratch.HeldAll, scratch.Deadline = true, x.Spent()+stepsBetweenPolls
	scratch.Gate = func(*Actor, *m0.Instr) bool { return false }
	return x.m.Act(scratch, x.m.CopyOf(p))
}

// viewsAndEnd is views, with the process once it has come round, or nil.
func (x *Actor) viewsAndEnd() (views []*Process, after *Process) {
	y := x.aside(x.p)
	for len(views) < mostViews {
		y.p.Status = Running
		y.TidyUp()
		if slices.ContainsFunc(views, func(view *Process) bool { return x.Identical(view, y.p) }) {
			return views, y.p
		}
		views = append(views, x.m.CopyOf(y.p))
		y.refuse()
		if y.Advance(); y.p.Status != Held || y.p.Instr().Op != m0.MPI || y.p.Instr().Call.Flags&m0.Polled == 0 {
			break
		}
	}
	return views, nil
}

// spins reports whether the poll at pc is all that the process does until it
// succeeds.
func (x *Actor) spins() bool {
	views, after := x.viewsAndEnd()
	return after != nil && len(views) == 1
}

// refuse ends the poll at pc with a no.
func (x *Actor) refuse() {
	in := x.p.Instr()
	x.p.Set(in.Dst, sym.False)
	if x.p.Set(in.Dst2, x.Named(m0.Undefined)); in.Call.Kind == m0.WaitSome {
		x.p.Set(in.Dst2, sym.False)
	}
	x.p.Top().PC++
}

// knowsArguments reports whether it is clear what a poll asks for. Else the process
// has to stop: data must decide that before MPI can say yes or no.
func (x *Actor) knowsArguments(in *m0.Instr) bool {
	if in.Call.Kind == m0.Probe {
		x.ProbeOf(in)
	} else {
		x.RequestsOf(in)
	}
	return x.p.Status == Running
}

// Answers says whether the poll at pc can succeed now, and whether it has to. One
// whose arguments are open gets yes to both, so that the process goes on to it.
func (x *Actor) Answers() (can, must bool) {
	in := x.p.Instr()
	if in.Call.Kind == m0.Probe {
		return x.probeAnswers(in)
	}
	ids, ok := x.RequestsOf(in)
	if !ok || !slices.ContainsFunc(ids, x.p.Active) {
		return true, true
	}
	done, all := x.DoneAmong(ids)
	return all || !in.Call.Kind.WaitsForAll() && len(done) > 0, false
}

// ProbeOf returns the pattern of the probe at pc, unless it is over at once.
func (x *Actor) ProbeOf(in *m0.Instr) (match.Request, bool) {
	r := match.Request{Kind: match.Probing, At: in}
	id, comm := x.communicatorOf(in)
	r.Comm = id
	ok := comm != nil && x.address(&r, comm, m0.Source, m0.RecvTag) && r.Peer != m0.NoPeer
	return r, ok
}

func (x *Actor) probeAnswers(in *m0.Instr) (can, must bool) {
	r, ok := x.ProbeOf(in)
	if !ok {
		return true, true
	}
	return slices.ContainsFunc(x.s.Procs, func(from *Process) bool {
		send := match.FirstSend(x.s, from.Rank, &r, x.p.Rank)
		return send != match.NoRequest && match.FirstRecv(x.s, x.p.Rank, &from.Requests[send], from.Rank) == match.NoRequest
	}), false
}

// pollOptions returns the ways on for a process at a poll, and whether no
// others can arise while it stays there.
func (m *Machine) pollOptions(s *State, p *Process) (options []Option, final bool) {
	views, closed := m.Views(s, p)
	final = true
	for _, view := range views {
		can, must := m.Act(s, m.CopyOf(view)).Answers()
		if final = final && can; can {
			options = append(options, Insist(view))
		}
		if must {
			return options, final
		}
	}
	if !closed {
		options = append(options, Option{Kind: refuse, Rank: p.Rank, View: views[len(views)-1]})
	}
	return options, final
}

// timeOut returns a check that the process makes again after each poll that
// fails, or nil.
func (x *Actor) timeOut() *m0.Instr {
	x.p.Posted, x.p.Insists = false, false
	switch views, after := x.viewsAndEnd(); {
	case after != nil && after.Checks != x.p.Checks:
		return after.LastCheck
	case after == nil && (x.Exhausted() || x.givesUp(views[len(views)-1])): // there may be one that we have not got to
		return x.p.Instr()
	}
	return nil
}

// givesUp reports whether a process ends the job if its poll fails.
func (x *Actor) givesUp(view *Process) bool {
	y := x.aside(view)
	y.refuse()
	y.Advance()
	return y.p.Exited
}
