package command

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/linkline"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/report"
	"mpidl/cmd/internal/settings"
	"mpidl/frontend/ccargs"
	"mpidl/runtime"
)

// standardOutput is the path that stands for it.
const standardOutput = "-"

// A job is a command line that makes sense.
type job struct {
	*settings.Settings
	files    []string
	database string      // -p
	compiler []string    // empty for the front end's default
	args     ccargs.Args // the compiler flags

	out, outDir string // one is set, unless Check is
	diff        bool   // the inserts go to standard output, and Check is set
	reportPath  string // empty if the text on standard error is all
}

func newJob(c *cli.Context, args ccargs.Args) (*job, error) {
	for _, flag := range []string{"o", "out-dir", "p", "report"} {
		if c.IsSet(flag) && c.Path(flag) == "" {
			return nil, fmt.Errorf("%s%s needs a path, not an empty word", "--"[:min(len(flag), 2)], flag)
		}
	}
	shared, err := settings.Read(c)
	if err != nil {
		return nil, err
	}
	j := &job{
		Settings: shared, files: args.Values(""), database: c.Path("p"), args: args,
		out: c.Path("o"), outDir: c.Path("out-dir"), reportPath: c.Path("report"), diff: c.Bool("diff"),
	}
	if j.diff || c.String("runtime") == "header" {
		j.Pipeline.Rewrite.Header = `"` + runtime.HeaderName + `"`
	}
	if j.compiler, err = splitCompiler(c.String("mpicc")); err != nil {
		return nil, err
	}
	if j.Pipeline.Partial = c.Bool("partial"); !j.Pipeline.Partial { // or files that are not given may come before the libraries
		j.Pipeline.Extract.Linked = linkline.Of(j.compiler, args)
	}
	for _, step := range []func() error{j.checkFiles, j.placeC, j.placeReport, j.checkDependencyFlags} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return j, nil
}

// splitCompiler reads the value of --mpicc: a command, or a path with spaces.
func splitCompiler(command string) ([]string, error) {
	if _, err := os.Stat(command); err == nil {
		return []string{command}, nil
	}
	words, err := shellquote.Split(command)
	if err != nil {
		return nil, fmt.Errorf("--mpicc or MPICC %q: %w", command, err)
	}
	return cmdline.WithoutLaunchers(words), nil
}

func (j *job) checkFiles() error {
	if len(j.files) == 0 && j.database == "" {
		return errors.New("no input files; --help shows how to name them")
	}
	for i, file := range j.files {
		if file == "-" {
			return errors.New("cannot read C from standard input; name a file")
		}
		if slices.ContainsFunc(j.files[:i], func(earlier string) bool {
			return filepath.Base(earlier) == filepath.Base(file) && paths.Same(earlier, file)
		}) {
			return fmt.Errorf("%s is named twice", file)
		}
	}
	return nil
}

// placeC settles where the instrumented C goes.
func (j *job) placeC() error {
	switch {
	case j.out != "" && j.outDir != "":
		return errors.New("-o and --out-dir both say where the output goes; give one")
	case j.diff && (j.out != "" || j.outDir != ""):
		return errors.New("--diff goes to standard output and writes no C; leave out -o and --out-dir")
	case j.Check || j.diff || j.database != "" && j.out == "" && j.outDir == "":
		j.Check, j.out, j.outDir = true, "", ""
	case j.outDir != "":
	case len(j.files) > 1 || j.database != "":
		return errors.New("several files need --out-dir DIR for their outputs, or --check")
	case j.out == "" || j.out == "/dev/stdout":
		j.out = standardOutput
	}
	if j.out == standardOutput && j.Pipeline.Rewrite.Header != "" {
		return errors.New("--runtime=header writes a file beside the output; add -o FILE or --out-dir DIR")
	}
	return nil
}

// placeReport settles where the report goes.
func (j *job) placeReport() error {
	if j.reportPath == "" && j.Format != report.Text || j.reportPath == "/dev/stdout" {
		j.reportPath = standardOutput
	}
	if j.reportPath == standardOutput && j.diff {
		return errors.New("the report and the diff would both go to standard output; add --report FILE")
	}
	if j.reportPath == standardOutput && j.out == standardOutput {
		return errors.New("the report and the C would both go to standard output; add --check, -o FILE or --report FILE")
	}
	return nil
}
