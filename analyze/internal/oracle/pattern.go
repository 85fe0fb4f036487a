package oracle

import "mpidl/analyze/internal/weighted"

// patterns are the parts that communicate and hold no other.
func (g *generator) patterns(c surroundings) []planner {
	if c.pair != nil {
		return []planner{{8, g.transfer}, {2, g.swap}, {1, g.outOfOrder}}
	}
	choices := weighted.Only(!c.long, g.wildcards)
	return []planner{
		{20, g.dialogue}, {15, g.ring}, {8, g.chain}, {8, g.star}, {4, g.allToAll}, {4, g.persistentRing},
		{20, g.anyCollective}, {2, g.ready},
		{choices / 2, g.wildGather}, {choices / 4, g.farm}, {weighted.Only(c.least > 2, choices/2), g.race},
	}
}

// partner is the other rank of the pair.
func (c surroundings) partner(s scope) *expr { return c.pair.at(s, int(second-s.side)) }

func (g *generator) transfer(c surroundings) part {
	sender, tag := pick(g, first, second), g.tag(c)
	return func(s scope) {
		if peer := g.small(c.partner(s)); s.side == sender {
			g.send(s, peer, tag(s), g.value(s))
		} else {
			g.take(c, s, peer, tag(s))
		}
	}
}

func (g *generator) swap(c surroundings) part {
	tag := g.tag(c)
	return func(s scope) { g.exchange(c, s, c.partner(s), c.partner(s), tag(s)) }
}

// outOfOrder receives two messages in the opposite order to their sending.
func (g *generator) outOfOrder(c surroundings) part {
	sender, a, b := pick(g, first, second), num(g.IntN(2)), num(g.IntN(3))
	return func(s scope) {
		if s.side != sender {
			g.take(c, s, c.partner(s), b)
			g.take(c, s, c.partner(s), a)
			return
		}
		request := g.begin(g.isend(), arguments{"out": g.value(s), "to": c.partner(s), "tag": a, "comm": s.comm})
		g.send(s, c.partner(s), b, g.value(s))
		g.await(c, request, nil)
	}
}

// exchange sends and receives in a way that needs no buffering.
func (g *generator) exchange(c surroundings, s scope, to, from, tag *expr) {
	in := g.temp("in", cInt)
	send := arguments{"out": g.value(s), "to": to, "tag": tag, "comm": s.comm}
	receive := g.pattern(c, s, from, tag, in)
	both := with(with(receive, "to", to), "tag", tag)
	switch g.IntN(7) {
	case 0, 1:
		g.mpi("MPI_Sendrecv", with(both, "out", send["out"]))
	case 2:
		g.mpi("MPI_Sendrecv_replace", both)
	case 3:
		request := g.begin("MPI_Irecv", receive)
		g.send(s, to, tag, send["out"])
		g.await(c, request, nil)
	case 4:
		request := g.begin(g.isend(), send)
		g.receive(c, s, from, tag, in)
		g.await(c, request, nil)
	case 5:
		g.mpi(pick(g, "MPI_Bsend", "MPI_Send"), send)
		g.receive(c, s, from, tag, in)
	default:
		requests := g.array("reqs", cRequest, 2)
		g.mpi("MPI_Irecv", with(receive, "request", requests(num(0))))
		g.mpi(g.isend(), with(send, "request", requests(num(1))))
		g.awaitAll(c, requests, num(2))
	}
	g.use(in)
}

func (g *generator) neighbours(s scope, reversed bool) (to, from *expr) {
	to = g.small(bin(plus(s.rank, 1), "%", s.size))
	from = g.small(pick(g, bin(plus(bin(s.rank, "+", s.size), -1), "%", s.size),
		choose(bin(s.rank, "==", num(0)), plus(s.size, -1), plus(s.rank, -1))))
	if reversed {
		return from, to
	}
	return to, from
}

func (g *generator) ring(c surroundings) part {
	reversed, tag, ordered := g.chance(30), g.tag(c), c.least > 1 && g.chance(40)
	return func(s scope) {
		to, from := g.neighbours(s, reversed)
		t := tag(s)
		if !ordered {
			g.exchange(c, s, to, from, t)
			return
		}
		send, take := func() { g.send(s, to, t, g.value(s)) }, func() { g.take(c, s, from, t) }
		g.either(bin(pick(g, s.rank, bin(s.rank, "%", num(2))), "==", num(0)),
			func() { send(); take() }, func() { take(); send() })
	}
}

func (g *generator) chain(c surroundings) part {
	tag := g.tag(c)
	return func(s scope) {
		hasLeft, hasRight := bin(s.rank, ">", num(0)), bin(s.rank, "<", plus(s.size, -1))
		left, right, t := plus(s.rank, -1), plus(s.rank, 1), tag(s)
		if g.chance(50) {
			g.exchange(c.calm(), s, g.hide(choose(hasRight, right, eProcNull)), g.hide(choose(hasLeft, left, eProcNull)), t)
			return
		}
		g.when(hasLeft, func() { g.take(c, s, left, t) })
		g.when(hasRight, func() { g.send(s, right, t, g.value(s)) })
	}
}

