// Package launcher is mpidl-cc. It stands before a compiler and hands it
// instrumented copies of the files that use MPI. Whatever goes wrong on our
// side, short of an error in the program, ends in a plain compile.
package launcher

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/settings"
	"mpidl/cmd/internal/version"
)

const name = "mpidl-cc"

//go:embed help.txt
var help string

// errFaulty stands for an error finding, which has been printed already.
var errFaulty = errors.New("the program has an error")

// A launch is one run of mpidl-cc.
type launch struct {
	*settings.Settings
	command []string // the compiler and its arguments, as given
	stdout  io.Writer
	con     *console.Console
}

// Main runs the command and returns its exit status. When there is nothing to
// do but compile, the process becomes the compiler and Main does not return.
func Main(args []string, stdout, stderr io.Writer) int {
	con := console.New(name, stderr)
	if len(args) == 0 || strings.HasPrefix(args[0], "-") {
		return withoutCompiler(args, stdout, con)
	}
	shared, err := readSettings(os.Getenv("MPIDL_FLAGS"))
	if err != nil {
		con.Fail(fmt.Errorf("MPIDL_FLAGS: %w", err))
		return console.NotDone
	}
	shared.Pipeline.Partial = true // even a call that links may add objects and libraries
	con.Colour = shared.Style(stderr).Colour
	l := &launch{Settings: shared, command: args, stdout: stdout, con: con}
	status, err := l.instrumentAndCompile()
	switch {
	case err == nil:
		return status
	case errors.Is(err, errFaulty):
		return console.Faulty
	}
	return l.compileAsItIs(err)
}

func withoutCompiler(args []string, stdout io.Writer, con *console.Console) int {
	err := errors.New("the compiler comes first, as in mpidl-cc mpicc -c foo.c; flags for mpidl go in MPIDL_FLAGS")
	switch strings.Join(args, " ") {
	case "--help", "-h":
		_, err = io.WriteString(stdout, help)
	case "--version":
		_, err = fmt.Fprintln(stdout, name, version.String())
	}
	if err != nil {
		con.Fail(err)
		return console.NotDone
	}
	return console.Done
}

func readSettings(text string) (s *settings.Settings, err error) {
	words, err := shellquote.Split(text)
	if err != nil {
		return nil, err
	}
	own, rest, err := settings.Split(words, settings.Flags())
	if err != nil {
		return nil, err
	}
	if len(rest) > 0 {
		return nil, fmt.Errorf("%s is not one of its flags; mpidl-cc --help lists them", rest[0].Words[0])
	}
	err = settings.Parse(own, settings.Flags(), func(c *cli.Context) error {
		s, err = settings.Read(c)
		return err
	})
	return s, err
}

// instrumentAndCompile returns the compiler's status, or why it was not run.
func (l *launch) instrumentAndCompile() (status int, err error) {
	defer pipeline.Recover(&err)
	call := readCall(l.command)
	results, err := l.analyse(call)
	if err != nil {
		return 0, err
	}
	copies := changedFiles(results)
	if len(copies) == 0 || l.Check {
		return l.becomeCompiler(), nil
	}
	if err := checkIncludes(call, copies, results); err != nil {
		return 0, err
	}
	return l.compileCopies(call, copies)
}
