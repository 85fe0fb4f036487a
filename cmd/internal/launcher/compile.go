package launcher

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/linkline"
	"mpidl/cmd/internal/output"
)

// cannotStart is a shell's status for a command that is not found.
const cannotStart = 127

// becomeCompiler replaces this process by the user's command. It returns only
// if that fails.
func (l *launch) becomeCompiler() int {
	path, err := exec.LookPath(l.command[0])
	if err == nil || errors.Is(err, exec.ErrDot) {
		err = syscall.Exec(path, l.command, os.Environ())
	}
	return l.status(ending{err: err})
}

// compile runs the command of a build. If that fails only for what we have added, the
// user's own command takes its place.
func (l *launch) compile(b *build) ending {
	whole, apart := b.command, b.withBodiesApart()
	if apart != nil {
		b.command = apart
	}
	end, cause := l.attempt(b, l.stdout, l.con.Writer)
	if apart != nil && end.succeeded() && b.joinBodies() != nil {
		b.command = whole
		end, cause = l.attempt(b, io.Discard, io.Discard) // the user has seen the warnings
	}
	if end.signal != 0 || end.err != nil || cause == nil && (end.succeeded() || len(b.copies) == 0 && !l.traces(b)) {
		return end
	}
	message := "the errors above arise only with the inserted code; compiled as it is, without deadlock checks"
	if cause != nil {
		message = "compiled as it is, without deadlock checks: " + cause.Error()
	} else if len(b.copies) == 0 {
		message = "the errors above arise only with the linker's --trace; --link-analysis=off in MPIDL_FLAGS leaves it out"
	}
	// Whose fault was it? The user has seen their own errors once already.
	var said bytes.Buffer
	if end = run(l.command, io.Discard, &said); end.succeeded() {
		l.con.Warn("%s", message)
		_, _ = said.WriteTo(l.con)
	}
	b.copies, b.command, b.trace = nil, l.command, linkline.Trace{}
	return end
}

// traces reports whether the linker is to be asked what it takes from libraries.
func (l *launch) traces(b *build) bool {
	return l.analysesLinks && runtime.GOOS == "linux" && b.links() && linkline.CanTrace(b.args)
}

// attempt runs the command of a build once. An error is a failure of ours.
func (l *launch) attempt(b *build, stdout, stderr io.Writer) (end ending, err error) {
	if l.traces(b) {
		var said strings.Builder
		end = run(append(slices.Clip(b.command), linkline.TraceFlag), &said, stderr)
		var rest string
		b.trace, rest = linkline.ReadTrace(said.String())
		if slices.ContainsFunc(linkline.LinkerWords(b.args), func(w string) bool { return w == "-t" || w == "--trace" }) || b.args.Has("-t") {
			rest = said.String()
		}
		_, _ = io.WriteString(stdout, rest) // the linker too would go on
	} else {
		end = run(b.command, stdout, stderr)
	}
	// Also after a failure, or make would watch a copy in place of its source.
	return end, b.mendDependencies()
}

// An ending says how a run of the compiler ended.
type ending struct {
	code   int
	signal syscall.Signal // that stopped it, or us
	err    error          // why it did not start
}

func (e ending) succeeded() bool { return e.code == 0 && e.signal == 0 && e.err == nil }

// run runs a command to its end, and passes signals on to it.
func run(command []string, stdout, stderr io.Writer) (end ending) {
	signals := output.NotifyOfStop()
	defer signal.Stop(signals)
	cmd := exec.Command(command[0], command[1:]...)
	if errors.Is(cmd.Err, exec.ErrDot) { // the user's PATH is theirs to choose
		cmd.Err = nil
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, stdout, stderr
	if err := cmd.Start(); err != nil {
		return ending{err: err}
	}
	done := make(chan struct{})
	go func() {
		_ = cmd.Wait() // ProcessState says more
		close(done)
	}()
	for {
		select {
		case s := <-signals:
			end.signal = s.(syscall.Signal)
			_ = cmd.Process.Signal(s) // it may have ended already
		case <-done:
			if wait := cmd.ProcessState.Sys().(syscall.WaitStatus); wait.Signaled() {
				end.signal = wait.Signal()
			}
			end.code = cmd.ProcessState.ExitCode()
			return end
		}
	}
}

// status returns the exit status that passes an ending on to our parent.
func (l *launch) status(end ending) int {
	switch {
	case end.err != nil:
		if e, ok := errors.AsType[*exec.Error](end.err); ok {
			end.err = e.Err
		}
		l.con.Fail(fmt.Errorf("cannot run the compiler %s: %w", l.command[0], end.err))
		return cannotStart
	case end.signal != 0:
		return console.DieOf(end.signal)
	}
	return end.code
}
