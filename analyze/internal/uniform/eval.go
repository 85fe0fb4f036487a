package uniform

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

func (a *analysis) eval(s *state, in *m0.Instr, e *m0.Expr) Value {
	v := a.compute(s, in, e)
	if v.Level != Same && v.Within == nil {
		v.Within = s.colours.groupOf(v.Term)
	}
	if e.Type == m0.Ptr && v.Level == Differs && v.Why.Gated { // an address that differs says little of what is there
		v.Level = Lost
	}
	return v
}

func (a *analysis) compute(s *state, in *m0.Instr, e *m0.Expr) Value {
	switch e.Op {
	case m0.Const:
		return Value{Term: a.constant(e.Type, e.N)}
	case m0.Named:
		a.result.Wildcards = a.result.Wildcards || m0.Name(e.N) == m0.AnySource && in.Op != m0.MPI && in.Op != m0.Branch
		return Value{Term: a.constant(e.Type, e.Type.Wrap(a.Prog.Header.Values[e.N]))}
	case m0.HandleOf:
		return Value{Term: a.symbol(e.Op, e.N), to: a.predefined[m0.Handle(e.N)]}
	case m0.SlotOf:
		if v := s.slots.get(int(e.N)); v != nil {
			return *v
		}
		return mix(unset, none)
	case m0.LocalAt:
		p := a.frame.fn.Locals[e.N].Place
		if a.object(s, p).many {
			return Value{to: pointerTo(p)}
		}
		return Value{Term: a.symbol(m0.GlobalAt, int64(p)), to: pointerTo(p)}
	case m0.GlobalAt:
		p := a.Prog.Globals[e.N].Place
		if a.initials[p] == a.literal {
			return Value{Term: a.symbol(e.Op, int64(p)), to: a.anyLiteral}
		}
		return Value{Term: a.symbol(e.Op, int64(p)), to: pointerTo(p)}
	case m0.FuncAt:
		return Value{Term: a.symbol(e.Op, e.N), to: &targets{funcs: []int{int(e.N)}}}
	case m0.Load, m0.Content:
		return a.load(s, in, e)
	case m0.Data:
		return a.data(s, in, e)
	case m0.Input:
		v := a.input(e.Name)
		if e.Type != m0.Ptr {
			v.to = nil
		}
		return v
	case m0.Apply:
		return a.application(s, in, e)
	case m0.Convert:
		return a.conversion(in, e, a.eval(s, in, e.X))
	case m0.Select:
		cond := a.truth(a.eval(s, in, e.X), e.X.Type)
		if n, ok := cond.Term.Const(); ok && n != 0 {
			return a.eval(s, in, e.Y)
		} else if ok {
			return a.eval(s, in, e.Z)
		}
		yes, no := a.named(a.eval(s, in, e.Y)), a.named(a.eval(s, in, e.Z))
		v := a.choose(cond.operand(), cond.Term, yes, no)
		if v.Level == Differs && (a.sumsUp(yes.Term, cond.Term) || a.sumsUp(no.Term, cond.Term) || a.sumsUp(cond.Term, yes.Term) || a.sumsUp(cond.Term, no.Term)) {
			v.Level = Lost
		}
		return v
	}
	return a.operation(s, in, e)
}

func (a *analysis) symbol(op m0.ExprOp, n int64) *Term {
	return a.make(Shape{Kind: symbol, Op: op, N: n})
}

func isAddress(t *Term) bool {
	return t != nil && t.Kind == symbol && (t.Op == m0.GlobalAt || t.Op == m0.FuncAt)
}

// truth returns v as a condition. An allocation is taken to succeed.
func (a *analysis) truth(v Value, t m0.Type) Value {
	switch {
	case t.Float():
		v.Term = a.binary(m0.Ne, m0.I32, t, v.Term, a.constant(t, 0))
	case t != m0.Ptr:
	case isAddress(v.Term):
		return Value{Term: a.constant(m0.I32, 1)}
	case v.Term != nil && v.Term.Kind == allocation && !a.Talks[a.frame.fn.ID]: // what it does without memory is often much
		a.result.Assumes |= EnoughMemory
		return Value{Term: a.constant(m0.I32, 1)}
	case v.to != nil && (v.to.open || a.onHeap(v.to)):
		v.Assumes |= EnoughMemory
	}
	if v.Within == own {
		v.Within = a.groupOf(v)
	}
	v.to = nil
	return v
}

