package pointsto_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze/internal/pointsto"
	"mpidl/analyze/internal/testc"
	"mpidl/extract/m0"
)

// written returns the globals, with their bytes, that the store of 77 may write.
func written(t *testing.T, source string) (list []string) {
	p := testc.Program(t, source)
	r := pointsto.Solve(p, 100_000)
	fn, pc := testc.Find(t, p, func(in *m0.Instr) bool { return in.Op == m0.Store && in.Y.Op == m0.Const && in.Y.N == 77 })
	area := r.Scalar(fn, p.Funcs[fn].Code[pc].X, m0.I32)
	for _, v := range p.Globals {
		if slices.Contains(area.Places, v.Place) {
			list = append(list, fmt.Sprintf("%s[%d:%d]", v.Name, area.Cover.Start, min(area.Cover.End, v.Size)))
		}
	}
	if slices.Sort(list); area.Foreign {
		list = append(list, "foreign")
	}
	return list
}

func TestTargets(t *testing.T) {
	const frame = `static int a, b; static struct { int *p, *q, *list[4], n, m[3], last; } s, u;
int *elsewhere(int **);
static int *first(int *p) { return p; }
static int *second(int *p, int *q) { return q ? &b : p; }
BEGIN s.p = &a; s.q = &b; %s = 77; END`
	for code, want := range map[string]string{
		"*s.p":                               "a[0:4]",
		"u = s; *u.q":                        "b[0:4]",
		"s.list[argc] = &b; *s.p":            "a[0:4]",
		"s.list[1] = &b; *s.list[argc]":      "b[0:4]",
		"*((int **)&s)[argc]":                "a[0:4] b[0:4]",
		"s.m[argc]":                          "s[52:64]",
		"int *p = &s.n; *p":                  "s[48:52]",
		"memcpy(&u, &s, argc); *u.p":         "a[0:4] b[0:4]",
		"strchr(argv[0], 0); *s.p":           "a[0:4]",
		"*elsewhere(0)":                      "foreign",
		"elsewhere(&s.p); *s.p":              "a[0:4] foreign",
		"int **p = &s.p; while (x) p++; **p": "a[0:4] b[0:4]",
		"void *f[] = {first, second}; *((int *(*)(int *))f[argc])(&a)":           "a[0:4]",
		"void *f[] = {first, second}; *((int *(*)(int *, int *))f[argc])(&a, 0)": "a[0:4] b[0:4]",
	} {
		if got := strings.Join(written(t, fmt.Sprintf(frame, code)), " "); got != want {
			t.Errorf("%s: got %s, want %s", code, got, want)
		}
	}
}

// The exact answer has modules² entries, far beyond the budget.
func TestACrowdIsMergedAndKeepsItsFields(t *testing.T) {
	const modules = 1500
	var source, calls strings.Builder
	source.WriteString("static struct part { int *in, *out; } *table[9]; static int a, b;\n")
	for i := range modules {
		fmt.Fprintf(&source, "static void f%d(void) { static struct part p = {&a, &b}; table[x] = &p; *table[rank]->in = 1; }\n", i)
		fmt.Fprintf(&calls, "f%d();", i)
	}
	if got := written(t, source.String()+"BEGIN "+calls.String()+"*table[0]->out = 77; END"); !slices.Equal(got, []string{"b[0:4]"}) {
		t.Errorf("got %v", got)
	}
	if got := written(t, source.String()+"BEGIN "+calls.String()+"*(int *)table[0] = 77; END"); len(got) != modules {
		t.Errorf("got %d places", len(got))
	}
}
