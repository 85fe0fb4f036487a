package uniform

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// A state is what is known of the ranks that reach a point by some ways.
type state struct {
	owner  *owner
	slots  trie[Value]
	memory trie[object]

	path      []turn // the forks that other states have left by another side, oldest first
	history   *history
	finalized bool // some of its ranks have ended by MPI_Finalize, and not by an abort
	ended     bool // its ranks have stopped, so only the path and the history are of use

	// epoch is equal in two states whose ranks have made the same collectives since they
	// were together, so that the results of the next are equal too.
	epoch *Term
	sent  *broadcast

	colours *colour
}

// A fork is one evaluation of a condition.
type fork struct {
	Decision
	serial  int64
	holders int      // the states that have it on their path
	history *history // at the time
}

// A turn is the side of a fork that a state came by. A state that is merged from
// several sides gets a side of its own.
type turn struct {
	*fork
	side    int64
	partial bool // some of the state's ranks have not passed the fork at all
}

// The sides of a Branch.
const (
	yes = -1
	no  = -2
)

func (t turn) plain() bool { return t.side == yes || t.side == no }

// holds reports whether all ranks of the state have found the condition as side says.
func (t turn) holds() bool { return t.plain() && !t.partial }

// snapshot returns a copy of s that takes no part in the count of a fork's holders.
func (s *state) snapshot() *state {
	c := *s
	s.owner, c.owner = new(owner), new(owner)
	return &c
}

// split parts s into one state for each side.
func (a *analysis) split(s *state, d Decision, sides ...int64) []*state {
	a.serial++
	f := &fork{Decision: d, serial: a.serial, holders: len(sides), history: s.history}
	for _, t := range s.path {
		t.holders += len(sides) - 1
	}
	a.meter.Spend(len(s.path) / 8)
	parts := make([]*state, len(sides))
	for i, side := range sides {
		parts[i] = s.snapshot()
		parts[i].path = append(slices.Clip(s.path), turn{fork: f, side: side})
	}
	return parts
}

func (s *state) drop() {
	for _, t := range s.path {
		t.holders--
	}
}

// parting calls visit for each fork at which a rank of s and one of u may have parted.
// The last fork that they passed together is on both paths, with other sides.
func parting(s, u *state, visit func(mine, theirs turn)) {
	for x, y := s.path, u.path; len(x) > 0 && len(y) > 0; {
		order := cmp.Compare(x[0].serial, y[0].serial)
		if order == 0 && x[0].side != y[0].side {
			visit(x[0], y[0])
		}
		if order <= 0 {
			x = x[1:]
		}
		if order >= 0 {
			y = y[1:]
		}
	}
}

// partedAfter returns the serial of the last fork at which two paths part, or 0 if that is no later than another.
func partedAfter(x, y []turn, other int64) int64 {
	for i, j := len(x)-1, len(y)-1; i >= 0 && j >= 0 && min(x[i].serial, y[j].serial) > other; {
		order := cmp.Compare(x[i].serial, y[j].serial)
		if order == 0 && x[i].side != y[j].side {
			return x[i].serial
		}
		if order >= 0 {
			i--
		}
		if order <= 0 {
			j--
		}
	}
	return 0
}

// mergeAll returns the one state of the ranks of several, or nil. Those that parted last
// are merged first, so that each choice has only its own conditions.
func (a *analysis) mergeAll(states []*state, result int) *state {
	// States are listed by the code that they come from. Nested code is close, and late forks are last.
	const near, recent = 8, 64
	for len(states) > 1 {
		first, second, latest := len(states)-2, len(states)-1, int64(0)
		for j := len(states) - 1; j > max(0, len(states)-recent) && len(states) > 2; j-- {
			for i := j - 1; i >= max(0, j-near); i-- {
				if serial := partedAfter(states[i].path, states[j].path, latest); serial > 0 {
					first, second, latest = i, j, serial
				}
			}
		}
		a.meter.Spend(min(len(states), recent)/4 + len(states[second].path)/16)
		states[first] = a.merge(states[first], states[second], result)
		states = slices.Delete(states, second, second+1)
	}
	if len(states) == 0 {
		return nil
	}
	return states[0]
}

// merge uses up two states. At the end of a function, result is the slot that it returns.
func (a *analysis) merge(s, u *state, result int) *state {
	var decisions []Decision
	plain, swapped := true, false
	parting(s, u, func(mine, theirs turn) {
		decisions = append(decisions, mine.Decision)
		plain = plain && mine.plain() && theirs.plain()
		swapped = mine.side == no
	})
	if swapped {
		s, u = u, s
	}
	var cond *Term
	if plain && len(decisions) == 1 {
		cond = decisions[0].Term
	} else if len(decisions) == 1 {
		decisions[0].Term = nil
	}

	before := common(s.history, u.history)
	choice := &Choice{Decisions: decisions, Arms: [2][]Step{s.history.since(before), u.history.since(before)}}
	if len(choice.Arms[0])+len(choice.Arms[1]) > 0 {
		before = before.then(choice)
		for i, side := range [...]*state{s, u} {
			if result != m0.None && !side.ended && side.slots.get(result) != nil {
				choice.Results[i] = side.slots.get(result).Term
			}
		}
	}
	path := a.mergePaths(s.path, u.path)
	finalized := s.finalized || u.finalized
	switch {
	case s.ended:
		s = u
	case !u.ended:
		a.mergeValues(s, u, decisions, cond)
	}
	s.path, s.history, s.finalized = path, before, finalized
	return s
}

