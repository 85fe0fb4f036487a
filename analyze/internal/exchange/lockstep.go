package exchange

import (
	"slices"

	"mpidl/analyze/internal/uniform"
)

// lockstep judges a round in which two sides take turns, as in a ping-pong, one turn at a
// time. It reports whether the round is such.
func (c *checker) lockstep(round []uniform.Step, at context) bool {
	choice, ok := round[0].(*uniform.Choice)
	if !ok || len(round) > 1 || c.dividing(choice.Decisions, choice) == nil {
		return false
	}
	left, right := c.turns(choice.Arms[0]), c.turns(choice.Arms[1])
	if len(left) != len(right) {
		return false
	}
	var pairs [][]uniform.Step
	oneWay, met := false, false
	for i := range left {
		mine, theirs := left[i].steps, right[i].steps
		switch x, y := c.profileOf(mine), c.profileOf(theirs); {
		case meetTogether(mine, theirs):
			continue
		case met && x.or(y).meets: // one side may make in this turn what the other has made in that
			return false
		case equallyLong(mine, theirs) && x.or(y).whole() && (x.whole() && y.whole() || len(left) == 1 && x.awaited != nil && y.awaited != nil):
			// Each trip is a turn.
			ours, others := mine[0].(*uniform.Loop), theirs[0].(*uniform.Loop)
			mine, theirs, at.assumes = ours.Body, others.Body, at.assumes|ours.Decisions[0].Assumes|others.Decisions[0].Assumes
		case len(left) > 1 && x.partial() && y.partial() && x.or(y).whole():
			oneWay = true
		default:
			return false
		}
		met = met || c.profileOf(mine).meets || c.profileOf(theirs).meets
		arms := [2][]uniform.Step{left[i].guarding(mine), right[i].guarding(theirs)}
		pairs = append(pairs, []uniform.Step{&uniform.Choice{Decisions: choice.Decisions, Arms: arms}})
	}
	if oneWay && !c.sidesAreClear(choice, at) {
		return false
	}
	for _, pair := range pairs {
		c.judge(pair, c.profileOf(pair), at)
	}
	return len(pairs) > 0
}

// sidesAreClear reports whether partners are on different sides of a choice. Who goes first
// is what tends to be wrong, so a table's word is not taken for it. Epochs cannot be played,
// and must have one rank alone on a side.
func (c *checker) sidesAreClear(choice *uniform.Choice, at context) bool {
	round := []uniform.Step{choice}
	all := c.transfers(round, at.scope)
	if !slices.ContainsFunc(all, func(t transfer) bool { return !t.In.Call.Kind.Signals() }) {
		_, singles := choice.Decisions[0].Term.Singles()
		return singles && len(choice.Decisions) == 1
	}
	doubt, works := c.play(round, at, all[0])
	return works == always && doubt == nil
}

// lone returns the one step of a list, if it is of a kind.
func lone[T uniform.Step](steps []uniform.Step) (step T) {
	if len(steps) == 1 {
		step, _ = steps[0].(T)
	}
	return step
}

// meetTogether reports whether two turns are one collective.
func meetTogether(left, right []uniform.Step) bool {
	x, y := lone[*uniform.Event](left), lone[*uniform.Event](right)
	return x != nil && y != nil && x.Class == uniform.Collective && x.Name == y.Name && x.Comm.Term == y.Comm.Term
}

// equallyLong reports whether all ranks make equally many trips in either of two turns.
func equallyLong(left, right []uniform.Step) bool {
	x, y := lone[*uniform.Loop](left), lone[*uniform.Loop](right)
	return x != nil && y != nil && x.Trips != nil && x.Trips == y.Trips && worst(worst(nil, x.Decisions), y.Decisions) == nil
}

// A turn is a step of an arm, with those up to the wait for what it starts.
type turn struct {
	steps  []uniform.Step
	guards []*uniform.Choice // the lone ifs around it, outermost first
}

func (c *checker) turns(arm []uniform.Step, guards ...*uniform.Choice) (list []turn) {
	if guard := lone[*uniform.Choice](arm); guard != nil && len(guard.Arms[0])*len(guard.Arms[1]) == 0 {
		return c.turns(guard.Arms[takenArm(guard)], append(guards, guard)...)
	}
	var sofar profile
	start := 0
	for i, step := range arm {
		if sofar = sofar.then(c.profile(step)); len(sofar.started) == 0 || i == len(arm)-1 {
			list, start, sofar = append(list, turn{arm[start : i+1], guards}), i+1, profile{}
		}
	}
	return list
}

func takenArm(guard *uniform.Choice) int {
	if len(guard.Arms[0]) > 0 {
		return 0
	}
	return 1
}

// guarding returns some steps under the conditions of a turn.
func (t turn) guarding(steps []uniform.Step) []uniform.Step {
	for i := len(t.guards) - 1; i >= 0; i-- {
		guard := &uniform.Choice{Decisions: t.guards[i].Decisions}
		guard.Arms[takenArm(t.guards[i])] = steps
		steps = []uniform.Step{guard}
	}
	return steps
}
