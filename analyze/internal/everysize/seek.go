package everysize

import "mpidl/extract/m0"

// In a loop such as
//
//	for (i = 1; i < size; i++)
//		if (rank == 0) send(i); else if (rank == i) recv(0);
//
// a worker is silent on all trips but its own. To seek is to pass over those
// before it, or those after it, with the counter standing for any of them.

// A span is the values lo to hi of a counter. It may be empty on some ranks.
type span struct{ lo, hi linear }

// seek takes the process, at the head of a loop, to the trip for its own rank or
// else to the end, if all trips on the way are silent.
func (x *exec) seek(loop int) bool {
	branch := x.testOf(loop)
	if branch == nil || branch.X.Op != m0.Lt && branch.X.Op != m0.Le {
		return false
	}
	test := branch.X
	for i, side := range [][2]*m0.Expr{{test.X, test.Y}, {test.Y, test.X}} {
		direction, bound := int64(1-2*i), x.eval(side[1])
		if side[0].Op != m0.SlotOf || bound.kind != number {
			continue
		}
		if test.Op == m0.Le {
			bound.c += direction
		}
		if slot := int(side[0].N); x.seekTo(loop, slot, bound.linear, direction) || x.seekTo(loop, slot, x.class.rank(), direction) {
			return true
		}
	}
	return false
}

func (x *exec) seekTo(loop, slot int, target linear, direction int64) bool {
	now := x.Slots[int(x.Top().FirstSlot)+slot]
	trip := x.on(x.process)
	trip.vague, trip.counts = true, span{now.linear, target.add(-1)}
	if direction < 0 {
		trip.counts = span{target.add(1), now.linear}
	}
	if now.kind != number || !now.tame() || !target.tame() || !trip.surely(target.minus(now.linear).times(direction)) {
		return false
	}
	guess := x.clone(x.process)
	guess.forgetDead()
	guess.Set(slot, value{kind: counter})
	for changed := true; changed; {
		ends, ok := trip.silentTrip(guess, loop)
		if changed = false; !ok {
			return false
		}
		for _, end := range ends {
			if end.Slots[int(end.Top().FirstSlot)+slot] != (value{kind: counter, linear: constant(direction)}) {
				return false
			}
			end.Set(slot, value{kind: counter})
			weaker, differs := x.weaken(guess, end, func(a, b value) bool { return a == b })
			guess, changed = weaker, changed || differs
		}
	}
	*x.process = *guess
	x.Set(slot, numberOf(target))
	return true
}

// silentTrip returns the states in which a trip from the head of a loop comes
// round. ok is false if it may communicate or leave the loop.
func (x *exec) silentTrip(head *process, loop int) (ends []*process, ok bool) {
	g := region{exec: x, paths: []path{{process: x.clone(head)}}}
	for len(g.paths) > 0 {
		p := g.paths[0]
		switch in := p.Instr(); {
		case !p.inLoop(len(p.Frames), loop):
			return nil, false
		case in.Op == m0.Jump && in.Then == head.Top().PC:
			ends, g.paths = append(ends, p.process), g.paths[1:]
		case !g.step():
			return nil, false
		}
	}
	g.requireEnds()
	return ends, len(ends) > 0
}

// counted returns the counter plus an offset, if type t holds all of those.
func (x *exec) counted(offset linear, t m0.Type) value {
	lo, hi := x.counts.lo.plus(offset), x.counts.hi.plus(offset)
	return unless(!t.Integer() || x.fit(lo, t) != numberOf(lo) || x.fit(hi, t) != numberOf(hi), value{kind: counter, linear: offset})
}

// onCounter applies an operator to the counter and a number, in either order.
func (x *exec) onCounter(op m0.ExprOp, t m0.Type, a, b value) value {
	own, other := a, b
	if a.kind != counter {
		own, other = b, a
	}
	if other.kind != number || !other.tame() || !t.Signed() {
		return value{}
	}
	below := func(slack int64) bool { return x.surely(other.minus(own.plus(x.counts.hi)).add(-slack)) }
	above := func(slack int64) bool { return x.surely(own.plus(x.counts.lo).minus(other.linear).add(-slack)) }
	if a.kind != counter {
		below, above = above, below
	}
	switch {
	case op == m0.Add:
		return x.counted(own.plus(other.linear), t)
	case op == m0.Sub && a.kind == counter:
		return x.counted(own.minus(other.linear), t)
	case op == m0.Lt && below(1), op == m0.Le && below(0), op == m0.Ne && (below(1) || above(1)):
		return integer(1)
	case op == m0.Lt && above(0), op == m0.Le && above(1), op == m0.Eq && (below(1) || above(1)):
		return integer(0)
	}
	return value{}
}
