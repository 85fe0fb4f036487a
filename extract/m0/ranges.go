package m0

import "sort"

// Ranges is a set of instructions, as ascending ranges that do not touch.
type Ranges []Range

// A Range is the instructions First to Last.
type Range struct{ First, Last int }

// Contains reports whether pc is in the set.
func (rs Ranges) Contains(pc int) bool {
	i := sort.Search(len(rs), func(i int) bool { return rs[i].Last >= pc })
	return i < len(rs) && rs[i].First <= pc
}
