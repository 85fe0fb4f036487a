package exchange

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// An order checks that a round keeps to one of two disciplines. In the first, no rank
// blocks before it has posted its receives, so every send completes; and none waits for
// a receive before it has posted its sends, so every receive does. The second is the same
// with sends and receives swapped.
type order struct {
	*checker
	context
	transfers     []transfer
	beforeMeeting *blocker
	afterMeeting  *transfer
	unfollowed    *transfer
	broken        [2]*obligation.Doubt

	// These are for a blocking receive before a send, and for the reverse.
	headOn  [2]*obligation.Doubt // one with the same peer, and on the same ranks
	guarded [2]bool              // those are not all
	probed  bool                 // a message has been looked for, so the receive is likely of one that is there
}

// blockers are calls that may have blocked so far in a round.
type blockers struct {
	sending, receiving, meeting *blocker
}

type blocker struct {
	transfer
	guard *uniform.Decision // if only some ranks make it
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
			b = o.event(step, scope, b, guard)
		case *uniform.Choice:
			guard := guard
			if own := worst(nil, step.Decisions); own != nil {
				guard = new(*worst(guard, step.Decisions)) // another than the one around it
			}
			b = o.run(step.Arms[0], scope, b, guard).or(o.run(step.Arms[1], scope, b, guard))
		case *uniform.Loop:
			if o.profileOf(step.Tails).talks() && worst(nil, step.Decisions) != nil {
				o.unfollowed = &transfer{Event: &uniform.Event{In: step.In, Name: "a loop that ranks leave in different trips"}, scope: scope}
			}
			guard := guard
			if o.profile(step).routines {
				guard = worst(guard, step.Decisions)
			}
			// The next trip comes after what has blocked in this one, and may wait for what this has started.
			for again := true; again; {
				before, posted := b, len(o.transfers)
				b = b.or(o.run(step.Body, scope, b, guard))
				again = b != before || len(o.transfers) > posted && len(o.profile(step).awaited) > 0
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
	here := &blocker{transfer{Event: &uniform.Event{In: step.In, Name: step.Body.Func.Name}, scope: scope}, guard}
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
	for _, requests := range o.profile(step).awaited {
		b = o.await(b, requests, here)
	}
	return o.meet(b, here)
}

// meet notes a call that all ranks must reach. Nothing may be posted after it if a rank
// may block before it.
func (o *order) meet(b blockers, at *blocker) blockers {
	o.beforeMeeting = cmp.Or(o.beforeMeeting, b.sending, b.receiving)
	return b.or(blockers{meeting: at})
}

func (o *order) await(b blockers, requests uniform.Requests, at *blocker) blockers {
	before := b
	for _, t := range o.transfers {
		if !t.waits() && t.Requests.Meet(requests) {
			b = b.or(o.blocksFor(t, at))
		}
	}
	if !requests.HasCollective() {
		return b
	}
	return b.or(o.meet(before, at))
}

// disorder returns why the round keeps to neither discipline, or nil.
func (o *order) disorder() *obligation.Doubt {
	switch {
	case o.beforeMeeting != nil && o.afterMeeting != nil:
		return &obligation.Doubt{Kind: obligation.Order, Reached: o.beforeMeeting.path(), Other: o.afterMeeting.path()}
	case o.broken[1] == nil:
		return nil
	}
	return o.broken[0]
}

func (o *order) event(e *uniform.Event, scope *uniform.Scope, b blockers, guard *uniform.Decision) blockers {
	here := &blocker{transfer{Event: e, scope: scope}, guard}
	switch p := o.profile(e); {
	case p.meets:
		return o.meet(b, here)
	case p.other:
		o.unfollowed = &here.transfer
		if call := e.In.Call; call != nil && call.Kind == m0.Probe {
			o.probed = o.probed || call.Flags&m0.Polled != 0 || e.Source != nil && e.Source.Term.MayBe(o.header.Values[m0.AnySource])
		}
		return b
	case len(p.awaited) > 0 && !p.sends:
		return o.await(b, e.Requests, here)
	}
	after := b
	o.meter.Spend(len(o.transfers) / 4)
	for _, t := range sides(e, scope) {
		if !slices.ContainsFunc(o.transfers, func(old transfer) bool { return old.Event == e && old.receives == t.receives && old.scope.Same(scope) }) {
			o.transfers = append(o.transfers, t)
		}
		o.post(t, b, guard)
		if t.waits() {
			after = after.or(o.blocksFor(t, &blocker{t, guard}))
		}
	}
	return after
}

func (o *order) blocksFor(t transfer, at *blocker) blockers {
	switch flags := t.In.Call.Flags; {
	case t.receives:
		return blockers{receiving: at}
	case flags&m0.Buffered != 0 || o.buffered && flags&m0.Synchronous == 0 && t.In.Call.Kind.Transfers():
		return blockers{}
	}
	return blockers{sending: at}
}

// post notes that a send or a receive is posted after some calls that may block.
func (o *order) post(t transfer, b blockers, guard *uniform.Decision) {
	first, opposite := 1, b.receiving // the discipline in which its kind comes first
	if t.receives {
		first, opposite = 0, b.sending
	}
	if b.meeting != nil {
		o.afterMeeting = &t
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
	if side := 1 - first; opposite != nil && opposite.peer() != nil && opposite.In.Call.Kind != m0.Sendrecv {
		if opposite.guard == guard && samePeer(opposite.transfer, t) {
			o.guarded[side] = guard != nil
			note(&o.headOn[side], opposite)
		}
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