// gate returns the agreement on a choice by some decisions.
func gate(decisions []Decision) (all Agreement) {
	for _, d := range decisions {
		one := d.operand()
		one.Why = one.Why.then(d.In, "", true)
		one.Assumes &^= fromBroadcast
		all = all.and(one)
	}
	return all
}

func (a *analysis) mergePaths(x, y []turn) (path []turn) {
	a.serial++
	for len(x)+len(y) > 0 {
		var t turn
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].serial < y[0].serial:
			t, x = x[0], x[1:]
			t.partial = true
		case len(x) == 0 || y[0].serial < x[0].serial:
			t, y = y[0], y[1:]
			t.partial = true
		default:
			if t = x[0]; t.side != y[0].side {
				t.side = a.serial
			}
			t.partial = t.partial || y[0].partial
			t.holders--
			x, y = x[1:], y[1:]
		}
		if t.holders > 1 {
			path = append(path, t)
		}
	}
	return path
}

// mergeValues makes s hold its own values where cond holds, and else those of u.
func (a *analysis) mergeValues(s, u *state, decisions []Decision, cond *Term) {
	gate := gate(decisions)
	// Most of the functions that a lost pointer may lead to are never called there.
	guessed := slices.ContainsFunc(decisions, func(d Decision) bool { return d.In.Op == m0.Call && d.to != nil && d.to.open })
	first, second := cond.onlyAlone(a.world, true), cond.onlyAlone(a.world, false)
	choose := func(x, y Value) Value {
		if first && x.Term != y.Term { // a rank that is alone agrees with itself
			x.Agreement = Agreement{}
		} else if second && x.Term != y.Term {
			y.Agreement = Agreement{}
		}
		if gate.Level != Same && x.Term != y.Term {
			if v, ok := a.unpacked(s, u, x, y); ok {
				return v
			}
			if v, ok := a.unpacked(u, s, y, x); ok {
				return v
			}
		}
		v := a.named(a.choose(gate, cond, x, y))
		if guessed && x.Level != y.Level {
			v.Agreement = v.withoutEvidence()
		}
		return v
	}
	a.combineStates(s, u, choose)
	if s.epoch != u.epoch {
		s.epoch = a.fresh(atom)
	}
	s.sent = s.sent.sharedWith(u.sent)
	s.colours = s.colours.keep(func(c *colour) bool { return u.colours.groupOf(c.term) == c.group })
}

// choose returns x for some ranks and y for the others.
func (a *analysis) choose(gate Agreement, cond *Term, x, y Value) Value {
	v := either(x, y)
	if x.Term != nil && x.Term == y.Term {
		return v
	}
	if v.Term = nil; !a.foreign(x.Term) && !a.foreign(y.Term) {
		v.Term = a.choice(cond, x.Term, y.Term)
	}
	if (x.Assumes|y.Assumes)&copied != 0 && v.Level == Differs { // it may be used only where it is shared
		v.Level = Relayed
	}
	if gate.Level == Same {
		v.Assumes |= gate.Assumes
		return v
	}
	byRank := cond.ByRank()
	for _, pair := range [...][2]Value{{x, y}, {y, x}} {
		if pair[0].Term != nil && pair[0].Term.Kind == received && !pair[1].Term.Closed() || pair[0].Assumes&(fromBroadcast|copied) != 0 && byRank {
			v.Level, v.Why, v.Within = Relayed, gate.Why, nil // one rank may have sent its own
			return v
		}
	}
	coherent := v.Within == own && gate.Within != nil && v.to != nil && !v.to.open &&
		!slices.ContainsFunc(v.to.groups, func(g *Group) bool { return !gate.Within.includes(g) })
	if v.Agreement = v.or(gate); coherent {
		v.Within = own
	}
	return v
}

// combineStates sets each value of s to f of it and that of u, and reports whether any changed.
func (a *analysis) combineStates(s, u *state, f func(x, y Value) Value) (changed bool) {
	slots := a.frame.fn.Slots
	s.slots.diff(u.slots, func(slot int, x, y *Value) {
		if (x == nil || y == nil) && slots[slot].Name == "" && slot != a.frame.result {
			return // a temporary of one arm is not read again
		}
		old := *cmp.Or(x, &unset)
		if v := f(old, *cmp.Or(y, &unset)); v != old {
			s.slots.set(s.owner, slot, &v)
			changed = true
		}
	})
	return a.combineMemory(s, u, f) || changed
}

func (a *analysis) combineMemory(s, u *state, f func(x, y Value) Value) (changed bool) {
	s.memory.diff(u.memory, func(place int, x, y *object) {
		a.meter.Spend(1)
		initial := a.initial(m0.Place(place))
		old, other := cmp.Or(x, initial), cmp.Or(y, initial)
		merged := cmp.Or(old, other) // an object that one side has not made is of no concern to it
		if old != nil && other != nil {
			merged = a.combine(old, other, f)
		}
		if merged != old {
			s.memory.set(s.owner, place, merged)
			changed = true
		}
	})
	return changed
}
