package testgen

import (
	"fmt"

	"mpidl/analyze/internal/weighted"
)

// patterns are the parts that hold no others. All ranks of the communicator run
// a part.
func (g *generator) patterns(s scope) []option {
	many, wide := s.least > 1, !g.plain
	return []option{
		{20, g.shift}, {25, g.collective}, {20, g.fanIn}, {8, g.fanOut}, {6 + weighted.Only(s.trip != "", 8), g.pairs}, {4, g.pipeline},
		{weighted.Only(wide, 3), g.tree}, {weighted.Only(many && wide && !s.long, g.wildcards/8), g.farm},
		{weighted.Only(many && wide && s.exact && !s.long, 12), g.script},
		{weighted.Only(many && wide, 6), g.ratio}, {weighted.Only(many && wide, 6), g.measured},
		{weighted.Only(wide && len(s.data) > 0, 10), g.someRequests}, {weighted.Only(many && wide && len(s.data) > 0, 8), g.chosenPeer},
		{weighted.Only(!s.long, g.puzzles/2), g.riddle}, {weighted.Only(!s.long && len(s.data) > 0, 12), g.afterComputation},
	}
}

// neighbours returns the ranks ahead and behind, in a ring or on a line.
func (g *generator) neighbours(s scope) (to, from string, ring bool) {
	step, ctype := pick(g, "1", "1", "1", "1", "2"), "int"
	if d, ok := g.use(s, weighted.Only(!g.plain, 30), true); ok {
		step = "(" + d.text + " + 1)"
	}
	switch way := g.IntN(8); {
	case way < 3:
		to, from, ring = "(rank + "+step+") % size", "(rank + 4 * size - "+step+") % size", true
		if step == "1" {
			from = "(rank + size - 1) % size"
		}
	case way == 3:
		to, from, ring = "rank == size - 1 ? 0 : rank + 1", "rank ? rank - 1 : size - 1", true
	case way == 4 && !g.plain:
		to, from = "(rank + 1 < size) * (rank + 1) + (rank + 1 == size) * MPI_PROC_NULL", "rank - 1 + !rank * (MPI_PROC_NULL + 1)"
	default:
		me := "rank"
		if g.chance(weighted.Only(g.plain, -30) + 50) {
			ctype = pick(g, "int", "long", "short", "signed char", "unsigned")
			me = g.variable(pick(g, "unsigned", "short", "unsigned long", "unsigned char"), "me", "rank")
		}
		to = fmt.Sprintf("%s + %s < size ? %[1]s + %[2]s : MPI_PROC_NULL", me, step)
		from = fmt.Sprintf("%s >= %s ? %[1]s - %[2]s : MPI_PROC_NULL", me, step)
	}
	return g.variable(ctype, "to", to), g.variable(ctype, "from", from), ring
}

// shift has each rank send to one neighbour and receive from the other.
func (g *generator) shift(s scope) {
	to, from, ring := g.neighbours(s)
	if ring && !s.long && !g.plain && g.chance(g.wildcards/2) {
		from = anySource
	}
	g.exchange(s, to, from)
}

func (g *generator) exchange(s scope, to, from string) {
	tag, out := g.anyTag(s), g.payload(s)
	send, receive := func() { g.send(s, out, to, tag) }, func() { g.receive(s, from, tag, noStatus) }
	switch way := g.IntN(9); {
	case g.rarely():
		q, in := g.requests(1), g.variable("int", "in", "0")
		g.call(s, "MPI_Isendrecv(&%s, 1, MPI_INT, %s, %s, &%s, 1, MPI_INT, %s, %s);", out, to, tag, in, g.envelope(s, from, tag, true), q)
		g.meanwhile(s)
		g.await(s, q, "1")
		g.observe(s, in, 8)
	case way < 2:
		in := g.variable("int", "in", "0")
		g.call(s, "MPI_Sendrecv(&%s, 1, MPI_INT, %s, %s, &%s, 1, MPI_INT, %s, %s);",
			out, to, tag, in, g.envelope(s, from, tag, true), noStatus)
		g.observe(s, in, 8)
	case way == 2:
		g.call(s, "MPI_Sendrecv_replace(&%s, 1, MPI_INT, %s, %s, %s, %s);", out, to, tag, g.envelope(s, from, tag, true), noStatus)
	case way < 5:
		q := g.requests(2)
		g.irecv(s, g.variable("int", "in", "0"), from, tag, q)
		g.isend(s, out, to, tag, q+" + 1")
		g.meanwhile(s)
		g.await(s, q, "2")
	case way == 5:
		q := g.requests(1)
		g.isend(s, out, to, tag, q)
		g.meanwhile(s)
		receive()
		g.await(s, q, "1")
	case way == 6 && !g.plain:
		q := g.requests(2)
		g.line("MPI_Recv_init(&%s, 1, MPI_INT, %s, %s);", g.variable("int", "in", "0"), g.envelope(s, from, tag, true), q)
		g.line("MPI_Send_init(&%s, 1, MPI_INT, %s, %s + 1);", out, g.envelope(s, to, tag, false), q)
		g.count("0", "2", func(string) {
			g.call(s, "MPI_Startall(2, %s);", q)
			g.await(s, q, "2")
		})
		g.line("MPI_Request_free(%s);", q)
		g.line("MPI_Request_free(%s + 1);", q)
	default:
		first := g.vary(s, pick(g, "rank % 2 == 0", "rank == 0", "rank & 1"), "0", "1")
		g.either(first, func() { send(); receive() }, func() { receive(); send() })
	}
}

