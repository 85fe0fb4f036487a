package runtime

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mpidl/extract/mpi"
)

const allParts = Watch | Messages | Requests | Gates | Conditions | Handshakes

// output returns a file with the given parts and every stub that they serve.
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
		"-Wformat=2", "-Wfloat-equal", "-Werror", "-c", "-o", object, "-xc", "-")...)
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

func TestPartsStandAlone(t *testing.T) {
	for _, parts := range []Parts{
		Watch, Watch | Messages, Watch | Requests, Watch | Gates, Watch | Conditions,
		Conditions | Handshakes, Watch | Conditions | Handshakes,
	} {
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
		if entry.Name() != "stubs.c" && !strings.Contains(all, packFile(entry.Name())) {
			t.Errorf("%s is in no output", entry.Name())
		}
	}
}

// A gate that took a rank for waiting where the call lets it go would harm a correct program.
func TestStubsAgreeWithTheTable(t *testing.T) {
	if stubs, rows := len(stubSources()), len(Calls()); stubs != rows {
		t.Errorf("%d stubs for %d watched calls", stubs, rows)
	}
	flows := map[string]mpi.Flow{"FROM_ROOT": mpi.FromRoot, "TO_ROOT": mpi.ToRoot, "ALL_TO_ALL": mpi.FromAll}
	for name, call := range Calls() {
		if call.source == "" {
			t.Errorf("%s has no stub", name)
		}
		row, _ := mpi.Lookup(name)
		for word, flow := range flows {
			if strings.Contains(call.source, word) && row.Flow != flow {
				t.Errorf("the stub of %s says %s, and the table does not", name, word)
			}
		}
	}
}

func TestPack(t *testing.T) {
	got := pack("/* why */\n#define  SIZE 1e-3 /* over\n lines */\n\n    if (s.MPI_TAG) put(\"a \\\"b\", 'c', 0x7fu);\n")
	want := "#define mpidl_SIZE 1e-3\nif (mpidl_s.MPI_TAG) mpidl_put(\"a \\\"b\", 'c', 0x7fu);\n"
	if got != want {
		t.Errorf("got %q", got)
	}
}
