package oracle

import "mpidl/analyze/internal/weighted"

// structures are the parts that hold others.
func (g *generator) structures(c surroundings) []planner {
	all := c.pair == nil
	return []planner{
		{15 + g.data/3 + weighted.Only(c.trips > 0, 25), g.conditional}, {30, g.loop}, {6, g.selection}, {10, g.inHelper},
		{weighted.Only(!c.long, g.data/10), g.convergence}, {g.data / 20, g.abort}, {g.data / 10, g.computation},
		{weighted.Only(all, 25), g.dialogue}, {weighted.Only(all, 12), g.divergence}, {weighted.Only(all, 6), g.overlap},
		{weighted.Only(all && !c.long, 8), g.subCommunicator}, {weighted.Only(all, 4), g.inFlight},
	}
}

// dialogue is between two ranks, each with code of its own.
func (g *generator) dialogue(c surroundings) part {
	c.pair = &pair{0, -1}
	if c.least > 1 && g.chance(70) {
		order := g.Perm(c.least)
		c.pair = &pair{order[0], order[1]}
	}
	body := g.sequence(c)
	return func(s scope) {
		write := func(side side) func() {
			return func() {
				s.side = side
				body(s)
			}
		}
		both := func() {
			g.either(bin(s.rank, "==", c.pair.at(s, 0)), write(first), func() {
				g.when(bin(s.rank, "==", c.pair.at(s, 1)), write(second))
			})
		}
		if c.least > 1 {
			both()
		} else {
			g.when(bin(s.size, ">", num(1)), both)
		}
	}
}

// divergence gives some ranks another copy of the same part.
func (g *generator) divergence(c surroundings) part {
	body := g.sequence(c)
	return func(s scope) {
		cond := pick(g, bin(s.rank, "==", num(0)), bin(s.rank, "%", num(2)), bin(s.rank, "<", plus(s.size, -1)))
		g.either(cond, func() { body(s) }, func() { body(s) })
	}
}

func (g *generator) conditional(c surroundings) part {
	cond, then := g.test(c), g.sequence(c)
	if g.chance(35) {
		otherwise := g.part(c)
		return func(s scope) {
			if g.chance(30) {
				g.either(not(cond(s)), func() { otherwise(s) }, func() { then(s) })
			} else {
				g.either(cond(s), func() { then(s) }, func() { otherwise(s) })
			}
		}
	}
	return func(s scope) { g.guard(s, cond(s), then) }
}

// guard writes a part that runs only under a condition.
func (g *generator) guard(s scope, cond *expr, body part) {
	switch g.IntN(8) {
	case 0:
		label := g.name("skip")
		g.when(not(cond), g.jump(sGoto, label))
		body(s)
		g.emit(&stmt{kind: sLabel, name: label})
	case 1:
		g.emit(&stmt{kind: sDo, e: num(0), body: g.block(func() {
			g.when(not(cond), g.jump(pick(g, sBreak, sContinue), ""))
			body(s)
		})})
	case 2:
		g.outline(s, cond, func(s scope, wanted *expr) {
			g.when(not(wanted), g.jump(sReturn, ""))
			body(s)
		})
	case 3:
		g.callThroughPointer(s, cond, body)
	default:
		g.when(cond, func() { body(s) })
	}
}

// outline writes code in a helper, which gets the scope and one more value.
func (g *generator) outline(s scope, extra *expr, body func(scope, *expr)) {
	args := []*expr{s.comm, s.rank, s.size, s.trip, extra}
	g.call(nil, g.helper(args, func(a []*expr) { body(scope{a[0], a[1], a[2], a[3], s.side}, a[4]) }), args...)
}

func (g *generator) scopeOf(comm, trip *expr, side side) scope {
	s := scope{comm, g.temp("me", cInt), g.temp("all", cInt), trip, side}
	g.mpi("MPI_Comm_rank", arguments{"comm": comm, "in": s.rank})
	g.mpi("MPI_Comm_size", arguments{"comm": comm, "in": s.size})
	return s
}

func (g *generator) callThroughPointer(s scope, cond *expr, body part) {
	args := []*expr{s.comm, cast(cInt, s.trip)}
	busy := g.helper(args, func(a []*expr) { body(g.scopeOf(a[0], a[1], s.side)) })
	idle := g.helper(args, func([]*expr) {})
	target := g.temp("fp", cHelper)
	if g.chance(50) {
		g.set(target, choose(cond, functionValue(busy), functionValue(idle)))
	} else {
		g.set(target, functionValue(idle))
		g.when(cond, func() { g.set(target, functionValue(busy)) })
	}
	g.emit(&stmt{kind: sCall, e: target, args: args})
}

