package everysize

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/stack"
	"mpidl/extract/m0"
)

// A process is the state of the generic member of a class.
type process struct {
	class  *class
	status status
	stack.Stack[value, object]
	laps  []lap // the loops that it is in, outermost first
	trace       // since the last cut

	// exposed has a bit for each of attempt.gatherTags whose gather this worker
	// has served and may still be going on.
	exposed uint64

	// strained is kept by the first of a team. It says that a loop that may never
	// end has gone round since all ranks last moved.
	strained bool

	idling idling

	// impatient lets the next call go ahead without listening or offering.
	impatient bool
}

// A status says why a process has stopped, at the instruction that it names.
type status uint8

const (
	running    status = iota
	lapping           // the head of a loop that has been unrolled enough
	deciding          // a branch on a shared value
	listening         // a receive whose payload another class may yet give
	offering          // a send that may belong to a gather
	gathering         // a receive from any source
	meeting           // a collective
	finalizing        // MPI_Finalize
	exited
)

// mostFrames bounds the depth of calls.
const mostFrames = 64

func (a *attempt) start(c *class) *process {
	p := &process{class: c}
	a.spend(len(a.prog.Globals) / 4)
	zeros := []cell{{Size: memory.Endless, Value: integer(0)}}
	for _, g := range a.prog.Globals {
		o := object{place: g.Place}
		if g.Text == "" {
			o.cells = zeros
		}
		p.Variables = append(p.Variables, o)
	}
	p.push(a.prog.Funcs[a.prog.Entry])
	return p
}

// clone returns a copy of p that may run on, but shares the ops so far and so must
// not wait for them.
func (a *attempt) clone(p *process) *process {
	a.spend(8 + (len(p.Slots)+len(p.Variables)+len(p.Heap))/2)
	q := *p
	q.Stack, q.laps = p.Clone(), slices.Clone(p.laps)
	q.ops, q.walks, q.meetings = slices.Clip(p.ops), slices.Clip(p.walks), slices.Clip(p.meetings)
	return &q
}

// forgetDead drops the slots that nothing will read, so that states compare equal.
func (p *process) forgetDead() {
	for _, f := range p.Frames {
		for i := range f.Fn.Slots {
			if v := &p.Slots[int(f.FirstSlot)+i]; v.kind != unknown && !f.Fn.Slots[i].Live.Contains(f.PC) {
				*v = value{}
			}
		}
	}
}

// combine returns a copy of p in which each value is f of its own and of the one
// that q, which has the same frames, holds in that place. What only one of them
// has is dropped, and lost says whether p loses by that.
func (a *attempt) combine(p, q *process, f func(x, y value) value) (both *process, lost bool) {
	both = a.clone(p)
	for i, v := range p.Slots {
		both.Slots[i] = f(v, q.Slots[i])
	}
	both.Heap = both.Heap[:min(len(p.Heap), len(q.Heap))]
	both.idling, lost = p.idling.join(q.idling), len(both.Heap) < len(p.Heap) || !p.idling.covers(q.idling)
	for _, pair := range [][2][]object{{both.Variables, q.Variables}, {both.Heap, q.Heap}} {
		for i := range pair[0] {
			o, other := &pair[0][i], pair[1][i]
			if o.place != other.place && o.place != memory.AnyPlace {
				o.place, lost = memory.AnyPlace, true
			}
			before := covered(o.cells)
			o.cells = a.combineCells(o.cells, other.cells, f)
			lost = lost || covered(o.cells) < before
		}
	}
	return both, lost
}

// mapped returns a copy of p with f applied to each value.
func (a *attempt) mapped(p *process, f func(value) value) *process {
	q, _ := a.combine(p, p, func(v, _ value) value { return f(v) })
	return q
}

// without returns a copy of p that knows no value of some kind.
func (a *attempt) without(p *process, k kind) *process {
	return a.mapped(p, func(v value) value { return unless(v.kind == k, v) })
}

func unless(drop bool, v value) value {
	if drop {
		return value{}
	}
	return v
}

// weaken returns what is left of p once it is to hold in q too, where agree says
// which values do. changed is false if all of p does.
func (a *attempt) weaken(p, q *process, agree func(x, y value) bool) (both *process, changed bool) {
	both, lost := a.combine(p, q, func(x, y value) value {
		differ := x.kind != unknown && !agree(x, y)
		changed = changed || differ
		return unless(differ, x)
	})
	return both, changed || lost
}

func (p *process) push(fn *m0.Func) {
	p.Push(fn, 0)
	for i, local := range fn.Locals {
		p.Variables[int(p.Top().FirstLocal)+i].place = local.Place
	}
}
