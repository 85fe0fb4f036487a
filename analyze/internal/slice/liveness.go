package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// findLiveness says where each slot and local may still be read, so that the
// analysis can tell that two states differ in nothing that matters.
func findLiveness(f *m0.Func, header m0.Header) {
	slotUses, localUses := make([][]int, len(f.Slots)), make([][]int, len(f.Locals))
	escapes := make([]bool, len(f.Locals))
	for pc := range f.Code {
		in := &f.Code[pc]
		direct := directAccesses(in)
		overwritten := overwrittenLocals(f, in, header)
		in.Walk(func(e *m0.Expr) {
			switch {
			case e.Op == m0.SlotOf:
				slotUses[e.N] = append(slotUses[e.N], pc)
			case e.Op != m0.LocalAt || slices.Contains(overwritten, e):
			case slices.Contains(direct, e):
				localUses[e.N] = append(localUses[e.N], pc)
			default:
				escapes[e.N] = true
			}
		})
	}

	w := liveWalker{preds: predecessors(f, reachable(f)), seen: make([]bool, len(f.Code))}
	for n := range f.Slots {
		f.Slots[n].Live = w.from(slotUses[n], func(pc int) bool { return f.Code[pc].Dst == n || f.Code[pc].Dst2 == n })
	}
	for n := range f.Locals {
		f.Locals[n].Live = m0.Ranges{{First: 0, Last: len(f.Code)}}
		if !escapes[n] {
			f.Locals[n].Live = w.from(localUses[n], func(pc int) bool {
				return slices.ContainsFunc(overwrittenLocals(f, &f.Code[pc], header), func(e *m0.Expr) bool { return int(e.N) == n })
			})
		}
	}
}

// directAccesses returns the pointers that in reads or writes through, without
// keeping them for a later read.
func directAccesses(in *m0.Instr) []*m0.Expr {
	var bases []*m0.Expr
	switch in.Op {
	case m0.Store, m0.Zero, m0.Forget:
		if bases = append(bases, baseOf(in.X)); len(in.Args) > 0 {
			bases = append(bases, baseOf(in.Args[0]))
		}
	case m0.Copy:
		bases = append(bases, baseOf(in.X), baseOf(in.Y))
	case m0.MPI:
		for _, arg := range in.Call.Args[m0.SendBuf:] {
			if in.Call.Flags&m0.Persistent == 0 {
				bases = append(bases, baseOf(arg))
			}
		}
	}
	in.Walk(func(e *m0.Expr) {
		if e.Op == m0.Load || e.Op == m0.Content {
			bases = append(bases, baseOf(e.X))
		}
	})
	return bases
}

// overwrittenLocals returns the addresses of the locals that in replaces whole.
func overwrittenLocals(f *m0.Func, in *m0.Instr, header m0.Header) []*m0.Expr {
	var all []*m0.Expr
	covers := func(addr *m0.Expr, size int64) {
		if addr != nil && addr.Op == m0.LocalAt && f.Locals[addr.N].Size <= size {
			all = append(all, addr)
		}
	}
	constant := func(e *m0.Expr) bool { return e != nil && e.Op == m0.Const }
	switch {
	case in.Op == m0.Store:
		covers(in.X, in.Y.Type.Size())
	case (in.Op == m0.Zero || in.Op == m0.Copy) && constant(in.Z):
		covers(in.X, in.Z.N)
	case in.Op == m0.MPI && in.Call.Flags&^m0.Polled == 0: // a poll that fails leaves its status undefined
		args := &in.Call.Args
		covers(args[m0.Status], header.StatusSize)
		// A short message, or one from MPI_PROC_NULL, leaves the buffer as it was.
		if source := args[m0.Source]; constant(args[m0.RecvCount]) && args[m0.RecvCount].N == 1 && args[m0.RecvType].Op == m0.HandleOf &&
			(constant(source) || source != nil && source.Op == m0.Named && m0.Name(source.N) == m0.AnySource) {
			_, size, _ := m0.Handle(args[m0.RecvType].N).Layout()
			covers(args[m0.RecvBuf], size)
		}
	}
	return all
}

type liveWalker struct {
	preds [][]int
	seen  []bool
}

// from returns the instructions that lead to a use without passing a kill.
func (w *liveWalker) from(uses []int, kills func(pc int) bool) m0.Ranges {
	var found []int
	visit := func(pc int) {
		if !w.seen[pc] {
			w.seen[pc] = true
			found = append(found, pc)
		}
	}
	for _, pc := range uses {
		visit(pc)
	}
	for i := 0; i < len(found); i++ {
		for _, pred := range w.preds[found[i]] {
			if !kills(pred) {
				visit(pred)
			}
		}
	}
	slices.Sort(found)
	var live m0.Ranges
	for _, pc := range found {
		w.seen[pc] = false
		if n := len(live); n > 0 && live[n-1].Last == pc-1 {
			live[n-1].Last = pc
		} else {
			live = append(live, m0.Range{First: pc, Last: pc})
		}
	}
	return live
}
