package analyze

import (
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// Bounds that keep a report on one screen.
const (
	mostCauses    = 4
	mostDecisions = 4
)

// tell makes a finding of each distinct cause of a deadlock.
func (d *decider) tell(known advice) []Finding {
	deadlock, verdict := d.deadlock, d.Verdict
	stops := deadlock.Stops
	all, of := causes(stops)
	var told []cause
	finding := make([]int, len(all))
	for i, c := range all {
		finding[i] = slices.IndexFunc(told, func(old cause) bool {
			a, b := stops[old.rank], stops[c.rank]
			return a.Kind == b.Kind && (a.At == b.At || a.Kind == witness.BadRank)
		})
		if finding[i] < 0 && len(told) < mostCauses {
			finding[i], told = len(told), append(told, c)
		}
	}

	counts := d.counter()
	var findings []Finding
	for n, c := range told {
		s := story{Deadlock: deadlock, cause: c, stop: stops[c.rank], advice: known, prog: d.prog, counts: counts}
		s.Verdict, s.Witness = verdict, publish(deadlock, c.cycle)
		own := foldStops(stops, func(rank int) bool { return of[rank] >= 0 && max(finding[of[rank]], 0) == n })
		s.locate(own)
		s.diagnose()
		if slices.ContainsFunc(findings, s.sharesCause) {
			continue
		}
		s.Causes = append(s.Causes, s.origins[:min(len(s.origins), mostOrigins)]...)
		s.Locations = append(s.Locations, s.Causes...)
		s.showRequestCalls()
		for _, stop := range own {
			s.showCalls(stop)
		}
		if e := deadlock.Early; e != nil {
			s.Locations = append(s.Locations, Location{e.At.Pos, Ranks{}.With(int(e.Rank)), "on this path, " + e.At.Call.Name + " does not wait for the other side"})
		}
		if verdict == Possible {
			s.Message = "on some input, " + s.Message
			s.showPath()
		}
		if d.searches[deadlock].config.NoArguments {
			s.Notes = slices.Insert(s.Notes, 0, "The program can come to this without arguments.")
		}
		if s.showNodes(); s.Rule != RuleInvalid {
			s.Message = "deadlock: " + s.Message
		}
		findings = append(findings, s.Finding)
	}
	return findings
}

// A story is the finding for one cause.
type story struct {
	Finding
	*witness.Deadlock
	cause  cause
	stop   witness.Stop // of the cause
	prog   *m0.Program
	counts *counter
	advice

	origins  []Location // of the values that the causes turn on
	leftLoop bool       // one of the causes is the end of a loop

	strayMessage bool // a collective is only held up by a message that has no partner
}

// sharesCause reports whether an earlier finding has told of the same fault.
func (s *story) sharesCause(old Finding) bool {
	return len(s.Causes) > 0 && len(old.Causes) > 0 && s.Causes[0].Pos == old.Causes[0].Pos
}

func (s *story) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

func (s *story) theory(format string, args ...any) {
	s.Theory = append(s.Theory, fmt.Sprintf(format, args...))
}

// locate lists where the ranks of this cause stop, the cause itself first.
func (s *story) locate(stops []Stop) {
	for _, stop := range stops {
		s.Locations = append(s.Locations, Location{stop.Pos, stop.Ranks, stop.Message})
	}
	s.leadWith(s.cause.rank)
	if s.stop.Posted != s.stop.At {
		s.Locations = append(s.Locations, Location{s.stop.Posted.Pos, s.Locations[0].Ranks, "the request is made here"})
	}
	if peer := int(s.stop.Peer); s.stop.Kind != witness.BadRank && peer >= 0 && s.Stops[peer].Kind == witness.Finalizing {
		s.Locations = append(s.Locations, Location{s.Stops[peer].At.Pos, Ranks{}.With(peer), "in MPI_Finalize"})
	}
}

// leadWith reports the finding where a rank stops.
func (s *story) leadWith(rank int) {
	i := slices.IndexFunc(s.Locations, func(at Location) bool { return at.Ranks.has(rank) })
	s.Locations = slices.Concat(s.Locations[i:i+1], s.Locations[:i], s.Locations[i+1:])
}

func (s *story) diagnose() {
	involved := s.cause.cycle
	if involved == nil {
		involved = []int{s.cause.rank}
	}
	inCollective := slices.IndexFunc(involved, func(rank int) bool { return s.Stops[rank].Kind == witness.Collective })
	switch {
	case s.stop.Kind == witness.BadRank:
		s.badRank()
		return
	case s.stop.Kind == witness.Refused:
		s.Rule, s.Message = RuleInvalid, fmt.Sprintf("rank %d calls %s %s, which is an error", s.cause.rank, s.stop.At.Call.Name, s.stop.Fault)
		s.note("MPI ends the job at such a call, or else leaves the other ranks waiting.")
		return
	case inCollective >= 0 && s.miscount(involved):
		return
	case s.stop.Kind == witness.Spinning:
		s.spin()
		return
	case s.race(involved):
	case inCollective >= 0 && !slices.ContainsFunc(involved, func(rank int) bool { return s.Stops[rank].Kind == witness.Locking }):
		s.collective(involved[inCollective])
		if s.hiddenByBuffering != yes && !s.strayMessage {
			return
		}
	case slices.ContainsFunc(involved, func(rank int) bool { return inEpoch(s.Stops[rank]) }):
		s.epoch(involved)
		return
	default:
		s.messages(involved)
	}
	s.buffering()
}

const balanceRemedy = "Give each send one receive with the same communicator, ranks and tag."

// messages tells of ranks that wait for messages alone.
func (s *story) messages(involved []int) {
	remedy := balanceRemedy
	switch {
	case s.counts.explain(s, involved):
		switch s.Rule {
		case RuleTripCount:
			remedy = "Compute both bounds from one value, and look for < against <=."
		case RuleRatio:
			remedy = "Make each trip receive what a trip of its partners sends."
		}
	case s.cause.cycle != nil:
		s.circle()
		if remedy = "Reorder the calls of one rank, or use MPI_Sendrecv, or post the receives first with MPI_Irecv."; len(s.cause.cycle) == 1 {
			remedy = "If the rank is meant to talk to itself, use MPI_Sendrecv or a nonblocking call. Else check its peer, and how it comes here."
		}
	default:
		s.unmatched()
	}
	rank := involved[max(slices.IndexFunc(involved, s.Locations[0].Ranks.has), 0)]
	if s.notStarted(rank) {
		s.note("Start each persistent request before its partner waits for it.")
		return
	}
	what := s.nearMiss(rank, true)
	if what == "" && s.Rule != RuleCycle {
		what, _ = s.blameMessage(rank)
	} else if what == "" && !s.blameOrder() {
		if what = s.nearMiss(rank, false); what == "" && s.wrongPeer(rank, false) {
			remedy = "Have each rank receive from the one that sends to it."
		}
	}
	switch {
	case what != "" && s.Rule == RuleCycle:
		remedy = "Give both the same " + what + ", or else make the calls in the order that the partner does."
	case what != "" && s.Rule != RuleRatio:
		remedy = "Give both the same " + what + "."
	case s.Rule == RuleTripCount && len(s.Causes) > 0 && !s.leftLoop:
		remedy = balanceRemedy
	}
	s.note("%s", remedy)
}

// blameMessage looks for why the message that a rank waits in has no partner. It returns
// the argument in which a near miss differs, and whether it has found any cause.
func (s *story) blameMessage(rank int) (differing string, found bool) {
	if peer := s.Stops[rank].Peer; peer >= 0 {
		misses := s.wait(rank, int(peer)).Misses()
		found = misses != nil && !misses[0].Alike
	}
	if !found {
		if differing = s.nearMiss(rank, false); differing != "" {
			return differing, true
		}
	}
	found = s.blameMiss(rank)
	s.wrongPeer(rank, found)
	return "", found
}

func (s *story) badRank() {
	s.Rule = RuleBadRank
	s.Message = fmt.Sprintf("rank %d names rank %d in %s, but the communicator has only ranks 0 to %d",
		s.cause.rank, s.stop.Peer, s.stop.At.Call.Name, s.stop.Tag-1)
	for _, role := range []m0.Role{m0.Dest, m0.Source, m0.Root} {
		s.blameBoth(role, s.cause.rank)
	}
	s.note("No rank can answer this call; MPI either ends the job or, for a number that it gives a meaning, does something else.")
	s.note("Use MPI_PROC_NULL at an edge, or check the size at the start.")
}

func inEpoch(stop witness.Stop) bool {
	return stop.Kind == witness.Locking || stop.Kind == witness.Receiving && stop.Posted.Call.Kind.Signals()
}

// epoch tells of a rank that waits for a lock, or for the other side of an epoch.
func (s *story) epoch(involved []int) {
	rank := involved[slices.IndexFunc(involved, func(rank int) bool { return inEpoch(s.Stops[rank]) })]
	own, other := s.Stops[rank], "finalizes"
	if s.Rule = RuleUnmatched; s.cause.cycle != nil {
		s.Rule, other = RuleCycle, "waits in "+s.Stops[own.Peer].At.Call.Name
	}
	if s.leadWith(rank); own.Kind == witness.Locking {
		s.Message = fmt.Sprintf("rank %d waits in %s for a lock that rank %d holds while it %s", rank, own.At.Call.Name, own.Peer, other)
		s.note("Give up a lock before any call that may wait for a rank which needs it.")
		return
	}
	s.Message = fmt.Sprintf("rank %d waits in %s for %s of rank %d, which %s", rank, own.At.Call.Name, awaitedSignal(own), own.Peer, other)
	s.note("Each target must post to the origins that start an epoch on it, before it waits for anything of theirs.")
}

// showNodes says where the ranks are, if the program has asked.
func (s *story) showNodes() {
	if s.Nodes == nil {
		return
	}
	nodes := make([]Ranks, slices.Max(s.Nodes)+1)
	for rank, node := range s.Nodes {
		nodes[node] = nodes[node].With(rank)
	}
	var names []string
	for _, ranks := range nodes[:min(len(nodes), mostDecisions)] {
		names = append(names, ranks.String())
	}
	if len(names) < len(nodes) {
		names = append(names, "...")
	}
	s.Notes = slices.Insert(s.Notes, 0, "On this path the nodes have: "+strings.Join(names, "; ")+".")
}

func (s *story) spin() {
	s.Rule = RuleUnmatched
	s.Message = fmt.Sprintf("rank %d calls %s for ever and completes nothing", s.cause.rank, s.stop.At.Call.Name)
	s.note("A probe leaves its message where it is, and a wait or test on inactive requests returns at once.")
	s.note("Receive what a probe has found, and leave the loop on MPI_UNDEFINED or when no request is left.")
}

func (s *story) circle() {
	s.Rule = RuleCycle
	switch cycle := s.cause.cycle; len(cycle) {
	case 1:
		s.Message = fmt.Sprintf("rank %d waits for itself", cycle[0])
	case 2:
		s.Message = fmt.Sprintf("ranks %d and %d wait for each other", min(cycle[0], cycle[1]), max(cycle[0], cycle[1]))
	default:
		var names []string
		for _, rank := range cycle[:min(len(cycle), 4)] {
			names = append(names, fmt.Sprint(rank))
		}
		if len(cycle) > len(names) {
			names = append(names, "...")
		}
		s.Message = fmt.Sprintf("%d ranks wait for each other in a circle, %s -> %d", len(cycle), strings.Join(names, " -> "), cycle[0])
	}
	s.theory("The dependency graph has a cycle (Theorem 3).")
}

func (s *story) unmatched() {
	s.Rule = RuleUnmatched
	switch rank := s.cause.rank; {
	case s.stop.Kind == witness.Sending:
		s.Message = fmt.Sprintf("rank %d sends to rank %d, which never receives the message", rank, s.stop.Peer)
	case s.stop.Peer >= 0:
		s.Message = fmt.Sprintf("rank %d waits for a message that rank %d never sends", rank, s.stop.Peer)
	default:
		s.Message = fmt.Sprintf("rank %d waits for a message that no rank sends", rank)
	}
	s.theory("A message has no match (Theorem 1).")
}

// buffering says, before the remedy, whether a test run might pass, if that is known.
func (s *story) buffering() {
	var text string
	switch {
	case s.Early != nil && !s.Early.At.Call.Kind.Collective():
		text = "Buffering brings this about: a standard send of a small message usually returns at once."
	case s.hiddenByBuffering == yes:
		text = "Buffering can hide this while messages are small or few."
	case s.hiddenByBuffering == no:
		text = "Buffering cannot hide this: the program can hang however much MPI buffers."
	default:
		return
	}
	s.Notes = slices.Insert(s.Notes, len(s.Notes)-1, text)
}

// showPath adds the last answers that data gave on the way.
func (s *story) showPath() {
	var path []Location
	for _, d := range slices.Backward(s.Decisions) {
		at := Location{Pos: placeOf(d.At), Message: fmt.Sprintf("`%s` is %t on this path", d.At.Condition(), d.Truth)}
		if d.At.Site == nil {
			at.Message = "a value comes from run-time data here"
		}
		i := slices.IndexFunc(path, func(old Location) bool { return old.Pos == at.Pos && old.Message == at.Message })
		if i < 0 && len(path) == mostDecisions {
			break
		} else if i < 0 {
			i, path = len(path), append(path, at)
		}
		var ranks Ranks
		for _, rank := range slices.Compact(slices.Sorted(slices.Values(append(slices.Collect(path[i].Ranks.All()), int(d.Rank))))) {
			ranks = ranks.With(rank)
		}
		path[i].Ranks = ranks
	}
	for _, at := range slices.Backward(path) {
		if !slices.ContainsFunc(s.Causes, func(c Location) bool { return c.Pos == at.Pos && slices.Equal(c.Ranks, at.Ranks) }) {
			s.Locations = append(s.Locations, at)
		}
	}
}
