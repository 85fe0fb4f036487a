package sequence

import (
	"slices"

	"mpidl/analyze/internal/uniform"
)

// A cursor is the steps that are left of an arm, with the calls that have been opened.
type cursor struct {
	steps []uniform.Step
	scope *uniform.Scope
	rest  *cursor
	held  bool // a message may have blocked its ranks since the last collective that has matched
}

func (c cursor) push(steps []uniform.Step, scope *uniform.Scope) cursor {
	return cursor{steps, scope, &c, c.held}
}

func (c cursor) next() cursor {
	c.steps = c.steps[1:]
	return c
}

// A matcher compares the arms of one choice, on the groups that its decisions may divide.
// The members of any other group all take one arm.
type matcher struct {
	*checker
	decisions []uniform.Decision
	assumes   uniform.Assumptions
	trusted   uniform.Level // at which a choice counts as agreed on; above Same, a match proves nothing
	met       bool          // a collective has matched
	stuck     [2]cursor     // where the comparison failed
	cut       [2]bool       // a side has aborted where the other goes on
}

// divided returns what of some steps concerns the matcher.
func (m *matcher) divided(steps []uniform.Step, scope *uniform.Scope) (list []reach) {
	for _, r := range m.reach(steps) {
		r.group = scope.Group(r.group)
		if _, found := m.dividing(m.decisions, r.group); found {
			for s := scope; s != nil; s = s.Outer {
				r.Path = r.Below(s.Call)
			}
			list = append(list, r)
		}
	}
	return list
}

func (m *matcher) concerns(steps []uniform.Step, scope *uniform.Scope) bool {
	return slices.ContainsFunc(m.divided(steps, scope), func(r reach) bool { return r.Event.Class == uniform.Collective })
}

func isAbort(s uniform.Step) bool {
	e, ok := s.(*uniform.Event)
	return ok && e.Class == uniform.Abort
}

// head moves on to the next step that matters, which is nil at the end. An abort after a
// message does not count in a proof: the partner may wait in a collective first.
func (m *matcher) head(c cursor) (uniform.Step, cursor) {
	for {
		switch m.meter.Spend(1); {
		case len(c.steps) == 0 && c.rest == nil:
			return nil, c
		case len(c.steps) == 0:
			c = cursor{c.rest.steps, c.rest.scope, c.rest.rest, c.held}
		case isAbort(c.steps[0]) && (!c.held || m.trusted > uniform.Same) || m.concerns(c.steps[:1], c.scope):
			return c.steps[0], c
		default:
			c.held = c.held || m.hasMessage(c.steps[:1])
			c = c.next()
		}
	}
}

// pass moves over a step that has matched.
func (m *matcher) pass(c cursor) cursor {
	c.held = m.hasMessage(c.steps[:1])
	return c.next()
}

// match reports whether two sequences of collectives are equal. A rank that aborts ends
// the job, so nothing has to match from there on.
func (m *matcher) match(left, right cursor) bool {
	for {
		var x, y uniform.Step
		x, left = m.head(left)
		y, right = m.head(right)
		switch unopened := left.scope == nil && right.scope == nil; {
		case x == nil && y == nil, isAbort(x) && isAbort(y):
			return true
		case isAbort(x), isAbort(y):
			m.cut = [2]bool{m.cut[0] || isAbort(x), m.cut[1] || isAbort(y)}
			return true
		case x == y && unopened: // they made it before they parted
			left, right = m.pass(left), m.pass(right)
		case x != nil && y != nil && m.same(x, y, left.scope, right.scope):
			if e, ok := x.(*uniform.Event); ok && e.Ends() {
				return true
			}
			left, right, m.met = m.pass(left), m.pass(right), true
		case unopened && (m.rejoin(x, y, &left) || m.rejoin(y, x, &right)), m.open(x, &left), m.open(y, &right):
		default:
			m.stuck = [2]cursor{left, right}
			return false
		}
	}
}

// rejoin replaces a choice that all ranks agree on by the one arm in which the other side has
// started out. If they take the other arm, no rank is on that side.
func (m *matcher) rejoin(step, other uniform.Step, c *cursor) bool {
	choice, ok := step.(*uniform.Choice)
	if !ok || slices.ContainsFunc(choice.Decisions, func(d uniform.Decision) bool { return d.Level > m.trusted }) {
		return false
	}
	for side, arm := range choice.Arms {
		if first, at := m.head(cursor{steps: arm}); first != nil && (first == other || m.rejoin(first, other, &at)) && !m.has(choice.Arms[1-side], other) {
			*c = c.next().push(arm, nil)
			for _, d := range choice.Decisions {
				m.assumes |= d.Assumes
			}
			return true
		}
	}
	return false
}

func (m *matcher) has(steps []uniform.Step, wanted uniform.Step) (found bool) {
	uniform.Walk(steps, func(step uniform.Step) {
		m.meter.Spend(1)
		found = found || step == wanted
	})
	return found
}

