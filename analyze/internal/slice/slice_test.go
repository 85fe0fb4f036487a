package slice_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/facts"
	"mpidl/analyze/internal/slice"
	"mpidl/analyze/internal/testc"
	"mpidl/extract/m0"
)

func program(t *testing.T, source string) *m0.Program {
	t.Helper()
	f, err := facts.Of(testc.Program(t, source))
	if err != nil {
		t.Fatal(err)
	}
	p, err := slice.Of(f)
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestComputationIsSlicedAway(t *testing.T) {
	const with = `static void *get(size_t n) { void *p = malloc(n); assert(p); return p; }
BEGIN
int i, *peer = get(4); double *a = %s;
*peer = RIGHT;
%s
for (i = 0; i < 3; i++) MPI_Send(a, 9, MPI_DOUBLE, *peer, i, W);
END`
	bare := program(t, fmt.Sprintf(with, "0", "")).String()
	busy := program(t, fmt.Sprintf(with, "get(800)", "for (i = 0; i < argc; i++) { a[i] = sin(a[i - 1]); assert(a[i] < 2); }")).String()
	if strings.Contains(busy, "sin") || strings.Count(busy, "enter loop") != 1 || !strings.Contains(bare, "MPI_Send(") {
		t.Errorf("with computation:\n%s\nwithout:\n%s", busy, bare)
	}
}

func TestOnlyPlainLoopsAreCounted(t *testing.T) {
	for loop, counted := range map[string]bool{
		"for (i = 0; i < n; i++) { %s }":                   true,
		"for (i = n; i >= 0; i -= 2) { %s }":               true,
		"while (i < n) { %s i++; }":                        true,
		"for (i = 0; i < n; i++) { %s if (x) break; }":     false,
		"for (i = 0; i < n; i++) { %s if (x) i++; }":       false,
		"for (i = 0; i < n; i++) { %s n--; }":              false,
		"for (i = 0; i < x; i++) { %s }":                   false, // the receive writes x
		"for (i = 0; x++, i < n; i++) { %s }":              false,
		"while (i < n) { %s if (x) continue; i++; }":       false,
		"for (unsigned u = 0; u <= n; u++) { %s }":         false,
		"for (unsigned char c = 0; c < n; c++) { %s }":     false,
		"for (i = 0; i < n; i--) { %s }":                   false,
		"goto in; for (i = 0; i < n; i++) { in: %s x++; }": false,
	} {
		p := program(t, "BEGIN\nint i = 0, n = OWN;\n"+fmt.Sprintf(loop, "RECV(0, 0);")+"\nEND")
		got := slices.ContainsFunc(p.Funcs, func(f *m0.Func) bool {
			return slices.ContainsFunc(f.Code, func(in m0.Instr) bool { return in.Site != nil && in.Site.Count != nil })
		})
		if got != counted {
			t.Errorf("%s: counted is %t", loop, got)
		}
	}
}

func TestSizeConstants(t *testing.T) {
	p := program(t, `static void check(int n) { if (n != 12 && n > 40) abort(); }
BEGIN check(size); if (rank == 19 || argc == 77) SEND(0, 0); END`)
	if want := []int{12, 20, 40, 41}; !slices.Equal(p.SizeConstants, want) {
		t.Errorf("got %v, want %v", p.SizeConstants, want)
	}
}

func TestOnlyTheFieldsThatMatterAreKept(t *testing.T) {
	p := program(t, "BEGIN struct { int peer, tag, steps; } s; s.peer = 111; s.tag = 222; s.steps = 333; SEND(s.peer, s.tag); END").String()
	if !strings.Contains(p, "111") || !strings.Contains(p, "222") || strings.Contains(p, "333") {
		t.Errorf("got\n%s", p)
	}
}

// So many variables live so long that the searches for definitions and for liveness
// both give way to their cheaper answers.
func TestAVeryLongFunctionKeepsItsMeaning(t *testing.T) {
	const count = 400
	var first, then strings.Builder
	for i := range count {
		fmt.Fprintf(&first, "int v%d = 0; if (size > 1) v%[1]d = %[1]d;\n", i)
		fmt.Fprintf(&then, "if (rank == 0) SEND(1, v%d); else RECV(0, %[1]d);\n", i)
	}
	for slip, want := range map[string]analyze.Verdict{"": analyze.Free, "v399++;": analyze.Deadlock} {
		p := testc.Program(t, "BEGIN "+first.String()+slip+then.String()+"END")
		if got := analyze.Run(p, analyze.Options{Sizes: []int{2}}).Verdict; got != want {
			t.Errorf("with %q: got %v, want %v", slip, got, want)
		}
	}
}
