package machine

import (
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// An exec is a process that is being run, which need not be part of its state.
type exec struct {
	*Machine
	s *State
	p *process
}

func (x *exec) on(p *process) *exec { return &exec{x.Machine, x.s, p} }

// eval returns the value of e, or the Unset value for nil.
func (x *exec) eval(e *m0.Expr) sym.Value {
	if e == nil {
		return sym.Value{}
	}
	switch e.Op {
	case m0.Const:
		if e.Type.Float() {
			return sym.Value{Kind: sym.Float, N: e.N}
		}
		return sym.Int(e.N)
	case m0.Named:
		return x.named(m0.Name(e.N))
	case m0.HandleOf:
		return sym.Value{Kind: sym.Handle, N: e.N}
	case m0.SlotOf:
		slot := x.p.slot(int(e.N))
		if slot.Kind == sym.Unset {
			*slot = x.terms.Fresh(e.Type, sym.World)
		}
		return x.seen(*slot)
	case m0.LocalAt:
		return sym.Into(x.p.top().objects+int32(e.N), sym.False)
	case m0.GlobalAt:
		return sym.Into(int32(e.N), sym.False)
	case m0.FuncAt:
		return sym.Value{Kind: sym.Function, N: e.N}
	case m0.Load:
		v := x.load(x.eval(e.X), e.Type)
		if _, isRequest := v.ID(m0.RequestClass); isRequest {
			x.requestReads++
		}
		return x.seen(v)
	case m0.Data:
		return x.terms.Fresh(e.Type, originOf(e))
	case m0.Input:
		if x.Agree {
			return x.terms.Input(e.Name, nobody, e.Type)
		}
		return x.terms.Input(e.Name, int64(x.p.rank), e.Type)
	case m0.Content:
		return x.content(x.eval(e.X))
	case m0.Apply:
		return x.function(e)
	case m0.Convert:
		v := x.eval(e.X)
		result := x.terms.Convert(e.X.Type, e.Type, v)
		x.log.conversion(e.Type, v, result)
		return result
	case m0.Select:
		cond := x.truth(e.X)
		if truth, settled := x.s.facts.Decide(cond); settled && truth {
			return x.eval(e.Y)
		} else if settled {
			return x.eval(e.Z)
		}
		x.guards++
		yes, no := x.eval(e.Y), x.eval(e.Z)
		x.guards--
		return x.choose(cond, yes, no)
	}
	a, b := x.eval(e.X), x.eval(e.Y)
	result := x.terms.Binary(e.Op, e.X.Type, a, b)
	if x.log.on() {
		x.log.operation(e, a, b, result)
	}
	return result
}

func (m *Machine) named(n m0.Name) sym.Value {
	return sym.Value{Kind: sym.Named, Obj: int32(n), N: m.prog.Header.Values[n]}
}

func originOf(data *m0.Expr) sym.Origin {
	if data.N == m0.Unmodelled {
		return sym.Blurred
	}
	return sym.World
}

// truth returns 1, 0 or a term for the condition e.
func (x *exec) truth(e *m0.Expr) sym.Value {
	v := x.eval(e)
	if e.Op.Compares() {
		return v
	}
	x.log.comparison(m0.Ne, v, sym.False)
	return x.terms.Truth(e.Type, v)
}

func (m *Machine) choose(cond, yes, no sym.Value) sym.Value {
	if yes == no {
		m.log.comparison(m0.Eq, yes, no)
	} else {
		m.log.pin(yes, no)
	}
	return m.terms.Choose(cond, yes, no)
}

// apply returns the result of a pure function of which we know nothing more.
func (x *exec) apply(name string, t m0.Type, args ...sym.Value) sym.Value {
	x.log.pin(args...)
	v := x.terms.Apply(name, t, args...)
	for _, b := range x.s.bound {
		if b.term == v {
			return b.value
		}
	}
	return v
}

// integer returns the number that v is known to be.
func (x *exec) integer(v sym.Value) (int64, bool) {
	v = x.s.facts.Resolve(v)
	x.log.pin(v)
	return v.N, v.IsInt()
}
