package oracle

import (
	"slices"

	"mpidl/analyze/internal/weighted"
)

// A source is an int that comes from input. Unless in is per rank and the
// value is not shared, the ranks of a part have the same.
type source struct {
	in   *input
	read func(scope) *expr
}

// allow makes the domain of an input hold the values.
func (in *input) allow(values ...int) {
	for _, v := range values {
		if !slices.Contains(in.domain, int64(v)) {
			in.domain = append(in.domain, int64(v))
		}
	}
}

func (g *generator) newInput(perRank bool) source {
	in := &input{index: len(g.p.inputs), perRank: perRank, domain: []int64{0, 1}}
	g.p.inputs = append(g.p.inputs, in)
	return source{in, func(scope) *expr {
		e := &expr{op: opInput, typ: cInt, in: in, name: "args"}
		if g.fn.id == 0 {
			e.name = "argv"
		}
		return g.set(g.place("x", cInt), e)
	}}
}

// prepareSources reads some inputs at the start, for several parts to use.
func (g *generator) prepareSources() {
	if !g.chance(g.data) {
		return
	}
	for range 1 + g.IntN(2) {
		from := g.source(surroundings{least: g.p.np})
		kept := g.set(use(g.global(g.name("n"), cInt, 0)), from.read(g.world))
		g.kept = append(g.kept, kept)
		g.sources = append(g.sources, source{from.in, func(scope) *expr { return kept }})
	}
}

func (g *generator) source(c surroundings) source {
	if len(g.sources) > 0 && (len(g.p.inputs) > 2 || g.chance(60)) {
		return pick(g, g.sources...)
	}
	switch g.IntN(5) {
	case 0, 1:
		g.sources = append(g.sources, g.newInput(false))
		return g.sources[len(g.sources)-1]
	case 2:
		return g.newInput(true)
	}
	return g.shared(c, g.newInput(true))
}

// shared makes ranks agree on a value by communicating.
func (g *generator) shared(c surroundings, own source) source {
	root, how, op := g.IntN(c.least), g.IntN(3), reductions[pick(g, opMax, opMin)]
	return source{own.in, func(s scope) *expr {
		v := g.set(g.place("v", cInt), num(0))
		switch {
		case s.side == first:
			g.send(s, c.pair.at(s, 1), num(dataTag), g.set(v, own.read(s)))
		case s.side == second:
			g.receive(c.calm(), s, c.pair.at(s, 0), num(dataTag), v)
		case how == 0:
			g.collective("MPI_Allreduce", arguments{"out": own.read(s), "in": v, "op": op, "comm": s.comm})
		case how == 1:
			g.when(bin(s.rank, "==", num(root)), func() { g.set(v, own.read(s)) })
			g.collective("MPI_Bcast", arguments{"in": v, "root": num(root), "comm": s.comm})
		default:
			g.either(bin(s.rank, "==", num(0)), func() {
				g.set(v, own.read(s))
				g.count(num(1), s.size, func(i *expr) { g.send(s, i, num(dataTag), v) })
			}, func() { g.receive(c.calm(), s, num(0), num(dataTag), v) })
		}
		return v
	}}
}

const dataTag = 9

// A test is a condition that ranks should find alike.
type test func(scope) *expr

func (g *generator) dataTest(c surroundings) test {
	from, k, op := g.source(c), pick(g, 0, 0, 1), pick(g, ">", ">", "<=", "==", "!=")
	onTrip := c.trips > 0 && c.trips <= shortLoop && g.chance(30)
	if onTrip {
		from.in.allow(-1, 2, 3, 4)
	}
	view := g.view(from.in)
	return func(s scope) *expr {
		k, op := k, op
		if g.slip() {
			k, op = pick(g, k, k+1), pick(g, op, opposites[op])
		}
		from.in.allow(k, k+1)
		if op == "==" || op == "!=" {
			from.in.allow(k - 1)
		}
		if onTrip {
			return g.compare(view(from.read(s)), op, plus(s.trip, k))
		}
		return g.compare(view(from.read(s)), op, num(k))
	}
}

// view plans some arithmetic between an input and a condition. That takes a
// domain too large to give to each rank.
func (g *generator) view(in *input) func(*expr) *expr {
	if in.perRank || !g.chance(25) {
		return func(x *expr) *expr { return x }
	}
	in.allow(-3, -2, -1, 2, 3, 4, 5, 6, 7, 8)
	op, m := pick(g, "%", "%", "/", "&", "*"), num(2+g.IntN(2))
	return func(x *expr) *expr { return bin(x, op, m) }
}

var (
	opposites = map[string]string{">": "<=", "<=": ">", "<": ">=", ">=": "<", "==": "!=", "!=": "=="}
	mirrors   = map[string]string{">": "<", "<=": ">=", "<": ">", ">=": "<=", "==": "==", "!=": "!="}
)

func (g *generator) compare(a *expr, op string, b *expr) *expr {
	switch g.IntN(8) {
	case 0:
		return not(bin(a, opposites[op], b))
	case 1:
		return bin(b, mirrors[op], a)
	case 2:
		return g.set(g.place("c", cInt), bin(a, op, b))
	}
	return bin(a, op, b)
}

// tripTest singles out some trips of the innermost loop.
func (g *generator) tripTest(c surroundings) test {
	k, op := g.IntN(c.trips+1), pick(g, "<", ">=", "==", "!=", ">")
	view := func(trip *expr) *expr { return trip }
	m := pick(g, 2, 3, 7, 50)
	if c.trips <= shortLoop {
		m = min(m, shortLoop) // or an input that bounds the loop would need a large domain
	}
	switch g.IntN(7) {
	case 0, 1:
		k, view = g.IntN(m), func(trip *expr) *expr { return bin(trip, "%", num(m)) }
	case 2:
		k, view = k/m, func(trip *expr) *expr { return bin(trip, "/", num(m)) }
	case 3:
		t := pick(g, cByte, cChar)
		k, view = k%128, func(trip *expr) *expr { return cast(t, trip) }
	case 4:
		k, view = k*k, func(trip *expr) *expr { return bin(trip, "*", trip) }
	}
	return func(s scope) *expr { return g.compare(view(s.trip), op, num(k+weighted.Only(g.slip(), 1))) }
}

func (g *generator) test(c surroundings) test {
	if c.trips > 0 && !g.chance(g.data/2) {
		return g.tripTest(c)
	}
	if g.data == 0 {
		k := 2 + g.IntN(3)
		return func(s scope) *expr { return g.compare(s.size, "!=", num(k)) }
	}
	if g.chance(85) {
		return g.dataTest(c)
	}
	a, op, b := g.dataTest(c), pick(g, "&&", "||"), g.test(c)
	return func(s scope) *expr { return bin(a(s), op, b(s)) }
}

// tag plans a tag, which may depend on the trip or, rarely, on input.
func (g *generator) tag(c surroundings) func(scope) *expr {
	k, m := g.IntN(3), pick(g, 2, 3, 100)
	switch {
	case c.trips > 0 && g.chance(15):
		return func(s scope) *expr { return g.hide(plus(s.trip, k)) }
	case c.trips > 0 && g.chance(15):
		return func(s scope) *expr { return g.small(bin(s.trip, "%", num(m))) }
	case len(g.sources) > 0 && g.chance(4):
		from := pick(g, g.sources...)
		return func(s scope) *expr {
			return g.set(g.temp("t", cInt), choose(bin(from.read(s), ">", num(0)), num(k), num(3)))
		}
	}
	return func(scope) *expr { return g.small(num(k)) }
}
