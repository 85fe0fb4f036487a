package pointsto

import (
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A target is what a pointer may hold: some offsets in the objects of a place. The
// members of the graph's sets are the numbers of targets.
type target struct {
	place m0.Place
	offsets
}

// A derivation says how a target was first come by.
type derivation struct {
	target
	moves int // from the start of its object
	mover int // the node that the last move was for
}

// mostMoves is how often a pointer is followed into a part of a part. Only a cycle
// of moves goes on for long, and it would make new targets for ever.
const mostMoves = 5

// A pointer is the targets of a node, each moved by some offsets. Node 0 has none.
type pointer struct {
	node int
	by   offsets
}

func (p pointer) plus(by offsets) pointer { return pointer{p.node, p.by.plus(by)} }

// An operation is what a node is the result of. Equal operations share one node.
type operation struct {
	kind uint8
	pointer
	operand int64
}

const (
	addressing uint8 = iota // the place operand
	moving
	loading // operand bytes
	joining // with the node operand
	reaching
	sending // by the calls of the kind operand
)

// result returns the node of an operation, which define sets up if it is new.
func (r *Result) result(op operation, define func(node int)) pointer {
	n, ok := r.results[op]
	if !ok {
		n = r.newNode()
		r.results[op] = n
		define(n)
	}
	return pointer{node: n}
}

// hasFields reports whether offsets in a place are worth telling apart.
func (r *Result) hasFields(p m0.Place) bool {
	return p != m0.InputPlace && p < r.foreign && !r.literals[p]
}

func (r *Result) number(d derivation) int {
	if !r.hasFields(d.place) {
		d.offsets = anywhere
	}
	n, ok := r.numbers[d.target]
	if !ok {
		n, r.targets = len(r.targets), append(r.targets, d)
		r.numbers[d.target] = n
	}
	return n
}

func (r *Result) addressOf(p m0.Place) pointer {
	p = r.classes.find(p)
	return r.result(operation{kind: addressing, operand: int64(p)}, func(n int) {
		r.insert(n, r.number(derivation{target: target{place: p}}))
	})
}

// nodeOf returns a node that holds p. Where moves may go on for ever, as in a loop
// of p++, it takes more offsets than they give, which is always safe.
func (r *Result) nodeOf(p pointer) int {
	if p.node == 0 || p.by == (offsets{}) {
		return p.node
	}
	return r.result(operation{kind: moving, pointer: p}, func(n int) {
		r.forEach(p.node, func(member int) {
			from, by := r.targets[member], p.by
			if from.moves >= mostMoves {
				by = anywhere
			} else if from.mover == n {
				by = multiples(sym.GCD(by.first, by.stride))
			}
			r.insert(n, r.number(derivation{target{from.place, from.plus(by)}, from.moves + 1, n}))
		})
	}).node
}

func (r *Result) join(a, b pointer) pointer {
	switch {
	case a.node == 0:
		return b
	case b.node == 0:
		return a
	}
	return r.result(operation{joining, a, int64(r.nodeOf(b))}, func(n int) {
		r.include(r.nodeOf(a), n)
		r.include(r.nodeOf(b), n)
	})
}

// regionOf returns what an access touches at a target that is moved by some offsets.
func (r *Result) regionOf(member int, by offsets, width int64) Region {
	t := r.targets[member].target
	return Region{t.place, t.plus(by).bytes(width)}
}

// cells has a node for each region that is loaded from, or for each that is stored to.
type cells struct {
	nodes map[Region]int
	index *Index[int]
}

// cell returns the node of a region. A new one is linked with each overlapping
// cell of the opposite kind, so no cast, union or copy of bytes can hide a pointer.
func (r *Result) cell(own, opposite cells, region Region, link func(own, opposite int)) int {
	n, ok := own.nodes[region]
	if !ok {
		n = r.newNode()
		own.nodes[region] = n
		own.index.Add(region, n)
		opposite.index.Find(region, func(other int) { link(n, other) })
	}
	return n
}

// load returns the pointers that may lie in so many bytes at p.
func (r *Result) load(p pointer, width int64) pointer {
	if p.node == 0 {
		return p
	}
	return r.result(operation{loading, p, width}, func(n int) {
		r.forEach(p.node, func(member int) {
			switch region := r.regionOf(member, p.by, width); {
			case region.Place == r.foreign:
				r.insert(n, member)
			case r.isMemory(region.Place):
				r.include(r.cell(r.loads, r.stores, region, func(load, store int) { r.include(store, load) }), n)
			}
		})
	})
}

func (r *Result) store(p pointer, width int64, value pointer) {
	if p.node == 0 || value.node == 0 {
		return
	}
	from := r.nodeOf(value)
	r.forEach(p.node, func(member int) {
		switch region := r.regionOf(member, p.by, width); {
		case region.Place == r.foreign:
			r.include(from, r.given)
		case r.isMemory(region.Place):
			r.include(from, r.cell(r.stores, r.loads, region, r.include))
		}
	})
}

// isMemory reports whether a place can be written. Functions and literals cannot.
func (r *Result) isMemory(p m0.Place) bool { return p < r.foreign && !r.literals[p] }

// reach returns a pointer to anywhere in all that can be got at from p.
func (r *Result) reach(p pointer) pointer {
	if p.node == 0 {
		return p
	}
	return r.result(operation{kind: reaching, pointer: pointer{node: p.node}}, func(n int) {
		r.include(r.nodeOf(p.plus(anywhere)), n)
		r.include(r.nodeOf(r.load(pointer{node: n}, m0.NoEnd).plus(anywhere)), n)
	})
}
