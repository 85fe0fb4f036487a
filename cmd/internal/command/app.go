// Package command is mpidl-instrument: its flags, and the way from them to the
// files that it writes.
package command

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/report"
	"mpidl/cmd/internal/settings"
	"mpidl/cmd/internal/version"
	"mpidl/runtime"
)

const name = "mpidl-instrument"

// errFaulty stands for an error finding, which has been printed already.
var errFaulty = errors.New("the program has an error")

// Main runs the command and returns its exit status.
func Main(args []string, stdout, stderr io.Writer) int {
	con := console.New(name, stderr)
	err := run(args, stdout, con)
	if interrupt, ok := errors.AsType[output.Interrupted](err); ok {
		return console.DieOf(interrupt.Signal)
	}
	switch {
	case err == nil:
		return console.Done
	case errors.Is(err, errFaulty):
		return console.Faulty
	}
	con.Fail(err)
	return console.NotDone
}

func run(args []string, stdout io.Writer, con *console.Console) (err error) {
	defer pipeline.Recover(&err)
	if args, err = cmdline.Expand(args, ""); err != nil {
		return err
	}
	own, rest, err := settings.Split(args, Flags())
	if err != nil {
		return err
	}
	if slices.Contains(own, "--help") {
		return writeOut(stdout, []byte(help()))
	}
	return settings.Parse(own, Flags(), func(c *cli.Context) error {
		switch {
		case c.Bool("version"):
			return writeOut(stdout, []byte(name+" "+version.String()+"\n"))
		case c.IsSet("explain"):
			return explain(c.String("explain"), stdout)
		}
		job, err := newJob(c, rest)
		if err != nil {
			return err
		}
		con.Colour = job.Style(con.Writer).Colour
		return job.run(stdout, con)
	})
}

// Flags returns the command's own flags, in the order of the help.
func Flags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		&cli.PathFlag{Name: "o", Aliases: []string{"output"}, Usage: "write the instrumented C to `FILE`", DefaultText: "standard output"},
		&cli.PathFlag{Name: "out-dir", Usage: "write each NAME.c to `DIR`/NAME.inst.c"},
		&cli.StringFlag{Name: "runtime", Value: "inline", Usage: "`inline|header`: header keeps the runtime in " + runtime.HeaderName + ", beside the output"},
		settings.Switch("diff", "print the inserts as a unified diff, and write no C"),
		&cli.PathFlag{Name: "p", Usage: "take files and their flags from the compile_commands.json at `PATH`"},
		settings.Switch("partial", "more files will be linked in, so a function without a body is only a note"),
		&cli.StringFlag{Name: "mpicc", EnvVars: []string{"MPICC"}, Usage: "ask `CMD` where mpi.h is", DefaultText: "$MPICC, else mpicc, else a built-in header"},
	}, settings.Flags(), []cli.Flag{
		&cli.StringFlag{Name: "explain", Usage: "say what `RULE` means, with a wrong and a right example; or a verdict"},
		settings.Switch("version", "print the version"),
		settings.Switch("help", "print this help", "h"),
	})
}

func explain(rule string, stdout io.Writer) error {
	text, err := report.Explain(strings.Trim(rule, "[]"))
	if err != nil {
		return err
	}
	return writeOut(stdout, []byte(strings.TrimRight(text, "\n")+"\n"))
}

func writeOut(stdout io.Writer, data []byte) error {
	if _, err := stdout.Write(data); err != nil {
		return fmt.Errorf("cannot write to standard output: %w", err)
	}
	return nil
}
