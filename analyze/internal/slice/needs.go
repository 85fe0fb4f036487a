package slice

import (
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/effects"
	"mpidl/analyze/internal/facts"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

type point = cfg.Point

// needs holds what communication depends on, found by working backwards from
// each call that communicates, each exit and each loop without one.
type needs struct {
	*facts.Facts
	funcs    []function
	roles    map[point]uint32
	areas    map[*pointsto.Area]bool
	writers  *pointsto.Index[*effects.Writers] // those that are not needed yet
	taken    map[*effects.Writers]bool
	payloads payloads
	work     []func()
	meter    *budget.Meter

	forExits bool                    // all that communication needs is in
	bulk     []bool                  // by place: on the heap or large, and of no use to communication
	hasBulk  map[*pointsto.Area]bool // whether an area has such a place

	unchecked map[point]bool // what is not needed, and yet may lead to an exit

	stray  map[point]bool // see isStray
	strays map[int]bool   // the functions a call of which may come to one

	room []m0.Instr // in which each function is pruned
}

// A function holds what is needed of one.
type function struct {
	instrs, params []bool
	results        [][2]bool // by instruction: its Dst and its Dst2
	effects        bool      // a call of it matters even if its result does not

	defs    [][]int         // by slot; made when first needed
	allDefs []bool          // by slot: each of its definitions is needed
	liveOut map[[2]int]bool // the slots whose values are needed at the end of a block
}

func findNeeds(f *facts.Facts, whole bool) *needs {
	n := &needs{
		Facts: f, roles: map[point]uint32{}, areas: map[*pointsto.Area]bool{}, stray: map[point]bool{},
		writers: f.Effects.Index(), taken: map[*effects.Writers]bool{}, meter: budget.New("slicing it", f.Prog, stepsPerInstr),
	}
	n.funcs = make([]function, len(f.Prog.Funcs))
	for i, fn := range f.Prog.Funcs {
		n.funcs[i] = function{instrs: make([]bool, len(fn.Code)), params: make([]bool, len(fn.Params)), results: make([][2]bool, len(fn.Code))}
	}
	var straying []int
	f.Each(func(at point, in *m0.Instr) {
		if !n.block(at).Live || in.Op == m0.Escape || in.Op == m0.Expose {
			return
		}
		n.payloads.add(at, in)
		endless := in.Op == m0.Jump && in.Then <= at.PC && !n.block(at).Ends
		if n.isStray(at) {
			n.stray[at], straying = true, append(straying, at.Func)
		}
		if in.Communicates() || endless || whole || n.stray[at] {
			n.later(func() { n.needEffect(at) })
		}
		if in.Op == m0.MPI && whole {
			n.later(func() { n.needAllRoles(at) })
		}
	})
	n.strays = f.Calls.Above(straying...)
	if n.finish(); !whole {
		n.needExits()
		n.needExtents()
	}
	// What only the search for needs has used is to be gone before the slice is made.
	n.areas, n.writers, n.taken, n.work = nil, nil, nil, nil
	for i := range n.funcs {
		n.funcs[i].defs, n.funcs[i].allDefs, n.funcs[i].liveOut = nil, nil, nil
	}
	return n
}

func (n *needs) block(at point) *cfg.Block { return n.Flow[at.Func].At(at.PC) }

func (n *needs) needed(at point) bool { return n.funcs[at.Func].instrs[at.PC] }

func (n *needs) finish() {
	for len(n.work) > 0 {
		next := n.work[len(n.work)-1]
		n.work = n.work[:len(n.work)-1]
		next()
	}
}

// later keeps long chains of dependence off the stack.
func (n *needs) later(step func()) {
	n.meter.Spend(1)
	n.work = append(n.work, step)
}

// needEffect keeps an instruction whose work outlasts its function.
func (n *needs) needEffect(at point) {
	op := n.Instr(at).Op
	exits := op == m0.Exit || op == m0.Call && n.Instr(point{Func: at.Func, PC: at.PC + 1}).Op == m0.Exit
	if !n.block(at).Live || exits && n.assertsOnData(at) {
		return
	}
	n.needInstr(at)
	if f := &n.funcs[at.Func]; !f.effects {
		f.effects = true
		for _, call := range n.Calls.Callers[at.Func] {
			n.later(func() { n.needEffect(call) })
		}
	}
}

func (n *needs) needInstr(at point) {
	if n.needed(at) || !n.block(at).Live {
		return
	}
	n.funcs[at.Func].instrs[at.PC] = true
	for _, branch := range n.block(at).Controls {
		n.later(func() { n.needInstr(point{Func: at.Func, PC: branch}) })
	}
	switch in := n.Instr(at); in.Op {
	case m0.Opaque: // no rank gets past it
	case m0.MPI:
		n.needCall(at)
	case m0.Call:
		n.needExpr(at, in.X)
		for i, arg := range in.Args {
			if n.takes(at, i) {
				n.needExpr(at, arg)
			}
		}
	default:
		if in.Op == m0.Copy && n.followsCopy(at) {
			n.needMemory(n.Effects.Copied(at.Func, in))
		}
		in.Operands(func(e **m0.Expr) { n.needExpr(at, *e) })
	}
}

// takes reports whether a function that a call may enter needs its argument i.
func (n *needs) takes(call point, i int) bool {
	return slices.ContainsFunc(n.Calls.Targets(call), func(callee int) bool {
		params := n.funcs[callee].params
		return i < len(params) && params[i]
	})
}

func (n *needs) needExpr(at point, e *m0.Expr) {
	if e == nil || e.Op == m0.Data || n.unfollowed(at.Func, e) {
		return
	}
	switch {
	case e.Op == m0.SlotOf:
		n.later(func() { n.needSlot(at, int(e.N)) })
	case e.Op == m0.Load, e.Op == m0.Content:
		n.needMemory(n.Effects.Read(at.Func, e))
	case e.Op == m0.Apply && e.Name == m0.Elements:
		n.needLengths()
	}
	for _, operand := range append([]*m0.Expr{e.X, e.Y, e.Z}, e.Args...) {
		n.needExpr(at, operand)
	}
}

// unfollowed reports whether e reads memory that may change at any time, or that
// is cut off.
func (n *needs) unfollowed(fn int, e *m0.Expr) bool {
	return (e.Op == m0.Load || e.Op == m0.Content) && (n.Shared(n.Effects.Read(fn, e)) || n.cutOff(fn, e.X))
}

func (n *needs) followsCopy(at point) bool {
	return !n.Shared(n.Effects.Copied(at.Func, n.Instr(at))) && !n.cutOff(at.Func, n.Instr(at).Y)
}

// walksPerBlock bounds the search for definitions in one function, which takes its
// length times its variables at worst. Few functions have more variables than this
// alive throughout.
const walksPerBlock = 64

// needSlot keeps the assignments whose value the slot may hold at an instruction.
// Where there is just one, or the search has grown too long, it keeps them all.
func (n *needs) needSlot(at point, slot int) {
	f, flow := &n.funcs[at.Func], n.Flow[at.Func]
	if f.defs == nil {
		f.defs = cfg.Definitions(n.Prog.Funcs[at.Func])
		f.allDefs, f.liveOut = make([]bool, len(f.defs)), map[[2]int]bool{}
	}
	param := slices.Index(n.Prog.Funcs[at.Func].Params, slot)
	switch defs := f.defs[slot]; {
	case f.allDefs[slot]:
	case len(defs) == 0 || len(defs) == 1 && param < 0 || len(f.liveOut) > walksPerBlock*len(flow.Blocks):
		f.allDefs[slot] = true
		n.needParam(at.Func, param)
		for _, def := range defs {
			n.needResult(point{Func: at.Func, PC: def}, slot)
		}
	default:
		flow.Back(at.PC, defs, func(block int) bool {
			seen := f.liveOut[[2]int{slot, block}]
			f.liveOut[[2]int{slot, block}] = true
			return !seen
		}, func(def int, stretch m0.Range) {
			if def != m0.None {
				n.needResult(point{Func: at.Func, PC: def}, slot)
			} else if stretch.First == 0 {
				n.needParam(at.Func, param)
			}
		})
	}
}

// needParam does nothing for a negative i.
func (n *needs) needParam(fn, i int) {
	if i < 0 || n.funcs[fn].params[i] {
		return
	}
	n.funcs[fn].params[i] = true
	for _, call := range n.Calls.Callers[fn] {
		if args := n.Instr(call).Args; n.needed(call) && i < len(args) {
			n.needExpr(call, args[i])
		}
	}
}

func (n *needs) needResult(at point, slot int) {
	results := &n.funcs[at.Func].results[at.PC]
	needed := &results[0]
	if slot != n.Instr(at).Dst {
		needed = &results[1]
	}
	if *needed || !n.block(at).Live {
		return
	}
	*needed = true
	n.needInstr(at)
	for _, callee := range n.Calls.Targets(at) {
		n.needInstr(point{Func: callee, PC: len(n.Prog.Funcs[callee].Code) - 1})
	}
}

// needMemory keeps all that may write in an area.
func (n *needs) needMemory(area *pointsto.Area) {
	if n.areas[area] {
		return
	}
	n.areas[area] = true
	for _, region := range area.Regions {
		n.writers.Take(region, func(group *effects.Writers) {
			for i := 0; i < len(group.At) && !n.taken[group]; i++ {
				n.later(func() { n.needWriter(group.At[i], group.Role) })
			}
			n.taken[group] = true
		})
	}
}

// usedPlaces returns those of which some part is needed so far.
func (n *needs) usedPlaces() []bool {
	used := make([]bool, n.Places)
	for area := range n.areas {
		for _, p := range area.Places {
			used[p] = true
		}
	}
	return used
}

func (n *needs) needWriter(at point, role m0.Role) {
	in := n.Instr(at)
	if base := baseOf(in.X); base != nil && base.Op == m0.LocalAt {
		n.needInstr(at)
	} else {
		n.needEffect(at)
	}
	if in.Op == m0.MPI && n.block(at).Live {
		n.needRole(at, role)
	}
}

// baseOf returns the pointer that addr, which may be nil, is an offset from.
func baseOf(addr *m0.Expr) *m0.Expr {
	for addr != nil && addr.Op == m0.Add {
		addr = addr.X
	}
	return addr
}
