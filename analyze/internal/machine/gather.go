package machine

import (
	"slices"

	"mpidl/extract/m0"
)

// gatherAtOnce handles a rank that takes many messages with one wildcard. If it
// can show that every order ends in the same state, it puts s into that state.
//
// It plays one order while the rank is kept from doing anything else, and lets
// the others run as far as they can. If then no message is left for the wildcard
// and nobody can come to send one, every order takes these same messages. What
// remains is that the order leaves no trace, which each play sees to in its
// own way.
func (m *Machine) gatherAtOnce(s *State, options []Option) (done bool) {
	first := options[0]
	defer func(at *m0.Instr) { m.failedGather[at] = !done }(s.procs[first.rank].instr())
	if first.kind == returnSome {
		return m.returnAllAtOnce(s, first.rank)
	}
	if options = ofFirst(options); len(options) < 2 {
		return false
	}
	p := s.procs[first.rank]
	g := gather{Machine: m, rank: p.rank, pattern: p.requests[first.request]}
	if m.tooLong[g.pattern.at] {
		return false
	}
	for _, play := range []func(*State, []Option) bool{g.takeBlindly, g.serveEach, g.serveEachWay, g.serveBlindfold} {
		trial := m.Clone(s)
		trial.deadline = m.Spent() + m.MaxSteps/2
		if play(trial, options) && g.leavesNothing(trial) {
			trial.gate, trial.held = nil, nobody
			if trial.procs[g.rank].status == held {
				m.wake(trial, g.rank)
			}
			*s, m.gatherer = *trial, g.rank
			return true
		}
		m.tooLong[g.pattern.at] = m.tooLong[g.pattern.at] || m.Spent() > trial.deadline
	}
	return false
}

type gather struct {
	*Machine
	rank    int32
	pattern request
	orderly bool // serving the senders by rank has worked
}

// posts reports whether in is a receive or probe with the gather's pattern.
func (g *gather) posts(x *exec, in *m0.Instr) bool {
	call := in.Call
	if call.Kind != m0.Recv && call.Kind != m0.Probe || call.Flags&m0.Persistent != 0 {
		return false
	}
	comm, _ := x.eval(call.Args[m0.Comm]).ID(m0.CommClass)
	tag := x.eval(call.Args[m0.RecvTag])
	x.log.pin(tag)
	return x.eval(call.Args[m0.Source]).Is(m0.AnySource) &&
		samePattern(&g.pattern, &request{comm: int32(comm), tag: tag, anyTag: tag.Is(m0.AnyTag)})
}

// blind reports whether a receive shows nothing of the message it takes.
func (g *gather) blind(call *m0.MPICall) bool {
	return call.Kind == m0.Recv && call.Args[m0.RecvBuf] == nil && call.Args[m0.Status] == nil &&
		(call.Flags == 0 || !g.readsStatuses)
}

// takeBlindly plays a gather in which the rank never learns what it took.
func (g *gather) takeBlindly(s *State, _ []Option) bool {
	p := s.procs[g.rank]
	if p.status == choosing || slices.ContainsFunc(p.queue, func(id int32) bool {
		r := &p.requests[id]
		return r.listens() && (!r.wild() || !samePattern(r, &g.pattern) || !g.blind(r.at.Call))
	}) {
		return false
	}
	s.held = g.rank
	s.gate = func(x *exec, in *m0.Instr) bool {
		return in.Call.Kind == m0.WaitAll && in.Call.Flags == 0 || g.posts(x, in) && g.blind(in.Call)
	}
	for took := true; took && !s.over && g.Spent() < s.deadline; {
		took = false
		for from := int32(0); int(from) < len(s.procs) && !s.over; from++ {
			p = s.procs[g.rank]
			i := slices.IndexFunc(p.queue, func(id int32) bool { return p.requests[id].wild() })
			if g.steps++; i < 0 {
				continue
			}
			if send := g.candidate(s, p, p.queue[i], from); send != noRequest {
				g.match(s, from, send, g.rank, p.queue[i])
				g.drain(s)
				took = true
			}
		}
	}
	return true
}

// serveEach plays a gather in which the rank has a private exchange with each
// sender in turn. The order leaves no trace if, at each turn, every sender
// leaves the rank in one state, and each sender ends alike at every turn. A
// transcript shows that in one pass.
func (g *gather) serveEach(s *State, options []Option) bool {
	return g.serveAlike(s, options, &transcript{server: g.rank})
}

// fewSenders is the most for which the search can try every order.
const fewSenders = 8

// serveBlindfold is serveEach with the rank's data taken to be unknown, which
// covers whichever sender's they are.
func (g *gather) serveBlindfold(s *State, options []Option) bool {
	return g.orderly && len(options) > fewSenders && g.serveAlike(s, options, &transcript{server: g.rank, blindfold: true})
}

func (g *gather) serveAlike(s *State, options []Option, t *transcript) bool {
	g.transcript = t
	_, ok := g.serveInOrder(s, options)
	uniform := g.transcript.uniform()
	g.transcript, g.orderly = nil, ok
	return ok && uniform
}

