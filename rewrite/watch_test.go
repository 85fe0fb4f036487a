package rewrite_test

import (
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/frontend"
	"mpidl/rewrite"
)

const deadlocks = "testdata/deadlocks.c"

func TestDeadlocksAreReported(t *testing.T) {
	names := strings.Fields("ring large busy any tag wildcard all kinds roots late root split half copy started order fence")
	onBoth(t, func(t *testing.T, m mpi) {
		whole := m.compile(t, append(sanitizers(), m.watch(t, deadlocks))...)
		for i, name := range names {
			if m == openMPI && i%3 != 0 {
				continue // its launcher is slow, and the logic is the same
			}
			t.Run(name, func(t *testing.T) {
				words := []string{name}
				if i%2 == 0 {
					words = append(words, withoutSharedMemory()...)
				}
				whole.run(t, 4, words...).wantDeadlock(t, name, deadlocks)
			})
		}
	})
}

func TestDeadlocksAreReportedInPartOfAProgram(t *testing.T) {
	part := mpich.compile(t, mpich.watchAsPart(t, deadlocks))
	for _, name := range strings.Fields("ring busy all late split copy") {
		t.Run(name, func(t *testing.T) { part.run(t, 4, name).wantDeadlock(t, name, deadlocks) })
	}
}

func TestNearMissIsNamed(t *testing.T) {
	out := mpich.compile(t, mpich.watch(t, deadlocks)).run(t, 4, "tag")
	out.wantOnce(t, "rank 1 has sent rank 0 a message with tag 5 on MPI_COMM_WORLD")
}

func TestCorrectProgramIsUnharmed(t *testing.T) {
	const file = "testdata/correct.c"
	onBoth(t, func(t *testing.T, m mpi) {
		plain := m.compile(t, file).run(t, 3)
		whole := m.compile(t, append(sanitizers(), m.watch(t, file))...).run(t, 3)
		whole.wantSame(t, plain)
		if strings.Contains(whole.stderr, notice) {
			t.Errorf("a layer turned itself off:\n%s", whole.stderr)
		}
		m.compile(t, m.watchAsPart(t, file)).run(t, 3, withoutSharedMemory()...).wantSame(t, plain)
	})
}

// With no patience, every late rank sets off looks, and gates are left blind.
func TestRandomCorrectProgramIsUnharmed(t *testing.T) {
	const file = "testdata/shuffle.c"
	plain := openMPI.compile(t, file).run(t, 5, "1", "80")
	for _, out := range []string{openMPI.watch(t, file), openMPI.watchAsPart(t, file)} {
		openMPI.compile(t, append(sanitizers(), out)...).run(t, 5, "1", "80", "MPIDL_PATIENCE=0").wantSame(t, plain)
	}
}

func TestGateHoldsNoRankThatTheCallLetsGo(t *testing.T) {
	const file = "testdata/unsafe.c"
	plain, watched := mpich.compile(t, file).run(t, 2), mpich.compile(t, mpich.watch(t, file))
	for _, args := range [][]string{nil, {"polling"}} {
		out := watched.run(t, 2, args...)
		out.wantSame(t, plain)
		out.wantOnce(t, notice+"collectives are watched no longer")
	}
}

func TestPlainAndInstrumentedFilesMix(t *testing.T) {
	const main, library = "testdata/mixed-main.c", "testdata/mixed-library.c"
	onBoth(t, func(t *testing.T, m mpi) {
		plain, mainOut, libraryOut := m.compile(t, main, library), m.watch(t, main), m.watch(t, library)
		plainLibrary := m.compile(t, append(sanitizers(), mainOut, library)...)
		for _, first := range []string{"sum", "broadcast"} {
			out := plainLibrary.run(t, 3, append(withoutSharedMemory(), first)...)
			out.wantSame(t, plain.run(t, 3, first))
			out.wantOnce(t, notice+"collectives are watched no longer")
		}

		want := plain.run(t, 3, "broadcast")
		out := m.compile(t, main, libraryOut).run(t, 3, "broadcast")
		out.wantSame(t, want)
		out.wantOnce(t, notice+"the run-time checks are off: the file that calls MPI_Init")

		out = m.compile(t, libraryOut, mainOut).run(t, 3, "broadcast")
		if out.wantSame(t, want); out.stderr != "" {
			t.Errorf("with both files instrumented:\n%s", out.stderr)
		}
	})
}

