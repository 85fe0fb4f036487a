package exec

import (
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

func (x *Runner) inquireGrid(in *m0.Instr, comm *topology.Communicator) bool {
	g, args := comm.Grid, &in.Call.Args
	own := g.Coordinates(int64(comm.RankOf(x.p.Rank)))
	a, aKnown := x.Integer(x.Eval(args[m0.A]))
	switch in.Call.Kind {
	case m0.CartDims:
		x.p.Set(in.Dst, sym.Int(int64(len(g.Dims))))
	case m0.CartCoords:
		x.putInts(in, m0.OutList, g.Coordinates(a))
		return aKnown && 0 <= a && a < int64(comm.Size())
	case m0.CartGet:
		x.putInts(in, m0.OutList, g.Dims)
		for d, periodic := range g.Periodic {
			x.PutInt(in, x.Eval(args[m0.OutList2]), d, sym.Bool(periodic))
		}
		x.putInts(in, m0.OutList3, own)
	case m0.CartRank:
		coords, ok := x.Ints(args[m0.InList], int64(len(g.Dims)))
		if ok {
			a, ok = g.RankAt(coords)
			x.p.Set(in.Dst, sym.Int(a))
		}
		return ok
	default:
		by, ok := x.Integer(x.Eval(args[m0.B]))
		if !ok || !aKnown || a < 0 || a >= int64(len(own)) {
			return false
		}
		own[a] -= by
		x.p.Set(in.Dst, x.neighbour(g, own))
		own[a] += 2 * by
		x.p.Set(in.Dst2, x.neighbour(g, own))
	}
	return true
}

func (m *Context) neighbour(g *topology.Grid, coords []int64) sym.Value {
	if rank, ok := g.RankAt(coords); ok {
		return sym.Int(rank)
	}
	return m.Named(m0.ProcNull)
}

// createDims fills the zeros of an array so that its product is the number of nodes.
func (x *Runner) createDims(in *m0.Instr) bool {
	nodes, ok := x.Integer(x.Eval(in.Call.Args[m0.A]))
	count, countKnown := x.Integer(x.Eval(in.Call.Args[m0.B]))
	dims, known := x.Ints(in.Call.Args[m0.InList], count)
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
	for i, size := range x.Groups.FactorsOf(nodes, len(open)) {
		dims[open[i]] = size
	}
	x.putInts(in, m0.OutList, dims)
	return len(open) > 0 || nodes == 1
}
