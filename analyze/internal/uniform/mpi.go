package uniform

import (
	"cmp"

	"mpidl/extract/m0"
)

// An mpiCall is a call of MPI with the values of its arguments.
type mpiCall struct {
	*m0.MPICall
	s    *state
	in   *m0.Instr
	args [m0.NumRoles]*Value
}

// layout describes the datatype that c receives, if that is a predefined one.
func (c *mpiCall) layout() (element m0.Type, size int64, ok bool) {
	if c.args[m0.RecvType] == nil {
		return m0.Other, 0, false
	}
	datatype, _ := c.args[m0.RecvType].Term.Handle()
	return datatype.Layout()
}

// listBytes returns the size of the lists of a call, which is NoEnd unless it names the dimensions of a grid.
func (c *mpiCall) listBytes() int64 {
	var n int64
	switch c.Kind {
	case m0.CartCreate:
		n, _ = c.args[m0.A].Term.Const()
	case m0.DimsCreate:
		n, _ = c.args[m0.B].Term.Const()
	}
	return cmp.Or(max(n, 0)*m0.I32.Size(), m0.NoEnd)
}

func (c *mpiCall) receivesOne() bool {
	if c.args[m0.RecvCount] == nil {
		return false
	}
	n, _ := c.args[m0.RecvCount].Term.Const()
	return n == 1
}

func (a *analysis) event(s *state, class Class, in *m0.Instr, name string, comm *Value) *Event {
	e := &Event{Class: class, In: in, Name: name, Group: a.world, Coherent: true, Balanced: true}
	if comm != nil {
		e.Comm = a.named(*comm)
		e.Group = a.groupOf(e.Comm)
		e.Coherent = comm.Within == own || comm.On(e.Group)
	}
	if s.history = s.history.then(e); class == Collective {
		if s.epoch = a.apply(name, s.epoch, e.Comm.Term); s.epoch == nil {
			s.epoch = a.fresh(atom)
		}
	}
	return e
}

func (a *analysis) mpi(s *state, in *m0.Instr) *state {
	c := &mpiCall{MPICall: in.Call, s: s, in: in}
	for role, arg := range c.Args {
		if arg != nil {
			c.args[role] = new(a.named(a.eval(s, in, arg)))
		}
	}
	switch {
	case c.Kind == m0.Finalize:
		world := m0.NewHandle(m0.CommClass, m0.World)
		a.event(s, Collective, in, c.Name, &Value{Term: a.symbol(m0.HandleOf, int64(world)), to: a.predefined[world]})
		s.finalized = true
		a.end(s)
		return nil
	case c.Kind.Collective():
		a.collective(c)
	case c.Kind.Local():
		a.query(c)
	case c.Kind.Signals() || c.Kind == m0.WaitAccesses:
		a.signal(c)
	default:
		a.message(c)
	}
	return s
}

// write puts v in the memory that an argument points to, if the call has it.
func (a *analysis) write(c *mpiCall, role m0.Role, size int64, v Value, sure bool) {
	if p := c.args[role]; p != nil && size > 0 {
		a.put(c.s, c.in, a.through(c.s, *p, c.Args[role], size), v, sure)
	}
}

func (a *analysis) collective(c *mpiCall) {
	e := a.event(c.s, Collective, c.in, c.Name, c.args[m0.Comm])
	if c.Kind == m0.CreateGroup {
		e.Class, e.Name = Unseen, c.Name+", which only some members call"
	} else if c.Kind == m0.InterCreate || c.Flags&m0.Persistent != 0 { // it waits for a second group, or at a later call
		e.Class = Unseen
	}
	e.Root, e.Irregular = c.args[m0.Root], c.Kind.MovesData() && (c.Args[m0.InList] != nil || c.Args[m0.InList2] != nil || c.Form == m0.Neighbourly)
	for role := m0.SendCount; role <= m0.RecvType && !e.Irregular; role++ {
		if c.args[role] != nil {
			e.Amounts = append(e.Amounts, *c.args[role])
		}
	}
	e.Balanced = len(e.Amounts) == 0 || len(e.Amounts) == 4 && e.Amounts[0].Term == e.Amounts[2].Term && e.Amounts[1].Term == e.Amounts[3].Term
	if !e.Balanced && len(e.Amounts) == 4 {
		sent, received := bytesOf(e.Amounts[0], e.Amounts[1]), bytesOf(e.Amounts[2], e.Amounts[3])
		e.Miscounts = sent > 0 && received > 0 && sent != received
	}
	if a.assign(c.s, c.in, c.in.Dst, a.requests(c, e)); c.Kind == m0.Allreduce || c.Kind == m0.Reduce {
		a.believeOwn(c, e.Group)
	}
	switch {
	case c.Kind.MakesComm():
		partial := c.Kind != m0.Dup && c.Kind != m0.AdjacentCreate
		if partial && c.Kind != m0.Split {
			e.Amounts = []Value{a.named(Value{Agreement: a.shape(c)})}
		}
		handle := a.makeHandle(c.s, e, partial)
		if partial {
			handle.to.groups[0].breadth = breadthOf(c, e.Group)
		}
		if a.assign(c.s, c.in, c.in.Dst2, handle); c.Kind == m0.Split && c.Form != m0.ByNode {
			colour := c.args[m0.A].Term
			if a.noteColour(c.s, colour, a.groupOf(handle)); colour.Kind != Constant {
				e.Test = colour
			}
		}
	case c.Kind == m0.Bcast || c.Kind == m0.Allreduce || c.Kind == m0.Allgather:
		a.share(c, e)
	case c.Kind == m0.Reduce || c.Kind == m0.Gather:
		v := Value{Agreement: differs(c.in, FromRank, "only the root gets the result of "+c.Name)}
		v.Why.Group = e.Group
		a.receive(c, v)
	case c.Kind.MovesData():
		v := Value{Agreement: differs(c.in, FromRank, "each rank gets a result of its own from "+c.Name)}
		if v.Why.Group = e.Group; a.tellsAllAlike(c) {
			v.Agreement = v.withoutEvidence()
		}
		a.receive(c, v)
	}
}

// shape returns the agreement on the group, the grid or the graph that a communicator is made from.
func (a *analysis) shape(c *mpiCall) (all Agreement) {
	if v := c.args[m0.A]; v != nil {
		all = v.operand()
	}
	for _, role := range [...]m0.Role{m0.InList, m0.InList2} {
		if p := c.args[role]; p != nil {
			all = all.and(a.fetch(c.s, c.in, a.through(c.s, *p, c.Args[role], c.listBytes()), m0.Other).operand())
		}
	}
	all.Assumes &^= Initialised // a list is read beyond its end
	return all
}
