// Package tidy puts freshly lowered functions into the form that M0 promises.
package tidy

import "mpidl/extract/m0"

// Funcs takes the functions of one program as they are finished.
type Funcs struct{ common table }

// Add gives slots to the locals that need no memory. After it, f has expressions
// in common with other functions.
func (all *Funcs) Add(f *m0.Func) {
	promote(f)
	all.common.share(f)
}

// Program does what must wait for the last function, and finds the loops.
func Program(p *m0.Program) {
	for _, f := range p.Funcs {
		if !p.HandlesErrors {
			assumeSuccess(f)
		}
		f.FindLoops()
	}
}

// assumeSuccess makes each MPI call return MPI_SUCCESS, which is 0: under the
// default error handler, one that fails does not return.
func assumeSuccess(f *m0.Func) {
	for pc := range f.Code {
		f.Code[pc].Walk(func(e *m0.Expr) {
			if e.Op == m0.Apply && e.Name == m0.Outcome {
				*e = *m0.Int(e.Type, 0)
			}
		})
	}
}
