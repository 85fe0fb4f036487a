package frontend_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
	"modernc.org/cc/v4"

	"mpidl/frontend"
)

func dialects(t testing.TB) []txtar.File {
	archive, err := txtar.ParseFile("testdata/dialects.txtar")
	if err != nil {
		t.Fatal(err)
	}
	return archive.Files
}

func TestWhatCompilersAcceptIsParsed(t *testing.T) {
	for _, command := range []string{"gcc", "gcc -O2 -D_GNU_SOURCE -D_FORTIFY_SOURCE=2", "clang -O2 -D_GNU_SOURCE"} {
		words := strings.Fields(command)
		need(t, words[0])
		x86 := strings.HasPrefix(output(t, "", words[0], "-dumpmachine"), "x86_64")
		var parser frontend.Parser
		for _, file := range dialects(t) {
			if strings.HasPrefix(file.Name, "x86") && !x86 || strings.HasSuffix(file.Name, ".gcc.c") && words[0] != "gcc" {
				continue
			}
			path := filepath.Join(files{file.Name: string(file.Data)}.write(t), file.Name)
			if _, err := parser.Parse(path, frontend.Options{Compiler: words}); err != nil {
				t.Errorf("%s: %v", command, err)
			}
		}
	}
}

func TestLiteralsKeepTheirValues(t *testing.T) {
	for _, expression := range []string{
		`'ab'`, "'\xe9'", `'é'`, `'\377'`, `'\e'`, `L'é'`, `u'\u20ac'`, `sizeof u'a'`, `sizeof R"x(a"\n)x"`,
		"sizeof \"\xb0\xa1\\\xe9\"", `sizeof "\x1" "2" "\1" "" "2"`, `sizeof("a" L"b")`,
	} {
		value := valueOf(files{"a.c": "enum { value = " + expression + " };"}.parse(t), "value")
		check := fmt.Sprintf("_Static_assert((%s) == %s, \"\");", expression, value)
		output(t, files{"a.c": check}.write(t), "cc", "-w", "-fsyntax-only", "a.c")
	}
}

// typesOf describes each ordinary name at file scope.
func typesOf(u *frontend.Unit) map[string]string {
	types := map[string]string{}
	for name, declared := range u.AST.Scope.Nodes {
		for _, n := range declared {
			switch n := n.(type) {
			case *cc.Declarator:
				if !n.IsSynthetic() { // as the operand of an attribute is
					types[name] = fmt.Sprint(n.Type(), n.Type().Size())
				}
			case *cc.Enumerator:
				types[name] = fmt.Sprint(n.Value())
			}
		}
	}
	return types
}

// Text that the compiler has preprocessed is all the user's, so none of it is dropped.
func TestDroppingDeclarationsChangesNoType(t *testing.T) {
	includes := ""
	for name := range strings.FieldsSeq("stdio stdlib string signal pthread unistd time sys/stat netdb dirent regex wchar") {
		includes += "#include <" + name + ".h>\n"
	}
	whole := typesOf(files{"a.c": output(t, files{"a.c": includes}.write(t), "cc", "-E", "-P", "a.c")}.parse(t))
	names := slices.Sorted(maps.Keys(whole))
	check := func(names ...string) (kept int) {
		source := includes
		for _, name := range names {
			source += fmt.Sprintf("#undef %s\n__typeof__(%[1]s) *use_%[1]s;\n", name)
		}
		types := typesOf(files{"a.c": source}.parse(t))
		for _, name := range names {
			equal(t, name, types[name], whole[name])
		}
		return len(types)
	}
	check(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return strings.HasPrefix(name, "__predefined") })...)
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		if name := names[random.IntN(len(names))]; check(name) > len(names)/4 {
			t.Errorf("%s keeps much of the headers", name)
		}
	}
}

func TestSystemCodeThatActsIsKept(t *testing.T) {
	u := files{"a.c": "#include <lib.h>\nvoid f(void) { used(); }", "sys/lib.h": `
		static void helper(void) {}
		static inline void used(void) { helper(); }
		static inline void unused(void) {}
		__attribute__((constructor)) static void start(void) {}
		void exported(void) {}
		int defined = 1;
		extern int declared;`}.parse(t, "-isystem", "sys")
	for name, want := range map[string]bool{"helper": true, "start": true, "exported": true, "defined": true, "unused": false, "declared": false} {
		equal(t, name, len(u.AST.Scope.Nodes[name]) > 0, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, file := range dialects(f) {
		if !strings.Contains(string(file.Data), "#include") {
			f.Add(file.Data)
		}
	}
	path := filepath.Join(f.TempDir(), "a.c")
	var parser frontend.Parser
	f.Fuzz(func(t *testing.T, source []byte) {
		if text := string(source); strings.Contains(text, "include") || strings.Contains(text, "import") || strings.Contains(text, "__has") {
			t.Skip("it could read any file or start the compiler")
		}
		if err := os.WriteFile(path, source, 0o666); err != nil {
			t.Fatal(err)
		}
		u, err := parser.Parse(path, frontend.Options{Compiler: []string{"cc"}})
		if err != nil {
			if _, ok := errors.AsType[*frontend.Error](err); !ok {
				t.Fatalf("%T is no *Error", err)
			}
			return
		}
		for _, tok := range tokens(u, "(") {
			if start, end, ok := u.Written(tok); ok && string(source[start:end]) != "(" {
				t.Errorf("a parenthesis is written as %q", source[start:end])
			}
		}
	})
}
