package lower_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mpidl/extract/internal/lower"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// outline returns the calls, branches and losses of control in a function with a body.
func outline(t *testing.T, body string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.c")
	source := "int a(void) { return 0; }\nint b(void) { return 0; }\nvoid f(int n, void *p) { " + body + " }\n"
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	unit, err := frontend.Parse(path, frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := lower.Program([]*frontend.Unit{unit}, nil, lower.Libraries{}, false)
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	for _, in := range p.Funcs[len(p.Funcs)-1].Code {
		switch in.Op {
		case m0.Call:
			words = append(words, p.Funcs[in.X.N].Name)
		case m0.Branch:
			words = append(words, "if")
		case m0.Opaque:
			words = append(words, "lost")
		}
	}
	return strings.Join(words, " ")
}

func TestEachCallIsMadeWhereCMakesIt(t *testing.T) {
	for body, want := range map[string]string{
		"n = a() && b();":                            "a if b",
		"n = n ? a() : b();":                         "if a b",
		"n = a() ?: b();":                            "a if b",
		"((int *)p)[a()] += b();":                    "a b",
		"n = sizeof a();":                            "",
		"n = sizeof(int[a()]);":                      "a",
		"do a(); while (b());":                       "a b if",
		"n = _Generic(a(), int: b(), default: a());": "b",
		"a(); goto *p;":                              "a lost",
	} {
		if got := outline(t, body); got != want {
			t.Errorf("%s gives %q, want %q", body, got, want)
		}
	}
}
