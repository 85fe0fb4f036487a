package oracle

import "slices"

// twins are calls that can stand for each other.
var twins = [][]string{
	{"MPI_Send", "MPI_Ssend", "MPI_Bsend"},
	{"MPI_Isend", "MPI_Issend", "MPI_Ibsend"},
	{"MPI_Send_init", "MPI_Ssend_init"},
}

// mutate makes one of the mistakes that programmers make, in or near a call.
func (g *generator) mutate() {
	f := pick(g, g.p.reachable()...)
	if g.chance(50) {
		f = g.p.functions[0]
	}
	calls := callsIn(&f.body)
	if len(calls) == 0 || g.chance(40) && g.mutateOneTrip(f) {
		return
	}
	at := pick(g, calls...)
	s := at.stmt()
	switch g.IntN(10) {
	case 0:
		at.replace()
	case 1:
		again := *s
		at.replace(s, &again)
	case 2:
		other := &(*at.block)[g.IntN(len(*at.block))]
		(*at.block)[at.at], *other = *other, s
	case 3, 4, 5:
		g.mutateUnder(g.strayCondition(f, at), at)
	default:
		g.mutateArgument(s)
	}
}

func callsIn(block *[]*stmt) []slot {
	return slices.DeleteFunc(slotsIn(block), func(at slot) bool {
		s := at.stmt()
		action := mpiCalls[s.name].action
		return s.kind != sCall && (s.kind != sMPI || action == doRank || action == doSize)
	})
}

// mutateUnder leaves a call out, or changes it, only when a condition holds.
func (g *generator) mutateUnder(cond *expr, at slot) {
	s := at.stmt()
	if g.chance(50) {
		at.replace(&stmt{kind: sIf, e: not(cond), body: []*stmt{s}})
		return
	}
	changed := *s
	g.mutateArgument(&changed)
	at.replace(&stmt{kind: sIf, e: cond, body: []*stmt{&changed}, other: []*stmt{s}})
}

// mutateOneTrip hides a mistake in one trip of a loop with a constant bound.
func (g *generator) mutateOneTrip(f *function) bool {
	loops := slices.DeleteFunc(slotsIn(&f.body), func(at slot) bool {
		s := at.stmt()
		return s.init == nil || s.e.args[1].op != opConstant || s.e.args[1].value < 1 || len(callsIn(&s.body)) == 0
	})
	if len(loops) == 0 {
		return false
	}
	loop := pick(g, loops...).stmt()
	i, k := loop.init.dst, g.Int64N(loop.e.args[1].value+2)
	cond := pick(g, bin(i, "==", num(k)), bin(bin(i, "*", i), "==", num(k*k)), bin(bin(i, "%", num(97)), "==", num(k%97)),
		bin(cast(cChar, i), "<", num(0)), bin(bin(i, "^", num(k)), "==", num(1)))
	g.mutateUnder(cond, pick(g, callsIn(&loop.body)...))
	return true
}

// strayCondition is on input, on the rank, or on what an earlier call gave back.
func (g *generator) strayCondition(f *function, at slot) *expr {
	k := num(g.IntN(g.p.np))
	options := []*expr{bin(g.world.rank, "==", k), pick(g, bin(g.world.rank, "==", k),
		bin(bin(g.world.size, "%", num(5)), "==", num(1)), bin(bin(g.world.size, "-", g.world.rank), "==", num(7)))}
	for _, from := range g.kept {
		options = append(options, bin(from, ">", num(0)), bin(from, "<=", num(0)))
	}
	for _, earlier := range slotsIn(&f.body) {
		if earlier == at {
			break
		}
		a := earlier.stmt().with
		if a["status"] != nil && a["from"] == eAnySource {
			options = append(options, bin(member(a["status"], "MPI_SOURCE"), "==", k))
		}
		if a["index"] != nil {
			options = append(options, bin(a["index"], "==", num(0)))
		}
		if a["flag"] != nil {
			options = append(options, a["flag"])
		}
		if a["from"] == eAnySource && a["in"] != nil && len(g.p.inputs) == 0 {
			options = append(options, bin(a["in"], "&", num(1)), bin(g.total, "&", num(1)))
		}
	}
	return pick(g, options...)
}

func (g *generator) mutateArgument(s *stmt) {
	for _, family := range twins {
		if slices.Contains(family, s.name) && g.chance(30) {
			s.name = pick(g, family...)
			return
		}
	}
	roles := slices.DeleteFunc([]string{"to", "from", "root", "tag", "want", "count", "comm"},
		func(role string) bool { return s.with[role] == nil })
	if len(roles) == 0 || s.name == "MPI_Comm_free" {
		return
	}
	role := pick(g, roles...)
	old, anyRank := s.with[role], num(g.IntN(g.p.np))
	s.with = with(s.with, role, pick(g, map[string][]*expr{
		"to":    {plus(old, 1), anyRank, eProcNull},
		"from":  {plus(old, 1), anyRank, eAnySource, eAnySource},
		"root":  {anyRank, g.world.rank, plus(old, 1)},
		"tag":   {plus(old, 1), num(0)},
		"want":  {num(1), num(0), eAnyTag},
		"count": {plus(old, -1)},
		"comm":  {eWorld},
	}[role]...))
}
