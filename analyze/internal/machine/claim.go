package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// When several wildcards can match, Config.Optimistic tries only the options of
// one, and claims that no other rank could have come to send it
// anything. If such a rank could, its steps are still open after the match, so
// the search sees that send somewhere. Claims that no send of the whole search
// contradicts are therefore true. That covers a rank which could come only if a
// call returned early, since the call still returns in the end. Where a path ends
// with ranks under way, what they might yet send counts as seen.

type mailbox struct{ rank, comm int32 }

// A post is a send to a mailbox.
type post struct {
	tag  int32
	from int32
}

type claim struct {
	mailbox
	tag     int32
	senders map[int32]bool // who is known, or known to have no more
}

type claims struct {
	made   []claim
	sends  map[mailbox]map[post]bool
	unseen map[int32]bool // ranks that might have sent anything after a path ended

	// The wildcards whose tags have come again after being retired, and whether
	// this search has added any.
	recurring map[*m0.Instr]bool
	refuted   bool
}

// A retirement claims that no rank will again send a process a message on comm
// with a tag up to this one. It serves gathers whose tag is the number of a round,
// which would otherwise have to be tried with the senders any number of rounds ahead.
type retirement struct {
	by   *m0.Instr // the wildcard; nil if there is no claim
	comm int32
	tag  sym.Value
}

// retireTag makes that claim for a pattern, unless it is known to be in doubt.
func (m *Machine) retireTag(s *State, rank int32, pattern *request) bool {
	old := s.procs[rank].retired
	if m.log.comparison(m0.Eq, pattern.tag, old.tag); !m.Optimistic || pattern.anyTag || pattern.at.Call.Args[m0.RecvTag].Op == m0.Const || m.claims.recurring[pattern.at] ||
		old.by != nil && (old.comm != pattern.comm || pattern.tag != old.tag && !m.exceeds(s, pattern.tag, old.tag)) {
		return false
	}
	m.own(s, rank).retired = retirement{pattern.at, pattern.comm, pattern.tag}
	return true
}

func (m *Machine) exceeds(s *State, a, b sym.Value) bool {
	m.log.comparison(m0.Lt, b, a)
	return s.facts.Holds(m.terms.Binary(m0.Lt, m0.I32, b, a))
}

func (c *claims) refute(r retirement) { c.recurring[r.by], c.refuted = true, true }

func (m *Machine) noteSend(s *State, from int32, r *request) {
	c := &m.claims
	if old := s.procs[r.peer].retired; old.by != nil && old.comm == r.comm && !m.exceeds(s, r.tag, old.tag) {
		c.refute(old)
	}
	if s.claimed { // or skipping periods would hide the tags between
		m.log.pin(r.tag)
	}
	box := mailbox{r.peer, r.comm}
	if c.sends[box] == nil {
		c.sends[box] = map[post]bool{}
	}
	c.sends[box][post{tagOf(r), from}] = true
}

// cutShort notes the ranks whose further sends the end of a path hides.
func (m *Machine) cutShort(s *State) {
	underWay := false
	for rank := 0; m.Optimistic && rank < len(s.procs); rank++ {
		if p := s.procs[rank]; p.status != exited && m.mayYetPost(p, sending, m0.Any) {
			if underWay = true; s.claimed {
				m.claims.unseen[p.rank] = true
			}
		}
	}
	for rank := 0; underWay && rank < len(s.procs); rank++ {
		if old := s.procs[rank].retired; old.by != nil {
			m.claims.refute(old)
		}
	}
}

// threats yields the sends that the search has seen, or missed, for a mailbox.
func (c *claims) threats(box mailbox) func(yield func(post) bool) {
	return func(yield func(post) bool) {
		for send := range c.sends[box] {
			if !yield(send) {
				return
			}
		}
		for rank := range c.unseen {
			if !yield(post{m0.Any, rank}) {
				return
			}
		}
	}
}

// ofFirst returns the options of the first wildcard, if the list starts with one.
func ofFirst(options []Option) []Option {
	n := 0
	for n < len(options) && options[n].kind == takeFrom && options[n].rank == options[0].rank && options[n].request == options[0].request {
		n++
	}
	return options[:n]
}

// takeForced makes the matches of all the wildcards that have just one, if there
// are several options. It reports whether there were any.
func (m *Machine) takeForced(s *State, options []Option) bool {
	var forced []Option
	for rest := options; len(rest) > 0 && len(options) > 1; {
		own := ofFirst(rest)
		if len(own) == 1 && m.claim(s, own) {
			forced = append(forced, own[0])
		}
		rest = rest[max(len(own), 1):]
	}
	for _, o := range forced {
		m.Take(s, o)
	}
	return len(forced) > 0
}

// claim notes that a wildcard will have no options but these, unless that is
// already known to be in doubt.
func (m *Machine) claim(s *State, options []Option) bool {
	p := s.procs[options[0].rank]
	r := &p.requests[options[0].request]
	c := claim{mailbox: mailbox{p.rank, r.comm}, tag: tagOf(r), senders: map[int32]bool{}}
	for _, o := range options {
		c.senders[o.from] = true
	}
	m.steps += int64(len(m.claims.sends[c.mailbox]) + len(m.claims.unseen))
	for send := range m.claims.threats(c.mailbox) {
		if c.contradicts(send) {
			if c.senders[send.from] = m.hasSentAll(s, s.procs[send.from], r, p.rank); !c.senders[send.from] {
				return false
			}
		}
	}
	m.log.pin(r.tag)
	m.claims.made, s.claimed = append(m.claims.made, c), true
	return true
}

// hasSentAll reports whether a process has no message for a receive, now or later.
func (m *Machine) hasSentAll(s *State, from *process, recv *request, to int32) bool {
	steps := m.steps // callers ask in no fixed order, and the budget must not depend on it
	done := m.firstSend(s, from, recv, to) == noRequest && !m.mayYetPost(from, sending, tagOf(recv))
	m.steps = steps
	return done
}

func (c *claim) contradicts(send post) bool {
	return (send.tag == c.tag || send.tag < 0 || c.tag < 0) && !c.senders[send.from]
}

// LearnFrom takes over the sends that an earlier search has seen, so as not to
// make the claims that they contradict.
func (m *Machine) LearnFrom(earlier *Machine) {
	m.claims = claims{sends: earlier.claims.sends, unseen: earlier.claims.unseen, recurring: earlier.claims.recurring}
}

// ClaimsHold reports whether an Optimistic search has left nothing out.
func (m *Machine) ClaimsHold() bool {
	return !m.claims.refuted && !slices.ContainsFunc(m.claims.made, func(c claim) bool {
		for send := range m.claims.threats(c.mailbox) {
			if c.contradicts(send) {
				return true
			}
		}
		return false
	})
}
