package uniform

import (
	"cmp"
	"maps"
	"slices"

	"mpidl/extract/m0"
)

// A draft is a summary in the making.
//
// When a function turns out to call itself, each function of the cycle keeps one draft,
// whose start grows to stand for all its calls. The outermost is run again until nothing
// grows, and each of the others once in each such pass.
type draft struct {
	summary
	realm      realm
	start, end *state
	touched    map[region]bool

	outer *draft // while it runs, that of its caller
	base  *frame // likewise

	restsOn *draft   // one further out that it has called
	cycle   []*draft // once that is done
	pass    int64    // when it was last begun
	called  bool     // its result has been used before it was done
	grown   bool
}

func (d *draft) outermost() *draft {
	for d.restsOn != nil {
		d = d.restsOn
	}
	return d
}

// summarise runs a function from a state, which it uses up.
func (a *analysis) summarise(fn *m0.Func, args []Value, start *state) *draft {
	around := a.realm
	a.newRealm(a.Talks[fn.ID])
	d := &draft{realm: a.realm, touched: map[region]bool{}, start: start}
	d.args, d.body = slices.Clone(args), &Body{Func: fn, open: true}
	for i := range d.args {
		d.args[i].Term = cmp.Or(d.args[i].Term, a.fresh(given))
	}
	start.epoch, start.sent, start.colours = a.fresh(atom), nil, start.colours.lasting()
	if a.Calls.Recursive[fn.ID] || !a.Talks[fn.ID] {
		start.colours = nil
	}
	d.needs = start.colours
	a.realm, a.drafts[fn] = around, d
	a.finish(d)
	return d
}

// finish runs a draft until it stands, or turns out to rest on another.
func (a *analysis) finish(d *draft) {
	for a.revise(d); d.grown && d.restsOn == nil; {
		a.revise(d)
	}
	if d.restsOn != nil {
		return
	}
	var cycle []*draft
	for _, e := range a.drafts {
		if e.outermost() != d {
			continue
		}
		if cycle = append(cycle, e); e != d && e.pass >= d.pass { // a read goes round the cycle by only one call in each pass
			maps.Copy(e.touched, d.touched)
			a.noteReads(e)
		}
	}
	for _, e := range cycle {
		delete(a.drafts, e.body.Func)
	}
	for _, e := range cycle {
		if e.body.open, e.body.Recursive = false, d.called; d.called { // the locals of the cycle are gone
			e.writes = slices.DeleteFunc(e.writes, func(w writing) bool { return a.isDead(w.place, e) })
			e.reads = slices.DeleteFunc(e.reads, func(r reading) bool { return a.isDead(r.place, e) })
		}
		if len(cycle) > 1 && e.pass >= d.pass {
			e.cycle, a.cycles[e.body.Func] = cycle, e
		}
	}
	if len(cycle) == 1 && d.cycle == nil {
		d.start, d.end, d.touched, d.realm = nil, nil, nil, realm{}
	}
}

// reopen handles a call into a cycle of several functions that has been run before. One
// set of drafts serves all such calls, or each way in would cost a run of the whole cycle.
func (a *analysis) reopen(d *draft, s *state, args []Value) *summary {
	if a.keen = false; d.pass > 0 && a.covers(&d.summary, s, args) {
		return &d.summary
	}
	for _, e := range d.cycle {
		if a.drafts[e.body.Func] == nil {
			a.drafts[e.body.Func], e.restsOn, e.pass, e.body.open = e, d, 0, true
		}
	}
	d.restsOn = nil
	a.grow(d, s, args)
	a.finish(d)
	return &d.summary
}

// grow lets the start of a draft stand for one more call, and reports whether it had to.
func (a *analysis) grow(d *draft, s *state, args []Value) bool {
	around, id := a.realm, d.realm.token.realm
	a.realm = d.realm
	grown := a.widenMemory(d.start, s, id)
	for i := range min(len(args), len(d.args)) {
		if v := a.widening(id)(d.args[i], args[i]); v != d.args[i] {
			d.args[i], grown = v, true
		}
	}
	a.realm = around
	return grown
}

// revise runs a draft once.
func (a *analysis) revise(d *draft) {
	around, outer, era := a.realm, a.outer, a.era
	a.serial++
	d.outer, d.base, d.pass, d.grown, d.body.Params = a.building, a.frame, a.serial, false, []*Term{}
	a.realm, a.outer, a.building = d.realm, nil, d
	for _, v := range d.args {
		d.body.Params = append(d.body.Params, v.Term)
	}
	first := d.start.snapshot()
	after, result := a.run(d.body.Func, nil, d.args, first.snapshot())
	d.body.Steps, d.finalizes = after.history.since(nil), after.finalized
	if !after.ended {
		grown := d.end == nil
		if grown {
			d.end, d.result, d.returns = after, result, true
		} else {
			next := a.widening(-d.realm.token.realm)(d.result, result)
			grown = a.widenMemory(d.end, after, -d.realm.token.realm) || next != d.result
			d.result = next
		}
		d.colours = after.colours.lasting()
		d.grown, d.casts = d.grown || grown && d.called, d.casts || after.epoch != first.epoch
		a.noteWrites(d, first, d.end)
	}
	a.noteReads(d)
	d.grown = d.grown || a.era != era && (d.called || d.restsOn != nil || d.cycle != nil)
	a.realm, a.outer, a.building = around, outer, d.outer
	if d.outermost().grown = d.outermost().grown || d.grown; a.building != nil {
		a.touchAll(&d.summary)
	}
}

func (a *analysis) widenMemory(s, u *state, id int64) bool {
	return a.combineMemory(s, u, a.widening(id))
}

// reenter handles a call of a function that has a draft. The locals of the functions in
// the cycle then exist several times.
func (a *analysis) reenter(d *draft, s *state, args []Value) *summary {
	head := d.outermost()
	for inner := a.building; inner != head; inner = inner.outer {
		inner.restsOn = head
	}
	start := s.snapshot()
	for f := a.frame; f != head.base; f = f.caller {
		for _, v := range f.fn.Locals {
			if o := a.object(start, v.Place); !o.many && a.homes[v.Place] != nil {
				o = a.changed(o)
				o.many = true
				start.memory.set(start.owner, int(v.Place), o)
			}
		}
	}
	grown := a.grow(d, start, args)
	if d.called = true; d.pass < head.pass {
		a.revise(d)
	} else {
		head.grown = head.grown || grown
	}
	return &d.summary
}
