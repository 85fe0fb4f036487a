package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// leader returns the rank whose question is answered next. Any would do, but
// the one that has made the fewest trips keeps the ranks of a loop in step.
func leader(s *State) *Process {
	var best *Process
	var least, trips []int64
	for _, p := range s.Procs {
		if p.Status != Deciding {
			continue
		}
		trips = trips[:0]
		p.Loops(func(_ *stack.Frame, _ int, counter *exec.Counter) { trips = append(trips, counter.Trips()) })
		if n := min(len(trips), len(least)); best == nil || cmp.Or(slices.Compare(trips[:n], least[:n]), len(least)-len(trips)) < 0 {
			best, least = p, append(least[:0], trips...)
		}
	}
	return best
}

// decide answers the question of the process, and wakes the others that it
// answers too.
func (x *Actor) decide(truth bool) {
	s, in, question := x.s, x.p.Instr(), x.p.question
	if !x.assume(in, question, truth) {
		return
	}
	if x.p.Status = Running; in.Op != m0.Branch {
		x.p.answers++
	}
	if in.Op == m0.Branch {
		if x.Agree {
			x.follow(in, question, truth, true)
		}
		x.take(in, truth)
	} else if s.valueBy == 0 {
		s.valueBy, s.valueOf = x.p.Rank+1, question
	} else if s.valueBy != x.p.Rank+1 && s.inexact == nil && !x.m.follows(question, s.valueOf) {
		s.inexact = in // the two may be meant to agree, in a way that we cannot see
	}
	for rank, p := range s.Procs {
		if p.Status != Deciding {
			continue
		}
		if _, settled := s.Facts.Decide(p.question); settled {
			x.m.Wake(s, int32(rank))
		}
	}
	// At the end of a widened loop, its variable can be named in the program's terms.
	if zero, ok := s.Facts.Pinned(question); ok {
		if leaf, value, ok := x.Terms.Solve(zero, func(v sym.Value) bool { return x.m.Variables[v] }); ok {
			x.substitute(leaf, value)
		}
	}
}

// assume notes an answer, or excludes the state if it cannot be so.
func (x *Actor) assume(in *m0.Instr, question sym.Value, truth bool) bool {
	s := x.s
	if _, settled := s.Facts.Decide(question); !settled {
		if s.inexact == nil && x.Blurred(question) {
			s.inexact = in
		}
		s.Decisions.Add(decision{witness.Decision{Rank: x.p.Rank, At: in, Truth: truth}, x.Terms.As(question, truth)})
	}
	if !s.Facts.Assume(x.Terms.As(question, truth)) {
		s.End(Excluded)
	}
	return !s.Over
}

// substitute replaces a term throughout the state.
func (x *Actor) substitute(term, value sym.Value) {
	with := map[sym.Value]sym.Value{term: value}
	for _, cond := range x.s.Facts.Conditions() {
		if !x.s.Facts.Assume(x.Terms.Substitute(cond, with)) {
			x.s.End(Excluded)
		}
	}
	for rank := range x.s.Procs {
		p := x.m.Own(x.s, int32(rank))
		x.Update(p, func(v sym.Value) sym.Value { return x.Terms.Substitute(v, with) })
		p.question = x.Terms.Substitute(p.question, with)
	}
}
