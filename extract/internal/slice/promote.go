package slice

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
		walk(in, func(e *m0.Expr) {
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
		walk(in, func(e *m0.Expr) {
			if e.Op == m0.Load && promoted(e.X) {
				*e = m0.Expr{Op: m0.SlotOf, Type: e.Type, N: int64(slots[e.X.N])}
			}
		})
	}
}

// walk visits all the expressions of an instruction, outermost first.
func walk(in *m0.Instr, visit func(*m0.Expr)) {
	in.Operands(func(e **m0.Expr) { (*e).Walk(visit) })
}

// rewrite returns a copy of e in which change has altered each node, outermost
// first. It copies because instructions may share expressions.
func rewrite(e *m0.Expr, change func(*m0.Expr)) *m0.Expr {
	if e == nil {
		return nil
	}
	c := *e
	change(&c)
	c.X, c.Y, c.Z = rewrite(c.X, change), rewrite(c.Y, change), rewrite(c.Z, change)
	args := c.Args
	c.Args = nil
	for _, arg := range args {
		c.Args = append(c.Args, rewrite(arg, change))
	}
	return &c
}
