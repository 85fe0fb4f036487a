package command

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/report"
	"mpidl/frontend"
)

// An outcome is what the analysis of a job's files came to.
type outcome struct {
	*pipeline.Result
	notes      []string      // for standard error
	text       report.Stream // with what has been printed already
	otherInput string        // a file that was read, besides the units and their headers
}

func (j *job) run(stdout io.Writer, con *console.Console) error {
	o, err := j.analyse(con)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(o.Units, func(u *frontend.Unit) bool { return u.BuiltinMPI }) {
		o.notes = append(o.notes, "no MPI was found, so the built-in mpi.h was used; --mpicc names a wrapper")
	}
	j.note(con, o.notes...)
	doc := o.Document()
	if j.database != "" {
		doc.Root = paths.Root(o.Units[0].Path)
	}
	doc.Review(j.Policy)
	// A closed standard error is no reason to fail a build.
	_, _ = con.Write(o.text.End(doc, j.Style(con.Writer)))

	files, err := j.outputs(o, doc, stdout)
	if err != nil {
		return err
	}
	if err := write(files, append(o.inputs(), j.LibraryFiles...), stdout); err != nil {
		return err
	}
	if doc.HasErrors() {
		return errFaulty
	}
	return nil
}

func (j *job) note(con *console.Console, notes ...string) {
	if !j.Quiet {
		for _, note := range notes {
			con.Note("%s", note)
		}
	}
}

func (j *job) analyse(con *console.Console) (*outcome, error) {
	progress := new(console.Progress)
	if !j.Quiet {
		progress = con.StartProgress()
	}
	defer progress.Stop()
	progress.Set("parsing")
	if j.database != "" {
		return j.analyseProject(con, progress)
	}
	units, err := pipeline.Parse(pipeline.Inputs(j.files, frontend.Options{Compiler: j.compiler, Flags: j.args.ForParsing()}))
	if err != nil {
		return nil, err
	}
	result, err := j.analyseProgram(units, true, "analysing", progress)
	return &outcome{Result: result}, err
}

func (j *job) analyseProgram(units []*frontend.Unit, last bool, doing string, progress *console.Progress) (*pipeline.Result, error) {
	opts := j.Pipeline
	opts.Last = last
	progress.Set("%s", doing)
	opts.Analyze.Progress = func(done, total int) { progress.Set("%s, %d of %d sizes done", doing, done, total) }
	return pipeline.Run(units, opts)
}

// inputs returns the files that no output may replace.
func (o *outcome) inputs() []string {
	files := append(headers(o.Units, true), o.otherInput)
	for _, unit := range o.Units {
		files = append(files, unit.Path)
	}
	return files
}

// outputs returns all that the job writes. After an error finding, that is the
// report alone.
func (j *job) outputs(o *outcome, doc *report.Document, stdout io.Writer) ([]output.File, error) {
	var files []output.File
	if j.reportPath != "" {
		style := report.Style{Quiet: j.Quiet}
		if j.reportPath == standardOutput {
			style = j.Style(stdout)
		}
		var text bytes.Buffer
		if err := report.Write(&text, j.Format, doc, style); err != nil {
			return nil, err
		}
		inOutDir := j.outDir != "" && filepath.Dir(j.reportPath) == filepath.Clean(j.outDir)
		files = append(files, output.File{Path: j.reportPath, Data: text.Bytes(), MakeDirs: inOutDir})
	}
	if doc.HasErrors() {
		return files, nil
	}
	if j.diff {
		return append(files, output.File{Path: standardOutput, Data: inserts(o.Result)}), nil
	}
	sources, err := j.instrumentedFiles(o.Result)
	// The C goes last: should the process be killed, make finds it out of date.
	return slices.Concat(files, j.dependencyFiles(o.Units, sources), j.runtimeHeaders(sources), sources), err
}

func (j *job) instrumentedFiles(result *pipeline.Result) ([]output.File, error) {
	switch {
	case j.Check:
		return nil, nil
	case j.out != "":
		return []output.File{{Path: j.out, Data: result.Outputs[0].Text}}, nil
	}
	var files []output.File
	madeFrom := map[string]string{}
	for i, name := range j.outputNames(result.Units) {
		path := filepath.Join(j.outDir, paths.Stem(name)+".inst.c")
		if other, taken := madeFrom[path]; taken {
			return nil, fmt.Errorf("%s and %s would both be written to %s; rename one, or use -p or mpidl-cc", other, result.Units[i].Path, path)
		}
		madeFrom[path] = result.Units[i].Path
		files = append(files, output.File{Path: path, Data: result.Outputs[i].Text, MakeDirs: true})
	}
	return files, nil
}

// outputNames returns the units' paths as they are to stand below --out-dir.
func (j *job) outputNames(units []*frontend.Unit) []string {
	if j.database != "" {
		return belowCommonFolder(units)
	}
	var names []string
	for _, unit := range units {
		names = append(names, filepath.Base(unit.Path))
	}
	return names
}

// write puts the files in place, after the one that goes to standard output.
func write(files []output.File, inputs []string, stdout io.Writer) error {
	if i := slices.IndexFunc(files, func(f output.File) bool { return f.Path == standardOutput }); i >= 0 {
		if err := writeOut(stdout, files[i].Data); err != nil {
			return err
		}
		files = slices.Delete(files, i, i+1)
	}
	return output.Write(files, inputs)
}