// meanwhile may write a part while requests are open.
func (g *generator) meanwhile(s scope) {
	if s.depth > 0 && g.chance(40) {
		s.depth--
		g.part(s)
	}
}

// others writes a loop over all ranks but one.
func (g *generator) others(s scope, root string, body func(peer string)) {
	switch {
	case root == "0" && g.chance(25):
		i := g.name("i")
		g.block(fmt.Sprintf("for (int %s = size - 1; %[1]s > 0; %[1]s--)", i), func() { body(i) })
	case root == "0" || !g.plain && g.chance(12): // which is wrong for any other root
		g.count("1", g.vary(s, "size", "size - 1"), body)
	case root == "(size - 1)":
		g.count(g.vary(s, "0", "1"), "size - 1", body)
	default:
		g.count("0", "size", func(i string) { g.when(i+" != "+g.vary(s, root, "0"), func() { body(i) }) })
	}
}

// fanIn has a root hear from all others, and perhaps answer.
func (g *generator) fanIn(s scope) {
	root, tag, out := g.anyRank(s), g.anyTag(s), g.payload(s)
	wild, answers := !s.long && g.chance(g.wildcards), g.chance(35)
	source := func(peer string) string {
		if wild {
			return anySource
		}
		return peer
	}
	g.either("rank == "+root, func() {
		if !answers && g.chance(35) {
			q, in, n := g.array("MPI_Request", "q", 1), g.array("int", "in", 1), g.variable("int", "n", "0")
			g.others(s, root, func(peer string) {
				g.line("%s[%s] = MPI_REQUEST_NULL;", q, n)
				g.irecv(s, in+"["+n+"]", source(peer), tag, "&"+q+"["+n+"]")
				g.line("%s++;", n)
			})
			g.await(s, q, n)
			g.observe(s, in+"[0]", 10)
			return
		}
		status, digest := g.status(), g.variable("unsigned", "digest", "0")
		g.others(s, root, func(peer string) {
			if !answers {
				in := g.receive(s, source(peer), tag, pick(g, noStatus, "&"+status))
				g.line("%s = %s;", digest, pick(g, digest+" + "+in, in, "2 * "+digest+" + "+in, status+".MPI_SOURCE"))
				return
			}
			g.receive(s, source(peer), tag, "&"+status)
			g.send(s, out, g.vary(s, status+".MPI_SOURCE", peer), "5")
		})
		g.observe(s, digest+" % 5", 15)
	}, func() {
		g.send(s, out, root, tag)
		if answers {
			g.receive(s, root, "5", noStatus)
		}
	})
}

func (g *generator) fanOut(s scope) {
	root, tag, out := g.anyRank(s), g.anyTag(s), g.payload(s)
	byRank := g.chance(25)
	tagOf := func(rank string) string {
		if byRank {
			return rank
		}
		return tag
	}
	g.either("rank == "+root, func() {
		g.others(s, root, func(peer string) { g.send(s, out, peer, tagOf(peer)) })
	}, func() {
		from := root
		if !s.long && !g.plain && g.chance(g.wildcards/2) {
			from = anySource
		}
		g.observe(s, g.receive(s, from, tagOf("rank"), noStatus), 8)
	})
}

// pairs exchange, if the size allows it.
func (g *generator) pairs(s scope) {
	peer, fits := "(rank ^ 1)", "(rank ^ 1) < size"
	if !g.plain && g.chance(30) {
		peer, fits = "(size - 1 - rank)", "2 * rank != size - 1"
	}
	if s.trip != "" && g.chance(60) { // as in an odd-even sort
		peer = g.variable("int", "peer", "(rank + "+s.trip+") % 2 == 0 ? rank + 1 : rank - 1")
		fits = peer + " >= 0 && " + peer + " < size"
	} else if g.chance(40) {
		g.refuse(s, "size % 2")
		fits = "1"
	}
	tag, out := g.anyTag(s), g.payload(s)
	send, receive := func() { g.send(s, out, peer, tag) }, func() { g.receive(s, peer, tag, noStatus) }
	g.when(g.vary(s, fits, "1"), func() {
		g.either(g.vary(s, "rank < "+peer, "0", "1"), func() { send(); receive() }, func() { receive(); send() })
	})
}

func (g *generator) pipeline(s scope) {
	tag, out := g.anyTag(s), g.payload(s)
	g.when(g.vary(s, "rank > 0", "rank > 1", "1"), func() { g.line("%s += %s;", out, g.receive(s, "rank - 1", tag, noStatus)) })
	g.when(g.vary(s, "rank < size - 1", "rank < size - 2", "1"), func() { g.send(s, out, "rank + 1", tag) })
	g.observe(s, out, 8)
}

