package exchange

import "mpidl/analyze/internal/uniform"

// lockstep judges a round in which two sides take turns, as in a ping-pong, one turn at a
// time. It reports whether the round is such.
func (c *checker) lockstep(round []uniform.Step, at context) bool {
	choice, ok := round[0].(*uniform.Choice)
	if !ok || len(round) > 1 || c.dividing(choice.Decisions, choice) == nil {
		return false
	}
	left, right := turns(choice.Arms[0]), turns(choice.Arms[1])
	if len(left) != len(right) {
		return false
	}
	var pairs [][]uniform.Step
	single := 0
	for i := range left {
		pair := &uniform.Choice{Decisions: choice.Decisions}
		x, y := c.profile(left[i].step), c.profile(right[i].step)
		mine, _ := left[i].step.(*uniform.Loop)
		theirs, _ := right[i].step.(*uniform.Loop)
		switch {
		case meetTogether(left[i].step, right[i].step):
			continue
		case x.whole() && y.whole() && equallyLong(mine, theirs): // each trip is a turn
			pair.Arms = [2][]uniform.Step{left[i].guarding(mine.Body), right[i].guarding(theirs.Body)}
			at.assumes |= mine.Decisions[0].Assumes | theirs.Decisions[0].Assumes
		case len(left) > 1 && x.partial() && y.partial() && x.or(y).whole():
			pair.Arms = [2][]uniform.Step{left[i].guarding([]uniform.Step{left[i].step}), right[i].guarding([]uniform.Step{right[i].step})}
			single++
		default:
			return false
		}
		pairs = append(pairs, []uniform.Step{pair})
	}
	// Who goes first is what tends to be wrong here, so a table's word is not taken for it.
	if single > 0 {
		if doubt, works := c.play(round, at, c.transfers(round, at.scope)[0]); works != always || doubt != nil {
			return false
		}
	}
	for _, pair := range pairs {
		c.judge(pair, c.profileOf(pair), at)
	}
	return len(pairs) > 0
}

// meetTogether reports whether two steps are one collective.
func meetTogether(left, right uniform.Step) bool {
	x, _ := left.(*uniform.Event)
	y, _ := right.(*uniform.Event)
	return x != nil && y != nil && x.Class == uniform.Collective && x.Name == y.Name && x.Comm.Term == y.Comm.Term
}

// equallyLong reports whether all ranks make equally many trips in either of two loops, which may be nil.
func equallyLong(x, y *uniform.Loop) bool {
	return x != nil && y != nil && x.Trips != nil && x.Trips == y.Trips && worst(worst(nil, x.Decisions), y.Decisions) == nil
}

// A turn is a step of an arm, and the lone ifs around it, outermost first.
type turn struct {
	step   uniform.Step
	guards []*uniform.Choice
}

func turns(arm []uniform.Step, guards ...*uniform.Choice) (list []turn) {
	if len(arm) == 1 {
		if guard, ok := arm[0].(*uniform.Choice); ok && len(guard.Arms[0])*len(guard.Arms[1]) == 0 {
			return turns(guard.Arms[takenArm(guard)], append(guards, guard)...)
		}
	}
	for _, step := range arm {
		list = append(list, turn{step, guards})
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
