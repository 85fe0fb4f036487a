package exchange

import (
	"maps"
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// countedSizes has even and odd sizes, powers of two and a square.
var countedSizes = []int64{2, 3, 4, 5, 8, 9}

// A tally counts the messages of a round at one size, as far as the rank tells them.
type tally struct {
	*checker
	rank, size int64
	balance    map[[2]int64]int // sends less receives, by source and destination
	last       map[[2]int64]transfer
	unknown    bool
}

// count checks the assumption that a round's messages pair up, where its conditions and
// peers depend on the rank and the size alone. Failing at every size is evidence.
func (c *checker) count(round []uniform.Step, at context, together bool) {
	var odd []transfer
	for _, size := range countedSizes {
		t := &tally{checker: c, size: size, balance: map[[2]int64]int{}, last: map[[2]int64]transfer{}}
		for ; t.rank < size && !t.unknown; t.rank++ {
			t.run(round, at.scope)
		}
		if t.unknown {
			return
		}
		for _, pair := range slices.SortedFunc(maps.Keys(t.balance), func(a, b [2]int64) int { return slices.Compare(a[:], b[:]) }) {
			if t.balance[pair] != 0 {
				odd = append(odd, t.last[pair])
				break
			}
		}
	}
	if len(odd) > 0 {
		c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Unpaired, Reached: odd[0].path(), Evidence: together && len(odd) == len(countedSizes)})
	}
}

func (t *tally) value(term *uniform.Term, scope *uniform.Scope) int64 {
	if term == nil {
		t.unknown = true
		return 0
	}
	base, n, _ := scope.Resolve(term)
	if base != nil {
		more, ok := base.At(t.world, t.rank, t.size)
		n, t.unknown = n+more, t.unknown || !ok
	}
	return n
}

func (t *tally) run(steps []uniform.Step, scope *uniform.Scope) {
	for _, step := range steps {
		if p := t.profile(step); t.unknown || !p.sends && !p.receives {
			continue
		}
		switch step := step.(type) {
		case *uniform.Event:
			t.event(step, scope)
		case *uniform.Loop:
			t.unknown = true
		case *uniform.Call:
			if t.unknown = scope.Has(step.Body); !t.unknown {
				t.run(step.Body.Steps, &uniform.Scope{Call: step, Outer: scope})
			}
		case *uniform.Choice:
			if t.unknown = len(step.Decisions) != 1; t.unknown {
				return
			}
			arm := step.Arms[1]
			if t.value(step.Decisions[0].Term, scope) != 0 {
				arm = step.Arms[0]
			}
			t.run(arm, scope)
		}
	}
}

func (t *tally) event(e *uniform.Event, scope *uniform.Scope) {
	for _, side := range sides(e, scope) {
		peer := t.value(side.peer().Term, scope)
		pair, change := [2]int64{t.rank, peer}, 1
		if side.receives {
			pair, change = [2]int64{peer, t.rank}, -1
		}
		if t.unknown = t.unknown || !e.Group.World() || side.receives && peer == t.header.Values[m0.AnySource]; peer != t.header.Values[m0.ProcNull] {
			t.balance[pair] += change
			t.last[pair] = side
		}
	}
}
