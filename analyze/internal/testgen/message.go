package testgen

import (
	"fmt"
	"strings"
)

const (
	anySource = "MPI_ANY_SOURCE"
	noStatus  = "MPI_STATUS_IGNORE"
)

// envelope returns the last arguments of a send or receive of one int.
func (g *generator) envelope(s scope, peer, tag string, receives bool) string {
	wrong := []string{"0", "size - 1", "(rank + 1) % size", "MPI_PROC_NULL"}
	if peer != anySource {
		wrong = append(wrong, peer+" + 1")
	}
	if receives && !s.long {
		wrong = append(wrong, anySource, anySource)
	}
	if receives && g.chance(g.variety) {
		tag = "MPI_ANY_TAG"
	}
	return fmt.Sprintf("%s, %s, comm", g.vary(s, peer, wrong...), g.vary(s, tag, "0", "1", "3"))
}

func (g *generator) payload(s scope) string {
	values := []string{"rank", "rank", "rank + 1", "1"}
	if s.trip != "" {
		values = append(values, s.trip)
	}
	return g.variable("int", "out", pick(g, values...))
}

func (g *generator) requests(n int) string {
	name := g.name("q")
	g.line("MPI_Request %s[%d] = {MPI_REQUEST_NULL%s};", name, n, strings.Repeat(", MPI_REQUEST_NULL", n-1))
	return name
}

// mode picks the name of a send.
func (g *generator) mode(s scope, standard, synchronous, buffered string) string {
	if g.buffers && !s.long && g.chance(50) {
		return buffered
	}
	if g.chance(g.synchronous) {
		return synchronous
	}
	return standard
}

func (g *generator) isend(s scope, value, to, tag, request string) {
	g.call(s, "MPI_%s(&%s, 1, MPI_INT, %s, %s);", g.mode(s, "Isend", "Issend", "Ibsend"), value, g.envelope(s, to, tag, false), request)
}

func (g *generator) irecv(s scope, into, from, tag, request string) {
	g.call(s, "MPI_Irecv(&%s, 1, MPI_INT, %s, %s);", into, g.envelope(s, from, tag, true), request)
}

// send writes a send that blocks.
func (g *generator) send(s scope, value, to, tag string) {
	if g.chance(g.variety) {
		q := g.requests(1)
		g.isend(s, value, to, tag, q)
		g.await(s, q, "1")
		return
	}
	g.call(s, "MPI_%s(&%s, 1, MPI_INT, %s);", g.mode(s, "Send", "Ssend", "Bsend"), value, g.envelope(s, to, tag, false))
}

// receive writes a receive that blocks, and returns the variable that it fills.
func (g *generator) receive(s scope, from, tag, status string) string {
	into := g.variable("int", "in", "0")
	switch {
	case !s.long && g.rarely():
		g.receiveMatched(s, into, from, tag, status)
	case g.chance(g.variety):
		q := g.requests(1)
		g.irecv(s, into, from, tag, q)
		g.line("MPI_Wait(%s, %s);", q, status)
	case !s.long && g.chance(g.variety/2+g.polls):
		seen := g.probe(s, from, tag)
		g.call(s, "MPI_Recv(&%s, 1, MPI_INT, %s.MPI_SOURCE, %[2]s.MPI_TAG, comm, %s);", into, seen, status)
	default:
		g.call(s, "MPI_Recv(&%s, 1, MPI_INT, %s, %s);", into, g.envelope(s, from, tag, true), status)
	}
	return into
}

func (g *generator) status() string { return g.variable("MPI_Status", "st", "{0}") }

// probe waits until a message is there, and returns its status.
func (g *generator) probe(s scope, from, tag string) string {
	seen := g.status()
	switch envelope := g.envelope(s, from, tag, true); {
	case g.polls > 0 && g.chance(60):
		g.poll(s, func(flag string) { g.line("MPI_Iprobe(%s, &%s, &%s);", envelope, flag, seen) })
	case g.polls > 0 && from != anySource && g.chance(50):
		g.line("do MPI_Probe(%s, MPI_ANY_TAG, comm, &%s); while (%[2]s.MPI_TAG != %s && %[2]s.MPI_SOURCE != MPI_PROC_NULL);",
			from, seen, g.vary(s, tag, "3"))
	default:
		g.line("MPI_Probe(%s, &%s);", envelope, seen)
	}
	return seen
}

