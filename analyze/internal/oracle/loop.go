package oracle

import "mpidl/analyze/internal/weighted"

// shortLoop is the most trips of a loop in which choices are explored.
const shortLoop = 3

// A bound is the number of trips of a loop.
type bound struct {
	trips func(scope) *expr
	inner surroundings // of the loop's body
}

func (g *generator) bound(c surroundings) bound {
	inner := c
	if !c.long && g.chance(g.data/2) {
		from := g.source(c)
		from.in.allow(-1, 2, 3, 5)
		inner.trips = shortLoop
		return bound{func(s scope) *expr { return plus(from.read(s), weighted.Only(g.slip(), 1)) }, inner}
	}
	inner.trips = 1 + g.IntN(shortLoop)
	if !c.long && g.chance(45) {
		inner.trips, inner.long = 100+g.IntN(300), true
	}
	return bound{func(scope) *expr { return num(inner.trips + weighted.Only(g.slip(), pick(g, -1, 1))) }, inner}
}

func (g *generator) loop(c surroundings) part {
	b := g.bound(c)
	body := g.sequence(b.inner)
	var leaves test
	if g.chance(12) {
		leaves = g.test(b.inner)
	}
	return func(s scope) {
		n := b.trips(s)
		if leaves == nil {
			g.repeat(n, func(trip *expr) {
				s.trip = trip
				body(s)
			})
			return
		}
		g.count(num(0), n, func(trip *expr) {
			s.trip = trip
			body(s)
			g.when(leaves(s), g.jump(sBreak, ""))
		})
	}
}

// repeat writes a loop of n trips, in one of many forms.
func (g *generator) repeat(n *expr, body func(trip *expr)) {
	if n.op == opConstant && n.value > 1 && g.chance(35) {
		g.repeatInPieces(int(n.value), body)
		return
	}
	i := g.temp("i", cInt)
	if n.op == opConstant && n.value > 0 && g.chance(g.disguise) {
		i = g.temp("i", pick(g, cUnsigned, cLong, cShort))
	}
	asInt := func(e *expr) *expr {
		if e.typ == cInt {
			return e
		}
		return cast(cInt, e)
	}
	trip := func() {
		body(asInt(i))
		g.set(i, plus(i, 1))
	}
	switch g.IntN(10) {
	case 0:
		g.forLoop(i, num(1), bin(i, "<=", n), 1, func() { body(plus(asInt(i), -1)) })
	case 1:
		g.forLoop(i, n, bin(i, ">", num(0)), -1, func() { body(bin(n, "-", asInt(i))) })
	case 2:
		g.forLoop(i, num(0), bin(i, "<", bin(n, "*", num(2))), 2, func() { body(bin(asInt(i), "/", num(2))) })
	case 3:
		g.while(bin(g.set(i, num(0)), "<", n), trip)
	case 4:
		g.when(bin(g.set(i, num(0)), "<", n), func() { g.emit(&stmt{kind: sDo, e: bin(i, "<", n), body: g.block(trip)}) })
	case 5:
		label := g.name("again")
		g.set(i, num(0))
		g.emit(&stmt{kind: sLabel, name: label})
		g.when(bin(i, "<", n), func() {
			trip()
			g.jump(sGoto, label)()
		})
	default:
		g.forLoop(i, num(0), bin(i, "<", n), 1, func() { body(asInt(i)) })
	}
}

// repeatInPieces peels, splits or nests a loop.
func (g *generator) repeatInPieces(n int, body func(trip *expr)) {
	switch cut, inner := 1+g.IntN(n-1), min(n, pick(g, 2, 3, 10)); g.IntN(4) {
	case 0:
		body(num(0))
		g.count(num(1), num(n), body)
	case 1:
		g.count(num(0), num(n-1), body)
		body(num(n - 1))
	case 2:
		g.count(num(0), num(cut), body)
		g.count(num(cut), num(n), body)
	default:
		g.count(num(0), num(n/inner), func(i *expr) {
			g.count(num(0), num(inner), func(j *expr) { body(bin(bin(i, "*", num(inner)), "+", j)) })
		})
		if n%inner > 0 {
			g.count(num(n-n%inner), num(n), body)
		}
	}
}

// convergence loops until a residual is small: each rank's own, or the greatest.
func (g *generator) convergence(c surroundings) part {
	from, reduced := g.source(c), c.pair == nil && g.chance(60)
	if reduced {
		from = g.newInput(true)
	}
	from.in.allow(2, 4)
	c.trips = 0
	body := g.sequence(c)
	return func(s scope) {
		own := g.set(g.temp("err", cInt), from.read(s))
		residual, agree := own, func() {}
		if reduced {
			residual = g.temp("worst", cInt)
			agree = func() {
				g.mpi("MPI_Allreduce", arguments{"out": own, "in": residual, "op": reductions[opMax], "comm": s.comm})
			}
		}
		agree()
		g.while(bin(residual, ">", num(0)), func() {
			body(s)
			g.set(own, bin(own, "/", num(2)))
			agree()
		})
	}
}
