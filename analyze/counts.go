package analyze

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"mpidl/analyze/internal/skeleton"
	"mpidl/analyze/internal/theorem"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A counter explains a deadlock by the numbers of messages, where those are known.
type counter struct {
	skeletons []m0.Skeleton // nil if they are not
	loops     *theorem.L0
}

// mostRetraced bounds the ranks that are traced again only to explain.
const mostRetraced = 4096

func (d *decider) counter() *counter {
	c := &counter{skeletons: d.skeletons}
	if c.skeletons == nil && d.NP <= mostRetraced {
		c.skeletons = skeleton.Sketch(d.prog, d.config.Options)
		if slices.ContainsFunc(c.skeletons, func(s m0.Skeleton) bool { return !complete(s) || !certain(s) }) {
			c.skeletons = nil
		}
	}
	c.loops = theorem.Loops(c.skeletons)
	return c
}

// complete reports whether a skeleton goes on to the rank's end.
func complete(s m0.Skeleton) bool {
	if len(s) == 0 {
		return false
	}
	last := s[len(s)-1]
	return last.Kind == m0.LoopNode && last.Block.Trips == m0.Endless || last.Kind == m0.CollectiveNode && last.At.Call.Kind == m0.Finalize
}

func certain(s m0.Skeleton) bool {
	return !slices.ContainsFunc(s, func(n m0.Node) bool {
		switch n.Kind {
		case m0.LoopNode:
			return n.Block.Trips == m0.Unsure || !certain(n.Block.Body)
		case m0.SendNode, m0.RecvNode:
			return n.Peer < 0 || n.Tag < 0 || n.Comm < 0 || n.At.Call.Flags&m0.Persistent != 0
		}
		return n.Kind == m0.IfNode || n.At.Op == m0.Opaque || n.At.Op == m0.MPI && (n.At.Call.Form == m0.Matched || n.At.Call.Kind == m0.Cancel)
	})
}

// explain tells the story if the numbers are at fault, and reports whether they are.
func (c *counter) explain(s *story, involved []int) bool {
	if c.skeletons == nil {
		return false
	}
	if l := c.loops; l != nil && s.stop.Loop != nil && l.Conflict != nil && l.Conflict.Others[0] != 0 {
		s.noRatio(l.Conflict)
		return true
	}
	for _, rank := range involved[:min(len(involved), mostRetraced)] {
		if post := (facing{rank, s.Stops[rank].Post()}); c.unbalanced(post) {
			c.imbalance(s, post.channel())
			s.leadWith(rank)
			return true
		}
	}
	if l := c.loops; l != nil && l.Conflict == nil && s.stop.Loop != nil && s.cause.cycle != nil {
		s.theory("The period table is %s, but one period deadlocks (Theorem 6).", tableText(l, s.cause.rank))
	}
	return false
}

func (f facing) channel() theorem.Channel {
	if f.Kind == witness.Receiving {
		return theorem.Channel{From: f.Peer, To: int32(f.rank), Comm: f.Comm, Tag: f.Tag}
	}
	return theorem.Channel{From: int32(f.rank), To: f.Peer, Comm: f.Comm, Tag: f.Tag}
}

// totals returns the sends and the receives of a channel in a whole run, or nil for no end.
func (c *counter) totals(channel theorem.Channel) (sent, received *big.Int) {
	return theorem.Total(c.skeletons[channel.From], channel.From, m0.SendNode, channel),
		theorem.Total(c.skeletons[channel.To], channel.To, m0.RecvNode, channel)
}

// unbalanced reports whether those are known to differ, for the channel of a post.
func (c *counter) unbalanced(post facing) bool {
	if c.skeletons == nil || post.Peer < 0 || !post.At.Call.Kind.Transfers() {
		return false
	}
	sent, received := c.totals(post.channel())
	return (sent == nil) != (received == nil) || sent != nil && sent.Cmp(received) != 0
}

func (c *counter) imbalance(s *story, channel theorem.Channel) {
	sent, received := c.totals(channel)
	amount := func(n *big.Int) string {
		if n == nil {
			return "without end"
		}
		return n.String()
	}
	s.Rule = RuleUnmatched
	s.Message = fmt.Sprintf("of the messages with tag %d from rank %d to rank %d, rank %[2]d sends %[4]s and rank %[3]d receives %[5]s",
		channel.Tag, channel.From, channel.To, amount(sent), amount(received))
	if l := c.loops; l != nil && l.Conflict == nil && l.At[channel.From] != m0.None && l.Groups[channel.From] == l.Groups[channel.To] {
		if _, off := l.OutOfProportion(); off {
			s.Rule = RuleTripCount
			s.theory("The period table asks for trips in the ratio %d:%d, but the loops make %s and %s (Theorem 6).",
				l.Periods[channel.From], l.Periods[channel.To], l.Loop(int(channel.From)).Extent(), l.Loop(int(channel.To)).Extent())
			return
		}
	}
	s.theory("A message has no match (Theorem 1).")
}

func (s *story) noRatio(c *theorem.Conflict) {
	s.Rule = RuleRatio
	s.Message = fmt.Sprintf("no numbers of trips balance the loops of ranks %d and %d", c.Channel.From, c.Channel.To)
	others, failure := "their messages with other ranks ask", "There is no period table (Theorem 5)."
	if c.Direct {
		others, failure = "their other messages ask", "There is no sequence ratio (Theorem 4)."
	}
	s.note("In one trip rank %d sends %d with tag %d and rank %d receives %d, which asks for trips in the ratio %[5]d:%[2]d, but %[6]s for %[7]d:%[8]d.",
		c.Channel.From, c.Traffic.Sent, c.Channel.Tag, c.Channel.To, c.Traffic.Received, others, c.Others[0], c.Others[1])
	s.theory("%s", failure)
}

// tableText writes the period table of a rank's group as 6:3:2.
func tableText(l *theorem.L0, rank int) string {
	const mostShown = 12
	var entries []string
	for other, group := range l.Groups {
		if group != l.Groups[rank] {
			continue
		}
		if len(entries) == mostShown {
			return strings.Join(entries, ":") + ":..."
		}
		entries = append(entries, fmt.Sprint(l.Periods[other]))
	}
	return strings.Join(entries, ":")
}
