package exec

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// summaryBudget is how far past its deadline a quiet run goes on making exact
// summaries, whose cost multiplies with each level of nesting.
const summaryBudget = 10_000

// havoc forgets all that a quiet loop may change, without running it. It
// reports false if that is not known.
func (x *Runner) havoc(loop *m0.Loop) bool {
	body := x.p.Top().Fn.Code[loop.Head:loop.End]
	written, ok := x.loopWrites[loop]
	if !ok {
		if written, ok = x.writtenBy(body, map[int64]bool{}, nil); !ok {
			return false
		}
		slices.Sort(written)
		written = slices.Compact(written)
		x.loopWrites[loop] = written
	}
	x.Smash(written)
	for i := range body {
		for _, dst := range []int{body[i].Dst, body[i].Dst2} {
			if dst != m0.None {
				x.p.Set(dst, x.Terms.Fresh(m0.I64, sym.Blurred))
			}
		}
	}
	return true
}

func (m *Context) writtenBy(code []m0.Instr, seen map[int64]bool, places []m0.Place) ([]m0.Place, bool) {
	for i := range code {
		in, ok := &code[i], true
		switch places = append(places, in.MayWrite...); {
		case in.Op != m0.Call:
		case in.X.Op != m0.FuncAt:
			ok = false
		case !seen[in.X.N]:
			seen[in.X.N] = true
			places, ok = m.writtenBy(m.Prog.Funcs[in.X.N].Code, seen, places)
		}
		if !ok {
			return nil, false
		}
	}
	return places, true
}
