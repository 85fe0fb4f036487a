package uniform

import (
	"slices"

	"mpidl/extract/m0"
)

// A trip is one pass over a loop, from a state that stands for the start of any trip.
type trip struct {
	*m0.Loop
	id    int64
	again []*state
	exits []exit
}

type exit struct {
	*state
	to int
}

// A seed is the head of a loop as it was last time. Starting from it, nested loops cost
// the sum of their passes and not the product. Any start is sound, as the head is only
// accepted once a pass adds nothing to it.
type seed struct {
	*state
	id int64
}

// repeat runs a loop, which is entered by s if that is not nil.
func (a *analysis) repeat(s *state, loop *m0.Loop) {
	f := a.frame
	s, jumps := a.sideEntries(s, loop)
	if s == nil {
		return
	}
	a.serial++
	id, step, path := a.serial, &Loop{In: &f.fn.Code[loop.Head-1]}, s.path
	head := s.snapshot()
	a.prepare(head, loop, id, step)
	around, outer := f.loop, a.outer
	a.outer = append(slices.Clip(outer), path)
	var t *trip
	var back *state
	for changed := true; changed; {
		t = &trip{Loop: loop, id: id}
		f.loop = t
		era := a.era
		start := head.snapshot()
		for _, pc := range jumps {
			parts := a.split(start, Decision{In: step.In, Value: Value{Agreement: lost(step.In, "a jump leads into this loop")}}, yes, no)
			start, f.waiting[pc] = parts[0], append(f.waiting[pc], parts[1])
		}
		a.flow(start, loop.Head, loop.End)
		back = a.mergeAll(t.again, m0.None)
		changed = back != nil && (a.combineStates(head, back, a.widening(id)) || a.era != era)
	}
	if f.loop, a.outer = around, outer; around != nil {
		if f.heads == nil {
			f.heads = map[int]seed{}
		}
		f.heads[loop.Head] = seed{head, id}
	}
	if back != nil {
		a.describe(step, s, head, back, t)
	}
	if len(t.exits) == 0 { // its ranks stay for ever
		if back != nil && len(step.Body) == 0 {
			a.giveUp(step.In, "a loop without an end")
		}
		t.exits = []exit{{&state{history: head.history, ended: true}, len(f.fn.Code) - 1}}
	}
	a.leave(s, back, t)
}

// sideEntries merges into s the states that jump into a loop, and says where they go.
func (a *analysis) sideEntries(s *state, loop *m0.Loop) (_ *state, jumps []int) {
	var states []*state
	for pc := loop.Head; pc <= loop.End; pc++ {
		if waiting := a.frame.waiting[pc]; waiting != nil {
			states, a.frame.waiting[pc] = append(states, waiting...), nil
			if pc > loop.Head {
				jumps = append(jumps, pc)
			}
		}
	}
	if s != nil {
		states = append(states, s)
	}
	return a.mergeAll(states, m0.None), jumps
}

// prepare makes a first guess at the head of a loop.
func (a *analysis) prepare(head *state, loop *m0.Loop, id int64, step *Loop) {
	f, widen, talks := a.frame, a.widening(id), false
	for pc := loop.Head; pc <= loop.End; pc++ {
		in := &f.fn.Code[pc]
		talks = talks || a.Talks[f.fn.ID] && a.Communicates(a.here(pc))
		if in.Dst != m0.None && head.slots.get(in.Dst) != nil {
			old := *head.slots.get(in.Dst)
			if old.Term.Kind == Constant && (in.Op != m0.Assign || in.X.Op < m0.Convert) { // it may be a status that stays
				continue
			}
			head.slots.set(head.owner, in.Dst, new(widen(old, Value{Agreement: old.Agreement, to: nowhere})))
		}
	}
	if last, ok := f.heads[loop.Head]; ok {
		a.combineStates(head, last.state, func(x, y Value) Value {
			if y.Term != nil && y.Term.Kind == phi && y.Term.N == last.id {
				return widen(x, y)
			}
			return x
		})
	}
	if head.path = nil; talks {
		head.history, head.epoch = head.history.then(step), a.fresh(atom)
	}
}

// widening returns the function that makes a value at the head of a loop stand for
// another too. The ranks that start a trip together have made equally many before.
func (a *analysis) widening(id int64) func(old, next Value) Value {
	return func(old, next Value) Value {
		v := either(old, next)
		switch {
		case old.Term != nil && (old.Term == next.Term || old.Term.Kind == phi && old.Term.N == id):
			v.Term = old.Term
		default:
			v.Term = a.fresh(phi)
			v.Term.N = id
		}
		if v = v.acrossTrips(id); v.Term == old.Term && v.like(old.Agreement) && v.to.equal(old.to) {
			return old
		}
		return v
	}
}

