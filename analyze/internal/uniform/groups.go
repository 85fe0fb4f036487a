package uniform

import "mpidl/extract/m0"

// A Group is the ranks of a communicator, in their order. One Group stands for all the
// disjoint ones that one call of MPI_Comm_split makes.
type Group struct {
	id     int64
	parent *Group
	alone  bool // it has one member
	breadth
	many   bool   // its call is made more than once, so two uses may not mean the same group
	kin    *Group // one that it may be
	handle *Term  // if set, it is the group of whatever communicator this stands for
}

// own is the Within of a handle on which the members of its own group agree.
var own = &Group{}

// World reports whether g has all the ranks.
func (g *Group) World() bool { return g.parent == nil }

// Alone reports whether g has one member.
func (g *Group) Alone() bool { return g.alone }

// Named reports whether g means the same in all functions.
func (g *Group) Named() bool { return g.handle == nil || g.handle.Closed() }

// Anonymous returns g if it is Named, and else a group that no value is Within.
func (g *Group) Anonymous() *Group {
	if g.Named() {
		return g
	}
	return new(*g)
}

func (g *Group) includes(h *Group) bool {
	for h != nil && h != g {
		h = h.parent
	}
	return h == g
}

type groups struct {
	world      *Group
	predefined map[m0.Handle]*targets
	made       map[m0.Place]*Group // by the call that makes them
	unnamed    map[*Term]*Group    // by their handle
	count      int64
}

func (g *groups) makeGroups() {
	g.world = g.newGroup(nil)
	g.world.breadth = breadth{whole: true, front: true, wide: true}
	self := g.newGroup(g.world)
	self.alone = true
	g.predefined = map[m0.Handle]*targets{
		m0.NewHandle(m0.CommClass, m0.World): {groups: []*Group{g.world}},
		m0.NewHandle(m0.CommClass, m0.Self):  {groups: []*Group{self}},
	}
	g.made, g.unnamed = map[m0.Place]*Group{}, map[*Term]*Group{}
}

func (g *groups) newGroup(parent *Group) *Group {
	g.count++
	return &Group{id: g.count, parent: parent}
}

// groupOf returns the members of a communicator.
func (a *analysis) groupOf(handle Value) *Group {
	if g := handle.to.group(); g != nil {
		return g
	}
	t := a.named(handle).Term
	if a.unnamed[t] == nil {
		a.unnamed[t] = a.newGroup(a.world)
		a.unnamed[t].handle = t
	}
	g := a.unnamed[t]
	if g.breadth = (breadth{whole: a.lean}); handle.to != nil && len(handle.to.groups) > 0 {
		g.breadth = breadth{whole: true, front: true, wide: true}
		for _, h := range handle.to.groups {
			g.whole, g.front, g.wide = g.whole && h.whole, g.front && h.front, g.wide && h.wide
		}
		g.levels = g.wide && handle.to.groups[0].World()
		if len(handle.to.groups) == 1 || handle.to.groups[0].whole {
			g.kin = handle.to.groups[len(handle.to.groups)-1]
		}
	}
	return g
}

// among returns the agreement on what a collective gives to all members of a group.
func (a *analysis) among(g *Group, in *m0.Instr, name string) Agreement {
	if g.World() {
		return Agreement{}
	}
	agreement := lost(in, name+" gives the same only to the members of its communicator")
	agreement.Within = g
	return agreement
}

// newHandle is the function that names a handle after the collectives up to its making.
const newHandle = "handle"

// makeHandle returns the new communicator, window or file of a collective. It has the
// same members, or if partial is set, some of them.
func (a *analysis) makeHandle(s *state, e *Event, partial bool) Value {
	p := a.placeOf(site{in: e.In, call: a.frame.call})
	a.allocate(s, p)
	known := a.made[p] != nil
	if !known {
		a.made[p] = a.newGroup(e.Group)
		a.made[p].alone = e.Group.alone
		for f := a.frame; f != nil; f = f.caller { // to find it out later would cost a round
			if f.loop != nil || a.Calls.Recursive[f.fn.ID] {
				a.made[p].many, a.made[p].alone, a.made[p].parent = true, false, a.world
			}
		}
	}
	g := a.made[p]
	if !g.many && (a.object(s, p).many || !g.parent.includes(e.Group) || g.parent.handle != nil) {
		g.many, g.alone, g.parent, a.again = true, false, a.world, a.again || known
	}
	v := Value{Term: a.apply(newHandle, s.epoch, s.epoch), Agreement: a.among(e.Group, e.In, e.Name), to: e.Comm.to}
	if !g.many && !a.isDivided(s) && a.runsOnce() { // no other call can make the same one
		v.Term = a.symbol(m0.Apply, int64(p))
	}
	if partial {
		v.Agreement, v.to = lost(e.In, e.Name+" gives each part a communicator of its own"), &targets{groups: []*Group{g}}
	}
	if v.Level != Same {
		v.Within = own
	}
	return v
}

// A colour is a value that the members of a group agree on, as it was split by it.
type colour struct {
	term    *Term
	group   *Group
	earlier *colour
}

func (c *colour) groupOf(t *Term) *Group {
	for ; c != nil; c = c.earlier {
		if c.term == t {
			return c.group
		}
	}
	return nil
}

// keep returns the colours that pass a test, and c itself if all do.
func (c *colour) keep(test func(*colour) bool) *colour {
	if c == nil {
		return nil
	}
	switch earlier := c.earlier.keep(test); {
	case !test(c):
		return earlier
	case earlier != c.earlier:
		return &colour{c.term, c.group, earlier}
	}
	return c
}

func (c *colour) lasting() *colour {
	return c.keep(func(c *colour) bool { return c.term.Closed() && c.group.Named() })
}

func (c *colour) has(d *colour) bool {
	return d == nil || c.groupOf(d.term) == d.group && c.has(d.earlier)
}

// noteColour records the colour of a new communicator, a condition that chooses between two,
// and the opposite of a condition.
func (a *analysis) noteColour(s *state, t *Term, g *Group) {
	if t == nil {
		return
	}
	if s.colours = (&colour{t, g, s.colours}); t.Kind == Operation && t.Op == m0.Select {
		x, first := t.Y.Const()
		if y, second := t.Z.Const(); first && second && int32(x) != int32(y) && t.X.Kind == Operation && t.X.Op.Compares() {
			a.noteColour(s, t.X, g)
		}
	} else if not := a.opposite(t); not != nil {
		s.colours = &colour{not, g, s.colours}
	}
}

// runsOnce reports whether only one chain of calls leads to the present function.
func (a *analysis) runsOnce() bool {
	for f := a.frame; f != nil; f = f.caller {
		if len(a.Calls.Callers[f.fn.ID]) > 1 && (f != a.frame || f.call == nil) {
			return false
		}
	}
	return true
}

func (a *analysis) rankIn(g *Group, in *m0.Instr) Value {
	if g.alone {
		return Value{Term: a.constant(m0.I32, 0)}
	}
	v := Value{Term: a.make(Shape{Kind: Rank, Type: m0.I32, N: g.id, X: g.handle}), Agreement: differs(in, FromRank, "the rank is read")}
	v.Why.Group = g
	return v
}
