package exec

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// summaryBudget is how far past its deadline a quiet run goes on making exact
// summaries, whose cost multiplies with each level of nesting.
const summaryBudget = 10_000

// havoc forgets all that a quiet loop may change, without running it. It
// reports false if that is not known.
func (x *Runner) havoc(loop *m0.Loop) bool {
	body := x.p.Top().Fn.Code[loop.Head:loop.End]
	written, ok := x.loopWrites[loop]
	if !ok {
		if written = (changes{}); !x.addWrites(written, body, map[int64]bool{}) {
			return false
		}
		x.loopWrites[loop] = written
	}
	x.blur(len(written), func(p m0.Place) []m0.Bytes { return written[p] })
	for i := range body {
		for _, dst := range []int{body[i].Dst, body[i].Dst2} {
			if dst != m0.None {
				x.p.Set(dst, x.Terms.Fresh(m0.I64, sym.Blurred))
			}
		}
	}
	return true
}

func (m *Context) addWrites(to changes, code []m0.Instr, seen map[int64]bool) bool {
	for i := range code {
		in := &code[i]
		switch to.add(in.MayWrite, in.Part); {
		case in.Op != m0.Call:
		case in.X.Op != m0.FuncAt:
			return false
		case !seen[in.X.N]:
			if seen[in.X.N] = true; !m.addWrites(to, m.Prog.Funcs[in.X.N].Code, seen) {
				return false
			}
		}
	}
	return true
}

// changes holds the bytes that may have been written in the objects of each place.
type changes map[m0.Place][]m0.Bytes

var wholeObject = m0.Bytes{End: m0.NoEnd}

// add enters a part of each of some places; nil is all of it.
func (c changes) add(places []m0.Place, part *m0.Bytes) {
	part = cmp.Or(part, &wholeObject)
	for _, place := range places {
		if !slices.Contains(c[place], *part) {
			c[place] = append(c[place], *part)
		}
	}
}

// Smash forgets every object of the given places, which ascend.
func (x *Runner) Smash(places []m0.Place) { x.smashPart(places, nil) }

func (x *Runner) smashPart(places []m0.Place, part *m0.Bytes) {
	parts := []m0.Bytes{*cmp.Or(part, &wholeObject)}
	x.blur(len(places), func(p m0.Place) []m0.Bytes {
		if _, ok := slices.BinarySearch(places, p); ok {
			return parts
		}
		return nil
	})
}

// blur forgets what may have changed in so many places.
func (x *Runner) blur(places int, changed func(m0.Place) []m0.Bytes) {
	if places == 0 {
		return
	}
	if changed(m0.InputPlace) != nil {
		x.p.inputs = x.Terms.Fresh(m0.I64, sym.Blurred)
	}
	x.Steps += int64(len(x.p.Variables) + len(x.p.Heap) + places)
	for id := int32(-len(x.p.Heap)); int(id) < len(x.p.Variables); id++ {
		ref := x.p.Object(id)
		if *ref == nil && id < 0 {
			continue
		}
		place := x.variable(id).Place
		if *ref != nil {
			place = (*ref).Place
		}
		parts := changed(place)
		if place == memory.AnyPlace || slices.Contains(parts, wholeObject) {
			*ref = &memory.Object{Owner: x.p.stamp, Place: place, Blurred: true}
			continue
		}
		for _, part := range parts {
			x.Drop(x.writable(id), part)
		}
	}
}
