package uniform

import (
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// smears are writes of which it is not followed when they happen: those of persistent
// requests, and those through pointers with too many targets. Every later read takes them in.
//
// The analysis meets them in the order of the program, but for what it has done once and uses
// again. So one that bears on an earlier read begins a new era, in which no summary of
// an older one is used, and each loop and recursion that is under way is run again.
type smears struct {
	smeared map[m0.Place][]piece
	areas   map[*pointsto.Area]*targets // what has been smeared over each
	read    map[m0.Place]bool           // in this era
	era     int
}

func (a *analysis) beginEra() {
	if a.read = map[m0.Place]bool{}; a.smeared == nil {
		a.smeared, a.areas = map[m0.Place][]piece{}, map[*pointsto.Area]*targets{}
	}
	a.era, a.summaries, a.cycles = a.era+1, map[calls][]*summary{}, map[*m0.Func]*draft{}
}

func (a *analysis) smear(r region, v Value) {
	a.meter.Spend(1)
	list := a.smeared[r.place]
	i := find(list, r.Bytes)
	if i < 0 {
		i, list = len(list), append(list, piece{Bytes: r.Bytes})
	} else if list[i].covers(v) {
		return
	}
	list[i].Value = mix(list[i].Value, v)
	if a.smeared[r.place] = list; a.read[r.place] {
		a.beginEra()
	}
}

// hugeArea is so many places that with them lost, the heap is no longer worth following.
const hugeArea = 1000

// smearArea smears something that may point to some targets.
func (a *analysis) smearArea(in *m0.Instr, area *pointsto.Area, to *targets) {
	old, done := a.areas[area]
	if done && old.union(to) == old {
		return
	}
	if a.areas[area] = old.union(to); !a.lean && len(area.Places) > hugeArea {
		a.meter.Spend(int(m0.NoEnd))
	}
	v := Value{Agreement: lost(in, "this may write it, as it is not known well enough where the pointer leads"), to: to}
	for _, r := range regionsOf(area) {
		if !a.lean || a.initial(r.place) != nil {
			a.smear(r, v)
		}
	}
}
