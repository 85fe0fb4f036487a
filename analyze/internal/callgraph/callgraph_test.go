package callgraph_test

import (
	"fmt"
	"slices"
	"testing"

	"mpidl/analyze/internal/callgraph"
	"mpidl/analyze/internal/pointsto"
	"mpidl/analyze/internal/testc"
)

func TestComponentsComeAfterTheirCallees(t *testing.T) {
	p := testc.Program(t, `static void leaf(void) {}
static void odd(void);
static void (*next)(void) = odd;
static void even(void) { if (x) next(); }
static void odd(void) { leaf(); even(); }
BEGIN even(); END`)
	g := callgraph.New(p, pointsto.Solve(p, 1000))
	var got []string
	for _, component := range g.Components {
		var names []string
		for _, fn := range component {
			names = append(names, p.Funcs[fn].Name)
		}
		if slices.Sort(names); g.Below(p.Entry)[component[0]] {
			got = append(got, fmt.Sprint(names, g.Recursive[component[0]], len(g.Above(component...))))
		}
	}
	if want := []string{"[leaf] false 5", "[even odd] true 4", "[main] false 2", "[<start>] false 1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
