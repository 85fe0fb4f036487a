package match

import (
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// A World is the ranks whose calls are matched.
type World interface {
	// Endpoint returns that of a rank of MPI_COMM_WORLD, for reading.
	Endpoint(rank int32) *Endpoint
	// SameTag compares the tag of a send with that of a receive of the rank to.
	SameTag(send, recv *Request, to int32) bool
	// Participants returns who takes part in a collective request of a rank.
	Participants(rank int32, r *Request) *topology.Group
	// Spend counts steps of work.
	Spend(steps int)
}

// Messages do not overtake: a receive takes the oldest message of its source
// that fits, and a message goes to the oldest receive that it fits.

// fits reports whether a receive could take a send, given the ranks of both.
func fits(w World, send *Request, from int32, recv *Request, to int32) bool {
	return send.Kind == Sending && recv.Listens() && send.Comm == recv.Comm && send.Peer == to && send.Aside == recv.Aside &&
		(recv.Peer == from || recv.Peer == m0.Any) && (recv.AnyTag || w.SameTag(send, recv, to))
}

// first returns the oldest queued request of a rank that passes a test, or NoRequest.
func first(w World, rank int32, test func(*Request) bool) int32 {
	p := w.Endpoint(rank)
	for i, id := range p.Queue {
		if test(&p.Requests[id]) {
			w.Spend(i + 1)
			return id
		}
	}
	w.Spend(len(p.Queue))
	return NoRequest
}

// FirstSend returns the oldest send of a rank that a receive could take.
func FirstSend(w World, from int32, recv *Request, to int32) int32 {
	return first(w, from, func(send *Request) bool { return fits(w, send, from, recv, to) })
}

// FirstRecv returns the oldest receive of a rank that could take a send.
func FirstRecv(w World, to int32, send *Request, from int32) int32 {
	return first(w, to, func(recv *Request) bool { return fits(w, send, from, recv, to) })
}

// Candidate returns the send of a rank that the queued receive recv may take now.
func Candidate(w World, to, recv, from int32) int32 {
	send := FirstSend(w, from, &w.Endpoint(to).Requests[recv], to)
	if send != NoRequest && FirstRecv(w, to, &w.Endpoint(from).Requests[send], from) != recv {
		return NoRequest
	}
	return send
}
