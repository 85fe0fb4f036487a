package link_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"mpidl/extract/link"
	"mpidl/frontend"
)

func parse(t *testing.T, source string) *frontend.Unit {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	unit, err := frontend.Parse(path, frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return unit
}

func TestNames(t *testing.T) {
	defines, needs := link.Names(parse(t, "extern int used, unused; int own; static int hidden; int g(void); int f(void) { return used + g(); }"))
	if !defines["f"] || !defines["own"] || defines["hidden"] || defines["used"] || !slices.Equal(needs, []string{"g", "used"}) {
		t.Errorf("defines %v, needs %v", defines, needs)
	}
}

func TestStaticAndWeakBodiesDoNotClash(t *testing.T) {
	weak := parse(t, "static void own(void) {} __attribute__((weak)) void f(void) { own(); }")
	strong := parse(t, "static void own(void) {} void f(void) { own(); }")
	table, err := link.New([]*frontend.Unit{weak, strong})
	if err != nil {
		t.Fatal(err)
	}
	if table.Bodies[link.Symbol{Name: "f"}].Unit != strong || table.Bodies[link.Symbol{Name: "own", Unit: weak}].Unit != weak {
		t.Errorf("got %v", table.Bodies)
	}
}

func TestOnlyISONamesAreReserved(t *testing.T) {
	if !link.IsLibcName("malloc", true) || !link.IsLibcName("read", false) || link.IsLibcName("read", true) {
		t.Error("a declared read may be the user's own, and malloc may not")
	}
}
