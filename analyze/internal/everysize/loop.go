package everysize

import (
	"slices"

	"mpidl/extract/m0"
)

// A lap watches a loop that is running. All that it holds are guesses at how the
// loop is best taken, on which no proof depends.
type lap struct {
	depth, loop int
	trips       int
	talked      int // how many of them have had a peer
	lastTalk    int // the latest of those

	// The first peer of that trip, and by how much that has moved each trip: 1 or
	// -1 if the loop goes along the ranks, and else 0.
	peer      linear
	direction int64

	before *process // at the head, one trip ago
}

// patience is how many trips a fixed rank gets to show that it goes along the ranks.
const patience = 8

func (p *process) inLoop(depth, loop int) bool {
	return depth <= len(p.frames) && loop < len(p.frames[depth-1].fn.Loops) &&
		p.frames[depth-1].fn.Loops[loop].Contains(p.frames[depth-1].pc)
}

func (p *process) enterLoop(loop int) {
	p.laps = slices.DeleteFunc(p.laps, func(l lap) bool {
		return !p.inLoop(l.depth, l.loop) || l.depth == len(p.frames) && l.loop == loop
	})
	p.laps = append(p.laps, lap{depth: len(p.frames), loop: loop})
}

func (p *process) lapOf(loop int) *lap {
	i := slices.IndexFunc(p.laps, func(l lap) bool { return l.depth == len(p.frames) && l.loop == loop })
	if i < 0 {
		p.enterLoop(loop)
		i = len(p.laps) - 1
	}
	return &p.laps[i]
}

func (p *process) notePeer(peer linear) {
	for i := range p.laps {
		l := &p.laps[i]
		if l.talked > 0 && l.lastTalk == l.trips {
			continue
		}
		moved, trips := peer.minus(l.peer), int64(l.trips-l.lastTalk)
		if l.direction = 0; l.talked > 0 && p.class.fixed() && moved.isConstant() && abs(moved.c) == uint64(trips) {
			l.direction = moved.c / trips
		}
		l.talked, l.lastTalk, l.peer = l.talked+1, l.trips, peer
	}
}

// closeTrip goes back to the head of a loop, and from there by the shortest way:
// along a stretch of ranks, past trips that are all silent, or into a fold.
func (x *exec) closeTrip(in *m0.Instr) {
	fn := x.top().fn
	if test := fn.Loops[in.Loop].Test; x.keptIdle && (test == m0.None || fn.Code[test].Site == nil || fn.Code[test].Site.Count == nil) {
		x.giveUp("a rank waits while others are in a loop that may never end")
	}
	x.top().pc = in.Then
	if x.alone {
		return
	}
	l := x.lapOf(in.Loop)
	silent := l.talked == 0 || l.lastTalk < l.trips
	before := l.before
	if l.trips++; x.class.fixed() {
		x.forgetDead()
		l.before = x.clone(x.process)
		l.before.laps = nil
	}
	switch {
	case silent && x.skipQuietly(in.Loop):
	case l.direction != 0 && before != nil && x.worthLeaping(in.Loop):
		x.leap(in.Loop, before)
	case x.seek(in.Loop):
	case l.trips >= x.unroll && (l.talked != 1 || !x.class.fixed() || l.trips >= patience) && x.open == 0:
		x.status, x.folded = lapping, true
	}
}

// worthLeaping tells a loop over the ranks from a short one over some neighbours,
// which would make them fixed, and then theirs. At a small size that soon ends.
func (x *exec) worthLeaping(loop int) bool {
	fn := x.top().fn
	test := fn.Loops[loop].Test
	return x.sizes.hi <= mostCuts || test == m0.None || !x.soonOver(fn.Code[test].X)
}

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
	depth, head, earlier := len(x.frames), x.top().pc, slices.Clone(x.ops)
	for {
		if x.step(); x.status != running || !x.inLoop(depth, loop) {
			return false
		}
		if len(x.frames) == depth && x.top().pc == head {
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

// extrapolate guesses the state ahead of the trip for the generic rank, from the
// states ahead of the trip for rank first and of the trip before that.
func (a *attempt) extrapolate(before, now *process, first linear, direction int64) *process {
	guess, _ := a.combine(now, before, func(v, old value) value {
		if v == old {
			return v
		}
		step := v.minus(old.linear)
		if !v.changesAlong() || v.kind != old.kind || v.id != old.id || !v.tame() || !step.isConstant() || !tameFactor(step.c) {
			return value{}
		}
		v.linear = v.plus(linear{r: 1}.minus(first).times(step.c * direction))
		return unless(!v.tame(), v)
	})
	return guess
}

// induct weakens a guess at the state ahead of the trip for a generic rank, until
// each trip is shown to leave that state for the next rank. It returns the guess
// and the end of a trip for each lane, or nil if some trip does not come round.
func (x *exec) induct(guess *process, lanes []class, direction int64, run func(*exec) bool) (*process, []*process) {
	next := linear{r: 1, c: direction}
	var trips []*process
	for len(trips) < len(lanes) {
		trip := &exec{viewer{attempt: x.attempt, focus: &lanes[len(trips)]}, x.clone(guess), true}
		if !run(trip) {
			return nil, nil
		}
		trips = append(trips, trip.process)
		weaker, changed := x.weaken(guess, trip.process, func(v, got value) bool {
			v.linear = v.with(next)
			return v == got
		})
		if changed {
			guess, trips = weaker, nil
		}
	}
	return guess, trips
}

// placed returns the state that a guess gives for one rank.
func (a *attempt) placed(guess *process, rank linear) *process {
	return a.mapped(guess, func(v value) value {
		v.linear = v.with(rank)
		return v
	})
}
