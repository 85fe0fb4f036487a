package testgen

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"mpidl/analyze/internal/testmpi"
)

// An Application is a program for the modular analysis: mostly data flow and calls, with
// collectives that depend on them. Each place in memory is meant either for values that
// all ranks agree on or for a rank's own, and the usual slip is to take one for the other.
type Application struct {
	Program
	Correct bool // it has no slip

	// Mispacked says that ranks may unpack something else than the root holds. No slip
	// touches a count, a peer or a tag.
	Mispacked bool
}

// GenerateApplication returns the application of a seed. Every third is a maze.
func GenerateApplication(seed uint64) *Application {
	if seed%3 == 0 {
		return &Application{Program: *writeMaze(seed)}
	}
	places := writeApplication(seed, slips{}).slips.places
	random := rand.New(rand.NewPCG(seed, 1))
	s := slips{random: random, at: map[int]bool{}}
	for range []int{0, 1, 1, 1, 2, 3}[random.IntN(6)] {
		s.at[1+random.IntN(places)] = true
	}
	a := writeApplication(seed, s)
	return &Application{Program: *a.finish(), Correct: a.slips.made == 0, Mispacked: a.mispacked}
}

type application struct {
	*generator
	boxes     []string // the pointers to boxes that this program uses
	fields    []string // and the agreed fields
	routines  []routine
	mispacked bool
}

// A company is the ranks that run some code together.
type company int

const (
	alone company = iota
	team          // the members of the communicator in use
	everybody
)

// A setting is what a part of an application may use and do.
type setting struct {
	company
	depth    int
	comm     string
	agreed   []string // further values that the company agrees on
	own      []string // and those that it need not
	variable string   // one that the company agrees on, and may write
	exits    []string // statements by which the company may leave
	messages bool     // it may exchange some
}

func (s setting) with(agreed ...string) setting {
	s.agreed = slices.Concat(s.agreed, agreed)
	return s
}

func (s setting) withOwn(own ...string) setting {
	s.own = slices.Concat(s.own, own)
	return s
}

func (s setting) withExits(exits ...string) setting {
	s.exits = slices.Concat(s.exits, exits)
	return s
}

// apart returns the setting under a condition that ranks need not agree on.
func (s setting) apart() setting {
	if s.company != alone {
		s.company, s.exits, s.variable = alone, nil, ""
	}
	return s
}

const applicationHead = `struct g_box { int a, own, v[4], mine[2]; union { int i; unsigned u; short h[2]; } w; };
static struct g_box g_fixed, g_pair[2], *g_once, *g_many[2];
static struct { int n; MPI_Comm comm; } g_teams;
static int g_rank, g_size, g_input, g_agreed, g_own, g_table[4];
static unsigned g_work;
static struct g_box *g_new(void) { return calloc(1, sizeof(struct g_box)); }`

func writeApplication(seed uint64, s slips) *application {
	g := newGenerator(seed, s)
	a := &application{generator: g}
	g.Size, g.Generic, g.Agrees = pick(g, 2, 3, 3, 4), true, true
	g.Buffering = pick(g, testmpi.Any, testmpi.Any, testmpi.Zero, testmpi.Infinite)
	// With few places, what a slip has spoilt is likely to be read.
	for range 1 + g.IntN(2) {
		a.boxes = append(a.boxes, pick(g, "box", "box", "box", "(&local)", "(&g_fixed)", "g_once", "g_once", "(g_pair + 1)", "(g_pair + n % 2)", "g_many[n % 2]"))
		a.fields = append(a.fields, pick(g, "a", "a", "a", "v[0]", "v[1]", "v[n % 4]", "w.i", "w.u", "w.h[0]"))
	}
	g.declare("%s", applicationHead)
	g.block("int main(int argc, char **argv)", func() {
		g.line("MPI_Init(&argc, &argv);")
		g.line("MPI_Comm_rank(MPI_COMM_WORLD, &g_rank);")
		g.line("MPI_Comm_size(MPI_COMM_WORLD, &g_size);")
		if g.chance(40) {
			g.inputs = []input{{channel: firstArgument, words: []string{"", "1", "2"}}}
			g.line("if (argc > 1) g_input = atoi(argv[1]);")
		}
		g.line("g_once = g_new();")
		g.count("0", "2", func(i string) { g.line("g_many[%s] = calloc(1, sizeof(struct g_box));", i) })
		g.line("struct g_box local = {0}, *box = %s;", pick(g, "&local", "&g_fixed", "g_once"))
		g.line("const int n = %s, m = g_rank;", pick(g, "1", "2", "g_input", "g_size"))
		g.line("int agreed = %s, own = m;", g.number(0, 2))
		g.line("g_own = box->own = m;")
		world := setting{company: everybody, depth: pick(g, 1, 2, 2, 3), comm: "MPI_COMM_WORLD", variable: "agreed", messages: g.chance(35)}
		a.statements(world, 2+g.IntN(3))
		for range 2 + g.IntN(3) {
			a.probe(world)
		}
		g.line("MPI_Finalize();")
		g.line("return 0;")
	})
	return a
}

