package launcher

import (
	"errors"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/cmd/internal/linkline"
	"mpidl/cmd/internal/origin"
	"mpidl/cmd/internal/pipeline"
	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// An omission is a part of a program that its analysis lacks.
type omission struct {
	File, Reason string
	Stale        bool // a rebuild would mend it
}

func (o omission) String() string { return o.File + " is left out of the analysis: " + o.Reason }

// analyseLinked has the program of a link analysed as a whole.
func (l *launch) analyseLinked(b *build) error {
	if !l.analysesLinks {
		return nil
	}
	out, parts := b.output(), withLibraries(b.linked())
	if reason := l.whyNot(b, parts); reason != "" {
		l.confirm("%s: %s", out, reason)
		return nil
	}
	a, err := l.ask(b, request{Program: parts}, out)
	if err != nil && !errors.Is(err, errFaulty) {
		return err
	}
	for _, o := range a.Omissions {
		if l.verbose || o.Stale && !l.Quiet {
			l.con.Note("%s: %s", out, o)
		}
	}
	if a.Summary == "" {
		l.confirm("%s: not analysed, for no file that is left includes mpi.h", out)
	} else {
		l.confirm("%s: analysed as one program (files: %d); %s", out, a.Files, a.Summary)
	}
	return err
}

// With these, a name in the source need not mean what the source defines.
var renaming = regexp.MustCompile(`^--?(wrap|defsym|allow-multiple-definition)(=|$)|^muldefs$`)

// whyNot says why a program is not to be analysed now, or returns "".
func (l *launch) whyNot(b *build, parts []*origin.Record) string {
	var sources []origin.Source
	var foreign []string
	for _, part := range parts {
		sources, foreign = append(sources, part.Sources...), append(foreign, part.Foreign...)
	}
	switch words := linkline.LinkerWords(b.args); {
	case !slices.ContainsFunc(sources, func(s origin.Source) bool { return s.HasMain }):
		return "not analysed, for the cache has no record of a main that mpidl-cc compiled from C"
	case !slices.ContainsFunc(sources, func(s origin.Source) bool { return s.CallsMPI }):
		return "not analysed, for no file that mpidl-cc has compiled calls MPI"
	case slices.ContainsFunc(words, renaming.MatchString):
		return "not analysed, for the linker is given " + words[slices.IndexFunc(words, renaming.MatchString)]
	case len(foreign) > 0 && sources[0].Whole: // a proof of the sources alone is none of the program
	case len(sources) == len(b.sources), len(sources) == 1 && sources[0].Whole && sources[0].Settings == l.flags && !l.reports:
		return "analysed already, when it was compiled"
	}
	return ""
}

// analyseProgram answers a request for a program that has been linked.
func (r request) analyseProgram(o options, a *answer) error {
	var units []*frontend.Unit
	var told []string
	defined := map[string]bool{}
	for i, part := range r.Program {
		if i == 1 { // what the program itself defines gives way to no library
			for _, each := range r.Program {
				for _, library := range each.Others {
					maps.Copy(defined, linkline.Definitions(library))
				}
			}
		}
		own, err := r.parsePart(part, a)
		if err != nil {
			return err
		}
		if len(r.Program) > 1 {
			if name := claimNames(own, defined); name != "" {
				a.Omissions = append(a.Omissions, omission{File: filepath.Base(part.Path), Reason: "another part of the program defines " + name + " too"})
				continue
			}
		}
		units = append(units, own...)
		for _, s := range part.Sources {
			told = append(told, s.Told...)
		}
	}
	if a.Files = len(units); !slices.ContainsFunc(units, includesMPI) {
		return nil
	}
	o.insertNothing()
	result, err := r.run(units, o)
	if err != nil {
		return err
	}
	admit(result.Report, a.Omissions, m0.Pos{File: units[0].Path, Line: 1, Column: 1})
	// A build that passes one file at a time is to go on passing.
	if o.Policy.WnoError = o.Policy.WnoError || !o.Policy.Werror; !o.Policy.WnoError {
		told = nil
	}
	return r.tell(result, o, a, told)
}

// parsePart returns the units of a program or library that are still as they were compiled.
func (r request) parsePart(part *origin.Record, a *answer) (units []*frontend.Unit, err error) {
	for _, file := range part.Foreign {
		a.Omissions = append(a.Omissions, omission{File: file, Reason: "its source is not known"})
	}
	inputs, err := r.inputs(part.Sources)
	if err != nil {
		return nil, err
	}
	parsed, _ := pipeline.Parse(inputs) // a file that fails has no unit
	for i, unit := range parsed {
		var headers []frontend.Include
		if unit != nil {
			headers = unit.Includes
		}
		switch change := part.Sources[i].Change(headers); {
		case change != "":
			a.Omissions = append(a.Omissions, omission{inputs[i].Path, change + " since the object was compiled", true})
		case unit == nil:
			a.Omissions = append(a.Omissions, omission{File: inputs[i].Path, Reason: "it cannot be parsed; mpidl-instrument --check says why"})
		default:
			units = append(units, unit)
		}
	}
	return units, nil
}

// claimNames enters what the units of one part define, unless another has defined one of the
// names, which it then returns. The loader may bind such a name either way. The compiler's
// own names do not count.
func claimNames(units []*frontend.Unit, defined map[string]bool) (clash string) {
	var names []string
	for _, unit := range units {
		defines, _ := link.Names(unit)
		names = slices.AppendSeq(names, maps.Keys(defines))
	}
	slices.Sort(names)
	if i := slices.IndexFunc(names, func(name string) bool { return defined[name] && !strings.HasPrefix(name, "__") }); i >= 0 {
		return names[i]
	}
	for _, name := range names {
		defined[name] = true
	}
	return ""
}

// admit takes back a proof of a program that lacks parts. Even one that is never called may
// hold a constructor, or a definition that overrides a weak one.
func admit(report *analyze.Report, omissions []omission, at m0.Pos) {
	if len(omissions) == 0 {
		return
	}
	var sizes []int
	for i := range report.Sizes {
		if size := &report.Sizes[i]; size.Verdict <= analyze.Unknown {
			size.Verdict, size.Refuses = analyze.Unknown, false
			sizes = append(sizes, size.NP)
		}
	}
	report.Verdict, report.FreeFrom, report.RunsFrom, report.NoMPI = max(report.Verdict, analyze.Unknown), 0, 0, false
	if report.Modular != nil {
		report.Modular.Proved = false
	}
	for _, o := range omissions {
		report.Findings = append(report.Findings, analyze.Finding{
			Rule: analyze.RuleUnmodelled, Verdict: analyze.Unknown, NP: sizes, Message: o.String(), Locations: []analyze.Location{{Pos: at}},
		})
	}
}
