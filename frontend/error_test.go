package frontend_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mpidl/frontend"
)

// wantError checks that err is an *Error whose text has each of the parts.
func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if _, ok := errors.AsType[*frontend.Error](err); !ok {
		t.Fatalf("got %v, want an *Error", err)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q lacks %q", err, part)
		}
	}
}

func TestErrorsInTheSource(t *testing.T) {
	for _, c := range [][]string{
		{"int x;\n#include <none.h>", "a.c:2:10: error: none.h: no such file", "-I"},
		{"#include <mpi.h>", "a.c:1:10: error: mpi.h", "--mpicc"},
		{"void f(int x) {\n  x = 1\n  return;\n}", "a.c:2:8: error: syntax error: expected ';' before 'return'"},
		{"void f(int x) { x = ; }", "a.c:1:21: error: syntax error", "before ';'"},
		{"void f(int x) {\n  if (x {\n}}", "a.c:2:6: error: syntax error: expected ')'"},
		{"void f(void) {", "a.c:1:14: error: syntax error: expected '}'"},
		{"int x; }", "a.c:1:8: error: syntax error: '}' closes nothing"},
		{"int x", "a.c:1:", "syntax error"},
		{"int x {}", "a.c:1:5: error: syntax error: 'x' has a body but is not a function"},
		{"int *;", "a.c:1:6: error: syntax error before ';'"},
		{"void f(void) { char * const; return; }", "a.c:1:23: error: syntax error before 'const'"},
		{"int *", "a.c:1:5: error: syntax error: the file ends"},
		{"void f(void) {\n  MPI_Status s;\n}", "a.c:2:3: error: syntax error: unknown type name 'MPI_Status'"},
		{"int x = N;", "a.c:1:9: error: 'N' is undeclared", "-D"},
		{"int x = 1;\nint x = 2;", "a.c:2:5: error: multiple definitions", "a.c:1:5"},
		{"struct s { int x; struct s next; } v = {0};", "a.c:1:26: error: the type 's' is incomplete"},
		{"typedef struct s S;\nstruct s { S next; } v = {0};", "a.c:2:12: error: the type 'S' is incomplete"},
		{"struct none a[] = {1};", "a.c:1:8: error: the type 'none' is incomplete"},
		{"struct s { int x; }\nint y;", "a.c:1:1: error: syntax error: the types in this declaration do not combine"},
		{"int x;\nvoid f(void) { 2 = 1; }\nint y;", "a.c:2:1: error: in this declaration, the C parser failed"},
		{"char *s = \"open;\n", "a.c:1:11: error: syntax error: missing terminating \""},
		{"int @;", "a.c:1:5: error: syntax error: stray '@'"},
		{"int x; /* open", "a.c:1:8: error: unterminated comment"},
		{"#if 1\nint x;", "a.c:1:2: error: unterminated #if"},
		{"#endif", "a.c:1:2: error: #endif without #if"},
		{"#if 1 +\n#endif", "a.c:1:2: error: the expression of #if is incomplete"},
		{"#if 1 / 0\n#endif", "a.c:1:7: error: division by zero"},
		{"#error don't", "a.c:1:2: error: #error don't"},
		{"#incldue <x>", "a.c:1:2: error: invalid preprocessing directive #incldue"},
		{"#define M(a) a\nM(1, 2)", "a.c:2:1: error: macro 'M' takes 1 arguments, but is given 2"},
		{"#define M(a) a\nM(1", "a.c:2:1: error: unterminated argument list"},
		{"#define M(a) a ## +\nint M(x);", "'##' gives 'x+'"},
		{"#include <iostream>", "a.c:1:10: error: this is C++", "<iostream>"},
		{"int main() {\n  std::cout << 1;\n}", "a.c:2:", "this is C++"},
		{"class A {\n};", "this is C++"},
		{"! it's a ring\nprogram ring\n  use mpi\nend program ring\n", "this is Fortran"},
		{"/* program ring\n   std::cout */ int x = ;", "syntax error"},
		{"\xff\xfei\x00n\x00t\x00", "a.c: error: the file is in UTF-16", "iconv"},
		{"\x00i\x00n\x00t\x00 \x00x\x00;", "UTF-16BE"},
		{"\x7fELF\x02\x01\x01\x00", "a.c: error: the file is binary"},
		{"#include \"wide.h\"", "a.c:1:10: error: cannot read wide.h: the file is in UTF-16"},
	} {
		t.Run(c[1], func(t *testing.T) {
			_, err := files{"a.c": c[0], "wide.h": "\xff\xfei\x00"}.try(t)
			wantError(t, err, c[1:]...)
		})
	}
}

