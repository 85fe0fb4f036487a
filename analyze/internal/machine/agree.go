package machine

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// Under Options.Agree, a rank that decides on data leaves a promise with each
// directly related rank. When that rank comes to a condition whose arms answer
// the promised ones, it decides to match. This is the paper's handshake without
// the waiting, and it shows which conditions are partners.

// A promise is a decision that a partner has made.
type promise struct {
	from     int32
	site     *m0.Site
	frames   []stack.Frame // where the partner stood
	truth    bool
	cond     sym.Value
	arms     footprint
	compared sym.Value // see Actor.compared
	trip     int64     // of the innermost loop
	trips    sym.Value // of a counted loop that has just been entered, or Unset
}

// mostPromises bounds what one rank holds from another that never gets an answer.
const mostPromises = 6

// A Side is a condition as one rank evaluates it.
type Side struct {
	Rank int32
	Site *m0.Site
}

// A Pair is two sides that decide together. A's rank is the lower.
type Pair struct{ A, B Side }

// A Relation says what agreement is for a pair.
type Relation struct {
	Opposite bool
	// Periods are the trips of A and of B in one period, or zeros if the two are
	// not counted loops.
	Periods [2]int64
}

// Partners is what a search under Options.Agree has seen.
type Partners struct {
	Pairs map[Pair]Relation
	// Repeated has the sites that were reached on a later trip of a loop, and
	// Varying those whose condition was not always one term for each rank.
	Repeated, Varying map[*m0.Site]bool

	first  map[Side]sym.Value
	relied map[Pair]bool // those for which runs have been left out; true for a guess. See rely.
}

func (ps *Partners) observe(p *Process, site *m0.Site, cond sym.Value) {
	if ps.first == nil {
		*ps = Partners{map[Pair]Relation{}, map[*m0.Site]bool{}, map[*m0.Site]bool{}, map[Side]sym.Value{}, map[Pair]bool{}}
	}
	side := Side{p.Rank, site}
	if first, ok := ps.first[side]; !ok {
		ps.first[side] = cond
	} else if first != cond {
		ps.Varying[site] = true
	}
	p.Loops(func(_ *stack.Frame, _ int, counter *exec.Counter) {
		ps.Repeated[site] = ps.Repeated[site] || counter.Trips() > 0
	})
}

func (ps *Partners) record(a, b Side, r Relation) {
	if b.Rank < a.Rank {
		a, b, r.Periods = b, a, [2]int64{r.Periods[1], r.Periods[0]}
	}
	if _, ok := ps.Pairs[Pair{a, b}]; !ok {
		ps.Pairs[Pair{a, b}] = r
	}
}

// follow settles a condition by the promises that the process holds, if they
// bear on it. Once it is settled, either way, the other partners are told.
func (x *Actor) follow(in *m0.Instr, cond sym.Value, truth, settled bool) (bool, bool) {
	p, f := x.p, x.p.Top()
	loop := exec.Innermost(f.Fn, f.PC)
	if in.Site == nil || loop != m0.None && f.Fn.Loops[loop].Test == f.PC && p.Counter(f, loop).IsAgreed() {
		return truth, settled
	}
	x.m.Partners.observe(p, in.Site, cond)
	if !settled && (p.extra == nil || len(p.extra.promises) == 0) {
		return truth, settled
	}
	related := x.footprints(in)
	ranks := slices.Sorted(maps.Keys(related))
	followed := false
	for _, rank := range ranks {
		arms := related[rank]
		made, opposite, ok := p.takePromise(rank, in.Site, arms)
		if !ok {
			continue
		}
		relation := Relation{Opposite: opposite}
		if trips := x.tripsAhead(in); trips.Kind != sym.Unset && made.trips.Kind != sym.Unset && !opposite {
			relation.Periods = x.agreeOnTrips(in, made, arms, trips)
			cond = x.Truth(in.X)
			truth, settled = x.s.Facts.Decide(cond)
		}
		independent := x.ownMatter(in, cond, arms, made)
		x.m.Partners.record(Side{p.Rank, in.Site}, Side{rank, made.site}, relation)
		delete(related, rank)

		switch wanted := made.truth != opposite; {
		case independent && (!followed || x.SameData):
		case !settled:
			x.rely(in, arms, made)
			truth, settled, followed = wanted, true, true
			x.assume(in, cond, truth)
		case truth != wanted && (followed || made.site == in.Site && made.cond != cond && !arms.faces(made.arms)):
			x.rely(in, arms, made)
			x.s.End(Excluded)
		}
		if x.s.Over {
			return truth, settled
		}
	}
	frames := slices.Clone(p.Frames)
	for _, rank := range ranks {
		if arms, ok := related[rank]; ok && settled {
			x.promise(rank, promise{
				from: p.Rank, site: in.Site, frames: frames, truth: truth, cond: cond, arms: arms,
				compared: x.compared(in), trip: x.trip(), trips: x.tripsAhead(in),
			})
		}
	}
	return truth, settled
}

