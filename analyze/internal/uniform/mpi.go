package uniform

import (
	"cmp"
	"slices"
	"strings"

	"mpidl/extract/m0"
	"mpidl/extract/mpi"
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
	}
	e.Root, e.Irregular = c.args[m0.Root], c.Kind.MovesData() && (c.Args[m0.InList] != nil || c.Args[m0.InList2] != nil)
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
	a.assign(c.s, c.in, c.in.Dst, a.requests(c, e))
	switch {
	case c.Kind.MakesComm():
		handle := a.makeHandle(c.s, e, c.Kind != m0.Dup)
		if a.assign(c.s, c.in, c.in.Dst2, handle); c.Kind == m0.Split && c.args[m0.A] != nil {
			a.noteColour(c.s, c.args[m0.A].Term, a.groupOf(handle))
		}
	case c.Kind == m0.Bcast || c.Kind == m0.Allreduce || c.Kind == m0.Allgather:
		a.share(c, e)
	case c.Kind == m0.Reduce || c.Kind == m0.Gather:
		v := Value{Agreement: differs(c.in, FromRank, "only the root gets the result of "+c.Name)}
		v.Why.Group = e.Group
		a.receive(c, v)
	case c.Kind.MovesData():
		v := Value{Agreement: differs(c.in, FromRank, "each rank gets a result of its own from "+c.Name)}
		v.Why.Group = e.Group
		a.receive(c, v)
	}
}

// bytesOf returns 0 unless both are constants.
func bytesOf(count, datatype Value) int64 {
	n, _ := count.Term.Const()
	handle, _ := datatype.Term.Handle()
	_, size, _ := handle.Layout()
	return n * size
}

// buffer returns the bytes of the receive buffer, maybe NoEnd, and whether they start at
// its address. It gives v the pointers that may arrive.
func (a *analysis) buffer(c *mpiCall, v *Value) (size int64, forwards bool) {
	v.to = anywhere
	element, item, ok := c.layout()
	if !ok {
		return m0.NoEnd, false
	}
	if element.Float() {
		v.to = nowhere
	}
	if count := c.args[m0.RecvCount]; count != nil && (c.Kind.Transfers() || c.Kind == m0.Bcast || c.Kind.Reduces()) {
		if n, ok := count.Term.Const(); ok && 0 <= n && n < 1<<32 {
			return n * item, true
		}
	}
	return m0.NoEnd, true
}

// receiving returns the memory that a call may fill.
func (a *analysis) receiving(c *mpiCall, v *Value) (acc access, size int64, forwards bool) {
	if size, forwards = a.buffer(c, v); c.args[m0.RecvBuf] == nil || size == 0 {
		return access{}, 0, true
	}
	p := *c.args[m0.RecvBuf]
	if c.Flags&m0.Irregular != 0 && p.to != nil && (p.to.open || slices.ContainsFunc(p.to.list, func(t target) bool { return t.at > 0 })) {
		forwards = false // a displacement may be negative
	}
	if forwards {
		return a.through(c.s, p, c.Args[m0.RecvBuf], size), size, true
	}
	if described := a.Effects.Described; len(described.Places) > 0 {
		a.put(c.s, c.in, access{area: described}, *v, false)
	}
	p.to = p.to.inside()
	return a.through(c.s, p, c.Args[m0.RecvBuf], wholeObject), size, false
}

// receive puts data that are not the same in the receive buffer.
func (a *analysis) receive(c *mpiCall, v Value) {
	acc, size, _ := a.receiving(c, &v)
	switch {
	case c.Flags&m0.Persistent != 0:
		for _, r := range acc.regions {
			a.smear(r, v)
		}
		a.put(c.s, c.in, access{area: acc.area}, v, false)
	case acc.exact && size <= m0.Ptr.Size() && c.Kind.Transfers():
		v.to, v.Term = v.to.union(a.fetch(c.s, c.in, acc, m0.Other).to), a.fresh(received)
		a.put(c.s, c.in, acc, v, true)
	default:
		if size == m0.NoEnd && !a.isArray(c, acc) {
			v.Agreement = v.withoutEvidence() // it is likely to stop short of the other fields
		}
		a.put(c.s, c.in, acc, v, false)
	}
}

// isArray reports whether a buffer has shown no fields, but only items of the call's datatype.
func (a *analysis) isArray(c *mpiCall, acc access) bool {
	_, item, _ := c.layout()
	return !slices.ContainsFunc(acc.regions, func(r region) bool {
		o := a.object(c.s, r.place)
		return slices.ContainsFunc(o.cells, func(p piece) bool { return p.End-p.Start != item }) ||
			slices.ContainsFunc(o.spreads, func(p piece) bool { return p.Stride != 0 })
	})
}

