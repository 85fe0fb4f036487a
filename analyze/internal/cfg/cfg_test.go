package cfg

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mpidl/analyze/internal/budget"
	"mpidl/extract/m0"
)

func TestComponentsAgreeWithReachability(t *testing.T) {
	const count = 12
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		graph := make([][]int, count)
		for range random.IntN(2 * count) {
			from := random.IntN(count)
			graph[from] = append(graph[from], random.IntN(count))
		}
		edges := func(n int) []int { return graph[n] }
		number := make([]int, count)
		for i, component := range Components(count, edges) {
			for _, n := range component {
				number[n] = i + 1
			}
		}
		for a := range count {
			for b, leads := range Reach(count, []int{a}, edges) {
				both := leads && Reach(count, []int{b}, edges)[a]
				if number[a] == 0 || both != (number[a] == number[b]) || leads && number[a] < number[b] {
					t.Fatalf("%v: %d and %d are in components %d and %d", graph, a, b, number[a], number[b])
				}
			}
		}
	}
}

// sample is: if (c) { if (d) exit; nop; } nop; return.
func sample() *Graph {
	return New(&m0.Func{Code: []m0.Instr{
		{Op: m0.Branch, Then: 1, Else: 4}, {Op: m0.Branch, Then: 2, Else: 3}, {Op: m0.Exit}, {}, {}, {Op: m0.Return},
	}})
}

func TestAnArmThatGivesUpDoesNotDelayTheJoin(t *testing.T) {
	g := sample()
	g.FindControl(func(int) bool { return false }, budget.New("", &m0.Program{}, 0))
	if g.At(0).Join != 4 || g.At(1).Join != 3 {
		t.Errorf("the branches join at %d and %d", g.At(0).Join, g.At(1).Join)
	}
	for pc, want := range [][]int{nil, {0}, {1}, {0}, nil} {
		if got := g.At(pc).Controls; !slices.Equal(got, want) {
			t.Errorf("%d is controlled by %v, want %v", pc, got, want)
		}
	}
}

func TestBackStopsAtDefinitions(t *testing.T) {
	for _, c := range []struct{ defs, want []int }{{[]int{3}, []int{m0.None, 3}}, {[]int{3, 4}, []int{4}}, {[]int{0, 2, 5}, []int{0}}} {
		var got []int
		entered := map[int]int{}
		sample().Back(5, c.defs, func(block int) bool {
			entered[block]++
			return entered[block] == 1
		}, func(def int, stretch m0.Range) {
			if def != m0.None || stretch.First == 0 {
				got = append(got, def)
			}
		})
		if slices.Sort(got); !slices.Equal(got, c.want) {
			t.Errorf("of %v, %v reach the end; want %v", c.defs, got, c.want)
		}
	}
}
