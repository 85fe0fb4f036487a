package everysize

import "mpidl/extract/m0"

// A graph is the dependency graph of a segment, at any size of the regime. A node
// is a step of a rank, and an edge leads to what cannot come before it.
//
// The steps of the fixed ranks and the collectives are global nodes. Each other
// rank has a column: its own steps, and those of the trips that fixed ranks make
// for it. An edge from a column leads to a global node or to a column within
// reach, so only a window of columns has to be held at a time.
type graph struct {
	*attempt
	team    team
	fixed   []*process
	bases   []int   // for a fixed class, the node of its step 0
	offsets [][]int // for each walk of a class, where a trip starts in a column

	globals, height int   // the number of global nodes, and of those in a column
	reach, margin   int64 // how far the ops of generic ranks go, and those of any

	n     int64 // the size that is being swept
	paths relation
}

// mostNodes bounds the nodes that are held at a time.
const mostNodes = 4096

func (a *attempt) graphOf(t team) *graph {
	g := &graph{attempt: a, team: t, globals: len(t[0].meetings), reach: 1, margin: 1}
	g.bases, g.offsets = make([]int, len(t)), make([][]int, len(t))
	for i, p := range t {
		if p.class.fixed() {
			g.fixed, g.bases[i] = append(g.fixed, p), g.globals
			g.globals += p.steps + 1
		} else {
			g.height = max(g.height, p.steps+1)
		}
		g.measure(p)
	}
	used := map[stretch]int{}
	own := g.height
	for i, p := range t {
		for _, w := range p.walks {
			g.offsets[i] = append(g.offsets[i], own+used[w.stretch])
			used[w.stretch] += w.steps + 1
			g.height = max(g.height, own+used[w.stretch])
		}
	}
	nodes := int64(g.globals) + g.window()*int64(g.height)
	if nodes > mostNodes {
		a.giveUp("a segment is too large")
	}
	g.paths = newRelation(int(nodes))
	return g
}

// measure widens the reach and the margin to hold the ops of p.
func (g *graph) measure(p *process) {
	for i := range p.ops {
		o := &p.ops[i]
		if o.lane != nil || g.fixedAt(o.peer) != nil {
			continue
		}
		distance := int64(abs(o.peer.minus(p.class.rank()).c))
		if g.margin = max(g.margin, distance); !p.class.fixed() {
			g.reach = max(g.reach, distance)
		}
	}
}

func (g *graph) window() int64 { return g.reach + 1 }

// A member is one rank at the size that is being swept.
type member struct {
	*process
	rank int64
}

func (g *graph) fixedMember(p *process) member { return member{p, p.class.lo.at(g.n, 0)} }

// memberAt returns the member that has a rank.
func (g *graph) memberAt(rank int64) member {
	i := 0
	for g.stretches[i].hi.at(g.n, 0) < rank {
		i++
	}
	if s := &g.stretches[i]; !s.fixed() {
		return member{g.team[s.first+int(rank%g.modulus)], rank}
	}
	return member{g.team[g.stretches[i].first], rank}
}

func (g *graph) column(rank int64) int { return g.globals + int(rank%g.window())*g.height }

// node returns the node of a point of m; a trip of a walk is the one for peer.
func (g *graph) node(m member, at point, peer int64) int {
	switch {
	case at.walk > 0:
		return g.column(peer) + g.offsets[m.class.id][at.walk-1] + at.step
	case m.class.fixed():
		return g.bases[m.class.id] + at.step
	}
	return g.column(m.rank) + at.step
}

// addRank adds the order of a rank's own steps, and its collectives.
func (g *graph) addRank(m member) {
	base := g.node(m, point{}, m0.None)
	g.paths.chain(base, m.steps)
	for collective, step := range m.meetings {
		g.paths.add(base+step, collective)
		g.paths.add(collective, base+step+1)
	}
}

// addTrips adds the trips that a fixed rank makes for a worker, and joins each to
// the trip for the rank below, or to the fixed rank's own steps.
func (g *graph) addTrips(hub, worker member) {
	for i, w := range hub.walks {
		if w.stretch != worker.class.stretch {
			continue
		}
		start := func(rank int64) int { return g.node(hub, point{walk: i + 1}, rank) }
		own, before := start(worker.rank), g.bases[hub.class.id]+w.before
		lowest, highest := worker.rank == w.stretch.lo.at(g.n, 0), worker.rank == w.stretch.hi.at(g.n, 0)
		g.paths.chain(own, w.steps)
		switch {
		case lowest:
		case w.direction > 0:
			g.paths.add(start(worker.rank-1)+w.steps, own)
		default:
			g.paths.add(own+w.steps, start(worker.rank-1))
		}
		if w.direction < 0 {
			lowest, highest = highest, lowest
		}
		if lowest {
			g.paths.add(before, own)
		}
		if highest {
			g.paths.add(own+w.steps, before+1)
		}
	}
}

// addGlobals adds all that lies among the fixed ranks. Like addColumn, it returns
// false if a message has no match.
func (g *graph) addGlobals() bool {
	for i, p := range g.fixed {
		g.addRank(g.fixedMember(p))
		for _, other := range g.fixed[:i+1] {
			if !g.matchPair(g.fixedMember(other), g.fixedMember(p)) {
				return false
			}
		}
	}
	return true
}

// addColumn adds a generic rank, and all that joins it to the fixed ranks and to
// the ranks below it.
func (g *graph) addColumn(m member) bool {
	g.addRank(m)
	for _, p := range g.fixed {
		hub := g.fixedMember(p)
		if g.addTrips(hub, m); !g.matchPair(hub, m) {
			return false
		}
	}
	for rank := max(m.rank-g.reach, 0); rank <= m.rank; rank++ {
		if other := g.memberAt(rank); !other.class.fixed() && !g.matchPair(other, m) {
			return false
		}
	}
	return true
}
