package tidy_test

import (
	"testing"

	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/tidy"
	"mpidl/extract/m0"
)

func TestOnlyALocalThatIsUsedWholeGetsASlot(t *testing.T) {
	for name, use := range map[string]func(addr *m0.Expr) *m0.Expr{
		"whole":           func(addr *m0.Expr) *m0.Expr { return ir.Load(m0.I32, addr) },
		"by its address":  func(addr *m0.Expr) *m0.Expr { return addr },
		"as another type": func(addr *m0.Expr) *m0.Expr { return ir.Load(m0.F32, addr) },
		"in part":         func(addr *m0.Expr) *m0.Expr { return ir.Load(m0.U8, addr) },
	} {
		f := ir.NewProgram().NewFunc("f")
		local := f.NewLocal("n", 4)
		f.Store(local, m0.Int(m0.I32, 1))
		f.Finish(use(local))
		new(tidy.Funcs).Add(f.Fn)
		set, read := f.Fn.Code[0].Op == m0.Assign, f.Fn.Code[1].X.Op == m0.SlotOf
		if want := name == "whole"; set != want || read != want {
			t.Errorf("used %s, it gives\n%s", name, f.Prog)
		}
	}
}

func TestFunctionsShareOnlyEqualExpressions(t *testing.T) {
	p, all := ir.NewProgram(), new(tidy.Funcs)
	read := func(field string) *m0.Expr {
		f := p.NewFunc("f")
		f.Finish(&m0.Expr{Op: m0.Load, Type: m0.I32, X: ir.Offset(f.Temp(m0.Ptr), 8), Field: field})
		all.Add(f.Fn)
		return f.Fn.Code[0].X
	}
	if first, again, other := read("rank"), read("rank"), read("size"); first != again || other.Field != "size" || other.X != first.X {
		t.Errorf("got %p, %p and %+v", first, again, other)
	}
}

func TestCallsSucceedUnlessErrorsAreHandled(t *testing.T) {
	for _, handled := range []bool{false, true} {
		f := ir.NewProgram().NewFunc("f")
		f.Prog.HandlesErrors = handled
		f.Finish(ir.Apply(m0.Outcome, m0.I32))
		tidy.Program(f.Prog)
		if result := f.Fn.Code[0].X; (result.Op == m0.Const && result.N == 0) == handled {
			t.Errorf("with HandlesErrors %t, a call gives %+v", handled, result)
		}
	}
}
