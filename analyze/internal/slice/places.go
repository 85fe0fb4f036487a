package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// places is an ascending set. Its elements are never changed, so sets may
// share them.
type places []m0.Place

func (s places) has(p m0.Place) bool {
	_, ok := slices.BinarySearch(s, p)
	return ok
}

func (s places) meets(t places) bool {
	if len(t) < len(s) {
		s, t = t, s
	}
	return slices.ContainsFunc(s, t.has)
}

func (s places) union(t places) places {
	if len(s) < len(t) {
		s, t = t, s
	}
	if !slices.ContainsFunc(t, func(p m0.Place) bool { return !s.has(p) }) {
		return s
	}
	return sorted(slices.Concat(s, t))
}

func sorted(list []m0.Place) places {
	slices.Sort(list)
	return slices.Compact(list)
}
