package machine

import (
	"slices"

	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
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
	*Machine
	s       *State
	all     choices
	first   int32 // the rank that it starts from
	stopped map[int32]bool
	opened  map[*request]bool
	pending []int32 // stopped, and not yet looked at

	options  []Option
	leaks    bool // a rank that has to be stopped may go on by itself
	buffered bool // a send that might be buffered was taken to wait
}

// choices are the options that do not depend on a call returning early, by rank.
type choices map[int32][]Option

func byRank(options []Option) choices {
	all := choices{}
	for _, o := range options {
		all[o.rank] = append(all[o.rank], o)
	}
	return all
}

func (m *Machine) newClosure(s *State, all choices, first int32) *closure {
	return &closure{Machine: m, s: s, all: all, first: first, stopped: map[int32]bool{}, opened: map[*request]bool{}}
}

// mostSeeds bounds the choices that are tried for the smallest set.
const mostSeeds = 4

// persistent returns a small set, given all the choices that there are.
func (m *Machine) persistent(s *State, options []Option) *closure {
	all := byRank(options)
	var best *closure
	for rest, n := options, 0; len(rest) > 0 && n < mostSeeds; n++ {
		seed := rest[0]
		c := m.newClosure(s, all, seed.rank)
		if p := s.procs[seed.rank]; seed.kind == takeFrom {
			c.open(p, seed.request)
		} else {
			c.stop(p.rank)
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
		rest = rest[len(all[seed.rank]):]
	}
	return best
}

func (c *closure) size() int { return len(c.options) + int(flag(c.buffered)) }

func (c *closure) takeEverything() {
	for _, p := range c.s.procs {
		c.stop(p.rank)
		for _, id := range p.queue {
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
		c.steps++
		switch p := c.s.procs[c.pending[i]]; p.status {
		case finalizing, invalid, held:
		case blocked:
			c.holdOne(p, slices.DeleteFunc(slices.Clone(p.queue), func(id int32) bool { return !p.requests[id].awaited }))
		case choosing:
			c.stopChoosing(p)
		case shaking:
			for rank := range c.Plan.at(p.rank, p.extra.site).partners {
				c.stop(rank)
			}
		default:
			c.leaks = true
		}
	}
	c.pending = nil
}

// holdOne holds up a wait for all of some requests, by the one that adds least.
func (c *closure) holdOne(p *process, ids []int32) {
	cost := func(id int32) int {
		switch r := &p.requests[id]; {
		case c.opened[r], r.listens() && c.stopped[r.peer]:
			return 0
		case r.bufferable():
			return 3
		case r.wild():
			return 2
		}
		return 1
	}
	c.steps += int64(len(ids))
	if len(ids) > 0 {
		c.hold(p, slices.MinFunc(ids, func(a, b int32) int { return cost(a) - cost(b) }))
	}
}

// stopChoosing takes in the answers that a poll or a wait for any has now, and
// holds up what would give it more.
func (c *closure) stopChoosing(p *process) {
	for _, o := range c.all[p.rank] {
		if o.kind != takeFrom {
			c.options = append(c.options, o)
		}
	}
	views := []*process{p}
	if !p.insists {
		views, _ = (&exec{c.Machine, c.s, c.copyOf(p)}).views()
	}
	for _, view := range views {
		x := &exec{c.Machine, c.s, c.copyOf(view)}
		in := view.instr()
		if !p.insists {
			if can, _ := x.answers(); can {
				continue
			}
		}
		if in.Call.Kind == m0.Probe {
			pattern, _ := x.probeOf(in)
			c.watch(p, &pattern, noRequest)
			continue
		}
		ids, _ := x.requestsOf(in)
		ids = slices.DeleteFunc(ids, func(id int32) bool { return !p.active(id) || p.requests[id].done })
		if in.Call.Kind == m0.WaitAll {
			c.holdOne(p, ids)
			continue
		}
		for _, id := range ids {
			c.hold(p, id)
		}
	}
}

// hold sees to it that a queued request completes only after an option of the set.
func (c *closure) hold(p *process, id int32) {
	r := &p.requests[id]
	if r.listens() {
		c.open(p, id)
		return
	}
	if c.opened[r] || r.orphan {
		return
	}
	if c.opened[r] = true; r.kind == collective {
		c.holdCollective(p, id)
		return
	}
	if r.bufferable() && c.Buffering == AnyBuffering {
		c.options = append(c.options, Option{kind: buffer, rank: p.rank, request: id})
	} else if r.bufferable() {
		c.buffered = true
	}
	to := c.s.procs[r.peer]
	c.openWildcards(to, r.comm, noRequest)
	if c.mayYetPost(to, receiving, tagOf(r)) {
		c.stop(to.rank)
	}
}

// open takes in the matches that a receive has now, and keeps others away.
func (c *closure) open(p *process, id int32) {
	r := &p.requests[id]
	if c.opened[r] {
		return
	}
	c.opened[r] = true
	for _, o := range c.all[p.rank] {
		if o.kind == takeFrom && o.request == id {
			c.options = append(c.options, o)
		}
	}
	c.watch(p, r, id)
}

// watch keeps new messages from a receive of p, which stands in its queue as id
// or else behind all. An older wildcard can uncover one. Of a rank that already
// has a message for it, any further one would come too late.
func (c *closure) watch(p *process, recv *request, id int32) {
	c.openWildcards(p, recv.comm, id)
	senders := []int32{recv.peer}
	if recv.peer == m0.Any {
		senders = c.communicator(c.s, recv.comm, p.rank).members
	}
	for _, rank := range senders {
		from := c.s.procs[rank]
		if c.steps++; !c.stopped[rank] && c.mayYetPost(from, sending, tagOf(recv)) && c.firstSend(c.s, from, recv, p.rank) == noRequest {
			c.stop(rank)
		}
	}
}

// openWildcards opens those of p on a communicator that are older than a request.
func (c *closure) openWildcards(p *process, comm, before int32) {
	for _, id := range p.queue {
		if c.steps++; id == before {
			return
		}
		if r := &p.requests[id]; r.wild() && r.comm == comm {
			c.open(p, id)
		}
	}
}

// holdCollective stops a rank that the request needs. If it needs none of those
// that are absent, or only for some data, it may return early.
func (c *closure) holdCollective(p *process, id int32) {
	a := c.attendance(c.s, p, id)
	var waitsFor []int32
	needsNone, anyAbsent := sym.True, int32(nobody)
	for rank := range a.absent(c.first) {
		switch needs := a.needs(rank); {
		case needs == sym.True:
			c.stop(a.members.member(rank))
			return
		case needs != sym.False:
			needsNone, waitsFor = c.terms.And(needsNone, c.terms.Not(needs)), append(waitsFor, rank)
		case anyAbsent == nobody:
			anyAbsent = rank
		}
	}
	if waitsFor == nil && anyAbsent != nobody {
		waitsFor = []int32{anyAbsent}
	}
	for _, rank := range waitsFor {
		c.stop(a.members.member(rank))
	}
	if waitsFor != nil { // else all have begun and disagree, which is a deadlock as it stands
		c.options = append(c.options, Option{kind: leaveEarly, rank: p.rank, request: id, provided: needsNone, OnData: needsNone != sym.True})
	}
}
