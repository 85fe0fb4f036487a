package exec

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
)

// merge joins two paths, of which at most one is taken.
func (q *quiet) merge(a, b path) path {
	shared := 0
	for shared < min(len(a.guard), len(b.guard)) && a.guard[shared] == b.guard[shared] {
		shared++
	}
	ifA, ifB := q.all(a.guard[shared:]), q.all(b.guard[shared:])
	a.guard = slices.Clip(a.guard[:shared])
	if either := q.Terms.Or(ifA, ifB); either != sym.True {
		a.guard = append(a.guard, either)
	}
	q.on(a.p).Blend(ifA, b.p)
	return a
}

func (m *Context) all(conds []sym.Value) sym.Value {
	result := sym.True
	for _, cond := range slices.Backward(conds) {
		result = m.Terms.And(cond, result)
	}
	return result
}

// Blend makes the process hold its own values if cond, and else those of other.
func (x *Runner) Blend(cond sym.Value, other *Task) {
	pick := func(a, b sym.Value) sym.Value {
		switch {
		case a.Kind == sym.Counter || b.Kind == sym.Counter || b.Kind == sym.Unset:
			return a
		case a.Kind == sym.Unset: // reading it would be undefined
			return b
		}
		return x.Choose(cond, a, b)
	}
	x.Steps += int64(len(other.Slots) / 4)
	for i, v := range other.Slots {
		x.p.Slots[i] = pick(x.p.Slots[i], v)
	}
	x.p.inputs = pick(x.p.inputs, other.inputs)
	x.p.draws = max(x.p.draws, other.draws) // so that no reading is given a term of either path again
	x.p.Doubt(other.Unsure)
	x.pairObjects(other, func(ref **memory.Object, b *memory.Object) {
		a := *ref
		if a == nil || b == nil {
			if a == nil {
				*ref = x.CopyObject(b, x.p.stamp)
			}
			return
		}
		cells, theirs, _ := x.Conform(a, b)
		*ref = &memory.Object{Owner: x.p.stamp, Place: memory.CommonPlace(a, b), Cells: slices.Clone(cells)}
		(*ref).Blurred = a.Blurred || b.Blurred || len(cells) < max(len(a.Cells), len(b.Cells))
		for i := range cells {
			(*ref).Cells[i].Value = pick(cells[i].Value, theirs[i].Value)
		}
	})
}

// either returns the bytes of a if cond, and else those of b. It is nil if one of them is.
func (x *Runner) either(cond sym.Value, a, b *memory.Object) *memory.Object {
	if a == nil || b == nil {
		return nil
	}
	cells, theirs, _ := x.Conform(a, b)
	both := &memory.Object{Blurred: true}
	for i, c := range cells {
		if c.Value.Kind != sym.Unset && theirs[i].Value.Kind != sym.Unset {
			c.Value = x.Choose(cond, c.Value, theirs[i].Value)
			both.Cells = append(both.Cells, c)
		}
	}
	return both
}

// pairObjects visits the objects in which the process differs from another with
// the same frames. Either may be nil.
func (x *Runner) pairObjects(other *Task, visit func(own **memory.Object, theirs *memory.Object)) {
	for len(x.p.Heap) < len(other.Heap) {
		x.p.Heap = append(x.p.Heap, nil)
	}
	x.Steps += int64(len(x.p.Variables)+len(x.p.Heap)) / 8
	for id := int32(-len(x.p.Heap)); int(id) < len(x.p.Variables); id++ {
		var theirs *memory.Object
		if ref := other.Object(id); ref != nil {
			theirs = *ref
		}
		if own := x.p.Object(id); *own != theirs {
			visit(own, theirs)
		}
	}
}
