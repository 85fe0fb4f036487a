package everysize

import (
	"slices"
	"sort"
)

// A regime is the sizes lo, lo+step, and so on up to hi.
type regime struct{ lo, hi, step int64 }

func (g regime) trimmed() regime { return regime{g.lo, g.hi - mod(g.hi-g.lo, g.step), g.step} }

// A plan says how finely sizes and ranks are told apart. It starts coarse, and
// each question that it cannot answer replaces it with finer ones.
type plan struct {
	sizes   regime
	cuts    []linear // ranks at which a stretch begins: c, or size + c
	modulus int64    // of the ranks; it divides sizes.step
	unroll  int      // the trips after which a loop is folded
	phased  bool     // even and odd trips of a folded loop are kept apart

	master *linear // the rank that receives from any source, if one does
}

// The limits of a plan.
const (
	mostCuts    = 24
	mostModulus = 16
	fewTrips    = 2
	manyTrips   = 32
)

// A stretch is the ranks lo to hi. It holds one fixed rank, or at every size of
// the regime at least one rank of each residue.
type stretch struct {
	lo, hi linear
	first  int // its classes start here, and are ordered by residue
}

func (s *stretch) fixed() bool { return s.lo == s.hi }

// A class is the ranks of a stretch that have one residue.
type class struct {
	stretch
	id      int
	residue int64
}

// rank returns what a member of c knows its rank to be.
func (c *class) rank() linear {
	if c.fixed() {
		return c.lo
	}
	return linear{r: 1}
}

// size returns the size, which is a constant if the regime has only one.
func (a *attempt) size() linear {
	if a.sizes.lo == a.sizes.hi {
		return constant(a.sizes.lo)
	}
	return linear{n: 1}
}

// simplest returns an absolute rank of a coarser plan as this one writes it.
func (a *attempt) simplest(rank linear) linear { return a.size().times(rank.n).add(rank.c) }

// layOut divides the ranks into stretches and classes.
func (a *attempt) layOut() {
	a.spend(len(a.cuts) + 10)
	if a.master != nil {
		a.master = new(a.simplest(*a.master))
	}
	bounds := []linear{constant(0), a.size()}
	for _, cut := range a.cuts {
		cut = a.simplest(cut)
		if i := slices.IndexFunc(bounds, func(b linear) bool { return a.holds(b.minus(cut)) }); i > 0 && bounds[i] != cut {
			bounds = slices.Insert(bounds, i, cut)
		}
	}
	for i, lo := range bounds[:len(bounds)-1] {
		length := bounds[i+1].minus(lo)
		switch {
		case length.isConstant() && length.c <= max(a.modulus, 2):
			for k := range length.c {
				a.addStretch(lo.add(k), lo.add(k))
			}
		case a.holds(length.add(-a.modulus)):
			a.addStretch(lo, bounds[i+1].add(-1))
		default:
			a.splitSizes(a.sizes.lo)
		}
	}
}

func (a *attempt) addStretch(lo, hi linear) {
	s := stretch{lo, hi, len(a.classes)}
	a.stretches = append(a.stretches, s)
	for residue := range a.modulus {
		if residue == 0 || !s.fixed() {
			a.classes = append(a.classes, class{s, len(a.classes), residue})
		}
	}
}

// fixedAt returns the class of a fixed rank, or nil if rank is none.
func (a *attempt) fixedAt(rank linear) *class {
	for i := range a.classes {
		if c := &a.classes[i]; c.fixed() && c.lo == rank {
			return c
		}
	}
	return nil
}

// splitSizes divides the regime after one of its sizes, which is not its last.
func (a *attempt) splitSizes(last int64) {
	below, above := a.plan, a.plan
	below.sizes.hi, above.sizes.lo = last, last+a.sizes.step
	a.refine(below, above)
}

