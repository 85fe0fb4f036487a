package exchange

import (
	"cmp"
	"slices"
	"strings"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// A profile says in short what some steps may do.
type profile struct {
	sends, receives bool
	other           bool // a call of which the effect is not followed
	meets           bool // a collective
	unseen          bool // code that is not followed
	routines        bool // a call of a function that has whole rounds of its own

	// polls is a call that returns even if what a rank waits for never comes: a wait for any request,
	// or a look at a window. It spins in a loop that is neither counted nor agreed on.
	polls, spins *uniform.Event

	started []uniform.Requests // the requests that are not waited for
	awaited []uniform.Requests

	// peers are the terms of those of a function's messages that are in no routine of
	// their own. If one is an argument, the function is a wrapper.
	peers      []*uniform.Term
	byArgument bool
}

// mostListed bounds the lists of a profile, which only decide where rounds are cut.
const mostListed = 16

func (p profile) talks() bool   { return p.sends || p.receives || p.other }
func (p profile) whole() bool   { return p.sends && p.receives && len(p.started) == 0 }
func (p profile) partial() bool { return p.talks() && !p.whole() }

func union[T comparable](a, b []T) []T {
	for _, x := range b {
		if len(a) < mostListed && !slices.Contains(a, x) {
			a = append(slices.Clip(a), x)
		}
	}
	return a
}

func (p profile) or(q profile) profile {
	return profile{
		sends: p.sends || q.sends, receives: p.receives || q.receives, other: p.other || q.other, meets: p.meets || q.meets,
		routines: p.routines || q.routines, unseen: p.unseen || q.unseen, polls: cmp.Or(p.polls, q.polls), spins: cmp.Or(p.spins, q.spins),
		started: union(p.started, q.started), awaited: union(p.awaited, q.awaited), peers: union(p.peers, q.peers),
	}
}

func (p profile) then(q profile) profile {
	p.started = slices.DeleteFunc(slices.Clone(p.started), func(r uniform.Requests) bool { return slices.ContainsFunc(q.awaited, r.Meet) })
	return p.or(q)
}

func (c *checker) profileOf(steps []uniform.Step) (p profile) {
	for _, step := range steps {
		p = p.then(c.profile(step))
	}
	return p
}

func (c *checker) profile(step uniform.Step) profile {
	p, ok := c.ofSteps[step]
	if !ok {
		p = c.makeProfile(step)
		c.ofSteps[step] = p
	}
	return p
}

func (c *checker) makeProfile(step uniform.Step) profile {
	c.meter.Spend(1)
	switch step := step.(type) {
	case *uniform.Choice:
		return c.profileOf(step.Arms[0]).or(c.profileOf(step.Arms[1]))
	case *uniform.Loop:
		p := c.profileOf(step.Body)
		if !step.Counted && !isAgreed(step) {
			p.spins = cmp.Or(p.spins, p.polls)
		}
		// Ranks that leave in different trips may differ in all that they do on the way out.
		p.other = p.other || c.profileOf(step.Tails).talks() && worst(nil, step.Decisions) != nil
		return p
	case *uniform.Call:
		return c.profileOfCall(step)
	}
	e := step.(*uniform.Event)
	p := profile{meets: e.Class == uniform.Collective, unseen: e.Class == uniform.Unseen}
	if e.In.Call != nil && polls(e.In.Call) {
		p.polls = e
	}
	switch call := e.In.Call; {
	case e.Class != uniform.Message:
	case call != nil && call.Kind == m0.Background:
	case call != nil && !c.excludes && (call.Kind == m0.Lock || call.Kind == m0.Unlock || call.Kind == m0.Flush):
		// Shared locks wait at most until the target is in some call of MPI, as it is if it blocks.
	case call != nil && call.Kind == m0.EndAccess:
		p.sends, p.awaited = true, []uniform.Requests{e.Requests}
	case call != nil && call.Kind.Signals():
		p.sends, p.receives, p.started = e.Dest != nil, e.Source != nil, []uniform.Requests{e.Requests}
	case call == nil || !isPlain(call):
		p.other = true
	case call.Kind.Transfers():
		p.sends, p.receives = e.Dest != nil, e.Source != nil
		if p.peers = []*uniform.Term{transfer{Event: e}.peer().Term}; call.Flags&m0.Nonblocking != 0 {
			p.started = []uniform.Requests{e.Requests}
		}
	default:
		p.awaited = []uniform.Requests{e.Requests}
	}
	return p
}

func polls(call *m0.MPICall) bool {
	return call.Kind == m0.WaitAny || call.Kind == m0.WaitSome || call.Kind == m0.Flush || call.Kind == m0.Unlock || strings.HasPrefix(call.Name, "MPI_Rget")
}

// isAgreed reports whether all ranks leave a loop together. None then goes by what it has
// polled, as that is never the same.
func isAgreed(loop *uniform.Loop) bool {
	return len(loop.Decisions) > 0 && worst(nil, loop.Decisions) == nil
}

// isPlain reports whether a call is an ordinary send, receive or wait.
func isPlain(call *m0.MPICall) bool {
	if call.Kind.Transfers() {
		return call.Flags&m0.Persistent == 0 && call.Form == m0.Plain && (call.Kind != m0.Sendrecv || call.Flags&m0.Nonblocking == 0)
	}
	return call.Kind.Waits() || call.Kind == m0.FreeRequest
}

func (c *checker) profileOfCall(call *uniform.Call) profile {
	p, ok := c.profiles[call.Body]
	if !ok {
		c.profiles[call.Body] = profile{meets: true, other: call.Body.Recursive && c.hasMessage(call.Body, map[*uniform.Body]bool{})}
		p = c.profileOf(call.Body.Steps)
		c.profiles[call.Body] = p
	}
	var peers []*uniform.Term
	for i, arg := range call.Args {
		name := arg.Term
		if i < len(call.Body.Params) {
			name = call.Body.Params[i]
		}
		if _, constant := name.Const(); !constant && slices.ContainsFunc(p.peers, func(t *uniform.Term) bool { base, _ := t.Linear(); return t == name || base == name }) {
			peers = append(peers, arg.Term)
		}
	}
	p.peers, p.byArgument = peers, peers != nil
	if p.routines = p.routines || p.whole() && !p.byArgument; p.whole() {
		p.polls = nil // a loop around a round must be agreed on anyway
	}
	return p
}

func (c *checker) hasMessage(b *uniform.Body, seen map[*uniform.Body]bool) (found bool) {
	seen[b] = true
	uniform.Walk(b.Steps, func(step uniform.Step) {
		switch c.meter.Spend(1); step := step.(type) {
		case *uniform.Event:
			found = found || step.Class == uniform.Message
		case *uniform.Call:
			found = found || !seen[step.Body] && c.hasMessage(step.Body, seen)
		}
	})
	return found
}

// A transfer is one side of a message, and the calls that lead to it.
type transfer struct {
	*uniform.Event
	scope    *uniform.Scope
	receives bool
}

func (t transfer) peer() *uniform.Value {
	if t.receives || t.Dest == nil {
		return t.Source
	}
	return t.Dest
}

// waits reports whether the call itself may block.
func (t transfer) waits() bool {
	return t.In.Call.Flags&m0.Nonblocking == 0 && t.In.Call.Kind != m0.Post
}

// hasTable reports whether the peer is read from memory, here or by a caller.
func (t transfer) hasTable() bool {
	base, _, _ := t.scope.Resolve(t.peer().Term)
	return t.Table != nil || t.peer().Level != uniform.Same && base.Loaded()
}

func (t transfer) tag() *uniform.Value {
	if t.receives {
		return t.RecvTag
	}
	return t.SendTag
}

func (t transfer) path() obligation.Path {
	p := obligation.Path{Event: t.Event}
	for s := t.scope; s != nil && s.Body.Func.Name != "main"; s = s.Outer {
		p = p.Below(s.Call)
	}
	return p
}

func sides(e *uniform.Event, scope *uniform.Scope) (list []transfer) {
	if e.Dest != nil {
		list = append(list, transfer{e, scope, false})
	}
	if e.Source != nil {
		list = append(list, transfer{e, scope, true})
	}
	return list
}

// transfers lists those of some steps. Of a routine it lists none again for a call on the same groups.
func (c *checker) transfers(steps []uniform.Step, scope *uniform.Scope) (list []transfer) {
	seen := map[*uniform.Body]*uniform.Scope{}
	var visit func([]uniform.Step, *uniform.Scope)
	visit = func(steps []uniform.Step, scope *uniform.Scope) {
		uniform.Walk(steps, func(step uniform.Step) {
			switch c.meter.Spend(1); step := step.(type) {
			case *uniform.Event:
				list = append(list, sides(step, scope)...)
			case *uniform.Call:
				inner := &uniform.Scope{Call: step, Outer: scope}
				if c.profile(step).talks() && !scope.Has(step.Body) && !inner.SameGroups(seen[step.Body]) {
					if c.profile(step).whole() {
						seen[step.Body] = inner
					}
					visit(step.Body.Steps, inner)
				}
			}
		})
	}
	visit(steps, scope)
	return list
}
