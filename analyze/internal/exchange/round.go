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
	transfers []transfer
	whole     bool
}

func (c *checker) judge(round []uniform.Step, p profile, at context) {
	if pairs, ok := c.lockstep(round, at); ok {
		for _, pair := range pairs {
			c.judge(pair, c.profileOf(pair), at)
		}
		return
	}
	o := &order{checker: c, context: at}
	o.run(round, at.scope, blockers{}, nil)
	if len(o.transfers) == 0 && o.unfollowed == nil {
		return
	}
	c.obligation(at.routine).Assumes |= at.assumes | uniform.AgreedPeers
	c.rounds = append(c.rounds, judged{at, o.transfers, p.whole()})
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
	together := at.divided == nil || at.divided.Level != uniform.Differs
	if o.broken[0] != nil && o.broken[1] != nil {
		doubt := o.broken[0]
		if o.headOn != nil && together {
			doubt = o.headOn
			doubt.Evidence = true
		}
		c.doubt(at.routine, doubt)
	}
	c.count(round, at, o.unfollowed == nil && at.divided == nil)
}

// lockstep splits a round in which two sides take turns, as in a ping-pong, into one
// round for each turn.
func (c *checker) lockstep(round []uniform.Step, at context) (rounds [][]uniform.Step, ok bool) {
	choice, ok := round[0].(*uniform.Choice)
	if !ok || len(round) > 1 || len(choice.Arms[0]) != len(choice.Arms[1]) || len(choice.Arms[0]) < 2 {
		return nil, false
	}
	for i := range choice.Arms[0] {
		turn := &uniform.Choice{Decisions: choice.Decisions, Arms: [2][]uniform.Step{choice.Arms[0][i : i+1], choice.Arms[1][i : i+1]}}
		if x, y := c.profileOf(turn.Arms[0]), c.profileOf(turn.Arms[1]); !x.partial() || !y.partial() || !x.or(y).whole() {
			return nil, false
		}
		rounds = append(rounds, []uniform.Step{turn})
	}
	return rounds, c.dividing(choice.Decisions, choice, at) != nil
}

// An order checks that a round keeps to one of two disciplines. In the first, no rank
// blocks before it has posted its receives, so every send completes; and none waits for
// a receive before it has posted its sends, so every receive does. The second is the same
// with sends and receives swapped.
type order struct {
	*checker
	context
	transfers  []transfer
	unfollowed *transfer
	broken     [2]*obligation.Doubt
	headOn     *obligation.Doubt // every rank blocks for the peer that it serves only afterwards
}

// blockers are calls that may have blocked so far in a round.
type blockers struct {
	sending, receiving, meeting *blocker
}

type blocker struct {
	transfer
	guarded bool // only some ranks may make it
}

func (b blockers) or(c blockers) blockers {
	pick := func(x, y *blocker) *blocker {
		if x == nil {
			return y
		}
		return x
	}
	return blockers{pick(b.sending, c.sending), pick(b.receiving, c.receiving), pick(b.meeting, c.meeting)}
}

// longestRound is the most transfers of a round that are followed.
const longestRound = 100

// run follows some steps. Unless it is nil, guard is a decision that only some ranks pass.
func (o *order) run(steps []uniform.Step, scope *uniform.Scope, b blockers, guard *uniform.Decision) blockers {
	for _, step := range steps {
		switch o.meter.Spend(1); step := step.(type) {
		case *uniform.Event:
			b = o.event(step, scope, b, guard != nil)
		case *uniform.Choice:
			guard := worst(guard, step.Decisions)
			b = o.run(step.Arms[0], scope, b, guard).or(o.run(step.Arms[1], scope, b, guard))
		case *uniform.Loop:
			guard := guard
			if o.profile(step).routines {
				guard = worst(guard, step.Decisions)
			}
			if after := b.or(o.run(step.Body, scope, b, guard)); after != b {
				b = after.or(o.run(step.Body, scope, after, guard))
			}
		case *uniform.Call:
			b = o.call(step, scope, b, guard)
		}
	}
	return b
}

