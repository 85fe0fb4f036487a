package ir_test

import (
	"testing"

	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

func TestLabelsBecomeTargets(t *testing.T) {
	f := ir.NewProgram().NewFunc("f")
	past, nowhere := f.NewLabel(), f.NewLabel()
	f.Unless(m0.Int(m0.I32, 1), past, nil) // needs no instruction
	f.Unless(ir.Data(m0.I32), past, nil)
	f.Jump(nowhere)
	f.Place(past)
	f.Finish(nil)
	code := f.Fn.Code
	if len(code) != 3 || code[0].Op != m0.Branch || code[0].Then != 1 || code[0].Else != 2 || code[1].Op != m0.Opaque {
		t.Errorf("got\n%s", f.Prog)
	}
}

func TestFunctionsShareNoCode(t *testing.T) {
	p := ir.NewProgram()
	first, second, third := p.NewFunc("first"), p.NewFunc("second"), p.NewFunc("third")
	first.Opaque("first")
	first.Finish(nil)
	second.Opaque("second")
	third.Opaque("third")
	second.Finish(nil)
	third.Finish(nil)
	for _, f := range p.Prog.Funcs {
		if f.Code[0].Reason != f.Name {
			t.Errorf("%s has the code of %s", f.Name, f.Code[0].Reason)
		}
	}
}

func TestASharedExpressionIsChargedForEachUse(t *testing.T) {
	for depth, want := range map[int]bool{5: true, 60: false} {
		f, e := ir.NewProgram().NewFunc("f"), ir.Data(m0.I32)
		for range depth {
			e = ir.Binary(m0.Add, e, e)
		}
		if ok := f.Bounded(1000, func() { f.Keep(e) }); ok != want || (len(f.Fn.Code) > 0) != want {
			t.Errorf("at depth %d got %t, with %d instructions", depth, ok, len(f.Fn.Code))
		}
	}
}

func TestConstantsAreFoldedAsInC(t *testing.T) {
	narrowed := ir.Convert(m0.Int(m0.I32, -1), m0.U8)
	wrapped := ir.Binary(m0.Sub, ir.Zero(m0.U32), m0.Int(m0.U32, 1))
	if narrowed.Op != m0.Const || narrowed.N != 255 || wrapped.Op != m0.Const || wrapped.N != 1<<32-1 {
		t.Errorf("got %+v and %+v", narrowed, wrapped)
	}
}
