package testgen

import (
	"fmt"
	"strings"
)

// travellingValue lets a number that has been through MPI decide what ranks do next.
// It is never negative, and without a slip it is the same on all ranks.
func (g *generator) travellingValue(s scope) {
	value := pick(g, g.winner, g.prefix, g.expectedMessages, g.unequalBlocks, g.unequalBlocks, g.record, g.record, g.packed)(s)
	g.skewed = g.skewed || g.decisions > 1
	switch g.IntN(4) {
	case 0:
		g.line("MPI_Bcast(&(int){0}, 1, MPI_INT, %s %% size, comm);", value)
	case 1:
		g.count("0", value+" % 3", func(string) { g.line("MPI_Barrier(comm);") })
	case 2:
		g.line("if (rank == %s %% size) MPI_Ssend(&rank, 1, MPI_INT, (rank + 1) %% size, 5, comm);", value)
		g.line("if (rank == (%s + 1) %% size) MPI_Recv(&(int){0}, 1, MPI_INT, %[1]s %% size, 5, comm, %s);", value, noStatus)
	default:
		g.observe(s, value, 100)
	}
}

// small returns a number from 0 to 4 that may differ between ranks.
func (g *generator) small(s scope) string {
	if d, ok := g.use(s, 30, true); ok {
		return "(" + d.text + " + rank) % 3"
	}
	return pick(g, "rank % 4", "rank % 2", "(rank == 1)", "(rank + 2) % 3", "2")
}

func (g *generator) winner(s scope) string {
	kind, own, best := pick(g, [2]string{"int", "MPI_2INT"}, [2]string{"double", "MPI_DOUBLE_INT"}), g.name("own"), g.name("best")
	g.line("struct { %s value; int place; } %s = {%s, %s}, %s = %[2]s;", kind[0], own, g.small(s), pick(g, "rank", "rank", "size - 1 - rank", "2 * rank"), best)
	name := "Allreduce"
	if g.slip() {
		name = "Scan"
	}
	g.callOrStart(s, fmt.Sprintf("%s(%s, &%s, 1, %s, %s, comm", name, pick(g, "&"+own, "MPI_IN_PLACE"), best, kind[1], pick(g, "MPI_MAXLOC", "MPI_MINLOC")))
	return pick(g, best+".place", best+".place", "(int)"+best+".value")
}

// prefix has the last rank tell the sum, which it knows from the part before it.
func (g *generator) prefix(s scope) string {
	own, sum := g.variable("int", "own", g.small(s)), g.variable("int", "sum", "0")
	g.callOrStart(s, fmt.Sprintf("Exscan(&%s, &%s, 1, MPI_INT, %s, comm", own, sum, pick(g, "MPI_SUM", "MPI_MAX")))
	g.line("%s = (rank ? %[1]s : 0) + %s;", sum, own)
	g.call(s, "MPI_Bcast(&%s, 1, MPI_INT, size - 1, comm);", sum)
	return sum
}

// expectedMessages has each rank learn how many will send to it, and receive so many.
func (g *generator) expectedMessages(s scope) string {
	to, marks, count := g.variable("int", "to", g.small(s)+" % size"), g.array("int", "marks", 1), g.variable("int", "count", "0")
	g.line("%s[%s] = 1;", marks, g.vary(s, to, "0", "rank"))
	if g.chance(50) {
		g.callOrStart(s, fmt.Sprintf("Reduce_scatter_block(%s, &%s, 1, MPI_INT, MPI_SUM, comm", marks, count))
	} else {
		ones := (&transfer{generator: g, scope: s}).list("int", func(string) string { return "1" })
		g.callOrStart(s, fmt.Sprintf("Reduce_scatter(%s, &%s, %s, MPI_INT, MPI_SUM, comm", marks, count, ones))
	}
	q := g.requests(1)
	g.line("MPI_Issend(&rank, 1, MPI_INT, %s, 6, comm, %s);", to, q)
	g.count("0", count, func(string) { g.line("MPI_Recv(&(int){0}, 1, MPI_INT, MPI_ANY_SOURCE, 6, comm, %s);", noStatus) })
	g.line("MPI_Wait(%s, %s);", q, noStatus)
	g.line("MPI_Allreduce(MPI_IN_PLACE, &%s, 1, MPI_INT, MPI_MAX, comm);", count)
	return count
}

