package analyze

import (
	"slices"

	"mpidl/analyze/internal/blame"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A near miss is a send and a receive that would match but for one argument.

// A facing is a post of some rank.
type facing struct {
	rank int
	witness.Post
}

// names reports whether a post can be with a rank.
func (f facing) names(rank int) bool { return int(f.Peer) == rank || f.Peer == m0.Any }

// opposites returns the posts of the other sort than that which a rank waits in: those in
// which ranks wait, or else all that are open.
func (s *story) opposites(rank int, awaited bool) (all []facing) {
	own := s.Stops[rank]
	if own.Kind != witness.Sending && own.Kind != witness.Receiving {
		return nil
	}
	for other, stop := range s.Stops {
		posts := stop.Open()
		if awaited {
			posts = []witness.Post{stop.Post()}
		}
		for _, post := range posts {
			if post.Kind == blame.Opposite(own.Kind) {
				all = append(all, facing{other, post})
			}
		}
	}
	return all
}

// nearMiss points out a post that faces that of a rank and does not match. It returns
// what they differ in, if there is one.
func (s *story) nearMiss(rank int, awaited bool) string {
	own, others := facing{rank, s.Stops[rank].Post()}, s.opposites(rank, awaited)
	others = slices.DeleteFunc(others, func(other facing) bool {
		return !own.names(other.rank) || !other.names(rank) || own.Comm == other.Comm && (own.Tag < 0 || other.Tag < 0 || own.Tag == other.Tag)
	})
	if len(others) == 0 {
		return ""
	}
	s.showOpen(others[0])
	send, recv := own, others[0]
	if send.Kind != witness.Sending {
		send, recv = recv, send
	}
	if send.Comm != recv.Comm {
		s.note("The send and the receive face each other, but on different communicators.")
		s.blameArgument(send.rank, send.Post, m0.Comm)
		s.blameArgument(recv.rank, recv.Post, m0.Comm)
		return "communicator"
	}
	s.note("The send and the receive face each other, but with tags %d and %d.", send.Tag, recv.Tag)
	s.blameArgument(send.rank, send.Post, m0.SendTag)
	s.blameArgument(recv.rank, recv.Post, m0.RecvTag)
	return "tag"
}

// wrongPeer points out a post that would match that of a rank, if one of the two named another
// rank. Where there is another explanation, the counts must show that it has no partner either.
func (s *story) wrongPeer(rank int, explained bool) (found bool) {
	own := facing{rank, s.Stops[rank].Post()}
	others := slices.DeleteFunc(s.opposites(rank, false), func(other facing) bool {
		return own.Comm != other.Comm || own.Tag != other.Tag || own.names(other.rank) == other.names(rank) || explained && !s.counts.unbalanced(other)
	})
	i := slices.IndexFunc(others, func(other facing) bool { return own.names(other.rank) })
	if i < 0 && len(others) > 0 {
		i = 0
	}
	if i < 0 {
		return false
	}
	stray, meant := own, others[i]
	if own.names(meant.rank) {
		stray, meant = meant, stray
	}
	s.showOpen(others[i])
	peer, _ := blame.Roles(stray.Kind)
	s.note("The %s of rank %d would match the %s of rank %d, but has rank %d as %s.",
		stray.At.Call.Name, stray.rank, meant.At.Call.Name, meant.rank, stray.Peer, roleName(peer))
	s.blameArgument(stray.rank, stray.Post, peer)
	if s.cause.cycle != nil { // each rank of a shift is then both
		peer, _ = blame.Roles(meant.Kind)
		s.blameArgument(meant.rank, meant.Post, peer)
	}
	return true
}

// showOpen adds the place of a post, unless its rank waits there.
func (s *story) showOpen(f facing) {
	if f.Post != s.Stops[f.rank].Post() {
		s.addCause(f.At.Pos, f.rank, "has this %s open, with tag %d", f.At.Call.Name, f.Tag)
	}
}

// notStarted points out a persistent request of a rank's partner that would match, and
// reports whether there is one.
func (s *story) notStarted(rank int) bool {
	own := s.Stops[rank]
	if own.Peer < 0 || s.Stops[own.Peer].Past == nil {
		return false
	}
	partner, past := int(own.Peer), s.Stops[own.Peer].Past
	i := slices.IndexFunc(past.Idle, s.wait(rank, partner).Answers)
	if i < 0 {
		return false
	}
	for _, e := range slices.Backward(past.Journal) {
		if in := e.At(); in.Op == m0.MPI && in.Call.Kind == m0.Start {
			s.addCause(in.Pos, partner, "has last started requests here, without that of the %s at %s", past.Idle[i].At.Call.Name, lineOf(past.Idle[i].At.Pos, in.Pos))
			break
		}
	}
	s.addCause(past.Idle[i].At.Pos, partner, "has made this request, which would match, but it is not started")
	return true
}
