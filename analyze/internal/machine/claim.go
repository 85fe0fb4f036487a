package machine

import (
	"slices"

	"mpidl/extract/m0"
)

// When several ranks have wildcards that can match, Config.Optimistic tries only
// those of the first, and claims that no other rank could have come to send them
// anything. If such a rank could, its steps are still open after the match, so
// the search sees that send somewhere. Claims that no send of the whole search
// contradicts are therefore true.

type mailbox struct{ rank, comm int32 }

// A post is a send to a mailbox.
type post struct {
	tag  int32
	from int32
}

type claim struct {
	mailbox
	tag     int32
	senders []int32
}

type claims struct {
	made  []claim
	sends map[mailbox]map[post]bool
}

func (c *claims) noteSend(from int32, r *request) {
	box := mailbox{r.peer, r.comm}
	if c.sends[box] == nil {
		c.sends[box] = map[post]bool{}
	}
	c.sends[box][post{tagOf(r), from}] = true
}

// takeForced makes the matches of all the blocked ranks that have just one, if
// several ranks have options. It reports whether there were any.
func (m *Machine) takeForced(s *State, options []Option) bool {
	var forced []Option
	for i, o := range options {
		alone := (i == 0 || options[i-1].rank != o.rank) && (i == len(options)-1 || options[i+1].rank != o.rank)
		if p := s.procs[o.rank]; alone && len(options) > 1 && p.status == blocked {
			m.claim(p, options[i:i+1])
			forced = append(forced, o)
		}
	}
	for _, o := range forced {
		m.Take(s, o)
	}
	return len(forced) > 0
}

// narrow keeps the options of the first rank, if they are wildcards and others
// have options too.
func (m *Machine) narrow(s *State, options []Option) []Option {
	p := s.procs[options[0].rank]
	others := slices.IndexFunc(options, func(o Option) bool { return o.rank != p.rank })
	if others < 0 || p.status != blocked {
		return options
	}
	m.claim(p, options[:others])
	return options[:others]
}

// claim notes that the wildcards of p have no options but these.
func (m *Machine) claim(p *process, options []Option) {
	var previous *request
	for _, id := range p.queue {
		r := &p.requests[id]
		if !r.wild() || previous != nil && samePattern(previous, r) {
			continue
		}
		previous = r
		c := claim{mailbox: mailbox{p.rank, r.comm}, tag: tagOf(r)}
		for _, o := range options {
			if o.request == id {
				c.senders = append(c.senders, o.from)
			}
		}
		m.claims.made = append(m.claims.made, c)
	}
}

// ClaimsHold reports whether an Optimistic search has left nothing out.
func (m *Machine) ClaimsHold() bool {
	return !slices.ContainsFunc(m.claims.made, func(c claim) bool {
		for send := range m.claims.sends[c.mailbox] {
			if (send.tag == c.tag || send.tag < 0 || c.tag < 0) && !slices.Contains(c.senders, send.from) {
				return true
			}
		}
		return false
	})
}

func usesAnySource(p *m0.Program) bool {
	found := false
	for _, f := range p.Funcs {
		for pc := range f.Code {
			f.Code[pc].Operands(func(operand **m0.Expr) {
				(*operand).Walk(func(e *m0.Expr) { found = found || e.Op == m0.Named && m0.Name(e.N) == m0.AnySource })
			})
		}
	}
	return found
}
