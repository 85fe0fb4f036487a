package testgen

import (
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze/internal/weighted"
)

// fewTrips is the most that a loop with choices in it makes.
const fewTrips = 12

// An option is a kind of part, and how likely it is.
type option struct {
	weight int
	write  func(scope)
}

func (g *generator) sequence(s scope) {
	for range pick(g, 1, 1, 1, 2, 2, 3-min(max(s.depth, 0), 2)) {
		g.part(s)
	}
}

func (g *generator) part(s scope) {
	options := g.patterns(s)
	if g.rarely() {
		options = g.rarePatterns(s)
	}
	if s.depth > 0 && g.chance(75) {
		s.depth--
		options = g.structures(s)
	}
	weighted.Pick(g.Rand, options, func(o option) int { return o.weight }).write(s)
}

// structures are the parts that hold others.
func (g *generator) structures(s scope) []option {
	chosen := !g.plain && len(s.data) > 0
	return []option{
		{20, g.conditional}, {30, g.repetition}, {5, g.selection}, {6, g.inFunction}, {10, g.checked},
		{weighted.Only(!s.long, 5), g.convergence}, {weighted.Only(!s.long, 8), g.inCommunicator}, {weighted.Only(!s.long && !g.plain, 5), g.inGrid},
		{weighted.Only(chosen, 12), g.dispatch}, {weighted.Only(chosen && !s.long, 12), g.inChosenCommunicator},
	}
}

func (g *generator) conditional(s scope) {
	cond := g.condition(s)
	cond = g.varyAgreed(s, cond, "0", "1", "!("+cond+")")
	switch body := func() { g.sequence(s) }; g.IntN(6) {
	case 0, 1:
		g.either(cond, body, func() { g.part(s) })
	case 2:
		label := g.name("skip")
		g.line("if (!(%s)) goto %s;", cond, label)
		g.block("", body)
		g.line("%s:;", label)
	default:
		g.when(cond, body)
	}
}

// tripCount returns a number of trips, and the most that it comes to.
func (g *generator) tripCount(s scope) (string, int) {
	if d, ok := g.use(s, 70, s.trip != ""); ok {
		// If each rank has a count of its own, a slip makes for another ratio of trips.
		g.decisions += weighted.Only(!d.shared, 1)
		return d.text, max(d.bound-1, 3)
	}
	n := pick(g, 2, 2, 3)
	if s.trip == "" && g.chance(40) {
		n = pick(g, 20, 50, 101, 300)
	}
	return fmt.Sprint(n), n
}

func (g *generator) repetition(s scope) {
	trips, most := g.tripCount(s)
	g.loop(s, trips, most, g.sequence)
}

func (g *generator) loop(s scope, trips string, most int, body func(scope)) {
	trips = g.varyAgreed(s, trips, trips+" - 1", trips+" + 1", "2")
	s.counted = s.turnsOnData(trips)
	s.trip, s.trips, s.long = g.name("trip"), most, s.long || most > fewTrips
	head := "for (int T = 0; T < N; T++)"
	switch g.IntN(8) {
	case 0:
		head = "for (int T = 0, left = N; left > 0; left--, T++)"
	case 1:
		head = "for (long T = 0, k = 3; k <= 3L * (N); k += 3, T++)"
	}
	g.block(strings.NewReplacer("T", s.trip, "N", trips).Replace(head), func() { body(s) })
}

// convergence goes on until the ranks find together that they are done.
func (g *generator) convergence(s scope) {
	start := "3"
	if d, ok := g.use(s, 80, true); ok {
		start = d.text
	}
	left := g.variable(pick(g, "int", "double"), "left", start+" + rank % 2")
	all := g.variable("int", "all", "1")
	g.block("while ("+g.varyAgreed(s, all+" > 0", left+" > 0")+")", func() {
		g.part(s)
		g.line("%s -= 2;", left)
		g.line("MPI_Allreduce(&(int){%s}, &%s, 1, MPI_INT, MPI_MAX, comm);", left, all)
	})
	g.skewed = g.skewed || g.slips.made > 0 && start != "3"
}

// selection is a switch, whose cases may fall through.
func (g *generator) selection(s scope) {
	value := "size % 3"
	if d, ok := g.use(s, 90, false); ok {
		value = d.text
	}
	g.block("switch ("+g.varyAgreed(s, value, "0", "2")+")", func() {
		for _, label := range []string{"case 0:", "case 2:", "default:"}[g.IntN(2):] {
			g.block(label, func() { g.part(s) })
			if g.chance(80) {
				g.line("break;")
			}
		}
	})
}

// outline writes a part as a function, and returns its name.
func (g *generator) outline(s scope) string {
	name := g.name("g_part")
	s.data = slices.DeleteFunc(slices.Clone(s.data), func(d datum) bool { return !d.global })
	if s.trip != "" {
		s.trip = "trip"
	}
	g.function("static void "+name+"(MPI_Comm comm, int trip)", func() {
		g.rankAndSize()
		g.part(s)
	})
	return name
}

func (s scope) arguments() string {
	if s.trip == "" {
		return "(comm, 0)"
	}
	return "(comm, " + s.trip + ")"
}

func (g *generator) inFunction(s scope) {
	name := g.outline(s)
	for range 1 + g.IntN(2) {
		g.call(s, "%s%s;", name, s.arguments())
	}
}

