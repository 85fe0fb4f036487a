package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A poll may always say no, but one that is repeated must say yes in the end.
// So we follow a process through its noes. If they lead round in a circle, it
// is really waiting for any one of the polls on that circle.

const mostViews = 8

// views returns the process at each poll that it gets to by noes alone, itself
// first, and whether one more no leads back to one of them.
func (x *exec) views() (views []*process, closed bool) {
	views, after := x.viewsAndEnd()
	return views, after != nil
}

// viewsAndEnd is views, with the process once it has come round, or nil.
func (x *exec) viewsAndEnd() (views []*process, after *process) {
	scratch := &State{facts: x.s.facts.Clone(), comms: x.s.comms, bound: x.s.bound, heldAll: true, deadline: x.Spent() + 20_000}
	scratch.gate = func(*exec, *m0.Instr) bool { return false }
	y := &exec{x.Machine, scratch, x.copyOf(x.p)}
	for len(views) < mostViews {
		y.p.status = running
		y.tidyUp()
		if slices.ContainsFunc(views, func(view *process) bool { return x.identical(view, y.p) }) {
			return views, y.p
		}
		views = append(views, x.copyOf(y.p))
		y.refuse()
		if y.advance(); y.p.status != held || y.p.instr().Op != m0.MPI || y.p.instr().Call.Flags&m0.Polled == 0 {
			break
		}
	}
	return views, nil
}

// spins reports whether the poll at pc is all that the process does until it
// succeeds.
func (x *exec) spins() bool {
	views, closed := x.views()
	return closed && len(views) == 1
}

// refuse ends the poll at pc with a no.
func (x *exec) refuse() {
	in := x.p.instr()
	x.p.set(in.Dst, sym.False)
	if x.p.set(in.Dst2, x.named(m0.Undefined)); in.Call.Kind == m0.WaitSome {
		x.p.set(in.Dst2, sym.False)
	}
	x.p.top().pc++
}

// answers says whether the poll at pc can succeed now, and whether it has to.
func (x *exec) answers() (can, must bool) {
	in := x.p.instr()
	if in.Call.Kind == m0.Probe {
		return x.probeAnswers(in)
	}
	ids, ok := x.requestsOf(in)
	if !ok || !slices.ContainsFunc(ids, x.p.active) {
		return true, true
	}
	done, all := x.doneAmong(ids)
	return all || in.Call.Kind != m0.WaitAll && len(done) > 0, false
}

// probeOf returns the pattern of the probe at pc, unless it is over at once.
func (x *exec) probeOf(in *m0.Instr) (request, bool) {
	r := request{kind: probing, at: in}
	id, comm := x.communicatorOf(in)
	r.comm = id
	ok := comm != nil && x.address(&r, comm, m0.Source, m0.RecvTag) && r.peer != m0.NoPeer
	return r, ok
}

func (x *exec) probeAnswers(in *m0.Instr) (can, must bool) {
	r, ok := x.probeOf(in)
	if !ok {
		return true, true
	}
	return slices.ContainsFunc(x.s.procs, func(from *process) bool {
		send := x.firstSend(x.s, from, &r, x.p.rank)
		return send != noRequest && x.firstRecv(x.s, x.p, &from.requests[send], from.rank) == noRequest
	}), false
}

// pollOptions returns the ways on for a process at a poll, and whether no
// others can arise while it stays there.
func (x *exec) pollOptions() (options []Option, final bool) {
	views, closed := x.views()
	final = true
	for _, view := range views {
		can, must := x.on(x.copyOf(view)).answers()
		if final = final && can; can {
			options = append(options, Option{kind: insist, rank: x.p.rank, view: view})
		}
		if must {
			return options, final
		}
	}
	if !closed {
		options = append(options, Option{kind: refuse, rank: x.p.rank, view: views[len(views)-1]})
	}
	return options, final
}
