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
	calls := slices.DeleteFunc(g.p.slots(), func(at slot) bool {
		s := at.stmt()
		action := mpiCalls[s.name].action
		return s.kind != sCall && (s.kind != sMPI || action == doRank || action == doSize)
	})
	if len(calls) == 0 {
		return
	}
	at := pick(g, calls...)
	s := at.stmt()
	switch g.IntN(8) {
	case 0:
		at.replace()
	case 1:
		again := *s
		at.replace(s, &again)
	case 2:
		other := &(*at.block)[g.IntN(len(*at.block))]
		(*at.block)[at.at], *other = *other, s
	case 3:
		at.replace(&stmt{kind: sIf, e: g.strayCondition(), body: []*stmt{s}})
	default:
		g.mutateArgument(s)
	}
}

func (g *generator) strayCondition() *expr {
	for _, v := range g.p.globals {
		if v.name[0] == 'n' && g.chance(70) {
			return bin(use(v), ">", num(0))
		}
	}
	return bin(g.world.rank, "!=", num(g.IntN(g.p.np)))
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

// shrink takes statements out of p for as long as it keeps failing.
func (p *program) shrink(fails func() bool) {
	for smaller := true; smaller; {
		smaller = false
		for i := 0; ; {
			slots := p.slots()
			if i >= len(slots) {
				break
			}
			if simplify(slots[i], fails) {
				smaller = true
			} else {
				i++
			}
		}
		smaller = smaller || p.dropTwo(fails)
	}
}

func simplify(at slot, fails func() bool) bool {
	options := [][]*stmt{nil}
	if s := at.stmt(); len(s.body)+len(s.other) > 0 {
		options = append(options, s.body, s.other)
	}
	return slices.ContainsFunc(options, func(others []*stmt) bool {
		undo := at.replace(others...)
		if fails() {
			return true
		}
		undo()
		return false
	})
}

// dropTwo takes out two statements at once, such as a send and its receive.
func (p *program) dropTwo(fails func() bool) bool {
	const mostStatements = 70
	slots := p.slots()
	if len(slots) > mostStatements {
		return false
	}
	for j, later := range slots {
		undoLater := later.replace()
		for _, earlier := range slots[:j] {
			undo := earlier.replace()
			if fails() {
				return true
			}
			undo()
		}
		undoLater()
	}
	return false
}
