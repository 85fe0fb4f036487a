// Package cfg is the control flow of one function, by basic blocks.
package cfg

import (
	"slices"

	"mpidl/extract/m0"
)

// A Point is an instruction of the program.
type Point struct{ Func, PC int }

// A Graph holds the blocks of a function, in the order of its code.
type Graph struct {
	Blocks  []Block
	fn      *m0.Func
	blockOf []int32
}

// A Block is instructions that always run together.
type Block struct {
	m0.Range
	Live         bool  // it can be reached; only such blocks have edges
	Preds, Succs []int // blocks

	// FindControl sets the rest.

	Ends     bool  // it leads to a return or an exit
	Join     int   // the instruction at which all ways on from it meet
	Controls []int // the Branch instructions that decide whether it runs
}

// New finds the blocks of f.
func New(f *m0.Func) *Graph {
	g := &Graph{fn: f, blockOf: make([]int32, len(f.Code))}
	leads := make([]bool, len(f.Code)+1)
	leads[0] = true
	var next []int
	for pc := range f.Code {
		if op := f.Code[pc].Op; op == m0.Jump || op == m0.Branch || op == m0.Exit {
			next = f.Successors(append(next[:0], pc+1), pc)
			for _, s := range next {
				leads[s] = true
			}
		}
	}
	last := int32(-1)
	for pc := range f.Code {
		if leads[pc] {
			last++
		}
		g.blockOf[pc] = last
	}
	g.Blocks = make([]Block, last+1)
	for pc, n := range g.blockOf {
		if g.Blocks[n].Last = pc; leads[pc] {
			g.Blocks[n].First = pc
		}
	}
	for work := []int{0}; len(work) > 0; work = work[1:] {
		if b := &g.Blocks[work[0]]; !b.Live {
			b.Live, next = true, f.Successors(next[:0], b.Last)
			for _, pc := range next {
				s := int(g.blockOf[pc])
				b.Succs, g.Blocks[s].Preds, work = append(b.Succs, s), append(g.Blocks[s].Preds, work[0]), append(work, s)
			}
		}
	}
	return g
}

// At returns the block of an instruction.
func (g *Graph) At(pc int) *Block { return &g.Blocks[g.blockOf[pc]] }

// Leading says of each block whether it has an instruction that satisfies goal,
// or leads to one that has.
func (g *Graph) Leading(goal func(pc int) bool) []bool {
	var from []int
	for pc, b := range g.blockOf {
		if goal(pc) {
			from = append(from, int(b))
		}
	}
	return Reach(len(g.Blocks), from, func(b int) []int { return g.Blocks[b].Preds })
}

// Back walks against the flow from an instruction to the definitions that reach
// it; defs is ascending. For each stretch of a block on the way, visit gets the
// definition just before it, or None. A stretch from 0 on has met none at all.
// The walk goes into a block from its end only if enter agrees, which it must
// not do twice.
func (g *Graph) Back(pc int, defs []int, enter func(block int) bool, visit func(def int, stretch m0.Range)) {
	var work []int
	for b, last, before := g.At(pc), pc, pc; ; {
		if i, _ := slices.BinarySearch(defs, before); i > 0 && defs[i-1] >= b.First {
			visit(defs[i-1], m0.Range{First: defs[i-1] + 1, Last: last})
		} else {
			visit(m0.None, m0.Range{First: b.First, Last: last})
			for _, pred := range b.Preds {
				if enter(pred) {
					work = append(work, pred)
				}
			}
		}
		if len(work) == 0 {
			return
		}
		b, work = &g.Blocks[work[len(work)-1]], work[:len(work)-1]
		last, before = b.Last, b.Last+1
	}
}

// Definitions returns, for each slot of f, the instructions that set it.
func Definitions(f *m0.Func) [][]int {
	defs := make([][]int, len(f.Slots))
	for pc := range f.Code {
		for _, slot := range [...]int{f.Code[pc].Dst, f.Code[pc].Dst2} {
			if slot != m0.None {
				defs[slot] = append(defs[slot], pc)
			}
		}
	}
	return defs
}
