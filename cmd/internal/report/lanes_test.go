package report

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mpidl/analyze"
)

// randomWitness scatters np ranks over a few stops.
func randomWitness(random *rand.Rand, np int) *analyze.Witness {
	stops := make([]analyze.Stop, 1+random.IntN(6))
	for rank := range np {
		stop := &stops[random.IntN(len(stops))]
		stop.Ranks = stop.Ranks.With(rank)
	}
	for i := range stops {
		peer := random.IntN(np)
		stops[i].Pos, stops[i].Call, stops[i].WaitsFor = at(i+1, 1), "MPI_Recv", ranks(peer, peer)
	}
	return &analyze.Witness{NP: np, Stops: slices.DeleteFunc(stops, func(s analyze.Stop) bool { return s.Ranks == nil })}
}

func TestEveryRankIsInOneLane(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		w := randomWitness(random, 1+random.IntN(60))
		all := newLanes(w)
		if len(all) > 2*mostSingleLanes+1 || w.NP <= mostLanes && len(all) != w.NP {
			t.Fatalf("%d ranks have the lanes %v", w.NP, all)
		}
		for _, stop := range w.Stops {
			want := make([]int, len(all))
			for rank := range stop.Ranks.All() {
				want[all.of(rank)]++
			}
			if got := convert(all, func(l lane) int { return l.share(stop.Ranks) }); !slices.Equal(got, want) {
				t.Fatalf("the lanes %v share %v as %v, want %v", all, stop.Ranks, got, want)
			}
		}
	}
}

func TestCycleIsClosedHoweverFolded(t *testing.T) {
	for _, np := range []int{1, 2, mostLanes, mostLanes + 1, 1_000_000} {
		w := ring(np).Analysis.Findings[0].Witness
		all := newLanes(w)
		var want []wait
		for i := range all {
			want = append(want, wait{i, (i + 1) % len(all), true})
		}
		if got := all.waits(w); !slices.Equal(got, want) {
			t.Errorf("the lanes %v have the waits %v", all, got)
		}
	}
}
