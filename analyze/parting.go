package analyze

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// The place where a rank stops is seldom the place to mend. These find what made the ranks part.

func (s *story) addCause(pos m0.Pos, rank int, format string, args ...any) {
	if !slices.ContainsFunc(s.Causes, func(old Location) bool { return old.Pos == pos }) {
		s.Causes = append(s.Causes, Location{pos, Ranks{}.With(rank), fmt.Sprintf(format, args...)})
	}
}

// blameTurn looks for the last condition at which the partner of a blocked rank went past
// the call that the rank waits for. If differing is set, the rank itself must have gone
// the other way there. It reports whether there is one.
func (s *story) blameTurn(rank int, differing bool) bool {
	own := s.Stops[rank]
	if own.Peer < 0 {
		return s.blameSenders(rank)
	}
	partner := int(own.Peer)
	for _, answers := range answerTests(own) {
		for _, turn := range s.Stops[partner].Turns() {
			mine, been := own.TurnAt(turn.At())
			opposite := been && mine.Truth != turn.Truth
			if differing && !opposite || own.Kind == witness.Collective && been && !opposite {
				continue
			}
			if missed := s.skipped(turn, answers); missed != nil {
				s.tellTurn(turn, partner, missed)
				if loop, ok := innermostLoop(own); ok && turn.At().Site.Kind == m0.LoopSite && loop.Trips >= 0 {
					s.addCause(placeOf(loop.At()), rank, "is on trip %d of this loop, as `%s` is true", loop.Trips+1, loop.At().Condition())
				}
				return true
			}
		}
	}
	return false
}

// blameSenders is blameTurn for a wildcard, whose partner may be any rank that has finished.
func (s *story) blameSenders(rank int) bool {
	own := s.Stops[rank]
	if loop, ok := innermostLoop(own); ok && loop.Trips > 0 {
		s.addCause(placeOf(loop.At()), rank, "asks for one more message on trip %d of this loop, as `%s` is true", loop.Trips+1, loop.At().Condition())
	}
	for other, stop := range s.Stops[:min(len(s.Stops), mostRetraced)] {
		for _, turn := range stop.Turns() {
			if missed := s.skipped(turn, answerTests(own)[0]); missed != nil && other != rank && own.Kind == witness.Receiving {
				s.tellTurn(turn, other, missed)
				return true
			}
		}
	}
	return len(s.Causes) > 0
}

func (s *story) tellTurn(turn witness.Turn, rank int, missed *m0.Instr) {
	at := turn.At()
	switch {
	case at.Site.Kind != m0.LoopSite:
		s.addCause(placeOf(at), rank, "goes past %s, as `%s` is %t", missed.Call.Name, at.Condition(), turn.Truth)
	case turn.Trips < 0:
		s.addCause(placeOf(at), rank, "leaves this loop with no further %s, as `%s` is false", missed.Call.Name, at.Condition())
	default:
		s.addCause(placeOf(at), rank, "leaves this loop after %s with no further %s, as `%s` is false", countTrips(turn.Trips), missed.Call.Name, at.Condition())
	}
}

func countTrips(n int64) string {
	if n == 1 {
		return "1 trip"
	}
	return fmt.Sprint(n, " trips")
}

// innermostLoop returns the last turn of a rank at the head of the loop that it is in.
func innermostLoop(stop witness.Stop) (witness.Turn, bool) {
	i := slices.IndexFunc(stop.Turns(), func(t witness.Turn) bool {
		return t.Truth && t.At().Site.Kind == m0.LoopSite && stop.Loop != nil && slices.ContainsFunc(t.In.Loops, func(l m0.Loop) bool {
			return l.Test == t.PC && l.Pos == stop.Loop.Pos
		})
	})
	if i < 0 {
		return witness.Turn{}, false
	}
	return stop.Turns()[i], true
}

