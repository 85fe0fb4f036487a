package rewrite_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/rewrite"
)

const deadlocks = "testdata/deadlocks.c"

// halves returns a script that runs its arguments, with a folder of their own for each two ranks.
func halves(t *testing.T) string {
	root := t.TempDir()
	return save(t, "halves.sh", fmt.Appendf(nil, `export MPIDL_WATCH_DIR=%q/$(($PMI_RANK$PMIX_RANK / 2)); mkdir -p "$MPIDL_WATCH_DIR"; exec "$@"`, root))
}

func TestDeadlocksAreReported(t *testing.T) {
	names := strings.Fields("ring large busy any tag wildcard all kinds roots late root split half copy started order fence " +
		"file lock inter leaders group neighbours detach bytes operation taken caller")
	onBoth(t, func(t *testing.T, m mpi) {
		watched := m.compile(t, append(sanitizers(), m.watch(t, deadlocks))...)
		names := names
		if m == mpich {
			names = append(slices.Clone(names), "counted", "isendrecv", "leak")
		}
		for i, name := range names {
			if m == openMPI && i%3 != 0 {
				continue // its launcher is slow, and the logic is the same
			}
			t.Run(name, func(t *testing.T) {
				words := []string{name, filepath.Join(t.TempDir(), "scratch")}
				if i%2 == 0 && name != "lock" { // Open MPI has no windows over TCP
					words = append(words, withoutSharedMemory()...)
				}
				watched.run(t, 4, words...).wantDeadlock(t, name, deadlocks)
			})
		}
	})
}

func TestWhatReportsSay(t *testing.T) {
	watched := mpich.compile(t, "-g", mpich.watch(t, deadlocks))
	t.Run("unmatched send", func(t *testing.T) {
		watched.run(t, 4, "all").wantOnce(t, fmt.Sprintf("%s:%d: mpidl: note: rank 0 has sent rank 1 a message with tag 0 on MPI_COMM_WORLD",
			deadlocks, lineOf(t, deadlocks, "MPI_Isend(")))
	})
	t.Run("arguments and history", func(t *testing.T) {
		watched.run(t, 4, "operation").wantOnce(t, "rank 0 called MPI_Allreduce on 4 bytes, MPI_MAX", "ranks 1, 2 called MPI_Allreduce on 4 bytes, MPI_SUM",
			"the last collectives of ranks 0-2: MPI_Allreduce (deadlocks.c:")
	})
	t.Run("callers", func(t *testing.T) {
		out := watched.run(t, 4, "caller")
		odd := fmt.Sprintf("+ migrate at %s:%d [rank 2]", deadlocks, lineOf(t, deadlocks, "void migrate("))
		usual := fmt.Sprintf("+ halo at %s:%d [ranks 0, 1, 3]", deadlocks, lineOf(t, deadlocks, "void halo("))
		if out.wantOnce(t, odd, usual); strings.Index(out.stderr, odd) > strings.Index(out.stderr, usual) {
			t.Errorf("the odd rank is not first:\n%s", out.stderr)
		}
	})
	t.Run("a stall goes on", func(t *testing.T) {
		out := watched.run(t, 4, "outside", "MPIDL_PATIENCE=0.02")
		out.wantOnce(t, "mpidl: stall: ")
		if out.wantCited(t, "outside", deadlocks); out.failed {
			t.Errorf("the job was aborted:\n%s", out.stderr)
		}
	})
	t.Run("a limit ends it", func(t *testing.T) {
		out := watched.run(t, 4, "poll", "MPIDL_STALL_LIMIT=3")
		out.wantCited(t, "poll", deadlocks)
		wantAborted(t, out, "and it goes on", "past MPIDL_STALL_LIMIT")
	})
	t.Run("a probe finds one message for ever", func(t *testing.T) {
		watched.run(t, 2, "found", "MPIDL_STALL_LIMIT=2").wantCited(t, "found", deadlocks)
	})
	t.Run("all sleep between polls", func(t *testing.T) {
		watched.run(t, 2, "seldom", "MPIDL_STALL_LIMIT=3").wantCited(t, "seldom", deadlocks)
	})
	t.Run("the rest have finished", func(t *testing.T) {
		out := watched.run(t, 2, "endless", "MPIDL_STALL_LIMIT=1")
		if out.wantOnce(t, "past MPIDL_STALL_LIMIT", "rank 0 has called MPI_Finalize"); out.status != 86 {
			t.Errorf("%+v", out)
		}
	})
	t.Run("data that is moving is no stall", func(t *testing.T) {
		if out := watched.run(t, 2, "slow", "MPIDL_PATIENCE=0.35"); out != (outcome{}) {
			t.Errorf("%+v", out)
		}
	})
	t.Run("two nodes", func(t *testing.T) {
		twoProxies := []string{"-launcher", "fork", "-hosts", "localhost,127.0.0.1", "-n", "4", watched.path, "ring"}
		mpich.launch(t, append(twoProxies, withoutSharedMemory()...)).wantDeadlock(t, "ring", deadlocks)
	})
	t.Run("no common folder", func(t *testing.T) {
		launch := func(words ...string) outcome {
			return mpich.launch(t, slices.Concat([]string{"-n", "4", "sh", halves(t), watched.path}, words, withoutSharedMemory()))
		}
		launch("tag").wantDeadlock(t, "tag", deadlocks)
		out := launch("ring", "MPIDL_STALL_LIMIT=1")
		if !out.failed || !strings.Contains(out.stderr, "no word from ranks") || strings.Contains(out.stderr, "deadlock:") {
			t.Errorf("%+v", out)
		}
	})
	t.Run("unwritable folder", func(t *testing.T) {
		out := watched.run(t, 4, "outside", "MPIDL_WATCH_DIR=/dev/null", "MPIDL_PATIENCE=0.02", "MPIDL_STALL_LIMIT=1")
		if out.wantOnce(t, "stall: rank 1 has waited for "); out.failed {
			t.Errorf("the job was aborted:\n%s", out.stderr)
		}
	})
	t.Run("bad settings", func(t *testing.T) {
		out := watched.run(t, 2, "none", "MPIDL=loud", "MPIDL_PATIENCE=1,5")
		out.wantSame(t, outcome{})
		out.wantOnce(t, "MPIDL=loud is ignored", "MPIDL_PATIENCE=1,5 is ignored")
	})
}

