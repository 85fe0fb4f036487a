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

// placements returns the ways to put the ranks on nodes, the usual ones first. If
// there are too many, the last is nil and stands for the rest.
func placements(np int) (all [][]int32) {
	seen := map[[mostPlaced]int32]bool{}
	add := func(nodes []int32) {
		var key [mostPlaced]int32
		if copy(key[:], nodes); np > mostPlaced || !seen[key] {
			seen[key], all = true, append(all, slices.Clone(nodes))
		}
	}
	nodes := make([]int32, np)
	for _, nodeOf := range []func(rank int) int{
		func(int) int { return 0 },
		func(rank int) int { return rank / ((np + 1) / 2) },
		func(rank int) int { return rank },
		func(rank int) int { return rank % 2 },
		func(rank int) int { return rank / max(np-1, 1) },
	} {
		for rank := range nodes {
			nodes[rank] = int32(nodeOf(rank))
		}
		add(nodes)
	}
	if np > mostPlaced {
		return append(all, nil)
	}
	var extend func(rank int, used int32)
	extend = func(rank int, used int32) {
		if rank == np {
			add(nodes)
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
		x.s.giveUp(&witness.Obstacle{Pos: x.p.Instr().Pos, Rank: m0.NoPeer, Certain: true, Reason: "there are too many ways to place the ranks on nodes"})
	}
	x.s.Nodes = nodes
	for _, p := range x.s.Procs {
		if p.placing {
			x.m.Wake(x.s, p.Rank)
			x.s.Procs[p.Rank].placing = false
		}
	}
}
