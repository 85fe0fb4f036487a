package oracle

import (
	"maps"
	"strings"
)

// calm is c for a part in which MPI should have no choice.
func (c surroundings) calm() surroundings {
	c.long = true
	return c
}

func (g *generator) wild(c surroundings) bool { return !c.long && g.chance(g.wildcards) }

func (g *generator) polls(c surroundings) bool { return !c.long && g.chance(10+g.wildcards/2) }

// value returns a buffer that holds something to send.
func (g *generator) value(s scope) *expr {
	return g.set(g.temp("out", cInt), plus(s.rank, 1+g.IntN(5)))
}

func with(a arguments, name string, e *expr) arguments {
	a = maps.Clone(a)
	a[name] = e
	return a
}

// begin writes a call that starts an operation, and returns its request.
func (g *generator) begin(name string, a arguments) *expr {
	request := g.place("req", cRequest)
	g.mpi(name, with(a, "request", request))
	return request
}

func (g *generator) await(c surroundings, request, status *expr) {
	a := arguments{"request": request, "status": status}
	switch {
	case g.polls(c):
		g.poll("MPI_Test", a)
	case g.polls(c):
		done := g.temp("done", cInt)
		g.mpi("MPI_Test", with(a, "flag", done))
		g.when(not(done), func() { g.mpi("MPI_Wait", a) })
	case status == nil && g.chance(g.disguise):
		args := []*expr{address(request)}
		g.call(nil, g.helper(args, func(p []*expr) { g.await(c, deref(p[0]), nil) }), args...)
	case g.chance(g.disguise):
		g.mpi("MPI_Wait", with(a, "request", g.set(g.place("req", cRequest), request)))
	default:
		g.mpi("MPI_Wait", a)
	}
}

// poll repeats a call until it sets its flag.
func (g *generator) poll(name string, a arguments) {
	done := g.temp("done", cInt)
	ask := func() { g.mpi(name, with(a, "flag", done)) }
	switch g.IntN(3) {
	case 0:
		g.emit(&stmt{kind: sDo, e: not(done), body: g.block(ask)})
	case 1:
		g.while(not(g.set(done, num(0))), ask)
	default:
		g.while(num(1), func() {
			ask()
			g.when(done, g.jump(sBreak, ""))
		})
	}
}

func (g *generator) send(s scope, to, tag, out *expr) {
	a := arguments{"out": out, "to": to, "tag": tag, "comm": s.comm}
	switch g.IntN(12) {
	case 0, 1:
		g.mpi(pick(g, "MPI_Ssend", "MPI_Ssend", "MPI_Bsend"), a)
	case 2, 3:
		g.await(surroundings{long: g.wildcards == 0}, g.begin(g.isend(), a), nil)
	case 4:
		args := []*expr{out, to, tag, s.comm}
		g.call(nil, g.helper(args, func(p []*expr) { g.send(scope{comm: p[3]}, p[1], p[2], p[0]) }), args...)
	default:
		g.mpi("MPI_Send", a)
	}
}

func (g *generator) isend() string {
	return pick(g, "MPI_Isend", "MPI_Isend", "MPI_Isend", "MPI_Isend", "MPI_Issend", "MPI_Issend", "MPI_Ibsend")
}

// pattern returns the arguments of a receive, perhaps with wildcards.
func (g *generator) pattern(c surroundings, s scope, from, tag, in *expr) arguments {
	if g.wild(c) {
		tag = eAnyTag
	}
	if g.wild(c) && g.chance(50) {
		from = eAnySource
	}
	return arguments{"in": in, "from": from, "want": tag, "comm": s.comm}
}

// receive writes a blocking receive and returns its status.
func (g *generator) receive(c surroundings, s scope, from, tag, in *expr) *expr {
	status := g.temp("st", cStatus)
	a := with(g.pattern(c, s, from, tag, in), "status", status)
	switch g.IntN(8) {
	case 0, 1:
		g.await(c, g.begin("MPI_Irecv", with(a, "status", nil)), status)
	case 2:
		if probe := with(a, "in", nil); g.polls(c) {
			g.poll("MPI_Iprobe", probe)
		} else {
			g.mpi("MPI_Probe", probe)
		}
		a = with(with(a, "from", member(status, "MPI_SOURCE")), "status", nil)
		g.mpi("MPI_Recv", with(a, "want", pick(g, tag, member(status, "MPI_TAG"))))
	default:
		g.mpi("MPI_Recv", a)
	}
	return status
}

// take receives a value and uses it.
func (g *generator) take(c surroundings, s scope, from, tag *expr) (status *expr) {
	in := g.temp("in", cInt)
	status = g.receive(c, s, from, tag, in)
	if g.chance(50) {
		g.use(in)
	}
	return status
}

// collective writes a blocking collective. Its non-blocking twin would not
// match it in another copy of the part.
func (g *generator) collective(name string, a arguments) {
	if root := a["root"]; root != nil {
		a = with(a, "root", g.small(root))
	}
	g.mpi(name, a)
}

func nonBlocking(name string) string {
	return "MPI_I" + strings.ToLower(strings.TrimPrefix(name, "MPI_"))
}

// awaitAll completes the first n of an array of requests.
func (g *generator) awaitAll(c surroundings, requests func(*expr) *expr, n *expr) {
	a := arguments{"count": n, "request": requests(num(0))}
	which := g.temp("which", cInt)
	switch {
	case g.polls(c):
		g.poll("MPI_Testall", a)
	case g.polls(c):
		g.count(num(0), n, func(*expr) { g.mpi("MPI_Waitany", with(a, "index", which)) })
	case g.polls(c):
		waitAny := func() { g.mpi("MPI_Waitany", with(a, "index", which)) }
		g.emit(&stmt{kind: sDo, e: bin(which, "!=", eUndefined), body: g.block(waitAny)})
	case g.chance(25):
		g.count(num(0), n, func(i *expr) { g.await(c.calm(), requests(i), nil) })
	default:
		g.mpi("MPI_Waitall", a)
	}
}
