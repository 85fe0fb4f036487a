package rules

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mpidl/analyze"
)

// A shape says whether two ranks are partners, in one direction at least.
type shape func(a, b, size int) bool

func (s shape) plan(size int) analyze.Plan {
	plan := analyze.Plan{NP: size}
	for a := range size {
		for b := range size {
			if a != b && (s(a, b, size) || s(b, a, size)) {
				plan.Links = append(plan.Links, analyze.Link{Rank: a, Partner: b})
			}
		}
	}
	return plan
}

func (s Set) linksAt(size int) []link {
	rules, ok := s.Exact[size]
	if !ok {
		rules = s.General
	}
	links, _ := expand(rules, size, math.MaxInt)
	return links
}

// Expanding the guess "all with all" at this size would take 10^10 links.
func TestWrongGuessIsGivenUp(t *testing.T) {
	few := analyze.Plan{NP: 100_000, Links: []analyze.Link{{Rank: 0, Partner: 1}, {Rank: 1, Partner: 0}}}
	set := Fit([]analyze.Plan{shape(func(_, _, _ int) bool { return true }).plan(8), few})
	if !slices.Equal(set.linksAt(few.NP), linksOf(few)) {
		t.Errorf("got %+v", set)
	}
}

func TestCommonShapesHoldAtOtherSizes(t *testing.T) {
	for name, s := range map[string]shape{
		"ring":           func(a, b, size int) bool { return (a+1)%size == b },
		"chain":          func(a, b, _ int) bool { return a+1 == b },
		"master":         func(a, _, _ int) bool { return a == 0 },
		"last as master": func(a, _, size int) bool { return a == size-1 },
		"all":            func(_, _, _ int) bool { return true },
		"pairs":          func(a, b, _ int) bool { return a^1 == b },
		"two ends":       func(a, b, size int) bool { return a == 0 && b == size-1 },
		"first two":      func(a, b, _ int) bool { return a == 0 && b == 1 },
		"first three":    func(a, b, _ int) bool { return a == 1 && b < 3 },
		"mirror":         func(a, b, size int) bool { return a+b == size-1 },
		"skip":           func(a, b, size int) bool { return (a+2)%size == b },
	} {
		set := Fit([]analyze.Plan{s.plan(2), s.plan(3), s.plan(4), s.plan(5), s.plan(8)})
		for _, size := range []int{2, 3, 4, 5, 6, 7, 8, 11, 32} {
			if !slices.Equal(set.linksAt(size), linksOf(s.plan(size))) {
				t.Errorf("%s is wrong at size %d: %+v", name, size, set.General)
				break
			}
		}
		large := Fit([]analyze.Plan{s.plan(300)})
		if n := len(large.General) + len(large.Exact[300]); n > 6 {
			t.Errorf("%s takes %d rules at 300 ranks", name, n)
		}
	}
}

func TestRandomPlansAreKeptExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var plans []analyze.Plan
		for size := 2 + random.IntN(4); size < 16; size += 1 + random.IntN(8) {
			density := random.Float64()
			plan := shape(func(_, _, _ int) bool { return random.Float64() < density }).plan(size)
			for i := range plan.Links {
				plan.Links[i].Opposite = random.IntN(9) == 0
			}
			plans = append(plans, plan)
		}
		set := Fit(plans)
		for _, plan := range plans {
			if !slices.Equal(set.linksAt(plan.NP), linksOf(plan)) {
				t.Fatalf("plan %+v\ngave %+v", plan, set)
			}
		}
	}
}
