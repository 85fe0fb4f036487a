package uniform

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// An object is the content of the objects of one place. It never changes.
//
// It has three layers. A cell tells all about its own bytes. Any other bytes hold what
// a spread has put there, or else what lies below: a block, or the rest.
type object struct {
	cells   []piece // scalars
	spreads []piece // what may have been written somewhere in a range
	blocks  []piece // what was surely written to all of a range
	rest    Value

	many    bool // there may be several, so no write surely replaces anything
	version int64
	filled  int64 // the version in which a block was last written, which removes cells
}

type piece struct {
	m0.Bytes
	Value
}

// mostPieces bounds a layer, and with it the cost of a write.
const mostPieces = 200

var everything = m0.Bytes{End: m0.NoEnd}

func scalar(b m0.Bytes) bool { return b.Stride == 0 && b.End-b.Start <= m0.Ptr.Size() }

func contains(outer, inner m0.Bytes) bool {
	return outer == inner || outer.Stride == 0 && outer.Start <= inner.Start && inner.End <= outer.End
}

func find(layer []piece, b m0.Bytes) int {
	for i := range layer {
		if layer[i].Start == b.Start && layer[i].Bytes == b {
			return i
		}
	}
	return -1
}

// overlaps reports whether cell i shares bytes with another, as in a union.
func (o *object) overlaps(i int) bool {
	for j := range o.cells {
		if p, q := &o.cells[i], &o.cells[j]; i != j && p.Start < q.End && q.Start < p.End {
			return true
		}
	}
	return false
}

// below returns what the lowest layer holds in some bytes.
func (o *object) below(b m0.Bytes) Value {
	v, best := o.rest, everything
	for i := range o.blocks {
		if p := &o.blocks[i]; contains(p.Bytes, b) && contains(best, p.Bytes) {
			v, best = p.Value, p.Bytes
		}
	}
	for i := range o.blocks {
		if p := &o.blocks[i]; p.Overlaps(b) && !contains(p.Bytes, b) {
			v = either(v, p.Value)
		}
	}
	return v
}

// read returns what some bytes hold. It has a term only if it is that of one cell, or
// whole is set and it is that of all of a block.
func (o *object) read(b m0.Bytes) (v Value, whole bool) {
	if i := find(o.cells, b); i >= 0 {
		return o.cells[i].Value, false
	}
	var covered int64
	for i := range o.cells {
		if p := &o.cells[i]; p.Overlaps(b) {
			v = mix(v, p.Value)
			if !slices.ContainsFunc(o.cells[:i], func(q piece) bool { return q.Overlaps(p.Bytes) }) && b.End != m0.NoEnd {
				covered += min(p.End, b.End) - max(p.Start, b.Start)
			}
		}
	}
	if b.Stride == 0 && covered == b.End-b.Start {
		return v, false
	}
	for i := range o.spreads {
		if p := &o.spreads[i]; p.Overlaps(b) {
			v = mix(v, p.Value)
		}
	}
	if v == none {
		return o.below(b), true
	}
	return mix(v, o.below(b)), false
}

// mix returns a value that may have bytes of both.
func mix(a, b Value) Value {
	v := either(a, b)
	if v.Term = nil; v == none {
		v.to = nowhere
	}
	return v
}

// nowhere keeps a value without a term apart from none.
var nowhere = &targets{}

func (a *analysis) changed(o *object) *object {
	a.serial++
	c := *o
	c.version = a.serial
	return &c
}

// named gives v a term of its own if it has none.
func (a *analysis) named(v Value) Value {
	if v.Term == nil {
		v.Term = a.fresh(atom)
	}
	return v
}

// replace returns o with v in all of some bytes, which have no stride.
func (a *analysis) replace(o *object, b m0.Bytes, v Value) *object {
	v = a.named(v)
	if i := find(o.cells, b); i >= 0 && o.cells[i].Value == v && !o.overlaps(i) {
		return o
	} else if i < 0 && len(o.cells) >= mostPieces && scalar(b) || len(o.blocks) >= mostPieces {
		return a.add(o, b, v)
	}
	c := a.changed(o)
	c.cells = make([]piece, 0, len(o.cells)+1)
	for _, p := range o.cells {
		if p.Overlaps(b) && !contains(b, p.Bytes) {
			p.Value = a.named(mix(p.Value, v))
		}
		if !contains(b, p.Bytes) {
			c.cells = append(c.cells, p)
		}
	}
	if scalar(b) {
		c.cells = append(c.cells, piece{b, v})
		return c
	}
	c.spreads = slices.DeleteFunc(slices.Clone(o.spreads), func(p piece) bool { return contains(b, p.Bytes) })
	if v.Term.Closed() && slices.ContainsFunc(c.spreads, func(p piece) bool { return p.Overlaps(b) }) {
		// Below a spread that stays, the bytes may have been the same. So a merge needs a sign of the write.
		c.spreads = append(c.spreads, piece{b, a.named(Value{a.local(Shape{Kind: loaded, N: o.version, X: v.Term}), v.Agreement, v.to})})
	}
	c.blocks, c.filled = nil, c.version
	if b == everything {
		c.rest = v
		return c
	}
	for _, p := range o.blocks {
		if before := (m0.Bytes{Start: p.Start, End: min(p.End, b.Start)}); before.Start < before.End {
			c.blocks = append(c.blocks, piece{before, p.Value})
		}
		if after := (m0.Bytes{Start: max(p.Start, b.End), End: p.End}); after.Start < after.End {
			c.blocks = append(c.blocks, piece{after, p.Value})
		}
	}
	c.blocks = append(c.blocks, piece{b, v})
	return c
}