// tree reduces towards rank 0.
func (g *generator) tree(s scope) {
	tag, out, bit := g.anyTag(s), g.payload(s), g.name("bit")
	g.block(fmt.Sprintf("for (int %s = 1; %[1]s < size; %[1]s <<= 1)", bit), func() {
		g.when("rank & "+bit, func() {
			g.send(s, out, "rank - "+bit, tag)
			g.line("break;")
		})
		g.when(g.vary(s, "rank + "+bit+" < size", "1"), func() { g.receive(s, "rank + "+bit, tag, noStatus) })
	})
}

// farm hands out tasks to whoever asks, and then tells each to stop.
func (g *generator) farm(s scope) {
	tasks, out, status := g.anyCount(s), g.payload(s), g.status()
	g.either("rank == 0", func() {
		g.count("0", g.vary(s, tasks+" + size - 1", tasks+" + size - 2", "size"), func(i string) {
			g.receive(s, anySource, "6", "&"+status)
			g.send(s, out, status+".MPI_SOURCE", "("+i+" < "+tasks+" ? 7 : 8)")
		})
	}, func() {
		g.count("0", "5", func(string) {
			g.send(s, out, "0", "6")
			g.line("MPI_Recv(&%s, 1, MPI_INT, 0, MPI_ANY_TAG, comm, &%s);", out, status)
			g.line("if (%s.MPI_TAG == 8) break;", status)
		})
	})
}

// ratio has two ranks move the same messages in loops of different periods.
func (g *generator) ratio(s scope) {
	trips, most := g.tripCount(s)
	tag, out := g.anyTag(s), g.payload(s)
	s.long = s.long || most > fewTrips
	side := func(rank string, each, other int, message func(scope)) {
		g.when("rank == "+rank, func() {
			g.loop(s, fmt.Sprintf("%d * %s", other, trips), other*most, func(s scope) {
				for range each {
					message(s)
				}
			})
		})
	}
	sends, receives := 1+g.IntN(2), 1+g.IntN(3)
	side("0", sends, receives, func(s scope) { g.send(s, out, "size - 1", tag) })
	side("size - 1", receives, sends, func(s scope) { g.receive(s, "0", tag, noStatus) })
}

// measured has the length of a message decide whether it is answered.
func (g *generator) measured(s scope) {
	count, buffer, status := g.anyCount(s), g.array("int", "buffer", 4), g.status()
	truncates, unit := g.chance(40), pick(g, "MPI_INT", "MPI_SHORT", "MPI_BYTE")
	if truncates {
		g.line("MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);")
		unit = "MPI_INT"
	}
	answered := pick(g, count+" > 1", count+" % 2", "0", "0", "1")
	g.when("rank == 0", func() {
		g.line("MPI_Send(%s, %s, %s, 1, 4, comm);", buffer, count, unit)
		g.when(answered, func() { g.receive(s, "1", "4", noStatus) })
	})
	g.when("rank == 1", func() {
		n := g.variable("int", "n", "0")
		cond := n + pick(g, " > 1", " == MPI_UNDEFINED", " < 0", " % 2")
		if truncates {
			g.line("%s = MPI_Recv(%s, %s, MPI_INT, 0, 4, comm, &%s);", n, buffer, pick(g, "1", "1", "3"), status)
			cond = n + " != MPI_SUCCESS"
		} else {
			g.line("MPI_Recv(%s, 4, %s, 0, 4, comm, &%s);", buffer, unit, status)
			g.line("MPI_Get_count(&%s, %s, &%s);", status, pick(g, unit, "MPI_INT"), n)
		}
		g.when(cond, func() { g.send(s, n, "0", "4") })
	})
	// With a constant for the partner, there is nothing to disagree with.
	g.skewed = g.skewed || len(answered) > 1
}

// someRequests waits for as many requests as the input says, and later for the rest.
func (g *generator) someRequests(s scope) {
	d, _ := g.use(s, 100, true)
	to, from, _ := g.neighbours(s)
	q, out, in := g.requests(3), g.payload(s), g.array("int", "in", 3)
	g.count("0", "3", func(i string) { g.irecv(s, in+"["+i+"]", from, i, q+" + "+i) })
	early := pick(g, "1", "2", "3", d.text)
	g.count("0", early, func(i string) { g.send(s, out, to, i) })
	g.line("MPI_Waitall(%s, %s, MPI_STATUSES_IGNORE);", g.varyAgreed(s, d.text, "3"), q)
	g.count(early, "3", func(i string) { g.send(s, out, to, i) })
	g.line("MPI_Waitall(3, %s, MPI_STATUSES_IGNORE);", q)
}

// chosenPeer is one message between ranks that the input names.
func (g *generator) chosenPeer(s scope) {
	a, b, tag, out, q := g.anyRank(s), g.anyRank(s), g.anyTag(s), g.payload(s), g.requests(1)
	g.when("rank == "+a, func() { g.isend(s, out, b, tag, q) })
	g.when("rank == "+pick(g, b, b, b, "0"), func() { g.receive(s, a, tag, noStatus) })
	g.await(s, q, "1")
}
