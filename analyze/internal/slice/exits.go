package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// needExits keeps the exits, and what decides whether they are taken. They
// matter because a program that aborts at the wrong size does not deadlock there.
//
// An assertion about array elements is another thing: it would drag the whole
// computation in, and only tell us that the run may abort. So for an exit alone,
// such elements count as run-time data. Fewer exits can only add executions, so a
// proof loses nothing, and a witness that gets past one is marked. The same goes for what is put into a reduction: its
// result is equal on all ranks whatever it is, but an error flag may be set by
// the size alone.
func (n *needs) needExits() {
	n.forExits, n.vital = true, slices.Clone(n.places)
	n.vital[m0.InputPlace], n.small = true, make([]bool, len(n.places))
	variables := slices.Clone(n.prog.Globals)
	for _, f := range n.prog.Funcs {
		variables = append(variables, f.Locals...)
	}
	for _, v := range variables {
		n.small[v.Place] = v.Size <= smallVariable
	}
	for _, at := range n.payloads.reduced {
		for _, p := range n.of(at.fn, n.instr(at).Call.Args[m0.SendBuf]) {
			n.vital[p] = true
		}
		n.later(func() { n.needRole(at, m0.SendBuf) })
	}
	n.each(func(at point, in *m0.Instr) {
		if in.Op == m0.Exit {
			n.later(func() { n.needEffect(at) })
		}
	})
	n.finish()

	n.unchecked = map[point]bool{}
	n.each(func(at point, in *m0.Instr) {
		if in.Op == m0.Exit && !n.instrs[at.fn][at.pc] {
			n.markUnchecked(at)
		}
	})
	n.finish()
}

// markUnchecked marks the branches and calls that lead to an exit which is not kept.
func (n *needs) markUnchecked(at point) {
	if n.unchecked[at] || !n.flows[at.fn].live[at.pc] {
		return
	}
	n.unchecked[at] = true
	for _, branch := range n.flows[at.fn].controls[at.pc] {
		n.later(func() { n.markUnchecked(point{at.fn, branch}) })
	}
	if start := (point{at.fn, m0.None}); !n.unchecked[start] {
		n.unchecked[start] = true
		for _, call := range n.callers[at.fn] {
			n.later(func() { n.markUnchecked(call) })
		}
	}
}

// assertsOnData reports whether an instruction runs only under conditions on
// elements that are cut off.
func (n *needs) assertsOnData(at point) bool {
	branches := n.flows[at.fn].controls[at.pc]
	return n.forExits && len(branches) > 0 && !slices.ContainsFunc(branches, func(pc int) bool {
		onData := false
		n.instr(point{at.fn, pc}).X.Walk(func(e *m0.Expr) { onData = onData || e.Op == m0.Load && n.cutOff(at.fn, e.X) })
		return !onData
	})
}

// smallVariable is the most bytes of a table, as against a field of data.
const smallVariable = 256

// spareBulk reports whether a place is on the heap or large, and communication has
// no need of it.
func (n *needs) spareBulk(p m0.Place) bool { return !n.vital[p] && !n.small[p] }

// cutOff reports whether addr leads to an element of such a place.
func (n *needs) cutOff(fn int, addr *m0.Expr) bool {
	indexed := false
	for e := addr; e.Op == m0.Add; e = e.X {
		indexed = indexed || e.Y.Op != m0.Const
	}
	return n.forExits && indexed && slices.ContainsFunc(n.of(fn, addr), n.spareBulk)
}
