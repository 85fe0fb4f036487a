package uniform

import (
	"strings"

	"mpidl/extract/m0"
)

// query runs a call that involves no other rank.
func (a *analysis) query(c *mpiCall) {
	var v Value
	ofGroup := !strings.HasPrefix(c.Name, "MPI_Comm_") && !c.Kind.AsksGrid()
	for role, arg := range c.args {
		switch {
		case arg == nil || m0.Role(role) >= m0.OutList:
		case m0.Role(role) >= m0.InList:
			v.Agreement = v.and(a.content(c.s, c.in, a.through(c.s, *arg, c.Args[role], c.listBytes())).operand())
		case m0.Role(role) == m0.Comm && !ofGroup:
			v.Agreement = v.and(a.among(a.groupOf(*arg), c.in, c.Name))
		default:
			v.Agreement = v.and(arg.operand())
		}
	}
	v.to = nowhere
	mine := Value{Agreement: lost(c.in, "the rank in a group is not followed")}
	if !ofGroup {
		g := a.groupOf(*c.args[m0.Comm])
		mine = a.rankIn(g, c.in)
		if c.Kind == m0.SizeOf {
			v.Term = a.make(Shape{Kind: Size, Type: m0.I32, N: g.id, X: g.handle})
		}
	}
	switch c.Kind {
	case m0.RankIn:
		v = mine
	case m0.RemoteSize, m0.RemoteGroup, m0.Degrees, m0.Neighbours:
		v = Value{Agreement: lost(c.in, "the result of "+c.Name+" is not followed"), to: nowhere}
	case m0.CartShift:
		v = Value{Term: a.shifted(c, -1), Agreement: mine.and(v.Agreement)}
	}
	if a.assign(c.s, c.in, c.in.Dst, v); c.Kind == m0.CartShift {
		v.Term = a.shifted(c, 1)
	}
	a.assign(c.s, c.in, c.in.Dst2, v)
	a.write(c, m0.OutList, c.listBytes(), v, false)
	a.write(c, m0.OutList2, m0.NoEnd, v, false)
	a.write(c, m0.OutList3, m0.NoEnd, mix(mine, none), false)
}

// shifted returns the source of a shift, or for a positive sign its destination.
func (a *analysis) shifted(c *mpiCall, sign int64) *Term {
	steps, ok := c.args[m0.B].Term.Const()
	axis := a.apply("axis", c.args[m0.Comm].Term, c.args[m0.A].Term)
	if !ok || axis == nil {
		return a.fresh(given)
	}
	return a.make(Shape{Kind: neighbour, Type: m0.I32, N: sign * steps, X: axis})
}
