package oracle

import (
	"encoding/binary"
	"slices"
)

// A world is the state of a job.
//
// A step that no other step can prevent, and that prevents none, is taken at
// once: a rank's own code, a match with a named source, the end of a
// collective to which all have come. That loses no schedule, because a
// wildcard may still take any message on offer and a test may still say no.
type world struct {
	run     *run
	ranks   []rank
	aborted bool
	stopped bool // by a handshake
}

func (w *world) clone() *world {
	c := *w
	c.ranks = make([]rank, len(w.ranks))
	for i := range w.ranks {
		c.ranks[i] = w.ranks[i].clone()
	}
	return &c
}

// settle takes steps until only choices are left.
func (w *world) settle() {
	for moved := true; moved; {
		moved = false
		for i := range w.ranks {
			r := &w.ranks[i]
			for r.step(w) {
				moved = true
			}
			moved = w.matchForced(r) || moved
			r.ops = slices.DeleteFunc(r.ops, func(op operation) bool { return op.matched && op.released })
		}
	}
}

func (w *world) matchForced(r *rank) (moved bool) {
	w.run.spend(len(r.ops))
	for i := range r.ops {
		switch op := &r.ops[i]; {
		case op.matched || op.action == doSend:
		case op.action == doCollective:
			moved = w.meet(op) || moved
		case op.peer != anySource:
			moved = w.match(r, i, op.peer) || moved
		}
	}
	return moved
}

func accepts(receive *operation, source int, send *operation) bool {
	return !receive.matched && receive.comm == send.comm &&
		(receive.peer == source || receive.peer == anySource) && (receive.tag == send.tag || receive.tag == anyTag)
}

// offer returns the message from source that a receive or probe of r can take
// now. Messages do not overtake each other, and neither do receives: the first
// `earlier` operations of r come before this one.
func (w *world) offer(r *rank, receive *operation, earlier, source int) *operation {
	sender, me := &w.ranks[w.run.comms[receive.comm][source]], r.rankIn(receive.comm)
	for i := range sender.ops {
		send := &sender.ops[i]
		if send.action != doSend || send.matched || send.peer != me || !accepts(receive, source, send) {
			continue
		}
		for j := range earlier {
			if r.ops[j].action == doReceive && accepts(&r.ops[j], source, send) {
				return nil
			}
		}
		return send
	}
	return nil
}

func (w *world) match(r *rank, i, source int) bool {
	op := &r.ops[i]
	send := w.offer(r, op, i, source)
	if send == nil {
		return false
	}
	op.peer, op.tag, op.matched, op.complete = source, send.tag, true, true
	if op.action == doReceive {
		op.result[0], op.count = send.value, 1
		send.matched, send.complete = true, true
	}
	return true
}

// A move is a choice that MPI may make.
type move struct {
	apply func(*world)

	// optional is set for leaving a collective before all have come. Since MPI
	// need never allow that, it cannot be what saves a program.
	optional bool
}

func (w *world) moves() []move {
	var all []move
	for id := range w.ranks {
		r := &w.ranks[id]
		for i := range r.ops {
			all = append(all, w.movesOf(r, i)...)
		}
		if r.finished() || r.current().s == nil {
			continue
		}
		for _, answer := range r.answers(w) {
			all = append(all, move{apply: func(w *world) {
				answer(&w.ranks[id])
				w.ranks[id].top().pc++
			}})
		}
	}
	return all
}

func (w *world) movesOf(r *rank, i int) (all []move) {
	switch op := &r.ops[i]; {
	case op.complete || op.action == doSend:
	case op.action == doCollective:
		member := r.rankIn(op.comm)
		if parts, _ := w.parts(op); !slices.Contains(needed(parts, member), nil) {
			all = append(all, move{optional: true, apply: func(w *world) {
				parts, _ := w.parts(op)
				w.conclude(parts, member)
			}})
		}
	case op.peer == anySource:
		for source := range w.run.comms[op.comm] {
			if w.offer(r, op, i, source) != nil {
				all = append(all, move{apply: func(w *world) { w.match(&w.ranks[r.id], i, source) }})
			}
		}
	}
	return all
}

// key is equal for equal states.
func (w *world) key() string {
	b := w.run.scratch[:0]
	put := func(values ...int) {
		b = binary.AppendVarint(b, int64(len(values)))
		for _, v := range values {
			b = binary.AppendVarint(b, int64(v))
		}
	}
	putOp := func(op *operation) {
		b = append(b, op.name...)
		put(op.id, op.comm, op.peer, op.tag, op.buffer, int(op.value), int(op.extra),
			int(truth(op.complete)), int(truth(op.matched)), int(truth(op.released)))
		for _, v := range op.result {
			put(int(v))
		}
	}
	put(int(truth(w.aborted)), int(truth(w.stopped)))
	for i := range w.ranks {
		r := &w.ranks[i]
		put(r.posted, len(r.frames), len(r.ops), len(r.persistent), int(truth(r.halted)))
		put(r.awaited...)
		put(r.collectives...)
		for _, f := range r.frames {
			put(f.function, f.pc)
		}
		for _, v := range r.memory {
			b = binary.AppendVarint(b, v)
		}
		for j := range r.ops {
			putOp(&r.ops[j])
		}
		for j := range r.persistent {
			putOp(&r.persistent[j].pattern)
			put(r.persistent[j].source, r.persistent[j].active)
		}
		r.shaking.key(put)
	}
	w.run.scratch = b
	return string(b)
}
