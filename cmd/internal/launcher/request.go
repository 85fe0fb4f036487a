package launcher

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/linkline"
	"mpidl/cmd/internal/origin"
	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/project"
	"mpidl/cmd/internal/report"
	"mpidl/frontend"
	"mpidl/frontend/ccargs"
)

// A request is for one analysis, of either Sources or Program.
type request struct {
	Sources []origin.Source  // they are about to be compiled
	Program []*origin.Record // it has been linked; its shared libraries follow it

	Flags         string // MPIDL_FLAGS
	Colour        bool
	Megabytes     int
	Dir, Compiler string
	Link          ccargs.Args // the whole command, if it links a program
}

// An answer is what came of a request.
type answer struct {
	Findings string // the errors and warnings, as they are to be printed
	Faulty   bool   // one of them is an error
	Failure  string // the notes that say why there is no verdict
	Summary  string // empty if there was nothing to analyse
	Report   []byte

	// Of sources.
	Copies  []sourceCopy
	Headers []frontend.Include
	Whole   bool // as in origin.Source
	Told    []string

	// Of a program.
	Files     int
	Omissions []omission
}

// An explained error has been put into words already.
type explained string

func (e explained) Error() string { return string(e) }

// notes returns the lines that explain err after a warning.
func notes(err error, colour bool) string {
	if text, ok := errors.AsType[explained](err); ok {
		return string(text)
	}
	var text strings.Builder
	(&console.Console{Writer: &text, Command: name, Colour: colour}).Explain(err)
	return text.String()
}

// ask has a request about an object or a program answered. It prints the findings, and writes
// the report. With errFaulty, there is an answer too.
func (l *launch) ask(b *build, r request, subject string) (*answer, error) {
	r.Flags, r.Colour, r.Megabytes = l.flags, l.con.Colour, l.megabytes
	r.Dir, r.Compiler, r.Link = b.dir, b.realCompiler(), b.linkLine()
	a, err := askWorker(r, l.seconds)
	if err != nil {
		return nil, err
	} else if a.Failure != "" {
		return nil, explained(a.Failure)
	}
	// A closed standard error is no reason to fail a build.
	_, _ = fmt.Fprint(l.con, a.Findings)
	if a.Report != nil {
		inputs := slices.Concat(b.args.Values(""), l.LibraryFiles, []string{subject})
		for _, header := range a.Headers {
			inputs = append(inputs, header.Path)
		}
		if err := output.Write([]output.File{{Path: l.reportPath(subject), Data: a.Report, MakeDirs: true}}, inputs); err != nil {
			l.warn("the report is not written", err)
		}
	}
	if a.Faulty {
		return a, errFaulty
	}
	return a, nil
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
	o, err := readOptions(r.Flags)
	if err != nil {
		return err
	}
	if r.Program != nil {
		return r.analyseProgram(o, a)
	}
	return r.instrument(o, a)
}

// inputs keeps the compiler's own names for the files of a compile in this folder.
func (r request) inputs(sources []origin.Source) (inputs []pipeline.Input, err error) {
	for _, s := range sources {
		input := pipeline.Input{Path: s.Path, Options: frontend.Options{Compiler: []string{s.Compiler}, Flags: s.Flags}}
		if s.Dir != r.Dir {
			args, err := ccargs.Parse(s.Flags)
			if err != nil {
				return nil, err
			}
			input = project.InputIn(s.Dir, s.Path, s.Compiler, args)
		}
		inputs = append(inputs, input)
	}
	return inputs, nil
}

func (r request) run(units []*frontend.Unit, o options) (*pipeline.Result, error) {
	o.Pipeline.Partial = true // even a call that links may add objects and libraries
	o.Pipeline.Last = true
	o.Pipeline.Extract.Linked = linkline.Of([]string{r.Compiler}, r.Link)
	return pipeline.Run(units, o.Pipeline)
}

// tell puts a result into words. The findings with the keys in told are only in the report.
func (r request) tell(result *pipeline.Result, o options, a *answer, told []string) error {
	doc := result.Document()
	doc.Review(o.Policy)
	a.Faulty, a.Summary = doc.HasErrors(), doc.Summary()
	if o.reports {
		var text bytes.Buffer
		doc.Root = paths.Root(paths.From(r.Dir, result.Units[0].Path))
		if err := report.Write(&text, o.Format, doc, report.Style{}); err != nil {
			return err
		}
		a.Report = text.Bytes()
	}
	news := *result.Report
	news.Findings = slices.DeleteFunc(slices.Clone(news.Findings), func(f analyze.Finding) bool { return slices.Contains(told, r.keyOf(f)) })
	doc.Analysis = &news
	doc.Review(o.Policy)
	var findings strings.Builder
	err := report.Write(&findings, report.Text, doc, report.Style{Colour: r.Colour, Quiet: true})
	a.Findings = findings.String()
	return err
}