// serveEachWay is serveEach for exchanges that differ: it tries each sender at
// each turn.
func (g *gather) serveEachWay(s *State, options []Option) bool {
	if !g.orderly {
		return false
	}
	scratch, facts, start := g.Clone(s), s.facts.Len(), g.Spent()
	order, ok := g.serveInOrder(s, options)
	if cost := (g.Spent() - start) * int64(len(options)) / 2; ok && cost > g.MaxSteps {
		return false
	}
	scratch.heldAll = true
	for k := 0; k < len(options) && ok; k++ {
		for j := 0; j < len(options) && ok; j++ {
			server, client := g.exchange(scratch, order.turns[k], order.waiting[j], k+1 < len(options))
			ok = client != nil && g.identical(server, order.turns[k+1]) && g.identical(client, order.served[j]) && g.Spent() < s.deadline
		}
	}
	return ok && scratch.facts.Len() == facts
}

// An order has the server before each turn and after the last, and each client
// before and after its own.
type order struct{ turns, waiting, served []*process }

// serveInOrder serves the senders by rank, and lets them run on.
func (g *gather) serveInOrder(s *State, options []Option) (o order, ok bool) {
	if p := s.procs[g.rank]; len(p.queue) != 1 || !p.posted ||
		slices.ContainsFunc(options, func(o Option) bool { return o.from == g.rank || len(s.procs[o.from].queue) != 1 }) {
		return o, false
	}
	s.heldAll, o.turns = true, []*process{s.procs[g.rank]}
	facts := s.facts.Len()
	for k, option := range options {
		o.waiting = append(o.waiting, s.procs[option.from])
		server, client := g.exchange(s, o.turns[k], o.waiting[k], k+1 < len(options))
		if client == nil || s.facts.Len() != facts {
			return o, false
		}
		if o.turns, o.served = append(o.turns, server), append(o.served, client); g.transcript != nil {
			g.transcript.endTurn(g.Machine, server)
		}
	}
	s.heldAll, s.held, s.gate = false, g.rank, func(*exec, *m0.Instr) bool { return false }
	for _, option := range options {
		g.wake(s, option.from)
	}
	g.drain(s)
	return o, g.leavesNothing(s)
}

// exchange matches the wildcard of server with the send of client, and runs the
// two for as long as they talk only to each other. If again, the server must
// then post the same wildcard. The results are nil if anything else happens.
func (g *gather) exchange(s *State, server, client *process, again bool) (*process, *process) {
	server, client = g.adopt(s, server), g.adopt(s, client)
	if g.candidate(s, server, server.queue[0], client.rank) == noRequest {
		return nil, nil
	}
	s.gate = func(x *exec, in *m0.Instr) bool { return x.talksTo(in, server.rank+client.rank-x.p.rank) }
	g.match(s, client.rank, client.queue[0], g.rank, server.queue[0])
	g.drain(s)
	if s.over || server.status != held || client.status != held || len(server.queue)+len(client.queue) > 0 {
		return nil, nil
	}
	if again {
		s.gate = g.posts
		g.wake(s, g.rank)
		if g.drain(s); server.status != blocked || len(server.queue) != 1 {
			return nil, nil
		}
	}
	for _, p := range []*process{server, client} {
		(&exec{g.Machine, s, p}).tidyUp()
	}
	return g.copyOf(server), g.copyOf(client)
}

// talksTo reports whether in is a blocking send to, or receive from, a rank.
func (x *exec) talksTo(in *m0.Instr, rank int32) bool {
	call := in.Call
	peer := call.Args[m0.Dest]
	if call.Kind == m0.Recv {
		peer = call.Args[m0.Source]
	}
	if call.Kind != m0.Send && call.Kind != m0.Recv || call.Flags&^m0.Synchronous != 0 {
		return false
	}
	comm := x.lookUp(x.eval(call.Args[m0.Comm]))
	v := x.pass(peer)
	x.log.pin(v)
	return comm != nil && v.IsInt() && v.N == int64(comm.rankOf(rank))
}

// leavesNothing reports whether no further message can have raced with those taken.
func (g *gather) leavesNothing(s *State) bool {
	g.steps += int64(len(s.procs))
	server := s.procs[g.rank]
	if s.over || server.status != blocked && server.status != held || g.Spent() > s.deadline {
		return false
	}
	if !slices.ContainsFunc(s.procs, func(p *process) bool { return p != server && !g.hasSentAll(s, p, &g.pattern, g.rank) }) {
		return g.firstSend(s, server, &g.pattern, g.rank) == noRequest
	}
	canMatch := g.canMatch(s)
	return len(g.earlyLeavers(s, nil)) == 0 && !slices.ContainsFunc(s.procs, func(p *process) bool {
		return p.status != blocked && p.status != finalizing && (p.status != held || p.rank != g.rank) ||
			g.firstSend(s, p, &g.pattern, g.rank) != noRequest || p.rank != g.rank && canMatch(p)
	})
}
