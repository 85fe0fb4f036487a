package uniform

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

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
	shared := a.SharesAny() && a.Shared(a.Effects.Copied(a.frame.fn.ID, in))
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
