package frontend_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"mpidl/frontend"
)

// program returns an MPI program with some functions.
func program(functions int) files {
	var text strings.Builder
	text.WriteString("#include <math.h>\n#include <mpi.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n")
	for i := range functions {
		fmt.Fprintf(&text, `void step%d(int rank, double *x, int n) {
			for (int i = 0; i < n; i++) x[i] = sqrt(x[i]) + rank;
			if (rank %% 2 == 0) MPI_Send(x, n, MPI_DOUBLE, rank + 1, 0, MPI_COMM_WORLD);
			else MPI_Recv(x, n, MPI_DOUBLE, rank - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
			printf("%%g\n", x[0]);
		}`+"\n", i)
	}
	return files{"a.c": text.String()}
}

// reportRatio runs two things in turn, and reports the ratio of their median times.
func reportRatio(b *testing.B, unit string, over, under func()) {
	var times [2][]time.Duration
	for b.Loop() {
		for i, run := range []func(){over, under} {
			start := time.Now()
			run()
			times[i] = append(times[i], time.Since(start))
		}
	}
	median := func(all []time.Duration) float64 { return slices.Sorted(slices.Values(all))[len(all)/2].Seconds() }
	b.ReportMetric(median(times[0])/median(times[1]), unit)
	b.ReportMetric(0, "ns/op")
}

func parsing(b *testing.B, compiler, dir string) func() {
	need(b, compiler)
	return func() {
		if _, err := frontend.Parse("a.c", frontend.Options{Compiler: []string{compiler}, Flags: []string{"-O2"}, Dir: dir}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkAgainstCompiler(b *testing.B) {
	dir := program(3).write(b)
	for _, compiler := range []string{"mpicc.mpich", "mpicc.openmpi"} {
		for _, cache := range []string{"warm", "cold"} {
			b.Run(compiler+"/"+cache, func(b *testing.B) {
				if cache == "cold" {
					b.Setenv("MPIDL_CACHE_DIR", "off")
				}
				reportRatio(b, "x-compiler", parsing(b, compiler, dir), func() { output(b, dir, compiler, "-O2", "-c", "a.c") })
			})
		}
	}
}

func BenchmarkTenTimesTheSource(b *testing.B) {
	reportRatio(b, "x-time", parsing(b, "mpicc", program(5000).write(b)), parsing(b, "mpicc", program(500).write(b)))
}
