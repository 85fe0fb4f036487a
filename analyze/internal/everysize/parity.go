package everysize

import "mpidl/extract/m0"

// Peers that alternate from trip to trip, as in an odd-even sort, turn on the parity
// of a counter that folding has made a shared value. A phased plan therefore keeps
// even and odd trips apart, and follows parities through sums.

// parityOf returns 0 or 1 if v is known to be even or odd, and not negative.
func (x *exec) parityOf(v value) (parity int64, ok bool) {
	switch {
	case v.kind == alternating:
		return v.c, true
	case v.kind == shared:
		parity, ok = x.terms.parities[v.id]
		return parity, ok
	case v.kind == number && v.isConstant():
		return v.c % 2, v.c >= 0
	case v.kind == number && v.tame() && x.surely(v.linear):
		return x.residue(v.linear, 2)
	}
	return 0, false
}

// withParity improves the result of an operator whose operands are not both numbers.
func (x *exec) withParity(result value, op m0.ExprOp, t m0.Type, a, b value) value {
	halves := op == m0.Rem && b == integer(2) || op == m0.And && b == integer(1)
	if x.halved = x.halved || halves; !x.phased || !t.Signed() || !halves && op != m0.Add {
		return result
	}
	p, ok := x.parityOf(a)
	if !ok {
		return result
	}
	if halves {
		return integer(p)
	}
	q, ok := x.parityOf(b)
	switch {
	case ok && result.kind == shared:
		x.terms.setParity(result, p^q)
	case ok:
		return value{kind: alternating, linear: constant(p ^ q)}
	}
	return result
}

func (t *terms) setParity(v value, parity int64) {
	if t.parities == nil {
		t.parities = map[int32]int64{}
	}
	t.parities[v.id] = parity
}

// inheritParity gives an atom the parity that both the values it stands for have.
// It reports false if the first has one, and that is lost.
func (a *attempt) inheritParity(atom, was, now value) bool {
	if !a.phased {
		return true
	}
	x := exec{viewer: viewer{attempt: a, focus: &a.classes[0], vague: true}}
	p, had := x.parityOf(was)
	q, has := x.parityOf(now)
	if had && has && p == q {
		a.terms.setParity(atom, p)
	}
	return !had || has && p == q
}

// phase returns the parities of the counters of the loops that the process is in.
func (x *exec) phase() (key []byte) {
	x.vague = true
	for _, f := range x.Frames {
		for _, loop := range f.Fn.Loops {
			if loop.Test == m0.None || !loop.Contains(f.PC) {
				continue
			}
			if counter := f.Fn.Code[loop.Test].X.X; counter != nil && counter.Op == m0.SlotOf {
				parity, _ := x.parityOf(x.Slots[int(f.FirstSlot)+int(counter.N)])
				key = append(key, byte(parity))
			}
		}
	}
	return key
}
