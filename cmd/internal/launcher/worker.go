package launcher

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"time"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/pipeline"
)

// A Go program cannot recover from a full stack or heap, nor stop a goroutine. So
// each analysis runs in a worker: this command again, with workerFlag alone. It
// reads a request from its standard input, and writes an answer to its output.
const workerFlag = "--analysis-worker"

// tick is how often time and memory are looked at. Counting ticks leaves out the
// time for which a build is suspended.
const tick = 50 * time.Millisecond

// askWorker has a new process answer a request.
func askWorker(r request, seconds int) (*answer, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	var out, crash bytes.Buffer
	cmd := exec.Command(self, workerFlag)
	cmd.Args[0] = name // and not that of a one-word wrapper
	cmd.Stdout, cmd.Stderr = &out, &crash
	in, err := cmd.StdinPipe() // open until the worker has ended, or we have
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start the analysis: %w", err)
	}
	var end error
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = gob.NewEncoder(in).Encode(r) // if the worker has gone, Wait says why
		end = cmd.Wait()
	}()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for spent := time.Duration(0); spent.Seconds() < float64(seconds); spent += tick {
		select {
		case <-done:
			if end != nil {
				return nil, crashed(end, crash.Bytes())
			}
			a := new(answer)
			return a, gob.NewDecoder(&out).Decode(a)
		case <-ticker.C:
		}
	}
	_ = cmd.Process.Kill() // it may have just ended
	<-done
	return nil, fmt.Errorf("the analysis was stopped after %d s; --max-seconds in MPIDL_FLAGS sets that limit", seconds)
}

// outOfBudget is the status of a worker that has passed its limit on memory. Go
// itself gives 2.
const outOfBudget = 3

// crashed says why a worker gave no answer, from its end and its last words.
func crashed(end error, said []byte) error {
	if exit, ok := errors.AsType[*exec.ExitError](end); ok && exit.ExitCode() == outOfBudget {
		return errors.New(string(said))
	}
	first, _, _ := strings.Cut(string(said), "\n")
	if _, cause, ok := strings.Cut(string(said), "fatal error: "); ok {
		first, _, _ = strings.Cut(cause, "\n")
	}
	if first == "" || strings.Contains(first, "memory") { // the system's doing, and no bug
		return fmt.Errorf("the analysis ended early: %s", cmp.Or(first, end.Error()))
	}
	return &pipeline.InternalError{Value: first, Stack: said}
}

// work is a worker's main.
func work(stdout, stderr io.Writer) int {
	var r request
	if err := gob.NewDecoder(os.Stdin).Decode(&r); err != nil {
		console.New(name, stderr).Fail(fmt.Errorf("%s is for %s's own use: %w", workerFlag, name, err))
		return console.NotDone
	}
	go func() { // nobody wants the answer of an orphan
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(console.NotDone)
	}()
	go limitMemory(r.Megabytes, stderr)
	if err := gob.NewEncoder(stdout).Encode(r.answer()); err != nil {
		return console.NotDone
	}
	return console.Done
}

// limitMemory ends the process once it holds more than so much.
func limitMemory(megabytes int, stderr io.Writer) {
	limit := uint64(min(megabytes, 1<<40)) << 20 // any more would overflow
	// Near the limit, collect more often: garbage is no reason to give up.
	debug.SetMemoryLimit(int64(limit / 4 * 3))
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	for ; ; time.Sleep(tick) {
		if metrics.Read(samples); samples[0].Value.Uint64()-samples[1].Value.Uint64() > limit {
			_, _ = fmt.Fprintf(stderr, "the analysis was stopped at %d MB; --max-memory in MPIDL_FLAGS sets that limit", megabytes)
			os.Exit(outOfBudget)
		}
	}
}
