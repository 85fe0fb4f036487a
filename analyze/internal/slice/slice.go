// Package slice cuts an M0 program down to what can affect communication, and
// works out the facts about the rest that the analysis needs. It knows no C.
package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// Of returns a sliced copy of p. If whole, it keeps all that has an effect.
// Copies that share sites get the same Site for one ID.
func Of(p *m0.Program, whole bool, sites map[int]*m0.Site) *m0.Program {
	c, places := *p, m0.InputPlace
	c.Funcs, c.Unsliced = nil, false
	for _, f := range p.Funcs {
		own := *f
		own.Code, own.Params, own.Loops = slices.Clone(f.Code), slices.Clone(f.Params), slices.Clone(f.Loops)
		own.Slots, own.Locals = slices.Clone(f.Slots), slices.Clone(f.Locals)
		for pc := range own.Code {
			in := &own.Code[pc]
			in.Args, places = slices.Clone(in.Args), max(places, in.Place)
			if in.Call != nil {
				in.Call = new(*in.Call)
			}
			if in.Site != nil {
				in.Site = new(*in.Site)
			}
		}
		for _, v := range f.Locals {
			places = max(places, v.Place)
		}
		c.Funcs = append(c.Funcs, &own)
	}
	for _, v := range p.Globals {
		places = max(places, v.Place)
	}
	reduce(&c, int(places)+1, whole)
	for _, f := range c.Funcs {
		for pc := range f.Code {
			if in := &f.Code[pc]; in.Site != nil {
				if sites[in.Site.ID] == nil {
					sites[in.Site.ID] = in.Site
				}
				in.Site = sites[in.Site.ID]
			}
		}
	}
	return &c
}

func reduce(p *m0.Program, places int, whole bool) {
	places = copyAllocators(p, places)
	pts := solvePointers(p, places)
	p.Described = pts.contents[p.Addresses]

	calls := newCallGraph(p, pts)
	calls.markExits()
	shared := calls.settleEscapes()
	calls.annotate()

	flows := make([]*flow, len(p.Funcs))
	for n, f := range p.Funcs {
		flows[n] = newFlow(f, func(pc int) bool { return calls.communicates(n, pc) })
		countTrips(calls, n, shared)
	}
	need := findNeeds(calls, flows, shared, whole)
	for n := range p.Funcs {
		need.prune(n)
	}
	p.SizeConstants = sizeConstants(calls)
	for _, f := range p.Funcs {
		compact(f)
		f.FindLoops()
		findLiveness(f, p.Header)
		packSlots(f)
	}
	id := 0
	calls.each(func(_ point, in *m0.Instr) {
		id++
		in.ID = id
	})
	packGlobals(p)
	describeLoops(p)
	markMessagesAhead(p)
}
