package testgen

import (
	"fmt"
	"strings"

	"mpidl/analyze/internal/weighted"
)

// room is how many items a buffer has for each rank: two slips may make a count 5.
const room = 5

func (g *generator) collective(s scope) {
	if q := g.beginCollective(s, !g.plain && g.chance(20)); q != "" {
		g.meanwhile(s)
		g.await(s, q, "1")
	}
}

// A transfer is what the arguments of a collective are made from.
type transfer struct {
	*generator
	scope
	ctype, datatype string
	items           int // of ctype, that one of datatype spans
	out, in         string
	weight          string // the count between the ranks FROM and TO
}

// beginCollective writes a collective. If it is nonblocking, it returns the request.
func (g *generator) beginCollective(s scope, nonblocking bool) (request string) {
	name := pick(g, "Barrier", "Bcast", "Bcast", "Reduce", "Allreduce", "Allreduce", "Gather", "Scatter", "Allgather", "Alltoall",
		pick(g, "Scan", "Exscan"), pick(g, "Reduce_scatter", "Reduce_scatter_block"))
	if strings.Contains("Gather Scatter Allgather Alltoall", name) && g.chance(weighted.Only(g.plain, -40)+55) {
		name += pick(g, "v", map[bool]string{false: "v", true: "w"}[name == "Alltoall"])
	}
	t := transfer{generator: g, scope: s}
	args := "comm"
	if name != "Barrier" {
		args = t.arguments(name) + ", comm"
	}
	if nonblocking {
		request = g.requests(1)
		g.call(s, "MPI_I%s(%s, %s);", strings.ToLower(name), args, request)
		return request
	}
	g.call(s, "MPI_%s(%s);", name, args)
	if name != "Barrier" && name != "Exscan" {
		g.observe(s, t.in+"["+g.number(0, 1)+"]", 8)
	}
	return ""
}

func (t *transfer) prepare(reduces bool) {
	kind := pick(t.generator, [2]string{"int", "MPI_INT"}, [2]string{"int", "MPI_INT"}, [2]string{"double", "MPI_DOUBLE"},
		[2]string{"long", "MPI_LONG"}, [2]string{"short", "MPI_SHORT"})
	t.ctype, t.datatype, t.items = kind[0], kind[1], 1
	if !reduces && t.chance(15) {
		derived := t.name("type")
		t.line("MPI_Datatype %s;", derived)
		if t.items = 2 + t.IntN(2); t.items == 2 {
			t.line("MPI_Type_contiguous(%s, %s, &%s);", t.varyAgreed(t.scope, "2", "1", "0"), t.datatype, derived)
		} else {
			t.line("MPI_Type_vector(2, 1, %s, %s, &%s);", t.vary(t.scope, "2", "1"), t.datatype, derived)
		}
		t.line("MPI_Type_commit(&%s);", derived)
		t.datatype = derived
	}
	t.out, t.in = t.array(t.ctype, "out", room*t.items), t.array(t.ctype, "in", room*t.items)
	t.line("%s[0] = %s[1] = %s;", t.out, t.in, pick(t.generator, "rank", "rank > 0", "1"))
}

// amount returns a count, which a slip may change.
func (t *transfer) amount(count string) string {
	return t.varyAgreed(t.scope, count, "0", "1", count+" + 1")
}

// list returns an array that has a value for each rank.
func (t *transfer) list(ctype string, value func(rank string) string) string {
	name := t.array(ctype, "list", 1)
	t.count("0", "size", func(i string) { t.line("%s[%s] = %s;", name, i, value(i)) })
	return name
}

func (t *transfer) between(from, to string) string {
	return t.amount(strings.NewReplacer("FROM", from, "TO", to).Replace(t.weight))
}

// listed returns the counts and places of a v form. Either rank may be empty, for each in turn.
func (t *transfer) listed(from, to string, unit string) string {
	counts := t.list("int", func(i string) string {
		if from == "" {
			return t.between(i, to)
		}
		return t.between(from, i)
	})
	return counts + ", " + t.list("int", func(i string) string { return fmt.Sprintf("%d * %s%s", room, i, unit) })
}

// arguments returns all but the communicator.
func (t *transfer) arguments(name string) string {
	t.prepare(strings.Contains(strings.ToLower(name), "reduce") || strings.HasSuffix(name, "can"))
	count, op := t.anyCount(t.scope), pick(t.generator, "MPI_SUM", "MPI_SUM", "MPI_MAX", "MPI_MIN")
	root, atRoot := "", "1"
	if strings.Contains("Bcast Reduce Gatherv Scatterv", name) {
		root = t.variable("int", "root", t.vary(t.scope, t.anyRank(t.scope), "0", "size - 1", "size"))
		atRoot = "rank == " + root
	}
	inPlace := t.chance(20)
	orInPlace := func(buffer string) string {
		if inPlace {
			return fmt.Sprintf("%s ? MPI_IN_PLACE : %s", atRoot, buffer)
		}
		return buffer
	}
	side := func(buffer, count string) string { return buffer + ", " + count + ", " + t.datatype }
	weigh := func(who string) {
		t.weight = strings.ReplaceAll(pick(t.generator, count, "WHO % 2", "WHO % 3", "(WHO == 1)", "(WHO ? "+count+" : 0)"), "WHO", who)
	}

	// A count that a rank gives twice is mostly wrong in both places.
	switch own := t.amount(count); name {
	case "Bcast":
		return side(t.in, own) + ", " + root
	case "Reduce":
		return fmt.Sprintf("%s, %s, %s, %s", orInPlace(t.out), side(t.in, own), op, root)
	case "Allreduce", "Scan", "Exscan", "Reduce_scatter_block":
		return fmt.Sprintf("%s, %s, %s", orInPlace(t.out), side(t.in, own), op)
	case "Reduce_scatter":
		weigh("TO")
		counts := t.list("int", func(i string) string { return t.between("", i) })
		return fmt.Sprintf("%s, %s, %s", t.out, side(t.in, counts), op)
	case "Gather":
		return fmt.Sprintf("%s, %s, %s", side(orInPlace(t.out), own), side(t.in, t.amount(own)), root)
	case "Scatter":
		return fmt.Sprintf("%s, %s, %s", side(t.out, t.amount(own)), side(orInPlace(t.in), own), root)
	case "Allgather", "Alltoall":
		return side(orInPlace(t.out), own) + ", " + side(t.in, own)
	case "Gatherv":
		weigh("FROM")
		return fmt.Sprintf("%s, %s, %s", side(orInPlace(t.out), t.between("rank", "")), side(t.in, t.listed("", "rank", "")), root)
	case "Allgatherv":
		weigh("FROM")
		return side(orInPlace(t.out), t.between("rank", "")) + ", " + side(t.in, t.listed("", "rank", ""))
	case "Scatterv":
		weigh("TO")
		return fmt.Sprintf("%s, %s, %s", side(t.out, t.listed("rank", "", "")), side(orInPlace(t.in), t.between("", "rank")), root)
	}
	weigh(pick(t.generator, "(FROM + TO)", "(FROM + 2 * TO)", "(FROM == TO)", "(FROM < TO)", "FROM", "TO"))
	unit := ""
	if name == "Alltoallw" {
		unit = fmt.Sprintf(" * %d * sizeof(%s)", t.items, t.ctype)
		t.datatype = t.list("MPI_Datatype", func(string) string { return t.varyAgreed(t.scope, t.datatype, "MPI_BYTE") })
	}
	return side(orInPlace(t.out), t.listed("rank", "", unit)) + ", " + side(t.in, t.listed("", "rank", unit))
}
