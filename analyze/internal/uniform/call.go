package uniform

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/extract/m0"
)

// smallFunction is the most instructions, with those of its callees, of a function that
// is run in its caller's terms: enough for a wrapper with a timer and a check.
const smallFunction = 80

func (a *analysis) isSmall(fn int) bool {
	size, ok := a.small[fn]
	if !ok {
		code := a.Prog.Funcs[fn].Code
		size = len(code)
		a.small[fn] = smallFunction + 1
		for pc := 0; pc < len(code) && size <= smallFunction; pc++ {
			for _, callee := range a.Calls.Targets(cfg.Point{Func: fn, PC: pc}) {
				a.isSmall(callee)
				size += a.small[callee]
			}
		}
		a.small[fn] = size
	}
	return size <= smallFunction && !a.Calls.Recursive[fn]
}

func (a *analysis) call(s *state, pc int) *state {
	in := &a.frame.fn.Code[pc]
	args := make([]Value, len(in.Args))
	for i, arg := range in.Args {
		args[i] = a.named(a.eval(s, in, arg))
		args[i].Why = args[i].Why.then(in, "", false)
	}
	pointer, callees := a.eval(s, in, in.X), a.Calls.Targets(a.here(pc))
	if pointer.to == nil || !pointer.to.open {
		callees = slices.DeleteFunc(slices.Clone(callees), func(fn int) bool { return pointer.to == nil || !slices.Contains(pointer.to.funcs, fn) })
	} else if a.Pointers.Object(a.frame.fn.ID, in.X).Foreign {
		a.unseen(s, in, "a function that is not given")
	}
	switch len(callees) {
	case 0: // the pointer is null, and the job crashes
		a.abort(s, in)
		return nil
	case 1:
		return a.enter(s, in, a.Prog.Funcs[callees[0]], args)
	}
	sides := make([]int64, len(callees))
	for i := range sides {
		sides[i] = no - 1 - int64(i) // neither yes nor no, nor the side of a merge
	}
	pointer.Term = nil
	for i, part := range a.split(s, Decision{In: in, Value: pointer}, sides...) {
		if part = a.enter(part, in, a.Prog.Funcs[callees[i]], args); part != nil {
			a.goTo(part, pc+1)
		}
	}
	return nil
}

// enter calls a function, and returns the state after that, or nil.
func (a *analysis) enter(s *state, in *m0.Instr, fn *m0.Func, args []Value) *state {
	step := &Call{In: in, Args: args}
	var result Value
	var returns, finalizes bool
	if a.isSmall(fn.ID) {
		outer := a.outer
		a.outer = append(slices.Clip(outer), s.path)
		var after *state
		after, result = a.run(fn, in, args, s.snapshot())
		a.outer = outer
		if returns, finalizes = !after.ended, after.finalized; returns {
			s.memory, s.epoch, s.sent, s.colours, s.owner = after.memory, after.epoch, after.sent, after.colours, new(owner)
		}
		if a.Talks[fn.ID] {
			step.Body = &Body{Func: fn, Steps: after.history.since(nil)}
		}
	} else {
		sum := a.summaryOf(s, fn, args)
		if step.Body, returns, finalizes = sum.body, sum.returns, sum.finalizes; a.Talks[fn.ID] {
			a.describeCall(s, step, sum)
		}
		if a.touchAll(sum); returns { // that it does not may rest on what it reads
			result = a.applySummary(s, sum, args)
		}
	}
	if a.Talks[fn.ID] && !onlyAborts(step.Body) {
		s.history = s.history.then(step)
		if !returns {
			if s.finalized = finalizes; step.Body.Recursive && !step.Body.open && !finalizes {
				a.giveUp(in, "a recursion without an end")
			}
			a.end(s)
			return nil
		}
	}
	if !returns {
		a.abort(s, in)
		return nil
	}
	a.assign(s, in, in.Dst, result)
	return s
}

// mostInputs bounds the cost of comparing two calls whole; beyond it they are compared step by step.
const mostInputs = 200

// describeCall notes what links the steps of a summary to those of its caller.
func (a *analysis) describeCall(s *state, step *Call, sum *summary) {
	step.Inputs = a.token
	for i, param := range sum.body.Params[:min(len(step.Args), len(sum.body.Params))] {
		if g := a.unnamed[param]; g != nil {
			if step.Groups == nil {
				step.Groups = map[*Group]*Group{}
			}
			step.Groups[g] = a.groupOf(step.Args[i])
		}
		step.Inputs = a.apply("argument", step.Inputs, step.Args[i].Term)
	}
	if sum.body.open || len(sum.reads) > mostInputs || !a.isDivided(s) {
		step.Inputs = nil // no other call is compared with it
		return
	}
	a.meter.Spend(len(sum.reads))
	for _, r := range sum.reads {
		if o := a.object(s, r.place); o != nil && r.End > 0 && step.Inputs != nil {
			t := a.adopt(r.place, r.Bytes, a.cell(o, r.Bytes)).Term
			if t == nil {
				t = a.constant(m0.I64, o.version)
			}
			step.Inputs = a.apply("read", step.Inputs, t)
		}
	}
}

// isDivided reports whether some ranks may be in another arm of the present summary.
func (a *analysis) isDivided(s *state) bool {
	divided := func(path []turn) bool { return slices.ContainsFunc(path, func(t turn) bool { return t.Level != Same }) }
	return divided(s.path) || slices.ContainsFunc(a.outer, divided)
}

// onlyAborts reports whether a function that is done with makes no call of MPI after all.
func onlyAborts(body *Body) bool {
	return !body.open && !slices.ContainsFunc(body.Steps, func(s Step) bool {
		e, ok := s.(*Event)
		return !ok || e.Class != Abort
	})
}