func (a *analysis) conversion(in *m0.Instr, e *m0.Expr, x Value) Value {
	x.Term = a.convert(e.X.Type, e.Type, x.Term)
	switch {
	case e.Type.Float():
		x.to = nil
	case e.Type == m0.Ptr && x.to == fragment:
		x.to = anywhere
	case x.to == anywhere && e.X.Type.Integer() && e.X.Type.Size() < e.Type.Size() && e.Type != m0.Ptr:
		x.to = fragment
	case e.X.Type == m0.Ptr && x.to != nil && (x.to.open || len(x.to.list)+len(x.to.funcs) > 0):
		x.Agreement = x.and(lost(in, "an address is taken as a number"))
	}
	return x
}

func (a *analysis) operation(s *state, in *m0.Instr, e *m0.Expr) Value {
	if e.Op == m0.Add && e.Type == m0.Ptr {
		return a.move(s, in, e)
	}
	x, y := a.eval(s, in, e.X), a.eval(s, in, e.Y)
	if e.Op == m0.Eq || e.Op == m0.Ne {
		if n, ok := y.Term.Const(); ok && n == 0 && !e.X.Type.Float() {
			x = a.truth(x, e.X.Type)
		} else if n, ok := x.Term.Const(); ok && n == 0 && e.X.Type == m0.Ptr {
			y = a.truth(y, m0.Ptr)
		} else if x.Within == own {
			x.Within = a.groupOf(x)
		} else if y.Within == own {
			y.Within = a.groupOf(y)
		}
	}
	v := Value{Term: a.binary(e.Op, e.Type, e.X.Type, x.Term, y.Term)}
	if _, constant := v.Term.Const(); constant {
		return v
	}
	v.Agreement = x.operand().and(y.operand())
	if a.goesByLayout(e, x, y) || a.goesByLayout(e, y, x) {
		v.Agreement = v.and(lost(in, "the addresses of two objects are compared"))
	}
	if (e.Op == m0.Eq || e.Op == m0.Ne) && x.Level == Differs && x.Why.Source == FromTiming && (y.Term.isErrorCode() || e.X.Type.Float()) {
		v.Agreement = v.withoutEvidence() // it only asks whether there is a clock
	}
	if a.testsStatus(e, x, y) || x.isPassedRound() || y.isPassedRound() ||
		e.Op.Compares() && (a.doubtOwn(s, x, y) || a.doubtOwn(s, y, x)) {
		v.Agreement = v.withoutEvidence()
	}
	if (e.Op == m0.Sub || e.Op.Compares()) && x.Level == Differs && y.Level == Differs && (x.Term.Mentions(Rank) || y.Term.Mentions(Rank)) && !v.Term.Closed() &&
		(e.Op == m0.Eq || e.Op == m0.Ne || !x.Term.chosenByRank() && !y.Term.chosenByRank()) {
		v.Agreement = v.withoutEvidence() // both may move with the rank, as the ends of its range do
	}
	if !e.Op.Compares() && !e.Type.Float() && (e.X.Type != m0.Ptr || e.Type == m0.Ptr) { // it may be a part of an address
		if x.to.leadsToMemory() && y.to == fragment { // an offset, or an alignment
			y.to = nil
		}
		v.to = x.to.union(y.to).inside()
	}
	return v
}

// goesByLayout reports whether an operation on two addresses or handles may depend on where a process has put things.
func (a *analysis) goesByLayout(e *m0.Expr, x, y Value) bool {
	if x.to == nil || y.to == nil || e.X.Type != m0.Ptr && len(y.to.groups) == 0 {
		return false
	}
	equality := e.Op == m0.Eq || e.Op == m0.Ne
	reused := equality && (y.to.open || a.onHeap(y.to)) // a new block may lie where an old one did
	return x.to.apart(y.to) && (!equality || reused && a.onHeap(x.to)) ||
		x.Term != y.Term && x.Term.is(allocation) && (reused || y.Term.is(allocation)) ||
		x.Assumes&^y.Assumes&copied != 0 && !y.Term.is(Constant) // one is another rank's
}

func (a *analysis) onHeap(to *targets) bool {
	return slices.ContainsFunc(to.list, func(t target) bool { return a.initial(t.place) == nil })
}

