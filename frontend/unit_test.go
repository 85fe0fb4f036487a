package frontend_test

import (
	"fmt"
	"strings"
	"testing"

	"modernc.org/cc/v4"

	"mpidl/frontend"
)

// In each source, « » surround every `if` and its parentheses that count as written.
func TestLeanTreeLacksOnlyWhatAHeaderDeclaresInVain(t *testing.T) {
	dir := files{"a.c": "#include \"h.h\"\nint own(void);\nint f(used *u) { return call(u->inner.n + RED) + old(0); }", "h.h": `
		struct inner { int n; }; typedef struct { struct inner inner; } used; enum { RED }; int call(int);
		int unused(int); used *unusedToo(void); extern int unusedVariable; typedef int unusedType; enum { UNUSED };
		int tentative; int (*pointer)(void); used (parenthesised); const used (qualified); int first, second(void);
		extern int defined = 1; struct tag { int n; } variable = {1}; static int body(void) { return 0; }
		void weak(void) __attribute__((weak)); int old(g) int g(); { return 0; }`}.write(t)
	parser := frontend.Parser{Lean: true}
	u, err := parser.Parse("a.c", frontend.Options{Compiler: []string{"cc"}, Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	for name := range strings.FieldsSeq(`own used RED call tentative pointer parenthesised qualified first second defined variable
		body weak old unused unusedToo unusedVariable unusedType UNUSED`) {
		equal(t, name+" is declared", u.AST.Scope.Nodes[name] != nil, !strings.HasPrefix(strings.ToLower(name), "unused"))
	}
}

func TestWritten(t *testing.T) {
	for name, marked := range map[string]string{
		"plain":                "void f(int x) { «if» «(»x«)» ; }",
		"macro body":           "#define M if (x) ;\nvoid f(int x) { M }",
		"macro argument":       "#define M(s) s\nvoid f(int x) { M(if (x) ;) «if» «(»M(x)«)» ; }",
		"if is a macro":        "#define if(c) if (c)\nvoid f(int x) { if (x) ; }",
		"if names itself":      "#define if if\nvoid f(int x) { if «(»x«)» ; }",
		"keyword only":         "#define WHEN if\nvoid f(int x) { WHEN «(»x«)» ; }",
		"closed by a macro":    "#define CLOSE )\nvoid f(int x) { «if» «(»x CLOSE ; }",
		"macro without a call": "#define x(a) a\nvoid f(int x) { «if» «(»x«)» ; }",
		"splices":              "void f(int x) \\\n{ \\\r\n\\ \n«i\\\nf»\\\n«(»\\\nx\\\n«)»\\\n; }",
		"mark and CRLF":        "\ufeffvoid f(int x)\r\n{\r\n\t«if» «(»x«)» ;\r\n}",
		"old Mac lines":        "// c\rvoid f(int x)\r{ «if» «(»x«)» ; }\r",
		"#line":                "#line 7 \"other.c\"\nvoid f(int x) { «if» «(»x«)» ; }",
		"other encodings":      "/* \xb0\xa1\xe9 */ void f(int x) { \"\xd5\x5c\xb0\"; «if» «(»x == '\xe9'«)» ; }",
		"header":               "#include \"h.h\"\nvoid f(int x) { «if» «(»x«)» ; }",
		"header poses as a.c":  "#include \"poser.h\"\nvoid f(int x) { «if» «(»x«)» ; }",
		"includes itself": "#ifndef N\n#define N g\n#include \"./a.c\"\n#undef N\n#define N h\nvoid outer(int x) { «if» «(»x«)» ; }\n" +
			"#else\nvoid inner(int x) { if (x) ; }\n#endif\nvoid N(int x) { if (x) ; }",
	} {
		t.Run(name, func(t *testing.T) {
			const header = "void g(int x) { if (x) ; }\n"
			source := strings.NewReplacer("«", "", "»", "").Replace(marked)
			u := files{"a.c": source, "h.h": header, "poser.h": "#line 1 \"a.c\"\n" + header}.parse(t)
			got, done := "", 0
			for _, s := range nodes[*cc.SelectionStatement](u) {
				for _, tok := range []cc.Token{s.Token, s.Token2, s.Token3} {
					if start, end, ok := u.Written(tok); ok {
						got, done = got+source[done:start]+"«"+source[start:end]+"»", end
					}
				}
			}
			equal(t, "written", got+source[done:], marked)
		})
	}
}

func TestWrittenTrigraphsAndMadeUpTokens(t *testing.T) {
	u := files{"a.c": `int f(int x) { return x ??!??! "a" "b"[0]; }`}.parse(t, "-std=c99")
	start, end, _ := u.Written(only(t, u, "||"))
	equal(t, "trigraphs", string(u.Source[start:end]), "??!??!")
	for _, spelling := range []string{"static", "__func__", `"ab"`} {
		if _, _, ok := u.Written(only(t, u, spelling)); ok {
			t.Errorf("%s counts as written", spelling)
		}
	}
}

func TestPosition(t *testing.T) {
	u := files{
		"a.c": "\ufeffint a;\r\n\t/* é */ int \\\n b;\n#define M(x) int body, x\nM(\n  argument);\n#include \"sub/h.h\"\n" +
			"#line 40 \"x\\\\y.c\"\nint c;\n#define N 70\n#line N\n int d;\n# 5 \"z.c\" 1\nint e;\n#include \"sub/h.h\"",
		"sub/h.h": "#pragma once\n  int h;",
	}.parse(t)
	for name, want := range map[string]string{
		"a": "a.c:1:5", "b": "a.c:3:2", "body": "a.c:5:1", "argument": "a.c:6:3", "h": "sub/h.h:2:7",
		"c": `x\y.c:40:5`, "d": `x\y.c:70:6`, "e": "z.c:5:5",
	} {
		equal(t, name, u.Position(only(t, u, name)).String(), want)
	}
	equal(t, "offset", u.PositionAt(strings.Index(string(u.Source), "b;")).String(), "a.c:3:2")
	equal(t, "node", u.PositionOf(u.AST.Scope.Nodes["b"][0]).String(), "a.c:3:2")
	equal(t, "no token", u.Position(cc.Token{}), frontend.Position{})
}

func TestPragmas(t *testing.T) {
	source := files{"a.c": `#define PARALLEL _Pragma("omp parallel")
		#define N 4
		#define KEEP(s) s
		void f(int a, int b, int c, int d, int e) {
		#pragma GCC ivdep
		#pragma omp  parallel /* c */ for \
			num_threads(N)
			for (;;) ;
			a++;
			PARALLEL b++;
		#if 0
		#pragma omp single
		#endif
			c++;
			KEEP(PARALLEL d++; e++;)
		}`}
	for _, flag := range []string{"-fopenmp", "-O0"} {
		u := source.parse(t, flag)
		for spelling, want := range map[string][]string{
			"for": {"GCC ivdep", "omp parallel for num_threads(4)"}, "a": nil, "b": {"omp parallel"}, "c": nil,
			"d": {"omp parallel"}, "e": nil,
		} {
			all := tokens(u, spelling)
			equal(t, spelling, u.Pragmas(all[len(all)-1]), want)
		}
	}
}

func TestInSystemHeader(t *testing.T) {
	underEachMPI(t, func(t *testing.T, opts frontend.Options) {
		opts.Flags = append(opts.Flags, "-Imine", "-isystem", "theirs")
		u := files{
			"a.c": "#include <stdio.h>\n#include <mpi.h>\n#include <mine.h>\n#include <theirs.h>\nDECLARE(by_macro)\n" +
				"void *all[] = {puts, MPI_Send, __builtin_expect, theirs, inner, mine, by_macro};",
			"mine/mine.h":     "void mine(void);",
			"theirs/theirs.h": "#include \"inner.h\"\nvoid theirs(void);\n#define DECLARE(f) void f(void);",
			"theirs/inner.h":  "void inner(void);",
		}.parseWith(t, opts)
		for name, want := range map[string]bool{
			"puts": true, "MPI_Send": true, "__builtin_expect": true, "theirs": true, "inner": true, "mine": false, "by_macro": false,
		} {
			equal(t, name, u.InSystemHeader(u.AST.Scope.Nodes[name][0].(*cc.Declarator).NameTok()), want)
		}
	})
}

func TestInLibraryHeader(t *testing.T) {
	u := files{
		"a.c": "#include <stdio.h>\n#include <sys/stat.h>\n#include <sys/lib.h>\n#include <bits/lib.h>\n#include <search.h>\n" +
			"void f(void) { in_stdio(); in_bits(); in_stat(); beside(); among_bits(); local(); }",
		"root/usr/include/stdio.h":        "#include <bits/part.h>\nvoid in_stdio(void);",
		"root/usr/include/bits/part.h":    "void in_bits(void);",
		"root/usr/include/sys/stat.h":     "void in_stat(void);",
		"root/usr/include/sys/lib.h":      "void beside(void);",
		"root/usr/include/bits/lib.h":     "void among_bits(void);",
		"root/usr/local/include/search.h": "void local(void);",
	}.parse(t, "--sysroot=root")
	for name, want := range map[string]bool{"in_stdio": true, "in_bits": true, "in_stat": true, "beside": false, "among_bits": false, "local": false} {
		equal(t, name, u.InLibraryHeader(u.AST.Scope.Nodes[name][0].(*cc.Declarator).NameTok()), want)
	}
}

func TestOutline(t *testing.T) {
	const source = "#define A 1\n#if A\n  #include \"h.h\" /* two\nlines */\r\n#else\n#include <none>\n#if 1\n#endif\n#endif\nint x;\n#include <s.h>"
	u := files{"a.c": source, "h.h": "#define B\n#include \"i.h\"", "i.h": "int i;", "sys/s.h": "#define S"}.parse(t, "-DC", "-isystem", "sys")
	at := func(text string) int { return strings.Index(source, text) }
	next := func(line int) frontend.Position { return frontend.Position{File: "a.c", Line: line, Column: 1} }
	equal(t, "includes", u.Includes, []frontend.Include{
		{Path: "h.h", Origin: at("#include")}, {Path: "i.h", Origin: at("#include")}, {Path: "sys/s.h", System: true, Origin: at("#include <s")},
	})
	equal(t, "directives", u.Directives, []frontend.Directive{
		{Name: "include", End: at("#else"), Depth: 1, Next: next(5)},
		{Name: "endif", End: at("int x"), Next: next(10)},
		{Name: "include", End: len(source), Next: next(12)},
	})
	equal(t, "defines", fmt.Sprint(u.Defines), fmt.Sprintf("[{C -1} {A 8} {B %d}]", at("#include")))
	equal(t, "origins", []int{u.Origin(only(t, u, "i")), u.Origin(only(t, u, "x"))}, []int{at("#include"), at("x;")})
}

func TestMeaningSurvives(t *testing.T) {
	u := files{"a.c": `#include <stdlib.h>
		__attribute__((const)) int a(void); [[gnu::pure]] int b(void); [[noreturn]] void c(void);
		__attribute__((constructor)) void d(void) {} __attribute__((destructor)) void e(void) {}
		void f(void) { int x __attribute__((cleanup(free))); __asm__ volatile("nop"); }`}.parse(t, "-O2")
	for _, word := range []string{"pure", "noreturn", "constructor", "destructor", "cleanup", "__asm__"} {
		only(t, u, word)
	}
	equal(t, "const", u.AST.Scope.Nodes["a"][0].(*cc.Declarator).Type().Attributes().IsAttrSet("const"), true)
}