// share runs a collective after which all members hold the same data.
func (a *analysis) share(c *mpiCall, e *Event) {
	if e.Root != nil && e.Root.Term != nil {
		c.s.epoch = a.apply("root", c.s.epoch, e.Root.Term)
	}
	v := Value{Term: c.s.epoch, Agreement: a.among(e.Group, c.in, c.Name)}
	if a.isDivided(c.s) {
		v.Assumes |= fromBroadcast
	}
	acc, size, forwards := a.receiving(c, &v)
	if size == m0.NoEnd && forwards && acc.exact && acc.regions[0].Start == 0 && a.isArray(c, acc) {
		v.Assumes |= WithinExtent
		defer a.keepFields(c, acc.regions[0].place, a.object(c.s, acc.regions[0].place))
	} else if !acc.exact || size == m0.NoEnd {
		a.mayShare(c, acc, v)
		return
	}
	v.Term = a.apply("from", v.Term, a.constant(m0.I64, acc.regions[0].Start))
	if c.Kind == m0.Bcast && e.Root.On(e.Group) {
		place := acc.regions[0].place
		a.touch(acc.regions[0])
		c.s.sent = &broadcast{v, a.rankIn(e.Group, c.in).Term, e.Root.Term, place, acc.regions[0].Bytes, a.object(c.s, place), c.s.sent}
	}
	all := acc.regions[0].Bytes
	if !scalar(all) {
		a.put(c.s, c.in, acc, v, true)
		return
	}
	_, item, _ := c.layout()
	for at, one := all.Start, v; at < all.End; at += item {
		acc.regions[0].Bytes = m0.Bytes{Start: at, End: at + item}
		one.Term = a.partOf(v.Term, acc.regions[0].Bytes)
		a.put(c.s, c.in, acc, one, true)
	}
}

// keepFields puts back what an object had at fixed offsets and was not the same, since it
// may lie behind the array that a collective has filled.
func (a *analysis) keepFields(c *mpiCall, place m0.Place, before *object) {
	a.touch(region{place, everything})
	for _, p := range before.cells {
		if p.Level != Same && p.Start > 0 {
			p.Level = Relayed
			c.s.memory.set(c.s.owner, int(place), a.add(a.object(c.s, place), p.Bytes, mix(p.Value, none)))
		}
	}
}

// mayShare is share where it is not known which bytes are filled. What differed before
// is then no longer evidence.
func (a *analysis) mayShare(c *mpiCall, acc access, v Value) {
	for _, amount := range [...]*Value{c.args[m0.RecvCount], c.args[m0.RecvType]} {
		if _, _, plain := c.layout(); amount != nil && amount.Level != Same || !plain {
			v.Assumes |= AgreedCounts
		}
	}
	if old := a.fetch(c.s, c.in, acc, m0.Other); old.Level != Same {
		v.Agreement = lost(c.in, "it is not known which bytes "+c.Name+" fills")
		v.Level = Relayed
	}
	a.put(c.s, c.in, acc, mix(v, none), false)
}

var ofCollective = &targets{funcs: []int{-1}}

// requests returns the request that a call starts, and notes in its event that or those
// that it is given. A request is known by its call, which it carries as a pointer does a function.
func (a *analysis) requests(c *mpiCall, e *Event) Value {
	v := Value{Agreement: lost(c.in, "the result of "+c.Name+" is not followed")}
	switch {
	case c.args[m0.Requests] != nil:
		e.Requests.to = a.fetch(c.s, c.in, a.through(c.s, *c.args[m0.Requests], c.Args[m0.Requests], c.length(a.Prog.Header.RequestType.Size())), m0.Other).to
		e.Requests.collective = e.Requests.Meet(Requests{to: ofCollective})
	case c.Flags&m0.Nonblocking != 0 && c.Kind.Collective():
		v.to = ofCollective
	case c.Flags&(m0.Nonblocking|m0.Persistent) != 0:
		v.to = &targets{funcs: []int{-1 - int(a.placeOf(site{in: c.in, name: "request"}))}}
		e.Requests.to = v.to
	}
	return v
}

// length returns the bytes of a list that has an item for each request, maybe NoEnd.
func (c *mpiCall) length(item int64) int64 {
	n, known := int64(1), true
	if c.args[m0.Count] != nil {
		n, known = c.args[m0.Count].Term.Const()
	}
	if !known || n <= 0 || n >= 1<<32 || item == 0 {
		return m0.NoEnd
	}
	return n * item
}

func (a *analysis) message(c *mpiCall) {
	e := a.event(c.s, Message, c.in, c.Name, c.args[m0.Comm])
	e.Dest, e.SendTag, e.Source, e.RecvTag = c.args[m0.Dest], c.args[m0.SendTag], c.args[m0.Source], c.args[m0.RecvTag]
	if peer := cmp.Or(c.Args[m0.Dest], c.Args[m0.Source]); peer != nil && peer.Op == m0.Load {
		if to := a.eval(c.s, c.in, peer.X).to; to.leadsToMemory() && to.list[0].stride != 0 {
			e.Table = &Places{to}
		}
	}
	unknown := Value{Agreement: lost(c.in, "the result of "+c.Name+" is not followed")}
	result := a.requests(c, e)
	if c.Flags&m0.Polled != 0 {
		result.Agreement = differs(c.in, FromTiming, "the result of "+c.Name+" depends on when messages arrive")
	}
	a.assign(c.s, c.in, c.in.Dst, result)
	a.assign(c.s, c.in, c.in.Dst2, unknown)
	if e.Source != nil && c.Kind != m0.Probe {
		v := Value{Agreement: differs(c.in, FromMessage, "each rank gets a message of its own from "+c.Name)}
		// One rank may tell all others the same, at once or along a tree. Then each has to
		// wait for it, and it is seldom the numbers that they compute on.
		if element, _, _ := c.layout(); e.Source.Level != Differs || c.Kind == m0.Recv && c.Flags&m0.Nonblocking == 0 && !element.Float() {
			v.Level = Relayed
		}
		a.receive(c, v)
	}
	a.write(c, m0.Requests, c.length(a.Prog.Header.RequestType.Size()), unknown, false)
	a.write(c, m0.Status, c.length(a.Prog.Header.StatusSize), unknown, false)
	a.write(c, m0.OutList, m0.NoEnd, unknown, false)
}

