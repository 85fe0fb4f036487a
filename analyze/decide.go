package analyze

import (
	"cmp"
	"fmt"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/search"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/theorem"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// What the budgets grow by for each rank.
const (
	stepsPerRank  = 3000
	statesPerRank = 4
)

// A sizeResult is all that is found at one size.
type sizeResult struct {
	Size
	findings []Finding
	plan     machine.Plan
	partners machine.Partners
	// unchecked has the sites that must agree but have no place in the plan.
	unchecked map[*m0.Site]string
	spent     int64 // steps, over all searches
}

// A decider works on one size.
type decider struct {
	sizeResult
	prog      *m0.Program
	opts      Options
	config    machine.Config
	maxStates int
	skeletons []m0.Skeleton // exact ones, if there are such
}

func decide(p *m0.Program, opts Options, np int) *sizeResult {
	d := &decider{prog: p, opts: opts, maxStates: cmp.Or(opts.MaxStates, DefaultMaxStates+statesPerRank*np)}
	d.NP = np
	d.config = machine.Config{
		NP: np, InfiniteBuffering: opts.InfiniteBuffering, MaxDepth: cmp.Or(opts.MaxDepth, DefaultMaxDepth),
		MaxSteps: cmp.Or(opts.MaxSteps, DefaultMaxSteps+stepsPerRank*int64(np)),
	}
	if opts.without.Has(shortcut.Theorems) || !d.byTheorems() {
		d.bySearch()
	}
	if opts.Describe {
		d.Model = d.describe()
	}
	return &d.sizeResult
}

// byTheorems decides the size if the program is one of the paper's S0 and L0.
func (d *decider) byTheorems() bool {
	skeletons, exact := machine.New(d.prog, d.config).Skeletons(true)
	if !exact {
		return false
	}
	d.skeletons = skeletons
	outcome, deadlock := theorem.Decide(skeletons)
	for _, s := range skeletons {
		d.Communicates = d.Communicates || len(s) > 1 || s[0].Kind == m0.LoopNode
	}
	if outcome == theorem.Blocks {
		d.found(Deadlock, deadlock)
	}
	return outcome != theorem.Open
}

// bySearch asks up to three questions: is there no deadlock at all, is there
// none if partners agree, and is there one whatever the input?
func (d *decider) bySearch() {
	alone, m := d.search(d.config, search.Refute)
	switch {
	case alone.Clean() && (d.opts.Handshake != HandshakeAll || !m.Assumed):
		return
	case !m.Assumed && alone.Real():
		d.found(Deadlock, alone.Deadlock)
		return
	case !m.Assumed:
		d.undecided(alone)
		return
	}

	agreeing := d.config
	agreeing.Agree = true
	together, m := d.search(agreeing, search.Classify)
	d.partners = m.Partners
	switch {
	case alone.Clean():
	case together.Real():
		d.found(d.certainty(together.Inevitable), together.Deadlock)
	case together.Obstacle != nil && together.Obstacle.Budget && alone.Obstacle != nil:
		d.undecided(alone)
	case !together.Clean():
		d.undecided(together)
	case !together.Finishes && alone.Real(): // partners never can agree
		d.found(d.certainty(true), alone.Deadlock)
	default:
		d.Verdict = Guarded
	}
	if d.Verdict != Deadlock && d.Verdict != Unknown && d.opts.Handshake != HandshakeOff {
		d.planChecks()
	}
}

// certainty tells a deadlock on every input from one on some.
func (d *decider) certainty(whenPartnersAgree bool) Verdict {
	if !whenPartnersAgree {
		return Possible
	}
	config := d.config
	config.CutLosses = true
	if result, _ := d.search(config, search.Classify); result.Inevitable {
		return Deadlock
	}
	return Possible
}

func (d *decider) found(verdict Verdict, deadlock *witness.Deadlock) {
	d.Verdict, d.findings = verdict, d.tell(deadlock, verdict)
}

func (d *decider) undecided(r *search.Result) {
	d.Verdict = Unknown
	f := Finding{Rule: RuleUnmodelled, Verdict: Unknown}
	if o := r.Obstacle; o != nil {
		d.Communicates = true // for all we know
		f.Message, f.Elsewhere, f.Locations = o.Reason, o.Elsewhere, []Location{{Pos: o.Pos}}
		if o.Budget {
			f.Rule = RuleBudget
		}
	} else {
		f.Message = "a deadlock cannot be ruled out: it depends on a value here that is not followed exactly"
		if r.Doubt.Site != nil {
			f.Message = fmt.Sprintf("a deadlock cannot be ruled out: it depends on `%s`, which is not followed exactly", r.Doubt.Condition())
		}
		f.Locations = []Location{{Pos: placeOf(r.Doubt)}}
		for _, stop := range foldStops(r.Deadlock.Stops, func(rank int) bool { return r.Deadlock.Stops[rank].Kind.Blocked() }) {
			f.Locations = append(f.Locations, Location{stop.Pos, stop.Ranks, "on that path, " + stop.Message})
		}
	}
	d.findings = []Finding{f}
}

// placeOf returns the place of a call, or of the keyword of a condition.
func placeOf(in *m0.Instr) m0.Pos {
	if in.Site != nil {
		return in.Site.Pos
	}
	return in.Pos
}
