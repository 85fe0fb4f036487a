package analyze

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/exchange"
	"mpidl/analyze/internal/facts"
	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/sequence"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// mostUnproved bounds the notes on open obligations. Report.Modular has them all.
const mostUnproved = 3

// addModular lets the modular analysis try what the search has left. Where the search has
// a verdict, it only adds the cause of a deadlock, or evidence against a guarded agreement.
func (r *Report) addModular(known *facts.Facts, opts Options) {
	left, sizes := Unknown, r.sizesWith(Unknown)
	if sizes == nil && r.Verdict == Guarded {
		left, sizes = Guarded, r.sizesWith(Guarded)
	}
	program, collectives, exchanges, err := runModular(known, opts, opts.Quick && isLong(known.Prog))
	if err != nil {
		if left == Unknown && sizes != nil {
			r.Findings = append(r.Findings, Finding{
				Rule: RuleBudget, Verdict: Unknown, NP: sizes, Message: err.Error(), Locations: []Location{{Pos: known.Prog.Origin}},
			})
		}
		return
	}
	faults := collectives.Faults
	if left == Unknown {
		faults = append(faults, exchanges.Faults...)
	}
	var warnings []Finding
	for _, fault := range faults {
		f := tellDoubt(fault)
		f.Severity, f.Verdict, f.NP = Warning, left, sizes
		if !r.explains(fault, f) && sizes != nil && !slices.ContainsFunc(warnings, func(old Finding) bool { return sameFault(old, f) }) {
			warnings = append(warnings, f)
		}
	}
	if r.Verdict == Unknown {
		all := slices.Concat(collectives.Sites, exchanges.Routines)
		for _, o := range all {
			o.Distrust(r.stopsAt, r.hangsAt)
		}
		r.Modular = newModular(program, collectives, exchanges)
		r.Modular.Proved = r.Modular.Proved && known.Prog.Entry != m0.None
		r.listUnseen(sizes)
		r.settle(sizes, warnings, all)
	}
	worse := 0
	for worse < len(r.Findings) && r.Findings[worse].Verdict > Unknown {
		worse++
	}
	r.Findings = slices.Insert(r.Findings, worse, warnings...)
}

// stopsAt reports whether the search could not follow a call, or rule out some deadlock.
func (r *Report) stopsAt(pos m0.Pos) bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool {
		return f.Rule == RuleUnmodelled && slices.Max(f.NP) > 1 && (f.names(pos) || len(f.Locations) > 1)
	})
}

// hangsAt reports whether a rank stops at a call in a deadlock that the search could not rule out.
func (r *Report) hangsAt(pos m0.Pos) bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool {
		return f.Rule == RuleUnmodelled && slices.Max(f.NP) > 1 && len(f.Locations) > 1 && f.names(pos)
	})
}

func (r *Report) sizesWith(verdict Verdict) (sizes []int) {
	for _, s := range r.Sizes {
		if s.Verdict == verdict {
			sizes = append(sizes, s.NP)
		}
	}
	return sizes
}

// explains reports whether a fault is about a call at which the ranks of a deadlock stop.
// That finding then gets the condition at which they have parted.
func (r *Report) explains(fault *obligation.Doubt, cause Finding) (found bool) {
	for i := range r.Findings {
		f := &r.Findings[i]
		if f.Witness == nil || !fault.Skips(f.names) {
			continue
		}
		if found = true; (fault.Kind == obligation.Skipped || fault.Kind == obligation.Repeated) && !f.names(cause.Locations[0].Pos) {
			if parting := (Location{Pos: cause.Locations[0].Pos, Message: cause.Message}); len(f.Causes) == 0 {
				f.Causes, f.Locations = []Location{parting}, append(f.Locations, parting)
			}
		}
	}
	return found
}

func (f *Finding) names(pos m0.Pos) bool {
	return slices.ContainsFunc(f.Locations, func(l Location) bool { return l.Pos == pos })
}

// isLong reports whether following a program's heap takes about as long as compiling it.
func isLong(p *m0.Program) bool {
	const mostInstructions = 10_000 // some 6,000 lines
	length := 0
	for _, fn := range p.Funcs {
		length += len(fn.Code)
	}
	return length > mostInstructions
}

