package testgen

import (
	"fmt"
	"slices"
	"strconv"

	"mpidl/analyze/internal/weighted"
)

// A datum is an int from the input. If all ranks have the same input, it is the
// same on all.
type datum struct {
	text   string
	bound  int  // it is at least 0 and less than this; 0 if it may be anything
	shared bool // the analysis knows or assumes that it is the same on all ranks
	global bool
}

// datum reads an input, may hand it round, and puts it somewhere.
func (g *generator) datum() datum {
	in := input{channel: pick(g, firstArgument, firstArgument, environment, stdin, random, random)}
	for slices.ContainsFunc(g.inputs, func(old input) bool { return old.channel == in.channel }) {
		in.channel = (in.channel + 1) % (random + 1)
	}
	d := datum{text: g.variable("int", "d", "0"), bound: pick(g, 0, 2, 3, 3, 3, 4, 4)}
	read := func() { g.read(&in, &d) }
	way := g.IntN(8)
	if g.plain {
		way %= 5
	}
	in.rootOnly = way < 4
	switch way {
	case 0, 1, 2:
		g.when("rank == 0", read)
		g.line("MPI_Bcast(&%s, 1, MPI_INT, 0, comm);", d.text)
	case 3:
		g.either("rank == 0", func() {
			read()
			g.count("1", "size", func(i string) { g.line("MPI_Send(&%s, 1, MPI_INT, %s, 9, comm);", d.text, i) })
		}, func() { g.line("MPI_Recv(&%s, 1, MPI_INT, 0, 9, comm, MPI_STATUS_IGNORE);", d.text) })
	case 4:
		g.block("", read)
		g.line("MPI_Allreduce(MPI_IN_PLACE, &%s, 1, MPI_INT, %s, comm);", d.text, pick(g, "MPI_MAX", "MPI_MIN"))
	default:
		g.block("", read)
	}
	d.shared = way <= 4 || !in.own
	g.inputs = append(g.inputs, in)
	g.store(&d)
	return d
}

func (g *generator) store(d *datum) {
	switch name := g.name("d"); g.IntN(8) {
	case 0, 1:
		g.declare("static int g_%s;", name)
		g.line("g_%s = %s;", name, d.text)
		d.text, d.global = "g_"+name, true
	case 2:
		g.declare("static struct { char pad; int at[2]; } g_%s;", name)
		g.line("g_%s.at[1] = %s;", name, d.text)
		d.text, d.global = "g_"+name+".at[1]", true
	case 3:
		g.line("struct { long pad; int n; } *%s = malloc(sizeof *%[1]s);", name)
		g.line("if (!%s) %s", name, g.abort())
		g.line("%s->n = %s;", name, d.text)
		d.text = name + "->n"
	}
}

// abort returns a statement that ends the job.
func (g *generator) abort() string {
	return pick(g, "MPI_Abort(comm, 1);", "MPI_Abort(comm, 1);", "MPI_Abort(MPI_COMM_WORLD, 2);", "exit(1);", "abort();",
		pick(g, "MPI_Comm_call_errhandler(MPI_COMM_SELF, MPI_ERR_OTHER);", "raise(SIGABRT);", "assert(0);"))
}

// read sets a datum from an input, and lists the words that matter.
func (g *generator) read(in *input, d *datum) {
	in.words = []string{"0", "1", "2", "3", "4", "5", "12"}
	if d.bound > 0 {
		in.words = in.words[:d.bound+1]
	} else if in.channel != random { // a condition may ask for a negative number with certain low bits
		in.words = append(in.words, "-2", "-3", "-4")
	}
	switch in.channel {
	case random:
		seed := pick(g, "", "7", "rank + 1")
		if in.own = seed == "rank + 1"; seed != "" {
			g.line("srand(%s);", seed)
		}
		if d.bound > 0 {
			in.words = in.words[:d.bound]
			g.line("%s = rand() %% %d;", d.text, d.bound)
		} else {
			g.line("%s = rand();", d.text)
		}
		return
	case stdin:
		in.own, in.words = true, append(in.words, "-1", "")
		switch otherwise := pick(g, g.abort(), d.text+" = 1;"); g.IntN(5) {
		case 0:
			in.words = append(in.words, "<")
			g.line("%s = getchar() - '0';", d.text)
		case 1:
			g.line("char line[16];")
			g.line("if (fgets(line, sizeof line, stdin)) %s = atoi(line); else %s", d.text, otherwise)
		default:
			g.line(`if (scanf("%%d", &%s) != 1) %s`, d.text, otherwise)
		}
	default:
		if in.channel == firstArgument && g.chance(12) {
			g.options(in, d)
			break
		}
		text := `getenv("N")`
		if in.channel != environment {
			text = fmt.Sprintf("argc > %d ? argv[%[1]d] : 0", 1+in.channel)
		}
		g.line("const char *text = %s;", text)
		in.words = append(in.words, "-1", "")
		if g.chance(50) {
			g.line("if (!text) %s", g.abort())
			g.block("else", func() { g.parse(in, d) })
		} else {
			g.when("text", func() { g.parse(in, d) })
		}
	}
	if n := d.bound; n > 0 {
		g.line(pick(g, "if (%[1]s < 0 || %[1]s >= %[2]d) "+g.abort(), "if ((unsigned)%[1]s >= %[2]d) "+g.abort(),
			"%[1]s = (unsigned)%[1]s %% %[2]d;", "%[1]s = %[1]s < 0 ? 0 : %[1]s >= %[2]d ? %[2]d - 1 : %[1]s;"), d.text, n)
	}
}