// add returns o with v perhaps written somewhere in some bytes.
func (a *analysis) add(o *object, b m0.Bytes, v Value) *object {
	v = a.named(v)
	c := a.changed(o)
	exact := false
	c.cells = slices.Clone(o.cells)
	for i := range c.cells {
		if p := &c.cells[i]; p.Bytes == b {
			if p.Value, exact = either(p.Value, v), true; !p.Term.Closed() {
				p.Term = a.fresh(atom)
			}
		} else if p.Overlaps(b) {
			w := v
			if b.End == m0.NoEnd { // it may be meant for an array in front of this field
				w.Agreement = w.withoutEvidence()
			}
			p.Value = a.named(mix(p.Value, w))
		}
	}
	switch {
	case exact:
		if slices.Equal(c.cells, o.cells) {
			return o
		}
	case scalar(b) && len(o.cells) < mostPieces:
		old, _ := o.read(b)
		if !old.Term.Closed() || old.Term != v.Term {
			old = a.named(mix(old, v))
		} else {
			old = either(old, v)
		}
		c.cells = append(c.cells, piece{b, old})
	default:
		if len(o.spreads) >= mostPieces && find(o.spreads, b) < 0 {
			b = everything
		}
		c.spreads = slices.Clone(o.spreads)
		if i := find(c.spreads, b); i >= 0 {
			c.spreads[i].Value = a.named(mix(c.spreads[i].Value, v))
		} else {
			c.spreads = append(c.spreads, piece{b, a.named(mix(v, none))})
		}
	}
	return c
}

// cell returns what read does, with a term that is good for those bytes alone.
func (a *analysis) cell(o *object, b m0.Bytes) Value {
	v, whole := o.read(b)
	if whole && v.Term != nil && v.Term != unset.Term && v.Term.Kind != Constant { // a constant block is zeros
		v.Term = a.partOf(v.Term, b)
		v.to = cmp.Or(v.to, nowhere)
	}
	return v
}

func (a *analysis) partOf(t *Term, b m0.Bytes) *Term {
	if a.known == nil {
		return nil
	}
	return a.make(Shape{Kind: part, N: b.Start, X: t, Y: a.constant(m0.I64, b.End)})
}

// combine returns an object that holds f of what x and y do, or x itself if that is no change.
func (a *analysis) combine(x, y *object, f func(x, y Value) Value) *object {
	changed := y.many && !x.many || y.filled > 0 && x.filled == 0
	layer := func(xs, ys []piece, missing func(*object, m0.Bytes) Value) []piece {
		var out []piece
		put := func(i int, p piece) {
			if out == nil {
				out, changed = slices.Clone(xs), true
			}
			if i < 0 {
				out = append(out, p)
			} else {
				out[i] = p
			}
		}
		shared := 0
		for i, p := range xs {
			var other Value
			if j := match(ys, i, p.Bytes); j >= 0 {
				other = ys[j].Value
				shared++
			} else {
				other = missing(y, p.Bytes)
			}
			if other != p.Value {
				if v := f(p.Value, other); v != p.Value {
					put(i, piece{p.Bytes, v})
				}
			}
		}
		for j := 0; j < len(ys) && shared < len(ys); j++ {
			if p := ys[j]; match(xs, j, p.Bytes) < 0 {
				if old := missing(x, p.Bytes); old != p.Value {
					if v := f(old, p.Value); v != old {
						put(-1, piece{p.Bytes, v})
					}
				}
			}
		}
		if out == nil {
			return xs
		}
		return out
	}
	c := *x
	c.many, c.filled = x.many || y.many, max(x.filled, y.filled)
	c.cells = layer(x.cells, y.cells, a.cell)
	c.spreads = layer(x.spreads, y.spreads, func(*object, m0.Bytes) Value { return none })
	c.blocks = layer(x.blocks, y.blocks, (*object).below)
	if x.rest != y.rest {
		c.rest = f(x.rest, y.rest)
	}
	if !changed && c.rest == x.rest {
		return x
	}
	return a.changed(&c)
}

// match is find, for a piece that is likely to stand at i.
func match(layer []piece, i int, b m0.Bytes) int {
	if i < len(layer) && layer[i].Bytes == b {
		return i
	}
	return find(layer, b)
}
