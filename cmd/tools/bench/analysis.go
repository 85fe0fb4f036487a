//go:build tools

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const programs = "cmd/tools/bench/programs/"

func (b *bench) againstCompiler() {
	for _, file := range []string{"examples/ring-fixed.c", "examples/guarded.c"} {
		ours := job{argv: []string{b.tool, file, "-o", filepath.Join(b.work, "out.c")}}
		compiler := job{argv: []string{"mpicc", "-O2", "-c", file, "-o", filepath.Join(b.work, "out.o")}}
		ours.run() // fills the cache
		x, y := compare(31, ours, compiler)
		ours.argv = append([]string{"env", "MPIDL_CACHE_DIR=off"}, ours.argv...)
		cold, z := compare(11, ours, compiler)
		row("The whole command on `"+file+"`, against `mpicc -O2 -c`", "1.0x; aim 0.5x",
			"%.2fx (%.0f ms); %.2fx without the cache", x.seconds/y.seconds, 1000*x.seconds, cold.seconds/z.seconds)
	}
}

func (b *bench) wholeBuild() {
	const what = "A clean build of a project through `mpidl-cc`, against a plain one"
	if b.project == "" {
		row(what, "1.3x", "not run: name one with `-project`")
		return
	}
	dir := filepath.Join(b.work, "project")
	check(os.CopyFS(dir, os.DirFS(b.project)))
	build := func(cc string) job { return job{dir: dir, argv: []string{"make", "-B", "CC=" + cc, "LD=" + cc}} }
	x, y := compare(3, build(filepath.Join(b.work, "mpidl-cc")+" mpicc"), build("mpicc"))
	row(what, "1.3x", "%.2fx (%.1f s)", x.seconds/y.seconds, x.seconds)
}

func (b *bench) pattern(name string, wrong bool, trips string, np int) job {
	j := job{says: "proved free", argv: []string{b.tool, "--check", "--np", fmt.Sprint(np), "-D" + name, "-DTRIPS=" + trips, programs + "patterns.c", "-DWRONG=0"}}
	if wrong {
		j.says, j.argv[len(j.argv)-1] = "error: deadlock", "-DWRONG=1"
	}
	return j
}

func (b *bench) againstSpin() {
	const what = "A ring of 16 ranks and 100 trips: Spin's search, against the whole command"
	if _, err := exec.LookPath("spin"); err != nil {
		row(what, "100x or more", "not run: `spin` is not installed")
		return
	}
	model, err := filepath.Abs(programs + "ring.pml")
	check(err)
	job{dir: b.work, argv: []string{"spin", "-a", model}}.run()
	job{dir: b.work, argv: []string{"cc", "-O2", "-DSAFETY", "-DMEMLIM=16000", "-o", "pan", "pan.c"}}.run()
	x, y := compare(3, job{dir: b.work, argv: []string{"./pan", "-m100000", "-w26"}, says: "errors: 0"}, b.pattern("RING", false, "100", 16))
	row(what, "100x or more", "%.0fx (%.1f s and %.1f GB, against %.0f ms)", x.seconds/y.seconds, x.seconds, x.bytes/1e9, 1000*y.seconds)
}

func (b *bench) trips() {
	for _, name := range []string{"RING", "HALO"} {
		x, y := compare(31, b.pattern(name, false, "1000000000000", 16), b.pattern(name, false, "1000", 16))
		row("10^12 trips against 10^3: "+strings.ToLower(name), "1.2x", "%.2fx", x.seconds/y.seconds)
	}
}

func (b *bench) ranks() {
	for _, name := range []string{"RING", "HALO", "MASTER"} {
		for _, wrong := range []bool{false, true} {
			x, y := compare(3, b.pattern(name, wrong, "100", b.mostRanks), b.pattern(name, wrong, "100", b.mostRanks/10))
			what := fmt.Sprintf("%d ranks against a tenth: %s", b.mostRanks, strings.ToLower(name))
			if wrong {
				what += ", deadlocked"
			}
			row(what, "12x; the ring 1 KB a rank", "%.1fx the time (%.1f s), %.1fx the memory (%.2f KB a rank)",
				x.seconds/y.seconds, x.seconds, x.bytes/y.bytes, x.bytes/1000/float64(b.mostRanks))
		}
	}
}

