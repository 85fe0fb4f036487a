package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Which ranks share a node is an input like any other. It is decided for all ranks
// at once, when the first asks.

// mostPlaced is the greatest size at which all placements are tried: it has 4,140.
const mostPlaced = 8

// nodeColour returns the colour of a split by node, unless the process has to stop.
func (x *Actor) nodeColour(splitType sym.Value) (sym.Value, bool) {
	switch {
	case splitType.Is(m0.Undefined):
		return splitType, true
	case splitType != sym.Int(x.Prog.Header.SharedMemory):
		return sym.Value{}, true
	case x.s.Nodes == nil:
		x.m.Assumed, x.p.placing = true, true
		x.p.Status, x.p.question = Deciding, x.Terms.FreshIn(m0.I32, sym.World, sym.Span{Hi: 1})
		return sym.Value{}, false
	}
	return sym.Int(int64(x.s.Nodes[x.p.Rank])), true
}

// UsualPlacements returns a few ways to put the ranks on nodes, which it numbers from 0.
func UsualPlacements(np int) (all [][]int32) {
	for _, nodeOf := range []func(rank int) int{
		func(int) int { return 0 },
		func(rank int) int { return rank / ((np + 1) / 2) },
		func(rank int) int { return rank },
		func(rank int) int { return rank % 2 },
		func(rank int) int { return rank / max(np-1, 1) },
	} {
		nodes := make([]int32, np)
		for rank := range nodes {
			nodes[rank] = int32(nodeOf(rank))
		}
		all = appendNew(all, len(all), nodes)
	}
	return all
}

// appendNew adds a copy of a placement, unless it is among the first so many.
func appendNew(all [][]int32, first int, nodes []int32) [][]int32 {
	if slices.ContainsFunc(all[:first], func(old []int32) bool { return slices.Equal(old, nodes) }) {
		return all
	}
	return append(all, slices.Clone(nodes))
}

// placements returns all the ways, the usual ones first. If there are too many, the
// last is nil and stands for the rest.
func placements(np int) [][]int32 {
	all := UsualPlacements(np)
	usual, nodes := len(all), make([]int32, np)
	if np > mostPlaced {
		return append(all, nil)
	}
	var extend func(rank int, used int32)
	extend = func(rank int, used int32) {
		if rank == np {
			all = appendNew(all, usual, nodes)
			return
		}
		for nodes[rank] = 0; nodes[rank] <= used; nodes[rank]++ {
			extend(rank+1, max(used, nodes[rank]+1))
		}
	}
	extend(0, 0)
	return all
}

func (x *Actor) place(nodes []int32) {
	if nodes == nil {
		x.s.giveUp(&witness.Obstacle{Pos: x.p.Instr().Pos, Rank: m0.NoPeer, Certain: true, Budget: true, Reason: "there are too many ways to place the ranks on nodes"})
	}
	x.s.Nodes = nodes
	for _, p := range x.s.Procs {
		if p.placing {
			x.m.Wake(x.s, p.Rank)
			x.s.Procs[p.Rank].placing = false
		}
	}
}
