package analyze

import (
	"cmp"
	"fmt"
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/reduce"
	"mpidl/analyze/internal/search"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/skeleton"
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
	retell   func() []Finding // those of a deadlock, at more cost and with more to say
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
	config    reduce.Config
	maxStates int
	skeletons []m0.Skeleton // exact ones, if there are such
	deadlock  *witness.Deadlock
	searches  map[*witness.Deadlock]question // by which each was found
	byTheorem bool
	doubted   bool // it is Unknown for a deadlock on a path that may not be real
}

// decide decides one size. A deadlock that may owe its path to what was sliced
// away is looked for again in the whole program.
func decide(s subject, opts Options, np int) *sizeResult {
	p := s.sliced
	if opts.without.Has(shortcut.Slicing) {
		p = cmp.Or(s.whole(), p)
	}
	d := newDecider(p, opts, np)
	if d.run(); d.doubted && s.whole() != nil {
		whole := newDecider(s.whole(), opts, np)
		whole.config.MaxSteps /= 4 // it has all the computation to get through, and is only a second try
		if whole.run(); whole.Verdict != Unknown {
			d.sizeResult = whole.sizeResult
		}
	}
	if opts.Describe {
		d.Model = d.describe()
	}
	return &d.sizeResult
}

func newDecider(p *m0.Program, opts Options, np int) *decider {
	steps, states := opts.defaultBudgets()
	d := &decider{prog: p, opts: opts, maxStates: cmp.Or(opts.MaxStates, states+statesPerRank*np)}
	d.NP, d.searches = np, map[*witness.Deadlock]question{}
	d.config.Options = exec.Options{
		NP: np, Without: opts.without, MaxDepth: cmp.Or(opts.MaxDepth, DefaultMaxDepth),
		MaxSteps: cmp.Or(opts.MaxSteps, steps+stepsPerRank*int64(np)),
	}
	if opts.InfiniteBuffering {
		d.config.Buffering = machine.InfiniteBuffering
	}
	return d
}

func (d *decider) run() {
	if d.opts.without.Has(shortcut.Theorems) || !d.byTheorems() {
		d.bySearch()
	}
	if d.Verdict == Unknown {
		d.tryHosts()
	}
	if d.Verdict == Guarded || d.Verdict == Possible || d.Verdict == Unknown && d.doubted {
		d.tryWithoutArguments()
	}
}

// byTheorems decides the size if the program is one of the paper's S0 and L0.
// Those have no wildcard, so a send that does not wait can do no harm.
func (d *decider) byTheorems() bool {
	if d.opts.InfiniteBuffering {
		return false
	}
	exact := skeleton.Exact(d.prog, d.config.Options)
	if exact == nil {
		return false
	}
	skeletons := exact.Of
	d.skeletons = skeletons
	outcome, deadlock := theorem.Decide(skeletons)
	if outcome == theorem.Open || outcome == theorem.Blocks && exact.PassedChecks { // only the search confirms those
		return false
	}
	for rank, s := range skeletons {
		d.Communicates = d.Communicates || involvesOthers(s, int32(rank))
	}
	if outcome == theorem.Blocks {
		d.byTheorem = true
		d.found(Deadlock, deadlock)
	}
	return true
}

func involvesOthers(s m0.Skeleton, rank int32) bool {
	return slices.ContainsFunc(s, func(n m0.Node) bool {
		return n.Block != nil && involvesOthers(n.Block.Body, rank) || (n.Kind == m0.SendNode || n.Kind == m0.RecvNode) && n.Peer != rank
	})
}

// bySearch asks up to three questions: is there no deadlock at all, is there
// none if partners agree, and is there one whatever the input?
func (d *decider) bySearch() {
	alone, first := d.search(d.config, search.Refute)
	d.Aborts = alone.Clean() && !alone.Runs
	free := alone.Clean() && len(first.AssumedArguments) == 0
	switch {
	case free && (d.opts.Handshake != HandshakeAll || !first.Assumed):
		return
	case !first.Assumed && !alone.Clean(): // there is nothing to agree on
		d.settle(alone)
		return
	}

	together, m := d.search(d.agreeing(), search.Classify)
	if d.partners = m.Partners; !free {
		d.ifPartnersAgree(alone, together)
	}
	if d.Verdict == Guarded {
		if !alone.Clean() {
			first.AssumedArguments = append(first.AssumedArguments, m.AssumedArguments...)
		}
		d.noteAssumed(first.AssumedArguments)
	}
	if d.Verdict != Deadlock && d.Verdict != Unknown && d.opts.Handshake != HandshakeOff {
		d.planChecks()
	}
}

