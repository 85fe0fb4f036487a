package slice

import (
	"maps"
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// mostImpliedRanks keeps a constant such as INT_MAX from making a default size.
const mostImpliedRanks = 4096

// copies is the graph of which integer is copied to which, without regard to
// order. It only suggests sizes to try, so it may miss or invent some.
type copies struct {
	pts     *pointsto.Result
	numbers map[holder]int
	edges   [][]int
}

// A holder is a slot of a function, or else one scalar in memory.
type holder struct {
	fn, slot int
	pointsto.Region
}

// The first nodes of the graph.
const (
	nothing = iota
	theSize
	theRank
)

// sizeConstants finds the constants that the size or the rank is compared with.
func sizeConstants(p *m0.Program, pts *pointsto.Result) []int {
	c := &copies{pts: pts, numbers: map[holder]int{}, edges: make([][]int, theRank+1)}
	type comparison struct {
		node  int
		limit int64
		above bool // the size just above the limit matters too
	}
	var comparisons []comparison
	for fn, f := range p.Funcs {
		for pc := range f.Code {
			c.add(p, fn, &f.Code[pc])
			f.Code[pc].Walk(func(e *m0.Expr) {
				switch {
				case !e.Op.Compares():
				case e.Y.Op == m0.Const:
					comparisons = append(comparisons, comparison{c.source(fn, e.X), e.Y.N, e.Op == m0.Le})
				case e.X.Op == m0.Const:
					comparisons = append(comparisons, comparison{c.source(fn, e.Y), e.X.N, e.Op == m0.Lt})
				}
			})
		}
	}
	from := func(node int) []bool {
		return cfg.Reach(len(c.edges), []int{node}, func(n int) []int { return c.edges[n] })
	}
	isSize, isRank, sizes := from(theSize), from(theRank), map[int]bool{}
	add := func(n int64, matters bool) {
		if matters && 1 <= n && n <= mostImpliedRanks {
			sizes[int(n)] = true
		}
	}
	for _, with := range comparisons {
		add(with.limit, isSize[with.node])
		add(with.limit+1, isSize[with.node] && with.above || isRank[with.node] && with.limit > 0)
	}
	return slices.Sorted(maps.Keys(sizes))
}

func (c *copies) add(p *m0.Program, fn int, in *m0.Instr) {
	switch {
	case in.Op == m0.MPI && in.Call.Kind == m0.SizeOf:
		c.link(theSize, holder{fn: fn, slot: in.Dst})
	case in.Op == m0.MPI && in.Call.Kind == m0.RankIn:
		c.link(theRank, holder{fn: fn, slot: in.Dst})
	case in.Op == m0.Assign:
		c.link(c.source(fn, in.X), holder{fn: fn, slot: in.Dst})
	case in.Op == m0.Store:
		if to, ok := c.scalar(fn, in.X, in.Y.Type); ok {
			c.link(c.source(fn, in.Y), to)
		}
	case in.Op == m0.Call && in.X.Op == m0.FuncAt:
		params := p.Funcs[in.X.N].Params
		for i, arg := range in.Args[:min(len(params), len(in.Args))] {
			c.link(c.source(fn, arg), holder{fn: int(in.X.N), slot: params[i]})
		}
	}
}

func (c *copies) link(from int, to holder) {
	if from != nothing {
		n := c.node(to)
		c.edges[from] = append(c.edges[from], n)
	}
}

func (c *copies) node(h holder) int {
	if c.numbers[h] == nothing {
		c.numbers[h], c.edges = len(c.edges), append(c.edges, nil)
	}
	return c.numbers[h]
}

// source returns the node that e, which may be nil, is a copy of.
func (c *copies) source(fn int, e *m0.Expr) int {
	switch {
	case e == nil || !e.Type.Integer():
	case e.Op == m0.Convert:
		return c.source(fn, e.X)
	case e.Op == m0.SlotOf:
		return c.node(holder{fn: fn, slot: int(e.N)})
	case e.Op == m0.Load:
		if h, ok := c.scalar(fn, e.X, e.Type); ok {
			return c.node(h)
		}
	}
	return nothing
}

// scalar returns what addr leads to, if that is one integer.
func (c *copies) scalar(fn int, addr *m0.Expr, t m0.Type) (holder, bool) {
	if t.Integer() {
		if all := c.pts.Scalar(fn, addr, t).Regions; len(all) == 1 && all[0].End-all[0].Start == t.Size() {
			return holder{fn: m0.None, Region: all[0]}, true
		}
	}
	return holder{}, false
}
