package slice

import (
	"maps"
	"slices"

	"mpidl/extract/m0"
)

// markMessagesAhead sets Instr.MessagesAhead.
func markMessagesAhead(p *m0.Program) {
	sends := make([]bool, len(p.Funcs))
	for changed := true; changed; {
		changed = false
		for fn, f := range slices.Backward(p.Funcs) {
			if f.Quiet {
				continue
			}
			ahead := leadingTo(predecessors(f, reachable(f)), func(pc int) bool {
				in := &f.Code[pc]
				return in.Op == m0.Opaque || in.Op == m0.MPI && (in.Call.Kind.Transfers() || in.Call.Kind == m0.Probe || in.Call.Kind == m0.Start) ||
					in.Op == m0.Call && (in.X.Op != m0.FuncAt || sends[in.X.N])
			})
			for pc := range f.Code {
				f.Code[pc].MessagesAhead = slices.ContainsFunc(f.Successors(nil, pc), func(s int) bool { return ahead[s] })
			}
			changed = changed || sends[fn] != ahead[0]
			sends[fn] = ahead[0]
		}
	}
}

// mostImpliedRanks keeps a constant such as INT_MAX from making a default size.
const mostImpliedRanks = 4096

// origins follows copies of the size and of the rank, without regard to order.
type origins struct {
	*pointers
	slots   map[point]m0.Kind // pc is the slot; SizeOf or RankIn
	places  map[m0.Place]m0.Kind
	changed bool
}

// sizeConstants finds the constants that the size or the rank is compared with.
func sizeConstants(g *callGraph) []int {
	o := &origins{pointers: g.pointers, slots: map[point]m0.Kind{}, places: map[m0.Place]m0.Kind{}}
	for o.changed = true; o.changed; {
		o.changed = false
		g.each(o.transfer)
	}
	sizes := map[int]bool{}
	add := func(n int64) {
		if 1 <= n && n <= mostImpliedRanks {
			sizes[int(n)] = true
		}
	}
	g.each(func(at point, in *m0.Instr) {
		in.Walk(func(e *m0.Expr) {
			if !e.Op.Compares() || e.X.Op != m0.Const && e.Y.Op != m0.Const {
				return
			}
			limit, other := e.X, e.Y
			if other.Op == m0.Const {
				limit, other = other, limit
			}
			switch o.of(at.fn, other) {
			case m0.SizeOf:
				add(limit.N)
				if e.Op == m0.Lt && limit == e.X || e.Op == m0.Le && limit == e.Y {
					add(limit.N + 1)
				}
			case m0.RankIn:
				if limit.N > 0 {
					add(limit.N + 1)
				}
			}
		})
	})
	return slices.Sorted(maps.Keys(sizes))
}

func (o *origins) transfer(at point, in *m0.Instr) {
	switch {
	case in.Op == m0.MPI && (in.Call.Kind == m0.SizeOf || in.Call.Kind == m0.RankIn):
		note(o, o.slots, point{at.fn, in.Dst}, in.Call.Kind)
	case in.Op == m0.Assign:
		note(o, o.slots, point{at.fn, in.Dst}, o.of(at.fn, in.X))
	case in.Op == m0.Store:
		if kind := o.of(at.fn, in.Y); kind != 0 && baseOf(in.X) == in.X {
			for _, p := range o.pointers.of(at.fn, in.X) {
				note(o, o.places, p, kind)
			}
		}
	case in.Op == m0.Call && in.X.Op == m0.FuncAt:
		params := o.prog.Funcs[in.X.N].Params
		for i, arg := range in.Args[:min(len(params), len(in.Args))] {
			note(o, o.slots, point{int(in.X.N), params[i]}, o.of(at.fn, arg))
		}
	}
}

func note[K comparable](o *origins, kinds map[K]m0.Kind, key K, kind m0.Kind) {
	if kind != 0 && kinds[key] == 0 {
		kinds[key], o.changed = kind, true
	}
}

func (o *origins) of(fn int, e *m0.Expr) m0.Kind {
	switch {
	case e == nil || !e.Type.Integer():
	case e.Op == m0.Convert:
		return o.of(fn, e.X)
	case e.Op == m0.SlotOf:
		return o.slots[point{fn, int(e.N)}]
	case e.Op == m0.Load:
		if targets := o.pointers.of(fn, e.X); len(targets) == 1 && baseOf(e.X) == e.X {
			return o.places[targets[0]]
		}
	}
	return 0
}
