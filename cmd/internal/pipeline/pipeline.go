// Package pipeline takes C files through the front end, the analysis and the
// rewriter. It prints nothing and writes no file.
package pipeline

import (
	"errors"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"mpidl/analyze"
	"mpidl/cmd/internal/report"
	"mpidl/cmd/internal/version"
	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
	"mpidl/rewrite"
)

// An Input is a C file and how it is compiled.
type Input struct {
	Path string
	frontend.Options
}

// Inputs returns files that are all compiled alike.
func Inputs(files []string, opts frontend.Options) []Input {
	var inputs []Input
	for _, file := range files {
		inputs = append(inputs, Input{Path: file, Options: opts})
	}
	return inputs
}

// Options gather those of the stages after the front end.
type Options struct {
	Extract extract.Options
	Analyze analyze.Options
	Rewrite rewrite.Options

	// Partial says that more files will be linked in, so that a missing body is
	// only a note. The verdict stays unknown.
	Partial bool

	// UnknownIsNote makes a note of each finding that only says what could not be followed.
	UnknownIsNote bool

	// Last says that the units are in no program that is still to be run. They then
	// lose their trees, which take more memory than all else, before the analysis.
	Last bool
}

// A Result is an analysed and instrumented program.
type Result struct {
	Units   []*frontend.Unit
	Outputs []*rewrite.Output // one for each unit
	Report  *analyze.Report
	Merged  bool // it stands for several programs
}

// Document returns the result in the form that reports are made from.
func (r *Result) Document() *report.Document {
	doc := &report.Document{Analysis: r.Report, Sources: map[string][]byte{}, Version: version.String(), Merged: r.Merged}
	seen := map[frontend.Position]bool{} // programs may share a file
	for i, unit := range r.Units {
		doc.Sources[unit.Path] = unit.Source
		for _, call := range r.Outputs[i].Watched {
			if !seen[call] {
				seen[call] = true
				doc.Watched = append(doc.Watched, call)
			}
		}
	}
	return doc
}

// Parse reads the inputs in parallel. Its error joins those of all inputs, in
// their order. The unit of an input that fails is nil.
func Parse(inputs []Input) ([]*frontend.Unit, error) {
	units := make([]*frontend.Unit, len(inputs))
	errs := make([]error, len(inputs))
	parser := frontend.Parser{Lean: true}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, input := range inputs {
		group.Go(func() error {
			defer Recover(&errs[i])
			units[i], errs[i] = parser.Parse(input.Path, input.Options)
			return nil
		})
	}
	return units, errors.Join(group.Wait(), errors.Join(errs...))
}

// Run analyses the units as one program and instruments each. A unit that is
// already instrumented stays as it is, and outside the analysis.
func Run(units []*frontend.Unit, opts Options) (_ *Result, err error) {
	defer Recover(&err)
	fresh := slices.DeleteFunc(slices.Clone(units), func(u *frontend.Unit) bool { return rewrite.Instrumented(u.Source) })
	result := &Result{Units: units, Report: &analyze.Report{Verdict: analyze.Unknown}}
	if len(fresh) > 0 {
		if opts.Rewrite.Watch != rewrite.WatchOff || opts.Analyze.Handshake != analyze.HandshakeOff { // or nothing is inserted
			opts.Rewrite.Survey = rewrite.NewSurvey(fresh)
		}
		opts.Extract.Consume = opts.Last
		program, err := extract.Program(fresh, opts.Extract)
		if err != nil {
			return nil, err
		}
		if opts.Last {
			for _, unit := range fresh {
				unit.Release()
			}
		}
		result.Report = analyze.Run(program, opts.Analyze)
	}
	for i, finding := range result.Report.Findings {
		if opts.Partial && finding.Elsewhere || opts.UnknownIsNote && isObstacle(finding) {
			result.Report.Findings[i].Severity = analyze.Note
		}
	}
	opts.Rewrite.Program = fresh
	for _, unit := range units {
		out := &rewrite.Output{Text: unit.Source}
		if !slices.Contains(fresh, unit) {
			result.Report.Findings = append(result.Report.Findings, alreadyInstrumented(unit))
		} else if out, err = rewrite.File(unit, result.Report, opts.Rewrite); err != nil {
			return nil, err
		}
		result.Outputs = append(result.Outputs, out)
	}
	return result, nil
}

// isObstacle reports whether a finding is about a limit of ours, and no evidence of a fault.
func isObstacle(f analyze.Finding) bool {
	return f.Verdict == analyze.Unknown && (f.Rule == analyze.RuleUnmodelled || f.Rule == analyze.RuleBudget)
}

func alreadyInstrumented(unit *frontend.Unit) analyze.Finding {
	return analyze.Finding{
		Rule:      analyze.RuleUnmodelled,
		Severity:  analyze.Note,
		Verdict:   analyze.Unknown,
		Message:   "this file is already instrumented, so it passes through unchanged",
		Locations: []analyze.Location{{Pos: m0.Pos{File: unit.Path, Line: 1, Column: 1}}},
		Notes:     []string{"For a verdict, name the file that it was made from."},
	}
}
