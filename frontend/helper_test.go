package frontend_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"modernc.org/cc/v4"

	"mpidl/frontend"
)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "frontend-cache")
	if err = errors.Join(err, os.Setenv("MPIDL_CACHE_DIR", dir)); err != nil {
		panic(err)
	}
	m.Run()
	if err := os.RemoveAll(dir); err != nil {
		panic(err)
	}
}

// files maps names to contents. The file to parse is a.c.
type files map[string]string

// write puts the files in a fresh directory.
func (f files) write(t testing.TB) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range f {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// try parses a.c for the plain C compiler.
func (f files) try(t testing.TB, flags ...string) (*frontend.Unit, error) {
	t.Helper()
	return frontend.Parse("a.c", frontend.Options{Compiler: []string{"cc"}, Flags: flags, Dir: f.write(t)})
}

func (f files) parse(t testing.TB, flags ...string) *frontend.Unit {
	t.Helper()
	return f.parseWith(t, frontend.Options{Compiler: []string{"cc"}, Flags: flags})
}

func (f files) parseWith(t testing.TB, opts frontend.Options) *frontend.Unit {
	t.Helper()
	opts.Dir = f.write(t)
	u, err := frontend.Parse("a.c", opts)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

// need skips a test that lacks a program, except in continuous integration.
func need(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") != "" {
			t.Fatal(err)
		} else if err != nil {
			t.Skip(err)
		}
	}
}

func output(t testing.TB, dir string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
	return string(out)
}

// hideMPI leaves only the C compiler in PATH.
func hideMPI(t *testing.T) {
	t.Helper()
	dir := t.TempDir()
	path, err := exec.LookPath("cc")
	if err = errors.Join(err, os.Symlink(path, filepath.Join(dir, "cc"))); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
}

// underEachMPI runs test once for each way of finding an mpi.h.
func underEachMPI(t *testing.T, test func(t *testing.T, opts frontend.Options)) {
	for _, compiler := range []string{"mpicc.mpich", "mpicc.openmpi", "mpicc.mpich -cc=clang"} {
		t.Run(compiler, func(t *testing.T) {
			words := strings.Fields(compiler)
			for _, word := range words {
				need(t, strings.TrimPrefix(word, "-cc="))
			}
			test(t, frontend.Options{Compiler: words})
		})
	}
	t.Run("cc with MPI's flags", func(t *testing.T) {
		need(t, "mpicc.mpich")
		test(t, frontend.Options{Compiler: []string{"cc"}, Flags: strings.Fields(output(t, "", "mpicc.mpich", "-show"))[1:]})
	})
	t.Run("built-in", func(t *testing.T) {
		hideMPI(t)
		test(t, frontend.Options{})
	})
}

// nodes returns every node of type N in u's tree.
func nodes[N cc.Node](u *frontend.Unit) (found []N) {
	var visit func(v reflect.Value)
	visit = func(v reflect.Value) {
		if v.IsZero() {
			return
		}
		if n, ok := v.Interface().(N); ok {
			found = append(found, n)
		}
		for v.Kind() == reflect.Interface || v.Kind() == reflect.Pointer {
			v = v.Elem()
		}
		for field, value := range v.Fields() {
			if field.IsExported() && field.Type.Implements(reflect.TypeFor[cc.Node]()) {
				visit(value)
			}
		}
	}
	visit(reflect.ValueOf(u.AST.TranslationUnit))
	return found
}

// tokens returns the tokens of u with a spelling, in order.
func tokens(u *frontend.Unit, spelling string) []cc.Token {
	all := slices.DeleteFunc(nodes[cc.Token](u), func(tok cc.Token) bool { return tok.SrcStr() != spelling })
	slices.SortFunc(all, func(a, b cc.Token) int { return a.Seq() - b.Seq() })
	return all
}

// only returns the one token of u with a spelling.
func only(t *testing.T, u *frontend.Unit, spelling string) cc.Token {
	t.Helper()
	all := tokens(u, spelling)
	if len(all) != 1 {
		t.Fatalf("the tree has %d of %s, want one", len(all), spelling)
	}
	return all[0]
}

// valueOf returns the value of an enumerator at file scope.
func valueOf(u *frontend.Unit, name string) string {
	for _, n := range u.AST.Scope.Nodes[name] {
		if e, ok := n.(*cc.Enumerator); ok {
			return fmt.Sprint(e.Value())
		}
	}
	return "undeclared"
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}