// poll repeats a test until it succeeds, or the job gives up.
func (g *generator) poll(s scope, test func(flag string)) {
	flag := g.variable("int", "flag", "0")
	limit := ""
	switch g.IntN(10) {
	case 0:
		limit = "MPI_Wtime() - " + g.variable("double", "start", "MPI_Wtime()") + " > 2"
	case 1:
		limit = "++" + g.variable("int", "tries", "0") + " > 2"
	}
	g.block("while (!"+flag+")", func() {
		test(flag)
		if limit != "" {
			g.line("if (!%s && %s) %s", flag, limit, g.abort())
		}
	})
}

// await completes the first n of some requests, of which some may be null.
func (g *generator) await(s scope, q, n string) {
	if !s.long && g.chance(g.polls) {
		g.awaitByChoice(s, q, n)
		return
	}
	switch way := g.IntN(8); {
	case n == "1":
		g.line("MPI_Wait(%s, %s);", q, noStatus)
	case way == 0:
		g.count("0", n, func(i string) { g.line("MPI_Wait(&%s[%s], %s);", q, i, noStatus) })
	case way == 1 && !s.long:
		which := g.variable("int", "which", "0")
		g.count("0", n, func(string) { g.line("MPI_Waitany(%s, %s, &%s, %s);", n, q, which, noStatus) })
	default:
		g.line("MPI_Waitall(%s, %s, MPI_STATUSES_IGNORE);", n, q)
	}
}

func (g *generator) awaitByChoice(s scope, q, n string) {
	which := g.variable("int", "which", "0")
	all := fmt.Sprintf("MPI_Waitall(%s, %s, MPI_STATUSES_IGNORE);", n, q)
	switch g.IntN(7) {
	case 0:
		g.poll(s, func(flag string) { g.line("MPI_Testall(%s, %s, &%s, MPI_STATUSES_IGNORE);", n, q, flag) })
	case 1:
		g.count("0", n, func(i string) {
			g.poll(s, func(flag string) { g.line("MPI_Test(&%s[%s], &%s, %s);", q, i, flag, noStatus) })
		})
	case 2: // it spins if a request is null
		g.block(fmt.Sprintf("for (int done = 0; done < %s; done += %s != MPI_UNDEFINED)", n, which), func() {
			g.line("MPI_Waitany(%s, %s, &%s, %s);", n, q, which, noStatus)
		})
	case 3:
		indexes := g.array("int", "indexes", 2)
		g.line("while (%s != MPI_UNDEFINED) MPI_%s(%s, %s, &%[1]s, %[5]s, MPI_STATUSES_IGNORE);",
			which, pick(g, "Waitsome", "Testsome"), n, q, indexes)
	case 4:
		g.count("0", n, func(string) {
			g.poll(s, func(flag string) { g.line("MPI_Testany(%s, %s, &%s, &%s, %s);", n, q, which, flag, noStatus) })
		})
	case 5:
		g.line("MPI_Waitany(%s, %s, &%s, %s);", n, q, which, noStatus)
		g.observe(s, which, 50)
		g.line("%s", all)
	case 6:
		g.line("for (int try = 0; try < 2 && !%s; try++) MPI_Test(%s, &%[1]s, %[3]s);", which, q, noStatus)
		g.observe(s, which, 20)
		g.line("%s", all)
	}
}

// observe may make the rank hang if a value is a certain small number. So a
// verdict shows which values the analysis thinks possible.
func (g *generator) observe(s scope, value string, percent int) {
	if g.chance(percent) {
		g.line("if (%s == %s) %s", value, g.number(0, s.least), g.hang())
	}
}

// hang returns a statement that never ends.
func (g *generator) hang() string {
	return pick(g, "MPI_Probe(0, 77, comm, MPI_STATUS_IGNORE);", "MPI_Ssend(&rank, 1, MPI_INT, 0, 77, comm);",
		"MPI_Recv(&(int){0}, 1, MPI_INT, size - 1, 78, comm, MPI_STATUS_IGNORE);")
}
