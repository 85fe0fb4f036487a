package sequence

import (
	"iter"
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// parts reports whether there is evidence that a decision divides a group. A test of the
// rank is no test of membership if the ranks use the communicator without it too.
func (c *checker) parts(d uniform.Decision, g *uniform.Group) bool {
	return d.Parts(g) || d.Level == uniform.Differs && !d.On(g) && c.members[g.Kin()] > 0 && d.Term.ByRank() && d.Why.Group != nil && d.Term.MayVary(d.Why.Group)
}

// rootsDiffer reports whether there is evidence of that. A root that is chosen by a test may
// come out the same, and on a communicator of unknown origin it may be that of two groups.
func (c *checker) rootsDiffer(e *uniform.Event) bool {
	known := e.Coherent || c.Prog.Entry == m0.None && e.Comm.Level == uniform.Lost
	return known && e.Root.Parts(e.Group) && c.picked == 0 && !e.Root.Why.Gated && !e.Root.Term.Chosen() && !e.Root.Term.MayBe(c.Prog.Header.Values[m0.ProcNull])
}

// polls reports whether a decision only says when a rank starts a collective, and not whether.
// In a loop that polls, any may that can come out otherwise in a later trip.
func (c *checker) polls(d uniform.Decision, e *uniform.Event) bool {
	return e.In.Call != nil && e.In.Call.Flags&m0.Nonblocking != 0 &&
		(d.Why.Source == uniform.FromTiming && d.Why.First().At.Op == m0.MPI || c.polling && !d.Term.Closed())
}

// isPolling reports whether each rank goes round a loop until it finds something to have happened.
func (c *checker) isPolling(loop *uniform.Loop) bool {
	seen := map[*uniform.Body]bool{}
	var tests func(uniform.Step) bool
	tests = func(step uniform.Step) bool {
		switch c.meter.Spend(1); step := step.(type) {
		case *uniform.Event:
			return step.In.Call != nil && step.In.Call.Flags&m0.Polled != 0
		case *uniform.Choice:
			return slices.ContainsFunc(step.Arms[0], tests) || slices.ContainsFunc(step.Arms[1], tests)
		case *uniform.Call:
			again := seen[step.Body]
			seen[step.Body] = true
			return !again && slices.ContainsFunc(step.Body.Steps, tests)
		}
		return false
	}
	_, agreed := premisesOf(loop.Decisions)
	return !agreed && !loop.Counted && slices.ContainsFunc(loop.Body, tests)
}

// used adds to a list the groups of the collectives that some steps make whatever the rank.
func used(groups []*uniform.Group, steps []uniform.Step) []*uniform.Group {
	for _, step := range steps {
		switch step := step.(type) {
		case *uniform.Event:
			if step.Class == uniform.Collective && !step.Frees() && (groups == nil || groups[len(groups)-1] != step.Group.Kin()) {
				groups = append(groups, step.Group.Kin())
			}
		case *uniform.Call:
			if step.Body.Params == nil { // a wrapper
				groups = used(groups, step.Body.Steps)
			}
		case *uniform.Loop:
			groups = used(groups, step.Body)
		case *uniform.Choice:
			if !slices.ContainsFunc(step.Decisions, func(d uniform.Decision) bool { return d.Level == uniform.Differs }) {
				groups = used(used(groups, step.Arms[0]), step.Arms[1])
			}
		}
	}
	return groups
}

// endsChain reports whether a fault is only that a chain such as if (rank == 0) ... else if
// (rank == 1) ... has no last else. It is written for as many ranks as it names.
func (c *checker) endsChain(fault *obligation.Doubt, arm, before []uniform.Step) bool {
	if len(arm) != 1 {
		return false
	}
	last, ok := arm[0].(*uniform.Choice)
	return ok && len(last.Decisions) > 0 && last.Decisions[0].In == fault.On.In && fault.On.Term.ByRank() && fault.Other.Event == nil &&
		slices.ContainsFunc(c.reach(before), func(r reach) bool { return r.Event.Name == fault.Reached.Event.Name })
}

// madeUp reports whether the next step with a collective may make up for a fault, as the
// others' call does for the root's, or one loop's trips for another's.
func (c *checker) madeUp(fault *obligation.Doubt, steps []uniform.Step, faults []*obligation.Doubt, order func([]uniform.Step) iter.Seq2[int, uniform.Step]) bool {
	byRank := func(d *obligation.Doubt) bool {
		return d.On.Why.Source == uniform.FromRank && !d.On.Why.Gated && d.On.Term != nil
	}
	for i := range order(steps) {
		if other := faults[i]; other != nil && other.Kind == fault.Kind && other.On.Level >= uniform.Relayed && other.Reached.Event.Name == fault.Reached.Event.Name &&
			(fault.Kind == obligation.Skipped && other.On.Term.ByRank() == fault.On.Term.ByRank() || fault.Kind == obligation.Repeated && byRank(fault) && byRank(other)) {
			return true
		}
		if slices.ContainsFunc(c.reach(steps[i:i+1]), func(r reach) bool { return r.Event.Class == uniform.Collective }) {
			break
		}
	}
	return false
}

// endsEarly reports whether a doubt, which may be nil, is only that some ranks call MPI_Finalize here.
func endsEarly(d *obligation.Doubt) bool {
	return d != nil && d.Evidence && d.Reached.Event.Ends() && d.Other.Event == nil
}

// goOn returns the early ends that are still undecided after a step.
func (c *checker) goOn(early []*obligation.Doubt, step uniform.Step) []*obligation.Doubt {
	next := c.reach([]uniform.Step{step})
	if len(next) == 0 {
		return early
	}
	if e := next[0].Event; e.Class == uniform.Collective && !e.Ends() && !e.Frees() {
		c.Faults = append(c.Faults, early...)
	}
	return nil
}

// mostEarly bounds a list of early ends.
const mostEarly = 8

func union(list, more []*obligation.Doubt) []*obligation.Doubt {
	for _, d := range more {
		if len(list) < mostEarly && !slices.Contains(list, d) {
			list = append(slices.Clip(list), d)
		}
	}
	return list
}
