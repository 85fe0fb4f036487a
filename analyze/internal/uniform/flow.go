package uniform

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/extract/m0"
)

// A frame is one run of a function.
type frame struct {
	fn      *m0.Func
	caller  *frame
	call    *m0.Instr // if it is run in its caller's terms
	args    []Value
	result  int // the slot that it returns, or None
	waiting [][]*state
	loop    *trip
	heads   map[int]seed // by the first instruction of a loop

	library Value // what the results of the last call of a library depend on
}

// run runs a function from s, which it uses up. The state that it returns has the
// history of the function alone.
func (a *analysis) run(fn *m0.Func, call *m0.Instr, args []Value, s *state) (*state, Value) {
	last := len(fn.Code) - 1
	f := &frame{fn: fn, caller: a.frame, call: call, args: args, result: m0.None, waiting: make([][]*state, last+1)}
	a.frame = f
	defer func() { a.frame = f.caller }()
	if x := fn.Code[last].X; x != nil && x.Op == m0.SlotOf {
		f.result = int(x.N)
	}
	s.slots, s.path, s.history, s.finalized = newTrie[Value](len(fn.Slots)), nil, nil, false
	for i, slot := range fn.Params {
		if slot != m0.None && i < len(args) {
			s.slots.set(s.owner, slot, new(a.named(args[i])))
		}
	}
	a.flow(s, 0, last-1)
	if s = a.mergeAll(f.waiting[last], f.result); s == nil { // every way runs into a crash
		return &state{ended: true}, none
	}
	result := unset
	if s.ended {
		return s, result
	}
	if x := fn.Code[last].X; x != nil {
		result = a.named(a.eval(s, &fn.Code[last], x))
	}
	for _, v := range fn.Locals {
		if o := s.memory.get(int(v.Place)); o != nil && !o.many {
			s.memory.set(s.owner, int(v.Place), nil)
		}
	}
	return s, result
}

// flow runs the instructions from first to last, in the order of the code.
func (a *analysis) flow(s *state, first, last int) {
	f := a.frame
	a.meter.Spend((last - first) / 16)
	for pc := first; pc <= last; pc++ {
		if waiting := f.waiting[pc]; waiting != nil {
			if f.waiting[pc] = nil; s != nil {
				waiting = append(waiting, s)
			}
			s = a.mergeAll(waiting, m0.None)
		}
		switch in := &f.fn.Code[pc]; {
		case in.Op == m0.Enter && in.Loop < len(f.fn.Loops) && f.fn.Loops[in.Loop].Head == pc+1:
			loop := &f.fn.Loops[in.Loop]
			a.repeat(s, loop)
			s, pc = nil, loop.End
		case s != nil:
			a.meter.Spend(1)
			s = a.step(s, pc)
		}
	}
	if s != nil {
		a.goTo(s, last+1)
	}
}

func (a *analysis) goTo(s *state, pc int) {
	switch t := a.frame.loop; {
	case t != nil && pc == t.Head:
		t.again = append(t.again, s)
	case t != nil && !t.Contains(pc):
		t.exits = append(t.exits, exit{s, pc})
	default:
		a.frame.waiting[pc] = append(a.frame.waiting[pc], s)
	}
}

// end stops the ranks of s.
func (a *analysis) end(s *state) {
	s.ended = true
	a.goTo(s, len(a.frame.fn.Code)-1)
}

// abort ends the job. If nothing can hold up its ranks since they left the others, they
// need no place in the history, unless they tell which sizes are refused.
func (a *analysis) abort(s *state, in *m0.Instr) {
	for _, t := range slices.Backward(s.path) {
		if t.holders > 1 {
			if s.history.latest() == t.history.latest() && !t.Term.onSizeAlone() {
				s.drop()
				return
			}
			break
		}
	}
	s.history, s.finalized = s.history.then(&Event{Class: Abort, In: in}), false
	a.end(s)
}

func (a *analysis) branch(s *state, pc int) {
	in := &a.frame.fn.Code[pc]
	cond := a.truth(a.eval(s, in, in.X), in.X.Type)
	cond = a.asReceived(s, cond)
	n, known := cond.Term.Const()
	for _, t := range s.path {
		if t.Term == cond.Term && cond.Term != nil && t.holds() {
			n, known = t.side-no, true
		}
	}
	switch {
	case known && n != 0:
		a.goTo(s, in.Then)
	case known:
		a.goTo(s, in.Else)
	default:
		if cond.Level == Differs && a.refuses(s, pc) {
			cond.Agreement = cond.withoutEvidence()
		}
		parts := a.split(s, Decision{in, cond, a.shares[cond.Term.tested()]}, yes, no)
		a.goTo(parts[0], in.Then)
		a.goTo(parts[1], in.Else)
	}
}

func (a *analysis) here(pc int) cfg.Point { return cfg.Point{Func: a.frame.fn.ID, PC: pc} }