func TestMismatchThatMPILetsThrough(t *testing.T) {
	const file = "testdata/through.c"
	onBoth(t, func(t *testing.T, m mpi) {
		watched := m.compile(t, append(sanitizers(), m.watch(t, file))...)
		if out := watched.run(t, 3, "none", "MPIDL_PATIENCE=10"); out != (outcome{}) {
			t.Errorf("%+v", out)
		}
		for _, name := range []string{"operation", "bytes", "alone"} {
			out := watched.run(t, 3, name, "MPIDL_PATIENCE=0.2")
			out.wantCited(t, name, file)
			wantAborted(t, out, "mpidl: deadlock or wrong data: ")
		}
		warner := save(t, "warn.sh", []byte(`[ "$PMI_RANK$PMIX_RANK" = 1 ] && export MPIDL=warn; exec "$@"`))
		out := m.launch(t, []string{"-n", "3", "sh", warner, watched.path, "operation", "MPIDL_PATIENCE=0.2"})
		if out.wantOnce(t, "the program goes on"); out.failed {
			t.Errorf("MPIDL=warn on one rank: %+v", out)
		}
	})
}

// The program hides Hydra from the runtime, and a script gives each rank another launcher's variables.
func TestOtherLaunchersNameTheJob(t *testing.T) {
	hider := save(t, "hider.c", []byte(`#include <string.h>
char *__real_getenv(const char *);
char *__wrap_getenv(const char *name) { return strncmp(name, "PMI_", 4) ? __real_getenv(name) : 0; }
`))
	watched := mpich.quickly(t, mpich.watch(t, deadlocks), hider, "-Wl,--wrap=getenv")
	launch := func(t *testing.T, variables string, words ...string) outcome {
		script := save(t, "launcher.sh", []byte("exec env "+variables+` "$@"`))
		return mpich.launch(t, append([]string{"-n", "2", "sh", script, watched.path}, words...))
	}
	for name, variables := range map[string]string{
		"Slurm": "SLURM_PROCID=$PMI_RANK SLURM_JOB_ID=71 SLURM_STEP_ID=0",
		"PALS":  "PALS_RANKID=$PMI_RANK PALS_APID=5e1c",
		"Flux":  "FLUX_TASK_RANK=$PMI_RANK FLUX_JOB_ID=f2Bq FLUX_KVS_NAMESPACE=job-9",
		"given": "MPIDL_JOB=mine",
	} {
		t.Run(name, func(t *testing.T) { launch(t, variables, "tag").wantDeadlock(t, "tag", deadlocks) })
	}
	t.Run("two steps are two jobs", func(t *testing.T) {
		out := launch(t, "SLURM_PROCID=$PMI_RANK SLURM_JOB_ID=71 SLURM_STEP_ID=$PMI_RANK", "tag", "MPIDL_STALL_LIMIT=1")
		if !strings.Contains(out.stderr, "no word from rank") || strings.Contains(out.stderr, "deadlock:") {
			t.Errorf("%+v", out)
		}
	})
}

