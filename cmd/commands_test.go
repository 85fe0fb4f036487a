package cmd_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

const (
	timeLimit = "120" // seconds, for any one command
	timedOut  = 124   // timeout's status
)

type scriptCommand = func(ts *testscript.TestScript, neg bool, args []string)

func commands() map[string]scriptCommand {
	var oneJob sync.Mutex // ranks spin, so jobs side by side starve each other
	return map[string]scriptCommand{
		"mpirun": func(ts *testscript.TestScript, neg bool, args []string) {
			oneJob.Lock()
			defer oneJob.Unlock()
			mpirun(ts, neg, args)
		},
		"status":       expectStatus(),
		"capped":       expectStatus("prlimit", "--data=2000000000", "--cpu=30"),
		"unprivileged": expectStatus(withoutPrivilege()...),
		"await":        await,
		"repeat":       repeat,
		"links":        links,
	}
}

// [!] mpirun NP PROGRAM ARGS... runs a job on the script's MPI. It must
// succeed or, after !, fail. A hang is neither.
func mpirun(ts *testscript.TestScript, neg bool, args []string) {
	status := statusOf(ts, append([]string{"mpiexec." + ts.Getenv("MPI"), "-n"}, args...))
	if neg == (status == 0) {
		ts.Fatalf("the job ended with status %d", status)
	}
}

// status N COMMAND... runs a command that must exit with status N. capped is
// the same under limits on memory and processor time, and unprivileged the same
// without root's right to write anywhere.
func expectStatus(prefix ...string) scriptCommand {
	return func(ts *testscript.TestScript, neg bool, args []string) {
		if neg || len(args) < 2 {
			ts.Fatalf("usage: status N COMMAND...")
		}
		if status := statusOf(ts, slices.Concat(prefix, args[1:])); strconv.Itoa(status) != args[0] {
			ts.Fatalf("exit status %d, want %s", status, args[0])
		}
		if strings.Contains(ts.ReadFile("stderr"), "goroutine ") || strings.Contains(ts.ReadFile("stderr"), "internal error") {
			ts.Fatalf("the command crashed") // which also gives status 2
		}
	}
}

func withoutPrivilege() []string {
	if os.Geteuid() != 0 {
		return nil
	}
	return []string{"setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"}
}

func statusOf(ts *testscript.TestScript, command []string) int {
	err := ts.Exec("timeout", append([]string{"--kill-after=5", timeLimit}, command...)...)
	exit, failed := errors.AsType[*exec.ExitError](err)
	if !failed {
		ts.Check(err)
		return 0
	}
	if exit.ExitCode() == timedOut || !exit.Exited() {
		ts.Fatalf("%s hangs, or was killed: %v", command[0], err)
	}
	return exit.ExitCode()
}

// await PATTERN waits until a file matches. ! await PATTERN checks that none does.
func await(ts *testscript.TestScript, neg bool, args []string) {
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		matches, err := filepath.Glob(ts.MkAbs(args[0]))
		ts.Check(err)
		switch {
		case neg && matches != nil:
			ts.Fatalf("found %v", matches)
		case neg || matches != nil:
			return
		case time.Now().After(deadline):
			ts.Fatalf("nothing matches %s", args[0])
		}
	}
}

// repeat FILE N TEXT appends TEXT, in which \n is a line break, to FILE N times.
func repeat(ts *testscript.TestScript, neg bool, args []string) {
	if neg || len(args) != 3 {
		ts.Fatalf("usage: repeat FILE N TEXT")
	}
	n, err := strconv.Atoi(args[1])
	ts.Check(err)
	f, err := os.OpenFile(ts.MkAbs(args[0]), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	ts.Check(err)
	_, err = f.WriteString(strings.Repeat(strings.ReplaceAll(args[2], `\n`, "\n"), n))
	ts.Check(errors.Join(err, f.Close()))
}
