package link_test

import (
	"fmt"
	"maps"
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

func TestReferences(t *testing.T) {
	unit := parse(t, `#include <stdlib.h>
#define LEAVE exit(1)
struct ops { void (*free)(void *); };
static int standIn(void) { return 0; }
void f(struct ops *o) {
	void (*stop)(void) = abort;
	o->free(o);
	free(o);
	exit(standIn());
	LEAVE;
}`)
	all := link.ReferencesTo(unit, func(name string) bool {
		return slices.Contains([]string{"abort", "exit", "free", "rand", "standIn"}, name)
	})
	unit.Release()
	got := map[string]string{}
	for name, r := range all {
		got[name] = fmt.Sprint("claimed ", r.Claimed, ", taken ", len(r.Indirect))
		for _, call := range r.Direct {
			got[name] += fmt.Sprintf(", line %d %q", call.Position.Line, unit.Source[call.Start:call.End])
		}
	}
	want := map[string]string{
		"abort": "claimed false, taken 1",
		"exit":  `claimed false, taken 0, line 9 "exit", line 10 ""`,
		"free":  `claimed true, taken 0, line 8 "free"`,
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