// unequalBlocks moves blocks of one or two items with gaps between them, where a slip reads.
func (g *generator) unequalBlocks(s scope) string {
	t := &transfer{generator: g, scope: s}
	out, in := g.array("int", "out", 3), g.array("int", "in", 3)
	g.count("0", "3 * size", func(i string) { g.line("%s[%s] = %s + %[2]s %% 4, %[4]s[%[2]s] = rank;", out, i, g.small(s), in) })
	order := pick(g, "3 * %s", "3 * (size - 1 - %s)")
	counts := t.list("int", func(i string) string { return "1 + " + i + " % 2" })
	places := t.list("int", func(i string) string { return fmt.Sprintf(order, i) })
	own, listed, from := "1 + rank % 2, MPI_INT", counts+", "+places+", MPI_INT", pick(g, out, out, "MPI_IN_PLACE")
	value := fmt.Sprintf("%s[3 * (%s) + %s]", in, pick(g, "0", "size - 1", "size / 2"), g.vary(s, "0", "1", "2"))
	switch g.IntN(5) {
	case 0:
		g.callOrStart(s, fmt.Sprintf("Gatherv(%s, %s, %s, %s, 0, comm", out, own, in, listed))
	case 1:
		g.callOrStart(s, fmt.Sprintf("Scatterv(%s, %s, %s, %s, size - 1, comm", out, listed, in, own))
	case 2:
		counts = t.list("int", func(i string) string { return "1 + (rank + " + i + ") % 2" })
		g.callOrStart(s, fmt.Sprintf("Alltoallv(%s, %s, %s, MPI_INT, %s, %[2]s, %[3]s, MPI_INT, comm", from, counts, places, in))
	default:
		g.callOrStart(s, fmt.Sprintf("Allgatherv(%s, %s, %s, %s, comm", from, own, in, listed))
		return value
	}
	value = g.variable("int", "value", value)
	g.call(s, "MPI_Bcast(&%s, 1, MPI_INT, %s, comm);", value, pick(g, "0", "size - 1"))
	return value
}

// A member is a field of a record, with its datatype.
type member struct{ name, datatype string }

var members = []member{{"flag", "MPI_CHAR"}, {"steps", "MPI_INT"}, {"rate", "MPI_DOUBLE"}, {"root", "MPI_SHORT"}}

// records declares two, and returns them with their type and some of their fields.
func (g *generator) records(s scope) (array, ctype string, sent []member) {
	array, ctype = g.name("records"), "struct "+g.name("record")
	g.line("%s { char flag; int steps; double rate; short root; } %s[2] = {{%s, %s, %s, rank}, {rank, %s, 1, %s}};",
		ctype, array, g.small(s), g.small(s), g.small(s), g.small(s), g.small(s))
	for _, i := range g.Perm(len(members))[:2+g.IntN(2)] {
		sent = append(sent, members[i])
	}
	return array, ctype, sent
}

// spread hands some items of the root's to all ranks.
func (g *generator) spread(s scope, items string) {
	if g.chance(60) {
		g.callOrStart(s, "Bcast("+items+", size - 1, comm")
		return
	}
	g.either("rank == 0", func() {
		g.count("1", "size", func(i string) { g.line("MPI_Send(%s, %s, 7, comm);", items, i) })
	}, func() { g.line("MPI_Recv(%s, 0, 7, comm, %s);", items, noStatus) })
}

// record sends some fields by a derived datatype. A slip reads another.
func (g *generator) record(s scope) string {
	array, ctype, sent := g.records(s)
	var offsets, types []string
	for _, m := range sent {
		offsets, types = append(offsets, "offsetof("+ctype+", "+m.name+")"), append(types, m.datatype)
	}
	datatype, count := g.name("type"), pick(g, 1, 1, 2)
	g.line("MPI_Datatype %s;", datatype)
	g.line("MPI_Type_create_struct(%d, (int[]){1, 1, 1}, (MPI_Aint[]){%s}, (MPI_Datatype[]){%s}, &%s);",
		len(sent), strings.Join(offsets, ", "), strings.Join(types, ", "), datatype)
	if count > 1 {
		g.line("MPI_Type_create_resized(%s, 0, sizeof(%s), &%[1]s);", datatype, ctype)
	}
	g.line("MPI_Type_commit(&%s);", datatype)
	g.spread(s, fmt.Sprintf("%s, %d, %s", array, count, datatype))
	return "(int)" + g.vary(s, fmt.Sprintf("%s[%d].%s", array, count-1, sent[0].name), array+"[0].root", array+"[1].flag")
}

// packed sends some fields in a packed buffer. A slip leaves one out at both ends.
func (g *generator) packed(s scope) string {
	array, _, sent := g.records(s)
	room, at := g.name("room"), g.variable("int", "at", "0")
	g.line("char %s[32] = {0};", room)
	read := sent[0].name
	if g.slip() {
		sent = sent[1:]
	}
	each := func(format string) {
		g.line("%s = 0;", at)
		for _, m := range sent {
			g.line(format, "&"+array+"[0]."+m.name+", 1, "+m.datatype, room+", 32, &"+at)
		}
	}
	each("MPI_Pack(%s, %s, comm);")
	g.spread(s, room+", "+pick(g, "32", at)+", MPI_PACKED")
	each("MPI_Unpack(%[2]s, %[1]s, comm);")
	return "(int)" + array + "[0]." + read
}
