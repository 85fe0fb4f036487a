package exchange

import (
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// judged is a round whose tags are still to be compared.
type judged struct {
	context
	order     *order
	transfers []transfer
	whole     bool
}

func (c *checker) judge(round []uniform.Step, p profile, at context) {
	if pairs, ok := c.lockstep(round); ok {
		// Who goes first is what tends to be wrong here, so a table's word is not taken for it.
		if doubt, works := c.play(round, at, c.transfers(round, at.scope)[0]); works == always && doubt == nil {
			for _, pair := range pairs {
				c.judge(pair, c.profileOf(pair), at)
			}
			return
		}
	}
	o := &order{checker: c, context: at}
	o.run(round, at.scope, blockers{}, nil)
	if len(o.transfers) == 0 && o.unfollowed == nil {
		return
	}
	c.obligation(at.routine).Assumes |= at.assumes | uniform.AgreedPeers
	c.rounds = append(c.rounds, judged{at, o, o.transfers, p.whole()})
	if o.unfollowed != nil {
		c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Unfollowed, Reached: o.unfollowed.path()})
	}
	if len(o.transfers) == 0 {
		return
	}
	first := o.transfers[0].path()
	for _, t := range o.transfers {
		if t.receives && t.peer().Term.MayBe(c.header.Values[m0.AnySource]) {
			c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Wildcard, Reached: t.path()})
		}
		if peer := t.peer(); t.Table == nil && peer.Level != uniform.Same && (peer.Level != uniform.Differs && peer.Within == nil || peer.Term.Mixed() || peer.Term.FromInput()) {
			c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Unpaired, Reached: t.path(), On: uniform.Decision{In: t.In, Value: *peer}})
		}
		if tag := t.tag(); !tag.On(t.Group) && (tag.Level != uniform.Differs || tag.Term.FromInput() || !tag.Term.Closed() && !tag.Term.Loaded()) {
			c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Unpaired, Reached: t.path(), On: uniform.Decision{In: t.In, Value: *tag}})
		}
		if !t.Coherent {
			c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Handle, Reached: t.path(), On: uniform.Decision{In: t.In, Value: t.Comm}})
		}
	}
	if at.divided != nil {
		c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Skipped, Reached: first, On: *at.divided})
	}
	if !p.whole() || !slices.ContainsFunc(o.transfers, func(t transfer) bool { return t.receives != o.transfers[0].receives }) {
		c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Unpaired, Reached: first})
		return
	}
	if o.unfollowed == nil {
		doubt, works := c.play(round, at, o.transfers[0])
		if doubt != nil {
			c.doubt(at.routine, doubt)
		}
		if works != always && !slices.ContainsFunc(o.transfers, transfer.hasTable) {
			for _, t := range o.transfers {
				c.computed = append(c.computed, computed{c.obligation(at.routine), t})
			}
		}
	}
	if doubt := o.disorder(); doubt != nil {
		c.doubt(at.routine, doubt)
	}
}

// blameOrder looks for rounds in which each rank blocks for the peer that it serves only
// afterwards. Where ranks may go different ways, the peer may do it the other way round.
func (c *checker) blameOrder() {
	var first [2]bool
	for _, r := range c.rounds {
		first = [2]bool{first[0] || r.order.headOn[0] != nil, first[1] || r.order.headOn[1] != nil}
	}
	for _, r := range c.rounds {
		for side, doubt := range r.order.headOn {
			if doubt != nil && r.whole && (!first[1-side] || r.divided == nil && !r.order.guarded[side]) {
				doubt.Evidence = true
				c.doubt(r.routine, doubt)
			}
		}
	}
}

// lockstep splits a round in which two sides take turns, as in a ping-pong, into one
// round for each turn.
func (c *checker) lockstep(round []uniform.Step) (rounds [][]uniform.Step, ok bool) {
	choice, ok := round[0].(*uniform.Choice)
	if !ok || len(round) > 1 {
		return nil, false
	}
	left, right := turns(choice.Arms[0]), turns(choice.Arms[1])
	if len(left) != len(right) || len(left) < 2 {
		return nil, false
	}
	for i := range left {
		if x, y := c.profile(left[i]), c.profile(right[i]); !x.partial() || !y.partial() || !x.or(y).whole() {
			return nil, false
		}
		rounds = append(rounds, []uniform.Step{&uniform.Choice{Decisions: choice.Decisions, Arms: [2][]uniform.Step{left[i : i+1], right[i : i+1]}}})
	}
	return rounds, c.dividing(choice.Decisions, choice) != nil
}

// turns returns the steps of an arm, and for one that is a lone if, each of its steps
// under that condition.
func turns(arm []uniform.Step) (list []uniform.Step) {
	if len(arm) != 1 {
		return arm
	}
	guard, ok := arm[0].(*uniform.Choice)
	if !ok || len(guard.Arms[0])*len(guard.Arms[1]) > 0 {
		return arm
	}
	for side, steps := range guard.Arms {
		for _, step := range turns(steps) {
			turn := &uniform.Choice{Decisions: guard.Decisions}
			turn.Arms[side], list = []uniform.Step{step}, append(list, turn)
		}
	}
	return list
}
