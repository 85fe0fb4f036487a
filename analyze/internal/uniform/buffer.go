package uniform

import (
	"slices"

	"mpidl/extract/m0"
)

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
		return a.scalars[r.place] || slices.ContainsFunc(o.cells, func(p piece) bool { return p.End-p.Start != item }) ||
			slices.ContainsFunc(o.spreads, func(p piece) bool { return p.Stride != 0 })
	})
}

// share runs a collective after which all members hold the same data.
func (a *analysis) share(c *mpiCall, e *Event) {
	if e.Root != nil && e.Root.Term != nil {
		c.s.epoch = a.apply("root", c.s.epoch, e.Root.Term)
	}
	v := Value{Term: c.s.epoch, Agreement: a.among(e.Group, c.in, c.Name)}
	if op := c.args[m0.Reduction]; op != nil { // each rank may apply its own
		c.s.epoch = a.apply("operation", c.s.epoch, op.Term)
		op.Assumes &^= Initialised
		v = Value{Term: c.s.epoch, Agreement: v.and(op.operand())}
	}
	if v.Assumes |= copied; c.Kind == m0.Bcast && a.isDivided(c.s) {
		v.Assumes |= fromBroadcast
	}
	acc, size, forwards := a.receiving(c, &v)
	_, item, _ := c.layout()
	switch array := acc.exact && forwards && item > 0; {
	case acc.exact && size < m0.NoEnd:
	case array && c.Member > item && c.Member%item == 0:
		v.Assumes, acc.regions[0].End = v.Assumes|WithinExtent, acc.regions[0].Start+c.Member
	case array && c.Member == 0 && acc.regions[0].Start == 0 && a.isArray(c, acc):
		v.Assumes |= WithinExtent
		defer a.keepFields(c, acc.regions[0].place, a.object(c.s, acc.regions[0].place))
	default:
		a.mayShare(c, acc, v)
		return
	}
	if gaps := c.gaps(acc.regions[0]); gaps.Width > 0 { // they keep what they hold
		old := a.fetch(c.s, c.in, access{regions: []region{gaps}}, m0.Other)
		if old.Agreement = old.withoutEvidence(); old.Level != Same {
			defer a.put(c.s, c.in, access{regions: []region{gaps}}, mix(old, none), false)
		}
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
	if item < m0.I32.Size() { // bytes are likely to be read as one
		item = all.End - all.Start
	}
	for at, one := all.Start, v; at < all.End; at += item {
		acc.regions[0].Bytes = m0.Bytes{Start: at, End: at + item}
		if one.Term = a.partOf(v.Term, acc.regions[0].Bytes); c.Kind == m0.Allreduce && at == all.Start {
			a.noteReduction(c, one.Term)
		}
		a.put(c.s, c.in, acc, one, true)
	}
}

// gaps returns the padding of the pairs, such as MPI_DOUBLE_INT, that a call puts in a region.
func (c *mpiCall) gaps(r region) region {
	datatype, _ := c.args[m0.RecvType].Term.Handle()
	_, item, _ := datatype.Layout()
	r.Stride, r.Width = item, datatype.Padding()
	if item > m0.Ptr.Size() {
		r.Start += item - r.Width
	} else { // it follows a short
		r.Start += r.Width
	}
	return r
}

// keepFields puts back what an object had at fixed offsets, since it
// may lie behind the array that a collective has filled.
func (a *analysis) keepFields(c *mpiCall, place m0.Place, before *object) {
	a.touch(region{place, everything})
	for _, p := range slices.Concat(before.cells, before.spreads, before.blocks) {
		if p.Start > 0 {
			if p.Level != Same {
				p.Level = Relayed
			}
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
	if old := a.fetch(c.s, c.in, acc, m0.Other); old.Level != Same || a.layoutsDiffer(c) {
		v.Agreement = lost(c.in, "it is not known which bytes "+c.Name+" fills")
		v.Level = Relayed
	}
	a.put(c.s, c.in, acc, mix(v, none), false)
}

// layoutsDiffer reports whether there is evidence that the ranks put the data at different offsets.
func (a *analysis) layoutsDiffer(c *mpiCall) bool {
	if t := c.args[m0.RecvType]; t != nil && t.Level == Differs {
		return true
	}
	return c.Displacements[1] != nil && a.fetch(c.s, c.in, a.reach(c.s, c.in, c.Displacements[1], m0.NoEnd), m0.Other).Level == Differs
}
