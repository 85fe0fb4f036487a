//go:build tools

package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A job is a command and what it must say.
type job struct {
	dir  string
	argv []string
	says string // if empty, it must succeed
}

// A cost is the time on the clock and the peak of resident memory.
type cost struct{ seconds, bytes float64 }

func (j job) run() cost {
	cmd := exec.Command(j.argv[0], j.argv[1:]...)
	cmd.Dir = j.dir
	start := time.Now()
	out, err := cmd.CombinedOutput()
	elapsed := time.Since(start)
	if j.says == "" && err != nil || !bytes.Contains(out, []byte(j.says)) {
		check(fmt.Errorf("%s: wanted %q, got %v:\n%s", strings.Join(j.argv, " "), j.says, err, out))
	}
	peak := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return cost{elapsed.Seconds(), peak}
}

// compare runs two jobs by turns, and returns the median costs of each.
func compare(rounds int, a, b job) (cost, cost) {
	var ofA, ofB []cost
	for range rounds {
		ofA, ofB = append(ofA, a.run()), append(ofB, b.run())
	}
	return median(ofA), median(ofB)
}

func median(costs []cost) cost {
	var seconds, peaks []float64
	for _, c := range costs {
		seconds, peaks = append(seconds, c.seconds), append(peaks, c.bytes)
	}
	slices.Sort(seconds)
	slices.Sort(peaks)
	return cost{seconds[len(costs)/2], peaks[len(costs)/2]}
}

func output(cmd *exec.Cmd) []byte {
	out, err := cmd.Output()
	if err != nil {
		check(fmt.Errorf("%v: %w\n%s", cmd, err, out))
	}
	return out
}