func (x *Actor) promise(rank int32, made promise) {
	to := x.m.Own(x.s, rank)
	e := to.more()
	fromHere := func(old promise) bool { return old.from == made.from }
	if count := len(e.promises) - len(slices.DeleteFunc(slices.Clone(e.promises), fromHere)); count >= mostPromises {
		oldest := slices.IndexFunc(e.promises, fromHere)
		e.promises = slices.Delete(e.promises, oldest, oldest+1)
		x.s.inexact = cmp.Or(x.s.inexact, x.p.Instr()) // the rest may now be paired with the wrong trips
	}
	at := slices.IndexFunc(e.promises, func(old promise) bool { return old.from > made.from })
	if at < 0 {
		at = len(e.promises)
	}
	x.Steps += int64(len(e.promises))
	if e.promises = slices.Insert(e.promises, at, made); to.Status == Deciding {
		x.m.Wake(x.s, rank)
	}
}

// takePromise removes the oldest promise of a rank that a footprint answers.
func (p *Process) takePromise(rank int32, site *m0.Site, own footprint) (made promise, opposite, ok bool) {
	if p.extra == nil {
		return promise{}, false, false
	}
	for i, made := range p.extra.promises {
		if made.from != rank {
			continue
		}
		if related, opposite := relate(own, made.arms, made.site == site); related || made.site == site {
			p.extra.promises = slices.Delete(p.extra.promises, i, i+1)
			return made, opposite, true
		}
	}
	return promise{}, false, false
}

// dropPromises forgets the promises of ranks that p has met without deciding.
func (p *Process) dropPromises(from ...int32) {
	if p.extra != nil {
		p.extra.promises = slices.DeleteFunc(p.extra.promises, func(made promise) bool { return slices.Contains(from, made.from) })
	}
}

// tripsAhead returns the distance that a counted loop has to go, if in is its
// test before the first trip.
func (x *Actor) tripsAhead(in *m0.Instr) sym.Value {
	f := x.p.Top()
	if in.Site.Count == nil || x.p.Counter(f, exec.Innermost(f.Fn, f.PC)).Trips() != 0 {
		return sym.Value{}
	}
	low, high := x.Eval(in.X.X), x.Eval(in.X.Y)
	if !low.IsInt() && low.Kind != sym.Term || !high.IsInt() && high.Kind != sym.Term {
		return sym.Value{}
	}
	return x.Terms.Plus(x.Terms.Plus(high, -1, low), 1, sym.Bool(in.Site.Count.Inclusive))
}

// agreeOnTrips returns the trips that the process and its partner make in one
// period (Definition 18). Where those differ, agreement cannot go trip by trip,
// so it assumes that the counts stand in that ratio (Theorem 6).
func (x *Actor) agreeOnTrips(in *m0.Instr, made promise, own footprint, trips sym.Value) [2]int64 {
	mine, theirs := answered(made.arms[0], own[0]), answered(own[0], made.arms[0])
	if mine == 0 || theirs == 0 || slices.ContainsFunc(slices.Concat(own[0], made.arms[0]), func(c contact) bool { return c.maybe }) {
		return [2]int64{1, 1}
	}
	common := sym.GCD(mine, theirs)
	periods := [2]int64{mine / common, theirs / common}
	if !made.truth || in.Site.Count.Step != 1 || made.site.Count.Step != 1 {
		return periods
	}
	if mine != theirs {
		if !x.SameData || x.mustAgree(in, x.Truth(in.X), own, made) {
			x.rely(in, own, made)
			x.bindTrips(trips, made.trips, periods)
		}
		x.markAgreed(x.p, in.Site)
		x.markAgreed(x.m.Own(x.s, made.from), made.site)
		x.p.dropPromises(made.from)
	}
	return periods
}

// bindTrips makes two counts proportional, unless they depend on each other.
func (x *Actor) bindTrips(own, theirs sym.Value, periods [2]int64) {
	_, shared, _ := x.Terms.Parts(theirs)
	_, leaves, _ := x.Terms.Parts(own)
	if slices.ContainsFunc(leaves, func(leaf sym.Value) bool { return slices.Contains(shared, leaf) }) {
		return
	}
	bind := func(count, to sym.Value, among []sym.Value) {
		if leaf, value, ok := x.Terms.Solve(x.Terms.Plus(count, -1, to), func(v sym.Value) bool { return slices.Contains(among, v) }); ok {
			x.s.Bound = append(x.s.Bound, exec.Binding{Term: leaf, Value: value})
			if !slices.Equal(x.Terms.Inputs(leaf), []sym.Value{leaf}) || !x.Terms.Bounds(leaf).Has(math.MaxInt16) {
				x.s.inexact = cmp.Or(x.s.inexact, x.p.Instr()) // no input need give it that value
			}
			x.substitute(leaf, value)
		}
	}
	count, divides := x.Terms.Quotient(theirs, periods[1])
	if !divides {
		count = x.Terms.Fresh(m0.I64, sym.World)
		bind(theirs, x.Terms.Plus(sym.False, periods[1], count), shared)
	}
	bind(own, x.Terms.Plus(sym.False, periods[0], count), leaves)
}

func (x *Actor) markAgreed(p *Process, site *m0.Site) {
	p.Loops(func(f *stack.Frame, loop int, counter *exec.Counter) {
		if test := f.Fn.Loops[loop].Test; test != m0.None && f.Fn.Code[test].Site == site {
			counter.Agree()
		}
	})
}
