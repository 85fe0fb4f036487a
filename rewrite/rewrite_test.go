package rewrite_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/rewrite"
)

const hostile = "testdata/hostile.c"

func TestWhatIsLeftUnchanged(t *testing.T) {
	silent := save(t, "silent.c", []byte("#include <mpi.h>\ndouble now(void) { return MPI_Wtime(); }"))
	record := analyze.Check{Kind: analyze.Record, Site: siteOf(t, hostile, 1, "job == 0")}
	for _, c := range []struct {
		name, file string
		report     *analyze.Report
		mode       rewrite.WatchMode
		changed    bool
	}{
		{"proved", hostile, &analyze.Report{}, rewrite.WatchAuto, false},
		{"proved, with the watch forced", hostile, &analyze.Report{}, rewrite.WatchAll, true},
		{"unknown", hostile, unknown(), rewrite.WatchAuto, true},
		{"no watch and no handshake", hostile, unknown(record), rewrite.WatchOff, false},
		{"no communication", silent, unknown(record), rewrite.WatchAll, false},
	} {
		unit := mpich.parse(t, c.file)
		text := rewritten(t, unit, c.report, rewrite.Options{Watch: c.mode})
		if changed := !bytes.Equal(text, unit.Source); changed != c.changed || rewrite.Instrumented(text) != changed {
			t.Errorf("%s: changed is %v, and Instrumented says %v", c.name, changed, rewrite.Instrumented(text))
		}
	}
}

func TestOutputIsNotInstrumentedAgain(t *testing.T) {
	unit := mpich.parse(t, mpich.watch(t, deadlocks))
	if !bytes.Equal(rewritten(t, unit, unknown(), rewrite.Options{}), unit.Source) {
		t.Error("the output was changed")
	}
}

func TestOutputCarriesOnlyWhatItUses(t *testing.T) {
	for _, c := range []struct{ text, has, lacks string }{
		{readFile(t, mpich.watch(t, deadlocks)), "mpidl_keep_watch(", "mpidl_shake_hands(const"},
		{readFile(t, mpich.watch(t, "testdata/mixed-library.c")), "mpidl_mark_line(", "mpidl_install_hooks("},
		{readFile(t, mpich.instrument(t, checked, checkedReport(t), rewrite.Options{Watch: rewrite.WatchOff})), "mpidl_shake_hands(", "mpidl_keep_watch("},
	} {
		if !strings.Contains(c.text, c.has) || strings.Contains(c.text, c.lacks) {
			t.Errorf("an output should have %s and lack %s", c.has, c.lacks)
		}
	}
}

