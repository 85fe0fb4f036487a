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
		s := story{Deadlock: deadlock, cause: c, stop: stops[c.rank], advice: known, prog: d.prog}
		s.Verdict, s.Witness = verdict, publish(deadlock, c.cycle)
		own := foldStops(stops, func(rank int) bool { return of[rank] >= 0 && max(finding[of[rank]], 0) == n })
		s.locate(own)
		s.diagnose(counts)
		s.Locations = append(s.Locations, s.Causes...)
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
	cause cause
	stop  witness.Stop // of the cause
	prog  *m0.Program
	advice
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
	case s.race(involved):
	case inCollective >= 0 && !slices.ContainsFunc(involved, func(rank int) bool { return s.Stops[rank].Kind == witness.Locking }):
		s.collective(involved[inCollective])
		return
	case slices.ContainsFunc(involved, func(rank int) bool { return inEpoch(s.Stops[rank]) }):
		s.epoch(involved)
		return
	default:
		s.messages(involved, counts)
	}
	s.buffering()
}

// messages tells of ranks that wait for messages alone.
func (s *story) messages(involved []int, counts *counter) {
	remedy := "Give each send one receive with the same communicator, ranks and tag."
	switch {
	case counts.explain(s, involved):
		if s.Rule == RuleTripCount {
			remedy = "Compute both bounds from one value, and look for < against <=."
		} else if s.Rule == RuleRatio {
			remedy = "Make each trip receive what a trip of its partners sends."
		}
	case s.cause.cycle != nil:
		s.circle()
		remedy = "Reorder the calls of one rank, or use MPI_Sendrecv, or post the receives first with MPI_Irecv."
	default:
		s.unmatched()
	}
	switch what := s.nearMiss(involved); {
	case what != "" && s.Rule != RuleRatio:
		remedy = "Give both the same " + what + ", or else make the calls in the order that the partner does."
	case s.Rule != RuleCycle:
		s.blameTurn(involved[max(slices.IndexFunc(involved, s.Locations[0].Ranks.has), 0)], false)
	}
	s.note("%s", remedy)
}

func (s *story) badRank() {
	s.Rule = RuleBadRank
	s.Message = fmt.Sprintf("rank %d names rank %d in %s, but the communicator has only ranks 0 to %d",
		s.cause.rank, s.stop.Peer, s.stop.At.Call.Name, s.stop.Tag-1)
	for role, what := range map[m0.Role]string{m0.Dest: "the destination", m0.Source: "the source", m0.Root: "the root"} {
		if s.stop.At.Call.Kind != m0.Sendrecv {
			s.blameArgument(s.cause.rank, role, what)
		}
	}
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

// race tells the story if a wildcard's choice is to blame, and reports whether it is. Where no
// search has shown that, it goes by whether the wildcard has had to do with the ranks
// that wait. A rank that has merely stopped receiving is no victim of a race.
func (s *story) race(involved []int) bool {
	var r *witness.Race
	for i := range s.Races {
		race := &s.Races[i]
		party := []int32{race.From, race.To, race.Rival}
		tookIt := s.stop.Kind == witness.Receiving && race.To == int32(s.cause.rank) && race.From == s.stop.Peer
		if tookIt || r == nil && s.canFinish == yes || s.Stops[race.To].Kind.Blocked() && i == len(s.Races)-1 &&
			slices.ContainsFunc(involved, func(rank int) bool {
				return slices.Contains(party, int32(rank)) && slices.Contains(party, s.Stops[rank].Peer)
			}) {
			r = race
		}
	}
	if r == nil || s.canFinish == no {
		return false
	}
	s.Rule = RuleRace
	s.Message = fmt.Sprintf("if the wildcard of rank %d takes the message of rank %d rather than that of rank %d, rank %d waits for ever",
		r.To, r.From, r.Rival, s.cause.rank)
	s.addCause(r.Recv.Pos, int(r.To), "takes the message of rank %d with this wildcard", r.From)
	s.addCause(r.Send.Pos, int(r.From), "sends the message that the wildcard takes")
	s.note("MPI may match a wildcard with any message that fits, so the program can work in many runs and hang in one.")
	s.note("Name the source, or give the messages that the wildcard is meant for a tag of their own.")
	return true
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
	sameCall := other.Kind == witness.Collective && other.Posted.Call.Name == name
	elsewhere := other.Kind.Blocked() && (other.Kind != witness.Collective || other.Comm != own.Comm)
	switch {
	case sameCall && other.Comm == own.Comm:
		s.blameArgument(rank, m0.Root, fmt.Sprint("the root ", own.Tag))
		s.blameArgument(int(own.Peer), m0.Root, fmt.Sprint("the root ", other.Tag))
		s.note("Have all ranks name the same root.")
	case sameCall && other.Posted == own.Posted:
		s.blameArgument(rank, m0.Comm, "its communicator")
		s.blameArgument(int(own.Peer), m0.Comm, "its communicator")
		s.note("Have ranks that share two communicators use them in the same order, and check the handles.")
	case s.blameTurn(rank, true), other.Kind == witness.Collective && s.blameTurn(int(own.Peer), true), !elsewhere:
		if len(s.Causes) == 0 && !s.blameTurn(rank, false) && other.Kind == witness.Collective {
			s.blameTurn(int(own.Peer), false)
		}
		s.note("Have every rank of the communicator make the same collective calls, in the same order.")
	case other.Kind == witness.Collective:
		s.note("Have ranks that share two communicators use them in the same order, and check the handles.")
	default:
		s.blameTurn(int(own.Peer), true)
		s.note("Have the message sent and received on the same side of the collective, or make one of them nonblocking.")
	}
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

// nearMiss points out a send and a receive that face each other and do not match. It
// returns what they differ in, if there are such.
func (s *story) nearMiss(involved []int) string {
	sender, receiver := involved[0], involved[len(involved)-1]
	if len(involved) == 1 && s.stop.Peer == m0.Any {
		sender = slices.IndexFunc(s.Stops, func(stop witness.Stop) bool { return stop.Kind == witness.Sending && int(stop.Peer) == receiver })
	} else if s.Stops[sender].Kind == witness.Receiving {
		sender, receiver = receiver, sender
	}
	if len(involved) > 2 || sender < 0 || s.Stops[sender].Kind != witness.Sending || s.Stops[receiver].Kind != witness.Receiving {
		return ""
	}
	switch send, recv := s.Stops[sender], s.Stops[receiver]; {
	case send.Comm != recv.Comm:
		s.note("The send and the receive face each other, but on different communicators.")
		s.blameArgument(sender, m0.Comm, "its communicator")
		s.blameArgument(receiver, m0.Comm, "its communicator")
		return "communicator"
	case send.Tag >= 0 && recv.Tag >= 0:
		s.note("The send and the receive face each other, but with tags %d and %d.", send.Tag, recv.Tag)
		s.blameArgument(sender, m0.SendTag, fmt.Sprint("the tag ", send.Tag))
		s.blameArgument(receiver, m0.RecvTag, fmt.Sprint("the tag ", recv.Tag))
		return "tag"
	}
	return ""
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
	slices.Reverse(path)
	s.Locations = append(s.Locations, path...)
}
