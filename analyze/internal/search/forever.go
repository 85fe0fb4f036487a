package search

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/extract/m0"
)

// closed reports whether a cycle has no way out, and if so what each rank does on it.
func (s *searcher) closed(cycle []*node) ([]machine.Activity, bool) {
	did := make([]machine.Activity, s.m.NP)
	for _, n := range cycle {
		if slices.ContainsFunc(n.ends, func(e ending) bool { return e != excluded }) {
			return nil, false
		}
		for _, e := range n.edges {
			if e.to.component != n.component {
				return nil, false
			}
			for _, a := range e.active {
				did[a.rank] = did[a.rank].And(a.did)
			}
		}
	}
	return did, true
}

// findStarvation looks at each cycle that has no way out for ranks that it
// leaves waiting.
func (s *searcher) findStarvation(cycles [][]*node) {
	for _, cycle := range cycles {
		if did, ok := s.closed(cycle); ok {
			s.starve(cycle[0], did, nil)
		}
	}
}

func (s *searcher) starve(n *node, did []machine.Activity, doubt *m0.Instr) {
	state := s.m.Clone(n.state.State)
	s.m.Own(state, 0).Doubt(doubt)
	n.ends = append(n.ends, s.end(n, state, s.m.Starve(state, did)))
}

// findSpins looks for cycles on which ranks poll or probe and none completes a
// call, and whose ways out no run need take: another message for a wildcard probe,
// or an answer that only a value which is not followed seems to allow.
func (s *searcher) findSpins(cycles [][]*node) {
	// The nodes at which a run can stay among such nodes, each with a twin that has
	// only the edges which do.
	twins := map[*node]*node{}
	for _, n := range slices.Concat(cycles...) {
		if !n.mustEnd {
			twins[n] = &node{id: n.id}
		}
	}
	stays := func(e edge) bool {
		return twins[e.to] != nil && !slices.ContainsFunc(e.active, func(a activity) bool { return a.did.Completes })
	}
	for shrunk := true; shrunk; {
		shrunk = false
		for _, n := range slices.Backward(s.nodes) {
			if twins[n] != nil && !n.canStay(stays) {
				delete(twins, n)
				shrunk = true
			}
		}
	}

	root := &node{}
	for _, n := range s.nodes {
		if twins[n] == nil {
			continue
		}
		root.edges = append(root.edges, edge{to: twins[n]})
		for _, e := range n.edges {
			if stays(e) {
				twins[n].edges = append(twins[n].edges, edge{to: twins[e.to], active: e.active})
			}
		}
	}
	for _, cycle := range components([]*node{root}) {
		did, ok := s.closed(cycle)
		if !ok || !slices.ContainsFunc(did, func(a machine.Activity) bool { return a.Idle != nil }) {
			continue
		}
		var doubt *m0.Instr
		for _, twin := range cycle {
			doubt = cmp.Or(doubt, s.nodes[twin.id].doubtful)
		}
		s.starve(s.nodes[cycle[0].id], did, doubt)
	}
}

// canStay reports whether a run that comes to n again and again can always go on
// by an edge that stays.
func (n *node) canStay(stays func(edge) bool) bool {
	picked := !n.picks
	for _, e := range n.edges {
		if e.fairness == machine.Eventually && !stays(e) {
			return false
		}
		picked = picked || e.fairness == machine.OneOf && stays(e)
	}
	return picked
}
