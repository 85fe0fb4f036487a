package analyze

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/reduce"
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

// mostJournals bounds the ranks whose journals are kept.
const mostJournals = 1024

// replay finds the deadlock again, with journals.
func (d *decider) replay(config reduce.Config) {
	if d.byTheorem {
		if r, _ := d.search(config, search.Refute); r.Real() {
			d.deadlock = r.Deadlock
		}
	}
	if how, searched := d.searches[d.deadlock]; searched {
		how.config.Journal = true
		r, _ := d.searchOnce(how.config, how.goal, how.limits)
		d.deadlock = cmp.Or(r.Deadlock, d.deadlock)
	}
}

// retell tells of the deadlock of a size again, with all that can be found out.
func (d *decider) retell() []Finding {
	config := d.config
	config.MaxSteps /= advisePart
	config.Agree = d.Verdict == Possible
	if d.NP <= mostJournals {
		d.replay(config)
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
		case r.Clean() && waitsToSend(d.deadlock.Stops): // else it is only the assumption that helps
			known.hiddenByBuffering = yes
		case r.Real() && r.Doubt == nil && sharesStop(r.Deadlock, d.deadlock):
			known.hiddenByBuffering = no
		}
	}
	return d.tell(known)
}

// sharesStop reports whether some rank blocks in the same call in two deadlocks. If none
// does, they may have different causes.
func sharesStop(a, b *witness.Deadlock) bool {
	for rank, stop := range a.Stops {
		if stop.Kind.Blocked() && stop.Posted == b.Stops[rank].Posted {
			return true
		}
	}
	return false
}

// waitsToSend reports whether some rank does, and none waits for a message from a rank that has finished.
func waitsToSend(stops []witness.Stop) bool {
	return slices.ContainsFunc(stops, func(s witness.Stop) bool { return s.Kind == witness.Sending }) &&
		!slices.ContainsFunc(stops, func(s witness.Stop) bool {
			return s.Kind == witness.Receiving && s.Peer >= 0 && stops[s.Peer].Kind == witness.Finalizing
		})
}
