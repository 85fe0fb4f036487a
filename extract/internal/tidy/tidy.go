// Package tidy puts freshly lowered functions into the form that M0 promises.
package tidy

import "mpidl/extract/m0"

// Program gives slots to the locals that need no memory, and finds the loops.
func Program(p *m0.Program) {
	constants := map[constant]*m0.Expr{}
	for _, f := range p.Funcs {
		promote(f)
		if !p.HandlesErrors {
			assumeSuccess(f)
		}
		f.FindLoops()
		shareConstants(f, constants)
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
