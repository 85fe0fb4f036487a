package slice

import "mpidl/extract/m0"

// needs holds what communication depends on, found by working backwards from
// each call that communicates, each exit and each loop without one.
type needs struct {
	*callGraph
	flows  []*flow
	shared places

	instrs   [][]bool
	uses     map[use]uint64 // where a slot's value is needed, 64 instructions a word
	results  map[result]bool
	params   map[point]bool // pc is the parameter's number
	effects  []bool         // a call of the function matters even if its result does not
	places   []bool
	writers  [][]point
	roles    map[point]uint32
	payloads payloads
	work     []func()

	forExits bool   // all that communication needs is in
	vital    []bool // the places that it needs
	small    []bool // the places that are small variables

	unchecked map[point]bool // what is not needed, and yet may lead to an exit
}

type use struct{ fn, slot, word int }

type result struct {
	point
	slot int
}

func findNeeds(g *callGraph, flows []*flow, shared places, whole bool) *needs {
	n := &needs{
		callGraph: g, flows: flows, shared: shared,
		uses: map[use]uint64{}, results: map[result]bool{}, params: map[point]bool{}, roles: map[point]uint32{},
		effects: make([]bool, len(flows)),
		places:  make([]bool, len(g.contents)), writers: make([][]point, len(g.contents)),
	}
	for _, f := range g.prog.Funcs {
		n.instrs = append(n.instrs, make([]bool, len(f.Code)))
	}
	g.each(func(at point, in *m0.Instr) {
		if !flows[at.fn].live[at.pc] {
			return
		}
		for _, p := range g.written(at.fn, in) {
			n.writers[p] = append(n.writers[p], at)
		}
		n.payloads.add(at, in)
		endless := in.Op == m0.Jump && in.Then <= at.pc && !flows[at.fn].ends[at.pc]
		if in.Communicates() || endless || whole {
			n.later(func() { n.needEffect(at) })
		}
		if in.Op == m0.MPI && whole {
			n.later(func() { n.needAllRoles(at) })
		}
	})
	if n.finish(); !whole {
		n.needExits()
	}
	return n
}

func (n *needs) finish() {
	for len(n.work) > 0 {
		next := n.work[len(n.work)-1]
		n.work = n.work[:len(n.work)-1]
		next()
	}
}

// later keeps long chains of dependence off the stack.
func (n *needs) later(step func()) { n.work = append(n.work, step) }

// needEffect keeps an instruction whose work outlasts its function.
func (n *needs) needEffect(at point) {
	if op := n.instr(at).Op; !n.flows[at.fn].live[at.pc] || (op == m0.Exit || op == m0.Call && n.instr(point{at.fn, at.pc + 1}).Op == m0.Exit) && n.assertsOnData(at) {
		return
	}
	n.needInstr(at)
	if !n.effects[at.fn] {
		n.effects[at.fn] = true
		for _, call := range n.callers[at.fn] {
			n.later(func() { n.needEffect(call) })
		}
	}
}

func (n *needs) needInstr(at point) {
	if n.instrs[at.fn][at.pc] || !n.flows[at.fn].live[at.pc] {
		return
	}
	n.instrs[at.fn][at.pc] = true
	for _, branch := range n.flows[at.fn].controls[at.pc] {
		n.later(func() { n.needInstr(point{at.fn, branch}) })
	}
	switch in := n.instr(at); in.Op {
	case m0.MPI:
		n.needCall(at)
	case m0.Call:
		n.needExpr(at, in.X)
		for _, callee := range n.targets[at] {
			for i, arg := range in.Args {
				if n.params[point{callee, i}] {
					n.needExpr(at, arg)
				}
			}
		}
	default:
		in.Operands(func(e **m0.Expr) { n.needExpr(at, *e) })
	}
}

func (n *needs) needExpr(at point, e *m0.Expr) {
	if e == nil || e.Op == m0.Data || n.unfollowed(at.fn, e) {
		return
	}
	switch {
	case e.Op == m0.SlotOf:
		n.later(func() { n.needSlot(at, int(e.N)) })
	case e.Op == m0.Load, e.Op == m0.Content:
		n.needMemory(at, e.X)
	case e.Op == m0.Apply && e.Name == m0.Elements:
		n.needLengths()
	}
	if in := n.instr(at); in.Op == m0.Copy && e == in.Y && !n.cutOff(at.fn, e) {
		n.needMemory(at, e)
	}
	for _, operand := range append([]*m0.Expr{e.X, e.Y, e.Z}, e.Args...) {
		n.needExpr(at, operand)
	}
}

// unfollowed reports whether e reads memory that may change at any time, or that
// is cut off.
func (n *needs) unfollowed(fn int, e *m0.Expr) bool {
	return (e.Op == m0.Load || e.Op == m0.Content) && (n.isShared(fn, e.X) || n.cutOff(fn, e.X))
}

func (n *needs) isShared(fn int, pointer *m0.Expr) bool {
	return len(n.shared) > 0 && n.shared.meets(n.of(fn, pointer))
}

// needSlot keeps the assignments whose value the slot may hold at an instruction.
func (n *needs) needSlot(at point, slot int) {
	f, fl := n.prog.Funcs[at.fn], n.flows[at.fn]
	for work := []int{at.pc}; len(work) > 0; {
		pc := work[len(work)-1]
		work = work[:len(work)-1]
		key, bit := use{at.fn, slot, pc / 64}, uint64(1)<<(pc%64)
		if n.uses[key]&bit != 0 {
			continue
		}
		n.uses[key] |= bit
		for i, param := range f.Params {
			if pc == 0 && param == slot {
				n.needParam(at.fn, i)
			}
		}
		for _, pred := range fl.preds[pc] {
			if in := &f.Code[pred]; in.Dst == slot || in.Dst2 == slot {
				n.needResult(point{at.fn, pred}, slot)
			} else {
				work = append(work, pred)
			}
		}
	}
}

func (n *needs) needParam(fn, i int) {
	n.params[point{fn, i}] = true
	for _, call := range n.callers[fn] {
		if args := n.instr(call).Args; n.instrs[call.fn][call.pc] && i < len(args) {
			n.needExpr(call, args[i])
		}
	}
}

func (n *needs) needResult(at point, slot int) {
	n.results[result{at, slot}] = true
	n.needInstr(at)
	if n.instr(at).Op != m0.Call {
		return
	}
	for _, callee := range n.targets[at] {
		n.needInstr(point{callee, len(n.prog.Funcs[callee].Code) - 1})
	}
}

// needMemory keeps all that may write where pointer leads.
func (n *needs) needMemory(at point, pointer *m0.Expr) {
	for _, p := range n.of(at.fn, pointer) {
		if n.places[p] {
			continue
		}
		n.places[p] = true
		for _, writer := range n.writers[p] {
			n.later(func() { n.needWriter(writer, p) })
		}
	}
}

func (n *needs) needWriter(at point, p m0.Place) {
	in := n.instr(at)
	if base := baseOf(in.X); base != nil && base.Op == m0.LocalAt {
		n.needInstr(at)
	} else {
		n.needEffect(at)
	}
	if in.Op != m0.MPI {
		return
	}
	for _, role := range writingRoles {
		if n.writtenAs(at.fn, in.Call, role).has(p) {
			n.needRole(at, role)
		}
	}
}

// baseOf returns the pointer that addr, which may be nil, is an offset from.
func baseOf(addr *m0.Expr) *m0.Expr {
	for addr != nil && addr.Op == m0.Add {
		addr = addr.X
	}
	return addr
}
