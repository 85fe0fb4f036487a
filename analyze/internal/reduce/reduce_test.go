package reduce

import (
	"math/rand/v2"
	"testing"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/m0test"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/shortcut"
	"mpidl/extract/m0"
)

func engine(p *m0.Program, np int, without shortcut.Set) *Engine {
	var config Config
	config.Options, config.Buffering = exec.Options{NP: np, MaxSteps: 1e8, MaxDepth: 10, Without: without}, machine.AnyBuffering
	return New(p, config)
}

// explore follows every move, and returns whether a deadlock was met and how many states were.
func explore(m *Engine) (stuck bool, states int) {
	seen := map[Key]bool{}
	var visit func(s *machine.State)
	visit = func(s *machine.State) {
		halt := m.Run(s)
		key, _ := m.Key(s)
		if stuck = stuck || halt == machine.Stuck; halt < machine.DataFork || seen[key] {
			return
		}
		seen[key] = true
		for _, move := range m.Moves(s, halt) {
			next := m.Clone(s)
			m.Make(next, move)
			visit(next)
		}
	}
	visit(m.Start())
	return stuck, len(seen)
}

// exchange returns a program whose messages match in one order, at least.
func exchange(random *rand.Rand, np int) *m0.Program {
	var code []m0test.Code
	for range 3 + random.IntN(5) {
		from, tag := random.IntN(np), random.IntN(2)
		to, source := (from+1+random.IntN(np-1))%np, []int{from, m0test.Any}[random.IntN(2)]
		if code = append(code, m0test.On(from, m0test.Send(to, tag)), m0test.On(to, m0test.Recv(source, tag))); random.IntN(8) == 0 {
			code = append(code, m0test.Bcast(random.IntN(2)))
		}
	}
	return m0test.Program(code...)
}

func TestReductionsLoseNoDeadlock(t *testing.T) {
	const np, programs = 4, 1000
	random := rand.New(rand.NewPCG(1, 1))
	deadlocks, saved := 0, 0
	for range programs {
		p := exchange(random, np)
		want, all := explore(engine(p, np, shortcut.All))
		got, fewer := explore(engine(p, np, 0))
		if got != want {
			t.Fatalf("stuck is %t, but %t without reductions:\n%v", got, want, p)
		}
		if saved += all - fewer; want {
			deadlocks++
		}
	}
	if deadlocks < programs/20 || deadlocks > programs*19/20 || saved < programs {
		t.Errorf("%d programs deadlock, and %d states were saved", deadlocks, saved)
	}
}

func TestAGatherIsNoChoice(t *testing.T) {
	const np = 200
	p := m0test.Program(m0test.If(m0test.Slot(0), m0test.Send(0, 0)), m0test.On(0, m0test.Repeat(1, m0test.Int(np-1), m0test.Recv(m0test.Any, 0))))
	if stuck, states := explore(engine(p, np, 0)); stuck || states != 0 {
		t.Errorf("stuck is %t after %d states", stuck, states)
	}
}

func TestOneMessageTooFewIsFoundAfterABillion(t *testing.T) {
	for received, want := range map[int]bool{1e9: false, 1e9 + 1: true} {
		m := engine(m0test.Program(
			m0test.On(0, m0test.Repeat(1, m0test.Int(1e9), m0test.Send(1, 0))),
			m0test.On(1, m0test.Repeat(1, m0test.Int(received), m0test.Recv(0, 0)))), 2, 0)
		if stuck, _ := explore(m); stuck != want || m.Spent() > 10_000 {
			t.Errorf("%d receives: stuck is %t after %d steps", received, stuck, m.Spent())
		}
	}
}
