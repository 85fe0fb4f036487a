package sym

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// A tie relates an input to others. Facts know nothing of ties and no proof rests
// on one, so a tie may ask for more than every run obeys. It only keeps a model
// from values that no run need give.
type tie struct {
	cond  Value // what must hold, or Unset
	gauge Gauge // what the input is a reading of, or zero
}

// A Gauge names something that never falls, such as one rank's clock.
type Gauge [3]Value

// Given lets a model use the input v only where cond holds.
func (t *Table) Given(v, cond Value) { t.tie(v, tie{cond: cond}) }

// Reading puts the new input v in order with the other readings of a gauge.
func (t *Table) Reading(v Value, of Gauge) { t.tie(v, tie{gauge: of}) }

func (t *Table) tie(v Value, with tie) {
	if t.ties == nil {
		t.ties = map[Value]tie{}
	}
	if v.Kind == Term {
		t.ties[v] = with
	}
}

// withTies puts the conditions that the inputs of conds are tied to before them.
// It also returns, for each condition, the indexes of those that it calls for.
func (t *Table) withTies(conds []Value) (all []Value, needs [][]int) {
	var readings []Value
	needs = make([][]int, len(conds))
	for i, cond := range conds {
		t.walkInputs(cond, map[Value]bool{}, func(v Value) {
			whole, _ := t.partOf(v)
			tied := t.ties[v]
			if tied == (tie{}) {
				tied = t.ties[whole]
			}
			if tied.gauge != (Gauge{}) {
				readings = append(readings, v)
			} else if tied.cond.Kind != Unset {
				if !slices.Contains(all, tied.cond) {
					all = append(all, tied.cond)
				}
				needs[i] = append(needs[i], slices.Index(all, tied.cond))
			}
		})
	}
	slices.SortFunc(readings, func(a, b Value) int { return cmp.Compare(a.N, b.N) }) // the order of their making
	latest := map[Gauge]Value{}
	for _, v := range slices.Compact(readings) {
		gauge := t.ties[v].gauge
		if before, ok := latest[gauge]; ok {
			all = append(all, t.Binary(m0.Le, t.at(v).typ, before, v))
		}
		latest[gauge] = v
	}
	return append(all, conds...), append(make([][]int, len(all)), needs...)
}
