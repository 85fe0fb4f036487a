// Package analyze decides whether an M0 program can deadlock, and which checks
// may be inserted into it. It knows no C.
package analyze

import (
	"cmp"
	"errors"
	"slices"

	"mpidl/extract/m0"
)

// Run analyses a program at each size.
func Run(p *m0.Program, opts Options) *Report {
	s, err := newSubject(p)
	p = s.sliced
	sizes := slices.Clone(opts.Sizes)
	if len(sizes) == 0 {
		sizes = append([]int{2, 3, 4, 5, 8}, p.SizeConstants...)
	}
	slices.Sort(sizes)
	sizes = slices.Compact(sizes)
	var report *Report
	switch {
	case p.Entry == m0.None:
		report = withoutMain(p, sizes)
	case err != nil:
		report = tooLarge(p, sizes, err)
	case opts.noSearch:
		report = tooLarge(p, sizes, errors.New("the search is turned off"))
	default:
		report = bySize(s, opts, sizes)
	}
	if s.known != nil && report.Verdict != Free {
		report.addModular(s.known, opts)
		report.addClashes(s.known.Clashes)
	}
	report.noteTrust(p)
	return report
}

func bySize(s subject, opts Options, sizes []int) *Report {
	p := s.sliced
	results := decideAll(s, opts, sizes)
	report := &Report{NoMPI: !p.CallsMPI}
	if len(opts.Sizes) == 0 {
		results, report.FreeFrom, report.RunsFrom = extendToEverySize(s, opts, results)
	}
	for _, r := range results {
		r.Refuses = refuses(p, r.Size)
		report.Sizes, report.Verdict = append(report.Sizes, r.Size), max(report.Verdict, r.Verdict)
		if r.retell != nil && slices.ContainsFunc(r.findings, func(f Finding) bool { return report.like(f) < 0 }) {
			r.findings = r.retell()
		}
		for _, f := range r.findings {
			report.add(f, r.NP)
		}
		report.addAgreed(r)
	}
	report.gatherChecks(results)
	report.weigh(len(opts.Sizes) > 0)
	return report
}

func withoutMain(p *m0.Program, sizes []int) *Report {
	report := &Report{NoMPI: !p.CallsMPI}
	if p.CallsMPI || p.CallsUnseen {
		message := "there is no main here, so who makes these calls, and when, is not known"
		if p.CallsUnseen {
			message = "there is no main here, and this calls a function that is not given and may communicate"
		}
		report.Verdict = Unknown
		report.Findings = []Finding{{
			Rule: RuleNoMain, Severity: Note, Verdict: Unknown, NP: sizes, Elsewhere: true,
			Message:   message,
			Locations: []Location{{Pos: p.Origin}},
			Notes:     []string{"For a verdict, name all the files of the program in one command."},
		}}
	}
	for _, np := range sizes {
		report.Sizes = append(report.Sizes, Size{NP: np, Verdict: report.Verdict, Communicates: p.CallsMPI})
	}
	return report
}

// tooLarge reports on a program that used up a budget before the search began.
func tooLarge(p *m0.Program, sizes []int, why error) *Report {
	report := &Report{Verdict: Unknown, NoMPI: !p.CallsMPI}
	report.Findings = []Finding{{
		Rule: RuleBudget, Severity: Warning, Verdict: Unknown, NP: sizes,
		Message: why.Error(), Locations: []Location{{Pos: p.Origin}},
	}}
	for _, np := range sizes {
		report.Sizes = append(report.Sizes, Size{NP: np, Verdict: Unknown, Communicates: p.CallsMPI})
	}
	return report
}

// like returns the index of a finding that has the cause of f, or -1. One deadlock may
// look different from size to size, and keeps the rule that it has at the least. But a race
// is not hidden behind a fault that needs none.
func (r *Report) like(f Finding) int {
	return slices.IndexFunc(r.Findings, func(old Finding) bool {
		samePlace := old.Locations[0].Pos == f.Locations[0].Pos
		if old.Witness == nil || f.Witness == nil || isRefusal(old) || isRefusal(f) {
			return old.Verdict == f.Verdict && old.Rule == f.Rule && samePlace
		}
		return old.Verdict == f.Verdict && (old.Rule == RuleRace || f.Rule != RuleRace) && (samePlace || len(old.Causes) > 0 && len(f.Causes) > 0 && old.Causes[0].Pos == f.Causes[0].Pos)
	})
}

// isRefusal reports whether a finding is of a call that MPI turns down, which is a fault of its own.
func isRefusal(f Finding) bool { return f.Rule == RuleBadRank || f.Rule == RuleInvalid }

// addAgreed enters the conditions on which a size is Guarded.
func (r *Report) addAgreed(size *sizeResult) {
	for pair := range size.partners.Pairs {
		for _, site := range []*m0.Site{pair.A.Site, pair.B.Site} {
			i, found := slices.BinarySearchFunc(r.Agreed, site.Pos, func(l Location, pos m0.Pos) int {
				return cmp.Or(comparePos(l.Pos, pos), cmp.Compare(l.Message, site.Text)) // the cases of a switch share a place
			})
			if !found && size.Verdict == Guarded {
				r.Agreed = slices.Insert(r.Agreed, i, Location{Pos: site.Pos, Message: site.Text})
			}
		}
	}
}

// add enters a finding of one size, as one with those of the same cause.
func (r *Report) add(f Finding, np int) {
	i := r.like(f)
	if i < 0 {
		i, r.Findings = len(r.Findings), append(r.Findings, f)
	}
	if !slices.Contains(r.Findings[i].NP, np) {
		r.Findings[i].NP = append(r.Findings[i].NP, np)
	}
}

// weigh sets the severities. A deadlock at only some of the default sizes is no
// error, since many programs are meant for one size. A size at which no two
// ranks communicate does not count.
func (r *Report) weigh(sizesNamed bool) {
	fatal := sizesNamed || !slices.ContainsFunc(r.Sizes, func(s Size) bool { return s.NP > 1 && s.Communicates && s.Verdict != Deadlock })
	for i := range r.Findings {
		switch f := &r.Findings[i]; {
		case f.Verdict == Deadlock && fatal:
			f.Severity = Error
		case f.Verdict >= Unknown:
			f.Severity = Warning
		}
	}
	slices.SortStableFunc(r.Findings, func(a, b Finding) int {
		p, q := a.Locations[0].Pos, b.Locations[0].Pos
		return cmp.Or(cmp.Compare(b.Verdict, a.Verdict), cmp.Compare(a.NP[0], b.NP[0]), cmp.Compare(p.File, q.File), cmp.Compare(p.Line, q.Line))
	})
}
