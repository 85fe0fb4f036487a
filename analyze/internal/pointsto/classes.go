package pointsto

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/extract/m0"
)

// Where thousands of pointers may each lead to thousands of objects, the exact
// answer is of quadratic size. Then places that crowd one set are taken as one
// place, with their offsets kept apart, and the work starts again. That only adds
// to where a pointer may lead.
const (
	firstCrowd = 64 // targets in one set; few have more unless objects of many types are mixed
	mostRounds = 8  // each gets one level deeper into the data structures, and allows twice as many
)

// Solve analyses a program, all of whose places are less than places. It and the
// methods of its result may run out of budget.
func Solve(p *m0.Program, places m0.Place) *Result {
	classes := make(classes, int(places)+1+len(p.Funcs))
	for i := range classes {
		classes[i] = m0.Place(i)
	}
	funcs := make([]function, len(p.Funcs))
	for i, f := range p.Funcs {
		funcs[i] = newFunction(f)
	}
	r := newResult(p, funcs, classes, exactSteps)
	for round := 0; r.attempt() != nil || len(r.crowded) > 0; round++ {
		r.mergeCrowds()
		last := round == mostRounds || round > 0 && len(r.crowded) == 0
		if r = r.again(); last {
			r.run()
			break
		}
		r.crowd = firstCrowd << round
	}
	r.settle()
	r.crowd, *r.meter = 0, *newMeter(p, mergedSteps) // the questions have a budget of their own
	return r
}

// again returns an empty result that has the memory of r, which each round would
// otherwise leave to the collector.
func (r *Result) again() *Result {
	next := newResult(r.prog, r.funcs, r.classes, mergedSteps)
	next.reuse(&r.graph)
	clear(r.results)
	clear(r.loads.nodes)
	clear(r.stores.nodes)
	next.results, next.loads.nodes, next.stores.nodes = r.results, r.loads.nodes, r.stores.nodes
	return next
}

func (r *Result) attempt() (err error) {
	defer budget.Catch(&err)
	r.run()
	return nil
}

func (r *Result) mergeCrowds() {
	for n := range r.crowded {
		var variable, literal, function m0.Place // the first of each kind; kinds stay apart
		for _, member := range r.members(n) {
			p, first := r.targets[member].place, &variable
			switch {
			case p == m0.InputPlace || p == r.foreign:
				continue
			case p > r.foreign:
				first = &function
			case r.literals[p]:
				first = &literal
			}
			*first = cmp.Or(*first, p)
			r.classes.union(*first, p)
		}
	}
}

// classes leads from each place towards the least of those that are taken as one.
type classes []m0.Place

func (c classes) find(p m0.Place) m0.Place {
	for c[p] != p {
		p, c[p] = c[p], c[c[p]]
	}
	return p
}

func (c classes) union(a, b m0.Place) {
	a, b = c.find(a), c.find(b)
	c[max(a, b)] = min(a, b)
}

// Alone reports whether the place of a region stands only for itself.
func (r *Result) Alone(p m0.Place) bool { return r.merged[p] == nil }

// Places returns all that the places of some regions stand for, ascending.
func (r *Result) Places(regions []Region) []m0.Place {
	var all []m0.Place
	for _, region := range regions {
		all = append(all, region.Place)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	for _, p := range all {
		all = append(all, r.merged[p]...)
	}
	r.spend(len(all) / 4)
	slices.Sort(all)
	return all
}
