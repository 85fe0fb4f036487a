package report

import (
	"fmt"
	"slices"

	"mpidl/analyze"
)

const (
	mostLanes       = 8 // beyond this many ranks, some share a lane
	mostSingleLanes = 5 // ranks that keep a lane of their own then
)

// A lane is the consecutive ranks that share a column of a chart.
type lane struct{ first, last int }

func (l lane) folded() bool { return l.first < l.last }

func (l lane) name() string {
	if l.folded() {
		return fmt.Sprintf("ranks %d-%d", l.first, l.last)
	}
	return fmt.Sprintf("rank %d", l.first)
}

// share counts the members of ranks in the lane.
func (l lane) share(ranks analyze.Ranks) int {
	n := 0
	for _, run := range ranks {
		skipped := (max(l.first-run.First, 0) + run.Step - 1) / run.Step
		if first, last := run.First+skipped*run.Step, min(run.Last, l.last); first <= last {
			n += (last-first)/run.Step + 1
		}
	}
	return n
}

// lanes divides the ranks of a witness into a few columns, in their order.
type lanes []lane

func newLanes(w *analyze.Witness) lanes {
	var all lanes
	next := 0
	for _, rank := range leadingRanks(w) {
		if next < rank {
			all = append(all, lane{next, rank - 1})
		}
		all = append(all, lane{rank, rank})
		next = rank + 1
	}
	if next < w.NP {
		all = append(all, lane{next, w.NP - 1})
	}
	return all
}

// of returns the index of the lane that holds rank, or -1.
func (ls lanes) of(rank int) int {
	return slices.IndexFunc(ls, func(l lane) bool { return l.first <= rank && rank <= l.last })
}

// leadingRanks picks, in ascending order, the ranks that get a lane of their
// own: all if they are few, or else those that tell most of the story.
func leadingRanks(w *analyze.Witness) []int {
	var chosen []int
	room := mostSingleLanes
	choose := func(ranks ...int) {
		for _, rank := range ranks {
			if len(chosen) < room && rank >= 0 && rank < w.NP && !slices.Contains(chosen, rank) {
				chosen = append(chosen, rank)
			}
		}
	}
	if w.NP <= mostLanes {
		room = w.NP
		for rank := range w.NP {
			choose(rank)
		}
	}
	if n := len(w.Cycle); n > 0 {
		choose(w.Cycle[:min(n, 3)]...)
		choose(w.Cycle[n-1])
	}
	for _, stop := range byInterest(w.Stops) {
		choose(stop.Ranks[0].First)
		if len(stop.WaitsFor) > 0 {
			choose(stop.WaitsFor[0].First)
		}
	}
	if n := len(w.Steps); n > 0 && w.Steps[n-1].From >= 0 {
		choose(w.Steps[n-1].From, w.Steps[n-1].To)
	}
	slices.Sort(chosen)
	return chosen
}

// byInterest orders stops: the cycle, then other blocked ranks, then bystanders.
func byInterest(stops []analyze.Stop) []analyze.Stop {
	dullness := func(s analyze.Stop) int {
		switch {
		case s.InCycle:
			return 0
		case !isBystander(s):
			return 1
		}
		return 2
	}
	return slices.SortedStableFunc(slices.Values(stops), func(a, b analyze.Stop) int { return dullness(a) - dullness(b) })
}

// isBystander reports whether the ranks of a stop have no more work that is held up.
func isBystander(s analyze.Stop) bool {
	return !s.InCycle && (s.Call == "" || s.Call == "MPI_Finalize")
}

// A wait says that a rank in one lane waits for a rank in another, or in its own.
type wait struct {
	from, to int // indexes of lanes
	inCycle  bool
}

// waits returns the cycle, and whom each other kind of blocked rank waits for.
func (ls lanes) waits(w *analyze.Witness) []wait {
	var all []wait
	add := func(from, to int, inCycle bool) {
		known := slices.ContainsFunc(all, func(old wait) bool { return old.from == from && old.to == to })
		if !known && from >= 0 && to >= 0 && (from != to || !ls[from].folded()) {
			all = append(all, wait{from, to, inCycle})
		}
	}
	for i, rank := range w.Cycle {
		add(ls.of(rank), ls.of(w.Cycle[(i+1)%len(w.Cycle)]), true)
	}
	for _, stop := range w.Stops {
		if isBystander(stop) {
			continue
		}
		for to, l := range ls {
			if l.share(stop.WaitsFor) > 0 {
				add(ls.of(stop.Ranks[0].First), to, false)
			}
		}
	}
	return all
}
