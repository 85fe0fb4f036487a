package machine

import (
	"slices"

	"mpidl/extract/m0"
)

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
	talks := comm != nil && v.IsInt() && v.N == int64(comm.rankOf(rank))
	if talks && x.transcript != nil && x.p.rank == x.transcript.server && !marked(v) {
		x.transcript.differs = true // with another client, it would still name this one
	}
	return talks
}