// options sets a datum by getopt.
func (g *generator) options(in *input, d *datum) {
	for i, word := range in.words {
		in.words[i] = "-n" + word
	}
	in.words = append(in.words, "-n-1", "-v", "")
	g.line("opterr = 0;")
	g.block(`for (int option; (option = getopt(argc, argv, "n:v")) != -1;)`, func() {
		g.line("if (option == 'n') %s = atoi(optarg);", d.text)
		g.line("if (option == 'v') %s = 2;", d.text)
	})
}

// parse sets a datum from the string named text.
func (g *generator) parse(in *input, d *datum) {
	switch g.IntN(10) {
	case 0:
		in.words = append(in.words, "1x")
		g.line("char *end;")
		g.line("%s = strtol(text, &end, 10);", d.text)
		g.line("if (*end) %s", pick(g, g.abort(), d.text+" = 1;"))
	case 1:
		in.words = append(in.words, "x")
		g.line(`if (sscanf(text, "%%d", &%s) != 1) %s`, d.text, g.abort())
	case 2:
		in.words = []string{"", "x"}
		for digits := range 5 {
			in.words = append(in.words, strconv.Itoa(1<<(4*digits)))
		}
		d.bound = max(d.bound, 2)
		g.line("int number;")
		g.line(`if (sscanf(text, "%%d%%n", &number, &%s) != 1) %s`, d.text, g.abort())
		in.words = append(in.words, "123456")
	case 3:
		in.words = []string{"", "ping", "pong", "other"}
		g.line(`%s = !strcmp(text, "ping") + 2 * !strcmp(text, "pong");`, d.text)
	case 4:
		in.words, d.bound = []string{"", "a", "ab", "abc", "abcd", "abcde"}, max(d.bound, 2)
		g.line("%s = strlen(text) - 1;", d.text)
		g.line("if (%s < 0) %[1]s = 0;", d.text) // no word stands for the empty string
	default:
		g.line("%s = %s(text);", d.text, pick(g, "atoi", "atoi", "atol"))
	}
}

// use returns a datum for a decision. If bounded, it is one that has a bound.
func (g *generator) use(s scope, percent int, bounded bool) (d datum, ok bool) {
	if len(s.data) == 0 || !g.chance(percent) {
		return d, false
	}
	d = pick(g, s.data...)
	if bounded && d.bound == 0 {
		d.text, d.bound = "("+d.text+" & 3)", 4
	}
	g.decisions++
	return d, true
}

// oneOf returns a variable that holds one of three values, by an index below 4.
func (g *generator) oneOf(ctype, index, a, b, c string) string {
	name := g.name("chosen")
	switch g.IntN(8) {
	case 0:
		g.line("%s %s = (%[1]s[]){%[3]s, %s, %s, %[5]s}[%s];", ctype, name, a, b, c, index)
	case 1, 2:
		g.line("%s %s = %s;", ctype, name, c)
		g.line("switch (%s) { case 0: %s = %s; break; case 1: %[2]s = %[4]s; }", index, name, a, b)
	default:
		g.line("%s %s = %s == 0 ? %s : %[3]s == 1 ? %[5]s : %s;", ctype, name, index, a, b, c)
	}
	return name
}

// anyRank returns a rank that all name alike.
func (g *generator) anyRank(s scope) string {
	if d, ok := g.use(s, weighted.Only(!g.plain, 70), true); ok {
		switch g.IntN(3) {
		case 0:
			g.line("if (%s >= size) %s", d.text, g.abort())
			return d.text
		case 1:
			return g.oneOf("int", d.text, pick(g, "0", "size - 1"), g.number(0, s.least-1), "size / 2")
		}
		return g.variable("int", "root", d.text+" % size")
	}
	switch {
	case !g.plain && s.trip != "" && g.chance(25):
		return "(" + s.trip + " % size)"
	case !g.plain && g.chance(g.puzzles/2):
		return g.variable("int", "root", "(unsigned)"+g.puzzle(s, false)+" % size")
	}
	return pick(g, "0", "0", "(size - 1)", g.number(0, s.least-1))
}

// anyTag returns a tag that all name alike.
func (g *generator) anyTag(s scope) string {
	if d, ok := g.use(s, 20, true); ok {
		return d.text
	}
	if s.trip != "" && g.chance(30) {
		return s.trip
	}
	return pick(g, "0", "0", "1", "2")
}

// anyCount returns a count below 4 that all name alike.
func (g *generator) anyCount(s scope) string {
	if d, ok := g.use(s, 35, true); ok {
		return d.text
	}
	if s.sparse && g.chance(70) {
		return "0"
	}
	return pick(g, "0", "1", "1", "1", "2", "3")
}

// condition returns a test that all decide alike.
func (g *generator) condition(s scope) string {
	if d, ok := g.use(s, 80, false); ok {
		return d.text + pick(g, " > 0", " > 1", " == 1", " != 2", " % 2", " < 2")
	}
	switch {
	case g.chance(g.puzzles):
		return g.test(g.puzzle(s, false))
	case s.trip != "" && g.chance(70):
		return s.trip + pick(g, " % 2", " % 3 == 0", " == 0", fmt.Sprint(" < ", s.trips/2))
	}
	return pick(g, "size % 2", "size > 2", "size != 3", "size % 3 == 0", "size < 7")
}
