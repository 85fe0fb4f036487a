package topology

import (
	"slices"
	"testing"
)

func TestGroupsAreInternedInOrder(t *testing.T) {
	var table Table
	table.Start(3)
	back := table.Intern([]int32{2, 0})
	if table.Intern([]int32{0, 1, 2}) != table.World || back == table.Intern([]int32{0, 2}) {
		t.Error("a group is not one with its like, or is one with another order")
	}
	if got := []int32{back.RankOf(0), back.RankOf(1), back.RankOf(2)}; !slices.Equal(got, []int32{1, Nobody, 0}) {
		t.Errorf("the ranks are %v", got)
	}
}

func TestOnlyPeriodicDimensionsWrap(t *testing.T) {
	g := Grid{Dims: []int64{2, 3}, Periodic: []bool{false, true}}
	if got := g.Coordinates(4); !slices.Equal(got, []int64{1, 1}) {
		t.Errorf("rank 4 is at %v", got)
	}
	if rank, ok := g.RankAt([]int64{1, -1}); !ok || rank != 5 {
		t.Errorf("(1, -1) has rank %d, %t", rank, ok)
	}
	if _, ok := g.RankAt([]int64{2, 0}); ok {
		t.Error("(2, 0) is on the grid")
	}
}

func TestFactorsAreEven(t *testing.T) {
	var table Table
	table.Start(1)
	for n, want := range map[int64][]int64{1: {1, 1}, 7: {7, 1}, 72: {9, 8}, 60: {5, 4, 3}} {
		if got := table.FactorsOf(n, len(want)); !slices.Equal(got, want) {
			t.Errorf("%d has the factors %v, want %v", n, got, want)
		}
	}
}