// answerTests returns tests for a call that would end the wait at a stop, the surest first.
func answerTests(stop witness.Stop) []func(*m0.Instr) bool {
	if stop.Kind == witness.Collective {
		return []func(*m0.Instr) bool{
			func(in *m0.Instr) bool { return in == stop.Posted },
			func(in *m0.Instr) bool { return in.Call.Name == stop.Posted.Call.Name },
		}
	}
	peer, tag := m0.Dest, m0.SendTag
	if stop.Kind == witness.Sending {
		peer, tag = m0.Source, m0.RecvTag
	}
	return []func(*m0.Instr) bool{func(in *m0.Instr) bool {
		given := in.Call.Args[tag]
		return in.Call.Args[peer] != nil && (stop.Tag < 0 || given.Op != m0.Const || given.N == int64(stop.Tag))
	}}
}

// skipped returns a call that passes a test on the way that a turn has not taken, unless the
// way that it has taken has one too.
func (s *story) skipped(turn witness.Turn, test func(*m0.Instr) bool) *m0.Instr {
	taken, other := turn.At().Then, turn.At().Else
	if !turn.Truth {
		taken, other = other, taken
	}
	if s.firstCall(turn.In, taken, turn.At().Join, turn.PC, test, map[*m0.Func]bool{}) != nil {
		return nil
	}
	return s.firstCall(turn.In, other, turn.At().Join, turn.PC, test, map[*m0.Func]bool{})
}

// firstCall finds an MPI call that passes a test, on the ways from start that avoid two
// instructions, and in the functions that are called there.
func (s *story) firstCall(f *m0.Func, start, join, branch int, test func(*m0.Instr) bool, entered map[*m0.Func]bool) *m0.Instr {
	seen := map[int]bool{join: true, branch: true}
	for work := []int{start}; len(work) > 0; work = work[1:] {
		pc := work[0]
		if seen[pc] {
			continue
		}
		switch in := &f.Code[pc]; {
		case in.Op == m0.MPI && test(in):
			return in
		case in.Op == m0.Call && in.X.Op == m0.FuncAt && !entered[s.prog.Funcs[in.X.N]]:
			entered[s.prog.Funcs[in.X.N]] = true
			if found := s.firstCall(s.prog.Funcs[in.X.N], 0, m0.None, m0.None, test, entered); found != nil {
				return found
			}
		}
		seen[pc], work = true, f.Successors(work, pc)
	}
	return nil
}

// blameArgument names the caller that has passed what a blocked call has in a role.
func (s *story) blameArgument(rank int, role m0.Role, what string) {
	stop := s.Stops[rank]
	if stop.Past == nil || stop.Posted != stop.At {
		return
	}
	var source *witness.Call
	for arg, i := stop.At.Call.Args[role], len(stop.Past.Calls)-1; i >= 0; i-- {
		call := &stop.Past.Calls[i]
		n := parameterIn(call.Callee, arg)
		if n < 0 || n >= len(call.At.Args) {
			break
		}
		source, arg = call, call.At.Args[n]
	}
	if source != nil {
		s.addCause(source.At.Pos, rank, "passes %s to %s here", what, source.Callee.Name)
	}
}

// parameterIn returns the parameter of f that e is made of, or a negative number.
func parameterIn(f *m0.Func, e *m0.Expr) int {
	found := m0.None
	e.Walk(func(e *m0.Expr) {
		if e.Op != m0.SlotOf {
			return
		}
		slot := int(e.N)
		for pc := range f.Code { // a parameter is copied to its variable once, and that may share its slot
			if in := &f.Code[pc]; in.Dst == int(e.N) && in.Op == m0.Assign && in.X.Op == m0.SlotOf && pc < len(f.Params) {
				slot = int(in.X.N)
			} else if in.Dst == int(e.N) {
				return
			}
		}
		found = max(found, slices.Index(f.Params, slot))
	})
	return found
}

// showCalls adds the calls by which the first of some ranks has come to its stop.
func (s *story) showCalls(stop Stop) {
	for _, call := range slices.Backward(stop.Calls) {
		if !slices.ContainsFunc(slices.Concat(s.Locations, s.Causes), func(old Location) bool { return old.Pos == call.Pos }) {
			s.Locations = append(s.Locations, Location{call.Pos, stop.Ranks, "by way of " + call.Function})
		}
	}
}
