package topology

import (
	"slices"
)

// Coordinates returns the place of a rank in the grid, in row-major order.
func (g *Grid) Coordinates(rank int64) []int64 {
	coords := make([]int64, len(g.Dims))
	for d, size := range slices.Backward(g.Dims) {
		coords[d], rank = rank%size, rank/size
	}
	return coords
}

// RankAt returns the rank at a place, unless that is off the edge.
func (g *Grid) RankAt(coords []int64) (rank int64, ok bool) {
	for d, size := range g.Dims {
		c := coords[d]
		if g.Periodic[d] && (c < 0 || c >= size) {
			c = (c%size + size) % size
		}
		if c < 0 || c >= size {
			return 0, false
		}
		rank = rank*size + c
	}
	return rank, true
}

// FactorsOf returns count factors of n that are as even as can be, descending, or nil.
func (t *Table) FactorsOf(n int64, count int) []int64 {
	key := [2]int64{n, int64(count)}
	if _, ok := t.factors[key]; !ok {
		t.factors[key] = balanced(n, count, n)
	}
	return t.factors[key]
}

// balanced returns count factors of n, descending and at most limit, whose
// greatest and least are as close as they can be; or nil.
func balanced(n int64, count int, limit int64) []int64 {
	if count <= 1 || n == 1 {
		if n > limit {
			return nil
		}
		return slices.Repeat([]int64{n}, count)
	}
	var best []int64
	for d := int64(1); d*d <= n; d++ {
		for _, first := range []int64{d, n / d} {
			if n%d != 0 || first > limit || first == 1 {
				continue
			}
			rest := balanced(n/first, count-1, first)
			if rest == nil {
				continue
			}
			if spread := first - rest[count-2]; best == nil || spread < best[0]-best[count-1] || spread == best[0]-best[count-1] && first < best[0] {
				best = append([]int64{first}, rest...)
			}
		}
	}
	return best
}
