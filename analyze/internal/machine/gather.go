package machine

import (
	"slices"

	"mpidl/analyze/internal/shortcut"
	"mpidl/extract/m0"
)

// gathering is what the machine keeps for its shortcuts through gathers.
type gathering struct {
	failedGather map[*m0.Instr]bool // the last try here failed, so only new states get another
	tooLong      map[*m0.Instr]bool // wildcards whose gather was not worth following
	gatherer     int32              // the rank whose gather has just been settled
	transcript   *transcript        // while one is played
	requestReads int                // how often the program itself has read a request's handle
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
func (m *Machine) gatherAtOnce(s *State, options []Option) (done bool) {
	if m.Without.Has(shortcut.Gathers) {
		return false
	}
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

// takeBlindly plays a gather in which the rank never learns what it took. How far
// the rank gets must depend on the number of its matches alone. So it does
// nothing else while a wildcard is open, and the gather ends where it waits for
// another kind of request.
func (g *gather) takeBlindly(s *State, _ []Option) bool {
	p := s.procs[g.rank]
	has := func(test func(r *request) bool) bool {
		return slices.ContainsFunc(p.queue, func(id int32) bool { return test(&p.requests[id]) })
	}
	others := has(func(r *request) bool { return !r.listens() && !r.orphan })
	waitsForOthers := has(func(r *request) bool { return !r.listens() && r.awaited })
	if p.status != blocked || has(func(r *request) bool {
		return r.listens() && (!r.wild() || !samePattern(r, &g.pattern) || !g.blind(r.at.Call) || waitsForOthers && !r.awaited)
	}) {
		return false
	}
	s.held = g.rank
	s.gate = func(x *exec, in *m0.Instr) bool {
		return !others && in.Call.Kind == m0.WaitAll && in.Call.Flags == 0 || !waitsForOthers && g.posts(x, in) && g.blind(in.Call)
	}
	for took := true; took && !s.over && g.Spent() < s.deadline; {
		took = false
		for from := int32(0); int(from) < len(s.procs) && !s.over; from++ {
			p = s.procs[g.rank]
			i := slices.IndexFunc(p.queue, func(id int32) bool { return p.requests[id].wild() })
			if g.steps++; i < 0 {
				continue
			} else if p.status != blocked {
				return false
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

// leavesNothing reports whether no further message can have raced with those taken.
func (g *gather) leavesNothing(s *State) bool {
	g.steps += int64(len(s.procs))
	server := s.procs[g.rank]
	if s.over || server.status != blocked && server.status != held || g.Spent() > s.deadline ||
		server.status == held && slices.ContainsFunc(server.queue, func(id int32) bool { return server.requests[id].wild() }) ||
		slices.ContainsFunc(s.procs, func(p *process) bool { return g.firstSend(s, p, &g.pattern, g.rank) != noRequest }) {
		return false
	}
	if !slices.ContainsFunc(s.procs, func(p *process) bool { return p != server && g.mayYetPost(p, sending, tagOf(&g.pattern)) }) {
		return true
	}
	c := g.newClosure(s, byRank(g.allChoices(s)), g.rank)
	c.stopped[g.rank] = true
	c.watch(server, &g.pattern, noRequest)
	switch c.complete(); {
	case s.over || c.leaks:
		return false
	case c.size() == 0 || g.retireTag(s, g.rank, &g.pattern):
		return true
	}
	g.BufferingMatters = g.BufferingMatters || len(c.options) == 0
	return len(c.options) == 0
}
