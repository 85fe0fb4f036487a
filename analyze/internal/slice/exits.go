package slice

import (
	"slices"

	"mpidl/analyze/internal/pointsto"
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
	n.findBulk()
	n.forExits = true
	for _, at := range n.payloads.reduced {
		n.later(func() { n.needRole(at, m0.SendBuf) })
	}
	n.Each(func(at point, in *m0.Instr) {
		if in.Op == m0.Exit {
			n.later(func() { n.needEffect(at) })
		}
	})
	n.finish()

	n.unchecked = map[point]bool{}
	n.Each(func(at point, in *m0.Instr) {
		if in.Op == m0.Exit && !n.needed(at) {
			n.markUnchecked(at)
		}
	})
	n.finish()
}

// markUnchecked marks the branches and calls that lead to an exit which is not kept.
func (n *needs) markUnchecked(at point) {
	if n.unchecked[at] || !n.block(at).Live {
		return
	}
	n.unchecked[at] = true
	for _, branch := range n.block(at).Controls {
		n.later(func() { n.markUnchecked(point{Func: at.Func, PC: branch}) })
	}
	if start := (point{Func: at.Func, PC: m0.None}); !n.unchecked[start] {
		n.unchecked[start] = true
		for _, call := range n.Calls.Callers[at.Func] {
			n.later(func() { n.markUnchecked(call) })
		}
	}
}

// assertsOnData reports whether an instruction runs only under conditions on
// elements that are cut off.
func (n *needs) assertsOnData(at point) bool {
	branches := n.block(at).Controls
	return n.forExits && len(branches) > 0 && !slices.ContainsFunc(branches, func(pc int) bool {
		onData := false
		n.Instr(point{Func: at.Func, PC: pc}).X.Walk(func(e *m0.Expr) { onData = onData || e.Op == m0.Load && n.cutOff(at.Func, e.X) })
		return !onData
	})
}

// smallVariable is the most bytes of a table, as against a field of data.
const smallVariable = 256

// findBulk finds the places that are on the heap or large, and of which communication
// needs no part.
func (n *needs) findBulk() {
	n.bulk, n.hasBulk = slices.Repeat([]bool{true}, int(n.Places)), map[*pointsto.Area]bool{}
	n.bulk[m0.InputPlace] = false
	n.Variables(func(v *m0.Variable) { n.bulk[v.Place] = v.Size > smallVariable })
	for p, used := range n.usedPlaces() {
		n.bulk[p] = n.bulk[p] && !used
	}
	for _, at := range n.payloads.reduced {
		for _, p := range n.argument(at, m0.SendBuf).Places {
			n.bulk[p] = false
		}
	}
}

// cutOff reports whether addr leads to an element of such a place.
func (n *needs) cutOff(fn int, addr *m0.Expr) bool {
	indexed := false
	for e := addr; e.Op == m0.Add; e = e.X {
		indexed = indexed || e.Y.Op != m0.Const
	}
	if !n.forExits || !indexed {
		return false
	}
	area := n.Pointers.Object(fn, addr)
	if _, ok := n.hasBulk[area]; !ok {
		n.hasBulk[area] = slices.ContainsFunc(area.Places, func(p m0.Place) bool { return n.bulk[p] })
	}
	return n.hasBulk[area]
}
