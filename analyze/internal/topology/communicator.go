package topology

import "fmt"

// A Communicator never changes. The Group of an intercommunicator has the members
// of both its Sides, in their order.
type Communicator struct {
	*Group
	Grid  *Grid
	Graph *Graph
	Sides [2]*Group
}

// SameCommunicator reports whether two communicators, which may be nil, are alike.
func SameCommunicator(a, b *Communicator) bool { return a == b || a != nil && b != nil && *a == *b }

// Inter reports whether c is an intercommunicator.
func (c *Communicator) Inter() bool { return c.Sides[0] != nil }

// Local returns the group in which a rank of the world has its rank.
func (c *Communicator) Local(member int32) *Group { return c.side(member, true) }

// Remote returns the group whose ranks it names as peers and roots.
func (c *Communicator) Remote(member int32) *Group { return c.side(member, false) }

func (c *Communicator) side(member int32, own bool) *Group {
	switch {
	case !c.Inter():
		return c.Group
	case (c.Sides[0].RankOf(member) != Nobody) == own:
		return c.Sides[0]
	}
	return c.Sides[1]
}

// Between returns the intercommunicator of two groups.
func (t *Table) Between(a, b *Group) *Communicator {
	if b.Member(0) < a.Member(0) {
		a, b = b, a
	}
	return &Communicator{Group: t.Intern(append(a.Members[:a.Size():a.Size()], b.Members...)), Sides: [2]*Group{a, b}}
}

// A Graph has the neighbours that each rank lists. Graphs are interned.
type Graph struct {
	ID                    int64
	Sources, Destinations [][]int32
}

// GraphOf returns the graph of these lists.
func (t *Table) GraphOf(sources, destinations [][]int32) *Graph {
	key := fmt.Sprint("graph", sources, destinations)
	if _, ok := t.index[key]; !ok {
		t.index[key] = int64(len(t.graphs))
		t.graphs = append(t.graphs, &Graph{int64(len(t.graphs)), sources, destinations})
	}
	return t.graphs[t.index[key]]
}

// Neighbours returns those of a rank of c, if its topology is known. Past the edge
// of a grid there is Nobody.
func (c *Communicator) Neighbours(rank int32) (sources, destinations []int32, ok bool) {
	if c.Graph != nil {
		return c.Graph.Sources[rank], c.Graph.Destinations[rank], true
	}
	if c.Grid == nil {
		return nil, nil, false
	}
	for d := range c.Grid.Dims {
		for _, step := range []int64{-1, 1} {
			place := c.Grid.Coordinates(int64(rank))
			place[d] += step
			neighbour, ok := c.Grid.RankAt(place)
			if !ok {
				neighbour = Nobody
			}
			sources = append(sources, int32(neighbour))
		}
	}
	return sources, sources, true
}
