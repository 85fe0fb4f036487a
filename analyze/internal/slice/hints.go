package slice

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/facts"
	"mpidl/extract/m0"
)

// describeLoops says of each loop of f whether it is quiet and whether it is counted.
func describeLoops(p *m0.Program, f *m0.Func) {
	for i := range f.Loops {
		loop := &f.Loops[i]
		var tested []int
		if loop.Test != m0.None {
			f.Code[loop.Test].Walk(func(e *m0.Expr) {
				if e.Op == m0.SlotOf {
					tested = append(tested, int(e.N))
				}
			})
		}
		loop.Quiet = true
		for pc := loop.Head; pc <= loop.End; pc++ {
			in := &f.Code[pc]
			loop.Quiet = loop.Quiet && !in.Communicates() && (in.Op != m0.Call || in.X.Op == m0.FuncAt && p.Funcs[in.X.N].Quiet)
			loop.Counted = loop.Counted || slices.Contains(tested, in.Dst) && facts.Step(in) != 0
		}
	}
}

// markMessagesAhead sets Instr.MessagesAhead.
func markMessagesAhead(p *m0.Program) {
	var senders []int
	callers := make([][]int, len(p.Funcs))
	for fn, f := range p.Funcs {
		for pc := 0; pc < len(f.Code) && !f.Quiet; pc++ {
			if in := &f.Code[pc]; maySend(in) {
				senders = append(senders, fn)
			} else if in.Op == m0.Call {
				callers[in.X.N] = append(callers[in.X.N], fn)
			}
		}
	}
	sends := cfg.Reach(len(p.Funcs), senders, func(fn int) []int { return callers[fn] })
	for fn, f := range p.Funcs {
		if !sends[fn] {
			continue
		}
		isMessage := func(pc int) bool { return maySend(&f.Code[pc]) || f.Code[pc].Op == m0.Call && sends[f.Code[pc].X.N] }
		flow := cfg.New(f)
		leads := flow.Leading(isMessage)
		for _, b := range flow.Blocks {
			ahead := slices.ContainsFunc(b.Succs, func(s int) bool { return leads[s] })
			for pc := b.Last; pc >= b.First; pc-- {
				f.Code[pc].MessagesAhead, ahead = ahead, ahead || isMessage(pc)
			}
		}
	}
}

// maySend reports whether in may be a point-to-point call, other than by calling a
// function that it names.
func maySend(in *m0.Instr) bool {
	return in.Op == m0.Opaque || in.Op == m0.Call && in.X.Op != m0.FuncAt ||
		in.Op == m0.MPI && (in.Call.Kind.Transfers() || in.Call.Kind == m0.Probe || in.Call.Kind == m0.Start || in.Call.Kind.Signals())
}
