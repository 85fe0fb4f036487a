package everysize

import "slices"

// A relation is a set of edges, as a row of bits for each node.
type relation struct {
	words int
	bits  []uint64
	used  []bool // whether a node has had an edge to it since it was last removed
}

func newRelation(nodes int) relation {
	words := (nodes + 63) / 64
	return relation{words, make([]uint64, nodes*words), make([]bool, nodes)}
}

func (r relation) row(node int) []uint64 { return r.bits[node*r.words:][:r.words] }

func (r relation) add(from, to int) {
	r.bits[from*r.words+to/64] |= 1 << (to % 64)
	r.used[to] = true
}

// chain puts the nodes first to first+steps in order.
func (r relation) chain(first, steps int) {
	for node := first; node < first+steps; node++ {
		r.add(node, node+1)
	}
}

// remove takes some nodes out, and puts an edge in the place of each path through
// them. That keeps every cycle, unless it lies wholly among the nodes that are
// gone; then remove returns false.
func (r relation) remove(first, count int) bool {
	for node := first; node < first+count; node++ {
		word, bit, onward := node/64, uint64(1)<<(node%64), r.row(node)
		if onward[word]&bit != 0 {
			return false
		}
		for at := word; at < len(r.bits) && r.used[node]; at += r.words {
			if r.bits[at]&bit != 0 {
				r.bits[at] &^= bit
				for i, w := range onward {
					r.bits[at-word+i] |= w
				}
			}
		}
		clear(onward)
		r.used[node] = false
	}
	return true
}

func (r relation) snapshot() []uint64 { return slices.Clone(r.bits) }
