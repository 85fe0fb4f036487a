package oracle

import (
	"fmt"
	"math/rand/v2"

	"mpidl/analyze/internal/weighted"
)

// A part is a piece of a correct program whose communication has been decided
// but not its wording. Each time it is written it takes another form, so ranks
// that run different copies of it still fit together.
type part func(scope)

// A scope is what a part can refer to.
type scope struct {
	comm, rank, size *expr
	trip             *expr // the number of the innermost loop's trip; 0 outside loops
	side             side
}

// A side says which rank of a pair the code is for.
type side uint8

const (
	everyone side = iota
	first
	second
)

// Surroundings are what is known of a part's place while it is planned.
type surroundings struct {
	depth int   // how much more it may nest
	least int   // the least size of its communicator
	pair  *pair // set if only these two ranks run it
	trips int   // the most trips of the innermost loop; 0 outside loops
	long  bool  // within a loop too long to explore choices in
}

// A pair is two ranks of a communicator. A negative one counts from its end.
type pair [2]int

func (p pair) at(s scope, i int) *expr {
	if p[i] < 0 {
		return plus(s.size, p[i])
	}
	return num(p[i])
}

type generator struct {
	*rand.Rand
	p     *program
	fn    *function
	out   *[]*stmt
	names int
	world scope
	total *expr

	// Programs differ in how much they use each of these, from 0 to 100, so
	// that the features are met alone as well as together.
	disguise, wildcards, data, slips int

	sources []source // values from input that parts may share
	kept    []*expr  // the globals that hold some of them
}

// newGenerator starts a program with an empty main.
func newGenerator(random *rand.Rand, np int, buffered bool) *generator {
	g := &generator{Rand: random, p: &program{np: np, buffered: buffered, cells: rankCell}}
	g.world = scope{comm: eWorld, trip: num(0)}
	g.world.rank, g.world.size = use(g.global("rank", cInt, 0)), use(g.global("size", cInt, 0))
	g.total = use(g.global("total", cUnsigned, 0))
	g.fn = g.newFunction("main")
	return g
}

// generate returns the program of a seed. It may be invalid.
func generate(seed uint64) *program {
	random := rand.New(rand.NewPCG(seed, 0))
	g := newGenerator(random, 2+random.IntN(3), random.IntN(100) < 25)
	g.disguise, g.wildcards, g.data = pick(g, 0, 10, 30), pick(g, 0, 0, 15, 50), pick(g, 0, 40, 80)
	g.slips = pick(g, 0, 0, 0, 15)
	g.fn.body = g.block(func() {
		g.prepareSources()
		g.sequence(surroundings{depth: 1 + g.IntN(3), least: g.p.np})(g.world)
	})
	for range pick(g, 0, 1, 1, 1, 2) {
		g.mutate()
	}
	return g.p
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

// slip reports whether to make a mistake here.
func (g *generator) slip() bool { return g.chance(g.slips) }

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

func (g *generator) name(stem string) string {
	g.names++
	return fmt.Sprint(stem, g.names)
}

func (g *generator) newFunction(name string) *function {
	f := &function{name: name, id: len(g.p.functions)}
	g.p.functions = append(g.p.functions, f)
	return f
}

func (g *generator) global(name string, t *ctype, length int) *variable {
	v := &variable{name: name, typ: t, length: length, global: true, offset: g.p.cells}
	g.p.globals, g.p.cells = append(g.p.globals, v), g.p.cells+v.cells()
	return v
}

func (g *generator) local(stem string, t *ctype, length int) *variable {
	v := &variable{name: g.name(stem), typ: t, length: length, offset: g.fn.cells}
	g.fn.locals, g.fn.cells = append(g.fn.locals, v), g.fn.cells+v.cells()
	return v
}

func (g *generator) temp(stem string, t *ctype) *expr { return use(g.local(stem, t, 0)) }

func (g *generator) emit(s *stmt) { *g.out = append(*g.out, s) }

func (g *generator) block(write func()) []*stmt {
	outer := g.out
	var body []*stmt
	g.out = &body
	write()
	g.out = outer
	return body
}

func (g *generator) set(dst, e *expr) *expr {
	g.emit(assignment(dst, e))
	return dst
}

func (g *generator) mpi(name string, with arguments) {
	g.emit(&stmt{kind: sMPI, name: name, with: with})
}

func (g *generator) when(cond *expr, then func()) { g.either(cond, then, func() {}) }

func (g *generator) either(cond *expr, then, otherwise func()) {
	g.emit(&stmt{kind: sIf, e: cond, body: g.block(then), other: g.block(otherwise)})
}

func (g *generator) while(cond *expr, body func()) {
	g.emit(&stmt{kind: sFor, e: cond, body: g.block(body)})
}

func (g *generator) jump(kind stmtKind, label string) func() {
	return func() { g.emit(&stmt{kind: kind, name: label, e: num(0)}) }
}

// count writes for (i = from; i < to; i++).
func (g *generator) count(from, to *expr, body func(i *expr)) {
	i := g.temp("i", cInt)
	g.forLoop(i, from, bin(i, "<", to), 1, func() { body(i) })
}

func (g *generator) forLoop(i, from, cond *expr, step int, body func()) {
	g.emit(&stmt{kind: sFor, init: assignment(i, from), e: cond, step: assignment(i, plus(i, step)), body: g.block(body)})
}

// helper writes a function whose parameters have the types of args.
func (g *generator) helper(args []*expr, body func(params []*expr)) *function {
	outer, f := g.fn, g.newFunction(g.name("f"))
	g.fn, f.params = f, len(args)
	var params []*expr
	for _, a := range args {
		params = append(params, g.temp("a", a.typ))
	}
	f.body = g.block(func() { body(params) })
	g.fn = outer
	return f
}

func (g *generator) call(dst *expr, f *function, args ...*expr) *expr {
	g.emit(&stmt{kind: sCall, dst: dst, e: functionValue(f), args: args})
	return dst
}

// use adds a value to what the rank prints.
func (g *generator) use(e *expr) { g.set(g.total, bin(g.total, "+", e)) }

type planner struct {
	weight int
	plan   func(surroundings) part
}

func (g *generator) sequence(c surroundings) part {
	parts := make([]part, pick(g, 1, 1, 2, 2, 3))
	if c.depth > 1 && len(parts) > 2 {
		c.depth--
	}
	for i := range parts {
		parts[i] = g.part(c)
	}
	return func(s scope) {
		for _, p := range parts {
			p(s)
		}
	}
}

func (g *generator) part(c surroundings) part {
	options := g.patterns(c)
	if c.depth > 0 && g.chance(70) {
		c.depth--
		options = g.structures(c)
	}
	return weighted.Pick(g.Rand, options, func(o planner) int { return o.weight }).plan(c)
}
