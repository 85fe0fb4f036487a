package cfg

import (
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/extract/m0"
)

// FindControl works out where branches join and what they control. An arm that
// can only give up does not count towards a join, or each `if (bad) abort();`
// would stay open until the end of the function.
func (g *Graph) FindControl(communicates func(pc int) bool, meter *budget.Meter) {
	code, end := g.fn.Code, len(g.Blocks)
	ends := g.Leading(func(pc int) bool { return pc == len(code)-1 || code[pc].Op == m0.Exit })
	goesOn := g.Leading(func(pc int) bool { return pc == len(code)-1 || !ends[g.blockOf[pc]] || communicates(pc) })

	succs := make([][]int, end+1)
	for n := range g.Blocks {
		b := &g.Blocks[n]
		b.Ends, succs[n] = ends[n], slices.Clip(b.Succs)
		switch {
		case len(b.Succs) == 2 && goesOn[b.Succs[0]] != goesOn[b.Succs[1]]:
			succs[n] = slices.DeleteFunc(slices.Clone(b.Succs), func(s int) bool { return !goesOn[s] })
		case len(b.Succs) == 0 && b.Live:
			succs[n] = []int{end}
		}
	}
	preds := invert(succs)
	leaves := Reach(end+1, []int{end}, func(n int) []int { return preds[n] })
	for n, b := range g.Blocks {
		if in := &code[b.Last]; b.Live && in.Op == m0.Jump && in.Then <= b.Last && !leaves[b.Succs[0]] {
			succs[n] = append(succs[n], end) // an endless loop
		}
	}

	after := postDominators(succs, meter)
	for n := range g.Blocks {
		b := &g.Blocks[n]
		if b.Join = len(code) - 1; after[n] != end {
			b.Join = g.Blocks[after[n]].First
		}
		for _, s := range b.Succs {
			for ; code[b.Last].Op == m0.Branch && s != after[n] && s != end; s = after[s] {
				meter.Spend(1)
				g.Blocks[s].Controls = append(g.Blocks[s].Controls, b.Last)
			}
		}
	}
}

func invert(succs [][]int) [][]int {
	preds := make([][]int, len(succs))
	for n, next := range succs {
		for _, s := range next {
			preds[s] = append(preds[s], n)
		}
	}
	return preds
}

// postDominators runs the iteration of Cooper, Harvey and Kennedy backwards
// from the last node.
func postDominators(succs [][]int, meter *budget.Meter) []int {
	end := len(succs) - 1
	order := postOrder(invert(succs), end)
	number, after := make([]int, len(succs)), make([]int, len(succs))
	for i, n := range order {
		number[n] = i
	}
	for n := range after {
		after[n] = m0.None
	}
	after[end] = end
	for changed := true; changed; {
		changed = false
		for _, n := range slices.Backward(order[:len(order)-1]) {
			best := m0.None
			for _, s := range succs[n] {
				if after[s] == m0.None {
					continue
				}
				for best != m0.None && best != s {
					if meter.Spend(1); number[best] < number[s] {
						best = after[best]
					} else {
						s = after[s]
					}
				}
				best = s
			}
			changed = changed || after[n] != best
			after[n] = best
		}
	}
	for n := range after {
		if after[n] == m0.None {
			after[n] = end
		}
	}
	return after
}

func postOrder(edges [][]int, root int) []int {
	var order []int
	taken := make([]int, len(edges))
	seen := make([]bool, len(edges))
	seen[root] = true
	for stack := []int{root}; len(stack) > 0; {
		n := stack[len(stack)-1]
		if taken[n] == len(edges[n]) {
			order, stack = append(order, n), stack[:len(stack)-1]
			continue
		}
		if next := edges[n][taken[n]]; !seen[next] {
			seen[next] = true
			stack = append(stack, next)
		}
		taken[n]++
	}
	return order
}
