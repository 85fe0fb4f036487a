package launcher

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/linkline"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/report"
	"mpidl/frontend"
	"mpidl/frontend/ccargs"
)

// A request is for the analysis of one program.
type request struct {
	Inputs    []pipeline.Input
	Flags     string // MPIDL_FLAGS
	Colour    bool
	Megabytes int
	Link      ccargs.Args // the whole command, if it links
}

// An answer is what came of a request. It is empty if the program has no MPI.
type answer struct {
	Findings string // the errors and warnings, as they are to be printed
	Faulty   bool   // one of them is an error
	Failure  string // the notes that say why there is no verdict
	Copies   []sourceCopy
	Headers  []frontend.Include
}

// An explained error has been put into words already.
type explained string

func (e explained) Error() string { return string(e) }

// analyse has the call's MPI files analysed, and prints the findings. One file's
// failure does not hide the findings of another.
func (l *launch) analyse(c call) (copies []sourceCopy, headers []frontend.Include, err error) {
	var failures strings.Builder
	opts := frontend.Options{Compiler: []string{c.realCompiler()}, Flags: c.args.ForParsing()}
	for _, sources := range c.programs() {
		a, failure := askWorker(request{pipeline.Inputs(sources, opts), l.flags, l.con.Colour, l.megabytes, c.linkLine()}, l.seconds)
		if failure != nil {
			a = &answer{Failure: notes(failure, l.con.Colour)}
		}
		// A closed standard error is no reason to fail a build.
		_, _ = fmt.Fprint(l.con, a.Findings)
		if a.Faulty {
			err = errFaulty
		}
		failures.WriteString(a.Failure)
		copies, headers = append(copies, a.Copies...), append(headers, a.Headers...)
	}
	if err == nil && failures.Len() > 0 {
		err = explained(failures.String())
	}
	return copies, headers, err
}

// notes returns the lines that explain err after a warning.
func notes(err error, colour bool) string {
	if text, ok := errors.AsType[explained](err); ok {
		return string(text)
	}
	var text strings.Builder
	(&console.Console{Writer: &text, Command: name, Colour: colour}).Explain(err)
	return text.String()
}

// answer runs in the worker.
func (r request) answer() *answer {
	a := new(answer)
	if err := r.analyse(a); err != nil {
		return &answer{Failure: notes(err, r.Colour)}
	}
	return a
}

func (r request) analyse(a *answer) (err error) {
	defer pipeline.Recover(&err)
	s, err := readOptions(r.Flags)
	if err != nil {
		return err
	}
	units, err := pipeline.Parse(r.Inputs)
	if err != nil || !slices.ContainsFunc(units, includesMPI) {
		return err
	}
	s.Pipeline.Partial = true // even a call that links may add objects and libraries
	s.Pipeline.Last = true
	s.Pipeline.Extract.Linked = linkline.Of(r.Inputs[0].Compiler, r.Link)
	result, err := pipeline.Run(units, s.Pipeline)
	if err != nil {
		return err
	}
	for i, unit := range units {
		a.Headers = append(a.Headers, unit.Includes...)
		if text := result.Outputs[i].Text; !bytes.Equal(text, unit.Source) {
			a.Copies = append(a.Copies, sourceCopy{Source: unit.Path, Text: text})
		}
	}
	doc := result.Document()
	doc.Review(s.Policy)
	var findings strings.Builder
	err = report.Write(&findings, report.Text, doc, report.Style{Colour: r.Colour, Quiet: true})
	a.Findings, a.Faulty = findings.String(), doc.HasErrors()
	return err
}

// includesMPI reports whether unit reads an mpi.h that the compiler has too.
func includesMPI(unit *frontend.Unit) bool {
	return !unit.BuiltinMPI && slices.ContainsFunc(unit.Includes, func(h frontend.Include) bool {
		return filepath.Base(h.Path) == "mpi.h"
	})
}