func TestErrorsBeforeTheSource(t *testing.T) {
	dir := files{"a.c": "int x;", "a.cpp": "int x;", "a.F90": "end", "dir/x": ""}.write(t)
	for _, c := range []struct{ path, compiler, flags, want string }{
		{"none.c", "cc", "", "none.c: error: no such file or directory"},
		{"dir", "cc", "", "dir: error: is a directory"},
		{"a.cpp", "cc", "", "a.cpp: error: this is C++"},
		{"a.c", "cc", "-x c++", "a.c: error: this is C++"},
		{"a.F90", "cc", "", "a.F90: error: this is Fortran"},
		{"a.c", "no-such-mpicc", "", `cannot run the compiler "no-such-mpicc"`},
		{"a.c", "./a.c", "", "permission denied"},
		{"a.c", "true", "", "does not show its macros"},
		{"a.c", "cc", "-std=c1066", "c1066"},
		{"a.c", "cc", "-I", "the flag -I needs a value"},
		{"a.c", "cc", "-D1x", "<command-line>:1:9: error: expected the name of a macro"},
		{"a.c", "cc", "-include none.h", "none.h: error: no such file"},
	} {
		_, err := frontend.Parse(c.path, frontend.Options{Compiler: []string{c.compiler}, Flags: strings.Fields(c.flags), Dir: dir})
		wantError(t, err, c.want)
		equal(t, c.want+" is ErrNotExist", errors.Is(err, fs.ErrNotExist), c.path == "none.c")
	}
	if _, err := frontend.Parse("a.cpp", frontend.Options{Compiler: []string{"cc"}, Flags: []string{"-xc"}, Dir: dir}); err != nil {
		t.Errorf("-x c: %v", err)
	}
	t.Setenv("PATH", dir)
	_, err := frontend.Parse("a.c", frontend.Options{Dir: dir})
	wantError(t, err, "no C compiler", "install gcc")
}

// doubling returns n macros, each twice the one before.
func doubling(n int, first, format string) string {
	text := first + "\n"
	for i := 1; i <= n; i++ {
		text += fmt.Sprintf(format, i, i-1) + "\n"
	}
	return text
}

// nestings give C that nests n deep.
var nestings = map[string]func(n int) string{
	"sum":      func(n int) string { return "int f(int x) { return x" + strings.Repeat("+x", n) + "; }" },
	"negation": func(n int) string { return "int f(int x) { return " + strings.Repeat("!", n) + "x; }" },
	"casts":    func(n int) string { return "int f(int x) { return " + strings.Repeat("(int)", n) + "x; }" },
	"choices":  func(n int) string { return "int f(int x) { return " + strings.Repeat("x ? 1, 2 : ", n) + "x; }" },
	"pointers": func(n int) string { return "int " + strings.Repeat("*", n) + "p;" },
	"labels":   func(n int) string { return "void f(int x) { switch (x) { " + strings.Repeat("case 1: ", n) + "; } }" },
	"else if":  func(n int) string { return "void f(int x) { " + strings.Repeat("if (x) { x--; } else ", n) + "; }" },
	"else and do": func(n int) string {
		return "void f(int x) { " + strings.Repeat("if (x) do ; while (0); else ", n) + "; }"
	},
}

