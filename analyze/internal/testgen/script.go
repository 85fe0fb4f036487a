package testgen

import (
	"fmt"
	"slices"
)

// An event is a message between two ranks or, if they are the same, a collective.
type event struct {
	from, to int
	wild     bool // it is received from any source
}

// script writes a few events in an order that all ranks can keep. Wildcards and
// open requests then make races of them, most of which meet at one hub.
func (g *generator) script(s scope) {
	ranks := g.Perm(s.least)
	plan := pick(g, g.chatter, g.chain, g.chain, g.gathering, g.gathering, g.gathering, g.gathering)
	g.perform(s, plan(ranks[0], ranks[1:]))
}

// chatter is messages at random.
func (g *generator) chatter(hub int, others []int) (events []event) {
	for range 3 + g.IntN(4) {
		a, b := pick(g, others...), pick(g, others...)
		e := pick(g, event{from: a, to: hub}, event{from: a, to: hub}, event{from: hub, to: a}, event{from: a, to: b})
		e.wild = g.chance(g.wildcards)
		events = append(events, e)
	}
	return events
}

// chain has messages to the hub, each set off by the one before. Only a send or
// a collective that does not wait can bring them out of order.
func (g *generator) chain(hub int, others []int) (events []event) {
	last := pick(g, others...)
	events = append(events, event{last, hub, true})
	for range pick(g, 1, 1, 2, 3) {
		next, via := pick(g, others...), pick(g, others...)
		if next == last {
			next = via
		}
		events = append(events, pick(g, []event{{}}, []event{{}}, []event{{from: last, to: next}}, []event{{from: hub, to: next}},
			[]event{{from: last, to: via}, {from: via, to: next}})...)
		events, last = append(events, event{next, hub, g.chance(25)}), next
	}
	return events
}

// gathering has the hub hear from several ranks by wildcard, and do something
// else in between or just after.
func (g *generator) gathering(hub int, others []int) (events []event) {
	for i := range pick(g, 2, 2, 3) {
		events = append(events, event{others[i%len(others)], hub, true})
	}
	for range pick(g, 1, 1, 1, 2) {
		other := pick(g, others...)
		tell := event{from: hub, to: other}
		if g.chance(50) {
			events = slices.Insert(events, 1+g.IntN(len(events)-1), pick(g, event{}, tell, tell))
		} else {
			events = slices.Insert(events, len(events)-pick(g, 0, 0, 0, 1), pick(g, event{}, tell, tell, tell), event{other, hub, g.chance(15)})
		}
	}
	return events
}

func (g *generator) perform(s scope, events []event) {
	out, observes, opens := g.payload(s), pick(g, 0, 0, 0, 0, 25), pick(g, 0, 50, 50, 70)
	s.depth, s.sparse = 0, g.chance(60)
	on := func(rank int, body func()) { g.when(fmt.Sprint("rank == ", rank), body) }
	var waits []func()
	open := func(rank int, start func(request string)) {
		q := g.requests(1)
		on(rank, func() { start(q) })
		waits = append(waits, func() { on(rank, func() { g.await(s, q, "1") }) })
	}
	for _, e := range events {
		for len(waits) > 0 && g.chance(15) {
			i := g.IntN(len(waits))
			waits[i]()
			waits = slices.Delete(waits, i, i+1)
		}
		if e.from == e.to && s.meeting != nil {
			s.meeting(s)
			continue
		}
		if e.from == e.to {
			if q := g.beginCollective(s, g.chance(opens/2)); q != "" {
				waits = append(waits, func() { g.await(s, q, "1") })
			}
			continue
		}
		from, to, tag := fmt.Sprint(e.from), fmt.Sprint(e.to), "0"
		if e.wild {
			from = anySource
		}
		if g.chance(g.variety) {
			tag = "1"
		}
		if g.chance(g.variety) {
			open(e.from, func(q string) { g.isend(s, out, to, tag, q) })
		} else {
			on(e.from, func() { g.send(s, out, to, tag) })
		}
		if g.chance(opens) && (e.wild || g.chance(25)) {
			in := g.variable("int", "in", "0")
			open(e.to, func(q string) { g.irecv(s, in, from, tag, q) })
		} else {
			on(e.to, func() { g.observe(s, g.receive(s, from, tag, noStatus), observes) })
		}
	}
	for _, wait := range waits {
		wait()
	}
}
