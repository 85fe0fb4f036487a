package analyze

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Ranks is an ascending set of ranks, folded into runs.
type Ranks []RankRun

// A RankRun is the ranks First, First+Step, ... up to Last. Step is at least 1.
type RankRun struct{ First, Last, Step int }

// With returns the set with rank added, which must exceed all its members.
// Like append, it may change rs.
func (rs Ranks) With(rank int) Ranks {
	if len(rs) > 0 {
		last := &rs[len(rs)-1]
		if last.First == last.Last {
			last.Step = rank - last.Last
		}
		if rank == last.Last+last.Step {
			last.Last = rank
			return rs
		}
	}
	return append(rs, RankRun{rank, rank, 1})
}

// Len returns the number of ranks.
func (rs Ranks) Len() int {
	n := 0
	for _, r := range rs {
		n += (r.Last-r.First)/r.Step + 1
	}
	return n
}

// All yields the ranks in ascending order.
func (rs Ranks) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, r := range rs {
			for rank := r.First; rank <= r.Last; rank += r.Step {
				if !yield(rank) {
					return
				}
			}
		}
	}
}

// String names the set in a few words, as in "rank 3", "ranks 0-63" or
// "ranks 0, 2, ..., 998".
func (rs Ranks) String() string {
	const mostRuns = 6
	if rs.Len() == 1 {
		return fmt.Sprintf("rank %d", rs[0].First)
	}
	var parts []string
	for _, r := range rs[:min(len(rs), mostRuns)] {
		switch n := (Ranks{r}).Len(); {
		case r.Step == 1 && n > 2:
			parts = append(parts, fmt.Sprintf("%d-%d", r.First, r.Last))
		case n > 4:
			parts = append(parts, fmt.Sprintf("%d, %d, ..., %d", r.First, r.First+r.Step, r.Last))
		default:
			for rank := range (Ranks{r}).All() {
				parts = append(parts, fmt.Sprint(rank))
			}
		}
	}
	text := "ranks " + strings.Join(parts, ", ")
	if len(rs) > mostRuns {
		text += fmt.Sprintf(" and %d more", rs[mostRuns:].Len())
	}
	return text
}

func (rs Ranks) has(rank int) bool {
	return slices.ContainsFunc(rs, func(r RankRun) bool { return r.First <= rank && rank <= r.Last && (rank-r.First)%r.Step == 0 })
}
