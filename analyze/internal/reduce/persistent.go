package reduce

import (
	"maps"
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// A closure is a persistent set of options: whatever happens outside the set, no
// option in it goes away and none gets a new rival.
//
// It starts from one choice that must be made in the end, such as a wildcard
// with a message. It then stops each rank that could bring that choice another
// alternative, by holding up one request that the rank waits for: every way in
// which the request could complete is either put into the set, or depends on a
// rank that is stopped in turn. An execution that ends in a deadlock therefore
// takes some option of the set, and the first such can be moved to its front. So
// the search need follow no other.
type closure struct {
	*Engine
	s       *machine.State
	all     choices
	first   int32 // the rank that it starts from
	stopped map[int32]bool
	opened  map[*match.Request]bool
	pending []int32 // stopped, and not yet looked at

	options  []machine.Option
	mayClaim bool
	claims   []claim // on which it rests
	leaks    bool    // a rank that has to be stopped may go on by itself
	buffered bool    // a send that might be buffered was taken to wait
}

// choices are the options that do not depend on a call returning early, by rank.
type choices map[int32][]machine.Option

// byRank parts a list in which the options of each rank stand together.
func byRank(options []machine.Option) choices {
	all := choices{}
	for len(options) > 0 {
		n := 1
		for n < len(options) && options[n].Rank == options[0].Rank {
			n++
		}
		all[options[0].Rank], options = options[:n], options[n:]
	}
	return all
}

func (m *Engine) newClosure(s *machine.State, all choices, first int32) *closure {
	return &closure{Engine: m, s: s, all: all, first: first, stopped: map[int32]bool{}, opened: map[*match.Request]bool{}}
}

// mostSeeds bounds the choices that are tried for the smallest set.
const mostSeeds = 4

// persistent returns a small set, given all the choices that there are.
func (m *Engine) persistent(s *machine.State, options []machine.Option) *closure {
	all := byRank(options)
	var best *closure
	for rest, n := options, 0; len(rest) > 0 && n < mostSeeds; n++ {
		seed := rest[0]
		c := m.newClosure(s, all, seed.Rank)
		c.mayClaim = m.optimistic
		if p := s.Procs[seed.Rank]; seed.Kind == machine.TakeFrom {
			c.open(p, seed.Request)
		} else {
			c.stop(p.Rank)
		}
		own := len(c.options)
		if m.Without.Has(shortcut.Persistent) {
			c.takeEverything()
		}
		if c.complete(); best == nil || c.size() < best.size() {
			best = c
		}
		if c.size() == own {
			break
		}
		rest = rest[len(all[seed.Rank]):]
	}
	return best
}

func (c *closure) size() int { return len(c.options) + int(memory.Flag(c.buffered)) }

func (c *closure) takeEverything() {
	for _, p := range c.s.Procs {
		c.stop(p.Rank)
		for _, id := range p.Queue {
			c.hold(p, id)
		}
	}
}

func (c *closure) stop(rank int32) {
	if !c.stopped[rank] {
		c.stopped[rank], c.pending = true, append(c.pending, rank)
	}
}

// complete looks at the ranks that are to be stopped, until there are no more.
func (c *closure) complete() {
	for i := 0; i < len(c.pending); i++ {
		c.Steps++
		switch p := c.s.Procs[c.pending[i]]; p.Status {
		case machine.Finalizing, machine.Invalid, machine.Held:
		case machine.Blocked:
			c.holdOne(p, slices.DeleteFunc(slices.Clone(p.Queue), func(id int32) bool { return !p.Requests[id].Awaited }))
		case machine.Choosing:
			c.stopChoosing(p)
		case machine.Shaking:
			for rank := range c.AwaitedGreetings(p) {
				c.stop(rank)
			}
		default:
			c.leaks = true
		}
	}
	c.pending = nil
}

// holdOne holds up a wait for all of some requests, by the one that adds least.
func (c *closure) holdOne(p *machine.Process, ids []int32) {
	cost := func(id int32) int {
		switch r := &p.Requests[id]; {
		case c.opened[r], r.Listens() && c.stopped[r.Peer]:
			return 0
		case r.Bufferable():
			return 3
		case r.Wild():
			return 2
		}
		return 1
	}
	c.Steps += int64(len(ids))
	if len(ids) > 0 {
		c.hold(p, slices.MinFunc(ids, func(a, b int32) int { return cost(a) - cost(b) }))
	}
}

// stopChoosing takes in the answers that a poll or a wait for any has now, and
// holds up what would give it more.
func (c *closure) stopChoosing(p *machine.Process) {
	for _, o := range c.all[p.Rank] {
		if o.Kind != machine.TakeFrom {
			c.options = append(c.options, o)
		}
	}
	switch in := p.Instr(); in.Call.Kind {
	case m0.Lock: // any rank may come to take it or to give it up
		c.takeEverything()
		return
	case m0.Cancel:
		ids, _ := c.Act(c.s, c.CopyOf(p)).RequestsOf(in)
		if !p.Requests[ids[0]].Done {
			c.hold(p, ids[0])
		}
		return
	}
	views := []*machine.Process{p}
	if !p.Insists {
		views, _ = c.Views(c.s, p)
	}
	for _, view := range views {
		x := c.Act(c.s, c.CopyOf(view))
		in := view.Instr()
		if !p.Insists {
			if can, _ := x.Answers(); can {
				continue
			}
		}
		if in.Call.Kind == m0.Probe {
			pattern, _ := x.ProbeOf(in)
			c.watch(p, &pattern, match.NoRequest)
			continue
		}
		ids, _ := x.RequestsOf(in)
		ids = slices.DeleteFunc(ids, func(id int32) bool { return !p.Active(id) || p.Requests[id].Done })
		if in.Call.Kind.WaitsForAll() {
			c.holdOne(p, ids)
			continue
		}
		for _, id := range ids {
			c.hold(p, id)
		}
	}
}

// hold sees to it that a queued request completes only after an option of the set.
func (c *closure) hold(p *machine.Process, id int32) {
	r := &p.Requests[id]
	if r.Listens() {
		c.open(p, id)
		return
	}
	if c.opened[r] || r.Orphan {
		return
	}
	if c.opened[r] = true; r.Kind == match.Collective {
		c.holdCollective(p, id)
		return
	}
	if r.Bufferable() && c.Buffering == machine.AnyBuffering {
		c.options = append(c.options, machine.Option{Kind: machine.BufferSend, Rank: p.Rank, Request: id, Fairness: machine.Never})
	} else if r.Bufferable() {
		c.buffered = true
	}
	to := c.s.Procs[r.Peer]
	c.openWildcards(to, r.Comm, match.NoRequest)
	if c.MayYetPost(to, match.Receiving, match.TagOf(r)) {
		c.stop(to.Rank)
	}
}

// open takes in the matches that a receive has now, and keeps others away.
func (c *closure) open(p *machine.Process, id int32) {
	r := &p.Requests[id]
	if c.opened[r] {
		return
	}
	c.opened[r], c.options = true, slices.Grow(c.options, len(c.all[p.Rank]))
	for _, o := range c.all[p.Rank] {
		if o.Kind == machine.TakeFrom && o.Request == id {
			c.options = append(c.options, o)
		}
	}
	c.watch(p, r, id)
}

// watch keeps new messages from a receive of p, which stands in its queue as id
// or else behind all. An older wildcard can uncover one. Of a rank that already
// has a message for it, any further one would come too late. A poll is
// claimed to have no senders but those that the search has seen.
func (c *closure) watch(p *machine.Process, recv *match.Request, id int32) {
	c.openWildcards(p, recv.Comm, id)
	senders := []int32{recv.Peer}
	if recv.Peer == m0.Any {
		senders = c.Communicator(&c.s.Knowledge, recv.Comm, p.Rank).Members
	}
	if recv.Peer == m0.Any && id == match.NoRequest && c.mayClaim {
		made := c.expected(p.Rank, recv)
		senders, c.claims = slices.Sorted(maps.Keys(made.senders)), append(c.claims, made)
	}
	for _, rank := range senders {
		from := c.s.Procs[rank]
		if c.Steps++; !c.stopped[rank] && c.MayYetPost(from, match.Sending, match.TagOf(recv)) && match.FirstSend(c.s, from.Rank, recv, p.Rank) == match.NoRequest {
			c.stop(rank)
		}
	}
}

// openWildcards opens those of p on a communicator that are older than a request.
func (c *closure) openWildcards(p *machine.Process, comm, before int32) {
	for _, id := range p.Queue {
		if c.Steps++; id == before {
			return
		}
		if r := &p.Requests[id]; r.Wild() && r.Comm == comm {
			c.open(p, id)
		}
	}
}

// holdCollective stops a rank that the request needs. If it needs none of those
// that are absent, or only for some data, it may return early.
func (c *closure) holdCollective(p *machine.Process, id int32) {
	a := match.Attend(c.s, p.Rank, id)
	var waitsFor []int32
	needsNone, anyAbsent := sym.True, int32(topology.Nobody)
	for rank := range a.Absent(c.first, *c.s.CursorOf(a.R)) {
		bytes := a.Needs(rank)
		c.Log.Comparison(m0.Eq, bytes, sym.False)
		needs := c.Terms.Truth(m0.I64, bytes)
		switch truth, settled := c.s.Facts.Decide(needs); {
		case settled && truth:
			c.stop(a.Members.Member(rank))
			return
		case !settled:
			needsNone, waitsFor = c.Terms.And(needsNone, c.Terms.Not(needs)), append(waitsFor, rank)
		case anyAbsent == topology.Nobody:
			anyAbsent = rank
		}
	}
	if remote := c.s.RemoteLeader(p.Rank, a.R); remote != topology.Nobody {
		c.stop(remote)
	}
	if waitsFor == nil && anyAbsent != topology.Nobody {
		waitsFor = []int32{anyAbsent}
	}
	for _, rank := range waitsFor {
		c.stop(a.Members.Member(rank))
	}
	if waitsFor != nil { // else all have begun and disagree, which is a deadlock as it stands
		c.options = append(c.options, machine.Option{
			Kind: machine.LeaveEarly, Rank: p.Rank, Request: id, Fairness: machine.Never, Provided: needsNone, OnData: needsNone != sym.True,
		})
	}
}

// scheduleOptions returns the choices that MPI has. If nothing that others do
// can add to the choices of one rank, those alone are enough: the rest commute
// with them, and will still be there afterwards.
func (m *Engine) scheduleOptions(s *machine.State) (options []machine.Option, final bool) {
	return m.Choices(s, !m.Without.Has(shortcut.Persistent))
}

// worthTrying returns the options that the search has to follow.
func (m *Engine) worthTrying(s *machine.State, options []machine.Option, final bool) []machine.Option {
	if len(options) == 0 || final {
		return options
	}
	for rest := options; m.optimistic && len(rest) > 0; {
		own := ofFirst(rest)
		if 0 < len(own) && len(own) < len(options) && m.claim(s, own) {
			return own
		}
		rest = rest[max(len(own), 1):]
	}
	c := m.persistent(s, options)
	if own := ofFirst(options); m.optimistic && len(own) == len(options) && c.size() > len(own) && m.claim(s, own) {
		return own
	}
	m.BufferingMatters = m.BufferingMatters || c.buffered
	m.rest(s, c.claims...)
	return c.options
}
