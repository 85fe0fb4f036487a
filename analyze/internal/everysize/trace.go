package everysize

import "mpidl/extract/m0"

// A trace is the communication of a class in one segment. A rank is at step 0 at
// first, and comes to the next step each time that it has waited for something.
type trace struct {
	ops      []op // in the order in which they are posted
	steps    int  // the last one so far
	walks    []walk
	meetings []int // the step at which it joins each collective
	open     int   // how many ops are not yet waited for, and have to be
}

// An op is a send or a receive.
type op struct {
	sends bool
	comm  int64
	peer  linear
	tag   value

	// lane is nil for an op of the rank's own. An op of a walk is made once for
	// each member of lane, which is its peer.
	lane *class

	posted, awaited point
	state           opState

	// payload is the one scalar that a send is known to carry, or that a receive
	// has been assumed to get.
	payload cell

	call   *m0.Instr
	buffer value // of a receive, and the bytes that it may fill
	room   int64
}

type opState uint8

const (
	pending  opState = iota
	buffered         // a send that completes by itself
	awaited
)

// A point is a step of the rank itself, or of one trip of a walk.
type point struct {
	walk int // an index of trace.walks, plus one; 0 for the rank itself
	step int
}

// A walk is the trips that a fixed rank's loop makes for the ranks of a stretch,
// one for each. The rank leaves step before for it, and comes back at the next.
type walk struct {
	stretch   stretch
	direction int64 // 1 or -1
	before    int
	steps     int // the last one of a trip
}

// await makes the next step depend on an op.
func (t *trace) await(id int) {
	o := &t.ops[id]
	if o.state == pending {
		t.open--
	}
	o.state, o.awaited = awaited, point{step: t.steps + 1}
}

// closed reports whether the rank has seen all of its ops complete.
func (t *trace) closed() bool {
	for i := range t.ops {
		if t.ops[i].state != awaited {
			return false
		}
	}
	return true
}

// with returns the sends to, or receives from, the generic member of a class. It
// sees only those that are written as such, which does for a guess.
func (t *trace) with(c *class, sends bool) (ops []*op) {
	for i := range t.ops {
		if o := &t.ops[i]; o.sends == sends && (o.lane == c || o.lane == nil && c.fixed() && o.peer == c.lo) {
			ops = append(ops, o)
		}
	}
	return ops
}
