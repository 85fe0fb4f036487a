package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// merge joins two paths, of which at most one is taken.
func (q *quiet) merge(a, b path) path {
	shared := 0
	for shared < min(len(a.guard), len(b.guard)) && a.guard[shared] == b.guard[shared] {
		shared++
	}
	ifA, ifB := q.all(a.guard[shared:]), q.all(b.guard[shared:])
	a.guard = slices.Clip(a.guard[:shared])
	if either := q.terms.Or(ifA, ifB); either != sym.True {
		a.guard = append(a.guard, either)
	}
	q.on(a.p).blend(ifA, b.p)
	return a
}

func (m *Machine) all(conds []sym.Value) sym.Value {
	result := sym.True
	for _, cond := range slices.Backward(conds) {
		result = m.terms.And(cond, result)
	}
	return result
}

// blend makes the process hold its own values if cond, and else those of other.
func (x *exec) blend(cond sym.Value, other *process) {
	pick := func(a, b sym.Value) sym.Value {
		switch {
		case a.Kind == sym.Counter || b.Kind == sym.Counter || b.Kind == sym.Unset:
			return a
		case a.Kind == sym.Unset: // reading it would be undefined
			return b
		}
		return x.choose(cond, a, b)
	}
	x.steps += int64(len(other.slots) / 4)
	for i, v := range other.slots {
		x.p.slots[i] = pick(x.p.slots[i], v)
	}
	x.p.inputs = pick(x.p.inputs, other.inputs)
	if other.extra != nil && other.extra.unsure != nil {
		x.p.doubt(other.extra.unsure)
	}
	x.pairObjects(other, func(ref **object, b *object) {
		a := *ref
		if a == nil || b == nil {
			if a == nil {
				*ref = x.copyObject(b, x.p.stamp)
			}
			return
		}
		cells, theirs, _ := x.conform(a, b)
		*ref = &object{owner: x.p.stamp, place: commonPlace(a, b), cells: slices.Clone(cells)}
		(*ref).blurred = a.blurred || b.blurred || len(cells) < max(len(a.cells), len(b.cells))
		for i := range cells {
			(*ref).cells[i].value = pick(cells[i].value, theirs[i].value)
		}
	})
}

func commonPlace(a, b *object) m0.Place {
	if a.place == b.place {
		return a.place
	}
	return anyPlace
}

// pairObjects visits the objects in which the process differs from another with
// the same frames. Either may be nil.
func (x *exec) pairObjects(other *process, visit func(own **object, theirs *object)) {
	for len(x.p.heap) < len(other.heap) {
		x.p.heap = append(x.p.heap, nil)
	}
	x.steps += int64(len(x.p.objects)+len(x.p.heap)) / 8
	for id := int32(-len(x.p.heap)); int(id) < len(x.p.objects); id++ {
		var theirs *object
		if ref := other.ref(id); ref != nil {
			theirs = *ref
		}
		if own := x.p.ref(id); *own != theirs {
			visit(own, theirs)
		}
	}
}
