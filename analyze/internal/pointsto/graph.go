package pointsto

import (
	"slices"

	"golang.org/x/tools/container/intsets"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/cfg"
)

// A graph solves inclusions between sets of numbers. Each number crosses each edge
// once, and the nodes of a cycle, whose sets must end up equal, become one.
type graph struct {
	nodes []*node // node 0 stays empty
	heirs []int32 // by node: the one that has taken its place, or 0
	queue []int
	meter *budget.Meter

	crowd   int          // if not 0, a set with more members passes none on, and the solution is void
	crowded map[int]bool // the nodes with such sets

	size     int // nodes and edges
	unmerged int // steps since cycles were last looked for
	scratch  intsets.Sparse
	spare    []*intsets.Sparse // empty ones, for fresh
}

type node struct {
	set   intsets.Sparse
	fresh *intsets.Sparse // the part of set that has not been passed on, or nil for none
	edges []int
	rules []func(member int)
}

func newGraph(meter *budget.Meter) graph {
	return graph{nodes: []*node{{}}, heirs: []int32{0}, meter: meter, crowded: map[int]bool{}}
}

func (g *graph) newNode() int {
	id := len(g.nodes)
	g.nodes, g.heirs = slices.Grow(g.nodes, 1)[:id+1], append(g.heirs, 0)
	if old := g.nodes[id]; old != nil { // see reuse
		clear(old.rules)
		*old = node{edges: old.edges[:0], rules: old.rules[:0]}
	} else {
		g.nodes[id] = &node{}
	}
	g.size++
	return id
}

// reuse gives a new graph the memory of one that is done with.
func (g *graph) reuse(old *graph) {
	g.nodes, g.heirs, g.spare = old.nodes[:1], old.heirs[:1], old.spare
}

// find returns the node that stands for n.
func (g *graph) find(n int) int {
	for g.heirs[n] != 0 {
		next := g.heirs[n]
		if further := g.heirs[next]; further != 0 {
			g.heirs[n] = further
		}
		n = int(next)
	}
	return n
}

func (g *graph) members(n int) []int { return g.nodes[g.find(n)].set.AppendTo(nil) }

func (g *graph) spend(steps int) {
	g.unmerged += steps
	g.meter.Spend(steps)
}

func (g *graph) insert(n, member int) {
	n = g.find(n)
	if g.nodes[n].set.Insert(member) {
		g.wake(n).Insert(member)
	}
}

// wake queues a node that is about to get fresh members, and returns the set for them.
func (g *graph) wake(id int) *intsets.Sparse {
	n := g.nodes[id]
	if n.fresh == nil {
		if len(g.spare) == 0 {
			g.spare = append(g.spare, new(intsets.Sparse))
		}
		last := len(g.spare) - 1
		n.fresh, g.spare, g.queue = g.spare[last], g.spare[:last], append(g.queue, id)
	}
	return n.fresh
}

// passedOn puts in done the members of n that are not fresh.
func (n *node) passedOn(done *intsets.Sparse) {
	if done.Copy(&n.set); n.fresh != nil {
		done.DifferenceWith(n.fresh)
	}
}

// include makes the set of to hold that of from, now and later.
func (g *graph) include(from, to int) {
	if from, to = g.find(from), g.find(to); from != 0 && from != to {
		g.nodes[from].edges = append(g.nodes[from].edges, to)
		if g.size++; !g.isCrowded(from) {
			g.pass(&g.nodes[from].set, to)
		}
	}
}

func (g *graph) pass(set *intsets.Sparse, n int) {
	if g.spend(1); set.IsEmpty() {
		return
	}
	to := g.nodes[n]
	if g.scratch.Difference(set, &to.set); !g.scratch.IsEmpty() {
		g.spend(g.scratch.Len()) // now, or sets could fill the memory while they wait in the queue
		to.set.UnionWith(&g.scratch)
		g.wake(n).UnionWith(&g.scratch)
	}
}

// forEach has rule called with each member that n has or gets, maybe twice.
func (g *graph) forEach(n int, rule func(member int)) {
	if n == 0 {
		return
	}
	of := g.nodes[g.find(n)]
	of.rules = append(of.rules, rule)
	of.passedOn(&g.scratch)
	for _, member := range g.scratch.AppendTo(nil) {
		g.spend(1)
		rule(member)
	}
}

// stepsPerSearch is the work, for each node and edge, between two searches for cycles.
// It keeps them to a small share of the time.
const stepsPerSearch = 8

func (g *graph) solve() {
	var members []int
	for len(g.queue) > 0 {
		if g.unmerged > stepsPerSearch*g.size {
			g.mergeCycles()
			continue
		}
		id := g.queue[0]
		n := g.nodes[id]
		if g.queue = g.queue[1:]; g.isCrowded(id) {
			continue
		}
		fresh := n.fresh
		n.fresh = nil
		members = fresh.AppendTo(members[:0])
		g.spend(len(members)*len(n.rules) + len(members)*(1+len(n.edges))/64)
		for _, to := range n.edges {
			g.pass(fresh, g.find(to))
		}
		fresh.Clear()
		g.spare = append(g.spare, fresh)
		for _, rule := range n.rules {
			for _, member := range members {
				rule(member)
			}
		}
	}
}

// settle frees the edges and rules of a solved graph, whose nodes are to get no more members.
func (g *graph) settle() {
	g.nodes, g.spare = slices.Clone(g.nodes), nil
	for _, n := range g.nodes {
		n.edges, n.rules = nil, nil
	}
}

// isCrowded notes and reports that a node has too much to pass on.
func (g *graph) isCrowded(id int) bool {
	if n := g.nodes[id]; g.crowd > 0 && !g.crowded[id] && len(n.edges)+len(n.rules) > 0 && n.set.Len() > g.crowd {
		g.crowded[id] = true
	}
	return g.crowded[id]
}

// mergeCycles also puts the queue in the order of the edges.
func (g *graph) mergeCycles() {
	for _, n := range g.nodes {
		for i, to := range n.edges {
			n.edges[i] = g.find(to)
		}
		slices.Sort(n.edges)
		n.edges = slices.Compact(n.edges)
	}
	g.queue, g.unmerged = nil, 0
	for _, cycle := range slices.Backward(cfg.Components(len(g.nodes), func(n int) []int { return g.nodes[n].edges })) {
		if len(cycle) > 1 {
			g.merge(cycle[0], cycle[1:])
		}
		if g.nodes[cycle[0]].fresh != nil {
			g.queue = append(g.queue, cycle[0])
		}
	}
}

func (g *graph) merge(into int, others []int) {
	n := g.nodes[into]
	var done intsets.Sparse // what all of them have passed on
	n.passedOn(&done)
	for _, id := range others {
		other := g.nodes[id]
		other.passedOn(&g.scratch)
		done.IntersectionWith(&g.scratch)
		n.set.UnionWith(&other.set)
		n.edges, n.rules = append(n.edges, other.edges...), append(n.rules, other.rules...)
		g.nodes[id], g.heirs[id] = &node{}, int32(into)
	}
	n.fresh = new(intsets.Sparse)
	if n.fresh.Difference(&n.set, &done); n.fresh.IsEmpty() {
		n.fresh = nil
	}
}
