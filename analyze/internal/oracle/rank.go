package oracle

import "slices"

// A rank is the state of one process.
type rank struct {
	run    *run
	id     int
	memory []int64 // the globals, then the frames
	frames []frame // none once the rank is in MPI_Finalize

	ops         []operation  // those not yet over, oldest first
	posted      int          // how many it has ever had
	persistent  []persistent // request -k is persistent[k-1]
	collectives []int        // how many it has begun on each communicator
	awaited     []int        // the operations that its blocking call has begun
	halted      bool         // by a peer outside the communicator

	shaking shaking
}

type frame struct{ function, pc, base int }

const maxDepth = 64

func newRank(x *run, id int) rank {
	p := x.program
	r := rank{run: x, id: id, memory: make([]int64, p.cells)}
	r.memory[rankCell], r.memory[sizeCell] = int64(id), int64(p.np)
	for _, v := range p.globals {
		if v.typ == cRequest || v.typ == cComm {
			r.unset(v.offset, v.cells())
		}
	}
	r.enter(p.functions[0], nil)
	return r
}

func (r *rank) clone() rank {
	c := *r
	c.memory, c.frames, c.ops = slices.Clone(r.memory), slices.Clone(r.frames), slices.Clone(r.ops)
	c.persistent, c.collectives = slices.Clone(r.persistent), slices.Clone(r.collectives)
	c.awaited, c.shaking = slices.Clone(r.awaited), r.shaking.clone()
	return c
}

func (r *rank) top() *frame     { return &r.frames[len(r.frames)-1] }
func (r *rank) current() *instr { return &r.run.code[r.top().function][r.top().pc] }
func (r *rank) finished() bool  { return len(r.frames) == 0 }

func (r *rank) unset(at, cells int) {
	for i := range cells {
		r.memory[at+i] = unset
	}
}

func (r *rank) enter(f *function, args []int64) {
	if len(r.frames) == maxDepth {
		reject("too large: recursion")
	}
	base := len(r.memory)
	r.memory = append(r.memory, make([]int64, f.cells)...)
	r.frames = append(r.frames, frame{function: f.id, base: base})
	for i, v := range f.locals {
		if i < len(args) {
			r.memory[base+v.offset] = convert(args[i], v.typ)
		} else if v.typ.zero == "" {
			r.unset(base+v.offset, v.cells())
		}
	}
}

func (r *rank) leave(result int64) {
	base := r.top().base
	if len(r.frames) > 1 && slices.Contains(r.memory[base:], incoming) {
		reject("return while an operation has a local buffer")
	}
	r.memory, r.frames = r.memory[:base], r.frames[:len(r.frames)-1]
	if r.finished() {
		return
	}
	if dst := r.current().s.dst; dst != nil {
		r.store(r.place(dst), convert(result, dst.typ))
	}
	r.top().pc++
}

// step does the rank's next step, unless that waits or has several outcomes.
func (r *rank) step(w *world) bool {
	if r.finished() || r.halted {
		return false
	}
	if len(r.shaking.due) > 0 {
		return r.shakeHands(w)
	}
	r.run.spend(1 + len(r.ops)/8)
	in := r.current()
	switch {
	case in.s == nil && (in.unless == nil || !r.holds(in.unless)):
		r.top().pc = *in.to
	case in.s == nil:
		r.top().pc++
	case in.s.kind == sCall:
		r.call(in.s)
	case in.s.kind == sReturn:
		r.leave(convert(r.eval(in.s.e), cInt))
	case in.s.kind == sMPI:
		return r.mpi(w, in.s)
	default:
		r.assign(in.s)
		r.top().pc++
	}
	return true
}

func (r *rank) call(s *stmt) {
	args := make([]int64, len(s.args))
	for i, a := range s.args {
		args[i] = r.eval(a)
	}
	r.enter(r.run.program.functions[r.pointee(s.e)], args)
}

func (r *rank) assign(s *stmt) {
	at := r.place(s.dst)
	switch {
	case s.kind == sMalloc:
		// Only the pointer reaches the object, so a new one can take its cells.
		object := r.place(s.e)
		if slices.Contains(r.memory[object:][:s.e.v.cells()], incoming) {
			reject("a buffer is lost")
		}
		r.unset(object, s.e.v.cells())
		r.store(at, int64(object))
	case s.dst.typ.cells > 1:
		copy(r.memory[at:][:s.dst.typ.cells], r.memory[r.place(s.e):])
	default:
		r.store(at, convert(r.eval(s.e), s.dst.typ))
	}
}
