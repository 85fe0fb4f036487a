package launcher

import (
	"cmp"
	"errors"
	"fmt"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/standalone"
	"mpidl/rewrite"
)

var fortranCompiler = regexp.MustCompile(`fort|f77|f90|f95|flang|ftn|ifx`)

// linksProgram reports whether the call makes an executable, and could be repeated.
func (c call) linksProgram() bool {
	inputs := c.args.Values("")
	return len(inputs) > 0 && c.isRepeatable() && !c.args.Has("-c", "-S", "-shared", "-r", "-static") &&
		!slices.ContainsFunc(inputs, func(s string) bool { return isProbe(s) || strings.HasPrefix(filepath.Base(s), "conftest.") })
}

// linkWithRuntime makes the call. If the program then turns out to use MPI with no
// runtime behind it, the call is made again with one. Only the result can tell: any
// object or archive may hold main.
func (l *launch) linkWithRuntime(c call, copies []sourceCopy) (int, error) {
	status, err := l.build(c, copies)
	if status != 0 || err != nil {
		return status, err
	}
	program := standalone.Inspect(cmp.Or(c.args.Last("-o"), "a.out"))
	if program.MPI == "" || program.HasRuntime() {
		return 0, nil
	}
	// A C program in which nothing is instrumented has been proved, or was not compiled by us.
	isC := !cmdline.IsCxx(c.realCompiler()) && !fortranCompiler.MatchString(filepath.Base(c.realCompiler()))
	if isC && l.Pipeline.Rewrite.Watch != rewrite.WatchAll && !program.IsInstrumented() {
		return 0, nil
	}
	runtime, cause := standalone.For(program.MPI)
	if cause == nil {
		command := slices.Concat(c.compiler, []string{runtime.Object}, l.command[len(c.compiler):])
		said, status, err := l.buildAgain(command, copies)
		if status == 0 && err == nil {
			return 0, nil
		}
		cause = errors.Join(err, fmt.Errorf("the link fails with the runtime:\n%s", said))
		if _, status, err = l.buildAgain(l.command, copies); status != 0 || err != nil {
			return status, err
		}
	}
	l.con.Warn("linked as it is, without the watch")
	l.con.Explain(cause)
	return 0, nil
}

func (l *launch) build(c call, copies []sourceCopy) (int, error) {
	if len(copies) > 0 {
		return l.compileCopies(c, copies)
	}
	signals := output.NotifyOfStop()
	defer signal.Stop(signals)
	return l.status(l.run(l.command, l.con.Writer, signals)), nil
}

// buildAgain keeps back the compiler's words, which the user has seen once.
func (l *launch) buildAgain(command []string, copies []sourceCopy) (said string, status int, err error) {
	var words strings.Builder
	again := &launch{options: l.options, command: command, stdout: &words, con: console.New(name, &words)}
	status, err = again.build(readCall(command), copies)
	return words.String(), status, err
}
