package testgen

import (
	"fmt"
	"strings"

	"mpidl/analyze/internal/weighted"
)

// rarities is the body of a program that has at least one of the rarer patterns.
func (g *generator) rarities(s scope) {
	if g.chance(25) {
		g.part(s)
	}
	weighted.Pick(g.Rand, g.rarePatterns(s), func(o option) int { return o.weight }).write(s)
	if g.chance(25) {
		g.part(s)
	}
}

// rarePatterns are the parts that use the rarer calls. One that holds others takes from the depth.
func (g *generator) rarePatterns(s scope) []option {
	if s.long || s.depth < 0 {
		return g.patterns(s)
	}
	many := s.least > 1
	return []option{
		{8, g.inFile}, {12, g.locks}, {weighted.Only(many, 8), g.exposures}, {weighted.Only(many, 20), g.across},
		{weighted.Only(!g.Generic, 6), g.onNodes}, {5, g.inLateCommunicator}, {8, g.amongNeighbours},
		{6, g.persistentCollectives}, {5, g.cancellation}, {22, g.travellingValue},
	}
}

// repeat writes a step that all ranks take: a few times with other parts between, in a
// loop, or amid messages that race. A step must declare what it needs, and hold no part.
func (g *generator) repeat(s scope, step func(scope)) {
	switch way := g.IntN(10); {
	case way < 4 && s.exact && s.least > 2:
		s.meeting = step
		ranks := g.Perm(s.least)
		g.perform(s, pick(g, g.chain, g.gathering, g.split)(ranks[0], ranks[1:]))
	case way < 6:
		trips := "2"
		if d, ok := g.use(s, 80, true); ok {
			g.decisions += weighted.Only(!d.shared, 1) // as in tripCount
			trips = d.text
		}
		g.loop(s, trips, 3, step)
	default:
		for range pick(g, 1, 2, 2, 3) {
			if len(s.data) > 0 && g.chance(30) {
				g.when(g.condition(s), func() { step(s) })
			} else {
				step(s)
			}
			g.meanwhile(s)
		}
	}
}

// split has two messages to the hub that only a collective keeps in order.
func (g *generator) split(hub int, others []int) []event {
	return []event{{others[0], hub, true}, {}, {others[1], hub, false}}
}

// inOrder writes two steps, which a slip makes some ranks take the other way round.
func (g *generator) inOrder(s scope, first, second string) {
	if swapped := g.varyAgreed(s, "0", "1"); swapped != "0" {
		g.line("if (%s) { %s %s } else { %[3]s %[2]s }", swapped, second, first)
		return
	}
	g.call(s, "%s", first)
	g.call(s, "%s", second)
}

// callOrStart writes a collective, given without MPI_ and its last bracket, or starts and awaits it.
func (g *generator) callOrStart(s scope, call string) {
	if g.chance(75) {
		g.call(s, "MPI_%s);", call)
		return
	}
	q := g.requests(1)
	g.call(s, "MPI_I%s%s, %s);", strings.ToLower(call[:1]), call[1:], q)
	g.await(s, q, "1")
}

func (g *generator) inFile(s scope) {
	file, item := g.name("file"), g.variable("int", "item", "rank")
	g.line("MPI_File %s;", file)
	g.line(`if (MPI_File_open(comm, "data", MPI_MODE_RDWR, MPI_INFO_NULL, &%s)) MPI_Abort(comm, 1);`, file)
	items := fmt.Sprintf("%s, &%s, 1, MPI_INT", file, item)
	anyCollective := func() string {
		return pick(g, "MPI_File_sync("+file+");", "MPI_File_set_size("+file+", 0);",
			"MPI_File_set_view("+file+`, 4 * rank, MPI_INT, MPI_INT, "native", MPI_INFO_NULL);`,
			"MPI_File_"+pick(g, "write_all", "write_ordered", "read_all")+"("+items+", "+noStatus+");")
	}
	g.repeat(s, func(s scope) {
		switch g.IntN(6) {
		case 0:
			g.line("if (rank == 0) MPI_File_write(%s, %s);", items, noStatus)
			g.inOrder(s, anyCollective(), pick(g, anyCollective(), "MPI_Barrier(comm);"))
		case 1:
			g.call(s, "MPI_File_write_all_begin(%s);", items)
			g.inOrder(s, "MPI_Barrier(comm);", fmt.Sprintf("MPI_File_write_all_end(%s, &%s, %s);", file, item, noStatus))
		case 2:
			q := g.requests(1)
			g.call(s, "MPI_File_iwrite_all(%s, %s);", items, q)
			g.await(s, q, "1")
		default:
			g.call(s, "%s", anyCollective())
		}
	})
	g.call(s, "MPI_File_close(&%s);", file)
}

