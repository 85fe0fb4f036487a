package everysize

import "slices"

// mostFaultySizes is how far into a regime a failure may still be a passing one.
const mostFaultySizes = 3

// check decides a segment at every size of the regime, and notes where it fails.
//
// If just one stretch grows with the size, and a sweep has met a state twice in
// it, period columns apart, then period more ranks change nothing. So the sizes
// from there to one period on stand for all that follow.
func (a *attempt) check(t team) {
	g := a.graphOf(t)
	growing := 0
	for _, s := range a.stretches {
		if s.lo.n != s.hi.n {
			growing++
		}
	}
	last, recurs := a.sizes.hi, false
	for n := a.sizes.lo; n <= last; n += a.sizes.step {
		free, period := g.sweep(n)
		if period > 0 && growing == 1 && !recurs {
			last, recurs = min(last, n+lcm(period, a.sizes.step)-1), true
		}
		switch {
		case free:
		case recurs || n >= a.sizes.lo+mostFaultySizes*a.sizes.step:
			a.fault(n, a.sizes.hi)
			return
		default:
			a.fault(n, n)
		}
	}
}

func (a *attempt) fault(first, last int64) {
	if a.faults == nil {
		a.faults = &Gap{First: int(first), Suspect: true, Reason: "a message has no match, or lies on a cycle"}
	}
	if a.faults.First, a.faults.Last = min(a.faults.First, int(first)), max(a.faults.Last, int(last)); first == a.sizes.lo && last == a.sizes.hi {
		panic(ending{gap: a.faults})
	}
}

// sweep reports whether the segment is free at size n. It also returns the period
// that it has found in a stretch that grows with the size, or 0.
func (g *graph) sweep(n int64) (free bool, period int64) {
	g.n = n
	clear(g.paths.bits)
	if !g.addGlobals() {
		return false, 0
	}
	for _, s := range g.stretches {
		found, ok := g.sweepStretch(s)
		if s.lo.n != s.hi.n {
			period = found
		}
		if !ok {
			return false, period
		}
	}
	return g.remove(0, len(g.paths.used)), period
}

// sweepStretch adds the columns of a stretch, each in the place of one that is out
// of reach. Away from both ends, what a column adds depends only on its residue
// and its place in the window, so once a state comes back whole periods are left out.
func (g *graph) sweepStretch(s stretch) (period int64, ok bool) {
	lo, hi := s.lo.at(g.n, 0), s.hi.at(g.n, 0)
	from, to, stride := lo+g.margin, hi-g.margin+1, lcm(g.modulus, g.window())
	var states [][]uint64
	for rank := lo; rank <= hi; rank++ {
		if period == 0 && from <= rank && rank <= to && (rank-from)%stride == 0 {
			g.spend(len(states) * len(g.paths.bits) / 64)
			if i := slices.IndexFunc(states, func(old []uint64) bool { return slices.Equal(old, g.paths.bits) }); i >= 0 {
				period = int64(len(states)-i) * stride
				rank += (to - rank) / period * period
			}
			states = append(states, g.paths.snapshot())
		}
		if !g.remove(g.column(rank), g.height) || !s.fixed() && !g.addColumn(g.memberAt(rank)) {
			return period, false
		}
	}
	return period, true
}

func (g *graph) remove(first, count int) bool {
	g.spend(1 + count*len(g.paths.used)/128)
	return g.paths.remove(first, count)
}
