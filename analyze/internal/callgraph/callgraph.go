// Package callgraph knows who may call whom.
package callgraph

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// A Graph has an edge for each function that a Call may enter. Its slices are
// indexed by function.
type Graph struct {
	Callers   [][]cfg.Point
	Callees   [][]int // ascending
	Recursive []bool  // it may call itself, directly or not

	// Components are the groups of functions that may call each other, each after
	// all that it calls.
	Components [][]int

	prog     *m0.Program
	indirect map[cfg.Point][]int
	ids      []int   // each function's own number, for Targets to return a part of
	above    [][]int // the functions of Callers
}

// New builds the graph of a program.
func New(p *m0.Program, pts *pointsto.Result) *Graph {
	count := len(p.Funcs)
	g := &Graph{
		Callers: make([][]cfg.Point, count), Callees: make([][]int, count), Recursive: make([]bool, count),
		prog: p, indirect: map[cfg.Point][]int{}, ids: make([]int, count), above: make([][]int, count),
	}
	for fn := range g.ids {
		g.ids[fn] = fn
	}
	for fn, f := range p.Funcs {
		for pc := range f.Code {
			at := cfg.Point{Func: fn, PC: pc}
			if in := &f.Code[pc]; in.Op == m0.Call && in.X.Op != m0.FuncAt {
				g.indirect[at] = pts.Callees(fn, in)
			}
			for _, callee := range g.Targets(at) {
				g.Callers[callee], g.Callees[fn] = append(g.Callers[callee], at), append(g.Callees[fn], callee)
			}
		}
		slices.Sort(g.Callees[fn])
		g.Callees[fn] = slices.Compact(g.Callees[fn])
		for _, callee := range g.Callees[fn] {
			g.above[callee] = append(g.above[callee], fn)
		}
	}
	g.Components = cfg.Components(count, func(fn int) []int { return g.Callees[fn] })
	for _, component := range g.Components {
		for _, fn := range component {
			g.Recursive[fn] = len(component) > 1 || slices.Contains(g.Callees[fn], fn)
		}
	}
	return g
}

// Targets returns the functions that an instruction may enter, ascending.
func (g *Graph) Targets(at cfg.Point) []int {
	switch in := &g.prog.Funcs[at.Func].Code[at.PC]; {
	case in.Op != m0.Call:
		return nil
	case in.X.Op == m0.FuncAt:
		return g.ids[in.X.N : in.X.N+1 : in.X.N+1]
	}
	return g.indirect[at]
}

// Above returns the given functions and all that may call them, directly or not.
func (g *Graph) Above(funcs ...int) map[int]bool { return closure(g.above, funcs) }

// Below returns the given functions and all that they may call, directly or not.
func (g *Graph) Below(funcs ...int) map[int]bool { return closure(g.Callees, funcs) }

// closure takes time by the size of its result, not by that of the program.
func closure(edges [][]int, from []int) map[int]bool {
	seen := map[int]bool{}
	for work := slices.Clone(from); len(work) > 0; {
		next := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[next] {
			seen[next], work = true, append(work, edges[next]...)
		}
	}
	return seen
}