func TestWatchedCallsAreListed(t *testing.T) {
	out, err := rewrite.File(mpich.parse(t, "testdata/unsafe.c"), unknown(), rewrite.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var lines []int
	for _, at := range out.Watched {
		lines = append(lines, at.Line)
	}
	if got := fmt.Sprint(lines); got != "[13 14 17 18 19 22 23]" {
		t.Errorf("lines %s", got)
	}
}

func TestSiteOutsideTheFileIsAnError(t *testing.T) {
	site := siteOf(t, hostile, 1, "job == 0")
	site.Cond.End = 1 << 20
	if _, err := rewrite.File(mpich.parse(t, hostile), unknown(handshake(site)), rewrite.Options{}); err == nil {
		t.Error("no error")
	}
}

func TestUserNamesAndHeaders(t *testing.T) {
	onBoth(t, func(t *testing.T, m mpi) {
		watched := m.compile(t, "-Wshadow", "-std=c89", "-pedantic", "-Wno-long-long", m.watch(t, hostile))
		watched.run(t, 2).wantSame(t, m.compile(t, hostile).run(t, 2))
		watched.run(t, 2, "stuck").wantDeadlock(t, "stuck", hostile, "testdata/hostile.h")
	})
}

// Each source has an error on the line that is named.
func TestUserTextAndLinesSurvive(t *testing.T) {
	const body = "int main(void) {\n\tMPI_Init(0, 0); /* \xb2\xe2 */\n\tif (MPI_Wtime() > 0) MPI_Barrier(MPI_COMM_WORLD);\n" +
		"#ifdef BREAK\n#error here\n#endif\n\treturn MPI_Finalize();\n}"
	const usual = "#include <mpi.h>\n" + body
	inserts := regexp.MustCompile(`(?s)/\* Written by .*?\n#line 1 .*?\n|\n#define mpidl_INSTRUMENTED.*?<mpidl-runtime>.*?\n#line \d+ ".*?\n|` +
		`\n\n#ifdef mpidl_INSTRUMENTED.*|\(\((MPI_Wtime\(\) > 0)\) \? mpidl_TRUE\(0\) : mpidl_FALSE\(0\)\)|(?:\(mpidl_MARK, |mpidl_via_\w+\()(\w+)\)`)
	for _, c := range []struct{ name, source, at string }{
		{"plain.c", usual, "plain.c:6:"},
		{"bom.c", "\xef\xbb\xbf" + usual, "bom.c:6:"},
		{"crlf.c", strings.ReplaceAll(usual+"\n", "\n", "\r\n"), "crlf.c:6:"},
		{"comment.c", usual + " // no newline", "comment.c:6:"},
		{"line.c", "#line 50 \"made.y\"\n" + usual, "made.y:55:"},
		{"inside.c", "#if 1\n" + usual + "\n#endif\n", "inside.c:7:"},
		{"long.c", "#include <mpi.h> /* over\ntwo lines */\n" + body, "long.c:7:"},
		{`a "b" 100%??!\.c`, usual, `a "b" 100%??!\.c:6:`},
	} {
		path := save(t, c.name, []byte(c.source))
		out := mpich.instrument(t, path, unknown(handshake(siteOf(t, path, 1, "MPI_Wtime() > 0"))), rewrite.Options{})
		if rest := inserts.ReplaceAllString(readFile(t, out), "$1$2"); rest != c.source {
			t.Errorf("%s: without the inserts:\n%.600q", c.name, rest)
		}
		said, _ := exec.Command("mpicc.mpich", "-fsyntax-only", "-Wall", "-Wextra", "-DBREAK", out).CombinedOutput()
		if !bytes.Contains(said, []byte(c.at)) || bytes.Count(said, []byte("error:"))+bytes.Count(said, []byte("warning:")) != 1 {
			t.Errorf("%s: the compiler says:\n%s", c.name, said)
		}
	}
}

// mpi.h cannot be read ahead of this header, so its call gets no mark.
func TestFeatureMacroInAHeader(t *testing.T) {
	path := save(t, "main.c", []byte("#include \"all.h\"\nint main(void) { MPI_Init(0, 0); meet(); return sched_getcpu() < 0; }\n"))
	header := "#define _GNU_SOURCE\n#include <sched.h>\n#include <mpi.h>\nstatic void meet(void) { MPI_Barrier(MPI_COMM_WORLD); }\n"
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "all.h"), []byte(header), 0o666); err != nil {
		t.Fatal(err)
	}
	mpich.quickly(t, "-I", filepath.Dir(path), mpich.watch(t, path)).run(t, 1).wantSame(t, outcome{})
}

func TestCompilerErrorNamesTheCall(t *testing.T) {
	path := save(t, "few.c", []byte("#include <mpi.h>\nvoid f(int x) { MPI_Send(&x, 1, MPI_INT, 0, 0\n#ifndef FEW\n, MPI_COMM_WORLD\n#endif\n); }\n"))
	said, _ := exec.Command("mpicc.mpich", "-fsyntax-only", "-DFEW", mpich.watch(t, path)).CombinedOutput()
	if !regexp.MustCompile(`few.c:2:\d+: error: too few`).Match(said) || bytes.Contains(said, []byte("mpidl-runtime")) {
		t.Errorf("the compiler says:\n%s", said)
	}
}

func TestConditionInAFileWithoutMPI(t *testing.T) {
	path := save(t, "step.c", []byte("void exchange(void);\nvoid step(int due) { if (due > 0) exchange(); }\n"))
	site := siteOf(t, path, 1, "due > 0")
	mpich.compile(t, "-c", mpich.instrument(t, path, unknown(handshake(site, neighbours(site, 4, true))), rewrite.Options{}))
}
