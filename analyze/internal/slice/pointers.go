package slice

import "mpidl/extract/m0"

// pointers says where each pointer may lead, by Andersen's analysis: without
// regard to order, calling context or fields. A function is a place too.
type pointers struct {
	prog      *m0.Program
	firstFunc m0.Place
	slots     [][]places // by function and slot
	contents  []places   // by place
	changed   bool
}

func solvePointers(p *m0.Program, count int) *pointers {
	pts := &pointers{prog: p, firstFunc: m0.Place(count), contents: make([]places, count+len(p.Funcs))}
	pts.contents[m0.InputPlace] = places{m0.InputPlace}
	for _, f := range p.Funcs {
		pts.slots = append(pts.slots, make([]places, len(f.Slots)))
	}
	for pts.changed = true; pts.changed; {
		pts.changed = false
		for n, f := range p.Funcs {
			for pc := range f.Code {
				pts.transfer(n, &f.Code[pc])
			}
		}
	}
	return pts
}

func (pts *pointers) grow(set *places, more places) {
	if grown := set.union(more); len(grown) > len(*set) {
		*set, pts.changed = grown, true
	}
}

func (pts *pointers) put(targets, values places) {
	if len(values) == 0 {
		return
	}
	for _, p := range targets {
		pts.grow(&pts.contents[p], values)
	}
}

func (pts *pointers) transfer(fn int, in *m0.Instr) {
	switch in.Op {
	case m0.Assign:
		pts.grow(&pts.slots[fn][in.Dst], pts.of(fn, in.X))
	case m0.Alloc:
		pts.grow(&pts.slots[fn][in.Dst], places{in.Place})
	case m0.Store, m0.Forget:
		if values := pts.of(fn, in.Y); len(values) > 0 {
			pts.put(pts.of(fn, in.X), values)
		}
	case m0.Copy:
		pts.put(pts.of(fn, in.X), pts.inside(pts.of(fn, in.Y)))
	case m0.Call:
		for _, callee := range pts.functions(pts.of(fn, in.X)) {
			pts.bind(fn, in, callee)
		}
	case m0.Escape:
		reached := pts.reach(fn, in.Args)
		for _, callee := range pts.functions(reached) {
			for _, slot := range pts.prog.Funcs[callee].Params {
				pts.grow(&pts.slots[callee][slot], reached)
			}
		}
	}
}

func (pts *pointers) bind(fn int, call *m0.Instr, callee int) {
	f := pts.prog.Funcs[callee]
	for i, slot := range f.Params[:min(len(f.Params), len(call.Args))] {
		pts.grow(&pts.slots[callee][slot], pts.of(fn, call.Args[i]))
	}
	if call.Dst != m0.None {
		pts.grow(&pts.slots[fn][call.Dst], pts.of(callee, f.Code[len(f.Code)-1].X))
	}
}

// of returns where the value of e, which may be nil, may point.
func (pts *pointers) of(fn int, e *m0.Expr) places {
	if e == nil || e.Type.Float() || e.Type.Integer() && e.Type.Size() < m0.Ptr.Size() && e.Type.Size() > 1 { // a pointer may be copied byte by byte
		return nil
	}
	switch e.Op {
	case m0.SlotOf:
		return pts.slots[fn][e.N]
	case m0.LocalAt:
		return places{pts.prog.Funcs[fn].Locals[e.N].Place}
	case m0.GlobalAt:
		return places{pts.prog.Globals[e.N].Place}
	case m0.FuncAt:
		return places{pts.firstFunc + m0.Place(e.N)}
	case m0.Input:
		return places{m0.InputPlace}
	case m0.Load:
		return pts.inside(pts.of(fn, e.X))
	case m0.Data:
		return pts.reach(fn, e.Args)
	case m0.Apply:
		if e.Type != m0.Ptr {
			return nil
		}
		return pts.of(fn, e.Args[0])
	case m0.Select:
		return pts.of(fn, e.Y).union(pts.of(fn, e.Z))
	case m0.Add:
		if e.Type == m0.Ptr {
			return pts.of(fn, e.X)
		}
	}
	return pts.of(fn, e.X).union(pts.of(fn, e.Y))
}

// inside returns where the pointers stored in targets may point.
func (pts *pointers) inside(targets places) places {
	var all places
	for _, p := range targets {
		all = all.union(pts.contents[p])
	}
	return all
}

// reach returns all that can be got at from the values of roots.
func (pts *pointers) reach(fn int, roots []*m0.Expr) places {
	var list []m0.Place
	for _, root := range roots {
		list = append(list, pts.of(fn, root)...)
	}
	for all := sorted(list); ; {
		more := all.union(pts.inside(all))
		if len(more) == len(all) {
			return all
		}
		all = more
	}
}

func (pts *pointers) functions(set places) []int {
	var funcs []int
	for _, p := range set {
		if p >= pts.firstFunc {
			funcs = append(funcs, int(p-pts.firstFunc))
		}
	}
	return funcs
}

var writingRoles = [...]m0.Role{m0.RecvBuf, m0.Requests, m0.Status, m0.OutList, m0.OutList2, m0.OutList3}

// written returns the places that in itself may change.
func (pts *pointers) written(fn int, in *m0.Instr) places {
	switch in.Op {
	case m0.Store, m0.Copy, m0.Zero, m0.Forget:
		return pts.of(fn, in.X)
	case m0.MPI:
		var all places
		for _, role := range writingRoles {
			all = all.union(pts.writtenAs(fn, in.Call, role))
		}
		return all
	}
	return nil
}

func (pts *pointers) writtenAs(fn int, call *m0.MPICall, role m0.Role) places {
	targets := pts.of(fn, call.Args[role])
	if t := call.Args[m0.RecvType]; role == m0.RecvBuf && call.Args[role] != nil && (t == nil || t.Op != m0.HandleOf) {
		return targets.union(pts.prog.Described)
	}
	return targets
}
