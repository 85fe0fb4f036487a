package exec

import (
	"testing"

	"mpidl/analyze/internal/m0test"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// start returns rank 0 of a program, run up to its first instruction that is not a plain step.
func start(code ...m0test.Code) (*Runner, *Task) {
	c := NewContext(m0test.Program(code...), Options{NP: 1, MaxSteps: 100_000, MaxDepth: 10})
	task := new(c.NewTask(0))
	x := new(c.Runner(new(c.AtStart()), task))
	for x.Step(task.Instr()) {
	}
	return x, task
}

func finalize(task *Task) int { return len(task.Top().Fn.Code) - 2 }

func TestQuietArmsAreJoined(t *testing.T) {
	x, task := start(m0test.Assign(1, m0test.Int(3)), m0test.If(m0test.Data(), m0test.Assign(1, m0test.Int(5))))
	if !x.QuietlyTo(finalize(task)) {
		t.Fatal("the branch was not run quietly")
	}
	if _, yes, no, ok := x.Terms.Alternatives(x.Eval(m0test.Slot(1))); !ok || yes.N*no.N != 15 {
		t.Errorf("the slot is one of %v and %v", yes, no)
	}
}

func TestCommunicationLeavesTheRankAsItWas(t *testing.T) {
	x, task := start(m0test.Assign(1, m0test.Int(3)), m0test.If(m0test.Data(), m0test.Assign(1, m0test.Int(5)), m0test.Send(0, 0)))
	at := task.Instr()
	if x.QuietlyTo(finalize(task)) || task.Instr() != at || x.Eval(m0test.Slot(1)) != sym.Int(3) {
		t.Errorf("the rank is at %v with %v", task.Instr().Pos, x.Eval(m0test.Slot(1)))
	}
}

func TestALongQuietLoopIsExact(t *testing.T) {
	add := m0test.Assign(2, m0test.Binary(m0.Add, m0test.Slot(2), m0test.Int(2)))
	x, task := start(m0test.Assign(2, m0test.Int(1)), m0test.Repeat(1, m0test.Int(1e9), add))
	if !x.QuietlyTo(finalize(task)) || x.Eval(m0test.Slot(2)) != sym.Int(2e9+1) {
		t.Errorf("the sum is %v", x.Eval(m0test.Slot(2)))
	}
}

func TestAPassedCheckIsKnownOrDoubted(t *testing.T) {
	negative := m0test.Binary(m0.Lt, m0test.Slot(1), m0test.Int(0))
	for _, followed := range []bool{true, false} {
		value := m0test.Data()
		if !followed {
			value.N = m0.Unmodelled
		}
		x, task := start(m0test.Assign(1, value), m0test.If(negative, m0test.Exit()))
		if !x.QuietlyTo(finalize(task)) || !x.s.Facts.Holds(x.Terms.Not(x.Truth(negative))) || (task.Unsure == nil) != followed {
			t.Errorf("followed %t: the range is %v, and the doubt %v", followed, x.s.Facts.Range(x.Eval(m0test.Slot(1))), task.Unsure)
		}
	}
}

func TestCopiesChangeApart(t *testing.T) {
	x, task := start()
	addr := x.alloc(1)
	x.Store(task.Instr(), addr, m0.I32, sym.Int(1))
	other := x.on(x.copyOf(task))
	other.Store(task.Instr(), addr, m0.I32, sym.Int(2))
	if a, b := x.Load(addr, m0.I32), other.Load(addr, m0.I32); a != sym.Int(1) || b != sym.Int(2) {
		t.Errorf("the original has %v and the copy %v", a, b)
	}
}
