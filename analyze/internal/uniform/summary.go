package uniform

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// A summary is what a function does for all callers that give it like arguments, and
// like values wherever it reads. It is made in terms of its own, so that it rests on no
// more than that.
type summary struct {
	args           []Value
	reads          []reading
	writes         []writing
	result         Value
	returns        bool
	finalizes      bool
	casts          bool    // it makes collectives
	needs, colours *colour // at its start and its end
	revisions      int     // of the summaries that it stands for
	body           *Body
}

// A reading is a region and what it held at the start.
type reading struct {
	region
	Value
	exists, many bool
}

// A writing is what has become of an object.
type writing struct {
	place         m0.Place
	before, after *object
	pieces        []piece // those that have changed: first the spreads, then the cells
	spreads       int
	whole         bool // more has changed, so the summary fits only an object like before
}

// calls are those of a function whose arguments may lead to the same places.
type calls struct {
	fn   *m0.Func
	hash uint64
}

// After so many summaries of a function for the same pointers, one stands for all further
// calls. A function that communicates gets more, as its arguments are tags and flags.
const (
	exactQuiet   = 2
	exactTalking = 6

	// So often that one is made anew just to keep the evidence that a call brings.
	keenRevisions = 12
)

func (a *analysis) touch(r region) { a.building.touched[r] = true }

func (a *analysis) summaryOf(s *state, fn *m0.Func, passed []Value) *summary {
	exact := exactQuiet
	if a.Talks[fn.ID] {
		exact = exactTalking
	}
	args := make([]Value, min(len(passed), len(fn.Params)))
	for i := range args {
		args[i] = passed[i].portable()
		if !args[i].Term.Closed() || args[i].to != nil && !a.Talks[fn.ID] {
			args[i].Term = nil
		}
	}
	if d := a.drafts[fn]; d != nil {
		return a.reenter(d, s, args)
	}
	if d := a.cycles[fn]; d != nil {
		return a.reopen(d, s, args)
	}
	key := calls{fn, hash(args)}
	var last *summary
	count := 0
	for _, sum := range slices.Backward(a.summaries[key]) {
		if !slices.EqualFunc(sum.args, args, func(old, now Value) bool { return old.to.equal(now.to) }) {
			continue
		}
		last, count = cmp.Or(last, sum), count+1
		if slices.EqualFunc(sum.args, args, alike) && a.fits(s, sum, false) {
			return sum
		}
	}
	start := s.snapshot()
	if count >= exact {
		a.keen = last.revisions < keenRevisions
		if a.covers(last, s, args) {
			return last
		}
		for i := range args {
			args[i] = a.generalised(args[i], last.args[i])
		}
		a.include(start, last)
	}
	era := a.era
	d := a.summarise(fn, args, start)
	if count >= exact {
		d.revisions = last.revisions + 1
	}
	if d.restsOn == nil && d.cycle == nil && a.era == era {
		if count > exact { // it stands for the last
			a.summaries[key] = slices.DeleteFunc(a.summaries[key], func(sum *summary) bool { return sum == last })
		}
		a.summaries[key] = append(a.summaries[key], &d.summary)
	}
	return &d.summary
}

// covers reports whether a summary stands for a call, among others.
func (a *analysis) covers(sum *summary, s *state, args []Value) bool {
	return len(args) >= len(sum.args) && slices.EqualFunc(sum.args, args[:len(sum.args)], a.standsFor) && a.fits(s, sum, true)
}

func hash(args []Value) (h uint64) {
	const prime = 1099511628211
	for _, v := range args {
		if h *= prime; v.to.leadsToMemory() {
			h ^= uint64(v.to.list[0].place)
		}
	}
	return h
}

func closedTerm(v Value) *Term {
	if v.Term.Closed() {
		return v.Term
	}
	return nil
}

func alike(old, now Value) bool {
	return closedTerm(old) == closedTerm(now) && old.portable().like(now.portable().Agreement) && old.to.equal(now.to)
}

// standsFor reports whether what holds for old holds for now. What only now assumes is
// assumed throughout. Evidence stands only for evidence, so that it stays true.
func (a *analysis) standsFor(old, now Value) bool {
	old, now = old.portable(), now.portable()
	if old.Term.Closed() && old.Term != now.Term || old.to.union(now.to) != old.to ||
		old.Level != now.Level && (old.Level == Same || old.Level == Differs || a.keen && now.Level == Differs) || old.and(now.Agreement).Within != old.Within {
		return false
	}
	if old.Level == Same || old.Within != nil {
		a.result.Assumes |= now.Assumes &^ old.Assumes
	}
	return true
}

// generalised returns a value that stands for two.
func (a *analysis) generalised(now, old Value) Value {
	v := either(a.named(now.portable()), old.portable())
	if a.keen && now.Level == Differs {
		v.Level, v.Why = Differs, now.Why
	} else if now.Level != old.Level {
		v.Agreement = v.withoutEvidence()
	}
	if !v.Term.Closed() {
		v = mix(v, none)
	}
	return v
}

// fits reports whether the memory of s is as at the start of a summary or, if loosely is
// set, one of those that this stands for.
func (a *analysis) fits(s *state, sum *summary, loosely bool) bool {
	if !s.colours.has(sum.needs) {
		return false
	}
	like := alike
	if loosely {
		like = a.standsFor
	}
	for i := range sum.reads {
		r := &sum.reads[i]
		a.meter.Spend(i % 4 / 3)
		o := a.object(s, r.place)
		if o == nil && loosely {
			continue
		}
		if (o != nil) != r.exists || o != nil && (o.many != r.many && (o.many || !loosely) || r.End > 0 && !like(r.Value, a.cell(o, r.Bytes))) {
			return false
		}
	}
	fits := true
	for _, w := range sum.writes {
		if o := a.object(s, w.place); w.whole && w.before != nil && o != nil && o != w.before {
			a.combine(w.before, o, func(old, now Value) Value {
				fits = fits && old != none && like(old, now) // a spread that it lacks would be wiped out
				return old
			})
		}
	}
	return fits
}

// include lets s stand for the start of an earlier summary too.
func (a *analysis) include(s *state, sum *summary) {
	for _, r := range sum.reads {
		if !r.exists {
			continue
		}
		o := cmp.Or(a.object(s, r.place), &object{rest: unset})
		if r.many && !o.many {
			o = a.changed(o)
			o.many = true
		}
		if now := a.cell(o, r.Bytes); r.End > 0 && !now.portable().covers(r.portable()) || r.End > 0 && now.Term.Closed() && now.Term != r.Term {
			if v := mix(a.generalised(now, r.Value), none); scalar(r.Bytes) {
				o = a.replace(o, r.Bytes, v)
			} else {
				if v.Level == Lost && now.Level == Differs {
					v.Level = Relayed // only that overrules evidence
				}
				o = a.add(o, r.Bytes, v)
			}
		}
		s.memory.set(s.owner, int(r.place), o)
	}
	for _, w := range sum.writes {
		if o := a.object(s, w.place); w.whole && w.before != nil && o != nil {
			s.memory.set(s.owner, int(w.place), a.combine(o, w.before, func(now, old Value) Value {
				if now == none {
					return a.named(mix(old.portable(), none))
				}
				if a.standsFor(now, old) {
					return now
				}
				return a.named(a.generalised(now, old))
			}))
		}
	}
}
