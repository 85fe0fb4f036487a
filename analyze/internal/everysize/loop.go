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

	sought bool     // silent trips have been passed over
	before *process // at the head, one trip ago
}

// patience is how many trips a fixed rank gets to show that it goes along the ranks.
const patience = 8

func (p *process) inLoop(depth, loop int) bool {
	return depth <= len(p.Frames) && loop < len(p.Frames[depth-1].Fn.Loops) &&
		p.Frames[depth-1].Fn.Loops[loop].Contains(p.Frames[depth-1].PC)
}

func (p *process) enterLoop(loop int) {
	p.laps = slices.DeleteFunc(p.laps, func(l lap) bool {
		return !p.inLoop(l.depth, l.loop) || l.depth == len(p.Frames) && l.loop == loop
	})
	p.laps = append(p.laps, lap{depth: len(p.Frames), loop: loop})
}

func (p *process) lapOf(loop int) *lap {
	i := slices.IndexFunc(p.laps, func(l lap) bool { return l.depth == len(p.Frames) && l.loop == loop })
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
		if l.direction = 0; l.talked > 0 && peer.r == 0 && moved.isConstant() && abs(moved.c) == uint64(trips) {
			l.direction = moved.c / trips
		}
		l.talked, l.lastTalk, l.peer = l.talked+1, l.trips, peer
	}
}

// closeTrip goes back to the head of a loop, and from there by the shortest way:
// along a stretch of ranks, past trips that are all silent, or into a fold.
func (x *exec) closeTrip(in *m0.Instr) {
	test := x.testOf(in.Loop)
	x.mayNotEnd = x.mayNotEnd || !x.isCounted(in.Loop)
	if x.goBack(in); x.alone {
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
	case l.direction != 0 && !x.class.fixed():
		if !x.soonOver(in.Loop, near) {
			x.giveUp("many ranks loop over the ranks")
		}
	case l.direction != 0:
		// A short loop is one over some neighbours. To leap would make them fixed, and
		// then theirs, which only a small size puts an end to.
		if before != nil && (x.sizes.hi <= mostCuts || !x.soonOver(in.Loop, near)) {
			x.leap(in.Loop, before)
		}
	case (silent || l.sought) && x.seek(in.Loop):
		x.lapOf(in.Loop).sought = true
	case x.soonOver(in.Loop, fewTrips):
	case x.mayYetWalk(l, test):
	case l.trips >= x.unroll:
		x.fold(test)
	}
}

// mayYetWalk reports whether a loop has had too few peers to tell if it goes along
// the ranks.
func (x *exec) mayYetWalk(l *lap, test *m0.Instr) bool {
	return x.class.fixed() && l.trips < patience && !x.phased &&
		(l.talked == 1 || l.talked == 0 && test != nil && x.mentionsSize(test.X))
}

// fold stops the process at the head of a loop, if no request is open.
func (x *exec) fold(test *m0.Instr) {
	grows := test != nil && x.mentionsSize(test.X)
	switch {
	case x.open == 0:
		x.status, x.folded, x.couldUnroll = lapping, true, x.couldUnroll || !grows
	case grows:
		x.giveUp("a request is open all through a loop that grows with the size")
	}
}

// testOf returns the branch on a loop's own condition, or nil.
func (p *process) testOf(loop int) *m0.Instr {
	fn := p.Top().Fn
	if test := fn.Loops[loop].Test; test != m0.None {
		return &fn.Code[test]
	}
	return nil
}

func (x *exec) soonOver(loop int, trips uint64) bool {
	test := x.testOf(loop)
	return test != nil && x.endsWithin(test.X, trips)
}

func (x *exec) mentionsSize(e *m0.Expr) (found bool) {
	e.Walk(func(part *m0.Expr) {
		found = found || (part.Op == m0.SlotOf || part.Op == m0.Load) && x.eval(part).n != 0
	})
	return found
}
