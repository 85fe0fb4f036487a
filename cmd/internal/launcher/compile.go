package launcher

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"mpidl/cmd/internal/console"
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

// compileAsItIs runs the user's command after we failed. If the compiler fails
// too, its words are the better ones, and ours are kept back.
func (l *launch) compileAsItIs(cause error) int {
	signals := output.NotifyOfStop()
	end := l.run(l.command, l.con.Writer, signals)
	signal.Stop(signals)
	if end.succeeded() {
		l.con.Warn("compiled as it is, without deadlock checks")
		_, _ = fmt.Fprint(l.con, notes(cause, l.con.Colour))
	}
	return l.status(end)
}

func (l *launch) compileCopies(c call, copies []sourceCopy) (status int, err error) {
	signals := output.NotifyOfStop()
	defer signal.Stop(signals)
	end, err := l.runOnCopies(c, copies, signals)
	if err != nil {
		return 0, err
	}
	if end.code != 0 && end.signal == 0 {
		// Whose fault was it? The user has seen their own errors once already.
		var messages bytes.Buffer
		if end = l.run(l.command, &messages, signals); end.succeeded() {
			l.con.Warn("the errors above arise only with the inserted code; compiled as it is, without deadlock checks")
			_, _ = messages.WriteTo(l.con)
		}
	}
	return l.status(end), nil
}

func (l *launch) runOnCopies(c call, copies []sourceCopy, signals <-chan os.Signal) (ending, error) {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return ending{}, err
	}
	temp, err := os.MkdirTemp(parent, "mpidl-cc-")
	if err != nil {
		return ending{}, fmt.Errorf("cannot make a temporary folder; check TMPDIR: %w", err)
	}
	defer func() { _ = os.RemoveAll(temp) }()
	command, err := stage(c, copies, temp)
	if err != nil {
		return ending{}, err
	}
	end := l.run(command, l.con.Writer, signals)
	// Also after a failure: make would stop at a source that no longer exists.
	if err := mendDependencies(c, copies); err != nil && end.signal == 0 {
		return ending{}, err
	}
	return end, nil
}

// An ending says how a run of the compiler ended.
type ending struct {
	code   int
	signal syscall.Signal // that stopped it, or us
	err    error          // why it did not start
}

func (e ending) succeeded() bool { return e.code == 0 && e.signal == 0 && e.err == nil }

// run runs a command to its end, and passes signals on to it.
func (l *launch) run(command []string, stderr io.Writer, signals <-chan os.Signal) (end ending) {
	cmd := exec.Command(command[0], command[1:]...)
	if errors.Is(cmd.Err, exec.ErrDot) { // the user's PATH is theirs to choose
		cmd.Err = nil
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, l.stdout, stderr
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
