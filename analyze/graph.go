package analyze

import (
	"slices"

	"mpidl/analyze/internal/theorem"
	"mpidl/extract/m0"
)

// mostGraphNodes keeps a graph drawable.
const mostGraphNodes = 400

// A graphBuilder lays out the dependency graph of Definition 10.
type graphBuilder struct {
	Graph
	calls   []m0.Node
	partner []int // of each node, or m0.None
	quota   int   // the nodes that the current rank may still have
}

func dependencyGraph(skeletons []m0.Skeleton, loops *theorem.L0, findings []Finding) Graph {
	var g graphBuilder
	for rank, s := range skeletons {
		g.quota = min(max(mostGraphNodes/len(skeletons), 8), mostGraphNodes-len(g.Nodes))
		for i := range s {
			trips := int64(1)
			if loops != nil && loops.At[rank] == i {
				trips = loops.Periods[rank]
			}
			g.addAll(rank, s[i:i+1], trips, false)
		}
	}
	g.match()
	// A loop is shown for one period only, so the graph alone could mislead.
	blames := func(rules ...Rule) bool {
		return slices.ContainsFunc(findings, func(f Finding) bool { return slices.Contains(rules, f.Rule) })
	}
	if blames(RuleUnmatched, RuleRatio, RuleBadRank) && g.Omitted == 0 && certain(g.calls) {
		for i := range g.Nodes {
			g.Nodes[i].Unmatched = g.partner[i] == m0.None
		}
	}
	if blames(RuleCycle) {
		g.markCycles()
	}
	return g.Graph
}

// addAll adds so many trips of an outermost loop, and all of an inner one.
func (g *graphBuilder) addAll(rank int, s m0.Skeleton, trips int64, inner bool) {
	for _, n := range s {
		switch {
		case n.Block != nil && len(n.Block.Body) == 0:
			g.addAll(rank, n.Block.Else, 1, true)
		case n.Block != nil:
			if inner {
				trips = max(n.Block.Trips, 1)
			}
			for trip := int64(0); trip < trips && (trip == 0 || g.quota > 0); trip++ {
				g.addAll(rank, n.Block.Body, 1, true)
			}
		case n.Kind != m0.SendNode && n.Kind != m0.RecvNode:
		case g.quota <= 0:
			g.Omitted++
		default:
			if last := len(g.Nodes) - 1; last >= 0 && g.Nodes[last].Rank == rank {
				g.Edges = append(g.Edges, GraphEdge{From: last, To: last + 1})
			}
			g.Nodes, g.calls = append(g.Nodes, GraphNode{Rank: rank, Label: n.String(), Pos: n.At.Pos}), append(g.calls, n)
			g.quota--
		}
	}
}

// match joins the k-th send of each channel to its k-th receive (Definition 7).
func (g *graphBuilder) match() {
	g.partner = slices.Repeat([]int{m0.None}, len(g.Nodes))
	channel := func(i int) theorem.Channel { return theorem.ChannelOf(int32(g.Nodes[i].Rank), g.calls[i]) }
	for i, send := range g.calls {
		for j := 0; j < len(g.calls) && send.Kind == m0.SendNode && g.partner[i] == m0.None; j++ {
			if g.calls[j].Kind == m0.RecvNode && g.partner[j] == m0.None && channel(i) == channel(j) {
				g.partner[i], g.partner[j] = j, i
				g.Edges = append(g.Edges, GraphEdge{From: i, To: j, Match: true})
			}
		}
	}
}

// markCycles finds a shortest cycle that holds an edge of program order
// (Theorem 3). Only a blocking call holds up the next of its rank.
func (g *graphBuilder) markCycles() {
	holdsUp := func(i int) bool {
		call := g.calls[i].At.Call
		return i+1 < len(g.Nodes) && g.Nodes[i+1].Rank == g.Nodes[i].Rank && call.Kind != m0.Sendrecv && call.Flags&^m0.Synchronous == 0
	}
	for start := range g.Nodes {
		if !holdsUp(start) {
			continue
		}
		from := map[int]int{start + 1: start}
		for work := []int{start + 1}; len(work) > 0; work = work[1:] {
			next := []int{g.partner[work[0]]}
			if holdsUp(work[0]) {
				next = append(next, work[0]+1)
			}
			for _, n := range next {
				if _, seen := from[n]; !seen && n != m0.None {
					from[n], work = work[0], append(work, n)
				}
			}
		}
		if _, closed := from[start]; closed {
			g.markPath(start, from)
			return
		}
	}
}

func (g *graphBuilder) markPath(start int, from map[int]int) {
	for n := start; !g.Nodes[n].InCycle; n = from[n] {
		g.Nodes[n].InCycle = true
		byMatch := g.partner[from[n]] == n && (n != start+1 || from[n] != start)
		for i, e := range g.Edges {
			if e.Match == byMatch && (e.From == from[n] && e.To == n || e.Match && e.From == n && e.To == from[n]) {
				g.Edges[i].InCycle = true
			}
		}
	}
}