func (d *decider) agreeing() reduce.Config {
	config := d.config
	config.Agree = true
	return config
}

// settle gives the verdict of a search that has assumed nothing, and is not clean.
func (d *decider) settle(r *search.Result) {
	switch {
	case !r.Real():
		d.undecided(r)
	case r.Inevitable:
		d.found(Deadlock, r.Deadlock)
	default:
		d.found(Possible, r.Deadlock)
	}
}

// ifPartnersAgree gives the verdict on a program that is not free, from the
// searches without that assumption and with it.
func (d *decider) ifPartnersAgree(alone, together *search.Result) {
	if together.Real() {
		// With a doubt, the assumption may have cut off the real paths.
		if verdict := d.certainty(together.Inevitable); verdict == Deadlock || together.Doubt == nil {
			d.found(verdict, together.Deadlock)
			return
		}
	}
	neverAgree := together.Clean() && !together.Finishes && together.Excludes
	switch {
	case alone.Clean() && (together.Deadlock == nil || len(together.Deadlock.Miscounts) == 0):
		d.Verdict = Guarded // on arguments alone
	case neverAgree && alone.Real():
		d.found(d.certainty(true), alone.Deadlock)
	case neverAgree, together.Obstacle != nil && together.Obstacle.Budget && alone.Obstacle != nil:
		d.undecided(alone)
	case !together.Clean():
		d.undecided(together)
	case d.partners.Guessed():
		d.checkGuesses()
	default:
		d.Verdict = Guarded
	}
}

// checkGuesses decides a size whose search has left out runs because of a guess at
// who are partners. Guarded then needs a second proof, which machine/guess.go explains.
func (d *decider) checkGuesses() {
	config := d.agreeing()
	config.SameData, config.Earlier = true, d.partners
	switch r, _ := d.search(config, search.Classify); {
	case r.Clean():
		d.Verdict = Guarded
	case r.Real() && r.Doubt == nil:
		d.found(Possible, r.Deadlock)
	default:
		d.undecided(r)
	}
}

// noteAssumed adds a note at each call on whose arguments Guarded rests.
func (d *decider) noteAssumed(calls []*m0.Instr) {
	for _, in := range calls {
		message := "the ranks are assumed to pass counts to " + in.Call.Name + " that agree"
		switch {
		case in.Call.Kind == m0.Lock:
			message = in.Call.Name + " is assumed to take its lock as soon as that is free, since another rank may hold it while it waits"
		case in.Call.Kind == m0.StartAccess:
			message = in.Call.Name + " is assumed to wait for MPI_Win_post, which matters to a wildcard or a poll"
		case in.Call.Kind == m0.Dup:
			message = in.Call.Name + " is assumed to wait for all ranks, which matters to a wildcard or a poll"
		case !in.Call.Kind.Collective():
			message = in.Call.Name + " is assumed not to be refused for its arguments, which under an error handler would leave its partner waiting"
		}
		d.findings = append(d.findings, Finding{Rule: RuleUnchecked, Verdict: Guarded, Message: message, Locations: []Location{{Pos: in.Pos}}})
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
	d.Verdict, d.deadlock, d.sizeResult.retell = verdict, deadlock, d.retell
	d.findings = d.tell(advice{})
}

func (d *decider) undecided(r *search.Result) {
	d.Verdict = Unknown
	f := Finding{Rule: RuleUnmodelled, Verdict: Unknown}
	if o := r.Obstacle; o != nil {
		d.Communicates = d.NP > 1 // for all we know
		f.Message, f.Elsewhere, f.Locations = o.Reason, o.Elsewhere, []Location{{Pos: o.Pos}}
		if o.Budget {
			f.Rule = RuleBudget
		}
	} else {
		d.doubted = true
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
