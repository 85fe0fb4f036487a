package oracle

import (
	"math/rand/v2"
	"testing"
)

// A script writes the code of each rank.
type script []func(g *generator)

func (s script) program(buffered bool) *program {
	g := newGenerator(rand.New(rand.NewPCG(0, 0)), len(s), buffered)
	g.fn.body = g.block(func() {
		for rank, write := range s {
			g.when(bin(g.world.rank, "==", num(rank)), func() { write(g) })
		}
	})
	return g.p
}

func steps(all ...func(*generator)) func(*generator) {
	return func(g *generator) {
		for _, write := range all {
			write(g)
		}
	}
}

func sends(name string, to, tag int) func(*generator) {
	return func(g *generator) {
		g.mpi(name, arguments{"out": g.temp("out", cInt), "to": num(to), "tag": num(tag), "comm": eWorld})
	}
}

func receives(from, tag *expr) func(*generator) {
	return func(g *generator) {
		g.mpi("MPI_Recv", arguments{"in": g.temp("in", cInt), "from": from, "want": tag, "comm": eWorld})
	}
}

func broadcasts(root int) func(*generator) {
	return func(g *generator) {
		g.mpi("MPI_Bcast", arguments{"in": g.temp("in", cInt), "root": num(root), "comm": eWorld})
	}
}

func TestExecutorFollowsTheStandard(t *testing.T) {
	to := func(rank int) func(*generator) { return sends("MPI_Send", rank, 0) }
	from := func(rank int) func(*generator) { return receives(num(rank), num(0)) }
	fromAny := receives(eAnySource, num(0))
	barrier := func(g *generator) { g.mpi("MPI_Barrier", arguments{"comm": eWorld}) }
	polls := func(g *generator) {
		g.poll("MPI_Iprobe", arguments{"from": num(1), "want": num(0), "comm": eWorld})
	}
	for name, c := range map[string]struct {
		script         script
		zero, infinite bool // whether it deadlocks with that much buffering
	}{
		"ping-pong":         {script{steps(to(1), from(1)), steps(from(0), to(0))}, false, false},
		"head to head":      {script{steps(to(1), from(1)), steps(to(0), from(0))}, true, false},
		"never received":    {script{to(1), steps()}, true, false},
		"bsend left":        {script{sends("MPI_Bsend", 1, 0), steps()}, true, true},
		"bad peer":          {script{to(2), steps()}, true, true},
		"poll answered":     {script{steps(polls, from(1)), to(0)}, false, false},
		"poll for ever":     {script{polls, steps()}, true, true},
		"roots differ":      {script{broadcasts(0), broadcasts(1)}, true, true},
		"may synchronise":   {script{steps(broadcasts(0), to(1)), steps(from(0), broadcasts(0))}, true, true},
		"race":              {script{steps(fromAny, from(2)), to(0), to(0)}, true, true},
		"barrier ends race": {script{steps(fromAny, barrier, from(2)), steps(to(0), barrier), steps(barrier, to(0))}, false, false},
		"root leaves early": {script{steps(fromAny, broadcasts(2), from(2)), steps(to(0), broadcasts(2)), steps(broadcasts(2), to(0))}, true, true},
		"data ends race":    {script{steps(fromAny, broadcasts(0), from(2)), steps(to(0), broadcasts(0)), steps(broadcasts(0), to(0))}, false, false},
		"no overtaking": {script{
			steps(sends("MPI_Bsend", 1, 1), sends("MPI_Bsend", 1, 0)), steps(receives(eAnySource, eAnyTag), from(0)),
		}, false, false},
	} {
		for buffered, want := range map[bool]bool{false: c.zero, true: c.infinite} {
			all, err := (&run{program: c.script.program(buffered), budget: budget}).outcomes(nil)
			if err != nil || len(all) != 1 || all[0].deadlocks != want {
				t.Errorf("%s, buffered %v: got %+v, %v; want deadlock %v", name, buffered, all, err, want)
			}
		}
	}
}

// The conditions differ in a correct program, so a handshake between them
// stops it, and one that the partner does not answer hangs it.
func TestExecutorSeesHarmfulHandshakes(t *testing.T) {
	var sites []handshake
	under := func(value int, write func(*generator)) func(*generator) {
		return func(g *generator) {
			g.either(num(value), func() { write(g) }, func() { write(g) })
			s, rank := (*g.out)[0], len(sites)
			sites = append(sites, handshake{site: rank, owner: s, condition: s.e,
				links: []link{{rank: rank, partner: 1 - rank, partnerSite: 1 - rank}}})
		}
	}
	p := script{under(0, sends("MPI_Send", 1, 0)), under(1, receives(num(0), num(0)))}.program(false)
	for n, want := range []outcome{{}, {deadlocks: true}, {stopped: true}} {
		all, err := (&run{program: p, handshakes: sites[:n], budget: budget}).outcomes(nil)
		if err != nil || all[0].deadlocks != want.deadlocks || all[0].stopped != want.stopped {
			t.Errorf("with %d handshakes: got %+v, %v; want %+v", n, all, err, want)
		}
	}
}
