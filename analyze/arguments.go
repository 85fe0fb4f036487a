package analyze

import (
	"slices"

	"mpidl/analyze/internal/search"
	"mpidl/extract/m0"
)

// barePart is the part of the budget for a run without arguments. Most programs that get
// one are correct, and must not pay much for it.
const barePart = 32

// tryWithoutArguments looks for a deadlock in the run that a program makes on its defaults.
// There its bounds are mostly numbers, so the witness is exact where the general one is in doubt
// or hidden by an assumption, and its reader can repeat it.
func (d *decider) tryWithoutArguments() {
	takesCount := func(in m0.Instr) bool {
		return in.Op == m0.Call && len(in.Args) > 0 && in.Args[0] != nil && in.Args[0].Op == m0.Input
	}
	if !slices.ContainsFunc(d.prog.Funcs[d.prog.Entry].Code, takesCount) {
		return
	}
	config := d.agreeing()
	config.NoArguments, config.Patient, config.MaxSteps = true, true, config.MaxSteps/barePart
	if r, _ := d.searchOnce(config, search.Refute, search.Limits{States: d.maxStates / barePart}); r.Real() && r.Doubt == nil && len(r.Deadlock.Decisions) == 0 {
		d.doubted = false
		d.found(Possible, r.Deadlock)
	}
}
