package uniform

import (
	"cmp"
	"maps"
	"slices"

	"mpidl/extract/m0"
)

// A summary is what a function does for all callers that give it like arguments, and
// like values wherever it reads. It is made in terms of its own, so that it rests on no
// more than that.
type summary struct {
	args    []Value
	reads   []reading
	writes  []writing
	result  Value
	returns bool
	casts   bool // it makes collectives
	body    *Body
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

type summaries struct {
	byArgs map[uint64][]*summary
	count  int
}

// A draft is a summary in the making.
type draft struct {
	summary
	outer   *draft
	base    *frame // that of its caller
	touched map[region]bool

	// These are set when the function turns out to call itself.
	start       *state // it has grown to stand for the starts of the inner calls
	id          int64
	grown       bool
	recursive   bool
	provisional bool // it rests on a draft further out
}

// After so many summaries of a function, the constants among its arguments are let go,
// and after so many for the same arguments, one may stand for more than its own memory.
const (
	exactQuiet   = 3
	exactTalking = 24
	exactMemory  = 3
)

func (a *analysis) touch(r region) { a.building.touched[r] = true }

func (a *analysis) summaryOf(s *state, in *m0.Instr, fn *m0.Func, given []Value) *summary {
	known := a.summaries[fn.ID]
	if known == nil {
		known = &summaries{byArgs: map[uint64][]*summary{}}
		a.summaries[fn.ID] = known
	}
	args := make([]Value, min(len(given), len(fn.Params)))
	for i := range args {
		args[i] = given[i].portable()
		if !args[i].Term.Closed() || known.count >= exactTalking || known.count >= exactQuiet && !a.Talks[fn.ID] {
			args[i].Term = nil
		}
		if slot := fn.Params[i]; slot != m0.None {
			args[i].Why = args[i].Why.then(in, fn.Slots[slot].Name, false)
		}
	}
	for d := a.building; d != nil; d = d.outer {
		if d.body.Func == fn {
			return a.reenter(d, s, args)
		}
	}
	key, count := hash(args), 0
	var last *summary
	for _, sum := range slices.Backward(known.byArgs[key]) {
		if slices.EqualFunc(sum.args, args, alike) {
			if last, count = cmp.Or(last, sum), count+1; count <= exactMemory && a.fits(s, sum, alike) {
				return sum
			}
		}
	}
	start := s.snapshot()
	if count >= exactMemory {
		if a.fits(s, last, standsFor) {
			return last
		}
		a.include(start, last)
	}
	d := a.summarise(fn, args, start)
	if !d.provisional {
		known.byArgs[key] = append(known.byArgs[key], &d.summary)
		known.count++
	}
	return &d.summary
}

func hash(args []Value) (h uint64) {
	const prime = 1099511628211
	for _, v := range args {
		if h = (h ^ uint64(v.Level)) * prime; v.to.leadsToMemory() {
			h = (h ^ uint64(v.to.list[0].place)) * prime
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

func standsFor(old, now Value) bool {
	return (!old.Term.Closed() || old.Term == now.Term) && old.portable().covers(now.portable())
}

// fits reports whether the memory of s is as a summary needs it.
func (a *analysis) fits(s *state, sum *summary, like func(old, now Value) bool) bool {
	for i := range sum.reads {
		r := &sum.reads[i]
		a.meter.Spend(i % 4 / 3)
		o := a.object(s, r.place)
		if (o != nil) != r.exists || o != nil && (o.many != r.many || r.End > 0 && !like(r.Value, a.cell(o, r.Bytes))) {
			return false
		}
	}
	fits := true
	for _, w := range sum.writes {
		if o := a.object(s, w.place); w.whole && w.before != nil && o != w.before {
			a.combine(w.before, o, func(old, now Value) Value {
				fits = fits && like(old, now)
				return old
			})
		}
	}
	return fits
}

// include lets s stand for the start of an earlier summary too.
func (a *analysis) include(s *state, sum *summary) {
	for _, r := range sum.reads {
		if o := a.object(s, r.place); o != nil && r.exists && r.End > 0 && !standsFor(a.cell(o, r.Bytes), r.Value) {
			s.memory.set(s.owner, int(r.place), a.add(o, r.Bytes, mix(r.portable(), none)))
		}
	}
}

// summarise runs a function from a state, which it uses up.
func (a *analysis) summarise(fn *m0.Func, args []Value, start *state) *draft {
	realm, outer := a.realm, a.outer
	d := &draft{outer: a.building, base: a.frame, touched: map[region]bool{}, start: start}
	a.newRealm()
	a.building, a.outer = d, nil
	d.id, d.args, d.body = int64(a.serial), slices.Clone(args), &Body{Func: fn, open: true}
	for i := range d.args {
		d.args[i] = a.named(d.args[i])
	}
	start.epoch, start.sent = a.fresh(atom), nil
	var end *state
	for d.grown = true; d.grown; {
		d.grown, d.body.Params = false, nil
		for _, v := range d.args {
			d.body.Params = append(d.body.Params, v.Term)
		}
		first := d.start.snapshot()
		after, result := a.run(fn, nil, d.args, first.snapshot())
		d.body.Steps = after.history.since(nil)
		switch {
		case after.ended:
			continue
		case end == nil:
			end, d.result, d.returns, d.grown = after, result, true, d.grown || d.recursive
		default:
			next := a.widening(-d.id)(d.result, result)
			d.grown = a.widenMemory(end, after, -d.id) || next != d.result || d.grown
			d.result = next
		}
		d.casts = d.casts || after.epoch != first.epoch
		a.noteWrites(d, first, end)
	}
	a.noteReads(d)
	d.body.open, d.start, d.touched = false, nil, nil
	a.realm, a.outer, a.building = realm, outer, d.outer
	if d.outer != nil {
		a.touchAll(&d.summary)
	}
	return d
}

func (a *analysis) widenMemory(s, u *state, id int64) bool {
	other := *u
	other.slots = s.slots
	return a.combineStates(s, &other, a.widening(id))
}

// reenter handles a call of a function that is being summarised. The outer call is run
// again until it stands for the inner ones too, with locals of which there are several.
func (a *analysis) reenter(d *draft, s *state, args []Value) *summary {
	for inner := a.building; inner != d; inner = inner.outer {
		inner.provisional = true
	}
	start := s.snapshot()
	for f := a.frame; f != d.base; f = f.caller {
		for _, v := range f.fn.Locals {
			if o := a.object(start, v.Place); !o.many {
				o = a.changed(o)
				o.many = true
				start.memory.set(start.owner, int(v.Place), o)
			}
		}
	}
	realm := a.realm
	a.realm = &Term{realm: int32(d.id)}
	d.grown, d.recursive = a.widenMemory(d.start, start, d.id) || d.grown, true
	for i := range min(len(args), len(d.args)) {
		if v := a.widening(d.id)(d.args[i], args[i]); v != d.args[i] {
			d.args[i], d.grown = v, true
		}
	}
	a.realm = realm
	return &d.summary
}

func (a *analysis) noteWrites(d *draft, start, end *state) {
	d.writes = nil
	start.memory.diff(end.memory, func(key int, before, after *object) {
		a.meter.Spend(1)
		w := writing{place: m0.Place(key)}
		if w.before, w.after = cmp.Or(before, a.initial(w.place)), cmp.Or(after, a.initial(w.place)); w.after == nil {
			return
		}
		d.touched[region{place: w.place}] = true
		w.whole = w.before == nil || w.before.rest != w.after.rest || !slices.Equal(w.before.blocks, w.after.blocks)
		changed := func(old, now []piece) {
			for i, p := range now {
				if j := match(old, i, p.Bytes); j < 0 || old[j].Value != p.Value {
					w.pieces, d.touched[region{w.place, p.Bytes}] = append(w.pieces, p), true
				}
			}
		}
		if !w.whole {
			changed(w.before.spreads, w.after.spreads)
			w.spreads = len(w.pieces)
			changed(w.before.cells, w.after.cells)
		}
		d.writes = append(d.writes, w)
	})
}

func (a *analysis) noteReads(d *draft) {
	a.meter.Spend(len(d.touched) / 2)
	for _, r := range slices.SortedFunc(maps.Keys(d.touched), func(x, y region) int {
		return cmp.Or(cmp.Compare(x.place, y.place), cmp.Compare(x.Start, y.Start), cmp.Compare(x.End, y.End),
			cmp.Compare(x.Stride, y.Stride), cmp.Compare(x.Width, y.Width))
	}) {
		o := a.object(d.start, r.place)
		switch last := len(d.reads) - 1; {
		case o == nil && last >= 0 && d.reads[last].place == r.place:
		case o == nil:
			d.reads = append(d.reads, reading{region: region{place: r.place}})
		case a.isDead(r.place, d.base):
		case r.End == 0:
			d.reads = append(d.reads, reading{region: r, exists: true, many: o.many})
		default:
			d.reads = append(d.reads, reading{r, a.cell(o, r.Bytes), true, o.many})
		}
	}
}

// isDead reports whether no caller can have anything in a place: it is a literal, or a
// local of a function that is neither running nor recursive.
func (a *analysis) isDead(p m0.Place, from *frame) bool {
	if p >= a.Places {
		return false
	}
	fn := a.homes[p]
	for f := from; fn != nil && f != nil; f = f.caller {
		if f.fn == fn {
			return false
		}
	}
	return fn != nil && !a.Calls.Recursive[fn.ID] || a.initials[p] == a.literal
}

func (a *analysis) touchAll(sum *summary) {
	a.meter.Spend(len(sum.reads) / 4)
	for i := range sum.reads {
		a.touch(sum.reads[i].region)
	}
}

// applySummary makes the changes of a summary, and returns its result.
func (a *analysis) applySummary(s *state, sum *summary, args []Value) Value {
	a.touchAll(sum)
	terms := map[*Term]*Term{}
	for i, t := range sum.body.Params[:min(len(args), len(sum.body.Params))] {
		terms[t] = args[i].Term
	}
	translate := func(v Value) Value {
		v = v.portable()
		v.Term = a.rebuild(v.Term, func(t *Term) *Term {
			if terms[t] == nil {
				terms[t] = a.fresh(atom)
			}
			return terms[t]
		})
		return a.named(v)
	}
	for _, w := range sum.writes {
		a.meter.Spend(1 + len(w.pieces))
		o := a.object(s, w.place)
		if w.whole || o == nil {
			o = a.translateObject(w, o, translate)
		}
		for i, p := range w.pieces {
			if i < w.spreads {
				o = a.add(o, p.Bytes, translate(p.Value))
			} else {
				o = a.replace(o, p.Bytes, translate(p.Value))
			}
		}
		if w.after.many && !o.many {
			o = a.changed(o)
			o.many = true
		}
		s.memory.set(s.owner, int(w.place), o)
	}
	if sum.casts {
		s.epoch = a.fresh(atom)
	}
	return translate(sum.result)
}

// translateObject returns the object that a summary leaves in place of now, which may be nil.
func (a *analysis) translateObject(w writing, now *object, translate func(Value) Value) *object {
	o := a.changed(w.after)
	o.cells, o.spreads, o.blocks, o.rest = slices.Clone(o.cells), slices.Clone(o.spreads), slices.Clone(o.blocks), translate(o.rest)
	for _, layer := range [...][]piece{o.spreads, o.blocks} {
		for i := range layer {
			layer[i].Value = translate(layer[i].Value)
		}
	}
	for i, p := range o.cells {
		if o.cells[i].Value = translate(p.Value); w.before != nil && now != nil && slices.Contains(w.before.cells, p) {
			o.cells[i].Value = a.named(a.cell(now, p.Bytes))
		}
	}
	return o
}
