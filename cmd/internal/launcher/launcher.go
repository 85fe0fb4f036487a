// Package launcher is mpidl-cc. It stands before a compiler and hands it instrumented
// copies of the files that use MPI. After a link it analyses the whole program. Whatever
// goes wrong on our side, short of an error in the program, ends in a plain compile.
package launcher

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/linkline"
	"mpidl/cmd/internal/origin"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/version"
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

// Arguments returns those for Main from a process's own. Under the name mpidl-mpicc, the
// command is mpidl-cc mpicc.
func Arguments(argv []string) []string {
	if cmdline.Wrapped(argv[0]) != "" {
		return argv
	}
	return argv[1:]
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
	if parentIsCcache() {
		con.Fail(errors.New("ccache would keep objects across changes of MPI and MPIDL_FLAGS; put it behind, as in mpidl-cc ccache mpicc"))
		return console.NotDone
	}
	opts, err := readOptions(os.Getenv("MPIDL_FLAGS"))
	if err != nil {
		con.Fail(fmt.Errorf("MPIDL_FLAGS: %w", err))
		return console.NotDone
	}
	con.Colour = opts.Style(stderr).Colour
	l := &launch{options: opts, command: slices.Concat(cmdline.SplitCommand(args)), stdout: stdout, con: con}
	c := readCall(l.command)
	if !c.makesCode() || !c.links() && len(c.cSources()) == 0 {
		return l.becomeCompiler()
	}
	return l.status(l.make(c))
}

// parentIsCcache is true where ccache takes us for the compiler, and so does not know what
// an object depends on. As a rule it first has us preprocess. When that fails, it gives way
// to the original command and keeps nothing, so the refusal shows only in its other modes.
func parentIsCcache() bool {
	parent, err := os.Readlink(fmt.Sprintf("/proc/%d/exe", os.Getppid()))
	return err == nil && filepath.Base(parent) == "ccache"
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

// A build is a call that makes code, and what we make of it.
type build struct {
	call
	sources []origin.Source // none if their analysis has failed
	copies  []sourceCopy
	command []string // with the copies in place of their sources
	header  string   // the path of the runtime that they include
	temp    string   // a folder to be removed, or empty
	trace   linkline.Trace
}

func (l *launch) make(c call) ending {
	b := &build{call: c, command: l.command}
	defer func() { _ = os.RemoveAll(b.temp) }()
	cause := l.prepare(b)
	if errors.Is(cause, errFaulty) {
		return ending{code: console.Faulty}
	}
	if cause != nil {
		b.copies, b.command = nil, l.command
	}
	end := l.compile(b)
	if !end.succeeded() { // the compiler's words are then the better ones, and ours are kept back
		return end
	}
	if cause != nil {
		l.warn("compiled as it is, without deadlock checks", cause)
	} else if end = l.addRuntime(b); !end.succeeded() {
		return end
	}
	if err := l.conclude(b); errors.Is(err, errFaulty) {
		if out := b.output(); paths.IsRegular(out) {
			_ = os.Remove(out) // or make would take it for done
		}
		return ending{code: console.Faulty}
	} else if err != nil {
		l.warn(b.output()+" is not analysed as a whole", err)
	}
	return end
}

// prepare analyses the sources of a build, and puts their instrumented copies in its command.
func (l *launch) prepare(b *build) (err error) {
	defer pipeline.Recover(&err)
	headers, err := l.analyse(b)
	if err != nil || len(b.copies) == 0 {
		return err
	}
	if err := checkIncludes(b.call, b.copies, headers); err != nil {
		return err
	}
	return b.stage()
}

func (l *launch) warn(message string, cause error) {
	l.con.Warn("%s", message)
	_, _ = fmt.Fprint(l.con, notes(cause, l.con.Colour))
}

// confirm says what was done, if the user has asked for that.
func (l *launch) confirm(format string, args ...any) {
	if l.verbose {
		l.con.Note(format, args...)
	}
}
