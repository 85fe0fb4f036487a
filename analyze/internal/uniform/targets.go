package uniform

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A target is where in the objects of a place a pointer may lead: to the offset at,
// or if stride is not zero, to each such step from there that lies before end, and up
// to span bytes further.
type target struct {
	place                 m0.Place
	at, stride, end, span int64
	vague                 bool // it stands for pointers to unlike things, such as several fields
}

// targets is a set that never changes; nil is the empty one.
type targets struct {
	list   []target // one for each place, ascending
	groups []*Group // ascending
	funcs  []int    // ascending

	// open says that there may be any, which only the facts of the whole program tell. The list is then empty.
	open bool
}

// mostTargets bounds the cost of one access.
const mostTargets = 48

var anywhere = &targets{open: true}

// fragment is anywhere for a number that has been too short to hold a whole address.
var fragment = &targets{open: true}

func pointerTo(place m0.Place) *targets { return &targets{list: []target{{place: place}}} }

// bytes returns what an access of a width may touch.
func (t target) bytes(width int64) m0.Bytes {
	switch width = min(width+t.span, m0.NoEnd); {
	case t.stride == 0:
		return m0.Bytes{Start: t.at, End: min(t.at+width, m0.NoEnd)}
	case width >= t.stride && t.end == m0.NoEnd:
		return everything
	case width >= t.stride:
		return m0.Bytes{Start: t.at, End: t.limit(width)}
	}
	return m0.Bytes{Start: t.at, End: t.limit(width), Stride: t.stride, Width: width}
}

func (t target) limit(width int64) int64 {
	last := t.at + (t.end-1-t.at)/t.stride*t.stride
	if t.end == m0.NoEnd {
		return m0.NoEnd
	}
	return min(last+width, m0.NoEnd)
}

// wander returns t after any number of steps, in either direction.
func (t target) wander(step int64) target {
	t.stride, t.end = max(sym.GCD(t.stride, step), 1), m0.NoEnd
	if t.at = (t.at%t.stride + t.stride) % t.stride; t.at+t.span >= t.stride {
		t.at, t.stride, t.span = 0, 1, 0
	}
	return t
}

func (t target) cover(u target) target {
	if t == u {
		return t
	}
	if t.span, t.vague = max(t.span, u.span), t.vague || u.vague; t.stride != 0 && u.at >= t.at && (u.at-t.at)%t.stride == 0 && u.stride%t.stride == 0 && max(u.at+1, u.end) <= t.end {
		return t
	}
	t.vague = t.vague || t.at != u.at
	return t.wander(sym.GCD(sym.GCD(u.stride, t.at-u.at), t.stride))
}

// plus returns t moved by a constant. A step back leaves its upper bounds as they are, since
// it may start just behind the last element of a member.
func (t target) plus(n int64) target {
	if t.span > 0 {
		t.span += max(-n, 0)
	}
	switch t.at += n; {
	case t.end == m0.NoEnd:
		return t.wander(0)
	case t.at < 0 || t.at >= m0.NoEnd/2:
		return t.wander(1)
	case t.stride != 0:
		t.end += max(n, 0)
	}
	return t
}

// index returns t after any number of steps within the member of a size that starts there.
func (t target) index(step, size int64) target {
	if t.stride == 0 {
		t.stride, t.end = step, t.at+size
	} else {
		t.span += max(size-step, 0)
	}
	return t
}

// moved returns the targets after f, which must keep their places.
func (s *targets) moved(f func(target) target) *targets {
	if s == nil || len(s.list) == 0 {
		return s
	}
	moved := &targets{list: make([]target, len(s.list)), groups: s.groups, funcs: s.funcs}
	for i, t := range s.list {
		moved.list[i] = f(t)
	}
	return moved
}

// inside returns pointers to anywhere in the same objects, or to the same functions and groups.
func (s *targets) inside() *targets {
	return s.moved(func(t target) target { return target{place: t.place, stride: 1, end: m0.NoEnd, vague: true} })
}

func (s *targets) leadsToMemory() bool { return s != nil && len(s.list) > 0 }

// apart reports whether s and u surely lead to different objects.
func (s *targets) apart(u *targets) bool {
	return s.leadsToMemory() && u.leadsToMemory() && !slices.ContainsFunc(s.list, func(t target) bool {
		return slices.ContainsFunc(u.list, func(other target) bool { return other.place == t.place })
	})
}

func (s *targets) group() *Group {
	if s == nil || s.open || len(s.groups) != 1 || s.groups[0].many {
		return nil
	}
	return s.groups[0]
}

// union returns s itself if that has all of u.
func (s *targets) union(u *targets) *targets {
	switch {
	case s == u || u == nil || u == nowhere:
		return s
	case s == nil || s == nowhere:
		return u
	case s.open || u.open:
		return s.opened(u)
	case s.has(u):
		return s
	}
	all := &targets{groups: s.groupsWith(u)}
	for _, t := range mergeSorted(s.list, u.list, func(a, b target) int { return cmp.Compare(a.place, b.place) }) {
		if last := len(all.list) - 1; last >= 0 && all.list[last].place == t.place {
			all.list[last] = all.list[last].cover(t)
		} else {
			all.list = append(all.list, t)
		}
	}
	if len(all.list) > mostTargets {
		return s.opened(u)
	}
	all.funcs = slices.Compact(mergeSorted(s.funcs, u.funcs, cmp.Compare))
	return all
}

// opened is union if that may lead anywhere. It keeps only the groups, as hints for evidence.
func (s *targets) opened(u *targets) *targets {
	switch {
	case len(s.groups)+len(u.groups) == 0:
		return anywhere
	case s.open && subset(u.groups, s.groups):
		return s
	}
	return &targets{open: true, groups: s.groupsWith(u)}
}

func (s *targets) groupsWith(u *targets) []*Group {
	return slices.Compact(mergeSorted(s.groups, u.groups, func(a, b *Group) int { return cmp.Compare(a.id, b.id) }))
}

func mergeSorted[T any](a, b []T, compare func(T, T) int) []T {
	all := slices.Concat(a, b)
	slices.SortStableFunc(all, compare)
	return all
}

func (s *targets) has(u *targets) bool {
	rest := s.list
	for _, t := range u.list {
		for len(rest) > 0 && rest[0].place < t.place {
			rest = rest[1:]
		}
		if len(rest) == 0 || rest[0].place != t.place || rest[0].cover(t) != rest[0] {
			return false
		}
	}
	return subset(u.groups, s.groups) && subset(u.funcs, s.funcs)
}

func subset[T comparable](some, all []T) bool {
	return !slices.ContainsFunc(some, func(x T) bool { return !slices.Contains(all, x) })
}

func (s *targets) equal(u *targets) bool {
	s, u = cmp.Or(s, nowhere), cmp.Or(u, nowhere)
	return s == u || s.open == u.open &&
		slices.Equal(s.list, u.list) && slices.Equal(s.groups, u.groups) && slices.Equal(s.funcs, u.funcs)
}