// move evaluates a pointer plus a number of bytes.
func (a *analysis) move(s *state, in *m0.Instr, e *m0.Expr) Value {
	member := e
	for member.N == m0.SameArray && member.X.Op == m0.Add {
		member = member.X
	}
	var offset, step int64
	var walk func(e *m0.Expr) Value
	walk = func(e *m0.Expr) Value {
		var v Value
		if e == member {
			v = a.eval(s, in, e.X)
		} else {
			v = walk(e.X)
		}
		by := a.eval(s, in, e.Y)
		if n, ok := by.Term.Const(); ok {
			offset += n
		} else {
			step = sym.GCD(step, factor(e.Y))
		}
		if v.to == nil && by.to != nil {
			v.to = by.to.inside()
		}
		return Value{a.binary(m0.Add, m0.Ptr, m0.Ptr, v.Term, by.Term), v.operand().and(by.operand()), v.to}
	}
	v := walk(e)
	v.to = v.to.moved(func(t target) target {
		switch {
		case step == 0:
			return t.plus(offset)
		case member.N > 0:
			return t.index(sym.GCD(step, offset), member.N)
		}
		return t.plus(offset).wander(step)
	})
	return v
}

// factor returns a number that divides every value of e.
func factor(e *m0.Expr) int64 {
	switch {
	case e.Op == m0.Const && e.N != 0:
		return max(e.N, -e.N)
	case e.Op == m0.Mul && factor(e.X) < 1<<30 && factor(e.Y) < 1<<30:
		return factor(e.X) * factor(e.Y)
	case e.Op == m0.Sub && e.X.Op == m0.Const && e.X.N == 0:
		return factor(e.Y)
	}
	return 1
}

func (a *analysis) application(s *state, in *m0.Instr, e *m0.Expr) Value {
	switch e.Name {
	case m0.Allocated, m0.LaidOut, m0.Between, m0.Given, m0.Reading:
		return a.eval(s, in, e.Args[0])
	case m0.Opened:
		a.result.Assumes |= NoFailure
		return a.eval(s, in, e.Args[0])
	case m0.Outcome, m0.FileOutcome, m0.Truncated:
		return Value{Term: a.fresh(atom), Agreement: Agreement{Assumes: NoFailure}}
	}
	v := Value{Term: a.constant(e.Type, 0)}
	switch v.Term = a.apply(e.Name, v.Term, v.Term); {
	case in.Origin == nil:
	case in.Origin.Private != "", e.Name == m0.Derived && a.frame.library.Level == Differs: // its arguments leave out the layout
		v.Term, v.Agreement = nil, a.frame.library.Agreement
	case e.Name == m0.Derived:
		v.Term = nil
	}
	for _, arg := range e.Args {
		x := a.eval(s, in, arg)
		v.Term, v.Agreement = a.apply(e.Name, v.Term, x.Term), v.and(x.operand())
		if e.Type == m0.Ptr || arg.Type != m0.Ptr && !e.Type.Float() { // a number or a text may spell an address
			v.to = v.to.union(x.to.inside())
		}
	}
	return v
}

// data evaluates a value that M0 does not spell out.
func (a *analysis) data(s *state, in *m0.Instr, e *m0.Expr) Value {
	v := Value{Agreement: lost(in, "this value is not followed"), to: anywhere}
	if in.Origin != nil {
		v = a.frame.library
	}
	if in.Origin == nil && e.Name == m0.Within && e.Type == m0.Ptr || e.Type.Float() {
		v.to = nowhere
	}
	if e.Type.Float() || in.Origin != nil && in.Origin.Depends == m0.OnItself {
		return v
	}
	for _, arg := range e.Args {
		if to := a.eval(s, in, arg).to; e.Name == m0.Within {
			v.to = v.to.union(to.inside())
		} else if to != nil && (to.open || len(to.funcs) > 0 || to.leadsToMemory()) {
			v.to = v.to.union(a.reachable(s, in, to))
		}
	}
	return v
}

// reachable returns pointers into all that some pointers lead to, by any number of steps.
func (a *analysis) reachable(s *state, in *m0.Instr, to *targets) *targets {
	for to = to.inside(); !to.open; {
		more := to.union(a.fetch(s, in, a.through(s, Value{to: to}, nil, m0.NoEnd), m0.Other).to.inside())
		if more == to {
			break
		}
		to = more
	}
	return to
}

// rebuild returns t, which may be nil, with other leaves.
func (ts *terms) rebuild(t *Term, leaf func(*Term) *Term) *Term {
	switch {
	case t == nil || t.Closed():
		return t
	case t.Kind != Operation:
		return leaf(t)
	case t.Op == m0.Convert:
		return ts.convert(m0.Type(t.N), t.Type, ts.rebuild(t.X, leaf))
	case t.Op == m0.Select:
		return ts.choice(ts.rebuild(t.X, leaf), ts.rebuild(t.Y, leaf), ts.rebuild(t.Z, leaf))
	}
	return ts.binary(t.Op, t.Type, m0.Type(t.N), ts.rebuild(t.X, leaf), ts.rebuild(t.Y, leaf))
}