// acrossTrips returns v without agreement within a group that may be another in the next trip of a loop.
func (v Value) acrossTrips(id int64) Value {
	if v.Within != nil && v.Within.handle != nil && v.Within.handle.born >= id {
		return v.portable()
	}
	return v
}

// describe fills in the step of a loop.
func (a *analysis) describe(step *Loop, entry, head, back *state, t *trip) {
	step.Body, step.Decisions = back.history.since(head.history), t.ending(back, func(exit) bool { return true })
	for _, e := range t.exits {
		if len(step.Decisions) > 0 {
			step.Tails = append(step.Tails, e.history.since(head.history)...)
		}
	}
	if len(step.Body) == 0 || len(step.Decisions) != 1 {
		return
	}
	// The condition, with each counter replaced by its start and its step.
	counters := map[*Term]*Term{}
	head.slots.diff(back.slots, func(slot int, x, y *Value) {
		if first := entry.slots.get(slot); x != nil && y != nil && first != nil {
			if next := y.Term; next.is(Operation) && next.Op == m0.Add && next.X == x.Term && (next.Y.Kind == Constant || next.Y.onSizeAlone()) {
				step.Counters = append(step.Counters, Counter{x.Term, *first, next.Y})
				counters[x.Term] = a.apply("counter", first.Term, next.Y)
			}
		}
	})
	side := back.path[slices.IndexFunc(back.path, func(t turn) bool { return t.In == step.Decisions[0].In })].side
	if step.While = side == yes; step.Decisions[0].Level == Differs && step.isEven() {
		step.Decisions[0].Level = Lost
	}
	counts, moves := false, false
	step.Trips = a.apply("trips", a.rebuild(step.Decisions[0].Term, func(leaf *Term) *Term {
		if counter, ok := counters[leaf]; ok {
			counts = true
			return counter
		}
		moves = moves || leaf.born >= t.id
		return leaf
	}), a.constant(m0.I64, side))
	step.Counted = counts && !moves
}

// ending returns the decisions by which one rank may leave a loop, at an exit that counts, and another go on.
// Those that stay may need, in the next trip, some that have left with another group.
func (t *trip) ending(back *state, counts func(exit) bool) (decisions []Decision) {
	var seen []*fork
	for _, e := range t.exits {
		if counts(e) {
			parting(back, e.state, func(at, _ turn) {
				if !slices.Contains(seen, at.fork) {
					d := at.Decision
					if d.Value = d.acrossTrips(t.id); e.ended && !e.finalized { // little stands between it and the end of the job
						d.Agreement = d.withoutEvidence()
					}
					seen, decisions = append(seen, at.fork), append(decisions, d)
				}
			})
		}
	}
	return decisions
}

// leave sends on the states that come out of a loop. Their ranks may have made different
// numbers of trips, which bears on all that has changed, and on which exit they take.
func (a *analysis) leave(entry, back *state, t *trip) {
	exits := t.exits
	var decisions []Decision
	var trips Agreement
	if back != nil {
		for _, e := range exits {
			if !e.ended && len(e.path) == 1 {
				a.combineStates(e.state, back, keptEvidence)
			}
		}
		trips = gate(t.ending(back, func(e exit) bool { return !e.ended }))
		decisions = t.ending(back, func(e exit) bool { return !e.ended || e.finalized })
		back.drop()
	}
	var forks []*fork
	for _, d := range decisions {
		a.serial++
		d.Term = nil
		forks = append(forks, &fork{Decision: d, serial: a.serial, holders: len(exits), history: entry.history})
	}
	for _, t := range entry.path {
		t.holders += len(exits) - 1
	}
	for _, e := range exits {
		if !e.ended && trips != (Agreement{}) {
			start := entry.snapshot()
			e.memory.diff(entry.memory, func(place int, _, _ *object) {
				if a.object(entry, m0.Place(place)) == nil {
					start.memory.set(start.owner, place, &object{rest: unset})
				}
			})
			a.combineStates(e.state, start, func(x, before Value) Value {
				if x == none || x.Term == before.Term && x.Term != nil || x.Term.Closed() {
					return x
				}
				v := a.choose(trips, nil, x, none)
				v.Term = x.Term
				return a.named(v)
			})
		}
		a.serial++
		e.path = slices.Concat(entry.path, e.path)
		for _, f := range forks {
			e.path = append(e.path, turn{fork: f, side: a.serial})
		}
	}
	for _, e := range exits {
		a.goTo(e.state, e.to)
	}
}
