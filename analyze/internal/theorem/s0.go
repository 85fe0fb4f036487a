// Package theorem decides the paper's models S0 and L0 on skeletons that hold
// only loops and blocking messages between known ranks.
package theorem

import (
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A cursor walks through a skeleton without unrolling it.
type cursor struct {
	nodes m0.Skeleton
	next  int
	block *m0.Block // of the loop whose body nodes is, or nil
	trips int64     // that are done
	outer *cursor
}

// head returns the next call, or nil at the end.
func (c *cursor) head() *m0.Node {
	for {
		switch {
		case c.next < len(c.nodes) && c.nodes[c.next].Kind != m0.LoopNode:
			return &c.nodes[c.next]
		case c.next < len(c.nodes):
			outer, block := *c, c.nodes[c.next].Block
			outer.next++
			*c = cursor{nodes: block.Body, block: block, outer: &outer}
		case c.block == nil:
			return nil
		default:
			if c.next, c.trips = 0, c.trips+1; c.trips == c.block.Trips {
				*c = *c.outer
			}
		}
	}
}

func isMessage(n *m0.Node) bool { return n != nil && (n.Kind == m0.SendNode || n.Kind == m0.RecvNode) }

// An Outcome is the answer of a theorem.
type Outcome uint8

// The outcomes.
const (
	Open Outcome = iota // it does not apply
	Free
	Blocks
)

// sequential decides an S0 set (Theorems 1 and 3), looking at no more than
// budget messages.
//
// It sorts the dependency graph topologically, with each match taken as one
// node: a match is removed when it is first at both its ranks. The k-th send on
// a channel thus meets the k-th receive (Definition 7). What cannot be removed is
// a message without a match, or lies on or behind a cycle. Related groups need
// no separate treatment, as nothing links them (Theorem 2).
func sequential(ranks []m0.Skeleton, budget int64) (Outcome, *witness.Deadlock) {
	cursors := make([]cursor, len(ranks))
	work := make([]int32, len(ranks))
	for rank := range ranks {
		cursors[rank].nodes, work[len(ranks)-1-rank] = ranks[rank], int32(rank)
	}
	var recent [witness.MostSteps]witness.Step
	var matches int64
	for len(work) > 0 {
		a := work[len(work)-1]
		work = work[:len(work)-1]
		own := cursors[a].head()
		if !isMessage(own) {
			continue
		}
		b := own.Peer
		other := cursors[b].head()
		if !isMessage(other) || other.Kind == own.Kind || other.Peer != a || other.Tag != own.Tag {
			continue
		}
		if matches >= budget {
			return Open, nil
		}
		step := witness.Step{From: a, To: b, Tag: own.Tag, Send: own.At, Recv: other.At}
		if own.Kind == m0.RecvNode {
			step.From, step.To, step.Send, step.Recv = b, a, other.At, own.At
		}
		recent[matches%witness.MostSteps] = step
		matches++
		cursors[a].next++
		cursors[b].next++
		work = append(work, a, b)
	}
	for rank := range cursors {
		if isMessage(cursors[rank].head()) {
			d := &witness.Deadlock{Stops: stops(cursors)}
			for d.Earlier = max(matches-witness.MostSteps, 0); d.Earlier+int64(len(d.Steps)) < matches; {
				d.Steps = append(d.Steps, recent[(d.Earlier+int64(len(d.Steps)))%witness.MostSteps])
			}
			return Blocks, d
		}
	}
	return Free, nil
}

func stops(cursors []cursor) []witness.Stop {
	all := make([]witness.Stop, len(cursors))
	for rank := range cursors {
		c := &cursors[rank]
		n := c.head()
		if n == nil {
			continue
		}
		stop := witness.Stop{Kind: witness.Finalizing, Peer: n.Peer, Tag: n.Tag, At: n.At, Posted: n.At, Loop: n.Loop, Trip: n.Trip}
		if c.block != nil && c.block.Loop == n.Loop {
			stop.Trip += c.trips
		}
		switch n.Kind {
		case m0.SendNode:
			stop.Kind = witness.Sending
		case m0.RecvNode:
			stop.Kind = witness.Receiving
		}
		all[rank] = stop
	}
	return all
}
