//go:build tools

package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"regexp"
	"strings"
)

// runTime reports on the inserted code, mostly through the benchmarks of package rewrite.
func (b *bench) runTime() {
	const proved = "examples/ring-fixed.c"
	source, err := os.ReadFile(proved)
	if check(err); !bytes.Equal(source, output(exec.Command(b.tool, proved))) {
		check(errors.New(proved + " does not come out as it went in"))
	}
	row("A proved program at run time", "1.00x", "the same bytes")

	results := string(output(exec.Command("go", "test", "-run", "^$", "-bench", "RunTime|HandshakeSteps|Judgement", "-benchtime", "1x", "-timeout", "0", "-p", "1", "./rewrite", "./runtime")))
	figures := func(pattern string) [][]string {
		found := regexp.MustCompile(`(?m)^Benchmark`+pattern+`(?:-\d+)?\s+\d+\s+([\d.]+)`).FindAllStringSubmatch(results, -1)
		if len(found) == 0 {
			check(errors.New("no figure for " + pattern + " in:\n" + results))
		}
		return found
	}
	for _, kernel := range [][3]string{
		{"ping-pong", "A 4-byte ping-pong under the watch", "1.05x"},
		{"stencil", "A stencil under the watch", "1.02x"},
		{"allreduce", "A short `MPI_Allreduce` under the watch", "1.05x"},
		{"invariant-condition", "The ping-pong under a loop-invariant condition", "1.10x"},
		{"changing-condition", "The same under a condition that changes on each trip", "1.6x"},
		{"block-of-ten", "The same with ten round trips in the block", "1.08x"},
	} {
		var cells []string
		for _, f := range figures(`RunTime/(\w+)/` + kernel[0]) {
			cells = append(cells, f[2]+"x ("+f[1]+")")
		}
		row(kernel[1], kernel[2], "%s", strings.Join(cells, ", "))
	}
	var times []string
	for _, f := range figures(`Judgement/(\w+)`) {
		times = append(times, f[2]+" s ("+f[1]+")")
	}
	row("One judgement and its report, on generated states of 100,000 ranks", "1 s", "%s", strings.Join(times, ", "))
	var cells []string
	for _, f := range figures(`HandshakeSteps/(\d+)-ranks`) {
		cells = append(cells, strings.TrimSuffix(f[2], ".000")+" at "+f[1])
	}
	row("Steps of one handshake along a chain, by its ranks", "independent of n", "%s", strings.Join(cells, ", "))
}
