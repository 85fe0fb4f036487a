package lower

import (
	"slices"

	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// An exit handler counts as code that may run at any time, so one that communicates
// would end the analysis. But if just one call of atexit names such a handler, and that
// ends MPI, the order of handlers cannot matter. It is then run where the process exits.

// A registration is a call of atexit that names its function.
type registration struct {
	handler *m0.Expr
	times   *m0.Expr // the address of how often it is still to run
}

// register notes a call of atexit.
func (b *builder) register(handler *m0.Expr) {
	times, _ := b.out.Variable(new(registration), m0.Variable{Name: "<exit handler>", Size: m0.I32.Size()})
	b.Store(times, ir.Binary(m0.Add, ir.Load(m0.I32, times), m0.Int(m0.I32, 1)))
	b.handlers = append(b.handlers, registration{handler, times})
}

// runHandlers fills in the function that exit calls, once all that main reaches is lowered.
func (l *linker) runHandlers(b *builder) {
	defer b.finish()
	var talking []registration
	for _, r := range l.handlers {
		if l.calls(r.handler.N, (*m0.Instr).Communicates, map[int64]bool{}) {
			talking = append(talking, r)
		}
	}
	finalizes := func(in *m0.Instr) bool { return in.Call.Kind == m0.Finalize }
	if len(talking) != 1 || !l.calls(talking[0].handler.N, finalizes, map[int64]bool{}) {
		return
	}
	r := talking[0]
	for _, f := range l.out.Prog.Funcs {
		for pc, in := range f.Code {
			if in.Op == m0.Escape && in.Reason == "atexit" && in.X.Op == m0.FuncAt && in.X.N == r.handler.N {
				f.Code[pc] = m0.Instr{Dst: m0.None, Dst2: m0.None, Pos: in.Pos}
			}
		}
	}
	head, end := b.NewLabel(), b.NewLabel()
	b.LoopHead(head)
	b.Unless(ir.Load(m0.I32, r.times), end, nil)
	b.Store(r.times, ir.Binary(m0.Sub, ir.Load(m0.I32, r.times), m0.Int(m0.I32, 1)))
	b.Emit(m0.Instr{Op: m0.Call, X: r.handler})
	b.Jump(head)
	b.Place(end)
}

// calls reports whether a function, or one that it names, has an MPI call that passes a test.
func (l *linker) calls(fn int64, test func(*m0.Instr) bool, seen map[int64]bool) bool {
	seen[fn] = true
	return slices.ContainsFunc(l.out.Prog.Funcs[fn].Code, func(in m0.Instr) bool {
		return in.Op == m0.MPI && test(&in) || in.Op == m0.Call && in.X.Op == m0.FuncAt && !seen[in.X.N] && l.calls(in.X.N, test, seen)
	})
}