func (b *bench) source() {
	const pass = "if (rank == 0) MPI_Send(&x, 1, MPI_INT, 1, %[1]d, MPI_COMM_WORLD); " +
		"else if (rank == 1) MPI_Recv(&x, 1, MPI_INT, 0, %[1]d, MPI_COMM_WORLD, MPI_STATUS_IGNORE);"
	for _, kind := range []struct {
		name, definition, statement, says string
		count                             int
	}{
		{"functions", "static void f%[1]d(void) { " + pass + " }", "f%[1]d();", "proved free", 5000},
		{"messages", "", pass, "proved free", 5000},
		{"independent conditionals", "", "if (atoi(argv[%[1]d + rank])) { " + pass + " }", "handshakes", 1000},
	} {
		program := func(count int) job {
			var definitions, statements strings.Builder
			for i := range count {
				if kind.definition != "" {
					fmt.Fprintf(&definitions, kind.definition+"\n", 2*i)
				}
				fmt.Fprintf(&statements, kind.statement+"\n", 2*i)
			}
			path := filepath.Join(b.work, fmt.Sprint(count, ".c"))
			check(os.WriteFile(path, []byte("#include <mpi.h>\n#include <stdlib.h>\nint rank, x;\n"+definitions.String()+
				"int main(int argc, char **argv) {\nMPI_Init(&argc, &argv);\nMPI_Comm_rank(MPI_COMM_WORLD, &rank);\n"+
				statements.String()+"MPI_Finalize();\nreturn 0;\n}\n"), 0o644))
			return job{argv: []string{b.tool, path, "-o", filepath.Join(b.work, "out.c")}, says: kind.says}
		}
		x, y := compare(5, program(kind.count), program(kind.count/10))
		row(fmt.Sprintf("%d %s against a tenth", kind.count, kind.name), "12x",
			"%.1fx the time (%.2f s), %.1fx the memory", x.seconds/y.seconds, x.seconds, x.bytes/y.bytes)
	}
}

// hub times programs whose modules all hang off one struct, each by a field of its
// own or all in one table.
func (b *bench) hub() {
	const modules = 4000 // about 100,000 lines
	module, err := os.ReadFile(programs + "module.c.in")
	check(err)
	program := func(count, inTable int) job {
		var fields, bodies, calls strings.Builder
		for i := range count {
			fmt.Fprintf(&fields, "void *part%d;\n", i)
			bodies.WriteString(strings.ReplaceAll(string(module), "@", fmt.Sprint(i)))
			fmt.Fprintf(&calls, "start%d(app);\nrun%[1]d(app);\n", i)
		}
		path := filepath.Join(b.work, fmt.Sprint("hub", count, ".c"))
		check(os.WriteFile(path, fmt.Appendf(nil, hubFrame, inTable, count, &fields, &bodies, &calls), 0o644))
		return job{argv: []string{b.tool, "--check", "--np", "2", path}, says: "proved free"}
	}
	for inTable, kind := range []string{"fields", "a table"} {
		x, y := compare(3, program(modules, inTable), program(modules/10, inTable))
		row(fmt.Sprintf("%d modules in %s of one struct, against a tenth", modules, kind), "12x",
			"%.1fx the time (%.2f s), %.1fx the memory", x.seconds/y.seconds, x.seconds, x.bytes/y.bytes)
	}
	modular := func(count int) job {
		j := program(count, 0)
		return job{argv: append(j.argv, "--max-steps", "1"), says: "guarded at every size"}
	}
	x, y := compare(3, modular(modules), modular(modules/10))
	row("The first of these by the modular analysis", "12x", "%.1fx the time (%.2f s), %.1fx the memory", x.seconds/y.seconds, x.seconds, x.bytes/y.bytes)
}

const hubFrame = `#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#if %d
#define SLOT(i) table[app->first + i]
#define STEP(p) dispatch(p->step, p)
static void dispatch(void (*step)(void *), void *p) { step(p); }
#else
#define SLOT(i) part##i
#define STEP(p) p->step(p)
#endif
struct app { MPI_Comm comm; int rank, first, substeps; double energy; char title[16]; void *table[%d];
%s};
static void *grab(size_t size) { void *p = calloc(1, size); if (!p) abort(); return p; }
%s
int main(int argc, char **argv) {
MPI_Init(&argc, &argv);
struct app *app = grab(sizeof *app);
app->comm = MPI_COMM_WORLD;
app->substeps = 1;
MPI_Comm_rank(app->comm, &app->rank);
%s
MPI_Finalize();
return 0;
}
`
