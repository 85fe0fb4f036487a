package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// leader returns the rank whose question is answered next. Any would do, but
// the one that has made the fewest trips keeps the ranks of a loop in step.
func leader(s *State) *process {
	var best *process
	var least, trips []int64
	for _, p := range s.procs {
		if p.status != deciding {
			continue
		}
		trips = trips[:0]
		p.loops(func(_ *frame, _ int, counter *sym.Value) { trips = append(trips, counter.N) })
		if n := min(len(trips), len(least)); best == nil || cmp.Or(slices.Compare(trips[:n], least[:n]), len(least)-len(trips)) < 0 {
			best, least = p, append(least[:0], trips...)
		}
	}
	return best
}

// decide answers the question of the process, and wakes the others that it
// answers too.
func (x *exec) decide(truth bool) {
	s, in, question := x.s, x.p.instr(), x.p.question
	if !x.assume(in, question, truth) {
		return
	}
	if x.p.status = running; in.Op != m0.Branch {
		x.p.answers++
	}
	if in.Op == m0.Branch {
		if x.Agree {
			x.follow(in, question, truth, true)
		}
		x.take(in, truth)
	} else if s.valueBy == 0 {
		s.valueBy, s.valueOf = x.p.rank+1, question
	} else if s.valueBy != x.p.rank+1 && s.inexact == nil && !x.follows(question, s.valueOf) {
		s.inexact = in // the two may be meant to agree, in a way that we cannot see
	}
	for rank, p := range s.procs {
		if p.status != deciding {
			continue
		}
		if _, settled := s.facts.Decide(p.question); settled {
			x.wake(s, int32(rank))
		}
	}
	// At the end of a widened loop, its variable can be named in the program's terms.
	if zero, ok := s.facts.Pinned(question); ok {
		if leaf, value, ok := x.terms.Solve(zero, func(v sym.Value) bool { return x.variables[v] }); ok {
			x.substitute(leaf, value)
		}
	}
}

// assume notes an answer, or excludes the state if it cannot be so.
func (x *exec) assume(in *m0.Instr, question sym.Value, truth bool) bool {
	s := x.s
	if _, settled := s.facts.Decide(question); !settled {
		if s.inexact == nil && x.blurred(question) {
			s.inexact = in
		}
		s.decisions.add(decision{witness.Decision{Rank: x.p.rank, At: in, Truth: truth}, x.terms.As(question, truth)})
	}
	if !s.facts.Assume(x.terms.As(question, truth)) {
		s.end(Excluded)
	}
	return !s.over
}

// substitute replaces a term throughout the state.
func (x *exec) substitute(term, value sym.Value) {
	with := map[sym.Value]sym.Value{term: value}
	for _, cond := range x.s.facts.Conditions() {
		if !x.s.facts.Assume(x.terms.Substitute(cond, with)) {
			x.s.end(Excluded)
		}
	}
	for rank := range x.s.procs {
		y := x.on(x.own(x.s, int32(rank)))
		y.update(func(v sym.Value) sym.Value { return x.terms.Substitute(v, with) })
		y.p.question = x.terms.Substitute(y.p.question, with)
	}
}
