// Package facts works out, once, what every analysis of a whole program needs:
// blocks, pointers, calls and effects.
package facts

import (
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/callgraph"
	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/effects"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// stepsPerInstr leaves room for a few dozen passes over the code, and none for work
// that grows with its square.
const stepsPerInstr = 50

// Facts are those of one program. They are for one goroutine at a time, and a
// question to them may run out of budget.
type Facts struct {
	// Prog is the program, still unsliced, with what the facts have shown:
	//   - a function that Entry never comes to name is empty,
	//   - each call of a wrapper around malloc has its own copy of it,
	//   - a thread that is followed is called where it is created,
	//   - an Exit follows each direct call that cannot return, and
	//   - communication that is not followed, as in a thread, is Opaque.
	Prog   *m0.Program
	Places m0.Place // one more than the greatest

	Flow     []*cfg.Graph // by function
	Pointers *pointsto.Result
	Calls    *callgraph.Graph
	Effects  *effects.Effects

	// Talks says of each function whether it, or one that it calls, communicates.
	Talks []bool

	// Counted has, for the site of each loop that is Finite, a copy that says so.
	Counted map[*m0.Site]*m0.Site

	Clashes []Clash

	joined   map[cfg.Point][]int // the creations of threads that are followed, with untilJoin
	shared   *pointsto.Index[struct{}]
	isShared map[*pointsto.Area]bool
	owned    map[int]bool // the functions whose code is no longer that of the input
	meter    *budget.Meter
}

// Of returns the facts of an Unsliced program, which it leaves as it is. Its only
// error is that a budget has run out.
func Of(p *m0.Program) (_ *Facts, err error) {
	defer budget.Catch(&err)
	f := &Facts{Prog: new(*p), Counted: map[*m0.Site]*m0.Site{}, isShared: map[*pointsto.Area]bool{}, owned: map[int]bool{}}
	f.joined = map[cfg.Point][]int{}
	f.Prog.Funcs = slices.Clone(p.Funcs)
	f.countPlaces()
	f.copyAllocators()
	f.callThreads()
	f.meter = budget.New("following its control flow", f.Prog, stepsPerInstr)
	f.Pointers = pointsto.Solve(f.Prog, f.Places)
	f.Calls = callgraph.New(f.Prog, f.Pointers)
	f.Effects = effects.New(f.Prog, f.Pointers, f.Calls)

	f.loseUnknownCalls()
	f.markExits()
	f.findTalkers()
	f.findClashes()
	f.settleEscapes()
	f.findTalkers()
	for fn, code := range f.Prog.Funcs {
		f.Flow = append(f.Flow, cfg.New(code))
		f.Flow[fn].FindControl(func(pc int) bool { return f.Communicates(cfg.Point{Func: fn, PC: pc}) }, f.meter)
		f.countTrips(fn)
	}
	return f, nil
}

// dropUnnamed empties the functions that Entry never comes to name. It calls prepare
// with each of the others before it looks into it; that may add functions.
func dropUnnamed(p *m0.Program, prepare func(fn int)) {
	named := map[int]bool{p.Entry: true}
	for work := []int{p.Entry}; len(work) > 0; work = work[1:] {
		prepare(work[0])
		code := p.Funcs[work[0]].Code
		for pc := range code {
			code[pc].Walk(func(e *m0.Expr) {
				if e.Op == m0.FuncAt && !named[int(e.N)] {
					named[int(e.N)], work = true, append(work, int(e.N))
				}
			})
		}
	}
	for fn, f := range p.Funcs {
		if !named[fn] {
			p.Funcs[fn] = &m0.Func{ID: fn, Name: f.Name, Pos: f.Pos, Code: []m0.Instr{{Op: m0.Return, Dst: m0.None, Dst2: m0.None}}}
		}
	}
}

func (f *Facts) countPlaces() {
	greatest := m0.InputPlace
	f.Each(func(_ cfg.Point, in *m0.Instr) { greatest = max(greatest, in.Place) })
	f.Variables(func(v *m0.Variable) { greatest = max(greatest, v.Place) })
	f.Places = greatest + 1
}

// Instr returns an instruction, which is not to be changed.
func (f *Facts) Instr(at cfg.Point) *m0.Instr { return &f.Prog.Funcs[at.Func].Code[at.PC] }

// edit returns an instruction that may be changed.
func (f *Facts) edit(at cfg.Point) *m0.Instr {
	if !f.owned[at.Func] {
		own := *f.Prog.Funcs[at.Func]
		own.Code = slices.Clone(own.Code)
		f.Prog.Funcs[at.Func], f.owned[at.Func] = &own, true
	}
	return f.Instr(at)
}

// Each calls visit with each instruction.
func (f *Facts) Each(visit func(cfg.Point, *m0.Instr)) {
	for fn := range f.Prog.Funcs {
		for pc := range f.Prog.Funcs[fn].Code {
			at := cfg.Point{Func: fn, PC: pc}
			visit(at, f.Instr(at))
		}
	}
}

// Variables calls visit with each global and each local.
func (f *Facts) Variables(visit func(*m0.Variable)) {
	for i := range f.Prog.Globals {
		visit(&f.Prog.Globals[i])
	}
	for _, fn := range f.Prog.Funcs {
		for i := range fn.Locals {
			visit(&fn.Locals[i])
		}
	}
}
