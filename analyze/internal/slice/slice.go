// Package slice makes the copy of a program that the search runs: cut down to what
// can affect communication, and with the hints that the search needs. It knows no C.
package slice

import (
	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/facts"
	"mpidl/extract/m0"
)

// stepsPerInstr leaves room for a few dozen passes over the code, and none for work
// that grows with its square.
const stepsPerInstr = 100

// Of returns the slice of a program. Its only error is that a budget has run out.
func Of(f *facts.Facts) (*m0.Program, error) { return cut(f, false) }

// Whole is like Of, but keeps all that has an effect. The two share their sites.
func Whole(f *facts.Facts) (*m0.Program, error) { return cut(f, true) }

func cut(f *facts.Facts, whole bool) (_ *m0.Program, err error) {
	defer budget.Catch(&err)
	need := findNeeds(f, whole)
	p := new(*f.Prog)
	p.Unsliced, p.Described, p.Funcs = false, f.Effects.Described.Places, nil
	for fn := range f.Prog.Funcs {
		p.Funcs = append(p.Funcs, need.prune(fn))
	}
	p.SizeConstants = sizeConstants(p, f.Pointers)
	id := 0
	for _, fn := range p.Funcs {
		fn.FindLoops()
		findLiveness(fn, p.Header)
		packSlots(fn)
		describeLoops(p, fn)
		for pc := range fn.Code {
			id++
			fn.Code[pc].ID = id
		}
	}
	packGlobals(p)
	markMessagesAhead(p)
	return p, nil
}
