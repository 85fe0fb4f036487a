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
func (d *decider) tell(deadlock *witness.Deadlock, verdict Verdict) []Finding {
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
		s := story{Deadlock: deadlock, cause: c, stop: stops[c.rank], buffered: d.opts.InfiniteBuffering}
		s.Verdict, s.Witness = verdict, publish(deadlock, c.cycle)
		s.locate(func(rank int) bool { return of[rank] >= 0 && max(finding[of[rank]], 0) == n })
		s.diagnose(counts)
		if e := deadlock.Early; e != nil {
			s.Locations = append(s.Locations, Location{e.At.Pos, Ranks{}.With(int(e.Rank)), "on this path, " + e.At.Call.Name + " does not wait for the other side"})
		}
		if verdict == Possible {
			s.Message = "on some input, " + s.Message
			s.showPath()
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
	cause    cause
	stop     witness.Stop // of the cause
	buffered bool
}

func (s *story) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// locate lists where the ranks of this cause stop, the cause itself first.
func (s *story) locate(concerned func(rank int) bool) {
	for _, stop := range foldStops(s.Stops, concerned) {
		s.Locations = append(s.Locations, Location{stop.Pos, stop.Ranks, stop.Message})
	}
	s.leadWith(s.cause.rank)
	if s.stop.Posted != s.stop.At {
		s.Locations = append(s.Locations, Location{s.stop.Posted.Pos, s.Locations[0].Ranks, "the request starts here"})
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

func (s *story) diagnose(counts *counter) {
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
	case s.Race != nil && s.raceMatters(involved):
		s.race()
	case inCollective >= 0 && !slices.ContainsFunc(involved, func(rank int) bool { return s.Stops[rank].Kind == witness.Locking }):
		s.collective(involved[inCollective])
		return
	case slices.ContainsFunc(involved, func(rank int) bool { return inEpoch(s.Stops[rank]) }):
		s.epoch(involved)
		return
	case counts.explain(s, involved):
	case s.cause.cycle != nil:
		s.circle()
	default:
		s.unmatched()
	}
	s.nearMiss(involved)
	s.buffering(involved)
}

func (s *story) badRank() {
	s.Rule = RuleBadRank
	s.Message = fmt.Sprintf("rank %d names rank %d in %s, but the communicator has only ranks 0 to %d",
		s.cause.rank, s.stop.Peer, s.stop.At.Call.Name, s.stop.Tag-1)
	s.note("No rank can answer this call; MPI either ends the job or, for a number that it gives a meaning, does something else.")
	s.note("Use MPI_PROC_NULL at an edge, or check the size at the start.")
}

// miscount tells the story if the ranks stop for their counts, and reports whether they do.
func (s *story) miscount(involved []int) bool {
	i := slices.IndexFunc(s.Miscounts, func(c witness.Miscount) bool {
		from := s.Stops[c.From]
		return slices.Contains(involved, int(c.From)) && from.Kind == witness.Collective && from.Comm == c.Comm
	})
	if i < 0 {
		return false
	}
	c := s.Miscounts[i]
	s.Rule = RuleCount
	s.Message = fmt.Sprintf("in %s, rank %d sends %d bytes to rank %d, which expects %d", s.Stops[c.From].Posted.Call.Name, c.From, c.Sent, c.To, c.Expected)
	if c.Sent == witness.UnknownBytes || c.Expected == witness.UnknownBytes {
		s.Message = fmt.Sprintf("in %s, rank %d sends another number of bytes than rank %d expects", s.Stops[c.From].Posted.Call.Name, c.From, c.To)
	}
	if call := s.Stops[c.From].Posted.Call; call.Form == m0.Neighbourly && (c.Sent == 0 || c.Expected == 0) {
		s.note("Check that both ranks list the edge from rank %d to rank %d.", c.From, c.To)
	}
	s.note("MPI need not report this: the call may hang, fail or return wrong data, depending on the library and the sizes.")
	s.note("Compute the counts of all ranks from one value, and check their datatypes.")
	return true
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

// raceMatters guesses, for the wording alone, whether the other match would have
// gone better. A rank that has merely stopped receiving is no victim of a race.
func (s *story) raceMatters(involved []int) bool {
	return s.Stops[s.Race.To].Kind.Blocked() && slices.ContainsFunc(involved, func(rank int) bool {
		party := []int32{s.Race.From, s.Race.To, s.Race.Rival}
		return slices.Contains(party, int32(rank)) && slices.Contains(party, s.Stops[rank].Peer)
	})
}

func (s *story) race() {
	r := s.Race
	s.Rule = RuleRace
	s.Message = fmt.Sprintf("if the wildcard of rank %d takes the message of rank %d rather than that of rank %d, rank %d waits for ever",
		r.To, r.From, r.Rival, s.cause.rank)
	s.Locations = append(s.Locations,
		Location{r.Recv.Pos, Ranks{}.With(int(r.To)), fmt.Sprintf("takes the message of rank %d with this wildcard", r.From)},
		Location{r.Send.Pos, Ranks{}.With(int(r.From)), "sends the message that the wildcard takes"})
	s.note("MPI may match a wildcard with any message that fits, so the program can work in many runs and hang in one.")
	s.note("Name the source, or give the messages that the wildcard is meant for a tag of their own.")
}

func (s *story) collective(rank int) {
	own := s.Stops[rank]
	other := s.Stops[own.Peer]
	name := own.Posted.Call.Name
	s.Rule = RuleCollective
	switch {
	case other.Kind == witness.Finalizing:
		s.Message = fmt.Sprintf("rank %d waits in %s, but rank %d finalizes without calling it", rank, name, own.Peer)
	case other.Kind == witness.Running:
		s.Message = fmt.Sprintf("rank %d waits in %s, which rank %d never calls", rank, name, own.Peer)
	case other.Kind != witness.Collective:
		s.Message = fmt.Sprintf("rank %d waits in %s for rank %d, which waits in %s", rank, name, own.Peer, other.At.Call.Name)
	case own.Posted.Call.Kind == m0.InterCreate && other.Posted.Call.Kind == m0.InterCreate && other.Comm != own.Comm:
		s.Message = fmt.Sprintf("rank %d waits in %s for rank %d, which names another leader, peer communicator or tag", rank, name, own.Peer)
	case other.Comm != own.Comm:
		s.Message = fmt.Sprintf("rank %d waits in %s, and rank %d in %s on another communicator", rank, name, own.Peer, other.Posted.Call.Name)
	case other.Posted.Call.Name == name && (other.Tag == own.Tag || other.Tag < 0 || own.Tag < 0):
		s.Message = fmt.Sprintf("ranks %d and %d call %s with arguments that do not fit together", rank, own.Peer, name)
	case other.Posted.Call.Name == name:
		s.Message = fmt.Sprintf("rank %d calls %s with root %d, but rank %d with root %d", rank, name, own.Tag, own.Peer, other.Tag)
	default:
		s.Message = fmt.Sprintf("rank %d calls %s where rank %d calls %s", rank, name, own.Peer, other.Posted.Call.Name)
	}
	s.note("Any collective may wait for all ranks of its communicator; one that happens not to can hide the fault.")
	s.note("Have every rank of the communicator make the same collective calls, in the same order and with the same root.")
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
	s.note("The dependency graph has a cycle (Theorem 3).")
	s.note("Reorder the calls of one rank, or use MPI_Sendrecv, or post the receives first with MPI_Irecv.")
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
	s.note("A message has no match (Theorem 1).")
	s.note("Give each send one receive with the same communicator, ranks and tag.")
}

// nearMiss points out a send and a receive that face each other and do not match.
func (s *story) nearMiss(involved []int) {
	if len(involved) != 2 {
		return
	}
	a, b := s.Stops[involved[0]], s.Stops[involved[1]]
	switch {
	case a.Kind == b.Kind:
	case a.Comm != b.Comm:
		s.Notes = slices.Insert(s.Notes, 0, "The send and the receive face each other, but on different communicators.")
	case a.Tag >= 0 && b.Tag >= 0:
		s.Notes = slices.Insert(s.Notes, 0, fmt.Sprintf("The send and the receive face each other, but with tags %d and %d.", a.Tag, b.Tag))
	}
}

// buffering says, before the remedy, whether a test run might pass.
func (s *story) buffering(involved []int) {
	text := "Buffering cannot hide this: it does not come from a standard send that waits."
	if s.Early != nil && !s.Early.At.Call.Kind.Collective() {
		text = "Buffering brings this about: a standard send of a small message usually returns at once."
	} else if !s.buffered && slices.ContainsFunc(involved, func(rank int) bool {
		return s.Stops[rank].Kind == witness.Sending && s.Stops[rank].Posted.Call.Flags&(m0.Synchronous|m0.Buffered) == 0
	}) {
		text = "Buffering can hide this while messages are small or few."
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
	slices.Reverse(path)
	s.Locations = append(s.Locations, path...)
}
