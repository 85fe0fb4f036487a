package everysize

import (
	"slices"

	"mpidl/extract/m0"
)

// A gather is a loop in which one fixed rank, the master, takes a message from any
// source as often as there are other ranks, and may answer each at once. Like a
// collective it lies between two segments, and the order of arrival is immaterial
// so long as no worker can send a second message that fits before it is over.

// A round is one trip of a gather.
type round struct {
	comm, replyComm int64
	tag, replyTag   value // replyTag is unknown if there is no answer
}

// mostGathers bounds the tags that are gathered, to fit process.exposed.
const mostGathers = 64

// offers stops a worker at a send that may be its part of a gather.
func (x *exec) offers(send *op) bool {
	if x.master == nil || x.class.rank() == *x.master {
		return false
	}
	if hits, known := x.zero(send.peer.minus(*x.master)); known && !hits {
		return false
	}
	for i, tag := range x.gatherTags {
		if x.exposed&(1<<i) != 0 && (tag.is(m0.AnyTag) || !tag.isInt() || !send.tag.isInt() || tag == send.tag) {
			x.suspect("a receive from any source may take a later message")
		}
	}
	if call := send.call.Call; call.Kind == m0.Send && call.Flags&m0.Nonblocking == 0 && !x.impatient && !x.alone {
		x.status = offering
	}
	return x.status == offering
}

// releaseOffers lets the sends go ahead for which the master has named the source.
func (a *attempt) releaseOffers() (some bool) {
	if !a.team.has(offering) {
		return false
	}
	master := a.fixedAt(*a.master)
	for _, p := range a.team {
		if p.status == offering && (master == nil || len(p.with(master, true)) < len(a.team[master.id].with(p.class, false))) {
			p.status, p.impatient, some = running, true, true
		}
	}
	return some
}

func (a *attempt) gather() {
	master := a.team[slices.IndexFunc(a.team, func(p *process) bool { return p.status == gathering })]
	if a.master == nil && master.class.fixed() {
		finer := a.plan
		finer.master = new(master.class.lo)
		a.refine(finer)
	}
	if a.master == nil || *a.master != master.class.rank() ||
		slices.ContainsFunc(a.team, func(p *process) bool { return p != master && p.status != offering }) {
		a.giveUp("a receive from any source is no part of a gather")
	}
	a.cut()
	a.keptIdle, a.talks = false, true
	r := a.run(master).collect()
	if !slices.Contains(a.gatherTags, r.tag) {
		a.gatherTags = append(a.gatherTags, r.tag)
	}
	if len(a.gatherTags) > mostGathers {
		a.giveUp("too many tags are gathered")
	}
	for _, p := range a.team {
		if p != master {
			a.run(p).serve(r)
		}
	}
}

// collect takes the master through all rounds, which have to be alike. The first
// and the last are run as they are, and those between by induction.
func (x *exec) collect() round {
	if !x.holds(x.size().add(-4)) {
		x.giveUp("a gather has too few rounds to show its pattern")
	}
	x.status, x.alone = running, true
	x.forgetDead()
	start := x.clone(x.process)
	first := x.takeRound()
	again := func(x *exec) bool {
		if x.nextCall() == nil || !slices.Equal(x.Frames, start.Frames) {
			return false
		}
		x.forgetDead()
		return true
	}
	var guess *process
	if again(x) {
		last := x.size().add(-1)
		between := []class{{stretch: stretch{lo: constant(2), hi: last.add(-1)}, id: m0.None}}
		guess = x.extrapolate(start, x.process, constant(2), 1)
		if guess, _ = x.induct(guess, between, 1, func(x *exec) bool { return x.takeRound() == first && again(x) }); guess != nil {
			*x.process = *x.placed(guess, last)
		}
	}
	if guess == nil || x.takeRound() != first {
		x.giveUp("a loop does not receive once from each other rank")
	}
	return first
}

// takeRound makes the receive at which the master stands, and its answer.
func (x *exec) takeRound() round {
	in := x.Instr()
	if in.Call.Kind != m0.Recv || in.Call.Flags != 0 || !x.eval(in.Call.Args[m0.Source]).is(m0.AnySource) {
		x.giveUp("a receive from any source is no part of a gather")
	}
	r := round{comm: x.requireCommunicator(in.Call), tag: x.requireTag(in.Call, m0.RecvTag)}
	x.requireValid(in.Call)
	x.idling = idling{}
	x.spoil(in)
	x.setStatus(in, value{kind: sender}, r.tag)
	x.Top().PC++

	ahead := x.on(x.clone(x.process))
	ahead.vague = true
	if next := ahead.nextCall(); next != nil && ahead.eval(next.Call.Args[m0.Dest]).kind == sender &&
		next.Call.Kind == m0.Send && next.Call.Flags&^m0.Synchronous == 0 {
		r.replyComm, r.replyTag = ahead.requireCommunicator(next.Call), ahead.requireTag(next.Call, m0.SendTag)
		ahead.requireValid(next.Call)
		ahead.Top().PC++
		*x.process = *ahead.process
	}
	if r.tag.r != 0 || r.replyTag.r != 0 {
		x.giveUp("the tag of a gather changes from round to round")
	}
	*x.process = *x.without(x.process, sender)
	return r
}

// serve takes a worker through its send, and the receive of the answer.
func (x *exec) serve(r round) {
	x.status, x.idling = running, idling{}
	send, _ := x.address(x.Instr(), true)
	fits := send.peer == *x.master && send.comm == r.comm && (r.tag == send.tag || r.tag.is(m0.AnyTag))
	if x.Top().PC++; fits && r.replyTag.kind != unknown {
		in := x.nextCall()
		if fits = in != nil && in.Call.Kind == m0.Recv && in.Call.Flags == 0; fits {
			recv, ok := x.address(in, false)
			fits = ok && recv.peer == *x.master && recv.comm == r.replyComm && (recv.tag == r.replyTag || recv.tag.is(m0.AnyTag))
			x.spoil(in)
			x.setStatus(in, numberOf(recv.peer), r.replyTag)
			x.Top().PC++
		}
	}
	if !fits {
		x.giveUp("a worker does not fit its gather")
	}
	x.exposed |= 1 << slices.Index(x.gatherTags, r.tag)
}
