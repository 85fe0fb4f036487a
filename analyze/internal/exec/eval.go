package exec

import (
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// A Runner runs one rank.
type Runner struct {
	*Context
	s *Knowledge
	p *Task

	// Passed has what the last quiet run has added to the facts, since the job ends otherwise.
	Passed []sym.Value
}

// Runner returns what runs a rank that knows k.
func (m *Context) Runner(k *Knowledge, p *Task) Runner { return Runner{Context: m, s: k, p: p} }

// Rank returns the one of the world that is run.
func (x *Runner) Rank() int32 { return x.p.Rank }

func (x *Runner) on(p *Task) *Runner { return &Runner{Context: x.Context, s: x.s, p: p} }

func (x *Runner) copyOf(p *Task) *Task { return new(x.CopyTask(p)) }

// Eval returns the value of e, or the Unset value for nil.
func (x *Runner) Eval(e *m0.Expr) sym.Value {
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
		return x.Named(m0.Name(e.N))
	case m0.HandleOf:
		return sym.Value{Kind: sym.Handle, N: e.N}
	case m0.SlotOf:
		slot := x.p.Slot(int(e.N))
		if slot.Kind == sym.Unset {
			*slot = x.Terms.Fresh(e.Type, sym.World)
		}
		return x.seen(*slot)
	case m0.LocalAt:
		return sym.Into(x.p.Top().FirstLocal+int32(e.N), sym.False)
	case m0.GlobalAt:
		return sym.Into(int32(e.N), sym.False)
	case m0.FuncAt:
		return sym.Value{Kind: sym.Function, N: e.N}
	case m0.Load:
		return x.seen(x.noted(e, x.Load(x.address(e.X), e.Type)))
	case m0.Data:
		return x.draw(e, e.Type, originOf(e))
	case m0.Input:
		if x.Agree {
			return x.Terms.Input(e.Name, topology.Nobody, e.Type)
		}
		return x.Terms.Input(e.Name, int64(x.p.Rank), e.Type)
	case m0.Content:
		return x.content(x.Eval(e.X))
	case m0.Apply:
		return x.function(e)
	case m0.Convert:
		v := x.Eval(e.X)
		result := x.Terms.Convert(e.X.Type, e.Type, v)
		x.Log.Conversion(e.Type, v, result)
		return result
	case m0.Select:
		cond := x.Truth(e.X)
		if truth, settled := x.s.Facts.Decide(cond); settled && truth {
			return x.Eval(e.Y)
		} else if settled {
			return x.Eval(e.Z)
		}
		x.guards++
		yes, no := x.Eval(e.Y), x.Eval(e.Z)
		x.guards--
		return x.Choose(cond, yes, no)
	}
	a, b := x.Eval(e.X), x.Eval(e.Y)
	result := x.Terms.Binary(e.Op, e.X.Type, a, b)
	if a.IsName() != b.IsName() && (e.Op == m0.Eq || e.Op == m0.Ne) && result != sym.Bool(e.Op == m0.Ne) {
		x.recognise(a, b)
	}
	if x.Log.On() {
		x.Log.Operation(e, a, b, result)
	}
	return result
}

// A drawing is a rank's reading of data, after so many others.
type drawing struct {
	at      any // the expression or the instruction
	earlier int32
}

// draw returns new data.
func (x *Runner) draw(at any, typ m0.Type, origin sym.Origin) sym.Value {
	if !x.SameData || origin != sym.World {
		return x.Terms.Fresh(typ, origin)
	}
	key := drawing{at, x.p.draws}
	x.p.draws++
	if _, ok := x.drawn[key]; !ok {
		x.drawn[key] = x.Terms.Fresh(typ, origin)
	}
	return x.drawn[key]
}

func originOf(data *m0.Expr) sym.Origin {
	if data.N == m0.Unmodelled {
		return sym.Blurred
	}
	return sym.World
}

// Truth returns 1, 0 or a term for the condition e.
func (x *Runner) Truth(e *m0.Expr) sym.Value {
	v := x.Eval(e)
	if e.Op.Compares() {
		return v
	}
	x.Log.Comparison(m0.Ne, v, sym.False)
	return x.Terms.Truth(e.Type, v)
}

// Choose returns cond ? yes : no.
func (m *Context) Choose(cond, yes, no sym.Value) sym.Value {
	if yes == no {
		m.Log.Comparison(m0.Eq, yes, no)
	} else {
		m.Log.Pin(m.seen(yes), m.seen(no))
	}
	return m.Terms.Choose(cond, yes, no)
}

// apply returns the result of a pure function of which we know nothing more.
func (x *Runner) apply(name string, t m0.Type, args ...sym.Value) sym.Value {
	x.Log.Pin(args...)
	v := x.Terms.Apply(name, t, args...)
	for _, b := range x.s.Bound {
		if b.Term == v {
			return b.Value
		}
	}
	return v
}

// Integer returns the number that v is known to be.
func (x *Runner) Integer(v sym.Value) (int64, bool) {
	v = x.s.Facts.Resolve(x.seen(v))
	x.Log.Pin(v)
	return v.N, v.IsInt()
}
