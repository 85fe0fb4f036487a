package analyze

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// race tells the story if a wildcard's choice is to blame, and reports whether it is. Where no
// search has shown that, it goes by whether the wildcard has had to do with the ranks
// that wait. A rank that has merely stopped receiving is no victim of a race.
func (s *story) race(involved []int) bool {
	var r *witness.Race
	for i := range s.Races {
		race := &s.Races[i]
		party := []int32{race.From, race.To, race.Rival}
		tookIt := s.stop.Kind == witness.Receiving && race.To == int32(s.cause.rank) &&
			(race.From == s.stop.Peer || s.stop.Peer == m0.Any && race.Tag == s.stop.Tag && race.Recv != s.stop.Posted)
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
	s.blameArgument(int(r.To), witness.Post{At: r.Recv, Peer: m0.Any, Tag: m0.Unsure}, m0.Source)
	if taker := s.Stops[r.To]; taker.Kind == witness.Receiving && taker.Peer >= 0 { // it may be meant to ask the sender that it has got
		s.blameBoth(m0.Source, int(r.To))
	}
	s.note("MPI may match a wildcard with any message that fits, so the program can work in many runs and hang in one.")
	s.note("Name the source, or give the messages that the wildcard is meant for a tag of their own.")
	return true
}
