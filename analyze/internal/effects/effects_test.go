package effects_test

import (
	"fmt"
	"slices"
	"testing"

	"mpidl/analyze/internal/callgraph"
	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/effects"
	"mpidl/analyze/internal/pointsto"
	"mpidl/analyze/internal/testc"
	"mpidl/extract/m0"
)

func TestACallChangesOnlyTheFieldsThatItWrites(t *testing.T) {
	const frame = `struct s { char name[8]; int before, n, after; };
static void inner(struct s *s) { %s; }
static void outer(struct s *s) { inner(s); }
BEGIN struct s s; outer(&s); x = s.n; END`
	for code, want := range map[string]bool{
		"s->n++":                                                   true,
		"s->before = s->after":                                     false,
		"s->name[x] = 0":                                           false,
		"strcpy(s->name, s->name + 1)":                             false,
		"memset(&s->after, 0, x)":                                  false,
		"memset(&s->before, 0, x)":                                 true,
		"MPI_Bcast(&s->before, 1, MPI_INT, 0, W)":                  false,
		"MPI_Bcast(&s->before, 2, MPI_INT, 0, W)":                  true,
		"MPI_Allgather(&x, 1, MPI_INT, &s->before, 1, MPI_INT, W)": true,
	} {
		p := testc.Program(t, fmt.Sprintf(frame, code))
		pts := pointsto.Solve(p, 1000)
		e := effects.New(p, pts, callgraph.New(p, pts))
		fn, pc := testc.Find(t, p, func(in *m0.Instr) bool { return in.Op == m0.Call && p.Funcs[in.X.N].Name == "outer" })
		_, read := testc.Find(t, p, func(in *m0.Instr) bool { return in.Op == m0.Store && in.Y.Field == "n" })
		if got := e.Changes(cfg.Point{Func: fn, PC: pc}, e.Read(fn, p.Funcs[fn].Code[read].Y)); got != want {
			t.Errorf("%s: changes n is %t", code, got)
		}
	}
}

func TestUnseenCodeMayWriteWhatHasEscaped(t *testing.T) {
	p := testc.Program(t, `void choose(int **); int exported; static int given, kept;
BEGIN int *p = &given; choose(&p); exported = kept; END`)
	pts := pointsto.Solve(p, 1000)
	fn, pc := testc.Find(t, p, func(in *m0.Instr) bool { return in.Callee != nil })
	if writes := effects.New(p, pts, callgraph.New(p, pts)).Writes(fn, &p.Funcs[fn].Code[pc]); len(writes) != 1 || !writes[0].Foreign {
		t.Errorf("it writes %v", writes)
	}
	var escaped []string
	for _, v := range p.Globals {
		if pts.Escaped(v.Place) && v.Name[0] != '<' {
			escaped = append(escaped, v.Name)
		}
	}
	if want := []string{"given", "exported"}; !slices.Equal(escaped, want) {
		t.Errorf("%v have escaped, want %v", escaped, want)
	}
}
