package analyze

import (
	"slices"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A cause is where a chain of waiting ranks ends.
type cause struct {
	rank  int   // it waits in vain; in a cycle, the one that stops first in the source
	cycle []int // from rank on, if there is one
}

// causes follows each blocked rank to whom it waits for. It returns the distinct
// ends, and by rank the index of its own, or -1 if it is not blocked.
func causes(stops []witness.Stop) (all []cause, of []int) {
	const notBlocked, onPath = -1, -2
	of = slices.Repeat([]int{notBlocked}, len(stops))
	var path []int
	for start := range stops {
		if !stops[start].Kind.Blocked() || of[start] != notBlocked {
			continue
		}
		path = path[:0]
		index := len(all)
		for rank := start; ; {
			of[rank], path = onPath, append(path, rank)
			next := int(stops[rank].Peer)
			switch {
			case stops[rank].Kind == witness.BadRank || next < 0 || !stops[next].Kind.Blocked():
				all = append(all, cause{rank: rank})
			case of[next] == onPath:
				all = append(all, cycleCause(stops, path[slices.Index(path, next):]))
			case of[next] == notBlocked:
				rank = next
				continue
			default:
				index = of[next]
			}
			break
		}
		for _, rank := range path {
			of[rank] = index
		}
	}
	return withoutBystanders(stops, all, of)
}

// withoutBystanders counts a rank that waits for just any message to another cause, if
// there is one: whoever is stuck there may be the one who would send it.
func withoutBystanders(stops []witness.Stop, all []cause, of []int) ([]cause, []int) {
	bystander := func(c cause) bool {
		kind := stops[c.rank].Kind
		return c.cycle == nil && (kind == witness.Receiving || kind == witness.Polling) && stops[c.rank].Peer == m0.Any
	}
	kept := slices.DeleteFunc(slices.Clone(all), bystander)
	if len(kept) == 0 || len(kept) == len(all) {
		return all, of
	}
	renumbered, next := make([]int, len(all)), 0
	for i, c := range all {
		if !bystander(c) {
			renumbered[i], next = next, next+1
		}
	}
	for rank, i := range of {
		if i >= 0 {
			of[rank] = renumbered[i]
		}
	}
	return kept, of
}

func cycleCause(stops []witness.Stop, cycle []int) cause {
	first := 0
	for i, rank := range cycle {
		if a, b := stops[rank].At.Pos.Line, stops[cycle[first]].At.Pos.Line; a < b || a == b && rank < cycle[first] {
			first = i
		}
	}
	return cause{cycle[first], slices.Concat(cycle[first:], cycle[:first])}
}
