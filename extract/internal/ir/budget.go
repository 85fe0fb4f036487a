package ir

import "mpidl/extract/m0"

// stepsPerInstr is what an instruction costs beside a node of an expression, roughly by
// the work that later stages have with it.
const stepsPerInstr = 16

type exhausted struct{}

// Bounded runs emit, and reports whether it has got by with so many steps. If not, the
// function is left without code.
func (f *Func) Bounded(steps int, emit func()) (ok bool) {
	f.metered, f.left = true, steps
	defer func() {
		f.metered = false
		switch cause := recover().(type) {
		case nil:
		case exhausted:
			f.Fn.Code, f.Threaded = nil, false
		default:
			panic(cause)
		}
	}()
	emit()
	return true
}

// charge counts a shared expression once for each use, as later stages walk it.
func (f *Func) charge(in *m0.Instr) {
	spend := func(steps int) {
		if f.left -= steps; f.left < 0 {
			panic(exhausted{})
		}
	}
	if f.metered {
		spend(stepsPerInstr)
		in.Walk(func(*m0.Expr) { spend(1) })
	}
}
