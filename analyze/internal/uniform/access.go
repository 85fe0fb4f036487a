package uniform

import (
	"cmp"

	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// A region is some bytes of a place.
type region struct {
	place m0.Place
	m0.Bytes
}

// object returns nil for a place of which nothing has been allocated.
func (a *analysis) object(s *state, p m0.Place) *object {
	if o := s.memory.get(int(p)); o != nil {
		return o
	}
	return a.initial(p)
}

func (a *analysis) allocate(s *state, p m0.Place) {
	a.touch(region{place: p})
	o := a.changed(&object{rest: unset})
	if old := a.object(s, p); old != nil {
		o = a.add(old, everything, unset)
		o.many = true
	}
	s.memory.set(s.owner, int(p), o)
}

// adopt returns a value from memory in the terms of the present summary, which must not
// make use of what only one of its callers knows.
func (a *analysis) adopt(p m0.Place, b m0.Bytes, v Value) Value {
	if a.foreign(v.Term) {
		v = v.portable()
		v.Term = a.local(Shape{Kind: atEntry, N: int64(p)<<40 ^ b.Start, X: v.Term})
	}
	return v
}

// portable returns v without what holds only as long as some term keeps its meaning.
func (v Value) portable() Value {
	if v.Within != nil && !v.Within.Named() {
		v.Within = nil
	}
	return v
}

// An access is the memory that an instruction reads or writes through one pointer.
type access struct {
	regions []region
	address Value
	exact   bool           // it is surely all of one region, which has no stride
	area    *pointsto.Area // in place of the regions, if those are too many
	vague   bool           // much of it is surely not meant, so what passes through it is no evidence
	astray  bool           // its address has been put together in a way that is not followed
	foreign bool           // it may also be memory that is not seen
}

// wholeObject is a width that takes in the bytes before an address too.
const wholeObject = m0.NoEnd + 1

// reach evaluates an address. A width of NoEnd is all from there on.
func (a *analysis) reach(s *state, in *m0.Instr, addr *m0.Expr, width int64) access {
	return a.through(s, a.eval(s, in, addr), addr, width)
}

// through is reach for the value p of addr, which may be nil if only p tells.
func (a *analysis) through(s *state, p Value, addr *m0.Expr, width int64) access {
	acc := access{address: p}
	include := func(r region) *object {
		o := a.object(s, r.place)
		if o != nil {
			acc.regions = append(acc.regions, r)
		} else if acc.foreign = true; !a.lean {
			a.touch(region{place: r.place})
		}
		return o
	}
	switch {
	case !p.to.leadsToMemory() && (p.to == nil || !p.to.open) && (addr == nil || p.Term.Closed()): // null, or a handle
	case p.to.leadsToMemory() && !p.to.open:
		acc.regions = make([]region, 0, len(p.to.list))
		for _, t := range p.to.list {
			o := include(region{t.place, t.bytes(width)})
			acc.vague = acc.vague || t.vague || len(acc.regions) > 1
			acc.exact = len(p.to.list) == 1 && t.stride == 0 && o != nil && !o.many
		}
	case addr == nil:
		acc.foreign = true
	default:
		f := a.fallBack(addr, width)
		acc.foreign, acc.vague, acc.area = f.foreign, true, f.crowded
		acc.astray = p.to != nil && p.to.open && !f.foreign && f.crowded == nil && len(f.regions) == 0
		for _, r := range f.regions {
			include(r)
			a.sought[r.place] = true
			acc.foreign = acc.foreign || a.discarded[r.place] // it may be an earlier object, which was taken for garbage
		}
	}
	a.meter.Spend(len(acc.regions) / 4)
	return acc
}

// A fallback is where the facts of the whole program say that an address may lead.
type fallback struct {
	regions []region
	crowded *pointsto.Area // in their place, if they are too many
	foreign bool
}

type accessSite struct {
	addr  *m0.Expr
	fn    int
	width int64
}

func (a *analysis) fallBack(addr *m0.Expr, width int64) fallback {
	key := accessSite{addr, a.frame.fn.ID, width}
	f, ok := a.fallbacks[key]
	if !ok {
		area := a.Pointers.Object(key.fn, addr)
		if width != wholeObject {
			area = a.Pointers.Range(key.fn, addr, width)
		}
		if f.foreign = area.Foreign; len(area.Places) > mostTargets {
			f.crowded = area
		} else {
			f.regions = regionsOf(area)
		}
		a.fallbacks[key] = f
	}
	return f
}

func regionsOf(area *pointsto.Area) (list []region) {
	list = make([]region, 0, max(len(area.Regions), len(area.Places)))
	distinct := 0
	for i, r := range area.Regions {
		if list = append(list, region{r.Place, r.Bytes}); i == 0 || r.Place != area.Regions[i-1].Place {
			distinct++
		}
	}
	if distinct < len(area.Places) { // a region stands for several places
		list = list[:0]
		for _, p := range area.Places {
			list = append(list, region{p, area.Cover})
		}
	}
	return list
}

// fetch returns what an access reads.
func (a *analysis) fetch(s *state, in *m0.Instr, acc access, t m0.Type) Value {
	var v Value
	versions := acc.address.Term
	if a.known == nil {
		versions = nil
	}
	for _, r := range acc.regions {
		a.touch(r)
		o := a.object(s, r.place)
		one := a.adopt(r.place, r.Bytes, a.cell(o, r.Bytes))
		if one.Within != nil && a.foreign(one.Within.handle) {
			one.Within = nil
		}
		if one == none || !acc.exact && (!one.Term.Closed() || one.Term.Kind == part) || one.Term == unset.Term {
			one = mix(one, none)
		}
		a.read[r.place] = true
		for _, p := range a.smeared[r.place] {
			if p.Overlaps(r.Bytes) {
				one, versions = mix(one, p.Value), nil
			}
		}
		if v = either(v, one); versions != nil && (one.Term == nil || len(acc.regions) > 1) {
			versions = a.local(Shape{Kind: loaded, Type: t, N: o.version, X: versions})
		}
	}
	switch {
	case acc.area != nil || acc.foreign:
		v = mix(v, Value{Agreement: lost(in, "it is not known well enough where this pointer leads"), to: anywhere})
		versions = nil
	case v == none:
		return mix(unset, none)
	}
	if acc.vague && !t.Float() {
		v.Agreement = v.withoutEvidence()
	}
	if !acc.exact && v.Term == nil {
		v = a.selected(v, acc.address.operand())
	}
	if v.Term == nil {
		v.Term = versions
	}
	return v
}

// selected returns v as one of several values, among which ranks choose with an agreement.
func (a *analysis) selected(v Value, by Agreement) Value {
	if by.Level != Same && v.to.leadsToMemory() {
		by = by.withoutEvidence()
	}
	v.Agreement = v.and(by)
	return v
}

// put writes v to all of an access, or if that is not sure, to some of it.
func (a *analysis) put(s *state, in *m0.Instr, acc access, v Value, sure bool) {
	if in.Threaded {
		v = mix(v, Value{Agreement: lost(in, "several threads may write this")})
	}
	if in.Op == m0.Store && acc.astray {
		a.giveUp(in, "a write through a pointer that leads nowhere known")
	}
	if acc.area != nil {
		a.smearArea(in, acc.area, v.to)
	}
	if !acc.exact {
		if by := acc.address.operand(); by.Level != Same {
			v = mix(a.selected(v, by), none)
		} else {
			v.Assumes |= by.Assumes
		}
	}
	if acc.vague && (in.Op != m0.Store || !in.Y.Type.Float()) {
		v.Agreement = v.withoutEvidence()
	}
	for _, r := range acc.regions {
		o := a.object(s, r.place)
		if o == a.literal || o == a.pool {
			continue
		}
		// A summary has only what has changed in the end, so a value that is put back must
		// be there at the start of each call that it serves.
		a.touch(region{place: r.place})
		a.touch(r)
		if delete(a.repeats, r.place); in.Op == m0.Store && v.Term != nil && a.frame.sweeps(s, in) && v.Term.born < a.frame.loop.id {
			a.repeats[r.place] = true
		}
		if acc.exact && sure && !in.Threaded {
			o = a.replace(o, r.Bytes, v)
		} else {
			if v.Level == Same && len(acc.regions) == 1 && (in.Op == m0.Zero || in.Op == m0.Store && a.frame.sweeps(s, in)) {
				o = a.refilled(o, r.Bytes)
			}
			o = a.add(o, r.Bytes, mended(o, r.Bytes, v))
		}
		s.memory.set(s.owner, int(r.place), o)
	}
}

// mended returns v as it is added to some bytes. A copy of a collective's result may be
// meant to replace all that differed there.
func mended(o *object, b m0.Bytes, v Value) Value {
	if v.Assumes&copied != 0 {
		if old, _ := o.read(b); old.Level == Differs {
			v.Level, v.Why = Relayed, old.Why
		}
	}
	return v
}

// load evaluates a Load or a Content.
func (a *analysis) load(s *state, in *m0.Instr, e *m0.Expr) Value {
	width := cmp.Or(e.Type.Size(), 2*m0.Ptr.Size())
	var v Value
	if e.Op == m0.Content {
		v = a.content(s, in, a.reach(s, in, e.X, m0.NoEnd))
	} else {
		v = a.fetch(s, in, a.reach(s, in, e.X, width), e.Type)
	}
	if e.Type != m0.Ptr && v.to.leadsToMemory() && len(v.to.list)+len(v.to.groups)+len(v.to.funcs) == 1 && v.to.list[0].place == m0.InputPlace {
		v.to = nowhere // a character of an argument
	}
	if e.Op == m0.Load && e.Type.Integer() && v.Term != nil && (isAddress(v.Term) || v.Term.Kind == allocation || v.Term.Type == m0.Ptr && v.to.leadsToMemory()) {
		v = mix(v, Value{Agreement: lost(in, "an address is taken as a number")})
	}
	if a.readsShared(e) {
		return mix(v, changesAnyTime(in))
	}
	if t := v.Term; t != nil && t.Type != e.Type && (t.Kind == Constant || t.Kind == Operation) { // the same bytes as another type
		switch {
		case t.Kind == Constant && (t.N == 0 || !t.Type.Float() && !e.Type.Float()):
			v.Term = a.constant(e.Type, e.Type.Wrap(t.N))
		case t.Kind == Constant || t.Op != m0.Select:
			v.Term = a.apply("bits", t, a.constant(e.Type, 0))
		}
	}
	return v
}

func changesAnyTime(in *m0.Instr) Value {
	return Value{Agreement: lost(in, "this may be changed at any time, by a thread, a library or another rank"), to: anywhere}
}

// content returns what a function may find from an address on. It is likely to stop at the
// end of a text, so the other fields of a structure are no evidence.
func (a *analysis) content(s *state, in *m0.Instr, acc access) Value {
	v := a.fetch(s, in, acc, m0.Other)
	if !acc.exact || len(a.object(s, acc.regions[0].place).cells) > 0 {
		v.Agreement = v.withoutEvidence()
	}
	if v.Term != nil && v.Term.Kind != loaded {
		v.Term = a.apply("content", v.Term, acc.address.Term)
	}
	return v
}

func (a *analysis) readsShared(e *m0.Expr) bool {
	if !a.SharesAny() {
		return false
	}
	key := accessSite{e, a.frame.fn.ID, 0} // the copies of a function share their expressions
	shared, ok := a.shared[key]
	if !ok {
		shared = a.Shared(a.Effects.Read(a.frame.fn.ID, e))
		a.shared[key] = shared
	}
	return shared
}
