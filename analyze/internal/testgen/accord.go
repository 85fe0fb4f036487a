package testgen

import (
	"fmt"
	"slices"
	"strings"
)

// The communication of an application.

// intTarget is target for a buffer of one int.
func (a *application) intTarget(s setting) string {
	return strings.NewReplacer("w.h[0]", "w.i", "w.u", "w.i").Replace(a.target(s))
}

// agreement makes one value of those of the company.
func (a *application) agreement(s setting) {
	to, comm := a.intTarget(s), s.comm
	if a.slip() {
		comm = "MPI_COMM_SELF"
	}
	a.block("", func() {
		a.line("int mine = %s, *to = &%s;", a.ownValue(s), to)
		switch a.IntN(7) {
		case 0, 1:
			a.line("MPI_%s(&mine, to, 1, MPI_INT, MPI_MAX, %s);", a.unlessSlip("Allreduce", "Scan"), comm)
		case 2, 3:
			a.line("*to = mine;")
			a.line("MPI_Bcast(%s, 1, MPI_INT, 0, %s);", a.unlessSlip("to", "&mine"), comm)
		case 4:
			a.line("MPI_Reduce(&mine, to, 1, MPI_INT, MPI_MAX, 0, %s);", s.comm)
			a.line("MPI_Bcast(to, 1, MPI_INT, 0, %s);", comm)
		case 5:
			a.line("MPI_Request request;")
			a.line("MPI_Iallreduce(&mine, to, 1, MPI_INT, MPI_MAX, %s, &request);", comm)
			a.line("MPI_Wait(&request, MPI_STATUS_IGNORE);")
		default:
			a.line("struct { int all[12], last; } gathered = {{0}, mine};")
			a.line("MPI_Allgather(&mine, 1, MPI_INT, gathered.all, 1, MPI_INT, %s);", comm)
			a.line("*to = gathered.%s;", a.unlessSlip("all[0]", "last"))
		}
	})
}

// unlessSlip returns right, or by a slip, wrong.
func (a *application) unlessSlip(right, wrong string) string {
	if a.slip() {
		return wrong
	}
	return right
}

// packing has the root set places and send them, and the others unpack them.
func (a *application) packing(s setting) {
	box := pick(a.generator, a.boxes...)
	if a.chance(35) {
		a.line("if (g_rank == 0) %s->v[%s] = %s;", box, a.number(0, 1), a.ownValue(s))
		a.line("MPI_Bcast(%s->v + %s, %s, MPI_INT, 0, %s);", box, a.unlessSlip("0", "1"), a.number(2, 3), s.comm)
		return
	}
	places := []string{box + "->" + pick(a.generator, a.fields...), "g_agreed"}
	packed, made := a.name("packed"), a.slips.made
	a.line("int %s[2] = {0};", packed)
	send := func() { a.line("MPI_Bcast(%s, 2, MPI_INT, 0, %s);", packed, s.comm) }
	pack := func() {
		for i, place := range places {
			a.line("%s = %s;", place, pick(a.generator, a.ownValue(s), a.number(0, 3)))
			a.line("%s[%d] = %s;", packed, i, a.unlessSlip(place, "1"))
		}
	}
	unpack := func() {
		for i, place := range places {
			a.line("%s = %s[%s];", place, packed, a.unlessSlip(fmt.Sprint(i), fmt.Sprint(1-i)))
		}
	}
	if a.chance(50) {
		a.either("g_rank == 0", func() { pack(); send() }, func() { send(); unpack() })
	} else {
		a.when("!g_rank", pack)
		send()
		a.when(pick(a.generator, "g_rank", "g_rank != 0", "1"), unpack)
	}
	a.mispacked = a.mispacked || a.slips.made > made
}

