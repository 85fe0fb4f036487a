// Package pointsto says where each pointer may lead: to which places, and to which
// bytes of their objects.
//
// It is Andersen's analysis, without regard to order or calling context. It goes by
// offsets and not by types, so casts and unions need no care, and follows the bits of
// a pointer through numbers and messages. It takes for granted that no access leaves
// its object, nor an index its array, and that no pointer is rebuilt by tests alone.
package pointsto

import (
	"cmp"
	"encoding/binary"
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/extract/m0"
)

// The steps allowed for each instruction. Of the applications that were tried, those
// whose pointers can be followed exactly need about 7, and the most entangled about 20
// once its places are merged.
const (
	exactSteps  = 15
	mergedSteps = 100
)

// A Result answers questions about one program. It works out on demand what no
// other pointer depends on, so it is for one goroutine at a time.
type Result struct {
	graph
	prog     *m0.Program
	funcs    []function
	literals []bool   // by place
	foreign  m0.Place // stands for whatever unseen code can point to
	given    int      // the node of what is given to such code; 0 if there is none
	escaped  []bool   // by place

	classes classes
	merged  map[m0.Place][]m0.Place // the others of each class

	targets       []derivation
	numbers       map[target]int
	results       map[operation]int
	loads, stores cells

	sets   map[string]int     // a node for each set that was asked about, by its members
	alike  map[int]int        // from a node to that one
	places map[int][]m0.Place // of such a node
	areas  map[operation]*Area
}

func newMeter(p *m0.Program, steps int) *budget.Meter {
	return budget.New("following its pointers", p, steps)
}

// newResult takes over the funcs of any earlier result.
func newResult(p *m0.Program, funcs []function, classes classes, steps int) *Result {
	meter, places := newMeter(p, steps), m0.Place(len(classes)-1-len(p.Funcs))
	r := &Result{
		graph: newGraph(meter), prog: p, funcs: funcs, foreign: places,
		classes: classes, merged: map[m0.Place][]m0.Place{}, places: map[int][]m0.Place{},
		literals: make([]bool, places), escaped: make([]bool, len(classes)),
		numbers: map[target]int{}, results: map[operation]int{},
		loads: cells{map[Region]int{}, NewIndex[int](meter)}, stores: cells{map[Region]int{}, NewIndex[int](meter)},
		sets: map[string]int{}, alike: map[int]int{}, areas: map[operation]*Area{},
	}
	for i := range classes {
		if place := m0.Place(i); classes.find(place) != place {
			r.merged[classes.find(place)] = append(r.merged[classes.find(place)], place)
		}
	}
	for _, v := range p.Globals {
		r.literals[v.Place] = v.Text != ""
	}
	for _, f := range funcs {
		clear(f.slots)
	}
	return r
}

func (r *Result) run() {
	r.store(r.addressOf(m0.InputPlace), m0.NoEnd, r.addressOf(m0.InputPlace))
	if r.prog.Entry == m0.None {
		r.openUp()
	}
	for fn, f := range r.prog.Funcs {
		for pc := range f.Code {
			r.constrain(fn, &f.Code[pc])
		}
	}
	r.solve()
}

// A Region is some bytes of each object of a place, and of the Places that it
// stands for.
type Region struct {
	Place m0.Place
	m0.Bytes
}

// An Area is the memory that one access may touch. It is never changed, and like
// accesses through pointers with the same targets share one.
type Area struct {
	Regions []Region   // by ascending place
	Places  []m0.Place // all that the regions stand for
	Cover   m0.Bytes   // includes the bytes of each region

	// Foreign says that it may also be anything that has Escaped. No run of the
	// search gets past a call of unseen code, so the search may leave that out.
	Foreign bool
}

// Escaped reports whether code that is not seen may get at a place.
func (r *Result) Escaped(p m0.Place) bool { return r.escaped[r.classes.find(p)] }

// Scalar returns the area of a Load or a Store of type t at addr.
func (r *Result) Scalar(fn int, addr *m0.Expr, t m0.Type) *Area {
	return r.area(r.address(fn, addr, t.Size()), widthOf(t))
}

// Range returns the area of so many bytes, maybe NoEnd, at addr, which may be nil.
func (r *Result) Range(fn int, addr *m0.Expr, size int64) *Area {
	return r.area(r.value(fn, addr), size)
}

// Object returns all of the objects that addr, which may be nil, points into.
func (r *Result) Object(fn int, addr *m0.Expr) *Area {
	return r.area(r.value(fn, addr).plus(anywhere), m0.NoEnd)
}

// Held returns all of the objects that the pointers in a place point into.
func (r *Result) Held(p m0.Place) *Area {
	return r.area(r.load(r.addressOf(p), m0.NoEnd).plus(anywhere), m0.NoEnd)
}

func (r *Result) area(p pointer, width int64) *Area {
	r.solve()
	key := operation{pointer: pointer{r.firstAlike(p.node), p.by}, operand: width}
	if a := r.areas[key]; a != nil {
		return a
	}
	a := &Area{}
	for _, member := range r.members(p.node) {
		r.spend(1)
		switch region := r.regionOf(member, p.by, width); {
		case region.Place == r.foreign:
			a.Foreign = true
		case region.Place < r.foreign:
			a.Regions = append(a.Regions, region)
		}
	}
	if r.places[key.node] == nil {
		r.places[key.node] = r.Places(a.Regions)
	}
	a.Regions = slices.DeleteFunc(a.Regions, func(region Region) bool { return region.Start >= region.End })
	slices.SortStableFunc(a.Regions, func(x, y Region) int { return cmp.Compare(x.Place, y.Place) })
	a.Regions = slices.Compact(a.Regions)
	for _, region := range a.Regions {
		a.Cover = cmp.Or(a.Cover, region.Bytes).Cover(region.Bytes)
	}
	a.Places, r.areas[key] = r.places[key.node], a
	return a
}

// firstAlike returns the first node that was asked about and has the same set as n.
// A question only adds nodes that read, so a set that is solved stays as it is.
func (r *Result) firstAlike(n int) int {
	n = r.find(n)
	if _, ok := r.alike[n]; !ok {
		var key []byte
		for _, member := range r.members(n) {
			key = binary.AppendUvarint(key, uint64(member))
		}
		r.spend(len(key) / 8)
		if _, ok := r.sets[string(key)]; !ok {
			r.sets[string(key)] = n
		}
		r.alike[n] = r.sets[string(key)]
	}
	return r.alike[n]
}
