// Package testgen writes C programs that use MPI, for the tests of the analysis.
//
// A program is put together from patterns of communication that are mostly
// correct, and then gets up to two slips. The generator does not know whether
// it hangs, nor what its expressions come to: package testmpi finds that out.
// It sees only to it that a program has no undefined behaviour, and that the
// inputs it lists lead to all that the program can do.
package testgen

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"

	"mpidl/analyze/internal/testmpi"
)

// A Program is a C file and the way to run it.
type Program struct {
	Source    string
	Size      int  // the number of ranks that it is written for
	Generic   bool // it may be run at any other too
	Buffering testmpi.Buffering

	// Agrees says that partners' conditions and counts agree whenever all ranks
	// have the same input.
	Agrees bool

	inputs []input
}

// Generate returns the program of a seed.
func Generate(seed uint64) *Program { return generate(seed, false) }

// GenerateRare returns one that also uses files, windows, intercommunicators or other
// rarer parts of MPI.
func GenerateRare(seed uint64) *Program { return generate(seed, true) }

func generate(seed uint64, rare bool) *Program {
	// A first pass counts the places where a slip can be made.
	places := write(seed, rare, slips{}).slips.places
	random := rand.New(rand.NewPCG(seed, 1))
	s := slips{random: random, at: map[int]bool{}}
	for range []int{0, 0, 0, 1, 1, 1, 1, 2}[random.IntN(8)] {
		s.at[random.IntN(places+1)] = true
	}
	return write(seed, rare, s).finish()
}

type generator struct {
	*rand.Rand
	Program
	slips slips

	file, body *strings.Builder // what stands ahead of main; the function being written
	indent     int
	names      int

	// Programs differ in how much they use each of these, from 0 to 100, so
	// that the features are met alone as well as together.
	wildcards, polls, puzzles int
	synchronous, variety      int  // of sends; the rarer ways to send and receive
	plain                     bool // it keeps to the class of the proof for every size
	buffers                   bool // it has attached a buffer
	rare                      int  // how much it uses the rarer parts of MPI

	decisions int  // on values that the analysis may not know
	skewed    bool // partners may decide differently on the same input
}

// A scope is what a part of a program can refer to. The variables comm, rank and
// size always describe the communicator in use.
type scope struct {
	depth   int     // how much more it may nest
	least   int     // the least size of the communicator
	exact   bool    // that is its size
	trip    string  // the counter of the innermost loop, from 0
	trips   int     // how far it may get
	long    bool    // within a loop that is too long to try choices in
	sparse  bool    // collectives often move nothing
	counted bool    // the input says how many trips the innermost loop makes
	chosen  bool    // the input picks the communicator, and so the rank
	data    []datum // values from the input

	meeting func(scope) // what a script has in place of a collective, if not nil
}

func newGenerator(seed uint64, s slips) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(seed, 0)), slips: s, file: &strings.Builder{}, body: &strings.Builder{}}
}

func write(seed uint64, rare bool, s slips) *generator {
	g := newGenerator(seed, s)
	g.Size = pick(g, 2, 3, 3, 3, 4, 4)
	g.Buffering = pick(g, testmpi.Any, testmpi.Any, testmpi.Any, testmpi.Zero, testmpi.Infinite)
	g.wildcards, g.polls, g.puzzles = pick(g, 0, 0, 30, 70), pick(g, 0, 0, 0, 40), pick(g, 0, 0, 20, 60)
	g.synchronous, g.variety = pick(g, 0, 0, 20, 90), pick(g, 0, 0, 10, 25)
	world, inputs, main := scope{depth: pick(g, 0, 1, 1, 2), least: g.Size, exact: true}, pick(g, 0, 0, 1, 1, 1, 2), g.sequence
	switch kind := g.IntN(100); {
	case kind < 18:
		g.Generic, g.plain = true, kind < 15
		if g.plain {
			g.polls, inputs = 0, inputs/2+g.IntN(2)*g.IntN(2)
		}
	case kind < 48:
		g.Size = pick(g, 3, 3, 4, 4, 4, 5)
		g.wildcards, g.puzzles, inputs, world.least, main = pick(g, 40, 70, 90), 0, g.IntN(8)/7, g.Size, g.script
	case kind < 62:
		g.Generic = kind < 56
		g.puzzles, g.plain, inputs, main = 100, g.Generic, g.IntN(3)/2, g.riddle
	}
	if rare {
		g.rare, g.puzzles, g.plain, main = pick(g, 15, 40), 0, false, g.rarities
	}
	if g.Generic {
		world.least, world.exact = 2, false
	}

	g.block("int main(int argc, char **argv)", func() {
		g.line("MPI_Init(&argc, &argv);")
		g.line("MPI_Comm comm = MPI_COMM_WORLD;")
		g.rankAndSize()
		if g.buffers = g.chance(10); g.buffers {
			g.line("MPI_Buffer_attach(g_room, sizeof g_room);")
			g.declare("static char g_room[256];")
		}
		for range inputs {
			world.data = append(world.data, g.datum())
		}
		main(world)
		if g.buffers && g.chance(70) {
			g.line("{ void *room; int bytes; MPI_Buffer_detach(&room, &bytes); }")
		}
		g.line("MPI_Finalize();")
		g.line("return 0;")
	})
	oneSharedDatum := len(world.data) == 1 && world.data[0].shared && g.puzzles == 0
	g.Agrees = !g.skewed && (g.slips.made == 0 || g.decisions <= 1 || oneSharedDatum)
	return g
}

