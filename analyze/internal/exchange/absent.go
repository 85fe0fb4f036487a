package exchange

import (
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// findAbsent looks for evidence that some ranks are left out of rounds that need them.
func (c *checker) findAbsent(b *uniform.Body, seen map[*uniform.Body]bool) {
	seen[b] = true
	var visit func(steps []uniform.Step)
	visit = func(steps []uniform.Step) {
		talking := slices.DeleteFunc(slices.Clone(steps), func(s uniform.Step) bool { return !c.profile(s).talks() })
		for i, step := range talking {
			switch step := step.(type) {
			case *uniform.Call:
				if !seen[step.Body] {
					c.findAbsent(step.Body, seen)
				}
			case *uniform.Loop:
				c.absent(b, step, step.Decisions, step.Body, obligation.Repeated)
				visit(step.Body)
			case *uniform.Choice:
				// The others may do their part under a condition of their own.
				beside := i > 0 && c.isOneSided(talking[i-1]) || i+1 < len(talking) && c.isOneSided(talking[i+1])
				for side, arm := range step.Arms {
					if other := c.profileOf(step.Arms[1-side]); !other.talks() && !other.unseen && !beside && !aborts(step.Arms[1-side]) {
						c.absent(b, step, step.Decisions, arm, obligation.Skipped)
					}
					visit(arm)
				}
			}
		}
	}
	visit(b.Steps)
}

func aborts(steps []uniform.Step) bool {
	return slices.ContainsFunc(steps, func(s uniform.Step) bool {
		e, ok := s.(*uniform.Event)
		return ok && e.Class == uniform.Abort
	})
}

func (c *checker) isOneSided(step uniform.Step) bool {
	choice, ok := step.(*uniform.Choice)
	return ok && slices.ContainsFunc(choice.Decisions, func(d uniform.Decision) bool { return d.Level == uniform.Differs && d.Term.Closed() })
}

// absent judges the decisions on which some steps depend. A routine that works out its
// peers from the rank, such as a broadcast along a tree, needs all members. Of one with a
// table, ranks that have nothing to exchange may well stay out, so there the decision must
// go by the clock or by the rank itself, count the calls, or pass over the result of a reduction.
func (c *checker) absent(b *uniform.Body, step uniform.Step, decisions []uniform.Decision, steps []uniform.Step, kind obligation.Kind) {
	if !slices.ContainsFunc(decisions, func(d uniform.Decision) bool { return d.Level == uniform.Differs }) || !c.profileOf(steps).whole() {
		return
	}
	all := c.transfers(steps, nil)
	for _, d := range decisions {
		_, singles := d.Term.Singles()
		byClock := d.Level == uniform.Differs && d.Why.Source == uniform.FromTiming
		if byClock && d.Why.First().At.Op == m0.MPI { // it polls, and its turn will come
			continue
		}
		for _, t := range all {
			if g := t.scope.Group(t.Group); !d.Parts(g) && (kind != obligation.Repeated || !d.PartsTrips(g)) {
				continue
			}
			routine := c.routineOf(t)
			fixed := slices.ContainsFunc(all, func(u transfer) bool { return c.routineOf(u) == routine && u.peer().Level == uniform.Same })
			peer := t.peer()
			computed := t.Table == nil && peer.Level == uniform.Differs && peer.Why.Source == uniform.FromRank && peer.Why.Group == t.Group && !peer.Term.Loaded()
			counted := routine != nil && (computed || kind == obligation.Repeated || d.Own)
			if fixed && (!singles || !c.hasBothRoles(routine)) || !singles && !counted && (!byClock || peer.Level != uniform.Differs) {
				continue
			}
			if _, works := c.play([]uniform.Step{step}, context{}, t); works == never { // else the others exchange among themselves
				c.doubt(b.Func, &obligation.Doubt{Kind: kind, Reached: t.path(), On: d, Evidence: true})
			}
			return
		}
	}
}

// routineOf returns the innermost call on the way to a transfer that has whole rounds, or nil.
func (c *checker) routineOf(t transfer) *uniform.Call {
	for s := t.scope; s != nil; s = s.Outer {
		if c.isRoutine(s.Call) {
			return s.Call
		}
	}
	return nil
}

// hasBothRoles reports whether a routine, which may be nil, has one rank's side of its messages and that of the others.
func (c *checker) hasBothRoles(routine *uniform.Call) (both bool) {
	if routine == nil {
		return false
	}
	uniform.Walk(routine.Body.Steps, func(step uniform.Step) {
		if choice, ok := step.(*uniform.Choice); ok && len(choice.Decisions) == 1 {
			_, singles := choice.Decisions[0].Term.Singles()
			both = both || singles && c.profileOf(choice.Arms[0]).talks() && c.profileOf(choice.Arms[1]).talks()
		}
	})
	return both
}
