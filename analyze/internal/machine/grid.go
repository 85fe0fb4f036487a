package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// coordinates returns the place of a rank in the grid, in row-major order.
func (g *grid) coordinates(rank int64) []int64 {
	coords := make([]int64, len(g.dims))
	for d, size := range slices.Backward(g.dims) {
		coords[d], rank = rank%size, rank/size
	}
	return coords
}

// rankAt returns the rank at a place, unless that is off the edge.
func (g *grid) rankAt(coords []int64) (rank int64, ok bool) {
	for d, size := range g.dims {
		c := coords[d]
		if g.periodic[d] {
			c = (c%size + size) % size
		}
		if c < 0 || c >= size {
			return 0, false
		}
		rank = rank*size + c
	}
	return rank, true
}

func (x *exec) inquireGrid(in *m0.Instr, comm *communicator) bool {
	g, args := comm.grid, &in.Call.Args
	own := g.coordinates(int64(comm.rankOf(x.p.rank)))
	a, aKnown := x.integer(x.eval(args[m0.A]))
	switch in.Call.Kind {
	case m0.CartDims:
		x.p.set(in.Dst, sym.Int(int64(len(g.dims))))
	case m0.CartCoords:
		x.putInts(in, m0.OutList, g.coordinates(a))
		return aKnown && 0 <= a && a < int64(comm.size())
	case m0.CartGet:
		x.putInts(in, m0.OutList, g.dims)
		for d, periodic := range g.periodic {
			x.putInt(in, x.eval(args[m0.OutList2]), d, sym.Bool(periodic))
		}
		x.putInts(in, m0.OutList3, own)
	case m0.CartRank:
		coords, ok := x.ints(args[m0.InList], int64(len(g.dims)))
		if ok {
			a, ok = g.rankAt(coords)
			x.p.set(in.Dst, sym.Int(a))
		}
		return ok
	default:
		by, ok := x.integer(x.eval(args[m0.B]))
		if !ok || !aKnown || a < 0 || a >= int64(len(own)) {
			return false
		}
		own[a] -= by
		x.p.set(in.Dst, x.neighbour(g, own))
		own[a] += 2 * by
		x.p.set(in.Dst2, x.neighbour(g, own))
	}
	return true
}

func (m *Machine) neighbour(g *grid, coords []int64) sym.Value {
	if rank, ok := g.rankAt(coords); ok {
		return sym.Int(rank)
	}
	return m.named(m0.ProcNull)
}

// createDims fills the zeros of an array so that its product is the number of nodes.
func (x *exec) createDims(in *m0.Instr) bool {
	nodes, ok := x.integer(x.eval(in.Call.Args[m0.A]))
	count, countKnown := x.integer(x.eval(in.Call.Args[m0.B]))
	dims, known := x.ints(in.Call.Args[m0.InList], count)
	if !ok || !countKnown || !known || nodes < 1 {
		return false
	}
	var open []int
	for d, size := range dims {
		switch {
		case size == 0:
			open = append(open, d)
		case size < 0 || nodes%size != 0:
			return false
		default:
			nodes /= size
		}
	}
	key := [2]int64{nodes, int64(len(open))}
	if _, ok := x.groups.factors[key]; !ok {
		x.groups.factors[key] = balanced(nodes, len(open), nodes)
	}
	for i, size := range x.groups.factors[key] {
		dims[open[i]] = size
	}
	x.putInts(in, m0.OutList, dims)
	return len(open) > 0 || nodes == 1
}

// balanced returns count factors of n, descending and at most limit, whose
// greatest and least are as close as they can be; or nil.
func balanced(n int64, count int, limit int64) []int64 {
	if count <= 1 || n == 1 {
		if n > limit {
			return nil
		}
		return slices.Repeat([]int64{n}, count)
	}
	var best []int64
	for d := int64(1); d*d <= n; d++ {
		for _, first := range []int64{d, n / d} {
			if n%d != 0 || first > limit || first == 1 {
				continue
			}
			rest := balanced(n/first, count-1, first)
			if rest == nil {
				continue
			}
			if spread := first - rest[count-2]; best == nil || spread < best[0]-best[count-1] || spread == best[0]-best[count-1] && first < best[0] {
				best = append([]int64{first}, rest...)
			}
		}
	}
	return best
}
