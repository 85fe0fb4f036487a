package blame

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// An Origin is a place at which a rank has computed something that went into a value.
type Origin struct {
	At     *m0.Instr // an Assign, a Store, a Call, or a call of MPI whose buffer ends just before the value
	Callee *m0.Func  // of a Call
	Value  sym.Value
}

// mostUses bounds the expressions that are traced, each of which may cost a walk through the journal.
const mostUses = 48

// mostPostings is enough for the two sides of a halo.
const mostPostings = 2

// A use is an expression as one event has evaluated it.
type use struct {
	event int
	expr  *m0.Expr
}

// Origins traces an operand of an event back through variables, arguments and results,
// and returns the nearest first. It leaves out mere copies and the counters of loops,
// and stops at what MPI has written. withCaller keeps the outermost call that passes a copy,
// if no other is named.
func Origins(j witness.Journal, event int, operand *m0.Expr, withCaller bool) (origins []Origin) {
	var passed []Origin
	work, seen := []use{{event, operand}}, map[*m0.Expr]bool{operand: true}
	for n := 0; n < min(len(work), mostUses); n++ {
		reads(work[n].expr, func(read *m0.Expr) {
			from, found := writerOfSlot(j, work[n].event, read, seen)
			if read.Op == m0.Load {
				var short *m0.Instr
				if from, short, found = writerOfMemory(j, work[n].event, read); short != nil {
					origins = slices.Insert(origins, 0, Origin{At: short})
				}
			}
			if !found || seen[from.expr] {
				return
			}
			work, seen[from.expr] = append(work, from), true
			e := &j[from.event]
			o := Origin{At: e.At()}
			if o.Value, _ = e.ValueOf(from.expr); o.At.Op == m0.Call {
				o.Callee = j[from.event+1].In
			}
			switch {
			case from.expr.Op == m0.Input:
			case !isCopy(from.expr) && !counts(e):
				origins = append(origins, o)
			case o.Callee != nil:
				passed = []Origin{o}
			}
		})
	}
	if withCaller && !slices.ContainsFunc(origins, func(o Origin) bool { return o.Callee != nil }) {
		return append(passed, origins...)
	}
	return origins
}

// reads visits the slots and loads whose values go into e. Addresses are left out.
func reads(e *m0.Expr, visit func(*m0.Expr)) {
	switch {
	case e == nil:
	case e.Op == m0.SlotOf || e.Op == m0.Load:
		visit(e)
	default:
		for _, part := range append([]*m0.Expr{e.X, e.Y, e.Z}, e.Args...) {
			reads(part, visit)
		}
	}
}

func isCopy(e *m0.Expr) bool { return e.Op == m0.SlotOf || e.Op == m0.Convert && isCopy(e.X) }

// counts reports whether an event is an assignment in the head of a loop.
func counts(e *witness.Event) bool {
	pos := e.At().Pos
	return e.At().Op == m0.Assign && slices.ContainsFunc(e.In.Loops, func(l m0.Loop) bool { return l.Pos.File == pos.File && l.Pos.Line == pos.Line })
}

// writerOfSlot returns what a slot was last given before an event. It goes past the
// assignments that have been seen, so as to get from a step of a loop to its start.
func writerOfSlot(j witness.Journal, event int, read *m0.Expr, seen map[*m0.Expr]bool) (use, bool) {
	own, slot := &j[event], int(read.N)
	for i, next := event-1, event; i >= 0 && read.Op == m0.SlotOf; i-- {
		switch in := j[i].At(); {
		case j[i].Depth > own.Depth:
			continue
		case j[i].Depth < own.Depth:
			if n := slices.Index(own.In.Params, slot); n >= 0 && n < len(in.Args) && in.Op == m0.Call {
				return use{i, in.Args[n]}, true
			}
			return use{}, false
		case in.Dst != slot && in.Dst2 != slot, in.Op == m0.Assign && seen[in.X]:
		case in.Op == m0.Call:
			result := j[next-1].At()
			return use{next - 1, result.X}, result.Op == m0.Return && result.X != nil
		default:
			return use{i, in.X}, in.Op == m0.Assign
		}
		next = i
	}
	return use{}, false
}

// writerOfMemory returns what was last stored where an event has loaded, unless the load
// has found something else there. short is a later call of MPI whose buffer ends just there.
func writerOfMemory(j witness.Journal, event int, load *m0.Expr) (_ use, short *m0.Instr, found bool) {
	addr, _ := j[event].ValueOf(load.X)
	loaded, _ := j[event].ValueOf(load)
	for i := event - 1; i >= 0 && addr.Kind == sym.Pointer; i-- {
		in := j[i].At()
		to, size := j[i].Written()
		if to.Kind != sym.Pointer || to.Obj != addr.Obj {
			continue
		}
		within := to.N <= addr.N && addr.N-to.N < size
		switch value, _ := j[i].ValueOf(in.Y); {
		case in.Op == m0.Store && to == addr && value == loaded:
			return use{i, in.Y}, short, true
		case in.Op == m0.Store && to == addr, in.Op == m0.MPI && within:
			return use{}, nil, false
		case in.Op == m0.Copy && within:
			value.N += addr.N - to.N
			addr = value
		case in.Op == m0.MPI && addr.N-to.N == size:
			short = in
		}
	}
	return use{}, short, false
}

// Postings returns the last event that has made a post, and those that have made its like with
// no wait between: any of them may be the one.
func Postings(j witness.Journal, post witness.Post) (events []int) {
	like := func(p witness.Post) bool {
		return p.At == post.At && (post.Kind == witness.Collective || p.Peer == post.Peer && (p.Tag == post.Tag || post.Tag == m0.Unsure))
	}
	for i := range slices.Backward(j) {
		switch in := j[i].At(); {
		case in == post.At && (len(j[i].Posts) == 0 || slices.ContainsFunc(j[i].Posts, like)):
			if events = append(events, i); in.Call.Flags&m0.Nonblocking == 0 || len(events) == mostPostings {
				return events
			}
		case events != nil && in.Op == m0.MPI && in.Call.Flags&m0.Nonblocking == 0:
			return events
		}
	}
	return events
}