// open replaces a call by its steps, or a choice by an arm that stands for both.
func (m *matcher) open(step uniform.Step, c *cursor) bool {
	switch step := step.(type) {
	case *uniform.Call:
		if c.scope.Has(step.Body) {
			return false
		}
		*c = c.next().push(step.Body.Steps, &uniform.Scope{Call: step, Outer: c.scope})
		return true
	case *uniform.Choice:
		for i, arm := range step.Arms {
			if first, _ := m.head(cursor{steps: arm, scope: c.scope, held: c.held}); isAbort(first) {
				*c = c.next().push(step.Arms[1-i], c.scope)
				return true
			}
		}
		// An arm that has matched only up to an abort says nothing of the rest of the other.
		before := m.cut
		m.cut = [2]bool{}
		matches := m.match(cursor{step.Arms[0], c.scope, nil, c.held}, cursor{step.Arms[1], c.scope, nil, c.held})
		cut := m.cut
		m.cut = before
		for i, arm := range step.Arms {
			if matches && !cut[i] && !slices.ContainsFunc(slices.Concat(step.Arms[:]...), isAbort) {
				*c = c.next().push(arm, c.scope)
				c.held = c.held || m.hasMessage(step.Arms[1-i])
				return true
			}
		}
	}
	return false
}

func (m *matcher) matchSteps(x, y []uniform.Step, left, right *uniform.Scope) bool {
	return m.match(cursor{steps: x, scope: left}, cursor{steps: y, scope: right})
}

func (m *matcher) same(x, y uniform.Step, left, right *uniform.Scope) bool {
	equal := func(a, b *uniform.Term) bool { return uniform.Equal(a, left, b, right) }
	switch x := x.(type) {
	case *uniform.Event:
		y, ok := y.(*uniform.Event)
		if !ok || x.Name != y.Name || !equal(x.Comm.Term, y.Comm.Term) || x.Root != nil && !equal(x.Root.Term, y.Root.Term) {
			return false
		}
		if x.Test != nil && y.Test != nil && !equal(x.Test, y.Test) { // ranks of one colour may then disagree on what each has made it from
			return false
		}
		if !slices.EqualFunc(x.Amounts, y.Amounts, func(a, b uniform.Value) bool { return equal(a.Term, b.Term) }) {
			m.assumes |= uniform.AgreedCounts
		}
		mine, counted := x.Significant()
		theirs, _ := y.Significant()
		return !counted || equal(mine.Term, theirs.Term) || !mine.Term.Closed() && !theirs.Term.Closed()
	case *uniform.Call:
		y, ok := y.(*uniform.Call)
		return ok && x.Body == y.Body && equal(x.Inputs, y.Inputs)
	case *uniform.Loop:
		y, ok := y.(*uniform.Loop)
		return ok && equal(x.Trips, y.Trips) && m.matchSteps(x.Body, y.Body, left, right)
	case *uniform.Choice:
		y, ok := y.(*uniform.Choice)
		return ok && len(x.Decisions) == 1 && len(y.Decisions) == 1 && equal(x.Decisions[0].Term, y.Decisions[0].Term) &&
			m.matchSteps(x.Arms[0], y.Arms[0], left, right) && m.matchSteps(x.Arms[1], y.Arms[1], left, right) &&
			(m.cut != [2]bool{true, true} || x.Decisions[0].Level <= m.trusted) // else each side may take the arm in which it goes on
	}
	return false
}

// blame returns the collective at which the comparison failed, and the one that the other
// arm makes there. The difference is definite if no finer comparison could remove it.
func (m *matcher) blame(unseen [2]bool) (culprit, other reach, definite bool) {
	var rest [2][]reach
	var aborts [2]bool
	for i, c := range m.stuck {
		for at := &c; at != nil; at = at.rest {
			aborts[i] = aborts[i] || slices.ContainsFunc(at.steps, isAbort)
			for _, r := range m.divided(at.steps, at.scope) {
				if r.Event.Class == uniform.Collective {
					rest[i] = append(rest[i], r)
				}
			}
		}
	}
	x, isEvent := first(m.stuck[0]).(*uniform.Event)
	if y, ok := first(m.stuck[1]).(*uniform.Event); ok && isEvent {
		if x.Ends() {
			return rest[1][0], rest[0][0], !unseen[0]
		}
		return rest[0][0], rest[1][0], !unseen[0] && !unseen[1] && !x.Frees() && !y.Frees() && (x.Name != y.Name || differ(x.Root, y.Root))
	}
	for i := range rest {
		if _, decides := first(m.stuck[i]).(*uniform.Choice); decides && m.met {
			continue // it may go by what the other arm has told it
		}
		for _, r := range rest[i] {
			matched := slices.ContainsFunc(rest[1-i], func(o reach) bool { return o.Event.Name == r.Event.Name })
			if matched || unseen[1-i] || aborts[1-i] {
				continue
			}
			if d, _ := m.dividing(m.decisions, r.group); m.parts(d, r.group) && !r.Event.Ends() {
				return r, other, true
			} else if !definite || r.Event.Ends() {
				culprit, definite = r, true
			}
		}
	}
	return culprit, other, definite
}

func first(c cursor) uniform.Step {
	if len(c.steps) == 0 {
		return nil
	}
	return c.steps[0]
}

func differ(a, b *uniform.Value) bool {
	if a == nil || b == nil {
		return false
	}
	x, known := a.Term.Const()
	y, alsoKnown := b.Term.Const()
	return known && alsoKnown && x != y
}
