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
	if c.lockstep(round, at) {
		return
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
		if t.receives && (t.peer().Term.MayBe(c.header.Values[m0.AnySource]) || c.wildcards && !t.peer().Term.Closed()) {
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
		if !slices.ContainsFunc(o.transfers, transfer.hasTable) {
			for _, t := range o.transfers {
				c.obligation(at.routine).Waive(&obligation.Doubt{Kind: obligation.Unpaired, Reached: t.path()}, works == always)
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
			if doubt != nil && r.whole && (side == 1 || !r.order.probed) && (!first[1-side] || r.divided == nil && !r.order.guarded[side]) {
				doubt.Evidence = true
				c.doubt(r.routine, doubt)
			}
		}
	}
}