func TestFilesShareTheRuntime(t *testing.T) {
	main := save(t, "main.c", []byte(`#include <mpi.h>
void library_sum(int *x);
int main(void) {
    int rank;
    MPI_Init(0, 0);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank) library_sum(&rank);
    return MPI_Finalize(); /* stuck: rank 0 has called MPI_Finalize */
}
`))
	const library = "testdata/mixed-library.c"
	units := []*frontend.Unit{mpich.parse(t, main), mpich.parse(t, library)}
	for _, program := range [][]*frontend.Unit{nil, units} {
		var outputs []string
		for _, unit := range units {
			outputs = append(outputs, save(t, "out.c", rewritten(t, unit, unknown(), rewrite.Options{Program: program})))
		}
		out := mpich.compile(t, outputs...).run(t, 2)
		out.wantDeadlock(t, "stuck", main)
		out.wantOnce(t, library+":26: mpidl: deadlock: rank 1 waits in MPI_Allreduce")
	}
}

func TestProfilerKeepsItsCalls(t *testing.T) {
	const file = "testdata/profiled.c"
	onBoth(t, func(t *testing.T, m mpi) {
		watched := m.compile(t, m.watch(t, file))
		out := watched.run(t, 2)
		out.wantSame(t, m.compile(t, file).run(t, 2))
		out.wantOnce(t, notice+"blocking sends that a profiler wraps")
		watched.run(t, 2, "stuck").wantDeadlock(t, "stuck", file)
	})
}

func TestNoProfilerIsSeenWithoutPIE(t *testing.T) {
	out := mpich.compile(t, "-fno-pie", "-no-pie", mpich.watch(t, deadlocks)).run(t, 4, "ring")
	out.wantDeadlock(t, "ring", deadlocks)
}

func TestThreadsTurnTheWatchOff(t *testing.T) {
	const file = "testdata/threads.c"
	out := mpich.compile(t, "-pthread", mpich.watch(t, file)).run(t, 2)
	out.wantSame(t, mpich.compile(t, "-pthread", file).run(t, 2))
	out.wantOnce(t, notice+"the watch is off")
}

func TestRanksThatDiffer(t *testing.T) {
	const file = "testdata/unsafe.c"
	onBoth(t, func(t *testing.T, m mpi) {
		plain, watched := m.compile(t, file), m.compile(t, m.watch(t, file))
		want := plain.run(t, 2)
		out := m.launch(t, []string{"-n", "1", watched.path, ":", "-n", "1", plain.path})
		out.stdout = strings.SplitAfter(out.stdout, "\n")[0] // UCX then warns of the unanswered roll call
		out.wantSame(t, want)
		out.wantOnce(t, notice+"the run-time checks are off")

		script := save(t, "off.sh", []byte(`[ "$PMI_RANK$PMIX_RANK" = 1 ] && export MPIDL=off; exec "$1"`))
		out = m.launch(t, []string{"-n", "2", "sh", script, watched.path})
		out.wantSame(t, want)
		out.wantOnce(t, notice+"the run-time checks are off: some ranks have MPIDL=off")
	})
}

func TestBadSettingsAreNamed(t *testing.T) {
	out := mpich.compile(t, mpich.watch(t, deadlocks)).run(t, 2, "none", "MPIDL=loud", "MPIDL_PATIENCE=1,5")
	out.wantSame(t, outcome{})
	out.wantOnce(t, "MPIDL=loud is ignored", "MPIDL_PATIENCE=1,5 is ignored")
}

func TestMemoryIsBounded(t *testing.T) {
	const file = "testdata/churn.c"
	// At this size the handshake is tentative, and only rank 0 ever offers it.
	site := siteOf(t, file, 1, "x >= 0")
	report := unknown(handshake(site, neighbours(site, 4, true)), analyze.Check{Kind: analyze.Record, Site: siteOf(t, file, 2, "j < exchanges")})
	openMPI.compile(t, openMPI.instrument(t, file, report, rewrite.Options{})).run(t, 2, "5000", "20").wantSame(t, outcome{})
}
