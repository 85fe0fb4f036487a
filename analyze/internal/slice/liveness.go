package slice

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/extract/m0"
)

// findLiveness says where each slot and local may still be read, so that the
// analysis can tell that two states differ in nothing that matters.
func findLiveness(f *m0.Func, header m0.Header) {
	slotUses, localUses, localDefs := make([][]int, len(f.Slots)), make([][]int, len(f.Locals)), make([][]int, len(f.Locals))
	escapes := make([]bool, len(f.Locals))
	for pc := range f.Code {
		in := &f.Code[pc]
		direct := directAccesses(in)
		overwritten := overwrittenLocals(f, in, header)
		for _, addr := range overwritten {
			localDefs[addr.N] = append(localDefs[addr.N], pc)
		}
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

	flow := cfg.New(f)
	w := liveWalker{flow: flow, entered: make([]int, len(flow.Blocks)), always: m0.Ranges{{First: 0, Last: len(f.Code)}}}
	w.left = leastWalks + walksPerBlock*len(flow.Blocks)
	for n, defs := range cfg.Definitions(f) {
		f.Slots[n].Live = w.live(slotUses[n], defs)
	}
	for n := range f.Locals {
		if f.Locals[n].Live = w.always; !escapes[n] {
			f.Locals[n].Live = w.live(localUses[n], localDefs[n])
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
			(constant(source) && source.N >= 0 || source != nil && source.Op == m0.Named && m0.Name(source.N) == m0.AnySource) {
			_, size, _ := m0.Handle(args[m0.RecvType].N).Layout()
			covers(args[m0.RecvBuf], size)
		}
	}
	return all
}

// Bounds on the blocks that are walked through for liveness, beside walksPerBlock.
const (
	leastWalks = 100_000 // in one function: a few milliseconds
	shortLife  = 16      // for each variable after that, so that temporaries stay exact
)

type liveWalker struct {
	flow    *cfg.Graph
	always  m0.Ranges
	entered []int // by block: the last walk that did
	walk    int
	left    int
}

// live returns the instructions that lead to a use without passing a definition. If
// that takes too long it returns them all, which only keeps more states apart.
func (w *liveWalker) live(uses, defs []int) m0.Ranges {
	w.walk++
	w.left = max(w.left, shortLife)
	enter := func(block int) bool {
		if w.entered[block] == w.walk || w.left < 0 {
			return false
		}
		w.entered[block] = w.walk
		w.left--
		return true
	}
	var found, live m0.Ranges
	for _, pc := range uses {
		w.flow.Back(pc, defs, enter, func(_ int, stretch m0.Range) { found = append(found, stretch) })
	}
	if w.left < 0 {
		return w.always
	}
	slices.SortFunc(found, func(a, b m0.Range) int { return a.First - b.First })
	for _, next := range found {
		if n := len(live); n > 0 && next.First <= live[n-1].Last+1 {
			live[n-1].Last = max(live[n-1].Last, next.Last)
		} else if next.First <= next.Last {
			live = append(live, next)
		}
	}
	return live
}