func (g *generator) persistentCollectives(s scope) {
	q := g.requests(2)
	value, most, told := g.variable("int", "value", "0"), g.variable("int", "most", "0"), g.variable("int", "told", "0")
	reduction := fmt.Sprintf("MPI_Allreduce_init(&%s, &%s, 1, MPI_INT, MPI_MAX, comm, MPI_INFO_NULL, %s);", value, most, q)
	broadcast := fmt.Sprintf("MPI_Bcast_init(&%s, 1, MPI_INT, %s, comm, MPI_INFO_NULL, %s + 1);", told, g.vary(s, g.anyRank(s), "0", "size - 1"), q)
	g.inOrder(s, reduction, pick(g, broadcast, broadcast, "MPI_Barrier_init(comm, MPI_INFO_NULL, "+q+" + 1);"))
	g.repeat(s, func(s scope) {
		g.line("%s += rank %% 2, %s += rank == 0;", value, told)
		switch g.IntN(4) {
		case 0:
			g.call(s, "MPI_Startall(2, %s);", q)
		case 1:
			g.inOrder(s, "MPI_Start("+q+" + rank % 2);", "MPI_Start("+q+" + 1 - rank % 2);")
		default:
			g.call(s, "MPI_Start(%s + %s);", q, g.vary(s, g.number(0, 1), "0", "1"))
		}
		g.line("MPI_Waitall(2, %s, MPI_STATUSES_IGNORE);", q)
		g.observe(s, pick(g, most, told), 12)
	})
	g.line("MPI_Request_free(%s), MPI_Request_free(%[1]s + 1);", q)
}

// receiveMatched writes a probe that sets its message aside, and the receive of that.
func (g *generator) receiveMatched(s scope, into, from, tag, status string) {
	message, envelope := g.variable("MPI_Message", "message", "MPI_MESSAGE_NULL"), g.envelope(s, from, tag, true)
	if g.chance(g.polls) {
		g.poll(s, func(flag string) { g.line("MPI_Improbe(%s, &%s, &%s, %s);", envelope, flag, message, status) })
	} else {
		g.line("MPI_Mprobe(%s, &%s, %s);", envelope, message, status)
	}
	if g.slip() {
		g.line("%s", g.slips.pick("MPI_Probe("+envelope+", "+noStatus+");", "MPI_Barrier(comm);"))
	}
	if g.chance(70) {
		g.line("MPI_Mrecv(&%s, 1, MPI_INT, &%s, %s);", into, message, noStatus)
		return
	}
	q := g.requests(1)
	g.line("MPI_Imrecv(&%s, 1, MPI_INT, &%s, %s);", into, message, q)
	g.await(s, q, "1")
}

// cancellation gives up a receive, ahead of messages that it would have taken.
func (g *generator) cancellation(s scope) {
	q, seen, in, gone := g.requests(1), g.status(), g.variable("int", "in", "0"), g.variable("int", "gone", "0")
	left := "(rank + size - 1) % size"
	g.line("MPI_Irecv(&%s, 1, MPI_INT, %s, %s);", in, g.envelope(s, pick(g, left, anySource), "3", true), q)
	g.meanwhile(s)
	g.call(s, "MPI_Cancel(%s);", q)
	g.line("MPI_Wait(%s, &%s);", q, seen)
	g.line("MPI_Test_cancelled(&%s, &%s);", seen, gone)
	g.observe(s, gone, 15)
	g.collective(s)
	g.call(s, "MPI_Sendrecv(&rank, 1, MPI_INT, (rank + 1) %% size, 3, &%s, 1, MPI_INT, %s, 3, comm, %s);", in, left, noStatus)
}