func worst(d *uniform.Decision, more []uniform.Decision) *uniform.Decision {
	for i := range more {
		if more[i].Level != uniform.Same && (d == nil || more[i].Level > d.Level) {
			d = &more[i]
		}
	}
	return d
}

func (o *order) call(step *uniform.Call, scope *uniform.Scope, b blockers, guard *uniform.Decision) blockers {
	here := &blocker{transfer{Event: &uniform.Event{In: step.In, Name: step.Body.Func.Name}, scope: scope}, true}
	switch p := o.profile(step); {
	case o.isRoutine(step):
		at := o.context
		if at.scope = scope; guard != nil {
			at.divided = worst(at.divided, []uniform.Decision{*guard})
		}
		o.descend(step, p, at)
	case !p.talks() && len(p.awaited) == 0:
		if !p.meets {
			return b
		}
	case scope.Has(step.Body) || len(o.transfers) > longestRound || step.Body.Recursive:
		o.unfollowed = &here.transfer
	default:
		return o.run(step.Body.Steps, &uniform.Scope{Call: step, Outer: scope}, b, guard)
	}
	return b.or(blockers{meeting: here})
}

func (o *order) event(e *uniform.Event, scope *uniform.Scope, b blockers, guarded bool) blockers {
	here := &blocker{transfer{Event: e, scope: scope}, guarded}
	switch p := o.profile(e); {
	case p.meets:
		return b.or(blockers{meeting: here})
	case p.other:
		o.unfollowed = &here.transfer
		return b
	case len(p.awaited) > 0:
		for _, t := range o.transfers {
			if t.In.Call.Flags&m0.Nonblocking != 0 && t.Requests.Meet(e.Requests) {
				b = b.or(o.blocksFor(t, &blocker{here.transfer, true}))
			}
		}
		return b.or(blockers{meeting: here}) // it may be for a request of an earlier round, or of a collective
	}
	after := b
	o.meter.Spend(len(o.transfers) / 4)
	for _, t := range sides(e, scope) {
		if !slices.ContainsFunc(o.transfers, func(old transfer) bool { return old.Event == e && old.receives == t.receives && old.scope.Same(scope) }) {
			o.transfers = append(o.transfers, t)
		}
		o.post(t, b, guarded)
		if e.In.Call.Flags&m0.Nonblocking == 0 {
			after = after.or(o.blocksFor(t, &blocker{t, guarded}))
		}
	}
	return after
}

func (o *order) blocksFor(t transfer, at *blocker) blockers {
	switch flags := t.In.Call.Flags; {
	case t.receives:
		return blockers{receiving: at}
	case flags&m0.Buffered != 0 || o.buffered && flags&m0.Synchronous == 0:
		return blockers{}
	}
	return blockers{sending: at}
}

// post notes that a send or a receive is posted after some calls that may block.
func (o *order) post(t transfer, b blockers, guarded bool) {
	first, opposite := 1, b.receiving // the discipline in which its kind comes first
	if t.receives {
		first, opposite = 0, b.sending
	}
	note := func(at **obligation.Doubt, by *blocker) {
		if *at == nil && by != nil {
			*at = &obligation.Doubt{Kind: obligation.Order, Reached: by.path(), Other: t.path()}
		}
	}
	for _, by := range [...]*blocker{opposite, b.sending, b.receiving, b.meeting} {
		note(&o.broken[first], by)
	}
	note(&o.broken[1-first], opposite)
	if opposite != nil && !opposite.guarded && !guarded && opposite.In.Call.Kind != m0.Sendrecv && samePeer(opposite.transfer, t) {
		note(&o.headOn, opposite)
	}
}

// samePeer reports whether two transfers are with one rank, or with those of one table,
// and not with a root.
func samePeer(x, y transfer) bool {
	if x.peer().Level == uniform.Same || !uniform.Equal(x.Comm.Term, x.scope, y.Comm.Term, y.scope) {
		return false
	}
	return uniform.Equal(x.peer().Term, x.scope, y.peer().Term, y.scope) || x.Table != nil && x.Table.Equal(y.Table)
}
