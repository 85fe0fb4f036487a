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
	"slices"
	"strings"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/version"
	"mpidl/rewrite"
)

const name = "mpidl-cc"

//go:embed help.txt
var help string

// errFaulty stands for an error finding, which has been printed already.
var errFaulty = errors.New("the program has an error")

// A launch is one run of mpidl-cc.
type launch struct {
	options
	command []string // the compiler and its arguments, as given
	stdout  io.Writer
	con     *console.Console
}

// Main runs the command and returns its exit status. When there is nothing to
// do but compile, the process becomes the compiler and Main does not return.
func Main(args []string, stdout, stderr io.Writer) int {
	if slices.Equal(args, []string{workerFlag}) {
		return work(stdout, stderr)
	}
	con := console.New(name, stderr)
	if len(args) == 0 || strings.HasPrefix(args[0], "-") {
		return withoutCompiler(args, stdout, con)
	}
	opts, err := readOptions(os.Getenv("MPIDL_FLAGS"))
	if err != nil {
		con.Fail(fmt.Errorf("MPIDL_FLAGS: %w", err))
		return console.NotDone
	}
	con.Colour = opts.Style(stderr).Colour
	l := &launch{options: opts, command: args, stdout: stdout, con: con}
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

// instrumentAndCompile returns the compiler's status, or why it was not run.
func (l *launch) instrumentAndCompile() (status int, err error) {
	defer pipeline.Recover(&err)
	call := readCall(l.command)
	copies, headers, err := l.analyse(call)
	if err != nil {
		return 0, err
	}
	mayLackRuntime := call.linksProgram() && l.Pipeline.Rewrite.Watch != rewrite.WatchOff
	if len(copies) == 0 && !mayLackRuntime || l.Check {
		return l.becomeCompiler(), nil
	}
	if len(copies) > 0 {
		if err := checkIncludes(call, copies, headers); err != nil {
			return 0, err
		}
	}
	if mayLackRuntime {
		return l.linkWithRuntime(call, copies)
	}
	return l.compileCopies(call, copies)
}