// subdivision lets some statements run on a new communicator.
func (a *application) subdivision(s setting) {
	a.block("", func() {
		inner := s
		inner.comm, inner.exits = a.name("comm"), nil
		a.line("MPI_Comm %s;", inner.comm)
		made := pick(a.generator, inner.comm, inner.comm, "g_teams.comm")
		var colour string
		if a.chance(25) {
			a.line("MPI_Comm_dup(%s, &%s);", s.comm, made)
		} else {
			colour = a.variable("const int", "colour", pick(a.generator, a.ownValue(s), a.test(a.ownValue(s))+" ? 1 : 0"))
			inner.company, inner.variable = team, a.variable("int", "shared", "0")
			inner = inner.with(colour, colour).withOwn(s.own...)
			a.line("MPI_Comm_split(%s, %s, %s, &%s);", s.comm, a.unlessSlip(colour, "0"), pick(a.generator, "0", "g_rank", "-g_rank"), made)
		}
		a.line("%s = %s;", inner.comm, made)
		if a.slip() {
			a.line("if (%s) %s = %s;", a.slips.pick("1", "g_rank == 0", "g_input"), inner.comm, s.comm)
			a.block("", func() { a.nested(inner) })
		} else {
			a.block("", func() { a.nested(inner) })
			a.line("MPI_Comm_free(&%s);", inner.comm)
		}
		if colour != "" {
			a.probe(s.withOwn(inner.variable, colour))
		}
	})
}

// halo writes an exchange in which each message has its partner. A slip changes the order.
func (a *application) halo(s setting) {
	tag := a.number(0, 2)
	transfer := func(call, buffer, peer, rest string) string {
		return fmt.Sprintf("MPI_%s(&%s, 1, MPI_INT, %s, %s, %s%s);", call, buffer, peer, tag, s.comm, rest)
	}
	send := func(peer string) string { return transfer(pick(a.generator, "Send", "Ssend"), "out", peer, "") }
	receive := func(peer string) string { return transfer("Recv", "in[0]", peer, ", MPI_STATUS_IGNORE") }
	const waitAll = "MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);"
	var steps []string
	switch a.IntN(5) {
	case 0:
		steps = []string{transfer("Irecv", "in[0]", "peers[0]", ", requests"), send("peers[1]"), waitAll}
	case 1:
		steps = []string{transfer("Isend", "out", "peers[1]", ", requests"), receive("peers[0]"), waitAll}
	case 2:
		const each = "for (int i = 0; i < 2; i++) "
		steps = []string{each + transfer("Irecv", "in[i]", "peers[i]", ", requests + i"), each + transfer("Isend", "out", "peers[i]", ", requests + 2 + i"), waitAll}
	case 3:
		steps = []string{"if (g_rank == 0) " + send("1"), "if (g_rank == 1) " + receive("0")}
	default:
		steps = []string{
			"if (g_rank % 2 == 0 && g_rank + 1 < g_size) " + send("g_rank + 1"), "if (g_rank % 2) " + receive("g_rank - 1"),
			"if (g_rank % 2) " + send("g_rank - 1"), "if (g_rank % 2 == 0 && g_rank + 1 < g_size) " + receive("g_rank + 1"),
		}
	}
	if a.slip() {
		i := a.slips.random.IntN(len(steps) - 1)
		steps[i], steps[i+1] = steps[i+1], steps[i]
	}
	if a.slip() {
		steps = slices.Insert(steps, 1+a.slips.random.IntN(len(steps)-1), "MPI_Barrier("+s.comm+");")
	}
	if a.slip() {
		slices.Reverse(steps)
	}
	a.block("", func() {
		a.line("int out = g_rank, in[2] = {0}, peers[2] = {(g_rank + g_size - 1) %% g_size, (g_rank + 1) %% g_size};")
		a.line("MPI_Request requests[4] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL, MPI_REQUEST_NULL, MPI_REQUEST_NULL};")
		for _, step := range steps {
			a.line("%s", step)
		}
		if slices.Index(steps, waitAll) < len(steps)-1 {
			a.line("%s", waitAll)
		}
		a.probe(s.withOwn("in[0]"))
	})
}
