package launcher

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/cmd/internal/origin"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/frontend"
	"mpidl/runtime"
)

// analyse has the MPI files of a build analysed: as one program if the call links them, and
// else each alone. One file's failure does not hide the findings of another.
func (l *launch) analyse(b *build) (headers []frontend.Include, err error) {
	var sources []origin.Source
	for _, path := range b.cSources() {
		sources = append(sources, b.scan(path))
	}
	size := 1
	if b.links() {
		size = max(len(sources), 1)
	}
	var failures strings.Builder
	for group := range slices.Chunk(sources, size) {
		if !slices.ContainsFunc(group, func(s origin.Source) bool { return s.CallsMPI }) {
			l.confirm("%s: no MPI call; compiled as it is", namesOf(group))
			b.sources = append(b.sources, group...)
			continue
		}
		a, failure := l.ask(b, request{Sources: group}, b.outputOf(group[0].Path))
		if errors.Is(failure, errFaulty) {
			err = failure
		} else if failure != nil {
			failures.WriteString(notes(failure, l.con.Colour))
		} else {
			l.confirm("%s: %s", namesOf(group), a.describe())
			for _, s := range group {
				s.Settings, s.Whole, s.Told = l.flags, a.Whole, a.Told
				b.sources = append(b.sources, s)
			}
			b.copies, headers = append(b.copies, a.Copies...), append(headers, a.Headers...)
		}
	}
	if err == nil && failures.Len() > 0 {
		err = explained(failures.String())
	}
	return headers, err
}

func namesOf(sources []origin.Source) string {
	var names []string
	for _, s := range sources {
		names = append(names, s.Path)
	}
	return strings.Join(names, ", ")
}

func (a *answer) describe() string {
	switch {
	case a.Summary == "":
		return "no mpi.h is included; compiled as it is"
	case len(a.Copies) == 0:
		return "compiled as it is; " + a.Summary
	}
	return "instrumented; " + a.Summary
}

// instrument answers a request for sources that are about to be compiled.
func (r request) instrument(o options, a *answer) error {
	inputs, err := r.inputs(r.Sources)
	if err != nil {
		return err
	}
	units, err := pipeline.Parse(inputs)
	if err != nil || !slices.ContainsFunc(units, includesMPI) {
		return err
	}
	o.Pipeline.Rewrite.Header = "<" + runtime.HeaderName + ">"
	if o.Check {
		o.insertNothing()
	}
	result, err := r.run(units, o)
	if err != nil {
		return err
	}
	for i, unit := range units {
		a.Headers = append(a.Headers, unit.Includes...)
		if text := result.Outputs[i].Text; !bytes.Equal(text, unit.Source) {
			a.Copies = append(a.Copies, sourceCopy{Source: unit.Path, Text: text, Body: result.Outputs[i].Body, MPIHeader: mpiHeader(unit)})
		}
	}
	a.Whole = !slices.ContainsFunc(result.Report.Findings, func(f analyze.Finding) bool { return f.Elsewhere })
	for _, f := range result.Report.Findings {
		if f.Severity > analyze.Note {
			a.Told = append(a.Told, r.keyOf(f))
		}
	}
	return r.tell(result, o, a, nil)
}

// keyOf names a finding alike in the analyses of its file and of its program.
func (r request) keyOf(f analyze.Finding) string {
	pos := f.Locations[0].Pos
	return fmt.Sprintf("%s %s:%d:%d", f.Rule, paths.From(r.Dir, pos.File), pos.Line, pos.Column)
}

// includesMPI reports whether unit reads an mpi.h that the compiler has too.
func includesMPI(unit *frontend.Unit) bool { return !unit.BuiltinMPI && mpiHeader(unit) != "" }

// mpiHeader returns the path of the last mpi.h, which any other only leads to.
func mpiHeader(unit *frontend.Unit) string {
	for _, header := range slices.Backward(unit.Includes) {
		if filepath.Base(header.Path) == "mpi.h" {
			return header.Path
		}
	}
	return ""
}
