package pointsto

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/cfg"
	"mpidl/extract/m0"
)

func testMeter() *budget.Meter { return budget.New("", &m0.Program{}, 0) }

// someOffsets returns a set and one of its numbers.
func someOffsets(random *rand.Rand) (offsets, int64) {
	stride, k := 1+random.Int64N(24), random.Int64N(5)
	switch random.IntN(3) {
	case 0:
		return exactly(stride - 8), stride - 8
	case 1:
		return multiples(stride), stride * (k - 2)
	}
	return multiples(stride).upTo(4*stride + random.Int64N(9)), stride * k
}

func TestAccessesThatShareAByteOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	access := func() (b m0.Bytes, at, width int64) {
		x, i := someOffsets(random)
		y, j := someOffsets(random)
		width = 1 + random.Int64N(8)
		return x.plus(y).bytes(width), i + j, width
	}
	apart := 0
	for range 200_000 {
		a, i, v := access()
		b, j, w := access()
		if !a.Overlaps(b) {
			apart++
			if i >= 0 && j >= 0 && max(i, j) < min(i+v, j+w) {
				t.Fatalf("%+v has %d bytes at %d, and %+v has %d at %d", a, v, i, b, w, j)
			}
		}
	}
	if apart == 0 {
		t.Error("all accesses overlap")
	}
}

func TestIndexAgreesWithAList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	index, list := NewIndex[int](testMeter()), map[int]Region{}
	for n := range 3000 {
		r := Region{m0.Place(random.IntN(2)), exactly(random.Int64N(4000)).bytes([]int64{1, 4, 8, 8, 100, m0.NoEnd}[random.IntN(6)])}
		if n%10 != 0 {
			list[n] = r
			index.Add(r, n)
			continue
		}
		var got, want []int
		takes, search := r.End != m0.NoEnd, index.Find
		if takes {
			search = index.Take
		}
		search(r, func(n int) { got = append(got, n) })
		for n, other := range list {
			if other.Place == r.Place && other.Overlaps(r.Bytes) {
				if want = append(want, n); takes {
					delete(list, n)
				}
			}
		}
		slices.Sort(want)
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Fatalf("%+v: got %v, want %v", r, got, want)
		}
	}
}

// Node n starts with the member n, and a rule may add an edge when a member comes.
func TestGraphAgreesWithReachability(t *testing.T) {
	const count = 30
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		g, edges := newGraph(testMeter()), make([][]int, count+1)
		include := func(from, to int) {
			edges[from] = append(edges[from], to)
			g.include(from, to)
		}
		for range count {
			n := g.newNode()
			g.insert(n, n)
		}
		for step := range 2 * count {
			a, b, c := 1+random.IntN(count), 1+random.IntN(count), 1+random.IntN(count)
			if step%4 != 0 {
				include(a, b)
				continue
			}
			g.forEach(a, func(member int) {
				if member == b {
					include(b, c)
				}
			})
			if g.mergeCycles(); step%8 == 0 {
				g.solve()
			}
		}
		g.solve()
		for from := 1; from <= count; from++ {
			for to, leads := range cfg.Reach(count+1, []int{from}, func(n int) []int { return edges[n] }) {
				if leads != slices.Contains(g.members(to), from) {
					t.Fatalf("%v: node %d has %v", edges, to, g.members(to))
				}
			}
		}
	}
}
