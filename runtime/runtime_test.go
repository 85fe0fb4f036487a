package runtime

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"mpidl/extract/mpi"
)

const allParts = Watch | Conditions | Handshakes

// output returns a file with the given parts.
func output(parts Parts) string {
	calls := slices.DeleteFunc(slices.Collect(maps.Values(Calls())), func(c Call) bool { return c.Needs&^parts != 0 })
	tables := ""
	if parts&Handshakes != 0 {
		tables = pack(`static const struct site sites[] = {{{"a.c", 1}, "x", SITE_RECORD, 0, 0, 0}};` + "\nstatic struct site_state states[1];")
	}
	return "#include <mpi.h>\n" + Head(calls, tables) + Body(Build{Parts: parts, Stamp: 1, HasTables: tables != ""})
}

// compile fails on any word from the compiler, and returns the object's path.
func compile(t *testing.T, mpi, compiler, source string, flags ...string) string {
	t.Helper()
	shown, err := exec.Command("mpicc."+mpi, "-show").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, word := range strings.Fields(string(shown)) {
		if dir, ok := strings.CutPrefix(word, "-I"); ok { // mpi.h's own warnings are not ours
			flags = append(flags, "-isystem", dir)
		}
	}
	object := filepath.Join(t.TempDir(), "runtime.o")
	cmd := exec.Command(compiler, append(flags, "-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wconversion",
		"-Wmissing-prototypes", "-Wstrict-prototypes", "-Wcast-qual", "-Wcast-align", "-Wwrite-strings", "-Wundef",
		"-Wformat=2", "-Wfloat-equal", "-Wredundant-decls", "-Wdouble-promotion", "-Wunused-macros", "-Werror", "-c", "-o", object, "-xc", "-")...)
	cmd.Stdin = strings.NewReader(source)
	if said, err := cmd.CombinedOutput(); err != nil || len(said) > 0 {
		t.Errorf("%s with %s %q: %v\n%.3000s", mpi, compiler, flags, err, said)
	}
	return object
}

func TestCompilesWithoutWarnings(t *testing.T) {
	for _, mpi := range []string{"mpich", "openmpi"} {
		for _, compiler := range []string{"gcc", "clang"} {
			compile(t, mpi, compiler, output(allParts), "-std=c89", "-O0")
			compile(t, mpi, compiler, output(allParts), "-std=c17", "-O3", "-D_FORTIFY_SOURCE=2")
		}
	}
}

func TestDrawsNoWarningOfStyle(t *testing.T) {
	compile(t, "mpich", "clang", output(allParts), "-Weverything")
	compile(t, "mpich", "gcc", output(allParts), "-Wc++-compat", "-Wbad-function-cast", "-Wlogical-op", "-Wpadded", "-Wduplicated-branches")
}

// Without __linux__, the body is that of other systems. It must also suit 32 bits.
func TestCompilesElsewhere(t *testing.T) {
	for _, parts := range []Parts{Watch, allParts} {
		compile(t, "openmpi", "gcc", output(parts), "-std=c89", "-U__linux__", "-O2")
		compile(t, "mpich", "clang", output(parts), "-std=c89", "-ffreestanding", "--target=i686-linux-gnu")
		compile(t, "mpich", "clang", output(parts), "-ffreestanding", "--target=arm64-apple-macos11")
	}
}

func TestPartsStandAlone(t *testing.T) {
	for _, parts := range []Parts{Watch, Conditions | Handshakes} {
		compile(t, "mpich", "gcc", output(parts))
		compile(t, "openmpi", "clang", output(parts))
	}
}

func TestEverySymbolIsWeakAndPrefixed(t *testing.T) {
	listed, err := exec.Command("nm", "--defined-only", "--extern-only", compile(t, "mpich", "gcc", output(allParts))).Output()
	if err != nil || len(listed) == 0 {
		t.Fatalf("nm: %v", err)
	}
	ours := regexp.MustCompile(` [VW] ` + Prefix)
	for line := range strings.Lines(string(listed)) {
		if !ours.MatchString(line) {
			t.Errorf("symbol %s", line)
		}
	}
}