func TestOtherPrograms(t *testing.T) {
	for _, file := range []string{"testdata/session.c", "testdata/partial-late.c", "testdata/threads.c"} {
		t.Run(filepath.Base(file), func(t *testing.T) {
			mpich.quickly(t, "-pthread", mpich.watch(t, file)).run(t, 2, "stuck").wantDeadlock(t, "stuck", file)
		})
	}
}

func TestThreadsThatMPIPutsToSleep(t *testing.T) {
	const file = "testdata/threads.c"
	watched := openMPI.quickly(t, "-pthread", openMPI.watch(t, file))
	watched.run(t, 2).wantSame(t, outcome{stdout: "3 0\n"})
	out := watched.run(t, 2, "receive", "as well", "MPIDL_STALL_LIMIT=30")
	wantAborted(t, out, "mpidl: deadlock: ")
}

func TestCorrectProgramIsUnharmed(t *testing.T) {
	const file = "testdata/correct.c"
	onBoth(t, func(t *testing.T, m mpi) {
		plain, watched := m.compile(t, file).run(t, 3), m.compile(t, append(sanitizers(), m.watch(t, file))...)
		out := watched.run(t, 3)
		if out.wantSame(t, plain); strings.Contains(out.stderr, notice) {
			t.Errorf("a layer turned itself off:\n%s", out.stderr)
		}
		watched.run(t, 3, withoutSharedMemory()...).wantSame(t, plain)
	})
}

// With no patience, every late rank sets off a judgement.
func TestRandomCorrectProgramIsUnharmed(t *testing.T) {
	const file = "testdata/shuffle.c"
	plain := openMPI.compile(t, file).run(t, 5, "1", "80")
	openMPI.compile(t, append(sanitizers(), openMPI.watch(t, file))...).run(t, 5, "1", "80", "MPIDL_PATIENCE=0").wantSame(t, plain)
}

// A case's flag builds the part of it that stays plain.
func TestNoHarm(t *testing.T) {
	for _, c := range []struct {
		name      string
		m         mpi
		np        int
		plainPart string
	}{
		{"harm/late-init", mpich, 2, "-DWRAPPER"}, {"harm/stale-handle", mpich, 2, "-DPLAIN"},
		{"harm/system-library", openMPI, 3, "-DLIBRARY"}, {"harm/profile-times", mpich, 2, "-DPROFILER"},
		{"harm/slow-op", mpich, 3, ""}, {"harm/keyword-macro", mpich, 1, ""}, {"harm/overlap", mpich, 2, ""},
		{"harm/eager-beside-slow", openMPI, 3, ""}, {"harm/free-callback", mpich, 2, ""}, {"harm/sendrecv-eats", mpich, 2, ""},
		{"harm/waitall-file", mpich, 2, ""}, {"harm/stringify", mpich, 1, ""}, {"harm/failed-collective", mpich, 2, ""},
		{"harm/handler-jumps", mpich, 2, ""}, {"harm/session-exit", mpich, 2, ""}, {"unsafe", mpich, 2, ""}, {"threads", mpich, 2, ""},
	} {
		t.Run(filepath.Base(c.name), func(t *testing.T) {
			file, m, args := "testdata/"+c.name+".c", c.m, []string{"-pthread"}
			if c.plainPart != "" {
				args = append(args, m.quickly(t, "-c", c.plainPart, file).path)
			}
			plain, watched := m.quickly(t, append(args, file)...), m.quickly(t, append(args, m.watch(t, file))...)
			t.Chdir(t.TempDir()) // some write files
			watched.run(t, c.np).sorted().wantSame(t, plain.run(t, c.np).sorted())
		})
	}
}

func TestUnloadedPlugin(t *testing.T) {
	file, err := filepath.Abs("testdata/harm/plugin-close.c")
	if err != nil {
		t.Fatal(err)
	}
	source := save(t, "plugin.c", []byte("#define PLUGIN\n"+readFile(t, file)))
	plugin, watched := mpich.quickly(t, "-shared", "-fPIC", mpich.watch(t, source)), mpich.quickly(t, mpich.watch(t, file))
	t.Chdir(t.TempDir())
	if err := os.Symlink(plugin.path, "plugin.so"); err != nil {
		t.Fatal(err)
	}
	watched.run(t, 2).sorted().wantSame(t, outcome{stdout: "rank 0 done\nrank 1 done\n"})
	watched.run(t, 2, "stuck").wantDeadlock(t, "stuck", file)
}

