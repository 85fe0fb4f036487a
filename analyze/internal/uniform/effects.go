package uniform

import (
	"cmp"
	"maps"
	"slices"

	"mpidl/extract/m0"
)

func (a *analysis) noteWrites(d *draft, start, end *state) {
	d.writes = nil
	start.memory.diff(end.memory, func(key int, before, after *object) {
		a.meter.Spend(1)
		w := writing{place: m0.Place(key)}
		if w.before, w.after = cmp.Or(before, a.initial(w.place)), cmp.Or(after, a.initial(w.place)); w.after == nil {
			return
		}
		d.touched[region{place: w.place}] = true
		w.whole = w.before == nil || w.before.rest != w.after.rest || !slices.Equal(w.before.blocks, w.after.blocks) ||
			w.before.filled != w.after.filled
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
	a.dropGarbage(d)
}

// dropGarbage leaves out the new objects that no caller can get at, such as scratch
// arrays. Should a pointer that may lead anywhere be one to them, what it reads is Lost.
func (a *analysis) dropGarbage(d *draft) {
	unreached := map[m0.Place]*object{}
	for _, w := range d.writes {
		if w.before == nil && w.place < a.Places && !a.sought[w.place] {
			unreached[w.place] = w.after
		}
	}
	var follow func(v Value)
	visit := func(o *object) {
		for _, layer := range [...][]piece{o.cells, o.spreads, o.blocks} {
			for i := range layer {
				follow(layer[i].Value)
			}
		}
		follow(o.rest)
	}
	follow = func(v Value) {
		for i := 0; v.to != nil && i < len(v.to.list); i++ {
			if o := unreached[v.to.list[i].place]; o != nil {
				delete(unreached, v.to.list[i].place)
				visit(o)
			}
		}
	}
	follow(d.result)
	for i := 0; i < len(d.writes) && len(unreached) > 0; i++ {
		if unreached[d.writes[i].place] == nil {
			visit(d.writes[i].after)
		}
	}
	for _, to := range a.areas {
		if len(unreached) == 0 {
			break
		}
		follow(Value{to: to})
	}
	for place := range unreached {
		a.discarded[place] = true
	}
	d.writes = slices.DeleteFunc(d.writes, func(w writing) bool { return unreached[w.place] != nil })
}

func (a *analysis) noteReads(d *draft) {
	a.meter.Spend(len(d.touched) / 2)
	d.reads = nil
	for _, r := range slices.SortedFunc(maps.Keys(d.touched), func(x, y region) int {
		return cmp.Or(cmp.Compare(x.place, y.place), cmp.Compare(x.Start, y.Start), cmp.Compare(x.End, y.End),
			cmp.Compare(x.Stride, y.Stride), cmp.Compare(x.Width, y.Width))
	}) {
		o := a.object(d.start, r.place)
		switch last := len(d.reads) - 1; {
		case o == nil && last >= 0 && d.reads[last].place == r.place:
		case o == nil:
			d.reads = append(d.reads, reading{region: region{place: r.place}})
		case a.isDead(r.place, d) || r.place < a.Places && a.homes[r.place] == d.body.Func && !d.called:
		case r.End == 0:
			d.reads = append(d.reads, reading{region: r, exists: true, many: o.many})
		default:
			d.reads = append(d.reads, reading{r, a.cell(o, r.Bytes), true, o.many})
		}
	}
}

// isDead reports whether no caller of a draft can have anything in a place: it is a literal, or a
// local of a function that is not running, nor part of a cycle that is, and cannot be a later caller.
func (a *analysis) isDead(p m0.Place, d *draft) bool {
	if p >= a.Places {
		return false
	}
	fn := a.homes[p]
	for f := a.frame; fn != nil && f != nil; f = f.caller {
		if f.fn == fn {
			return false
		}
	}
	return fn != nil && a.drafts[fn] == nil && a.heights[fn.ID] <= a.heights[d.body.Func.ID] || a.initials[p] == a.literal || a.initials[p] == a.pool
}

func (a *analysis) touchAll(sum *summary) {
	a.meter.Spend(len(sum.reads) / 4)
	for i := range sum.reads {
		a.touch(sum.reads[i].region)
	}
}

// applySummary makes the changes of a summary, and returns its result.
func (a *analysis) applySummary(s *state, sum *summary, args []Value) Value {
	terms := map[*Term]*Term{}
	for i, t := range sum.body.Params[:min(len(args), len(sum.body.Params))] {
		terms[t] = args[i].Term
	}
	translate := func(v Value) Value {
		v = v.portable()
		v.Term = a.rebuild(v.Term, func(t *Term) *Term {
			if terms[t] == nil {
				terms[t] = a.fresh(given)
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
		for _, p := range w.pieces[:w.spreads] {
			o = a.add(o, p.Bytes, translate(p.Value))
		}
		if cells := w.pieces[w.spreads:]; len(cells) > 0 {
			o = a.changed(o)
			o.cells = slices.Clone(o.cells)
			for _, p := range cells {
				if i := find(o.cells, p.Bytes); i >= 0 && !o.overlaps(i) {
					o.cells[i].Value = translate(p.Value)
				} else {
					o = a.replace(o, p.Bytes, translate(p.Value))
				}
			}
		}
		if w.after.many && !o.many {
			o = a.changed(o)
			o.many = true
		}
		s.memory.set(s.owner, int(w.place), o)
	}
	for c := sum.colours; c != nil; c = c.earlier {
		if s.colours.groupOf(c.term) != c.group {
			s.colours = &colour{c.term, c.group, s.colours}
		}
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