// headers has, for each header of libc, what shows that it is needed. They are
// slow to read.
var headers = []struct {
	name string
	uses *regexp.Regexp
}{
	{"assert", regexp.MustCompile(`assert\(`)},
	{"ctype", regexp.MustCompile(`to(upp|low)er|isdigit`)},
	{"math", regexp.MustCompile(`sqrt|cbrt|pow|log2|ceil|floor|round|fmod`)},
	{"signal", regexp.MustCompile(`raise`)},
	{"stdarg", regexp.MustCompile(`va_list`)},
	{"stddef", regexp.MustCompile(`offsetof`)},
	{"stdio", regexp.MustCompile(`scanf|printf|getchar|fgets`)},
	{"stdlib", regexp.MustCompile(`alloc\(|ato[ilf]|strto[lud]|rand\(|getenv|exit|abort|abs\(|qsort|div\(`)},
	{"string", regexp.MustCompile(`mem[cms]|str(n?c|r?chr|n?len|tok\(|str|spn)`)},
	{"unistd", regexp.MustCompile(`getopt`)},
}

func (g *generator) finish() *Program {
	text, includes := g.file.String()+g.body.String(), "#include <mpi.h>\n"
	for _, h := range headers {
		if h.uses.MatchString(text) {
			includes += "#include <" + h.name + ".h>\n"
		}
	}
	g.Source = includes + text
	return &g.Program
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

// rarely is the chance of a rarer form of a call. It draws no number for a program without those.
func (g *generator) rarely() bool { return g.rare > 0 && g.chance(g.rare) }

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

// number returns one of the constants from low to high.
func (g *generator) number(low, high int) string { return fmt.Sprint(low + g.IntN(high-low+1)) }

func (g *generator) name(stem string) string {
	g.names++
	return fmt.Sprint(stem, g.names)
}

func (g *generator) line(format string, args ...any) {
	fmt.Fprintln(g.body, strings.Repeat("  ", g.indent)+fmt.Sprintf(format, args...))
}

// declare writes a line at file scope.
func (g *generator) declare(format string, args ...any) { fmt.Fprintf(g.file, format+"\n", args...) }

// variable declares a local variable and returns its name.
func (g *generator) variable(ctype, stem, value string) string {
	name := g.name(stem)
	g.line("%s %s = %s;", ctype, name, value)
	return name
}

// array declares a zeroed array with some items for each rank.
func (g *generator) array(ctype, stem string, each int) string {
	name := g.name(stem)
	if g.Generic || g.chance(15) {
		g.line("%s *%s = calloc(%d * size, sizeof *%[2]s);", ctype, name, each)
		g.line("if (!%s) MPI_Abort(comm, 1);", name)
	} else {
		g.line("%s %s[%d] = {0};", ctype, name, each*g.Size)
	}
	return name
}

func (g *generator) block(head string, body func()) {
	g.line("%s", strings.TrimSpace(head+" {"))
	g.indent++
	body()
	g.indent--
	g.line("}")
}

func (g *generator) when(cond string, body func()) { g.block("if ("+cond+")", body) }

func (g *generator) either(cond string, then, otherwise func()) {
	g.when(cond, then)
	g.block("else", otherwise)
}

// count writes a loop from low to before high.
func (g *generator) count(low, high string, body func(i string)) {
	i := g.name("i")
	g.block(fmt.Sprintf("for (int %s = %s; %[1]s < %[3]s; %[1]s++)", i, low, high), func() { body(i) })
}

// function writes a function ahead of the one in hand.
func (g *generator) function(head string, body func()) {
	outer, indent := g.body, g.indent
	g.body, g.indent = &strings.Builder{}, 0
	g.block(head, body)
	g.file.WriteString(g.body.String())
	g.body, g.indent = outer, indent
}

func (g *generator) rankAndSize() {
	g.line("int rank, size;")
	g.line("MPI_Comm_rank(comm, &rank);")
	g.line("MPI_Comm_size(comm, &size);")
}
