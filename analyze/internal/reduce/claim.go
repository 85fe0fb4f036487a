package reduce

import (
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/match"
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

// An inbox has the posts that one rank has had on a communicator. Most have few, and a
// map for each of very many ranks would be a tenth of the work.
type inbox struct {
	comm int32
	few  []post
	many map[post]bool // those after the first fewPosts
}

const fewPosts = 8

func (b *inbox) add(send post) {
	switch {
	case slices.Contains(b.few, send):
	case len(b.few) < fewPosts:
		b.few = append(b.few, send)
	case b.many == nil:
		b.many = map[post]bool{send: true}
	default:
		b.many[send] = true
	}
}

type claim struct {
	mailbox
	tag     int32
	senders map[int32]bool // who is known, or known to have no more
}

type claims struct {
	made   []claim
	sends  [][]inbox      // by rank
	unseen map[int32]bool // ranks that might have sent anything after a path ended

	// The wildcards whose tags have come again after being retired, and whether
	// this search has added any.
	recurring map[*m0.Instr]bool
	refuted   bool
	retires   bool // it has retired any
}

// retireTag makes that claim for a pattern, unless it is known to be in doubt.
func (m *Engine) retireTag(s *machine.State, rank int32, pattern *match.Request) bool {
	old := s.Procs[rank].Retired()
	if m.Log.Comparison(m0.Eq, pattern.Tag, old.Tag); !m.optimistic || pattern.AnyTag || pattern.At.Call.Args[m0.RecvTag].Op == m0.Const || m.claims.recurring[pattern.At] ||
		old.By != nil && (old.Open || old.Comm != pattern.Comm || pattern.Tag != old.Tag && !m.exceeds(s, pattern.Tag, old.Tag)) {
		return false
	}
	m.Own(s, rank).Claim(machine.Retirement{By: pattern.At, Comm: pattern.Comm, Tag: pattern.Tag})
	m.claims.retires = true
	return true
}

func (m *Engine) exceeds(s *machine.State, a, b sym.Value) bool {
	m.Log.Comparison(m0.Lt, b, a)
	return s.Facts.Holds(m.Terms.Binary(m0.Lt, m0.I32, b, a))
}

// breaks reports whether a send may be one that a claim about its receiver rules out.
func (m *Engine) breaks(s *machine.State, send *match.Request, claim machine.Retirement) bool {
	return send.Comm == claim.Comm && !m.exceeds(s, send.Tag, claim.Tag) && (!claim.Only || !m.exceeds(s, claim.Tag, send.Tag))
}

func (c *claims) refute(r machine.Retirement) { c.recurring[r.By], c.refuted = true, true }

func (m *Engine) noteSend(s *machine.State, from int32, r *match.Request) {
	c := &m.claims
	if old := s.Procs[r.Peer].Retired(); old.By != nil && !old.Open && m.breaks(s, r, old) {
		c.refute(old)
	}
	if s.Claimed { // or skipping periods would hide the tags between
		m.Log.Pin(r.Tag)
	}
	c.inbox(mailbox{r.Peer, r.Comm}).add(post{match.TagOf(r), from})
}

func (c *claims) inbox(box mailbox) *inbox {
	own := &c.sends[box.rank]
	i := slices.IndexFunc(*own, func(b inbox) bool { return b.comm == box.comm })
	if i < 0 {
		i, *own = len(*own), append(*own, inbox{comm: box.comm})
	}
	return &(*own)[i]
}

// cutShort notes the ranks whose further sends the end of a path hides.
func (m *Engine) cutShort(s *machine.State) {
	underWay := false
	for rank := 0; m.optimistic && rank < len(s.Procs); rank++ {
		if p := s.Procs[rank]; !p.Exited && m.MayYetPost(p, match.Sending, m0.Any) {
			if underWay = true; s.Claimed {
				m.claims.unseen[p.Rank] = true
			}
		}
	}
	for _, p := range s.Procs {
		if old := p.Retired(); old.Open || old.By != nil && underWay {
			m.claims.refute(old)
		}
	}
}

// threats yields the sends that the search has seen, or missed, for a mailbox.
func (c *claims) threats(box mailbox) func(yield func(post) bool) {
	return func(yield func(post) bool) {
		seen := c.inbox(box)
		if slices.ContainsFunc(seen.few, func(send post) bool { return !yield(send) }) {
			return
		}
		for send := range seen.many {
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
func ofFirst(options []machine.Option) []machine.Option {
	n := 0
	for n < len(options) && options[n].Kind == machine.TakeFrom && options[n].Rank == options[0].Rank && options[n].Request == options[0].Request {
		n++
	}
	return options[:n]
}

// takeForced makes the matches of all the wildcards that have just one, if there
// are several options. It reports whether there were any.
func (m *Engine) takeForced(s *machine.State, options []machine.Option) bool {
	var forced []machine.Option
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
func (m *Engine) claim(s *machine.State, options []machine.Option) bool {
	p := s.Procs[options[0].Rank]
	r := &p.Requests[options[0].Request]
	c := claim{mailbox: mailbox{p.Rank, r.Comm}, tag: match.TagOf(r), senders: map[int32]bool{}}
	for _, o := range options {
		c.senders[o.From] = true
	}
	seen := m.claims.inbox(c.mailbox)
	m.Steps += int64(len(seen.few) + len(seen.many) + len(m.claims.unseen))
	for send := range m.claims.threats(c.mailbox) {
		if c.contradicts(send) {
			if c.senders[send.from] = m.hasSentAll(s, s.Procs[send.from], r, p.Rank); !c.senders[send.from] {
				return false
			}
		}
	}
	m.Log.Pin(r.Tag)
	m.rest(s, c)
	return true
}

// rest notes that the search goes on from a state on the strength of some claims.
func (m *Engine) rest(s *machine.State, made ...claim) {
	m.claims.made, s.Claimed = append(m.claims.made, made...), s.Claimed || len(made) > 0
}

// expected returns the claim that a wildcard of a rank has just the senders seen so far.
func (m *Engine) expected(rank int32, recv *match.Request) claim {
	c := claim{mailbox: mailbox{rank, recv.Comm}, tag: match.TagOf(recv), senders: map[int32]bool{}}
	for send := range m.claims.threats(c.mailbox) {
		if m.Steps++; c.contradicts(send) {
			c.senders[send.from] = true
		}
	}
	m.Log.Pin(recv.Tag)
	return c
}

// hasSentAll reports whether a process has no message for a receive, now or later.
func (m *Engine) hasSentAll(s *machine.State, from *machine.Process, recv *match.Request, to int32) bool {
	steps := m.Steps // callers ask in no fixed order, and the budget must not depend on it
	done := match.FirstSend(s, from.Rank, recv, to) == match.NoRequest && !m.MayYetPost(from, match.Sending, match.TagOf(recv))
	m.Steps = steps
	return done
}

func (c *claim) contradicts(send post) bool {
	return (send.tag == c.tag || send.tag < 0 || c.tag < 0) && !c.senders[send.from]
}

// LearnFrom takes over the sends that an earlier search has seen, so as not to
// make the claims that they contradict.
func (m *Engine) LearnFrom(earlier *Engine) {
	m.claims = claims{sends: earlier.claims.sends, unseen: earlier.claims.unseen, recurring: earlier.claims.recurring}
}

// ClaimsHold reports whether an Optimistic search has left nothing out.
func (m *Engine) ClaimsHold() bool {
	return !m.claims.refuted && !slices.ContainsFunc(m.claims.made, func(c claim) bool {
		for send := range m.claims.threats(c.mailbox) {
			if c.contradicts(send) {
				return true
			}
		}
		return false
	})
}
