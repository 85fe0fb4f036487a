// Package slice cuts an M0 program down to what can affect communication, and
// works out the facts about the rest that the analysis needs. It knows no C.
package slice

import "mpidl/extract/m0"

// Reduce slices p in place. places is how many it uses, and described is the
// global that has held the addresses which derived datatypes may lead to. If
// whole, it only works out the facts, and keeps all that has an effect.
func Reduce(p *m0.Program, places, described int, whole bool) {
	for _, f := range p.Funcs {
		if promote(f); !p.HandlesErrors {
			assumeSuccess(f)
		}
	}
	places = copyAllocators(p, places)
	for _, f := range p.Funcs {
		findLoops(f)
	}
	pts := solvePointers(p, places)
	p.Described = pts.contents[p.Globals[described].Place]

	calls := newCallGraph(p, pts)
	calls.markExits()
	shared := calls.settleEscapes()
	calls.annotate()

	flows := make([]*flow, len(p.Funcs))
	for n, f := range p.Funcs {
		flows[n] = newFlow(f, func(pc int) bool { return calls.communicates(n, pc) })
		countTrips(calls, n, shared)
	}
	need := findNeeds(calls, flows, shared, whole)
	for n := range p.Funcs {
		need.prune(n)
	}
	p.SizeConstants = sizeConstants(calls)
	for _, f := range p.Funcs {
		compact(f)
		findLoops(f)
		findLiveness(f, p.Header)
		packSlots(f)
	}
	id := 0
	calls.each(func(_ point, in *m0.Instr) {
		id++
		in.ID = id
	})
	packGlobals(p)
	describeLoops(p)
	markMessagesAhead(p)
}

// assumeSuccess makes each MPI call return MPI_SUCCESS, which is 0: under the
// default error handler, one that fails does not return.
func assumeSuccess(f *m0.Func) {
	for pc := range f.Code {
		walk(&f.Code[pc], func(e *m0.Expr) {
			if e.Op == m0.Apply && e.Name == m0.Outcome {
				*e = *m0.Int(e.Type, 0)
			}
		})
	}
}