func TestNestingLimit(t *testing.T) {
	for name, source := range nestings {
		t.Run(name, func(t *testing.T) {
			files{"a.c": source(500)}.parse(t)
			_, err := files{"a.c": source(20_000)}.try(t)
			wantError(t, err, "a.c:1:", "nesting limit of 5000")
		})
	}
}

func TestLongIsNotDeep(t *testing.T) {
	const n = 6000
	files{"a.c": "int a[] = {" + strings.Repeat("1 ? -1 : 2, ", n) + "};\nvoid f(int x) { switch (x) {" +
		strings.Repeat("case 1: break; ", n) + "}" + strings.Repeat("while (x) {} ", n) + strings.Repeat("if (x) ; else ; ", n) + "}"}.parse(t)
}

func TestOtherLimits(t *testing.T) {
	const deep = 5000
	for _, c := range [][2]string{
		{"int x = " + strings.Repeat("(", deep) + "1" + strings.Repeat(")", deep) + ";", "brackets pass the nesting limit"},
		{"#if " + strings.Repeat("!", deep) + "1\n#endif", "nesting limit"},
		{"#define M(a) a\n" + strings.Repeat("M(", 1100) + strings.Repeat(")", 1100), "macro expansion passes the nesting limit"},
		{doubling(40, "#define M0 x", "#define M%d M%d M%[2]d") + "M40", "tokens for one use"},
		{doubling(40, "#define M0", "#define M%d M%d M%[2]d") + "#if M40\n#endif", "tokens for one use"},
		{"#define M(a) a a\n" + strings.Repeat("M(", 40) + "x" + strings.Repeat(")", 40), "tokens for one use"},
		{"#define P(a) a ## a\n#define M(a) P(a)\n" + strings.Repeat("M(", 40) + "x" + strings.Repeat(")", 40), "macro expansion passes the limit"},
		{doubling(18, "#define M0 x", "#define M%d M%d M%[2]d") + strings.Repeat("M18 ", 100), "tokens after macro expansion"},
		{doubling(15, "#define M0 \""+strings.Repeat("x", 1<<14)+"\"", "#define M%d M%d, M%[2]d") + "char *s[] = {M15};", "MiB after macro expansion"},
		{"#include \"a.c\"", "depth limit of 200"},
		{"#if __INCLUDE_LEVEL__ < 50\n#include \"a.c\"\n#include \"a.c\"\n#endif", "limit of 100000 inclusions"},
	} {
		t.Run(c[1], func(t *testing.T) {
			_, err := files{"a.c": c[0]}.try(t)
			wantError(t, err, "a.c:", c[1])
		})
	}
}

// The type checker never ends on this program. The test runs in a process of its
// own, which takes the checker with it.
func TestTimeLimit(t *testing.T) {
	if os.Getenv("FRONTEND_TEST_CHILD") == "" {
		t.Setenv("FRONTEND_TEST_CHILD", "1")
		output(t, "", os.Args[0], "-test.run=^TestTimeLimit$", "-test.timeout=2m")
		return
	}
	_, err := files{"a.c": "struct empty {} a[] = {1};"}.try(t)
	wantError(t, err, "time limit")
}

func TestFileSizeLimit(t *testing.T) {
	dir := files{"a.c": ""}.write(t)
	if err := os.Truncate(filepath.Join(dir, "a.c"), 1<<30); err != nil {
		t.Fatal(err)
	}
	_, err := frontend.Parse("a.c", frontend.Options{Compiler: []string{"cc"}, Dir: dir})
	wantError(t, err, "size limit of 64 MiB")
}

func TestHeaderThatIsAPipe(t *testing.T) {
	dir := files{"a.c": `#include "pipe"`}.write(t)
	output(t, dir, "mkfifo", "pipe")
	_, err := frontend.Parse("a.c", frontend.Options{Compiler: []string{"cc"}, Dir: dir})
	wantError(t, err, "cannot read pipe: is not a regular file")
}
