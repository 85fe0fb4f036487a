package everysize

import "slices"

// extrapolate guesses the state ahead of the trip for the generic rank, from the
// states ahead of the trip for rank first and of the trip before that.
func (a *attempt) extrapolate(before, now *process, first linear, direction int64) *process {
	guess, _ := a.combine(now, before, func(v, old value) value {
		if v == old {
			return v
		}
		step := v.minus(old.linear)
		if !v.changesAlong() || v.kind != old.kind || v.id != old.id || !v.tame() || !step.isConstant() || !tameFactor(step.c) {
			return value{}
		}
		v.linear = v.plus(linear{r: 1}.minus(first).times(step.c * direction))
		return unless(!v.tame(), v)
	})
	return guess
}

// induct weakens a guess at the state ahead of the trip for a generic rank, until
// each trip is shown to leave that state for the next rank. It returns the guess
// and the end of a trip for each lane, or nil if some trip does not come round.
func (x *exec) induct(guess *process, lanes []class, direction int64, run func(*exec) bool) (*process, []*process) {
	next := linear{r: 1, c: direction}
	var trips []*process
	for len(trips) < len(lanes) {
		trip := &exec{viewer{attempt: x.attempt, focus: &lanes[len(trips)]}, x.clone(guess), true}
		if trip.ops = slices.Clone(trip.ops); !run(trip) {
			return nil, nil
		}
		trips = append(trips, trip.process)
		weaker, changed := x.weaken(guess, trip.process, func(v, got value) bool {
			v.linear = v.with(next)
			return v == got
		})
		if changed {
			guess, trips = weaker, nil
		}
	}
	return guess, trips
}

// placed returns the state that a guess gives for one rank.
func (a *attempt) placed(guess *process, rank linear) *process {
	return a.mapped(guess, func(v value) value {
		v.linear = v.with(rank)
		return v
	})
}
