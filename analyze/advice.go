package analyze

import (
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/search"
	"mpidl/analyze/internal/witness"
)

// What a report says of buffering and of races is found out by a search of its own. Those
// are made only for the size at which a finding is shown.

// An answer is that of such a search, which may not have been made or have found out.
type answer uint8

const (
	open answer = iota
	yes
	no
)

// advice is what is known of a deadlock beyond its witness.
type advice struct {
	hiddenByBuffering answer
	canFinish         answer // with other choices of MPI
}

// advisePart is the part of a search's budget that each of these gets.
const advisePart = 8

// retell tells of the deadlock of a size again, with all that can be found out.
func (d *decider) retell() []Finding {
	config := d.config
	config.MaxSteps /= advisePart
	config.Agree = d.Verdict == Possible
	if d.byTheorem && d.NP <= mostRetraced { // a theorem does not say how the ranks have come to their stops
		if r, _ := d.search(config, search.Refute); r.Real() {
			d.deadlock = r.Deadlock
		}
	}
	var known advice
	if len(d.deadlock.Races) > 0 {
		switch r, m := d.searchOnce(config, search.Finish, search.Limits{States: d.maxStates}); {
		case r.Runs && !m.Assumed:
			known.canFinish = yes
		case !r.Runs && r.Obstacle == nil:
			known.canFinish = no
		}
	}
	if !d.opts.InfiniteBuffering && d.deadlock.Early == nil && d.NP <= mostRetraced &&
		slices.ContainsFunc(d.deadlock.Stops, func(s witness.Stop) bool { return s.Kind == witness.Sending || s.Kind == witness.Receiving }) {
		config.Buffering, config.Agree = machine.InfiniteBuffering, true
		switch r, _ := d.search(config, search.Refute); {
		case r.Clean():
			known.hiddenByBuffering = yes
		case r.Real() && r.Doubt == nil:
			known.hiddenByBuffering = no
		}
	}
	return d.tell(known)
}
