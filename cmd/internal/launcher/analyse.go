package launcher

import (
	"errors"
	"path/filepath"
	"slices"

	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/report"
	"mpidl/frontend"
)

// analyse takes the call's MPI files through the pipeline and prints the
// findings. One file's failure does not hide the findings of another.
func (l *launch) analyse(c call) ([]*pipeline.Result, error) {
	var results []*pipeline.Result
	var errs []error
	for _, sources := range c.programs() {
		result, err := l.analyseProgram(c, sources)
		if result != nil {
			results = append(results, result)
		}
		errs = append(errs, err)
	}
	return results, errors.Join(errs...)
}

// analyseProgram returns no result if the sources turn out not to use MPI.
func (l *launch) analyseProgram(c call, sources []string) (*pipeline.Result, error) {
	opts := frontend.Options{Compiler: []string{c.realCompiler()}, Flags: c.args.ForParsing()}
	units, err := pipeline.Parse(pipeline.Inputs(sources, opts))
	if err != nil || !slices.ContainsFunc(units, includesMPI) {
		return nil, err
	}
	result, err := pipeline.Run(units, l.Pipeline)
	if err == nil && l.report(result) {
		err = errFaulty
	}
	return result, err
}

// includesMPI reports whether unit reads an mpi.h that the compiler has too.
func includesMPI(unit *frontend.Unit) bool {
	return !unit.BuiltinMPI && slices.ContainsFunc(unit.Includes, func(h frontend.Include) bool {
		return filepath.Base(h.Path) == "mpi.h"
	})
}

// report prints the errors and warnings, and says whether there was an error.
func (l *launch) report(result *pipeline.Result) (faulty bool) {
	doc := result.Document()
	doc.Review(l.Policy)
	// A closed standard error is no reason to fail a build.
	_ = report.Write(l.con, report.Text, doc, report.Style{Colour: l.con.Colour, Quiet: true})
	return doc.HasErrors()
}
