package reduce

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/match"
	"mpidl/extract/m0"
)

// serveEach plays a gather in which the rank has a private exchange with each
// sender in turn. The order leaves no trace if, at each turn, every sender
// leaves the rank in one state, and each sender ends alike at every turn. A
// transcript shows that in one pass.
func (g *gather) serveEach(s *machine.State, options []machine.Option) bool {
	return g.serveAlike(s, options, &transcript{server: g.rank})
}

// fewSenders is the most for which the search can try every order.
const fewSenders = 8

// serveBlindfold is serveEach with the rank's data taken to be unknown, which
// covers whichever sender's they are.
func (g *gather) serveBlindfold(s *machine.State, options []machine.Option) bool {
	return g.orderly && len(options) > fewSenders && g.serveAlike(s, options, &transcript{server: g.rank, blindfold: true})
}

func (g *gather) serveAlike(s *machine.State, options []machine.Option, t *transcript) bool {
	g.transcript, g.OnMatch, g.MarkReads = t, t.note, 0
	_, ok := g.serveInOrder(s, options)
	uniform := !t.differs && g.MarkReads == 0
	g.transcript, g.OnMatch, g.orderly = nil, nil, ok
	return ok && uniform
}

// serveEachWay is serveEach for exchanges that differ: it tries each sender at
// each turn.
func (g *gather) serveEachWay(s *machine.State, options []machine.Option) bool {
	if !g.orderly {
		return false
	}
	scratch, facts, start := g.Clone(s), s.Facts.Len(), g.Spent()
	order, ok := g.serveInOrder(s, options)
	if cost := (g.Spent() - start) * int64(len(options)) / 2; ok && cost > g.MaxSteps {
		return false
	}
	scratch.HeldAll = true
	for k := 0; k < len(options) && ok; k++ {
		for j := 0; j < len(options) && ok; j++ {
			server, client := g.exchange(scratch, order.turns[k], order.waiting[j], k+1 < len(options))
			ok = client != nil && g.Identical(server, order.turns[k+1]) && g.Identical(client, order.served[j]) && g.Spent() < s.Deadline
		}
	}
	return ok && scratch.Facts.Len() == facts
}

// An order has the server before each turn and after the last, and each client
// before and after its own.
type order struct{ turns, waiting, served []*machine.Process }

// serveInOrder serves the senders by rank, and lets them run on.
func (g *gather) serveInOrder(s *machine.State, options []machine.Option) (o order, ok bool) {
	if p := s.Procs[g.rank]; len(p.Queue) != 1 || !p.Posted ||
		slices.ContainsFunc(options, func(o machine.Option) bool { return o.From == g.rank || len(s.Procs[o.From].Queue) != 1 }) {
		return o, false
	}
	s.HeldAll, o.turns = true, []*machine.Process{s.Procs[g.rank]}
	facts := s.Facts.Len()
	for k, option := range options {
		o.waiting = append(o.waiting, s.Procs[option.From])
		server, client := g.exchange(s, o.turns[k], o.waiting[k], k+1 < len(options))
		if client == nil || s.Facts.Len() != facts {
			return o, false
		}
		if o.turns, o.served = append(o.turns, server), append(o.served, client); g.transcript != nil {
			g.transcript.endTurn(g.Engine, server)
		}
	}
	s.HeldAll, s.Held, s.Gate = false, g.rank, func(*machine.Actor, *m0.Instr) bool { return false }
	for _, option := range options {
		if s.Procs[option.From].Status == machine.Held {
			g.Wake(s, option.From)
		}
	}
	g.Drain(s)
	return o, g.leavesNothing(s)
}

// exchange matches the wildcard of server with the send of client, and runs the
// two for as long as they talk only to each other. If again, the server must
// then post the same wildcard. The results are nil if anything else happens.
func (g *gather) exchange(s *machine.State, server, client *machine.Process, again bool) (*machine.Process, *machine.Process) {
	server, client = g.Adopt(s, server), g.Adopt(s, client)
	if match.Candidate(s, server.Rank, server.Queue[0], client.Rank) == match.NoRequest {
		return nil, nil
	}
	s.Gate = func(x *machine.Actor, in *m0.Instr) bool {
		return g.talksTo(x, in, server.Rank+client.Rank-x.Process().Rank)
	}
	g.Pair(s, client.Rank, client.Queue[0], g.rank, server.Queue[0])
	g.Drain(s)
	// A client may be left waiting for the server, which sends it nothing in another's turn.
	rests := client.Status == machine.Held && len(client.Queue) == 0 ||
		client.Status == machine.Blocked && len(client.Queue) == 1 && client.Requests[client.Queue[0]].Kind == match.Receiving
	if s.Over || server.Status != machine.Held || len(server.Queue) > 0 || !rests {
		return nil, nil
	}
	if again {
		s.Gate = g.posts
		g.Wake(s, g.rank)
		if g.Drain(s); server.Status != machine.Blocked || len(server.Queue) != 1 {
			return nil, nil
		}
	}
	for _, p := range []*machine.Process{server, client} {
		g.Act(s, p).TidyUp()
	}
	return g.CopyOf(server), g.CopyOf(client)
}

// talksTo reports whether in is a blocking send to, or receive from, a rank.
func (g *gather) talksTo(x *machine.Actor, in *m0.Instr, rank int32) bool {
	call := in.Call
	peer := call.Args[m0.Dest]
	if call.Kind == m0.Recv {
		peer = call.Args[m0.Source]
	}
	if call.Kind != m0.Send && call.Kind != m0.Recv || call.Flags&^m0.Synchronous != 0 {
		return false
	}
	comm := x.LookUp(x.Eval(call.Args[m0.Comm]))
	v := x.Pass(peer)
	x.Log.Pin(v)
	talks := comm != nil && v.IsInt() && v.N == int64(comm.Remote(x.Process().Rank).RankOf(rank))
	if talks && g.transcript != nil && x.Process().Rank == g.transcript.server && !exec.Marked(v) {
		g.transcript.differs = true // with another client, it would still name this one
	}
	return talks
}
