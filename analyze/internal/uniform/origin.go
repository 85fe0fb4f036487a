package uniform

import (
	"mpidl/extract/m0"
)

// enterLibrary returns what the results of a call of a library depend on.
func (a *analysis) enterLibrary(s *state, in *m0.Instr) Value {
	origin, v := in.Origin, Value{to: nowhere}
	switch origin.Depends {
	case m0.OnClock:
		return Value{Agreement: differs(in, FromTiming, "the clock is read by "+origin.Name)}
	case m0.OnProcess:
		return Value{Agreement: differs(in, FromProcess, "each rank gets a result of its own from "+origin.Name)}
	case m0.OnInput:
		if v.Assumes = SameFiles; origin.Reads {
			v.to = anywhere // the program may have written an address there
		}
	}
	if origin.Private != "" {
		v.Agreement = lost(in, origin.Private)
	}
	if origin.Name == "MPI_Pack" && len(a.Effects.Described.Places) > 0 {
		v.Agreement = lost(in, "a datatype that is made from addresses may lead to any of them")
	}
	a.frame.library = Value{Agreement: lost(in, "this value is not followed")}
	var streams *targets
	kept := nowhere
	if origin.Depends == m0.OnItself {
		streams = pointerTo(a.placeOf(site{name: origin.Name}))
		if a.object(s, streams.list[0].place) == nil {
			a.allocate(s, streams.list[0].place)
		}
		v = mix(a.fetch(s, in, a.through(s, Value{to: streams}, nil, m0.NoEnd), m0.Other), none)
		if len(origin.Args) > 0 { // it goes on in the text that it was last given
			v.to = v.to.union(a.eval(s, in, origin.Args[0]).to.inside())
		}
		rest := a.through(s, v, nil, m0.NoEnd)
		kept, v.Agreement = v.to, v.and(a.content(s, in, rest).operand())
	}
	for _, arg := range origin.Args {
		x := a.eval(s, in, arg)
		v.Agreement = v.and(x.operand())
		if x.to == nil || !x.to.open && !x.to.leadsToMemory() {
			continue
		}
		for _, t := range x.to.list {
			if t.place >= a.Places {
				streams = streams.union(pointerTo(t.place))
			}
		}
		held := a.content(s, in, a.through(s, x, arg, m0.NoEnd))
		if v.Agreement = v.and(held.operand()); held.to.leadsToMemory() {
			v.Agreement = v.and(a.content(s, in, a.through(s, Value{to: held.to.inside()}, nil, m0.NoEnd)).operand())
		}
		if a.SharesAny() && a.Shared(a.Pointers.Range(a.frame.fn.ID, arg, m0.NoEnd)) {
			v.Agreement = v.and(changesAnyTime(in).Agreement)
		}
	}
	if origin.Opens {
		streams = pointerTo(a.placeOf(site{in: in}))
		a.allocate(s, streams.list[0].place)
		v.to = streams
	}
	// A stream moves on, so ranks that read it under different conditions part there.
	a.put(s, in, a.through(s, Value{to: streams}, nil, m0.NoEnd), Value{Agreement: v.Agreement, to: kept}, false)
	v.Why = v.Why.then(in, origin.Name, false)
	return v
}
