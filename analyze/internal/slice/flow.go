package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// flow is the control flow of one function.
type flow struct {
	fn       *m0.Func
	live     []bool // reachable from the start
	ends     []bool // leads to a return or an exit
	preds    [][]int
	after    []int   // the immediate post-dominator; len(Code) is the end
	controls [][]int // the branches that decide whether an instruction runs
}

func reachable(f *m0.Func) []bool {
	seen := make([]bool, len(f.Code))
	for work := []int{0}; len(work) > 0; {
		pc := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[pc] {
			seen[pc] = true
			work = f.Successors(work, pc)
		}
	}
	return seen
}

func predecessors(f *m0.Func, live []bool) [][]int {
	preds := make([][]int, len(f.Code))
	var next []int
	for pc := range f.Code {
		if live[pc] {
			next = f.Successors(next[:0], pc)
			for _, s := range next {
				preds[s] = append(preds[s], pc)
			}
		}
	}
	return preds
}

// leadingTo returns the instructions from which one that satisfies goal can be
// reached, those included.
func leadingTo(preds [][]int, goal func(pc int) bool) []bool {
	seen := make([]bool, len(preds))
	var work []int
	for pc := range preds {
		if goal(pc) {
			work = append(work, pc)
		}
	}
	for len(work) > 0 {
		pc := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[pc] {
			seen[pc] = true
			work = append(work, preds[pc]...)
		}
	}
	return seen
}

// newFlow also sets the Join of each branch. An arm that can only give up does
// not count towards it, or each `if (bad) abort();` would stay open until the
// end of the function.
func newFlow(f *m0.Func, communicates func(pc int) bool) *flow {
	fl := &flow{fn: f, live: reachable(f)}
	fl.preds = predecessors(f, fl.live)
	end := len(f.Code)

	fl.ends = leadingTo(fl.preds, func(pc int) bool { return pc == end-1 || f.Code[pc].Op == m0.Exit })
	goesOn := leadingTo(fl.preds, func(pc int) bool { return pc == end-1 || communicates(pc) || !fl.ends[pc] })
	succs := make([][]int, end+1)
	for pc := range f.Code {
		if !fl.live[pc] {
			continue
		}
		succs[pc] = slices.DeleteFunc(f.Successors(nil, pc), func(s int) bool {
			return f.Code[pc].Op == m0.Branch && goesOn[pc] && !goesOn[s]
		})
		if len(succs[pc]) == 0 {
			succs[pc] = []int{end}
		}
	}
	ends := leadingTo(invert(succs), func(pc int) bool { return pc == end })
	for _, loop := range f.Loops {
		for pc := loop.Head; pc <= loop.End && fl.live[loop.Head] && !ends[loop.Head]; pc++ {
			if in := &f.Code[pc]; fl.live[pc] && in.Op == m0.Jump && in.Then == loop.Head {
				succs[pc] = append(succs[pc], end) // an endless loop
			}
		}
	}
	fl.after = postDominators(succs)
	fl.findControls()
	return fl
}

func invert(succs [][]int) [][]int {
	preds := make([][]int, len(succs))
	for pc, next := range succs {
		for _, s := range next {
			preds[s] = append(preds[s], pc)
		}
	}
	return preds
}

// postDominators runs the iteration of Cooper, Harvey and Kennedy backwards
// from the last node.
func postDominators(succs [][]int) []int {
	end := len(succs) - 1
	order := postOrder(invert(succs), end)
	number, after := make([]int, len(succs)), make([]int, len(succs))
	for i, pc := range order {
		number[pc] = i
	}
	for pc := range after {
		after[pc] = m0.None
	}
	after[end] = end
	for changed := true; changed; {
		changed = false
		for _, pc := range slices.Backward(order[:len(order)-1]) {
			best := m0.None
			for _, s := range succs[pc] {
				if after[s] == m0.None {
					continue
				}
				for best != m0.None && best != s {
					if number[best] < number[s] {
						best = after[best]
					} else {
						s = after[s]
					}
				}
				best = s
			}
			changed = changed || after[pc] != best
			after[pc] = best
		}
	}
	for pc := range after {
		if after[pc] == m0.None {
			after[pc] = end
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

func (fl *flow) findControls() {
	end := len(fl.fn.Code)
	fl.controls = make([][]int, end)
	for pc := range fl.fn.Code {
		in := &fl.fn.Code[pc]
		if in.Op != m0.Branch || !fl.live[pc] {
			continue
		}
		in.Join = min(fl.after[pc], end-1)
		for _, s := range []int{in.Then, in.Else} {
			for ; s != fl.after[pc] && s != end; s = fl.after[s] {
				fl.controls[s] = append(fl.controls[s], pc)
			}
		}
	}
}
