package extract_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// What the programs mean is tested through their verdicts, in package analyze.

func link(t *testing.T, sources ...string) (*m0.Program, error) {
	t.Helper()
	return extract.Program(parse(t, sources...), extract.Options{})
}

func parse(t *testing.T, sources ...string) []*frontend.Unit {
	t.Helper()
	var units []*frontend.Unit
	for i, source := range sources {
		path := filepath.Join(t.TempDir(), fmt.Sprintf("f%d.c", i))
		if err := os.WriteFile(path, []byte(source), 0o644); err != nil {
			t.Fatal(err)
		}
		unit, err := frontend.Parse(path, frontend.Options{Flags: []string{"-include", "../testdata/verdicts/brief.h"}})
		if err != nil {
			t.Fatal(err)
		}
		units = append(units, unit)
	}
	return units
}

func program(t *testing.T, source string) *m0.Program {
	t.Helper()
	p, err := link(t, source)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestComputationIsKept(t *testing.T) {
	p := program(t, "BEGIN double a = sin(argc); END")
	if !p.Unsliced || !strings.Contains(p.String(), "a = sin(") {
		t.Errorf("got\n%s", p)
	}
}

func TestLeanTreeGivesTheSameProgram(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(`#include <mpi.h>
		typedef MPI_Comm team; typedef team crew; _Noreturn void stop(void); void tell(crew);
		static int hidden = 1; struct late *early; struct late { int n, (*step)(int); };
		static int (*pick(int (*f)(int), int n, int a[n][n]))(int) { return a[1][1] ? f : 0; }
		static void empty(void) {}
		int old(a, b) char *a; { return a[b] + sizeof __func__ + __func__[b]; }
		int main(int argc, char **argv) {
			struct own *p; struct own { char c; long n; } own = {1, 2};
			static int count = 3; int (*rows)[argc], hidden = 2; extern int outside(int);
			{ extern int hidden; count += hidden; }
			p = &own; empty(); tell(MPI_COMM_WORLD);
			if (early->step(hidden) > sizeof *rows) goto end;
			if (pick(outside, 2, 0)(p->n)) stop();
		end:	return count;
		}`), 0o644); err != nil {
		t.Fatal(err)
	}
	var programs []*m0.Program
	for _, lean := range []bool{false, true} {
		unit, err := (&frontend.Parser{Lean: lean}).Parse(path, frontend.Options{})
		if err != nil {
			t.Fatal(err)
		}
		p, err := extract.Program([]*frontend.Unit{unit}, extract.Options{AssumeLocal: []string{"*"}})
		if err != nil {
			t.Fatal(err)
		}
		programs = append(programs, p)
	}
	if !reflect.DeepEqual(programs[0], programs[1]) {
		t.Errorf("the whole tree gives\n%s\nand the lean one\n%s", programs[0], programs[1])
	}
}

func TestTwoProgramsAreRefused(t *testing.T) {
	if _, err := link(t, "BEGIN END", "BEGIN END"); err == nil || !strings.Contains(err.Error(), "main is already defined") {
		t.Errorf("got %v", err)
	}
}

func TestEveryFunctionIsTranslated(t *testing.T) {
	const source = "struct s { int peer; };\nstatic int peer(struct s *s) { return s->peer; }\nvoid sync(void) { MPI_Barrier(W); }\n"
	for _, main := range []string{"", "int main(void) { return 0; }"} {
		p, found := program(t, source+main), ""
		for _, f := range p.Funcs {
			if f.Name == "peer" || f.Name == "sync" {
				found += fmt.Sprintln(f.Name, f.Pos.Line, f.Exported)
			}
			for pc := range f.Code {
				f.Code[pc].Walk(func(e *m0.Expr) { found += e.Field })
			}
		}
		// Only what main reaches counts for the program.
		if found != "peer 2 false\npeersync 3 true\n" || p.CallsMPI != (main == "") {
			t.Errorf("with %q, CallsMPI is %t and there are\n%s", main, p.CallsMPI, found)
		}
	}
}

func TestOpaqueCallsSayWhatTheyAre(t *testing.T) {
	p := program(t, `void choose(int *);
BEGIN choose(&x); MPI_Comm_accept("port", MPI_INFO_NULL, 0, W, (MPI_Comm *)argv); goto *(void *)argv; END`)
	var got []string
	for _, in := range p.Funcs[1].Code {
		if in.Callee != nil {
			got = append(got, fmt.Sprint(in.Callee.Name, " ", filepath.Ext(in.Callee.Declared.File), " ", len(in.Args), in.Callee.MPI, in.X != nil))
		} else if in.Op == m0.Opaque {
			got = append(got, "lost")
		}
	}
	if want := "choose .c 1 false false; MPI_Comm_accept .h 5 true true; lost"; strings.Join(got, "; ") != want {
		t.Errorf("got %q", got)
	}
}

func TestAFunctionOverItsBudgetIsOpaque(t *testing.T) {
	// Each conversion may mean each argument.
	const n = 600
	p := program(t, `void dump(void) { printf("`+strings.Repeat("%1$p", n)+`"`+strings.Repeat(", &x", n)+"); }\nBEGIN MPI_Barrier(W); END")
	text := p.String()
	if !strings.Contains(text, "translating dump takes more steps than allowed") || !strings.Contains(text, "MPI_Barrier") || len(text) > 2000 {
		t.Errorf("got\n%.2000s", text)
	}
}

func TestConsumingChangesNothing(t *testing.T) {
	const source = "static int peer(void) { return 1 - rank; }\nint unused(void) { return peer(); }\nBEGIN SEND(peer(), 0); END"
	units := parse(t, source)
	p, err := extract.Program(units, extract.Options{Consume: true})
	if want := program(t, source).String(); err != nil || p.String() != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, p, want)
	}
	for list := units[0].AST.TranslationUnit; list != nil; list = list.TranslationUnit {
		if def := list.ExternalDeclaration.FunctionDefinition; def != nil && def.CompoundStatement != nil && !units[0].InSystemHeader(def.Declarator.NameTok()) {
			t.Errorf("%s still has its body", def.Declarator.Name())
		}
	}
}
