package machine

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
	at   *m0.Instr
	fact sym.Value
}

// drop gives up a path at which the job ends, and notes what the others rest on.
func (q *quiet) drop(w path) {
	if len(w.guard) == 0 {
		return
	}
	passes := q.terms.Not(q.all(w.guard))
	if q.terms.Origin(passes)&sym.Blurred != 0 { // the innermost condition may be enough
		passes = q.terms.Not(w.guard[len(w.guard)-1])
	}
	if !q.onlyMishaps(passes) {
		q.checks = append(q.checks, check{cmp.Or(w.fork, w.p.instr()), passes})
	}
}

// onlyMishaps reports whether a truth value holds when no allocation or call fails.
func (m *Machine) onlyMishaps(cond sym.Value) bool {
	with := map[sym.Value]sym.Value{}
	for _, input := range m.terms.Inputs(cond) {
		if m.allocations[input] {
			with[input] = sym.True
		}
	}
	return len(with) > 0 && m.terms.Substitute(cond, with) == sym.True
}

// passCheck notes that the process has got past a check.
func (x *exec) passCheck(c check) {
	x.p.checks++
	x.p.more().lastCheck = c.at
	if x.blurred(c.fact) {
		x.p.doubt(c.at)
	} else {
		x.s.checks.add(c)
	}
}

// blurred reports whether a truth value may be one that no run gives, because of
// what is not followed.
func (x *exec) blurred(cond sym.Value) bool {
	blurred := x.terms.Origin(cond)&sym.Blurred != 0
	if x.s.widened {
		x.terms.Leaves(cond, func(leaf sym.Value) { blurred = blurred || x.lostLeaves[leaf] })
	}
	return blurred
}

// doubt notes a check that may have ended the job for all we know.
func (p *process) doubt(at *m0.Instr) { p.more().unsure = cmp.Or(p.more().unsure, at) }

// Unsure returns a check that may end the job before s is reached, or while its
// ranks wait, whatever the input. It is nil if there is none.
func (m *Machine) Unsure(s *State) *m0.Instr {
	for _, p := range s.procs {
		if p.extra != nil && p.extra.unsure != nil {
			return p.extra.unsure
		}
		if in := p.instr(); (p.status == blocked || p.status == choosing) && in.Call.Flags&m0.Polled != 0 {
			if at := (&exec{m, s, m.copyOf(p)}).timeOut(); at != nil {
				return at
			}
		}
	}
	checks := s.checks.items()
	conds := s.facts.Conditions()
	for _, c := range checks {
		conds = append(conds, c.fact)
	}
	conds = slices.DeleteFunc(conds, func(cond sym.Value) bool { return m.terms.Origin(cond)&sym.Blurred != 0 })
	if i := m.terms.Unconfirmed(conds, len(checks)) - (len(conds) - len(checks)); i >= 0 && i < len(checks) {
		return checks[i].at
	}
	return nil
}

// timeOut returns a check that the process makes again after each poll that
// fails, or nil.
func (x *exec) timeOut() *m0.Instr {
	x.p.posted, x.p.insists = false, false
	if _, after := x.viewsAndEnd(); after != nil && after.checks != x.p.checks {
		return after.extra.lastCheck
	}
	return nil
}
