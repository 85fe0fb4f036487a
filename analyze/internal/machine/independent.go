package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// ownMatter reports whether a condition, with its footprint, is not to be assumed
// to follow a partner's decision. That is so between conditions on the same data,
// unless they are one condition with like arms, on data that are only assumed to be
// the same.
//
// In some cases we cannot say what agreeing is. All answers are then followed, but
// a deadlock is in doubt:
//   - the partner has decided on sent data, and this rank asks about something else;
//   - one is a loop and the other an `if`, and neither reads data of its own;
//   - they are different trips of one loop;
//   - the ranks compare with different numbers, as in `rank == root`, and their arms
//     face each other or do not answer at all;
//   - the arms face each other, and both may take the arm that talks to a third;
//   - on shared data, they read different things and their arms answer only in part.
func (x *Actor) ownMatter(in *m0.Instr, cond sym.Value, own footprint, made promise) bool {
	answered, opposite := relate(own, made.arms, made.site == in.Site)
	sameData := x.m.follows(cond, made.cond)
	switch {
	case x.m.onSentData(cond, made.cond):
		return true
	case x.SameData && !x.mustAgree(in, cond, own, made):
		if x.m.oneDatum(cond, made.cond) {
			return true
		}
	case made.site != in.Site:
		mayBePartners := made.site.Kind == in.Site.Kind || x.m.onOwnData(cond) || x.m.onOwnData(made.cond)
		if sameData || mayBePartners && !x.m.onSentData(made.cond, made.cond) {
			return sameData
		}
	case in.Site.Kind == m0.LoopSite && made.trip != x.trip():
	case sameData && own.faces(made.arms):
		return true
	case (own.faces(made.arms) || !answered) && made.compared != x.compared(in):
	case answered && !opposite && (own.surely(true) || own.surely(false) || in.Site.Kind == m0.LoopSite):
		return false
	case sameData || x.m.follows(made.cond, cond):
		return true
	case !opposite || made.arms.surely(made.truth):
		return false
	}
	x.s.inexact = cmp.Or(x.s.inexact, in)
	return true
}

// compared returns the number that a branch tests for being equal to data, or Unset.
func (x *Actor) compared(in *m0.Instr) sym.Value {
	if in.X.Op == m0.Eq || in.X.Op == m0.Ne {
		for _, operand := range []*m0.Expr{in.X.X, in.X.Y} {
			if v := x.Eval(operand); v.IsInt() {
				return v
			}
		}
	}
	return sym.Value{}
}

func (x *Actor) trip() int64 {
	_, trip := x.p.Trip()
	return trip
}

// noteSent remembers the data that a payload, which may be nil, is computed from.
func (m *Machine) noteSent(payload *memory.Object) {
	for i := 0; m.Agree && payload != nil && i < len(payload.Cells); i++ {
		for _, input := range m.Terms.Inputs(payload.Cells[i].Value) {
			m.sentData[input] = true
		}
	}
}

// onSentData reports whether two conditions are exact functions of data that ranks
// have sent, and have some of those in common.
func (m *Machine) onSentData(cond, other sym.Value) bool {
	ours, theirs := m.Terms.Inputs(cond), m.Terms.Inputs(other)
	return slices.ContainsFunc(ours, func(v sym.Value) bool { return slices.Contains(theirs, v) }) &&
		!slices.ContainsFunc(slices.Concat(ours, theirs), func(v sym.Value) bool { return !m.sentData[v] || m.Terms.Origin(v)&sym.Blurred != 0 })
}

// onOwnData reports whether a condition reads more than what has been sent, and the
// variables of widened loops.
func (m *Machine) onOwnData(cond sym.Value) bool {
	return slices.ContainsFunc(m.Terms.Inputs(cond), func(v sym.Value) bool { return !m.sentData[v] && !m.Variables[v] })
}

// follows reports whether a condition compares no term but those that another does.
// The facts then relate the two, so their agreeing is not something to assume.
func (m *Machine) follows(a, b sym.Value) bool { return subset(m.Terms.Leaves(a), m.Terms.Leaves(b)) }

// readsOnly reports whether a is computed from no input but those of b. That is
// weaker: n%2 reads only what n does, but the facts do not relate them.
func (m *Machine) readsOnly(a, b sym.Value) bool { return subset(m.Terms.Inputs(a), m.Terms.Inputs(b)) }

// oneDatum reports whether either of two values reads nothing that the other does not.
func (m *Machine) oneDatum(a, b sym.Value) bool { return m.readsOnly(a, b) || m.readsOnly(b, a) }

func (m *Machine) sameInputs(a, b sym.Value) bool { return m.readsOnly(a, b) && m.readsOnly(b, a) }

func subset(some, all []sym.Value) bool {
	return !slices.ContainsFunc(some, func(v sym.Value) bool { return !slices.Contains(all, v) })
}
