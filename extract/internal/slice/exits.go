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
// proof loses nothing. The same goes for what is put into a reduction: its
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
}

// assertsOnData reports whether an instruction runs only under conditions on
// elements that are cut off, or on whether a pointer that is of no other use is null.
func (n *needs) assertsOnData(at point) bool {
	branches := n.flows[at.fn].controls[at.pc]
	return n.forExits && len(branches) > 0 && !slices.ContainsFunc(branches, func(pc int) bool {
		cond := n.instr(point{at.fn, pc}).X
		onData := n.testsSparePointer(point{at.fn, pc}, cond)
		cond.Walk(func(e *m0.Expr) { onData = onData || e.Op == m0.Load && n.cutOff(at.fn, e.X) })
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

func (n *needs) testsSparePointer(at point, cond *m0.Expr) bool {
	if cond.Op.Compares() && cond.Y.Op == m0.Const {
		cond = cond.X
	}
	return cond.Type == m0.Ptr && !slices.ContainsFunc(n.of(at.fn, cond), func(p m0.Place) bool { return !n.spareBulk(p) })
}
