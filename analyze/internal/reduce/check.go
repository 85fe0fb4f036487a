package reduce

import (
	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/sym"
)

// A rank that gets past a check, such as an assertion, leaves the state only those inputs that
// pass it. Where one order stands for others, the rest may not be given up so: with them some
// rank might send a message that is never seen, and that would keep the first from its check.

// noteCheck treats a check as the end of a path, unless no other rank can tell what it says.
// In a private exchange any check counts, as it may depend on the turn.
func (m *Engine) noteCheck(s *machine.State, p *machine.Process, passed []sym.Value) {
	g := m.playing
	if g != nil && s.HeldAll {
		g.checked = true
	}
	racing := g != nil && !g.checked && g.othersMaySend(s)
	if (s.Claimed || m.claims.retires || racing) && m.bearsOnOthers(s, p, passed) {
		if m.cutShort(s); racing {
			g.checked = true
		}
	}
}

// bearsOnOthers reports whether what a process has just passed is about values that other ranks
// have or can get, or may be linked to such by a fact.
func (m *Engine) bearsOnOthers(s *machine.State, p *machine.Process, passed []sym.Value) bool {
	if m.Steps += int64(len(s.Procs)); m.SameData {
		return true
	}
	shared := m.Terms.NewSweep()
	mark := func(v sym.Value) { shared.Mark(v, nil) }
	exec.EachValue(&machine.Process{Endpoint: p.Endpoint}, mark) // what it has under way
	for _, other := range s.Procs {
		if other != p {
			exec.EachValue(other, mark)
		}
	}
	for _, b := range s.Bound {
		mark(b.Value)
	}
	return s.Facts.Bears(passed, shared)
}