// All values are small and not negative.

// agreedPlace returns a place for a value that all ranks agree on.
func (a *application) agreedPlace() string {
	if a.chance(15) {
		return pick(a.generator, "g_agreed", "g_agreed", "g_table[1]", "g_table[n % 4]")
	}
	return pick(a.generator, a.boxes...) + "->" + pick(a.generator, a.fields...)
}

func (a *application) ownPlace() string {
	return pick(a.generator, "own", "g_own", pick(a.generator, a.boxes...)+pick(a.generator, "->own", "->own", "->mine[0]", "->mine[m % 2]"))
}

// target returns a place that the company may write what it agrees on to.
func (a *application) target(s setting) string {
	own, agreed := a.ownPlace(), a.agreedPlace()
	switch rare := a.chance(20); {
	case s.company != everybody && a.slip():
		return agreed
	case s.company == alone:
		return own
	case s.company == team || rare:
		return s.variable
	}
	return agreed
}

// ownValue returns a value that may differ between ranks.
func (a *application) ownValue(s setting) string {
	if len(s.own) > 0 && a.chance(60) {
		return pick(a.generator, s.own...)
	}
	return pick(a.generator, "g_rank", "g_rank", "m", "(g_rank % 2)", "(g_rank / 2)", "(g_rank == 0)", a.ownPlace(), a.ownPlace())
}

// value returns one that the company agrees on.
func (a *application) value(s setting) string {
	g, own := a.generator, a.ownValue(s)
	var v string
	switch kind := g.IntN(100); {
	case kind < 15:
		v = g.number(0, 3)
	case kind < 25:
		v = pick(g, "g_input", "n", "n", "g_size")
	case kind < 45:
		v = pick(g, append(slices.Clip(s.agreed), a.agreedPlace())...)
	case kind < 55:
		v = cmp.Or(s.variable, "n")
	case kind < 62:
		v = fmt.Sprintf("((%s %s %s) %% 4)", a.value(s), pick(g, "+", "^", "*", "<", "&&", "||"), a.value(s))
	case kind < 66:
		v = fmt.Sprintf("(%s ? %s : %s)", a.value(s), a.value(s), a.value(s))
	case kind < 69:
		v = fmt.Sprintf("%s->v[%s %% 4]", pick(g, a.boxes...), a.value(s))
	default:
		v = a.agreedPlace()
	}
	if s.company == alone && g.chance(50) || s.company != alone && g.slip() {
		return own
	}
	return v
}

func (a *application) condition(s setting) string { return a.test(a.value(s)) }

func (a *application) test(value string) string {
	return fmt.Sprintf(pick(a.generator, "%s", "!%s", "%s %% 2", "%s > 1", "%s == 1", "%s != 2"), value)
}

// probe writes a collective that shows if the company does not agree on a value.
func (a *application) probe(s setting) {
	switch v := a.value(s); a.IntN(4) {
	case 0:
		a.count("0", v, func(string) { a.line("MPI_Barrier(%s);", s.comm) })
	case 1:
		a.line("if (%s) MPI_Barrier(%s);", a.test(v), s.comm)
	default:
		a.line("{ int size, item = 0; MPI_Comm_size(%s, &size); MPI_Bcast(&item, 1, MPI_INT, %s %% size, %[1]s); }", s.comm, v)
	}
	if cond := a.test(a.agreedPlace()); a.slip() { // this shows if the analysis is wrong about a constant
		a.line("if (%s && g_rank == 0) MPI_Barrier(%s);", cond, s.comm)
	}
}