func runModular(known *facts.Facts, opts Options, lean bool) (*uniform.Result, *sequence.Result, *exchange.Result, error) {
	program, err := uniform.Analyse(known, uniform.Options{Inline: opts.without.Has(shortcut.Reuse), Lean: lean})
	if err != nil {
		return nil, nil, nil, err
	}
	collectives, err := sequence.Check(known, program)
	if err != nil {
		return nil, nil, nil, err
	}
	exchanges, err := exchange.Check(known.Prog, program, opts.InfiniteBuffering)
	return program, collectives, exchanges, err
}

// sameFault reports whether two warnings are about one condition, or one pair of calls.
func sameFault(a, b Finding) bool {
	return a.Rule == b.Rule && (a.Locations[0].Pos == b.Locations[0].Pos || a.Rule == RuleExchange && a.names(b.Locations[0].Pos) && b.names(a.Locations[0].Pos))
}

func newModular(program *uniform.Result, collectives *sequence.Result, exchanges *exchange.Result) *Modular {
	m, assumes := &Modular{Proved: len(collectives.Unseen) == 0}, program.Assumes
	list := func(all []*obligation.Obligation) (out []Obligation) {
		for _, o := range all {
			entry := Obligation{Pos: o.Pos, Name: o.Name, Met: o.Open == nil}
			if entry.Met {
				entry.Assumptions, assumes = tellAssumptions(o.Assumes), assumes|o.Assumes
			} else {
				f := tellDoubt(o.Open)
				entry.Trail, m.Proved = f.Locations, false
				entry.Trail[0].Message = f.Message
			}
			out = append(out, entry)
		}
		slices.SortStableFunc(out, func(a, b Obligation) int { return comparePos(a.Pos, b.Pos) })
		return slices.CompactFunc(out, func(a, b Obligation) bool { return a.Pos == b.Pos && a.Met == b.Met })
	}
	m.Collectives, m.Exchanges = list(collectives.Sites), list(exchanges.Routines)
	m.Assumptions = tellAssumptions(assumes)
	seen := map[Unseen]bool{}
	for _, e := range collectives.Unseen {
		u := Unseen{Reason: cmp.Or(e.In.Reason, e.Name+" is not followed")}
		if e.In.Elsewhere {
			u.Name, u.Header = e.In.Callee.Name, e.In.Callee.Declared.File
		}
		if !seen[u] {
			seen[u], u.Pos = true, e.In.Pos
			m.Unseen = append(m.Unseen, u)
		}
	}
	return m
}

func comparePos(p, q m0.Pos) int {
	return cmp.Or(cmp.Compare(p.File, q.File), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

// settle gives the unknown sizes the verdict of the obligations.
func (r *Report) settle(sizes []int, warnings []Finding, all []*obligation.Obligation) {
	if r.Modular.Proved {
		verdict := Guarded
		if len(r.Modular.Assumptions) == 0 {
			verdict = Free
		}
		r.Findings = slices.DeleteFunc(r.Findings, func(f Finding) bool { return f.Verdict == Unknown })
		r.Verdict = Free
		for i := range r.Sizes {
			r.Sizes[i].Verdict = min(r.Sizes[i].Verdict, verdict)
			r.Verdict = max(r.Verdict, r.Sizes[i].Verdict)
		}
		if verdict == Free {
			r.FreeFrom = 1
		}
		return
	}
	for i, f := range r.Findings {
		if f.Rule == RuleBudget {
			r.Findings[i].Severity = Note
		}
	}
	if slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Rule == RuleNoMain }) {
		return // most is open there, and for a reason that is already told
	}
	told, notes := slices.Clone(warnings), 0
	for _, o := range all {
		if o.Open == nil || o.Open.Evidence || notes == mostUnproved {
			continue
		}
		f := tellDoubt(o.Open)
		f.Rule, f.Verdict, f.NP = RuleUnproved, Unknown, sizes
		if !slices.ContainsFunc(told, func(old Finding) bool { return old.Locations[0].Pos == f.Locations[0].Pos }) {
			told, r.Findings, notes = append(told, f), append(r.Findings, f), notes+1
		}
	}
}
