package cpp_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"mpidl/frontend/internal/compiler"
	"mpidl/frontend/internal/cpp"
)

// An oracle compares this preprocessor with gcc's.
type oracle struct {
	flags []string
	cfg   cpp.Config
}

func newOracle(t *testing.T, flags ...string) *oracle {
	t.Setenv("MPIDL_CACHE_DIR", "off")
	command, err := compiler.ParseCommand([]string{"gcc"}, flags)
	if err != nil {
		t.Fatal(err)
	}
	c, err := compiler.Open("gcc", command.Probe[1:], "")
	if err != nil {
		t.Fatal(err)
	}
	o := &oracle{flags, cpp.Config{
		Dialect:     cpp.Dialect{RawStrings: true, Elifdef: true, UnsignedChar: c.Macro("__CHAR_UNSIGNED__") != ""},
		Prelude:     []cpp.Source{cpp.Text("<built-in>", c.Predefined)},
		CommandLine: command.Macros,
		Operators:   c.Operators,
		Ask:         func(operator, operand string, _ bool) (string, error) { return c.Ask(operator, operand, false) },
		Read:        read,
	}}
	o.cfg.Dirs, o.cfg.FirstAngled = compiler.SearchPath(command, c.Facts, "")
	return o
}

func read(path string) (*cpp.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	return cpp.NewFile(text, info, cpp.Encoding{}), err
}

func spellings(cfg *cpp.Config, source cpp.Source) (words []string, err error) {
	out, err := cpp.Run(cfg, source)
	if err != nil {
		return nil, err
	}
	for _, t := range out.Tokens {
		if t.Kind != cpp.Pragma {
			words = append(words, out.Text(t))
		}
	}
	return words, nil
}

// compare checks that both give the same tokens, or that both refuse the file.
func (o *oracle) compare(t *testing.T, path string) (valid bool) {
	t.Helper()
	file, _ := read(path)
	got, err := spellings(&o.cfg, cpp.Source{Path: path, File: file})
	text, gccErr := exec.Command("gcc", append([]string{"-E", "-P", "-w", path}, o.flags...)...).Output()
	if err != nil || gccErr != nil {
		if err == nil || gccErr == nil {
			t.Errorf("%s: got error %v, gcc has %v", path, err, gccErr)
		}
		return false
	}
	want, err := spellings(&cpp.Config{Dialect: o.cfg.Dialect}, cpp.Text("gcc", string(text)))
	if i := 0; !slices.Equal(got, want) {
		for i < len(got) && i < len(want) && got[i] == want[i] {
			i++
		}
		from := max(0, i-5)
		t.Errorf("%s: token %d (%v):\n got %s\nwant %s", path, i, err, got[from:min(len(got), i+10)], want[from:min(len(want), i+10)])
	}
	return true
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestCasesAgreeWithGCC(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/cases.txtar")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for _, file := range archive.Files {
		write(t, file.Name, string(file.Data))
	}
	o := newOracle(t, "-Ione", "-Itwo", "-O2", "-D_GNU_SOURCE")
	for _, file := range archive.Files {
		if strings.HasSuffix(file.Name, ".c") && !o.compare(t, file.Name) {
			t.Errorf("%s is not valid", file.Name)
		}
	}
}

// randomMacros returns definitions that use one another, and uses of them.
func randomMacros(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	var text func(depth int, extra ...string) string
	text = func(depth int, extra ...string) (s string) {
		for range random.IntN(4) {
			if depth > 0 && random.IntN(2) == 0 {
				s += fmt.Sprintf(pick("F(%s %s)", "G(%s, %s)", "V(%s,%s)", "V(%s %s)", "A (%s %s)"), text(depth-1, extra...), text(depth-1, extra...))
			} else {
				s += pick(append([]string{"A", "B", "F", "x", "1", `"s"`, "+"}, extra...)...)
			}
			s += " "
		}
		return s
	}
	return fmt.Sprintf("#define A %s\n#define B %s\n#define F(a) %s\n#define G(a, b) %s\n#define V(a, ...) %s\n%s\n%s\n",
		text(1), text(1), text(1, "a", "a", "#a"), text(1, "a", "b", "#b", "x ## a"),
		text(1, "a", "__VA_ARGS__", "#__VA_ARGS__", "__VA_OPT__(a B)", "(a, ## __VA_ARGS__)"), text(2), text(2))
}

func TestRandomMacrosAgreeWithGCC(t *testing.T) {
	const programs = 150
	o := newOracle(t)
	random := rand.New(rand.NewPCG(1, 2))
	path := filepath.Join(t.TempDir(), "a.c")
	valid := 0
	for range programs {
		source := randomMacros(random)
		write(t, path, source)
		if o.compare(t, path) {
			valid++
		}
		if t.Failed() {
			t.Fatal(source)
		}
	}
	if valid < programs/2 {
		t.Errorf("only %d of %d programs are valid", valid, programs)
	}
}
