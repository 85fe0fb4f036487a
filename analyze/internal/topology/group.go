// Package topology holds groups of ranks, grids, graphs and communicators.
package topology

import (
	"encoding/binary"
	"strconv"
)

// Nobody stands for a rank that is not there.
const Nobody = -1

// A Group is an ordered set of ranks of the world. Groups are interned.
type Group struct {
	ID      int64
	Members []int32
	ranks   map[int32]int32 // the inverse; nil when each member is its own rank
}

func (g *Group) Size() int32 { return int32(len(g.Members)) }

func (g *Group) Member(rank int32) int32 { return g.Members[rank] }

// RankOf returns the rank in g of a rank of the world, or nobody.
func (g *Group) RankOf(member int32) int32 {
	if g.ranks == nil && member < g.Size() {
		return member
	}
	if rank, ok := g.ranks[member]; ok {
		return rank
	}
	return Nobody
}

// A Grid is a Cartesian topology. Grids are interned.
type Grid struct {
	ID       int64
	Dims     []int64
	Periodic []bool
}

// A Table interns groups and grids, which it numbers from 0.
type Table struct {
	World   *Group
	Groups  []*Group
	Grids   []*Grid
	graphs  []*Graph
	index   map[string]int64
	factors map[[2]int64][]int64 // of MPI_Dims_create, by nodes and dimensions
}

// Start enters the empty group and the world of np ranks.
func (t *Table) Start(np int) {
	t.index, t.factors = map[string]int64{}, map[[2]int64][]int64{}
	t.Intern(nil) // m0.EmptyGroup
	all := make([]int32, np)
	for rank := range all {
		all[rank] = int32(rank)
	}
	t.World = t.Intern(all)
}

// Intern returns the group of these ranks of the world, in this order.
func (t *Table) Intern(members []int32) *Group {
	key, identity := []byte("group"), true
	for rank, member := range members {
		key, identity = binary.AppendUvarint(key, uint64(member)), identity && member == int32(rank)
	}
	if id, ok := t.index[string(key)]; ok {
		return t.Groups[id]
	}
	g := &Group{ID: int64(len(t.Groups)), Members: members}
	if !identity {
		g.ranks = make(map[int32]int32, len(members))
		for rank, member := range members {
			g.ranks[member] = int32(rank)
		}
	}
	t.index[string(key)], t.Groups = g.ID, append(t.Groups, g)
	return g
}

// GridOf returns the grid of this shape.
func (t *Table) GridOf(dims []int64, periodic []bool) *Grid {
	key := []byte("grid")
	for d, size := range dims {
		key = strconv.AppendBool(binary.AppendVarint(key, size), periodic[d])
	}
	if _, ok := t.index[string(key)]; !ok {
		t.index[string(key)] = int64(len(t.Grids))
		t.Grids = append(t.Grids, &Grid{int64(len(t.Grids)), dims, periodic})
	}
	return t.Grids[t.index[string(key)]]
}
