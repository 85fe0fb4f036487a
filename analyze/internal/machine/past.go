package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/witness"
)

// postOf describes a request for a journal.
func postOf(r *match.Request) witness.Post {
	post := witness.Post{At: r.At, Comm: r.Comm, Peer: r.Peer}
	switch {
	case r.Kind == match.Collective:
		post.Kind = witness.Collective
	case r.At.Call.Kind.Signals():
	case r.Kind == match.Sending:
		post.Kind, post.Tag = witness.Sending, match.TagOf(r)
	case r.Kind == match.Receiving:
		post.Kind, post.Tag = witness.Receiving, match.TagOf(r)
	case r.Kind == match.Probing:
		post.Kind, post.Tag = witness.Polling, match.TagOf(r)
	}
	return post
}

// pastOf returns how a process has come to where it is, or nil if there is nothing to tell.
func (m *Machine) pastOf(p *Process) *witness.Past {
	const outermost = 2 // the frames of the entry and of main
	if !m.Journal && len(p.Frames) <= outermost {
		return nil
	}
	past := &witness.Past{Journal: m.JournalOf(&p.Task)}
	for i := outermost; i < len(p.Frames); i++ {
		caller := p.Frames[i-1]
		past.Calls = append(past.Calls, witness.Call{At: &caller.Fn.Code[caller.PC], Callee: p.Frames[i].Fn})
	}
	for i := 0; m.Journal && i < len(p.Queue); i++ {
		past.Open = append(past.Open, postOf(&p.Requests[p.Queue[i]]))
	}
	for i := 0; m.Journal && i < len(p.Requests); i++ {
		if r := &p.Requests[i]; r.Idle {
			past.Idle = append(past.Idle, postOf(r))
		}
	}
	return past
}
