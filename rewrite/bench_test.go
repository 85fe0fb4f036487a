package rewrite_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/rewrite"
)

// figure runs a job that prints one number.
func (p program) figure(tb testing.TB, np int, words ...string) float64 {
	tb.Helper()
	out := p.run(tb, np, words...)
	value, err := strconv.ParseFloat(strings.TrimSpace(out.stdout), 64)
	if err != nil || out.failed || out.stderr != "" {
		tb.Fatalf("%+v", out)
	}
	return value
}

// BenchmarkRunTime reports the time of each kernel, instrumented, as a multiple of
// its plain time. Both are medians of rounds taken by turns in one job. The kernels
// with a handshake are under the watch too, as they are by default.
func BenchmarkRunTime(b *testing.B) {
	const kernels = "testdata/bench.c"
	report := unknown()
	for i, cond := range []string{"trips > 1", "i % 1000 != 1", "i % 1000 != 2"} {
		site := siteOf(b, kernels, i, cond)
		plan := neighbours(site, 2, false)
		plan.Once = i == 0
		report.Checks = append(report.Checks, handshake(site, plan))
	}
	for _, m := range []mpi{mpich, openMPI} {
		p := m.compile(b, "-O2",
			m.compile(b, "-O2", "-c", "-DKERNEL=plain", "-DUNWATCHED", kernels).path,
			m.compile(b, "-O2", "-c", "-DKERNEL=instrumented", m.instrument(b, kernels, report, rewrite.Options{})).path,
			m.instrument(b, "testdata/bench-main.c", report, rewrite.Options{}))
		for _, kernel := range []string{"ping-pong", "stencil", "allreduce", "invariant-condition", "changing-condition", "block-of-ten"} {
			b.Run(fmt.Sprintf("%s/%s", m, kernel), func(b *testing.B) {
				for b.Loop() {
					b.ReportMetric(p.figure(b, 2, kernel, "MPIDL_PATIENCE=10"), "x-plain")
				}
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}

// handshakeSteps counts the steps of one handshake along a chain of np ranks.
func handshakeSteps(tb testing.TB, np int) float64 {
	const file = "testdata/steps.c"
	site := siteOf(tb, file, 1, "argc > 0")
	report := &analyze.Report{Verdict: analyze.Guarded, Checks: []analyze.Check{handshake(site, neighbours(site, np, false))}}
	out := openMPI.instrument(tb, file, report, rewrite.Options{Watch: rewrite.WatchOff})
	p := openMPI.compile(tb, out, "-Wl,--wrap=PMPI_Isend,--wrap=PMPI_Irecv,--wrap=PMPI_Test")
	return p.figure(tb, np, "MPIDL_PATIENCE=100")
}

func TestHandshakeTakesOneStep(t *testing.T) {
	if steps := handshakeSteps(t, 8); steps != 1 {
		t.Errorf("%v steps", steps)
	}
}

func BenchmarkHandshakeSteps(b *testing.B) {
	for _, np := range []int{4, 16, 64, 256} {
		b.Run(fmt.Sprintf("%d-ranks", np), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(handshakeSteps(b, np), "steps")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
