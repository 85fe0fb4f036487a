package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// Post, start, complete and wait are modelled as buffered messages on the window.
// MPI_Win_post tells each origin, whose MPI_Win_start waits for that, as it may.
// MPI_Win_complete tells each target, whose MPI_Win_wait waits for that.

// The tags of those messages.
const (
	postedTag = iota
	completedTag
)

func (x *Actor) signal(in *m0.Instr) {
	window, comm := x.communicatorOf(in)
	if comm == nil {
		return
	}
	post := func(kind match.Kind, peer int32, tag int64) int32 {
		id := x.p.Add(match.Request{Kind: kind, At: in, Comm: window, Peer: peer, Tag: sym.Int(tag)})
		if x.activate(id, true); kind == match.Sending {
			x.p.Discard(id)
		}
		return id
	}
	switch kind := in.Call.Kind; {
	case kind == m0.EndAccess:
		for _, id := range x.signalsOf(m0.StartAccess, window) {
			target := x.p.Requests[id].Peer
			x.p.Discard(id)
			post(match.Sending, target, completedTag)
			x.p.calls++
		}
	case !x.p.Posted:
		group := x.peersOf(in, comm)
		if group == nil {
			return
		}
		for _, peer := range group.Members {
			if kind == m0.Post {
				post(match.Sending, peer, postedTag)
				post(match.Receiving, peer, completedTag)
			} else {
				x.p.await(post(match.Receiving, peer, postedTag))
			}
		}
		// That it need not wait matters only to a wildcard or a poll.
		if kind == m0.StartAccess && x.m.races {
			x.m.assumeArguments(in)
		}
		if x.p.Posted = x.p.Status == Blocked; x.p.Posted {
			return
		}
	}
	x.Succeed(in)
}

// peersOf returns the group that a call names, or nil if the process has to stop.
func (x *Actor) peersOf(in *m0.Instr, window *topology.Communicator) *topology.Group {
	handle, ok := x.need(in, in.Call.Args[m0.A], sym.Span{Lo: 1}, "the group")
	if !ok {
		return nil
	}
	group := x.GroupOf(handle)
	for i := int32(0); group != nil && i < group.Size(); i++ {
		if window.RankOf(group.Member(i)) == topology.Nobody {
			group = nil
		}
	}
	if group == nil {
		x.lose(in, "the group of %s is not one of the window's ranks", in.Call.Name)
	}
	return group
}

// signalsOf returns the receives that calls of a kind have posted on a window.
func (x *Actor) signalsOf(kind m0.Kind, window int32) (ids []int32) {
	for id, r := range x.p.Requests {
		if r.Kind == match.Receiving && r.Comm == window && r.At.Call.Kind == kind {
			ids = append(ids, int32(id))
		}
	}
	return ids
}
