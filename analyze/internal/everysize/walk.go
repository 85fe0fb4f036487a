package everysize

import "slices"

// leap makes at once the trips for a whole stretch, if the next trip is for the
// first rank of one. The process stays as it is unless all those trips are alike.
func (x *exec) leap(loop int, before *process) {
	l := *x.lapOf(loop)
	next := l.peer.add(l.direction * int64(l.trips-l.lastTalk))
	i := slices.IndexFunc(x.stretches, func(s stretch) bool { return x.holds(s.hi.minus(next)) })
	if i < 0 || !x.holds(next) || x.stretches[i].fixed() {
		return
	}
	w := walk{stretch: x.stretches[i], direction: l.direction, before: x.steps}
	first, last := w.stretch.lo, w.stretch.hi
	if l.direction < 0 {
		first, last = last, first
	}
	if next != first {
		x.cutAt(next.add((1 - l.direction) / 2))
	}

	lanes := x.classes[w.stretch.first:][:x.modulus]
	guess := x.extrapolate(before, x.process, first, l.direction)
	guess, trips := x.induct(guess, lanes, l.direction, func(trip *exec) bool { return trip.goRound(loop) })
	if guess == nil {
		return
	}
	x.lay(w, lanes, trips)
	whole := x.trace
	*x.process = *x.placed(guess, last.add(l.direction))
	x.trace, x.walked = whole, true

	// Start again from a copy of the last trip, ready for the next stretch.
	moved := x.lapOf(loop)
	moved.peer, moved.lastTalk, moved.before = last, moved.trips-1, x.clone(x.process)
	x.leap(loop, x.placed(guess, last))
}

// goRound makes one trip of a loop, and reports whether the process is then at its
// head again without having waited for an op of an earlier trip.
func (x *exec) goRound(loop int) bool {
	depth, head, earlier := len(x.Frames), x.Top().PC, slices.Clone(x.ops)
	for {
		if x.step(); x.status != running || !x.inLoop(depth, loop) {
			return false
		}
		if len(x.Frames) == depth && x.Top().PC == head {
			return slices.Equal(earlier, x.ops[:len(earlier)])
		}
	}
}

// lay enters a walk in the trace, given one trip for each class of its stretch.
func (x *exec) lay(w walk, lanes []class, trips []*process) {
	first, open := len(x.ops), x.open
	for i, trip := range trips {
		for _, o := range trip.ops[first:] {
			if o.peer != (linear{r: 1}) {
				x.giveUp("one trip of a loop over the ranks has two peers")
			}
			o.lane = &lanes[i]
			o.posted, o.awaited = point{len(x.walks) + 1, o.posted.step - w.before}, point{len(x.walks) + 1, o.awaited.step - w.before}
			x.ops = append(x.ops, o)
		}
		x.open += trip.open - open
		w.steps = max(w.steps, trip.steps-w.before)
	}
	x.walks = append(x.walks, w)
	x.steps++
}
