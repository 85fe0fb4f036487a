package oracle

// wildGather takes a message of each other rank as it comes, and may answer it.
func (g *generator) wildGather(c surroundings) part {
	tag, answers, tagsDiffer := g.tag(c), g.chance(50), g.chance(30)
	return func(s scope) {
		sent := tag(s)
		wanted := sent
		if tagsDiffer {
			sent, wanted = s.rank, eAnyTag
		}
		g.rooted(s, func() {
			g.repeat(plus(s.size, -1), func(*expr) {
				status := g.take(c, s, eAnySource, wanted)
				if answers {
					g.send(s, g.hide(member(status, "MPI_SOURCE")), member(status, "MPI_TAG"), g.value(s))
				}
			})
		}, func() {
			g.send(s, num(0), sent, g.value(s))
			if answers {
				g.take(c, s, num(0), sent)
			}
		})
	}
}

// farm hands out jobs to whoever asks, and then tells each worker to stop.
func (g *generator) farm(c surroundings) part {
	const ask, work, stop = 5, 6, 7
	jobs := g.IntN(4)
	return func(s scope) {
		g.rooted(s, func() {
			left, workers := g.set(g.temp("jobs", cInt), num(jobs)), g.set(g.temp("workers", cInt), plus(s.size, -1))
			g.while(bin(workers, ">", num(0)), func() {
				worker := member(g.take(c.calm(), s, eAnySource, num(ask)), "MPI_SOURCE")
				g.either(bin(left, ">", num(0)), func() {
					g.send(s, worker, num(work), left)
					g.set(left, plus(left, -1))
				}, func() {
					g.send(s, worker, num(stop), left)
					g.set(workers, plus(workers, -1))
				})
			})
		}, func() {
			g.while(num(1), func() {
				g.send(s, num(0), num(ask), g.value(s))
				status := g.receive(c.calm(), s, num(0), eAnyTag, g.temp("in", cInt))
				g.when(bin(member(status, "MPI_TAG"), "==", num(stop)), g.jump(sBreak, ""))
			})
		})
	}
}

// race has two ranks send to a third, whose first receive takes either message.
// The second sender may come after a collective, which keeps it back only if
// the collective's data has to flow that way.
func (g *generator) race(c surroundings) part {
	order := g.Perm(c.least)
	receiver, early, late := num(order[0]), num(order[1]), num(order[2])
	between, adapts, tag := part(func(scope) {}), g.chance(40), num(g.IntN(3))
	if g.chance(70) {
		between = pick(g, g.anyCollective, g.anyCollective, g.overlap, g.dialogue)(surroundings{least: c.least})
	}
	return func(s scope) {
		is := func(rank *expr) *expr { return bin(s.rank, "==", rank) }
		other := g.set(g.temp("other", cInt), late)
		g.when(is(early), func() { g.send(s, receiver, tag, g.value(s)) })
		g.when(is(receiver), func() {
			status := g.take(c, s, eAnySource, tag)
			if adapts {
				g.when(bin(member(status, "MPI_SOURCE"), "==", late), func() { g.set(other, early) })
			}
		})
		between(s)
		g.when(is(late), func() { g.send(s, receiver, tag, g.value(s)) })
		g.when(is(receiver), func() { g.take(c, s, other, tag) })
	}
}
