package analyze

import (
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/reduce"
	"mpidl/analyze/internal/search"
	"mpidl/extract/m0"
)

// Effort returns the verdict at one size and the steps that its searches took.
// If turning a shortcut off changes neither, the shortcut played no part.
func Effort(p *m0.Program, opts Options, np int) (Verdict, int64) {
	r := decide(mustSlice(p), opts, np)
	return r.Verdict, r.spent
}

func mustSlice(p *m0.Program) subject {
	s, err := newSubject(p)
	if err != nil {
		panic(err)
	}
	return s
}

// ByTurns returns the verdict of one size when the first search already goes by turns.
func ByTurns(p *m0.Program, opts Options, np int) Verdict {
	d := newDecider(mustSlice(p).sliced, opts, np)
	d.config.Phased = true
	d.run()
	return d.Verdict
}

// Hastily returns it when the first search already widens at MPI's choices.
func Hastily(p *m0.Program, opts Options, np int) Verdict {
	d := newDecider(mustSlice(p).sliced, opts, np)
	widenAtChoices(&d.config)
	d.run()
	return d.Verdict
}

// HangsInOneOrder reports whether any of the single orders finds a deadlock.
func HangsInOneOrder(p *m0.Program, opts Options, np int) bool {
	d := newDecider(mustSlice(p).sliced, opts, np)
	for _, buffering := range []machine.Buffering{machine.ZeroBuffering, machine.AnyBuffering} {
		for _, order := range []reduce.Order{reduce.HighestFirst, reduce.LowestFirst} {
			d.config.Buffering, d.config.Order = buffering, order
			if r, _ := d.searchOnce(d.config, search.Refute, search.Limits{States: d.maxStates}); r.Real() {
				return true
			}
		}
	}
	return false
}
