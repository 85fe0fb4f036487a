package analyze

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// collective tells of a rank that waits in one for a partner which is elsewhere.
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
	remedy := s.blameCollective(rank, int(own.Peer))
	if !s.strayMessage {
		s.note("Any collective may wait for all ranks of its communicator; one that happens not to can hide the fault.")
	}
	s.note("%s", remedy)
}

// blameCollective looks for why a partner is not in the collective of a rank, and returns the remedy.
func (s *story) blameCollective(rank, partner int) string {
	const inOrder = "Have ranks that share two communicators use them in the same order, and check the handles."
	own, other := s.Stops[rank], s.Stops[partner]
	both := other.Kind == witness.Collective
	switch {
	case both && other.Posted.Call.Name == own.Posted.Call.Name && other.Comm == own.Comm:
		if !s.blameParting(rank, partner) {
			s.blameBoth(m0.Root, rank, partner)
			return "Have all ranks name the same root."
		}
	case both && other.Posted == own.Posted:
		s.blameBoth(m0.Comm, rank, partner)
		return inOrder
	case s.blameParting(rank, partner), !other.Kind.Blocked(), both && other.Comm == own.Comm:
	case both:
		s.blameBoth(m0.Comm, rank, partner)
		return inOrder
	default:
		differing, found := s.blameMessage(partner)
		if s.strayMessage = found || !own.MessagesAhead(); differing != "" {
			return "Give both the same " + differing + "."
		} else if s.strayMessage {
			return balanceRemedy
		}
		return "Have the message sent and received on the same side of the collective, or make one of them nonblocking."
	}
	if !both && len(s.Causes) == 0 || s.usesOtherComms(partner, own) {
		s.blameBoth(m0.Comm, rank)
	}
	if both && s.usesOtherComms(rank, other) {
		s.blameBoth(m0.Comm, partner)
	}
	return "Have every rank of the communicator make the same collective calls, in the same order."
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
	s.blameBoth(m0.SendCount, int(c.From))
	s.blameBoth(m0.RecvCount, int(c.To))
	s.note("MPI need not report this: the call may hang, fail or return wrong data, depending on the library and the sizes.")
	s.note("Compute the counts of all ranks from one value, and check their datatypes.")
	return true
}
