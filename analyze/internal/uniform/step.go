package uniform

import (
	"cmp"
	"slices"
	"strings"

	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// step runs one instruction, and returns the state that goes on to the next, or nil.
func (a *analysis) step(s *state, pc int) *state {
	f := a.frame
	in := &f.fn.Code[pc]
	if in.Origin != nil && (pc == 0 || f.fn.Code[pc-1].Origin != in.Origin) {
		f.library = a.enterLibrary(s, in)
	}
	switch in.Op {
	case m0.Assign:
		a.assign(s, in, in.Dst, a.eval(s, in, in.X))
	case m0.Store:
		v := a.eval(s, in, in.Y)
		v.Why = v.Why.then(in, a.nameOf(in), false)
		a.put(s, in, a.reach(s, in, in.X, cmp.Or(in.Y.Type.Size(), 2*m0.Ptr.Size())), v, in.Y.Type != m0.Other && in.Y.Name != m0.Permuted)
	case m0.Copy:
		a.copy(s, in)
	case m0.Zero, m0.Forget:
		a.fill(s, in)
	case m0.Alloc:
		v := Value{Term: a.fresh(allocation), to: anywhere}
		if !a.lean {
			a.allocate(s, in.Place)
			v.to = pointerTo(in.Place)
		}
		a.assign(s, in, in.Dst, v)
	case m0.Call:
		return a.call(s, pc)
	case m0.MPI:
		return a.mpi(s, in)
	case m0.Opaque:
		a.opaque(s, in)
	case m0.Jump:
		a.goTo(s, in.Then)
		return nil
	case m0.Branch:
		a.branch(s, pc)
		return nil
	case m0.Exit:
		a.abort(s, in)
		return nil
	}
	return s
}

func (a *analysis) assign(s *state, in *m0.Instr, slot int, v Value) {
	if slot == m0.None {
		return
	}
	if name := a.frame.fn.Slots[slot].Name; name != "" {
		v.Why = v.Why.then(in, name, false)
	}
	if in.Threaded {
		v = mix(v, Value{Agreement: lost(in, "several threads may write this")})
	}
	s.slots.set(s.owner, slot, new(a.named(v)))
}

// nameOf returns the variable or the field that a Store writes, or "".
func (a *analysis) nameOf(in *m0.Instr) string {
	at := in.X
	for at.Op == m0.Add {
		at = at.X
	}
	switch {
	case in.Field != "":
		return in.Field
	case at.Op == m0.LocalAt:
		return a.frame.fn.Locals[at.N].Name
	case at.Op == m0.GlobalAt:
		return a.Prog.Globals[at.N].Name
	}
	return ""
}

// extent evaluates a number of bytes, which may be nil, to NoEnd if it is no constant.
func (a *analysis) extent(s *state, in *m0.Instr, e *m0.Expr) (int64, Agreement) {
	if e == nil {
		return m0.NoEnd, Agreement{}
	}
	v := a.eval(s, in, e)
	if n, ok := v.Term.Const(); ok && 0 <= n && n < m0.NoEnd/2 {
		return n, Agreement{}
	}
	return m0.NoEnd, v.operand()
}

// fill runs a Zero or a Forget.
func (a *analysis) fill(s *state, in *m0.Instr) {
	size, length := a.extent(s, in, in.Z)
	v, p := a.zeros(), a.eval(s, in, in.X)
	if in.Y != nil && (in.Op == m0.Forget || in.Y.N != 0) {
		v = mix(a.eval(s, in, in.Y), none)
	}
	if length != (Agreement{}) {
		v = mix(v, Value{Agreement: length.withoutEvidence()})
	}
	if in.Z == nil && in.Op == m0.Forget {
		p.to, size = p.to.inside(), wholeObject
	}
	if size > 0 {
		a.put(s, in, a.through(s, p, in.X, size), v, in.Op == m0.Zero && (in.Z == nil || size < m0.NoEnd))
	}
}

// longestCopy is the most bytes that are copied field by field.
const longestCopy = 1 << 12

func (a *analysis) copy(s *state, in *m0.Instr) {
	size, length := a.extent(s, in, in.Z)
	to, from := a.eval(s, in, in.X), a.eval(s, in, in.Y)
	shared := a.isShared(in.Y, func() *pointsto.Area { return a.Effects.Copied(a.frame.fn.ID, in) })
	cuts := []int64{0, size}
	if size <= longestCopy && to.to != nil && !to.to.open && from.to != nil && !from.to.open {
		cuts = a.cuts(s, from.to, size)
	}
	at := func(p Value, n int64) Value {
		return Value{a.binary(m0.Add, m0.Ptr, m0.Ptr, p.Term, a.constant(m0.I64, n)), p.Agreement, p.to.moved(func(t target) target { return t.plus(n) })}
	}
	values := make([]Value, len(cuts)-1)
	for i := range values {
		width := cuts[i+1] - cuts[i]
		v := a.fetch(s, in, a.through(s, at(from, cuts[i]), in.Y, width), m0.Other)
		if n, ok := v.Term.Const(); width > m0.Ptr.Size() && (!ok || n != 0) || length != (Agreement{}) {
			v = mix(v, Value{Agreement: length.withoutEvidence()})
		}
		if values[i] = v; shared {
			values[i] = mix(v, changesAnyTime(in))
		}
	}
	for i, v := range values {
		if cuts[i] < cuts[i+1] {
			a.put(s, in, a.through(s, at(to, cuts[i]), in.X, cuts[i+1]-cuts[i]), v, size < m0.NoEnd)
		}
	}
}

// cuts returns the offsets at which what lies at some targets changes, from 0 to size.
func (a *analysis) cuts(s *state, from *targets, size int64) []int64 {
	cuts := []int64{0, size}
	for _, t := range from.list {
		o := a.object(s, t.place)
		if o == nil {
			continue
		}
		for _, p := range slices.Concat(o.cells, o.spreads, o.blocks) {
			start, width := p.Start-t.at, cmp.Or(p.Width, p.End-p.Start)
			if period := cmp.Or(t.stride, p.Stride); period >= size && period > 0 {
				start = (start%period + period) % period
			}
			cuts = append(cuts, min(max(start, 0), size), min(max(start+width, 0), size))
		}
	}
	slices.Sort(cuts)
	a.meter.Spend(len(cuts) / 4)
	return slices.Compact(cuts)
}

// enterLibrary returns what the results of a call of a library depend on.
func (a *analysis) enterLibrary(s *state, in *m0.Instr) Value {
	origin, v := in.Origin, Value{to: nowhere}
	switch origin.Depends {
	case m0.OnClock:
		return Value{Agreement: differs(in, FromTiming, "the clock is read by "+origin.Name)}
	case m0.OnProcess:
		return Value{Agreement: differs(in, FromProcess, "each rank gets a result of its own from "+origin.Name)}
	case m0.OnInput:
		if v.Assumes = SameFiles; strings.Contains(origin.Name, "get") || strings.Contains(origin.Name, "read") {
			v.to = anywhere // the program may have written an address there
		}
	}
	a.frame.library = Value{Agreement: lost(in, "this value is not followed")}
	var streams *targets
	if origin.Depends == m0.OnItself {
		streams = pointerTo(a.placeOf(site{name: origin.Name}))
		if a.object(s, streams.list[0].place) == nil {
			a.allocate(s, streams.list[0].place)
		}
		v.Agreement = a.fetch(s, in, a.through(s, Value{to: streams}, nil, m0.NoEnd), m0.Other).Agreement
	}
	for _, arg := range origin.Args {
		x := a.eval(s, in, arg)
		v.Agreement = v.and(x.operand())
		if x.to == nil || !x.to.open && !x.to.leadsToMemory() {
			continue
		}
		for _, t := range x.to.list {
			if t.place >= a.Places {
				streams = streams.union(pointerTo(t.place))
			}
		}
		held := a.content(s, in, a.through(s, x, arg, m0.NoEnd))
		if v.Agreement = v.and(held.operand()); held.to.leadsToMemory() {
			v.Agreement = v.and(a.content(s, in, a.through(s, Value{to: held.to.inside()}, nil, m0.NoEnd)).operand())
		}
		if a.isShared(arg, func() *pointsto.Area { return a.Pointers.Range(a.frame.fn.ID, arg, m0.NoEnd) }) {
			v.Agreement = v.and(changesAnyTime(in).Agreement)
		}
	}
	if origin.Depends == m0.OnInput && strings.Contains(origin.Name, "open") {
		streams = pointerTo(a.placeOf(site{in: in}))
		a.allocate(s, streams.list[0].place)
		v.to = streams
	}
	// A stream moves on, so ranks that read it under different conditions part there.
	a.put(s, in, a.through(s, Value{to: streams}, nil, m0.NoEnd), Value{Agreement: v.Agreement, to: nowhere}, false)
	v.Why = v.Why.then(in, origin.Name, false)
	return v
}