// cutAt makes stretches begin at the given ranks.
func (a *attempt) cutAt(ranks ...linear) {
	finer := a.plan
	if finer.cuts = slices.Concat(a.cuts, ranks); len(finer.cuts) > mostCuts {
		a.giveUp("too many ranks are special")
	}
	a.refine(finer)
}

// holds reports whether the absolute x is at least 0, at all sizes or at none.
func (a *attempt) holds(x linear) bool {
	g := a.sizes
	first := x.at(g.lo, 0) >= 0
	if first != (x.at(g.hi, 0) >= 0) {
		alike := sort.Search(int((g.hi-g.lo)/g.step), func(i int) bool { return x.at(g.lo+int64(i)*g.step, 0) >= 0 != first })
		a.splitSizes(g.lo + int64(alike-1)*g.step)
	}
	return first
}

// extremes returns the least and greatest value of x in c, up to a size.
func (a *attempt) extremes(x linear, c *class, size int64) (lo, hi int64) {
	p, q := x, x
	if x.r != 0 {
		p, q = x.with(c.lo), x.with(c.hi)
	}
	least, greatest := a.sizes.lo, max(a.sizes.lo, min(a.sizes.hi, size))
	corners := [...]int64{p.at(least, 0), p.at(greatest, 0), q.at(least, 0), q.at(greatest, 0)}
	return slices.Min(corners[:]), slices.Max(corners[:])
}

// A viewer asks questions about the generic member of a class.
type viewer struct {
	*attempt
	focus *class

	// vague is set where an answer is not worth a finer plan.
	vague bool

	counts span // where the counter lies, during a seek
}

// notNegative reports whether x >= 0, if that is the same all over the class.
func (v *viewer) notNegative(x linear) (yes, known bool) {
	if lo, hi := v.extremes(x, v.focus, MaxSize); lo >= 0 || hi < 0 || v.vague {
		return lo >= 0, lo >= 0 || hi < 0
	}
	if x.r == 0 {
		return v.holds(x), true
	}
	if x.r < 0 {
		yes, known = v.notNegative(x.times(-1).add(-1))
		return !yes, known
	}
	if yes = v.holds(x.with(v.focus.lo)); yes == v.holds(x.with(v.focus.hi)) {
		return yes, true
	}
	if v.focus.id >= 0 && (x.n == 0 || x.n == -x.r) {
		v.cutAt(linear{n: -x.n / x.r, c: -(x.c - mod(x.c, x.r)) / x.r})
	}
	return false, false
}

// zero reports whether x == 0, if that is the same all over the class.
func (v *viewer) zero(x linear) (yes, known bool) {
	if lo, hi := v.extremes(x, v.focus, MaxSize); lo > 0 || hi < 0 {
		return false, true
	}
	above, sure := v.notNegative(x)
	if sure && !above {
		return false, true
	}
	below, known := v.notNegative(x.times(-1))
	return above && below, known && (sure || !below)
}

// surely reports whether x >= 0 is known to hold.
func (v *viewer) surely(x linear) bool {
	yes, known := v.notNegative(x)
	return yes && known
}

// residue returns x modulo m, if that is the same all over the class.
func (v *viewer) residue(x linear, m int64) (residue int64, known bool) {
	ranks := v.modulus
	if x.r%m != 0 {
		ranks = lcm(ranks, m)
	}
	step := lcm(v.sizes.step, ranks)
	if x.n%m != 0 {
		step = lcm(step, m)
	}
	switch {
	case x.r != 0 && v.focus.id < 0:
	case ranks == v.modulus && step == v.sizes.step:
		return mod(x.at(v.sizes.lo, v.focus.residue), m), true
	case !v.vague && step <= mostModulus:
		var plans []plan
		for lo := v.sizes.lo; lo < v.sizes.lo+step && lo <= v.sizes.hi; lo += v.sizes.step {
			finer := v.plan
			finer.sizes, finer.modulus = regime{lo, v.sizes.hi, step}.trimmed(), ranks
			plans = append(plans, finer)
		}
		v.refine(plans...)
	}
	return 0, false
}
