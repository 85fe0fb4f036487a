package m0

import (
	"fmt"
	"strings"
)

// A Skeleton is the communication of one rank, in order.
type Skeleton []Node

// A Node is a call, a loop or a conditional.
type Node struct {
	Kind NodeKind
	Comm int32 // World, another id, or Unsure

	// Peer is a rank of MPI_COMM_WORLD, the root of a collective, Any, Unsure,
	// or NoPeer. Tag is a number, Any or Unsure.
	Peer, Tag int32

	At    *Instr // the call or the Branch
	Block *Block // of a loop or a conditional

	// Loop is the innermost loop of the source around a call, if there is one,
	// and Trip the trip of it, from 1, in which the call is first made.
	Loop *Loop
	Trip int64
}

// NodeKind says what a Node is.
type NodeKind uint8

// The kinds of node.
const (
	SendNode NodeKind = iota
	RecvNode
	CollectiveNode
	OtherNode // a wait, a probe, or something opaque
	LoopNode
	IfNode
)

// The special peers and tags.
const (
	Any    = -1
	Unsure = -2 // depends on run-time data
	NoPeer = -3
)

// A Block is the inside of a loop or a conditional.
type Block struct {
	Loop       *Loop // nil for a conditional
	Trips      int64 // a number, Endless, or Unsure
	Body, Else Skeleton
}

// Endless is the Trips of a loop that never ends.
const Endless = -1

// Equal reports whether two skeletons make the same calls from the same places.
func (s Skeleton) Equal(t Skeleton) bool {
	if len(s) != len(t) {
		return false
	}
	for i, a := range s {
		b := t[i]
		if a.Block != nil && b.Block != nil && a.Block.equal(b.Block) {
			b.Block = a.Block
		}
		if b.Trip = a.Trip; a != b {
			return false
		}
	}
	return true
}

func (b *Block) equal(c *Block) bool {
	return b.Trips == c.Trips && b.Body.Equal(c.Body) && b.Else.Equal(c.Else)
}

// Calls visits each call of s once, whatever loops and arms it stands in.
func (s Skeleton) Calls(visit func(Node)) {
	for _, n := range s {
		if n.Block == nil {
			visit(n)
			continue
		}
		n.Block.Body.Calls(visit)
		n.Block.Else.Calls(visit)
	}
}

// String gives a node's own line, such as "send(to 1, tag 0)".
func (n Node) String() string {
	switch n.Kind {
	case LoopNode:
		return "for " + n.Extent()
	case IfNode:
		return "if (" + n.At.Condition() + ")"
	}
	if n.At.Op == Opaque {
		return "unknown"
	}
	var args []string
	switch {
	case n.Kind == SendNode:
		args = []string{"to " + number(n.Peer), "tag " + number(n.Tag)}
	case n.Kind == RecvNode:
		args = []string{"from " + number(n.Peer), "tag " + number(n.Tag)}
	case n.Peer != NoPeer:
		args = []string{"root " + number(n.Peer)}
	}
	if n.Comm != World {
		args = append(args, "comm "+number(n.Comm))
	}
	return n.verb() + "(" + strings.Join(args, ", ") + ")"
}

func (n Node) verb() string {
	switch {
	case n.At.Call.Kind != Sendrecv:
		return strings.ToLower(strings.TrimPrefix(n.At.Call.Name, "MPI_"))
	case n.Kind == SendNode:
		return "sendrecv.send"
	}
	return "sendrecv.recv"
}

// Pos returns where the call, the loop or the condition stands.
func (n Node) Pos() Pos {
	if n.Kind == LoopNode {
		return n.Block.Loop.Pos
	}
	return n.At.Pos
}

// Extent says how long a loop runs: a number, "endless", or its condition.
func (n Node) Extent() string {
	switch n.Block.Trips {
	case Endless:
		return "endless"
	case Unsure:
		return "(" + n.At.Condition() + ")"
	}
	return fmt.Sprint(n.Block.Trips)
}

// Condition returns the text of a Branch's condition.
func (in *Instr) Condition() string {
	if in == nil || in.Site == nil {
		return "?"
	}
	return in.Site.Text
}

func number(n int32) string {
	switch n {
	case Any:
		return "any"
	case Unsure:
		return "?"
	}
	return fmt.Sprint(n)
}

// Format prints s a node a line, each behind indent and with its source line.
func (s Skeleton) Format(indent string) string {
	var b strings.Builder
	for _, n := range s {
		if n.Block == nil {
			fmt.Fprintf(&b, "%-40s # line %d\n", indent+n.String(), n.At.Pos.Line)
			continue
		}
		fmt.Fprintf(&b, "%-40s # line %d\n", indent+n.String()+" {", n.Pos().Line)
		b.WriteString(n.Block.Body.Format(indent + "  "))
		if len(n.Block.Else) > 0 {
			b.WriteString(indent + "} else {\n" + n.Block.Else.Format(indent+"  "))
		}
		b.WriteString(indent + "}\n")
	}
	return b.String()
}
