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
//   - the arms face each other, and both may take the arm that talks to a third.
func (x *Actor) ownMatter(in *m0.Instr, cond sym.Value, own footprint, made promise) bool {
	answered, opposite := relate(own, made.arms, made.site == in.Site)
	sameData := x.m.follows(cond, made.cond)
	switch {
	case x.m.onSentData(cond, made.cond):
		return true
	case x.SameData && !plainPartners(in.Site, own, made) && (x.m.readsOnly(cond, made.cond) || x.m.readsOnly(made.cond, cond)):
		return true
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

// plainPartners reports whether two ranks are at one site, where like arms talk to
// each other and unlike ones do not. That is the paper's conditional block.
func plainPartners(site *m0.Site, own footprint, made promise) bool {
	answered, _ := relate(own, made.arms, true)
	return made.site == site && answered && !own.faces(made.arms)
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

// follows reports whether a condition is about nothing but what another is about.
// Their agreeing is then a matter of arithmetic, not something to assume.
func (m *Machine) follows(cond, other sym.Value) bool {
	var known []sym.Value
	m.Terms.Leaves(other, func(leaf sym.Value) { known = append(known, leaf) })
	all := true
	m.Terms.Leaves(cond, func(leaf sym.Value) { all = all && slices.Contains(known, leaf) })
	return all
}
