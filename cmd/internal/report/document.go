package report

import (
	"cmp"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A Document is all that a report is made from. It is not safe for concurrent use.
type Document struct {
	Analysis *analyze.Report
	// Sources holds the input files by path. Other files that the analysis
	// names are read from disk when needed, and may be missing.
	Sources map[string][]byte
	// Watched are the calls that the output puts under the watch.
	Watched []frontend.Position
	Version string
	// Merged says that the analysis is that of several programs.
	Merged bool
	// Root, if set, is the folder from which SARIF names the files below it.
	Root string

	reviewed []finding // nil before Review
	library  *library
}

// A finding is one of the analysis's, or of our own, after review.
type finding struct {
	analyze.Finding
	silencedBy *ignore // nil unless a comment silences it
}

// A Policy moves findings between warning and error. WnoError prevails.
type Policy struct{ Werror, WnoError bool }

func (p Policy) apply(s analyze.Severity) analyze.Severity {
	switch {
	case s == analyze.Note:
		return s
	case p.WnoError:
		return analyze.Warning
	case p.Werror:
		return analyze.Error
	}
	return s
}

// Review applies the mpidl:ignore comments and then the policy. It changes
// what Write and HasErrors say, and leaves d.Analysis as it is.
func (d *Document) Review(policy Policy) {
	d.reviewed = d.applyIgnores(d.unreviewed())
	for i := range d.reviewed {
		d.reviewed[i].Severity = policy.apply(d.reviewed[i].Severity)
	}
}

// HasErrors reports whether any error is left that no comment silences.
func (d *Document) HasErrors() bool {
	return slices.ContainsFunc(d.standing(), func(f finding) bool { return f.Severity == analyze.Error })
}

// Summary returns the closing line of the text report, less its prefix.
func (d *Document) Summary() string { return printable(strings.Join(d.summary(), "; ")) }

func (d *Document) unreviewed() []finding {
	all := make([]finding, len(d.Analysis.Findings))
	for i, f := range d.Analysis.Findings {
		all[i].Finding = f
	}
	return all
}

// findings returns every finding, silenced or not.
func (d *Document) findings() []finding {
	if d.reviewed == nil {
		return d.unreviewed()
	}
	return d.reviewed
}

// standing returns the findings that no comment silences.
func (d *Document) standing() []finding {
	return slices.DeleteFunc(slices.Clone(d.findings()), func(f finding) bool { return f.silencedBy != nil })
}

// silenced returns the findings that a comment silences.
func (d *Document) silenced() []finding {
	return slices.DeleteFunc(slices.Clone(d.findings()), func(f finding) bool { return f.silencedBy == nil })
}

func (d *Document) files() *library {
	if d.library == nil {
		d.library = newLibrary(d.Sources)
	}
	return d.library
}

// watchKind names a watched call beside the kinds of analyze.CheckKind.
const watchKind = "watch"

// An insert is a check at a condition, or a call under the watch.
type insert struct {
	Kind      string
	Pos       m0.Pos
	Condition string
	Plans     []analyze.Plan
}

// inserts returns the checks and then the watched calls, which are sorted and distinct.
func (d *Document) inserts() []insert {
	var all []insert
	for _, c := range d.Analysis.Checks {
		all = append(all, insert{c.Kind.String(), c.Site.Pos, c.Site.Text, c.Plans})
	}
	var watched []m0.Pos
	for _, at := range d.Watched {
		watched = append(watched, m0.Pos{File: at.File, Line: at.Line, Column: at.Column})
	}
	slices.SortFunc(watched, comparePos)
	for _, at := range slices.Compact(watched) {
		all = append(all, insert{Kind: watchKind, Pos: at})
	}
	return all
}

// sizes returns the sizes at which the check is proved harmless.
func (in insert) sizes() []int {
	var sizes []int
	for _, plan := range in.Plans {
		sizes = append(sizes, plan.NP)
	}
	return sizes
}

func comparePos(a, b m0.Pos) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}