// dispatch calls the function that the input picks.
func (g *generator) dispatch(s scope) {
	d, _ := g.use(s, 100, true)
	s.depth = 0
	pointer := g.name("pointer")
	g.line("typedef void (*%s)(MPI_Comm, int);", pointer)
	g.line("%s%s;", g.oneOf(pointer, g.varyAgreed(s, d.text, "0", "1"), g.outline(s), g.outline(s), g.outline(s)), s.arguments())
}

// refuse ends the job under a condition, in one of the ways that programs do.
func (g *generator) refuse(s scope, cond string) {
	switch g.IntN(7) {
	case 0:
		problem := g.variable("const char *", "problem", "0")
		text := g.name("text")
		g.line("char %s[32];", text)
		g.line(`if (%s) { snprintf(%s, sizeof %[2]s, "size %%d", size); %s = %[2]s; }`, cond, text, problem)
		cond = problem
	case 1:
		table := g.name("bad")
		g.line("int %s[%d] = {0};", table, pick(g, 2, 300))
		g.line("%s[1] = %s;", table, cond)
		cond = table + "[1]"
	case 2:
		bad := g.variable("int", "bad", "rank == 0 && ("+cond+")")
		g.line("MPI_Allreduce(MPI_IN_PLACE, &%s, 1, MPI_INT, MPI_LOR, comm);", bad)
		cond = bad
	}
	g.call(s, "if (%s) %s", cond, g.abort())
}

// checked has a check ahead of a part that may hang just when the check fails.
func (g *generator) checked(s scope) {
	cond := g.condition(s)
	g.refuse(s, cond)
	if g.chance(50) {
		g.line("if (%s) %s", cond, g.hang())
	}
	g.part(s)
}

// within writes a part for another communicator, which may be null.
func (g *generator) within(s scope, comm string) {
	g.when(comm+" != MPI_COMM_NULL", func() {
		g.line("MPI_Comm comm = %s;", comm)
		g.rankAndSize()
		g.sequence(s)
	})
}

// communicator makes one, and returns the scope of its members.
func (g *generator) communicator(s scope) (string, scope) {
	comm := g.variable("MPI_Comm", "comm", "MPI_COMM_NULL")
	if g.plain || g.chance(35) {
		g.line("MPI_Comm_dup(comm, &%s);", comm)
		return comm, s
	}
	if g.chance(30) {
		all, some := g.name("group"), g.name("group")
		g.line("MPI_Group %s, %s;", all, some)
		g.line("MPI_Comm_group(comm, &%s);", all)
		g.line("MPI_Group_%s(%s, 1 + (size > 2), (int[]){size - 1, 0}, &%s);", pick(g, "incl", "excl"), all, some)
		g.line("MPI_Comm_create(comm, %s, &%s);", some, comm)
		s.least, s.exact = 1, false
		return comm, s
	}
	colour := pick(g, "0", "rank % 2", "rank / 2", "rank ? 1 : MPI_UNDEFINED")
	if colour != "0" {
		s.least, s.exact = 1, false
	}
	g.line("MPI_Comm_split(comm, %s, %s, &%s);", colour, pick(g, "rank", "0", "-rank"), comm)
	return comm, s
}

func (g *generator) inCommunicator(s scope) {
	comm, inner := g.communicator(s)
	g.within(inner, comm)
	if s.trip != "" || g.chance(50) {
		g.call(s, "if (%s != MPI_COMM_NULL) MPI_Comm_free(&%[1]s);", comm)
	}
}

// inGrid runs a part in each row or column of a grid, after a shift along one.
func (g *generator) inGrid(s scope) {
	lengths, grid, line := g.name("lengths"), g.variable("MPI_Comm", "grid", "MPI_COMM_NULL"), g.name("line")
	g.line("int %s[2] = {0, 0};", lengths)
	g.line("MPI_Dims_create(size, 2, %s);", lengths)
	g.line("MPI_Cart_create(comm, 2, %s, (int[]){%d, %d}, 0, &%s);", lengths, g.IntN(2), g.IntN(2), grid)
	g.block("", func() {
		g.line("MPI_Comm comm = %s, %s;", grid, line)
		to, from := g.variable("int", "to", "0"), g.variable("int", "from", "0")
		g.line("MPI_Cart_shift(comm, %s, %s, &%s, &%s);", g.vary(s, g.number(0, 1), "0", "1"), pick(g, "1", "-1", "2"), from, to)
		g.exchange(s, to, from)
		g.observe(s, to, 15)
		g.line("MPI_Cart_sub(comm, (int[]){%s}, &%s);", pick(g, "0, 1", "1, 0"), line)
		s.least, s.exact = 1, false
		g.within(s, line)
		g.line("MPI_Comm_free(&%s);", line)
	})
	g.line("MPI_Comm_free(&%s);", grid)
}

// inChosenCommunicator runs a part in the communicator that the input picks.
func (g *generator) inChosenCommunicator(s scope) {
	d, _ := g.use(s, 100, true)
	a, first := g.communicator(s)
	b, second := g.communicator(s)
	inner := first
	inner.chosen = true
	inner.least, inner.exact = min(first.least, second.least), first.exact && second.exact
	g.within(inner, g.oneOf("MPI_Comm", g.varyAgreed(s, d.text, "0", "1"), "comm", a, b))
}