// rooted writes code for rank 0 and for the others.
func (g *generator) rooted(s scope, root, others func()) {
	g.either(bin(s.rank, "==", num(0)), root, others)
}

func (g *generator) star(c surroundings) part {
	inward, tag := g.chance(50), g.tag(c)
	return func(s scope) {
		t := tag(s)
		talk := func(sends bool, peer *expr) {
			if sends {
				g.send(s, peer, t, g.value(s))
			} else {
				g.take(c, s, peer, t)
			}
		}
		g.rooted(s, func() { g.count(num(1), s.size, func(i *expr) { talk(!inward, i) }) }, func() { talk(inward, num(0)) })
	}
}

func (g *generator) allToAll(c surroundings) part {
	tag := g.tag(c)
	if g.p.np > 2 {
		c = c.calm()
	}
	return func(s scope) {
		requests, in := g.array("reqs", cRequest, 2*maxRanks), g.array("in", cInt, maxRanks)
		n, out, t := g.set(g.temp("n", cInt), num(0)), g.value(s), tag(s)
		g.count(num(0), s.size, func(i *expr) {
			g.when(bin(i, "==", s.rank), g.jump(sContinue, ""))
			g.mpi("MPI_Irecv", with(g.pattern(c, s, i, t, in(i)), "request", requests(n)))
			g.mpi(g.isend(), arguments{"out": out, "to": i, "tag": t, "comm": s.comm, "request": requests(plus(n, 1))})
			g.set(n, plus(n, 2))
		})
		g.awaitAll(c, requests, n)
	}
}

func (g *generator) persistentRing(c surroundings) part {
	bound, tag := g.bound(c), g.tag(c)
	return func(s scope) {
		to, from := g.neighbours(s, false)
		requests, in, t := g.array("reqs", cRequest, 2), g.temp("in", cInt), tag(s)
		receive, send := requests(num(0)), requests(num(1))
		g.mpi("MPI_Recv_init", with(g.pattern(bound.inner, s, from, t, in), "request", receive))
		g.mpi(pick(g, "MPI_Send_init", "MPI_Ssend_init"), arguments{"out": g.value(s), "to": to, "tag": t, "comm": s.comm, "request": send})
		g.repeat(bound.trips(s), func(*expr) {
			if g.chance(50) {
				g.mpi("MPI_Startall", arguments{"count": num(2), "request": receive})
			} else {
				g.mpi("MPI_Start", arguments{"request": receive})
				g.mpi("MPI_Start", arguments{"request": send})
			}
			g.awaitAll(bound.inner, requests, num(2))
		})
		g.mpi("MPI_Request_free", arguments{"request": receive})
		g.mpi("MPI_Request_free", arguments{"request": send})
	}
}

// collectiveArguments plans what a collective is called with.
func (g *generator) collectiveArguments(c surroundings, name string) func(scope) arguments {
	root, op := g.IntN(c.least), pick(g, reductions...)
	rotates := c.trips > 0 && g.chance(30)
	return func(s scope) arguments {
		a := arguments{"comm": s.comm}
		switch name {
		case "MPI_Barrier":
		case "MPI_Bcast":
			a["in"] = g.value(s)
		case "MPI_Gather", "MPI_Allgather":
			a["out"], a["in"] = g.value(s), g.array("all", cInt, maxRanks)(num(0))
		default:
			a["out"], a["in"], a["op"] = g.value(s), g.temp("in", cInt), op
		}
		if flow := mpiCalls[name].flow; flow == fromRoot || flow == toRoot {
			a["root"] = num(root)
			if rotates {
				a["root"] = bin(s.trip, "%", s.size)
			}
		}
		return a
	}
}

func (g *generator) anyCollective(c surroundings) part {
	name := pick(g, "MPI_Barrier", "MPI_Barrier", "MPI_Bcast", "MPI_Bcast", "MPI_Reduce", "MPI_Allreduce",
		"MPI_Scan", "MPI_Gather", "MPI_Allgather")
	args := g.collectiveArguments(c, name)
	return func(s scope) {
		a := args(s)
		g.collective(name, a)
		if name == "MPI_Bcast" || name == "MPI_Allreduce" {
			g.use(a["in"])
		}
	}
}

// ready posts a receive ahead of a barrier, as a ready send needs.
func (g *generator) ready(c surroundings) part {
	return func(s scope) {
		to, from := g.neighbours(s, false)
		request := g.begin("MPI_Irecv", g.pattern(c.calm(), s, from, num(4), g.temp("in", cInt)))
		g.mpi("MPI_Barrier", arguments{"comm": s.comm})
		g.mpi("MPI_Rsend", arguments{"out": g.value(s), "to": to, "tag": num(4), "comm": s.comm})
		g.await(c, request, nil)
	}
}
