package frontend_test

import (
	"strings"
	"sync"
	"testing"

	"mpidl/frontend"
)

func TestFlags(t *testing.T) {
	headers := files{"forced.h": "#define X 7\nint forced;", "self/x.h": "1", "q/x.h": "2", "i/x.h": "3", "s/x.h": "4", "after/x.h": "5"}
	const quoted, angled = "\n#include \"x.h\"\n", "\n#include <x.h>\n"
	for _, c := range []struct{ flags, expression, want string }{
		{"-DX", "X", "1"},
		{"-D X=2 -Wall -g -c -lm -o -DX=9", "X", "2"},
		{"-DX(a)=a+1", "X(2)", "3"},
		{"-DX=1 -UX -DX=4", "X", "4"},
		{"-Wp,-DX=5,-MD,out.d", "X", "5"},
		{"-include forced.h -DX=1", "X + sizeof forced", "11"},
		{"-imacros forced.h", "X", "7"},
		{"-std=c99", "__STDC_VERSION__", "199901"},
		{"-O2", "__OPTIMIZE__", "1"},
		{"-pthread", "_REENTRANT", "1"},
		{"-fopenmp", "_OPENMP > 0", "1"},
		{"-funsigned-char", "(char)-1", "255"},
		{"-fsigned-char", "(char)-1", "-1"},
		{"-idirafter after -isystem s -I i -iquote q", quoted, "2"},
		{"-idirafter after -isystem s -I i -iquote q", angled, "3"},
		{"-idirafterafter -isystems", angled, "4"},
		{"-idirafter after", angled, "5"},
		{"-Is -Ii -isystem s", angled, "3"}, // a system directory keeps its place
		{"-finput-charset=GBK", "sizeof \"\xd5\x5c\" > 0", "1"},
	} {
		headers["a.c"] = "enum { value = " + c.expression + " };"
		equal(t, c.flags, valueOf(headers.parse(t, strings.Fields(c.flags)...), "value"), c.want)
	}
}

// The compiler itself says what each spelling means.
func TestFlagsMeanWhatTheyDoToTheCompiler(t *testing.T) {
	source := files{"forced.h": "#define X 7\n", "p/i/x.h": "1", "p/s/x.h": "2", "p/after/x.h": "3", "a.c": `
		#if __has_include(<x.h>)
		enum { value =
		#include <x.h>
		};
		#elif defined X
		enum { value = X };
		#else
		enum { value = 0 };
		#endif`}
	dir := source.write(t)
	for compiler, own := range map[string][]string{
		"gcc":   {"--define X=5", "--openmp -DX=_OPENMP", "-DX=1 --undef X", "-dumpbase -DX=1", "-iprefix p/ -iwithprefix s -isystem p/after"},
		"clang": {"-Xclang -DX=1 -UX", "-Xclang -fopenmp -DX=_OPENMP", "-mthread-model posix -DX=2", "-Xanalyzer -DX=1"},
	} {
		need(t, compiler)
		for _, flags := range append(own,
			"--define-macro X=4", "--define-macro=X=4", "-DX --undefine-macro X", "--include forced.h", "--imacros=forced.h",
			"--include-directory none -DX=6", "--include-directory=p/i", "--include-directory-after p/after -isystem p/s",
			"--include-prefix p/ --include-with-prefix-before i -isystem p/s", "-iprefix p/ -idirafter p/after -iwithprefix s",
			"-iprefix p/ -iwithprefixbefore i -Ip/s",
			"-Wp,-DX=1 -DX=2", "-Wp,-UX -DX=2", "-Wp,-D,X=7", "-Xpreprocessor -D -Xpreprocessor X=3", "-Wp,-Ip/i -Ip/s",
			"--std c99 -DX=__STDC_VERSION__", "--ansi -DX=__STRICT_ANSI__", "--optimize -DX=__OPTIMIZE__",
			"-Xlinker -DX=1", "--for-linker -DX=1", "-L -DX=1", "-u -DX=1", "-z -DX=1",
		) {
			words := strings.Fields(flags)
			fields := strings.Fields(output(t, dir, append([]string{compiler, "-w", "-E", "-P", "a.c"}, words...)...))
			want := strings.TrimSuffix(fields[len(fields)-2], "L")
			equal(t, compiler+" "+flags, valueOf(source.parseWith(t, frontend.Options{Compiler: []string{compiler}, Flags: words}), "value"), want)
		}
	}
}

func TestTargetAndLayout(t *testing.T) {
	source := files{"a.c": "#pragma pack(push, 1)\nstruct p { char c; int i; };\n#pragma pack(pop)\nstruct b { char c; int x : 3;; };\n" +
		"enum { packed = sizeof(struct p), bits = sizeof(struct b), pointer = sizeof(void *), };\nenum { negative = bits - 5 < 0 };"}
	u := source.parse(t)
	equal(t, "values", []string{valueOf(u, "packed"), valueOf(u, "bits"), valueOf(u, "negative")}, []string{"5", "4", "1"})
	if strings.HasPrefix(output(t, "", "cc", "-dumpmachine"), "x86_64") {
		equal(t, "-m32", valueOf(source.parse(t, "-m32"), "pointer"), "4")
	}
}

func TestFeatureTestsAreTheCompilers(t *testing.T) {
	u := files{"a.c": `enum { yes = __has_builtin(__builtin_expect) && __has_attribute(cold),
		no = __has_builtin(__builtin_invented) || __has_attribute(invented) };`}.parse(t)
	equal(t, "answers", valueOf(u, "yes")+valueOf(u, "no"), "10")
}

func TestParserIsSharedSafely(t *testing.T) {
	dir := files{"a.c": "#include <stdio.h>\n#include \"h.h\"", "h.h": "enum { value = X + __LINE__ };"}.write(t)
	var parser frontend.Parser
	var group sync.WaitGroup
	for _, x := range []string{"1", "2", "3", "4"} {
		group.Go(func() {
			u, err := parser.Parse("a.c", frontend.Options{Compiler: []string{"cc"}, Flags: []string{"-DX=" + x + "-1"}, Dir: dir})
			if err != nil {
				t.Error(err)
				return
			}
			equal(t, "value", valueOf(u, "value"), x)
		})
	}
	group.Wait()
}
