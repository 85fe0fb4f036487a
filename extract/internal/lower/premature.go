package lower

import "mpidl/extract/m0"

// markPremature gives the kind Premature to each MPI call that nothing which may
// start MPI can come before.
func (l *linker) markPremature() {
	funcs := l.out.Prog.Funcs
	o := order{funcs: funcs, after: make([][]bool, len(funcs)), callers: make([][]point, len(funcs)), starts: make([]bool, len(funcs))}
	var starters []point
	initialized, sessions := l.out.Hidden("initialized").N, l.out.Hidden("sessions").N
	for fn, f := range funcs {
		o.after[fn] = make([]bool, len(f.Code))
		for pc := range f.Code {
			in := &f.Code[pc]
			direct := in.Op == m0.Call && in.X.Op == m0.FuncAt
			switch {
			case direct:
				o.callers[in.X.N] = append(o.callers[in.X.N], point{fn, pc})
			case in.Op == m0.Call, in.Op == m0.Opaque, in.Op == m0.Escape && (in.X != nil || len(in.Args) > 0),
				in.Op == m0.Store && in.X.Op == m0.GlobalAt && (in.X.N == initialized || in.X.N == sessions):
				starters = append(starters, point{fn, pc})
			}
			callee := direct // which comes first; an argument may be the same expression
			in.Walk(func(e *m0.Expr) {
				if e.Op == m0.FuncAt && !callee { // it may be called from anywhere
					o.work = append(o.work, point{int(e.N), 0})
				}
				callee = false
			})
		}
	}
	for _, at := range starters {
		o.mayStart(at)
	}
	o.spread()
	for fn, f := range funcs {
		for pc := range f.Code {
			if in := &f.Code[pc]; in.Op == m0.MPI && !o.after[fn][pc] {
				in.Call = &m0.MPICall{Name: in.Call.Name, Kind: m0.Premature}
			}
		}
	}
}

type point struct{ fn, pc int }

// An order says what may run once MPI has started.
type order struct {
	funcs   []*m0.Func
	after   [][]bool
	callers [][]point
	starts  []bool // by function: a call of it may start MPI
	work    []point
}

func (o *order) mayStart(at point) {
	if o.work = append(o.work, point{at.fn, at.pc + 1}); !o.starts[at.fn] {
		o.starts[at.fn] = true
		for _, call := range o.callers[at.fn] {
			o.mayStart(call)
		}
	}
}

func (o *order) spread() {
	var next []int
	for len(o.work) > 0 {
		at := o.work[len(o.work)-1]
		if o.work = o.work[:len(o.work)-1]; o.after[at.fn][at.pc] {
			continue
		}
		o.after[at.fn][at.pc] = true
		f := o.funcs[at.fn]
		if in := &f.Code[at.pc]; in.Op == m0.Call && in.X.Op == m0.FuncAt {
			o.work = append(o.work, point{int(in.X.N), 0})
		}
		next = f.Successors(next[:0], at.pc)
		for _, pc := range next {
			o.work = append(o.work, point{at.fn, pc})
		}
	}
}
