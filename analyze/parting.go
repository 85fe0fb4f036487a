package analyze

import (
	"cmp"
	"fmt"
	"slices"

	"mpidl/analyze/internal/blame"
	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// The place where a rank stops is seldom the place to mend. These tell what made the ranks part.

// Bounds on the places that are shown for where values have come from.
const (
	mostOriginsOfOne = 3
	mostOrigins      = 6
)

func (s *story) addCause(pos m0.Pos, rank int, format string, args ...any) {
	if !slices.ContainsFunc(s.Causes, func(old Location) bool { return old.Pos == pos }) {
		s.Causes = append(s.Causes, Location{pos, Ranks{}.With(rank), fmt.Sprintf(format, args...)})
	}
}

func (s *story) wait(rank, partner int) blame.Wait {
	other := s.Stops[partner]
	return blame.Wait{
		Prog: s.prog, Stop: s.Stops[rank], Rank: int32(rank), Partner: int32(partner),
		Theirs: other.Journal(), HeldUp: other.Kind.Blocked() && other.Kind != witness.Collective,
	}
}

// blameMiss tells where the partner of a blocked rank went past the call that the rank
// waits for, and reports whether there is such a place.
func (s *story) blameMiss(rank int) bool {
	if s.Stops[rank].Peer < 0 {
		return s.blameSenders(rank)
	}
	partner := int(s.Stops[rank].Peer)
	misses := s.wait(rank, partner).Misses()
	for _, miss := range misses {
		s.tellMiss(miss, partner, blame.Opposite(s.Stops[rank].Kind))
		if at := s.Stops[partner].Journal()[miss.Event].At(); at.Op == m0.Branch && at.Site.Kind == m0.LoopSite {
			s.leftLoop = true
			s.blameLoop(rank, at)
		}
	}
	return misses != nil
}

// blameOrder tells of a condition that has kept a rank of a cycle from answering first, and
// reports whether there is one.
func (s *story) blameOrder() bool {
	for _, rank := range s.cause.cycle[:min(len(s.cause.cycle), mostDecisions)] {
		partner := int(s.Stops[rank].Peer)
		misses := s.wait(rank, partner).Misses()
		if misses == nil || misses[0].Alike {
			continue
		}
		if at := s.Stops[partner].Journal()[misses[0].Event].At(); at.Op == m0.Branch && at.Site.Kind != m0.LoopSite {
			s.tellMiss(misses[0], partner, blame.Opposite(s.Stops[rank].Kind))
			return true
		}
	}
	rank := s.cause.rank
	partner := int(s.Stops[rank].Peer)
	if i := s.wait(rank, partner).Twinned(); i >= 0 && partner != rank {
		journal := s.Stops[partner].Journal()
		at, what := journal[i].At(), "`"+journal[i].At().Condition()+"`"
		s.addCause(placeOf(at), partner, "goes the same way as rank %d, as %s is %t for both", rank, what, blame.Truth(journal, i))
		s.trace(partner, i, at.X, what)
		return true
	}
	return false
}

// blameParting is blameMiss for two ranks of which either may have gone past a collective.
func (s *story) blameParting(rank, partner int) bool {
	return s.blameMiss(rank) || s.Stops[partner].Kind == witness.Collective && int(s.Stops[partner].Peer) == rank && s.blameMiss(partner)
}

// usesOtherComms reports whether a rank has made the call of a stop on another communicator,
// or has split the one that the stop is on.
func (s *story) usesOtherComms(rank int, stop witness.Stop) bool {
	return slices.ContainsFunc(s.Stops[rank].Journal(), func(e witness.Event) bool {
		return slices.ContainsFunc(e.Posts, func(p witness.Post) bool {
			return p.At == stop.Posted && p.Comm != stop.Comm || p.At.Call.Kind == m0.Split && p.Comm == stop.Comm
		})
	})
}

// blameSenders is blameMiss for a wildcard. Its partner is the rank that has sent least.
func (s *story) blameSenders(rank int) bool {
	if s.Stops[rank].Kind != witness.Receiving || s.Stops[rank].Journal() == nil {
		return false
	}
	var others []int
	sent := make([]int, len(s.Stops))
	for other := range s.Stops {
		if sent[other] = s.wait(rank, other).Answered(); other != rank {
			others = append(others, other)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(sent[a], sent[b]) })
	s.blameLoop(rank, nil)
	for _, other := range others[:min(len(others), mostDecisions)] {
		if misses := s.wait(rank, other).Misses(); misses != nil {
			s.tellMiss(misses[0], other, witness.Sending)
			return true
		}
	}
	return false
}

// blameLoop names the loop that keeps a rank waiting, which is that of a test if it is in that.
func (s *story) blameLoop(rank int, test *m0.Instr) {
	journal := s.Stops[rank].Journal()
	if i := blame.Loop(journal, test); i >= 0 && journal[i].At().X.Op != m0.Const {
		at, trip := journal[i].At(), "in"
		if journal[i].Trips >= 0 {
			trip = fmt.Sprint("on trip ", journal[i].Trips+1, " of")
		}
		s.addCause(placeOf(at), rank, "is %s this loop, as `%s` is true", trip, at.Condition())
		s.trace(rank, i, at.X, "`"+at.Condition()+"`")
	}
}

func (s *story) tellMiss(miss blame.Miss, rank int, kind witness.Kind) {
	journal := s.Stops[rank].Journal()
	at, trips, missed := journal[miss.Event].At(), journal[miss.Event].Trips, miss.Call.Call.Name
	operand, what := at.X, "`"+at.Condition()+"`"
	switch {
	case at.Op == m0.MPI:
		peer, _ := blame.Roles(kind)
		operand, what = at.Call.Args[peer], roleName(peer)
		s.addCause(at.Pos, rank, "calls %s with MPI_PROC_NULL as %s", missed, what)
	case at.Op == m0.Call:
		what = "the function to call"
		s.addCause(at.Pos, rank, "calls %s here, which makes no %s", journal[miss.Event+1].In.Name, missed)
	case at.Site.Kind != m0.LoopSite:
		s.addCause(placeOf(at), rank, "goes past %s, as %s is %t", missed, what, blame.Truth(journal, miss.Event))
	case trips < 0:
		s.addCause(placeOf(at), rank, "leaves this loop with no further %s, as %s is false", missed, what)
	default:
		s.addCause(placeOf(at), rank, "leaves this loop after %s with no further %s, as %s is false", countTrips(trips), missed, what)
	}
	s.trace(rank, miss.Event, operand, what)
}

func countTrips(n int64) string {
	if n == 1 {
		return "1 trip"
	}
	return fmt.Sprint(n, " trips")
}

func roleName(role m0.Role) string {
	return map[m0.Role]string{
		m0.Comm: "the communicator", m0.Dest: "the destination", m0.Source: "the source", m0.Root: "the root",
		m0.SendTag: "the tag", m0.RecvTag: "the tag", m0.SendCount: "the count", m0.RecvCount: "the count",
	}[role]
}

// blameArgument tells where an argument of a post has come from.
func (s *story) blameArgument(rank int, post witness.Post, role m0.Role) {
	for _, i := range blame.Postings(s.Stops[rank].Journal(), post) {
		s.trace(rank, i, post.At.Call.Args[role], roleName(role))
	}
}

// blameBoth is blameArgument for the calls in which some ranks wait.
func (s *story) blameBoth(role m0.Role, ranks ...int) {
	for _, rank := range ranks {
		s.blameArgument(rank, s.Stops[rank].Post(), role)
	}
}

// trace notes where an operand of an event has come from.
func (s *story) trace(rank, event int, operand *m0.Expr, what string) {
	journal, shown := s.Stops[rank].Journal(), 0
	for _, o := range blame.Origins(journal, event, operand, journal[event].At().Op == m0.MPI) {
		onLine := func(l Location) bool { return l.Pos.File == o.At.Pos.File && l.Pos.Line == o.At.Pos.Line }
		if shown == mostOriginsOfOne || o.At.Pos.Line == 0 || onLine(Location{Pos: journal[event].At().Pos}) || slices.ContainsFunc(slices.Concat(s.origins, s.Causes), onLine) {
			continue
		}
		s.origins, shown = append(s.origins, Location{o.At.Pos, Ranks{}.With(rank), s.originText(o, what)}), shown+1
	}
}

func (s *story) originText(o blame.Origin, what string) string {
	switch value := s.valueText(o.Value); {
	case o.At.Op == m0.MPI:
		return fmt.Sprintf("the data of this %s end just before an item that goes into %s", o.At.Call.Name, what)
	case o.Callee != nil:
		return fmt.Sprintf("passes %s to %s here, for %s", value, o.Callee.Name, what)
	case o.At.Field != "":
		return fmt.Sprintf("sets `%s` to %s here, for %s", o.At.Field, value, what)
	default:
		return fmt.Sprintf("computes %s here, for %s", value, what)
	}
}

func (s *story) valueText(v sym.Value) string {
	id, isComm := v.ID(m0.CommClass)
	switch {
	case v.Kind == sym.Named && !exec.Marked(v):
		return m0.Name(v.Obj).String()
	case v.IsInt():
		return fmt.Sprint(v.N)
	case v.Kind == sym.Float:
		return fmt.Sprintf("%.6g", v.Float64())
	case v.Kind == sym.Function:
		return s.prog.Funcs[v.N].Name
	case isComm && id == m0.World:
		return "MPI_COMM_WORLD"
	case isComm && id > m0.World:
		return commText(int32(id))[len(" on "):]
	}
	return "a value"
}

// showCalls adds the calls by which the first of some ranks has come to its stop.
func (s *story) showCalls(stop Stop) {
	for _, call := range slices.Backward(stop.Calls) {
		s.showOnce(Location{call.Pos, stop.Ranks, "by way of " + call.Function})
	}
}

// showRequestCalls adds those by which the rank of the cause has made the request that it waits for.
func (s *story) showRequestCalls() {
	journal := s.stop.Journal()
	if s.stop.Posted == s.stop.At {
		return
	}
	for _, posting := range blame.Postings(journal, s.stop.Post()) {
		for _, i := range blame.Returned(journal, posting) {
			s.showOnce(Location{journal[i].At().Pos, Ranks{}.With(s.cause.rank), "makes such a request by way of " + journal[i+1].In.Name})
		}
	}
}

func (s *story) showOnce(at Location) {
	if !slices.ContainsFunc(s.Locations, func(old Location) bool { return old.Pos == at.Pos }) {
		s.Locations = append(s.Locations, at)
	}
}