func (g *generator) inHelper(c surroundings) part {
	body, calls, recursive := g.sequence(c), 1+g.IntN(2), g.chance(40)
	return func(s scope) {
		if g.chance(10) {
			g.callThroughPointer(s, num(1), func(s scope) { g.repeat(num(calls), func(*expr) { body(s) }) })
			return
		}
		args := []*expr{s.comm, s.rank, s.size, s.trip, num(calls)}
		f := g.helper(args, func(a []*expr) {
			again := func() {
				if recursive {
					g.when(bin(a[4], ">", num(1)), func() { g.call(nil, g.fn, a[0], a[1], a[2], a[3], plus(a[4], -1)) })
				}
			}
			own := func() { body(scope{a[0], a[1], a[2], a[3], s.side}) }
			for _, write := range pick(g, []func(){again, own}, []func(){own, again}) {
				write()
			}
		})
		for range max(1, weighted.Only(!recursive, calls)) {
			g.call(nil, f, args...)
		}
	}
}

// selection is a switch, whose first case may fall into its second.
func (g *generator) selection(c surroundings) part {
	value := func(s scope) *expr { return bin(bin(s.trip, "+", s.size), "%", num(3)) }
	if g.chance(g.data) {
		from := g.source(c)
		from.in.allow(-1, 2)
		value = from.read
	}
	c.depth = min(c.depth, 1)
	arms, falls := []part{g.part(c), g.part(c), g.part(c)}[:2+g.IntN(2)], g.chance(30)
	return func(s scope) {
		g.emit(&stmt{kind: sSwitch, e: value(s), body: g.block(func() {
			for i, arm := range arms {
				g.emit(&stmt{kind: sCase, e: []*expr{num(0), num(1), nil}[i]})
				arm(s)
				if i > 0 || !falls {
					g.emit(&stmt{kind: sBreak})
				}
			}
		})})
	}
}

// abort ends the job on some input.
func (g *generator) abort(c surroundings) part {
	cond, body := g.dataTest(c), g.part(c)
	return func(s scope) {
		g.when(bin(cond(s), "&&", pick(g, num(1), bin(s.rank, "==", num(0)))), func() {
			g.mpi("MPI_Abort", arguments{"comm": eWorld})
		})
		body(s)
	}
}

// computation depends on data but has no bearing on communication.
func (g *generator) computation(c surroundings) part {
	cond, body := g.dataTest(c), g.part(c)
	return func(s scope) {
		g.when(cond(s), func() { g.count(num(0), num(3), g.use) })
		body(s)
	}
}

// overlap keeps a non-blocking collective pending during another part.
func (g *generator) overlap(c surroundings) part {
	name := pick(g, "MPI_Barrier", "MPI_Bcast", "MPI_Reduce", "MPI_Allreduce")
	args, body, waitsFirst := g.collectiveArguments(c, name), g.part(c), g.chance(25)
	return func(s scope) {
		request := g.begin(nonBlocking(name), args(s))
		if !waitsFirst {
			body(s)
		}
		g.await(c, request, nil)
	}
}

// inFlight keeps a message pending during another part.
func (g *generator) inFlight(c surroundings) part {
	body, tag := g.sequence(c), num(pick(g, 0, 8, 8))
	return func(s scope) {
		to, from := g.neighbours(s, false)
		if g.chance(50) {
			request := g.begin("MPI_Irecv", g.pattern(c, s, from, tag, g.temp("in", cInt)))
			body(s)
			g.send(s, to, tag, g.value(s))
			g.await(c, request, nil)
			return
		}
		request := g.begin(g.isend(), arguments{"out": g.value(s), "to": to, "tag": tag, "comm": s.comm})
		body(s)
		g.take(c, s, from, tag)
		g.await(c, request, nil)
	}
}

func (g *generator) subCommunicator(c surroundings) part {
	how, sign, frees := g.IntN(5), pick(g, 1, 0, -1), g.chance(70)
	c.least = max(1, []int{c.least, c.least, c.least / 2, min(2, c.least%2), c.least - 1}[how])
	body := g.sequence(c)
	return func(s scope) {
		comm := g.temp("comm", cComm)
		colour := []*expr{nil, num(7), bin(s.rank, "%", num(2)), bin(s.rank, "/", num(2)),
			choose(bin(s.rank, "==", num(0)), eUndefined, num(0))}[how]
		if colour == nil {
			g.mpi("MPI_Comm_dup", arguments{"comm": s.comm, "in": comm})
		} else {
			g.mpi("MPI_Comm_split", arguments{"comm": s.comm, "out": colour, "key": bin(s.rank, "*", num(sign)), "in": comm})
		}
		g.when(bin(comm, "!=", eNullComm), func() {
			body(g.scopeOf(comm, s.trip, everyone))
			if frees {
				g.mpi("MPI_Comm_free", arguments{"comm": comm})
			}
		})
	}
}