func TestEverySourceIsUsed(t *testing.T) {
	entries, err := os.ReadDir("c")
	if err != nil {
		t.Fatal(err)
	}
	all := output(allParts)
	for _, entry := range entries {
		if !strings.Contains(all, packFiles(entry.Name())) {
			t.Errorf("%s is in no output", entry.Name())
		}
	}
}

// The C code reads these arguments without asking whether a call has them.
func TestRowsHaveWhatTheirHandlingReads(t *testing.T) {
	roles := map[string][]string{
		"AS_TRANSFER": {"comm"}, "AS_POST": {"comm", "request"}, "AS_PROBE": {"comm", "source", "rtag", "status"},
		"AS_COMPLETE": {"requests", "status"}, "AS_START": {"requests"}, "AS_ACCESS": {"win"}, "AS_LOCK": {"win"},
		"AS_MEETING": {"made"}, "AS_BRIDGE": {"comm", "root", "made"},
	}
	for name, call := range Calls() {
		for _, role := range roles[call.handling()] {
			if position(call.row, role) == 0 {
				t.Errorf("%s is handled %s, and has no %s", name, call.handling(), role)
			}
		}
		if arity, _ := call.row.Arity(); arity > 13 {
			t.Errorf("no hook can pass on the %d arguments of %s", arity, name)
		}
	}
	for _, row := range mpi.All() {
		if _, has := Calls()[row.Name]; row.Traits&mpi.Waits != 0 && !has {
			t.Errorf("%s can block, and has no hook", row.Name)
		}
	}
}

// judge builds a program that judges generated statements.
func judge(tb testing.TB) string {
	tb.Helper()
	driver, err := os.ReadFile("testdata/judge.c")
	if err != nil {
		tb.Fatal(err)
	}
	path := filepath.Join(tb.TempDir(), "judge")
	cmd := exec.Command("mpicc.mpich", "-O2", "-o", path, "-xc", "-")
	cmd.Stdin = strings.NewReader(Library() + pack(string(driver)))
	if said, err := cmd.CombinedOutput(); err != nil {
		tb.Fatalf("%v\n%.3000s", err, said)
	}
	return path
}

func TestLargeJobFitsAScreen(t *testing.T) {
	path := judge(t)
	for shape, want := range map[string]string{
		"ring":      "ranks 0-9998 wait in MPI_Recv for a message from rank + 1",
		"scattered": "and more: ranks",
		"barrier":   "ranks 0-9998 wait in MPI_Barrier for rank 9999",
		"free":      "",
		"epochs":    "", // MPI may take a lock late, so one of them has it
	} {
		said, err := exec.Command(path, shape, "10000").CombinedOutput()
		if text := string(said); err != nil || !strings.Contains(text, want) || (want == "") != (text == "") || strings.Count(text, "\n") > 45 {
			t.Errorf("%s: %v\n%s", shape, err, said)
		}
	}
}

// BenchmarkJudgement reports the time from 100,000 statements in memory to the printed report.
func BenchmarkJudgement(b *testing.B) {
	path := judge(b)
	for _, shape := range []string{"ring", "scattered", "barrier"} {
		b.Run(shape, func(b *testing.B) {
			for b.Loop() {
				said, err := exec.Command(path, shape, "100000", "timed").Output()
				seconds, bad := strconv.ParseFloat(string(said), 64)
				if err != nil || bad != nil {
					b.Fatal(err, bad)
				}
				b.ReportMetric(seconds, "seconds")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func TestPack(t *testing.T) {
	got := pack("/* why */\n#define  SIZE 1e-3 /* over\n lines */\n\n    if (s.MPI_TAG) put(\"a \\\"b\", 'c', 0x7fu);\n")
	want := "#define mpidl_SIZE 1e-3\nif (mpidl_s.MPI_TAG) mpidl_put(\"a \\\"b\", 'c', 0x7fu);\n"
	if got != want {
		t.Errorf("got %q", got)
	}
}
