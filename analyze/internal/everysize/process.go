package everysize

import (
	"slices"

	"mpidl/extract/m0"
)

// A process is the state of the generic member of a class.
type process struct {
	class   *class
	status  status
	frames  []frame
	slots   []value
	objects []object // the globals, then the locals of each frame
	heap    []object
	laps    []lap // the loops that it is in, outermost first
	trace         // since the last cut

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

type frame struct {
	fn             *m0.Func
	pc             int
	slots, objects int // where its own begin
}

// mostFrames bounds the depth of calls.
const mostFrames = 64

func (a *attempt) start(c *class) *process {
	p := &process{class: c}
	a.spend(len(a.prog.Globals) / 4)
	zeros := []cell{{size: endless, value: integer(0)}}
	for _, g := range a.prog.Globals {
		o := object{place: g.Place}
		if g.Text == "" {
			o.cells = zeros
		}
		p.objects = append(p.objects, o)
	}
	p.push(a.prog.Funcs[a.prog.Entry])
	return p
}

func (p *process) top() *frame      { return &p.frames[len(p.frames)-1] }
func (p *process) instr() *m0.Instr { return &p.top().fn.Code[p.top().pc] }

func (p *process) set(slot int, v value) {
	if slot != m0.None {
		p.slots[p.top().slots+slot] = v
	}
}

func (p *process) push(fn *m0.Func) {
	p.frames = append(p.frames, frame{fn, 0, len(p.slots), len(p.objects)})
	p.slots = append(p.slots, make([]value, len(fn.Slots))...)
	for _, local := range fn.Locals {
		p.objects = append(p.objects, object{place: local.Place})
	}
}

func (p *process) pop() {
	f := p.top()
	p.slots, p.objects, p.frames = p.slots[:f.slots], p.objects[:f.objects], p.frames[:len(p.frames)-1]
}

// clone returns a copy of p that may run on, but shares the ops so far and so must
// not wait for them.
func (a *attempt) clone(p *process) *process {
	a.spend(8 + (len(p.slots)+len(p.objects)+len(p.heap))/2)
	q := *p
	q.frames, q.slots, q.laps = slices.Clone(p.frames), slices.Clone(p.slots), slices.Clone(p.laps)
	q.objects, q.heap = slices.Clone(p.objects), slices.Clone(p.heap)
	q.ops, q.walks, q.meetings = slices.Clip(p.ops), slices.Clip(p.walks), slices.Clip(p.meetings)
	return &q
}

// forgetDead drops the slots that nothing will read, so that states compare equal.
func (p *process) forgetDead() {
	for _, f := range p.frames {
		for i := range f.fn.Slots {
			if v := &p.slots[f.slots+i]; v.kind != unknown && !f.fn.Slots[i].Live.Contains(f.pc) {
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
	for i, v := range p.slots {
		both.slots[i] = f(v, q.slots[i])
	}
	both.heap = both.heap[:min(len(p.heap), len(q.heap))]
	both.idling, lost = p.idling.join(q.idling), len(both.heap) < len(p.heap) || !p.idling.covers(q.idling)
	for _, pair := range [][2][]object{{both.objects, q.objects}, {both.heap, q.heap}} {
		for i := range pair[0] {
			o, other := &pair[0][i], pair[1][i]
			if o.place != other.place && o.place != anyPlace {
				o.place, lost = anyPlace, true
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
