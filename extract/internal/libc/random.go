package libc

import (
	"math"
	"strings"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// A random number is a function of the seed, of the draws since, and of the
// library's algorithm. That last is an input like the command line, so the number
// may be anything, and is the same on ranks that are assumed to agree.

// A generator is the addresses of the state of a family of functions.
type generator struct{ seed, draws *m0.Expr }

// generator returns the state behind a function. In glibc rand is random.
func (b *Caller) generator(function string) generator {
	family := "rand"
	if strings.HasSuffix(function, "48") {
		family = "rand48"
	}
	return generator{b.State(family + " seed"), b.State(family + " draws")}
}

func (b *Caller) seed(c CallSite) *m0.Expr {
	g, seed := b.generator(c.Callee), ir.Convert(ir.Convert(c.Args[0].Expr, m0.U32), m0.I64)
	// The state starts as zero, which for rand is as after srand(1), and for drand48 as after no seed.
	if c.Callee == "srand48" {
		b.Store(g.seed, ir.Binary(m0.Add, seed, m0.Int(m0.I64, 1)))
	} else {
		b.Store(g.seed, ir.Binary(m0.Sub, seed, m0.Int(m0.I64, 1)))
	}
	b.Store(g.draws, ir.Zero(m0.I64))
	return ir.Zero(m0.I32)
}

func (b *Caller) draw(c CallSite) *m0.Expr {
	g := b.generator(c.Callee)
	value := b.Keep(drawn(c, ir.Load(m0.I64, g.seed), ir.Load(m0.I64, g.draws)))
	b.Store(g.draws, ir.Binary(m0.Add, ir.Load(m0.I64, g.draws), m0.Int(m0.I64, 1)))
	return value
}

// drawFrom translates a draw whose state the program holds.
func (b *Caller) drawFrom(c CallSite) *m0.Expr {
	pointer := b.Keep(c.Args[0].Expr)
	parts, t := 3, m0.U16
	if c.Callee == "rand_r" {
		parts, t = 1, m0.U32
	}
	var state []*m0.Expr
	for i := range int64(parts) {
		state = append(state, b.Keep(ir.Load(t, ir.Offset(pointer, i*t.Size()))))
	}
	for i := range int64(parts) {
		next := append([]*m0.Expr{ir.Input("generator", m0.I32), m0.Int(m0.I64, i)}, state...)
		b.Store(ir.Offset(pointer, i*t.Size()), ir.Apply("next state", t, next...))
	}
	return drawn(c, state...)
}

func drawn(c CallSite, state ...*m0.Expr) *m0.Expr {
	t, least := ctype.Scalar(c.Result), int64(0)
	if c.Callee == "mrand48" || c.Callee == "jrand48" {
		least = math.MinInt32
	}
	value := ir.Apply(c.Callee, t, append([]*m0.Expr{ir.Input("generator", m0.I32)}, state...)...)
	if t.Float() {
		return value
	}
	return ir.Between(value, least, m0.Int(t, math.MaxInt32))
}
