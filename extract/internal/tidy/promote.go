package tidy

import "mpidl/extract/m0"

// promote moves into slots the locals that are only read and written whole.
func promote(f *m0.Func) {
	mentions, whole := make([]int, len(f.Locals)), make([]int, len(f.Locals))
	types := make([]m0.Type, len(f.Locals))
	access := func(addr *m0.Expr, t m0.Type) {
		if addr.Op == m0.LocalAt && f.Locals[addr.N].Size == t.Size() && (whole[addr.N] == 0 || types[addr.N] == t) {
			whole[addr.N]++
			types[addr.N] = t
		}
	}
	for pc := range f.Code {
		in := &f.Code[pc]
		if in.Op == m0.Store {
			access(in.X, in.Y.Type)
		}
		in.Walk(func(e *m0.Expr) {
			switch e.Op {
			case m0.LocalAt:
				mentions[e.N]++
			case m0.Load:
				access(e.X, e.Type)
			}
		})
	}

	slots := make([]int, len(f.Locals))
	for n, local := range f.Locals {
		if slots[n] = m0.None; mentions[n] == whole[n] {
			slots[n] = len(f.Slots)
			f.Slots = append(f.Slots, m0.Slot{Name: local.Name})
		}
	}
	promoted := func(addr *m0.Expr) bool { return addr.Op == m0.LocalAt && slots[addr.N] != m0.None }
	for pc := range f.Code {
		in := &f.Code[pc]
		if in.Op == m0.Store && promoted(in.X) {
			in.Op, in.Dst, in.X, in.Y = m0.Assign, slots[in.X.N], in.Y, nil
		}
		in.Walk(func(e *m0.Expr) {
			if e.Op == m0.Load && promoted(e.X) {
				*e = m0.Expr{Op: m0.SlotOf, Type: e.Type, N: int64(slots[e.X.N])}
			}
		})
	}
	// An argument that a library's model has no use for keeps no local in memory.
	for pc := range f.Code {
		if origin := f.Code[pc].Origin; origin != nil {
			for _, arg := range origin.Args {
				arg.Walk(func(e *m0.Expr) {
					switch {
					case e.Op == m0.Load && promoted(e.X):
						*e = m0.Expr{Op: m0.SlotOf, Type: e.Type, N: int64(slots[e.X.N])}
					case e.Op == m0.Load && e.X.Op == m0.Add && promoted(e.X.X):
						*e = m0.Expr{Op: m0.Data, Type: e.Type, N: m0.Unmodelled}
					case promoted(e): // all that the call can depend on is what it points to
						*e = m0.Expr{Op: m0.SlotOf, Type: types[e.N], N: int64(slots[e.N])}
					}
				})
			}
		}
	}
}
