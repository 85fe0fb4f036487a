package facts_test

import (
	"fmt"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/facts"
	"mpidl/analyze/internal/testc"
	"mpidl/extract/m0"
)

func TestTheInputIsLeftAsItIs(t *testing.T) {
	p := testc.Program(t, `static void die(void) { abort(); }
static void *get(void) { void *p = malloc(4); if (!p) die(); return p; }
void unused(void) { MPI_Barrier(W); }
BEGIN int *a = get(), *b = get(); *a = *b = 1; for (int i = 0; i < *a; i++) PASS(0); END`)
	before := p.String()
	f, err := facts.Of(p)
	if err != nil {
		t.Fatal(err)
	}
	after := f.Prog.String()
	if strings.Count(after, "= alloc\n") != 2 || !strings.Contains(after, "die()\n") || strings.Contains(after, "MPI_Barrier") || len(f.Counted) != 1 {
		t.Errorf("with %d counted loops:\n%s", len(f.Counted), after)
	}
	analyze.Run(p, analyze.Options{})
	testc.Find(t, p, func(in *m0.Instr) bool { return in.Site != nil && in.Site.Sides != nil && in.Site.Count == nil })
	if p.String() != before {
		t.Errorf("before:\n%s\nafter:\n%s", before, p)
	}
}

func TestAFileWithoutMainHasFacts(t *testing.T) {
	p := testc.Program(t, "void set(int *p) { *p = 1; } void sync(void) { MPI_Barrier(W); }")
	f, err := facts.Of(p)
	if err != nil {
		t.Fatal(err)
	}
	set, pc := testc.Find(t, p, func(in *m0.Instr) bool { return in.Op == m0.Store })
	sync, _ := testc.Find(t, p, func(in *m0.Instr) bool { return in.Op == m0.MPI })
	if !f.Effects.Writes(set, &p.Funcs[set].Code[pc])[0].Foreign || f.Talks[set] || !f.Talks[sync] {
		t.Errorf("%v talk in\n%s", f.Talks, p)
	}
}

// Each of the calls may enter each of the functions, which no merging can shorten.
func TestRunningOutOfBudgetIsUnknown(t *testing.T) {
	const count = 2500
	var source, body strings.Builder
	source.WriteString("static void (*hook)(void);\n")
	for i := range count {
		fmt.Fprintf(&source, "static void f%d(void) {}\n", i)
		fmt.Fprintf(&body, "hook = f%d; hook();\n", i)
	}
	report := analyze.Run(testc.Program(t, source.String()+"BEGIN "+body.String()+"END"), analyze.Options{})
	if report.Verdict != analyze.Unknown || len(report.Findings) != 1 || report.Findings[0].Rule != analyze.RuleBudget {
		t.Errorf("got %v: %v", report.Verdict, report.Findings)
	}
}
