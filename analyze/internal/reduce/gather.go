package reduce

import (
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// gathering is what the machine keeps for its shortcuts through gathers.
type gathering struct {
	failedGather map[*m0.Instr]bool // the last try here failed, so only new states get another
	tooLong      map[*m0.Instr]bool // wildcards whose gather was not worth following
	gatherer     int32              // the rank whose gather has just been settled
	playing      *gather
	transcript   *transcript // while one is played
}

func newGathering() gathering {
	return gathering{failedGather: map[*m0.Instr]bool{}, tooLong: map[*m0.Instr]bool{}}
}

// gatherAtOnce handles a rank that takes many messages with one wildcard. If it
// can show that every order ends in the same state, it puts s into that state.
//
// It plays one order while the rank is kept from doing anything else, and lets
// the others run as far as they can. If then no message is left for the wildcard
// and nobody can come to send one, every order takes these same messages. What
// remains is that the order leaves no trace, which each play sees to in its
// own way.
func (m *Engine) gatherAtOnce(s *machine.State, options []machine.Option) (done bool) {
	if m.Without.Has(shortcut.Gathers) {
		return false
	}
	first := options[0]
	defer func(at *m0.Instr) { m.failedGather[at] = !done }(s.Procs[first.Rank].Instr())
	if first.Kind == machine.ReturnSome {
		return m.returnAllAtOnce(s, first.Rank)
	}
	if options = ofFirst(options); len(options) < 2 {
		return false
	}
	p := s.Procs[first.Rank]
	g := gather{Engine: m, rank: p.Rank, pattern: p.Requests[first.Request]}
	if m.tooLong[g.pattern.At] {
		return false
	}
	m.playing = &g
	defer func() { m.playing = nil }()
	for _, play := range []func(*machine.State, []machine.Option) bool{g.takeBlindly, g.serveEach, g.serveEachWay, g.serveBlindfold} {
		trial := m.Clone(s)
		trial.Deadline = m.Spent() + m.MaxSteps/2
		if play(trial, options) && g.leavesNothing(trial) {
			trial.Gate, trial.Held = nil, topology.Nobody
			if trial.Procs[g.rank].Status == machine.Held {
				m.Wake(trial, g.rank)
			}
			*s, m.gatherer = *trial, g.rank
			return true
		}
		m.tooLong[g.pattern.At] = m.tooLong[g.pattern.At] || m.Spent() > trial.Deadline
	}
	return false
}

type gather struct {
	*Engine
	rank    int32
	pattern match.Request
	orderly bool // serving the senders by rank has worked
	checked bool // a play has got past a check that another order might not reach
}

// othersMaySend reports whether a rank other than the gatherer has code left that sends with its tag.
func (g *gather) othersMaySend(s *machine.State) bool {
	return slices.ContainsFunc(s.Procs, func(p *machine.Process) bool {
		return p.Rank != g.rank && g.MayYetPost(p, match.Sending, match.TagOf(&g.pattern))
	})
}

// posts reports whether in is a receive or probe with the gather's pattern.
func (g *gather) posts(x *machine.Actor, in *m0.Instr) bool {
	call := in.Call
	if call.Kind != m0.Recv && call.Kind != m0.Probe || call.Flags&m0.Persistent != 0 || call.Form == m0.Matched {
		return false
	}
	comm, _ := x.Eval(call.Args[m0.Comm]).ID(m0.CommClass)
	tag := x.Eval(call.Args[m0.RecvTag])
	x.Log.Pin(tag)
	return x.Eval(call.Args[m0.Source]).Is(m0.AnySource) &&
		match.SamePattern(&g.pattern, &match.Request{Comm: int32(comm), Tag: tag, AnyTag: tag.Is(m0.AnyTag)})
}

// blind reports whether a receive shows nothing of the message it takes, not even
// by an error code.
func (m *Engine) blind(call *m0.MPICall) bool {
	return !m.Prog.HandlesErrors && call.Kind == m0.Recv && call.Args[m0.RecvBuf] == nil && call.Args[m0.Status] == nil &&
		(call.Flags == 0 || !m.ReadsStatuses)
}

// takeBlindly plays a gather in which the rank never learns what it took. How far
// the rank gets must depend on the number of its matches alone. So it does
// nothing else while a wildcard is open, and the gather ends where it waits for
// another kind of request.
func (g *gather) takeBlindly(s *machine.State, _ []machine.Option) bool {
	p := s.Procs[g.rank]
	others := p.Has(func(r *match.Request) bool { return !r.Listens() && !r.Orphan })
	waitsForOthers := p.Has(func(r *match.Request) bool { return !r.Listens() && r.Awaited })
	if p.Status != machine.Blocked || p.Has(func(r *match.Request) bool {
		return r.Listens() && (!r.Wild() || !match.SamePattern(r, &g.pattern) || !g.blind(r.At.Call) || waitsForOthers && !r.Awaited)
	}) {
		return false
	}
	s.Held = g.rank
	s.Gate = func(x *machine.Actor, in *m0.Instr) bool {
		return !others && in.Call.Kind == m0.WaitAll && in.Call.Flags == 0 || !waitsForOthers && g.posts(x, in) && g.blind(in.Call)
	}
	for took := true; took && !s.Over && g.Spent() < s.Deadline; {
		took = false
		for from := int32(0); int(from) < len(s.Procs) && !s.Over; from++ {
			p = s.Procs[g.rank]
			i := slices.IndexFunc(p.Queue, func(id int32) bool { return p.Requests[id].Wild() })
			if g.Steps++; i < 0 {
				continue
			} else if p.Status != machine.Blocked {
				return false
			}
			if send := match.Candidate(s, p.Rank, p.Queue[i], from); send != match.NoRequest {
				g.Pair(s, from, send, g.rank, p.Queue[i])
				g.Drain(s)
				took = true
			}
		}
	}
	return true
}

// leavesNothing reports whether no further message can have raced with those taken.
func (g *gather) leavesNothing(s *machine.State) bool {
	g.Steps += int64(len(s.Procs))
	server := s.Procs[g.rank]
	if s.Over || g.checked || server.Status != machine.Blocked && server.Status != machine.Held || g.Spent() > s.Deadline ||
		server.Status == machine.Held && server.Has((*match.Request).Wild) ||
		slices.ContainsFunc(s.Procs, func(p *machine.Process) bool {
			return match.FirstSend(s, p.Rank, &g.pattern, g.rank) != match.NoRequest
		}) {
		return false
	}
	if !g.othersMaySend(s) {
		return true
	}
	all, _ := g.Choices(s, false)
	c := g.newClosure(s, byRank(all), g.rank)
	c.stopped[g.rank] = true
	c.watch(server, &g.pattern, match.NoRequest)
	switch c.complete(); {
	case s.Over || c.leaks:
		return false
	case c.size() == 0 || g.retireTag(s, g.rank, &g.pattern):
		return true
	}
	g.BufferingMatters = g.BufferingMatters || len(c.options) == 0
	return len(c.options) == 0
}
