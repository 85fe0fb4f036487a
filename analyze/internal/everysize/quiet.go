package everysize

import (
	"slices"

	"mpidl/extract/m0"
)

// A region follows all paths through some code of one function that makes no
// communication, and merges them. It always takes the path that is furthest
// behind, so paths meet wherever they can. A path that exits ends the job, and is
// dropped.
type region struct {
	*exec
	paths []path
	loops []int            // those that have to be left before the region ends
	heads map[int]*process // for each folded loop, what holds at its head
	left  map[int]bool     // the folded loops that some path has come out of
	from  int              // the instruction that is being run
	trips int
}

// A path is one way through a region. Its guard is true exactly when the rank
// goes this way; if that is shared, so is a value that depends on the way.
type path struct {
	*process
	guard value
	long  bool // it is in a loop that is not worth unrolling
}

// mostQuietTrips bounds the trips that are unrolled in a region.
const mostQuietTrips = 16

// skipQuietly takes the process past a loop or, given None, past the branch at
// which it stands. It does nothing and returns false if that may communicate.
func (x *exec) skipQuietly(loop int) bool {
	g := region{exec: x, paths: []path{{process: x.clone(x.process), guard: integer(1)}}}
	if loop != m0.None {
		g.loops = []int{loop}
	}
	for first := true; first || !g.over(); first = false {
		if !g.step() {
			return false
		}
	}
	if g.requireEnds(); len(g.paths) == 0 {
		x.status = exited
	} else {
		*x.process = *g.paths[0].process
	}
	return true
}

// requireEnds gives up if some path has gone into a loop with no way out.
func (g *region) requireEnds() {
	if len(g.left) < len(g.heads) {
		g.suspect("a loop may never end")
	}
}

func (g *region) over() bool {
	return len(g.paths) == 0 || len(g.paths) == 1 && !slices.ContainsFunc(g.loops, func(loop int) bool {
		return g.Top().Fn.Loops[loop].Contains(g.paths[0].Top().PC)
	})
}

// step moves the hindmost path, unless that communicates.
func (g *region) step() bool {
	p := g.paths[0]
	g.paths = g.paths[1:]
	x, in := g.on(p.process), p.Instr()
	g.from = p.Top().PC
	switch {
	case x.local(in):
		g.add(p)
	case in.Op == m0.Jump:
		g.closeTrip(p, in)
	case in.Op == m0.Branch:
		g.branch(p, in)
	case in.Op == m0.Call:
		if !x.callQuietly(in) {
			return false
		}
		if p.status != exited {
			g.add(p)
		}
	default:
		return in.Op == m0.Exit
	}
	return true
}

func (x *exec) callQuietly(in *m0.Instr) bool {
	depth := len(x.Frames)
	if x.call(in); len(x.Frames) == depth {
		return true
	}
	g := region{exec: x, paths: []path{{process: x.process, guard: integer(1)}}}
	for len(g.paths) > 0 && g.paths[0].Instr().Op != m0.Return {
		if !g.step() {
			return false
		}
	}
	if g.requireEnds(); len(g.paths) == 0 {
		x.status = exited
		return true
	}
	*x.process = *g.paths[0].process
	x.leave()
	return true
}

func (g *region) add(p path) {
	for loop := range g.heads {
		if l := &p.Top().Fn.Loops[loop]; l.Contains(g.from) && !l.Contains(p.Top().PC) {
			g.left[loop] = true
		}
	}
	i, met := slices.BinarySearchFunc(g.paths, p.Top().PC, func(other path, pc int) int { return other.Top().PC - pc })
	if !met {
		g.paths = slices.Insert(g.paths, i, p)
		return
	}
	other := &g.paths[i]
	other.process, _ = g.combine(p.process, other.process, func(mine, theirs value) value {
		return g.terms.choose(p.guard, mine, theirs)
	})
	other.guard, other.long = g.terms.choose(p.guard, integer(1), other.guard), other.long || p.long
}

func (g *region) branch(p path, in *m0.Instr) {
	x := g.on(p.process)
	if slices.ContainsFunc(p.Top().Fn.Loops, func(l m0.Loop) bool { return l.Test == p.Top().PC }) && !x.endsWithin(in.X, mostQuietTrips) {
		x.vague, p.long = true, true
	}
	cond := x.truth(in.X)
	if cond.isInt() {
		x.GoTo(in, cond.c != 0)
		g.add(p)
		return
	}
	other := path{g.clone(p.process), g.terms.choose(cond, integer(0), p.guard), p.long}
	p.guard = g.terms.choose(cond, p.guard, integer(0))
	p.Top().PC, other.Top().PC = in.Then, in.Else
	g.add(p)
	g.add(other)
}

// endsWithin reports whether the test of a loop compares two constants that are
// at most so many trips apart.
func (x *exec) endsWithin(test *m0.Expr, trips uint64) bool {
	if !test.Op.Compares() {
		return false
	}
	a, b := x.eval(test.X), x.eval(test.Y)
	return a.isInt() && b.isInt() && abs(a.c-b.c) <= trips
}

// closeTrip goes round a loop, until its head has nothing new to show.
func (g *region) closeTrip(p path, in *m0.Instr) {
	g.on(p.process).goBack(in)
	if !slices.Contains(g.loops, in.Loop) {
		g.loops = append(g.loops, in.Loop)
	}
	head := g.heads[in.Loop]
	if g.trips++; head == nil && !p.long && len(g.paths) == 0 && g.trips <= mostQuietTrips {
		g.add(p)
		return
	}
	if p.forgetDead(); head != nil {
		var changed bool
		if p.process, changed = g.weaken(head, p.process, func(x, y value) bool { return x == y }); !changed {
			return
		}
	}
	if g.heads == nil {
		g.heads, g.left = map[int]*process{}, map[int]bool{}
	}
	g.heads[in.Loop] = g.clone(p.process)
	g.add(path{process: p.process})
}
