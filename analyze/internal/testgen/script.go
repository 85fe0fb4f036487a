package testgen

import (
	"fmt"
	"slices"
)

// script writes a few messages and collectives between named ranks, in an order
// that all can keep. Then wildcards and open requests make races of them, which
// may need a buffered send or an early collective to go wrong.
func (g *generator) script(s scope) {
	hub, out := g.IntN(s.least), g.payload(s)
	observes, opens := pick(g, 0, 0, 25), pick(g, 0, 25, 50)
	s.depth = 0
	on := func(rank int, body func()) { g.when(fmt.Sprint("rank == ", rank), body) }
	var later []func()
	open := func(rank int, start func(request string)) {
		q := g.requests(1)
		on(rank, func() { start(q) })
		later = append(later, func() { on(rank, func() { g.await(s, q, "1") }) })
	}

	from, to := hub, hub
	for range 3 + g.IntN(4) {
		for len(later) > 0 && g.chance(25) {
			i := g.IntN(len(later))
			later[i]()
			later = slices.Delete(later, i, i+1)
		}
		if g.chance(15) {
			q := g.beginCollective(s, g.chance(opens))
			if q != "" {
				later = append(later, func() { g.await(s, q, "1") })
			}
			continue
		}

		// Often one message sets off the next.
		from = pick(g, from, to, to, g.IntN(s.least), g.IntN(s.least))
		if to = hub; from == hub || g.chance(25) {
			to = (from + 1 + g.IntN(s.least-1)) % s.least
		}
		source, peer, tag := fmt.Sprint(from), fmt.Sprint(to), pick(g, "0", "0", "0", "0", "0", "1")
		if g.chance(g.wildcards) && (to == hub || g.chance(30)) {
			source = anySource
		}
		if g.chance(opens / 2) {
			open(from, func(q string) { g.isend(s, out, peer, tag, q) })
		} else {
			on(from, func() { g.send(s, out, peer, tag) })
		}
		if g.chance(opens) {
			in := g.variable("int", "in", "0")
			open(to, func(q string) { g.irecv(s, in, source, tag, q) })
		} else {
			on(to, func() { g.observe(s, g.receive(s, source, tag, noStatus), observes) })
		}
	}
	for _, wait := range later {
		wait()
	}
}
