package slice

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// packSlots lets slots whose lives do not overlap share one, and drops the
// locals that are gone, so that a state is small however long its function.
func packSlots(f *m0.Func) {
	var order []int
	for n, slot := range f.Slots {
		if len(slot.Live) > 0 {
			order = append(order, n)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(f.Slots[a].Live[0].First, f.Slots[b].Live[0].First) })

	last := func(n int) int { return f.Slots[n].Live[len(f.Slots[n].Live)-1].Last }
	ending := slices.SortedStableFunc(slices.Values(order), func(a, b int) int { return cmp.Compare(last(a), last(b)) })

	moved := slices.Repeat([]int{m0.None}, len(f.Slots))
	var packed []m0.Slot
	var free []int
	for _, n := range order {
		slot := f.Slots[n]
		for ; last(ending[0])+1 < slot.Live[0].First; ending = ending[1:] {
			free = append(free, moved[ending[0]])
		}
		if len(free) == 0 {
			moved[n], packed = len(packed), append(packed, slot)
		} else {
			moved[n], free = free[0], free[1:]
			packed[moved[n]] = m0.Slot{Live: append(packed[moved[n]].Live, slot.Live...)}
		}
	}
	renumber := func(slot *int) {
		if *slot != m0.None {
			*slot = moved[*slot]
		}
	}
	for i := range f.Params {
		renumber(&f.Params[i])
	}

	locals := renumbering{old: f.Locals}
	for pc := range f.Code {
		in := &f.Code[pc]
		for _, dst := range []*int{&in.Dst, &in.Dst2} {
			if *dst != m0.None && !f.Slots[*dst].Live.Contains(pc+1) {
				*dst = m0.None
			}
			renumber(dst)
		}
		if in.Dst == m0.None && (in.Op == m0.Assign || in.Op == m0.Alloc) {
			in.Op, in.X = m0.Nop, nil
		}
		in.Walk(func(e *m0.Expr) { // pruning has left only constants shared
			switch e.Op {
			case m0.SlotOf:
				e.N = int64(moved[e.N])
			case m0.LocalAt:
				locals.keep(e)
			}
		})
	}
	f.Slots, f.Locals = packed, locals.kept
}

// packGlobals drops the globals that nothing names any more.
func packGlobals(p *m0.Program) {
	globals := renumbering{old: p.Globals}
	for _, f := range p.Funcs {
		for pc := range f.Code {
			f.Code[pc].Walk(func(e *m0.Expr) {
				if e.Op == m0.GlobalAt {
					globals.keep(e)
				}
			})
		}
	}
	p.Globals = globals.kept
}

type renumbering struct {
	old, kept []m0.Variable
	moved     map[int64]int64
}

// keep gives the variable whose address e is its new number.
func (r *renumbering) keep(e *m0.Expr) {
	if r.moved == nil {
		r.moved = map[int64]int64{}
	}
	if _, ok := r.moved[e.N]; !ok {
		r.moved[e.N], r.kept = int64(len(r.kept)), append(r.kept, r.old[e.N])
	}
	e.N = r.moved[e.N]
}
