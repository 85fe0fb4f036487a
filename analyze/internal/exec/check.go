package exec

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A check is a condition under which a rank ends the job, as in
// `if (n % size) abort();`. The machine follows only the executions that get past
// it, which are all that a proof needs. A deadlock behind it is real only if some
// run does get past.

// A check is one that a path has got past, and the truth that it took for that.
type check struct {
	At   *m0.Instr
	Fact sym.Value
}

// drop gives up a path at which the job ends, and notes what the others rest on.
func (q *quiet) drop(w path) {
	if len(w.guard) == 0 {
		return
	}
	passes := q.Terms.Not(q.all(w.guard))
	if q.Terms.Origin(passes)&sym.Blurred != 0 { // the innermost condition may be enough
		passes = q.Terms.Not(w.guard[len(w.guard)-1])
	}
	if !q.onlyMishaps(passes) {
		q.checks = append(q.checks, check{cmp.Or(w.fork, w.p.Instr()), passes})
	}
}

// onlyMishaps reports whether a truth value holds when no allocation or call fails.
func (m *Context) onlyMishaps(cond sym.Value) bool {
	with := map[sym.Value]sym.Value{}
	for _, input := range m.Terms.Inputs(cond) {
		if m.allocations[input] {
			with[input] = sym.True
		}
	}
	return len(with) > 0 && m.Terms.Substitute(cond, with) == sym.True
}

// passCheck notes that the process has got past a check.
func (x *Runner) passCheck(c check) {
	x.p.Checks++
	x.p.LastCheck = c.At
	if x.Blurred(c.Fact) {
		x.p.Doubt(c.At)
	} else {
		x.s.Checks.Add(c)
	}
}

// Blurred reports whether a truth value may be one that no run gives, because of
// what is not followed.
func (x *Runner) Blurred(cond sym.Value) bool {
	return x.Terms.Origin(cond)&sym.Blurred != 0 ||
		x.s.Widened && slices.ContainsFunc(x.Terms.Leaves(cond), func(leaf sym.Value) bool { return x.lostLeaves[leaf] })
}

// Doubt notes a check that may have ended the job for all we know.
func (p *Task) Doubt(at *m0.Instr) { p.Unsure = cmp.Or(p.Unsure, at) }