// query runs a call that involves no other rank.
func (a *analysis) query(c *mpiCall) {
	var v Value
	ofGroup := !strings.HasPrefix(c.Name, "MPI_Comm_") && !c.Kind.AsksGrid()
	for role, arg := range c.args {
		switch {
		case arg == nil || m0.Role(role) >= m0.OutList:
		case m0.Role(role) >= m0.InList:
			v.Agreement = v.and(a.content(c.s, c.in, a.through(c.s, *arg, c.Args[role], m0.NoEnd)).operand())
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
	case m0.CartShift:
		v = Value{Term: a.fresh(given), Agreement: mine.Agreement}
	}
	if a.assign(c.s, c.in, c.in.Dst, v); c.Kind == m0.CartShift {
		v.Term = a.fresh(given)
	}
	a.assign(c.s, c.in, c.in.Dst2, v)
	a.write(c, m0.OutList, m0.NoEnd, v, false)
	a.write(c, m0.OutList2, m0.NoEnd, v, false)
	a.write(c, m0.OutList3, m0.NoEnd, mix(mine, none), false)
}

// opaque runs a call that has no model.
func (a *analysis) opaque(s *state, in *m0.Instr) {
	if in.Callee == nil {
		a.event(s, Unseen, in, "", nil)
		return
	}
	if in.Callee.Library != nil {
		a.library(s, in)
		return
	}
	row, ok := mpi.Lookup(in.Callee.Name)
	if !in.Callee.MPI || !ok {
		a.unseen(s, in, in.Callee.Name)
		return
	}
	var comm *Value
	if i, ok := row.Scope(); ok {
		v := a.eval(s, in, in.Args[i])
		if in.X != nil {
			v = a.eval(s, in, in.X)
		} else if slices.Contains(row.Params("freed"), i) {
			v = a.fetch(s, in, a.through(s, v, in.Args[i], m0.Ptr.Size()), m0.Ptr)
		}
		comm = &v
	}
	isFile := strings.HasPrefix(row.Name, "MPI_File_")
	if isFile { // errors are returned by default
		a.result.Assumes |= NoFailure
	}
	for i, arg := range in.Args {
		if arg.Type == m0.Ptr && !slices.Contains(row.Params("sbuf"), i) && !(isFile && row.Params("comm") != nil && i == 1) {
			a.spoil(s, in, arg, lost(in, "what "+row.Name+" writes is not followed"))
		}
	}
	a.assign(s, in, in.Dst, Value{Agreement: lost(in, "the result of "+row.Name+" is not followed")})
	made := row.Params("made")
	switch {
	case row.Class == mpi.Local || row.Class == mpi.File:
	case row.Class != mpi.Collective:
		a.event(s, Message, in, row.Name, comm)
	case comm == nil || row.Flags&m0.Persistent != 0 || made != nil && (row.Params("root") != nil || row.Params("group") != nil):
		a.event(s, Unseen, in, row.Name, nil) // it waits for a second group, or at a later call
	default:
		e := a.event(s, Collective, in, row.Name, comm)
		if e.Irregular = row.Flow == mpi.FromNeighbours; made != nil && isFile {
			a.put(s, in, a.reach(s, in, in.Args[made[0]], m0.Ptr.Size()), a.makeHandle(s, e, false), true)
		}
	}
}

// spoil forgets the objects that a pointer leads to.
func (a *analysis) spoil(s *state, in *m0.Instr, arg *m0.Expr, how Agreement) {
	p := a.eval(s, in, arg)
	if p.to != nil && !p.to.open {
		a.put(s, in, a.through(s, p, arg, m0.NoEnd), Value{Agreement: how, to: anywhere}, false)
	}
}

// unseen runs a call of code that is not given. It ends all proof, so what is done here
// only serves the search for evidence: its arguments may come back the same on all ranks.
func (a *analysis) unseen(s *state, in *m0.Instr, name string) {
	a.event(s, Unseen, in, name, nil)
	how := lost(in, name+" has no body here")
	a.assign(s, in, in.Dst, Value{Agreement: how, to: anywhere})
	how.Level = Relayed
	for _, arg := range in.Args {
		if arg.Type == m0.Ptr {
			a.spoil(s, in, arg, how)
		}
	}
}
