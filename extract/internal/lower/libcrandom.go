package lower

import (
	"math"
	"strings"

	"mpidl/extract/m0"
)

// A random number is a function of the seed, of the draws since, and of the
// library's algorithm. That last is an input like the command line, so the number
// may be anything, and is the same on ranks that are assumed to agree.

// A generator is the addresses of the state of a family of functions.
type generator struct{ seed, draws *m0.Expr }

// generator returns the state behind a function. In glibc rand is random.
func (l *Linker) generator(function string) generator {
	family := "rand"
	if strings.HasSuffix(function, "48") {
		family = "rand48"
	}
	return generator{l.state(family + " seed"), l.state(family + " draws")}
}

func (b *builder) seed(c callSite) *m0.Expr {
	g, seed := b.generator(c.name), convert(convert(c.args[0].Expr, m0.U32), m0.I64)
	// The state starts as zero, which for rand is as after srand(1), and for drand48 as after no seed.
	if c.name == "srand48" {
		b.storeScalar(g.seed, binary(m0.Add, seed, m0.Int(m0.I64, 1)))
	} else {
		b.storeScalar(g.seed, binary(m0.Sub, seed, m0.Int(m0.I64, 1)))
	}
	b.storeScalar(g.draws, zeroOf(m0.I64))
	return zeroOf(m0.I32)
}

func (b *builder) draw(c callSite) *m0.Expr {
	g := b.generator(c.name)
	value := b.keep(drawn(c, load(m0.I64, g.seed), load(m0.I64, g.draws)))
	b.storeScalar(g.draws, binary(m0.Add, load(m0.I64, g.draws), m0.Int(m0.I64, 1)))
	return value
}

// drawFrom translates a draw whose state the program holds.
func (b *builder) drawFrom(c callSite) *m0.Expr {
	pointer := b.keep(c.args[0].Expr)
	parts, t := 3, m0.U16
	if c.name == "rand_r" {
		parts, t = 1, m0.U32
	}
	var state []*m0.Expr
	for i := range int64(parts) {
		state = append(state, b.keep(load(t, offset(pointer, i*t.Size()))))
	}
	for i := range int64(parts) {
		next := append([]*m0.Expr{input("generator", m0.I32), m0.Int(m0.I64, i)}, state...)
		b.storeScalar(offset(pointer, i*t.Size()), apply("next state", t, next...))
	}
	return drawn(c, state...)
}

func drawn(c callSite, state ...*m0.Expr) *m0.Expr {
	t, least := scalarType(c.result), int64(0)
	if c.name == "mrand48" || c.name == "jrand48" {
		least = math.MinInt32
	}
	value := apply(c.name, t, append([]*m0.Expr{input("generator", m0.I32)}, state...)...)
	if t.Float() {
		return value
	}
	return between(value, least, m0.Int(t, math.MaxInt32))
}