func TestPlainAndInstrumentedFilesMix(t *testing.T) {
	const main, library = "testdata/mixed-main.c", "testdata/mixed-library.c"
	onBoth(t, func(t *testing.T, m mpi) {
		plain, libraryOut := m.compile(t, main, library), m.watch(t, library)
		mainObject := m.quickly(t, "-c", m.watch(t, main)).path
		m.compile(t, mainObject, library).run(t, 3, append(withoutSharedMemory(), "sum")...).wantSame(t, plain.run(t, 3, "sum"))

		want := plain.run(t, 3, "broadcast")
		out := m.compile(t, main, libraryOut).run(t, 3, "broadcast")
		out.wantSame(t, want)
		out.wantOnce(t, notice+"the run-time checks are off: the file that calls MPI_Init")

		out = m.compile(t, libraryOut, mainObject).run(t, 3, "broadcast")
		if out.wantSame(t, want); strings.Contains(out.stderr, notice) {
			t.Errorf("with both files instrumented:\n%s", out.stderr)
		}
	})
}

func TestEveryKindOfLinkIsWatched(t *testing.T) {
	main := save(t, "main.c", []byte(`#include <mpi.h>
void swap(int rank, int tag);
int main(int argc, char **argv) {
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    swap(rank, argc);
    return MPI_Finalize();
}
`))
	swap := save(t, "swap.c", []byte(`#include <mpi.h>
void swap(int rank, int tag) {
    if (rank == 0) MPI_Ssend(0, 0, MPI_INT, 1, tag, MPI_COMM_WORLD);
    else MPI_Recv(0, 0, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* stuck: rank 1 waits in MPI_Recv */
}
`))
	mainObject, swapOut := mpich.quickly(t, "-c", mpich.watch(t, main)).path, mpich.watch(t, swap)
	library := func(flags ...string) string {
		return mpich.quickly(t, append(flags, "-shared", "-fPIC", swapOut)...).path
	}
	for name, args := range map[string][]string{
		"plain object":   {"-g", swap},
		"symbolic":       {library("-Wl,-Bsymbolic,-z,now")},
		"version script": {library("-Wl,--version-script," + save(t, "map", []byte("{ global: swap; local: *; };")))},
		"gold":           {"-fno-pie", "-no-pie", "-fuse-ld=gold", swapOut},
	} {
		t.Run(name, func(t *testing.T) {
			mpich.quickly(t, append([]string{mainObject}, args...)...).run(t, 2, "stuck").wantDeadlock(t, "stuck", swap)
		})
	}
	t.Run("released object", func(t *testing.T) {
		mixed := mpich.quickly(t, mainObject, "-g", "testdata/released/swap.inst.c")
		if out := mixed.run(t, 2); out != (outcome{}) {
			t.Errorf("%+v", out)
		}
		wantAborted(t, mixed.run(t, 2, "stuck"), "rank 1 waits in MPI_Recv", "swap at swap.c:7")
	})
}

func TestProfilerKeepsItsCalls(t *testing.T) {
	const file = "testdata/profiled.c"
	onBoth(t, func(t *testing.T, m mpi) {
		watched := m.quickly(t, m.watch(t, file))
		watched.run(t, 2).wantSame(t, m.compile(t, file).run(t, 2))
		watched.run(t, 2, "stuck").wantDeadlock(t, "stuck", file)
	})
}

// The handshakes need a communicator, which a plain rank would not help to make.
func TestRanksThatDiffer(t *testing.T) {
	const file = "testdata/harm/mpmd-roll.c"
	site := siteOf(t, file, 1, "MPI_Comm_free(&mine)")
	plain := mpich.compile(t, file)
	checked := mpich.quickly(t, "-Wno-unused-value", mpich.instrument(t, file, unknown(handshake(site, neighbours(site, 2, false))), rewrite.Options{}))
	out := mpich.launch(t, []string{"-n", "1", checked.path, ":", "-n", "1", plain.path, "MPIDL_PATIENCE=1"})
	out.sorted().wantSame(t, plain.run(t, 2).sorted())
	out.wantOnce(t, notice+"the checks of conditions are off", "MPIDL_RANKS=all")
}

func TestMemoryIsBounded(t *testing.T) {
	const file = "testdata/churn.c"
	// At this size the handshake is tentative, and only rank 0 ever offers it.
	site := siteOf(t, file, 1, "x >= 0")
	report := unknown(handshake(site, neighbours(site, 4, true)), analyze.Check{Kind: analyze.Record, Site: siteOf(t, file, 2, "j < exchanges")})
	openMPI.quickly(t, openMPI.instrument(t, file, report, rewrite.Options{})).run(t, 2, "5000", "20").wantSame(t, outcome{})
}
