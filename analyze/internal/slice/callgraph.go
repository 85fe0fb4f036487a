package slice

import (
	"fmt"
	"slices"

	"mpidl/extract/m0"
)

// A point is an instruction of the program.
type point struct{ fn, pc int }

// callGraph knows who may call whom, and what follows from it.
type callGraph struct {
	*pointers
	targets map[point][]int
	callers [][]point
	callees [][]int
	talks   []bool // the function or a callee communicates
	writes  map[int]places
}

func newCallGraph(p *m0.Program, pts *pointers) *callGraph {
	g := &callGraph{
		pointers: pts, targets: map[point][]int{}, writes: map[int]places{},
		callers: make([][]point, len(p.Funcs)), callees: make([][]int, len(p.Funcs)), talks: make([]bool, len(p.Funcs)),
	}
	g.each(func(at point, in *m0.Instr) {
		if in.Op != m0.Call {
			return
		}
		targets := pts.functions(pts.of(at.fn, in.X))
		if len(targets) == 0 {
			makeOpaque(in, "the target of this call is not known")
		}
		g.targets[at] = targets
		g.callees[at.fn] = append(g.callees[at.fn], targets...)
		for _, callee := range targets {
			g.callers[callee] = append(g.callers[callee], at)
		}
	})
	g.findTalkers()
	return g
}

func makeOpaque(in *m0.Instr, reason string) {
	*in = m0.Instr{Op: m0.Opaque, Dst: m0.None, Dst2: m0.None, Pos: in.Pos, Reason: reason}
}

func (g *callGraph) instr(at point) *m0.Instr { return &g.prog.Funcs[at.fn].Code[at.pc] }

func (g *callGraph) each(visit func(point, *m0.Instr)) {
	for fn, f := range g.prog.Funcs {
		for pc := range f.Code {
			visit(point{fn, pc}, &f.Code[pc])
		}
	}
}

func (g *callGraph) findTalkers() {
	var mark func(fn int)
	mark = func(fn int) {
		if !g.talks[fn] {
			g.talks[fn] = true
			for _, caller := range g.callers[fn] {
				mark(caller.fn)
			}
		}
	}
	g.each(func(at point, in *m0.Instr) {
		if in.Communicates() {
			mark(at.fn)
		}
	})
}

// communicates reports whether an instruction or what it calls does.
func (g *callGraph) communicates(fn, pc int) bool {
	in := g.instr(point{fn, pc})
	return in.Communicates() ||
		in.Op == m0.Call && slices.ContainsFunc(g.targets[point{fn, pc}], func(callee int) bool { return g.talks[callee] })
}

// markExits puts an Exit after each direct call that cannot return.
func (g *callGraph) markExits() {
	stuck := make([]bool, len(g.prog.Funcs))
	var visit func(fn int)
	visit = func(fn int) {
		f := g.prog.Funcs[fn]
		if stuck[fn] || reachable(f)[len(f.Code)-1] {
			return
		}
		stuck[fn] = true
		var changed []int
		for _, call := range g.callers[fn] {
			if g.instr(call).X.Op == m0.FuncAt {
				g.instr(point{call.fn, call.pc + 1}).Op = m0.Exit
				changed = append(changed, call.fn)
			}
		}
		for _, caller := range slices.Compact(changed) {
			visit(caller)
		}
	}
	for fn := range g.prog.Funcs {
		visit(fn)
	}
}

// settleEscapes makes opaque the communication that other threads or callbacks
// may do, and returns the places that they, or MPI, may change at any time.
func (g *callGraph) settleEscapes() places {
	var shared places
	g.each(func(at point, in *m0.Instr) {
		switch {
		case in.Op == m0.Expose:
			shared = shared.union(g.of(at.fn, in.X))
			in.Op = m0.Nop
		case in.Op == m0.Escape:
			in.Op = m0.Nop
			for _, callee := range g.functions(g.reach(at.fn, in.Args)) {
				shared = shared.union(g.changedBy(callee))
				if g.talks[callee] && in.Op == m0.Nop {
					makeOpaque(in, fmt.Sprintf("%s may communicate, and %s may run it at any time or in another thread",
						g.prog.Funcs[callee].Name, in.Reason))
				}
			}
		case in.Threaded && in.Op != m0.Opaque && g.communicates(at.fn, at.pc):
			makeOpaque(in, "several OpenMP threads may communicate here; only a master or single block is followed")
		}
	})
	g.findTalkers()
	return shared
}

// below returns the functions that fn may call, directly or not.
func (g *callGraph) below(fn int) map[int]bool {
	seen := map[int]bool{}
	for work := slices.Clone(g.callees[fn]); len(work) > 0; {
		next := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[next] {
			seen[next] = true
			work = append(work, g.callees[next]...)
		}
	}
	return seen
}

// changedBy returns what a call of fn may change outside its own frames.
func (g *callGraph) changedBy(fn int) places {
	if known, ok := g.writes[fn]; ok {
		return known
	}
	var all, own []m0.Place
	tree := g.below(fn)
	recursive := tree[fn]
	tree[fn] = true
	for n := range tree {
		f := g.prog.Funcs[n]
		for pc := range f.Code {
			all = append(all, g.written(n, &f.Code[pc])...)
		}
		for _, local := range f.Locals {
			own = append(own, local.Place)
		}
	}
	if !recursive { // else an outer call's locals may be among them
		all = slices.DeleteFunc(all, sorted(own).has)
	}
	g.writes[fn] = sorted(all)
	return g.writes[fn]
}

// recursive reports, for each function, whether it may call itself.
func (g *callGraph) recursive() []bool {
	// Peeling off functions without callees leaves only those that lead to a cycle.
	pending := make([]int, len(g.callees))
	var leaves []int
	for fn, callees := range g.callees {
		if pending[fn] = len(callees); len(callees) == 0 {
			leaves = append(leaves, fn)
		}
	}
	for i := 0; i < len(leaves); i++ {
		for _, call := range g.callers[leaves[i]] {
			if pending[call.fn]--; pending[call.fn] == 0 {
				leaves = append(leaves, call.fn)
			}
		}
	}
	result := make([]bool, len(pending))
	for fn := range result {
		result[fn] = pending[fn] > 0 && g.below(fn)[fn]
	}
	return result
}

// annotate records in each function what the analysis needs of the call graph.
func (g *callGraph) annotate() {
	for fn, recursive := range g.recursive() {
		f := g.prog.Funcs[fn]
		f.Quiet, f.Recursive = !g.talks[fn], recursive
		if f.Quiet && recursive {
			f.Writes = g.changedBy(fn)
		}
	}
	g.each(func(at point, in *m0.Instr) { in.MayWrite = g.written(at.fn, in) })
}
