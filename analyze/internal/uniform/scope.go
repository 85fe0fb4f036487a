package uniform

import "slices"

// A Scope is the calls that lead from one function to the steps of another, innermost
// first. That of the function itself is nil.
type Scope struct {
	*Call
	Outer *Scope
}

// Has reports whether a body is under way.
func (s *Scope) Has(b *Body) bool { return s != nil && (s.Body == b || s.Outer.Has(b)) }

// Same reports whether two scopes are made of the same calls.
func (s *Scope) Same(t *Scope) bool {
	return s == t || s != nil && t != nil && s.Call == t.Call && s.Outer.Same(t.Outer)
}

// Group returns a group of the steps in a scope, as the outermost function knows it.
func (s *Scope) Group(g *Group) *Group {
	for ; s != nil; s = s.Outer {
		if known, ok := s.Groups[g]; ok {
			g = known
		}
	}
	return g
}

// SameGroups reports whether another call of the same body, which may be nil, is given the same groups.
func (s *Scope) SameGroups(t *Scope) bool {
	for g := range s.Groups {
		if s.Group(g) != t.Group(g) {
			return false
		}
	}
	return t != nil
}

// Likeness returns a number that tells which arguments of the innermost call are known to be equal.
func (s *Scope) Likeness() (hash uint64) {
	for i, arg := range s.Args {
		first := slices.IndexFunc(s.Args[:i], func(other Value) bool { return !arg.Term.Closed() && Equal(arg.Term, s.Outer, other.Term, s.Outer) })
		hash = hash*31 + uint64(first+1)
	}
	return hash
}

// Resolve returns a value of the steps in a scope as a term, nil for zero, plus a number.
// It has its meaning in the scope that is returned, the outermost that can tell.
func (s *Scope) Resolve(t *Term) (base *Term, offset int64, in *Scope) {
	for base, offset = t.Linear(); s != nil && base != nil && !base.Closed(); s = s.Outer {
		if s.Body.Params == nil {
			continue
		}
		i := slices.Index(s.Body.Params, base)
		if i < 0 || i >= len(s.Args) {
			return base, offset, s
		}
		var more int64
		base, more = s.Args[i].Term.Linear()
		offset += more
	}
	return base, offset, nil
}

// Equal reports whether two terms, which may be nil, are known to have one value.
func Equal(x *Term, left *Scope, y *Term, right *Scope) bool {
	if x == nil || y == nil {
		return false
	}
	x, m, left := left.Resolve(x)
	y, n, right := right.Resolve(y)
	return x == y && m == n && left == right
}

// Walk calls visit for each step, and for those in its choices and loops.
func Walk(steps []Step, visit func(Step)) {
	for _, step := range steps {
		switch visit(step); step := step.(type) {
		case *Choice:
			Walk(step.Arms[0], visit)
			Walk(step.Arms[1], visit)
		case *Loop:
			Walk(step.Body, visit)
		}
	}
}
