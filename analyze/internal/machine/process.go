package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A process is one rank.
type process struct {
	owner, stamp uint32 // the state that may change it, and the mark of its own objects
	rank         int32
	status       status
	posted       bool // the call at pc has begun, and waits for its requests
	insists      bool // the poll at pc is to wait until it succeeds

	frames  []frame
	slots   []sym.Value // for each frame its slots, then a counter for each loop
	objects []*object   // the globals, then each frame's locals; nil if untouched
	heap    []*object

	requests []request
	queue    []int32  // the requests that have no partner yet, oldest first
	current  [2]int32 // the requests of a blocking call that has begun
	awaited  int32    // how many requests it still waits for
	free     int32    // no request before this one is unused

	question sym.Value // what it is deciding
	inputs   sym.Value // changes when it writes to its arguments
	answers  int32     // how many it has had for the call at pc
	extra    *extra

	truncated sym.Value // whether its last call got a message too long
	retired   retirement

	// What it has done so far, which has no bearing on what follows.
	calls, idleCalls, checks int32

	// Caches, valid until the next change.
	tidy      bool
	keys      *processKeys
	signature uint64
}

// extra is what few processes need.
type extra struct {
	obstacle *witness.Obstacle
	badRank  witness.Stop
	promises []promise
	handshakeState

	lastIdle, lastCheck *m0.Instr
	unsure              *m0.Instr // the first check that it may not really have got past
	spins               bool      // it repeats lastIdle for ever
}

type status uint8

const (
	running    status = iota
	blocked           // until awaited is 0
	yielded           // at the head of a loop, so that no rank runs far ahead
	deciding          // its question depends on data
	choosing          // in a poll or a wait for any
	held              // by the state's gate
	shaking           // in a handshake of the Plan
	finalizing        // it has called MPI_Finalize
	invalid           // it has named a rank that does not exist
	lost              // what it does from here is unknown
	exited
)

type frame struct {
	fn             *m0.Func
	pc             int
	slots, objects int32 // where its own start
}

func (m *Machine) newProcess(rank int32) *process {
	p := &process{rank: rank, stamp: m.stamp(), objects: slices.Clone(m.initial), inputs: sym.False, truncated: sym.False}
	p.frames = make([]frame, 0, 2)
	p.push(m.prog.Funcs[m.prog.Entry])
	return p
}

func (m *Machine) copyOf(p *process) *process {
	m.steps += int64(4 + (len(p.slots)+len(p.objects))/8 + len(p.requests)/2)
	c := *p
	c.stamp, p.stamp = m.stamp(), m.stamp()
	c.owner, c.tidy, c.keys = 0, false, nil
	c.frames, c.slots = slices.Clone(p.frames), slices.Clone(p.slots)
	c.objects, c.heap = slices.Clone(p.objects), slices.Clone(p.heap)
	c.requests, c.queue = slices.Clone(p.requests), slices.Clone(p.queue)
	if p.extra != nil {
		e := *p.extra
		e.promises, e.handshakeState = slices.Clone(e.promises), e.clone()
		c.extra = &e
	}
	return &c
}

func (p *process) more() *extra {
	if p.extra == nil {
		p.extra = &extra{}
	}
	return p.extra
}

func (p *process) top() *frame { return &p.frames[len(p.frames)-1] }

func (p *process) instr() *m0.Instr { return &p.top().fn.Code[p.top().pc] }

func (p *process) push(f *m0.Func) {
	p.frames = append(p.frames, frame{fn: f, slots: int32(len(p.slots)), objects: int32(len(p.objects))})
	p.slots = append(p.slots, make([]sym.Value, len(f.Slots)+len(f.Loops))...)
	p.objects = append(p.objects, make([]*object, len(f.Locals))...)
}

func (p *process) pop() {
	f := p.top()
	p.slots, p.objects, p.frames = p.slots[:f.slots], p.objects[:f.objects], p.frames[:len(p.frames)-1]
}

func (p *process) slot(n int) *sym.Value { return &p.slots[int(p.top().slots)+n] }

func (p *process) set(n int, v sym.Value) {
	if n != m0.None {
		*p.slot(n) = v
	}
}

// The counter of a loop has the trips it has made in N. Obj holds how many of
// them were really run, and these flags.
const (
	mostUnrolled = 1<<27 - 1
	widened      = 1 << 27 // its states may be generalised
	agreed       = 1 << 28 // its trip count stands in a known ratio to its partners'
	stepwise     = 1 << 29 // though quiet, it cannot be run in one go
)

func (p *process) counter(f *frame, loop int) *sym.Value {
	return &p.slots[int(f.slots)+len(f.fn.Slots)+loop]
}

// loops visits the loops that p is in, outermost first.
func (p *process) loops(visit func(f *frame, loop int, counter *sym.Value)) {
	for i := range p.frames {
		f := &p.frames[i]
		for n := range f.fn.Loops {
			if f.fn.Loops[n].Contains(f.pc) {
				visit(f, n, p.counter(f, n))
			}
		}
	}
}

// trip returns the innermost loop that p is in, or nil, and its trip from 1.
func (p *process) trip() (loop *m0.Loop, trip int64) {
	p.loops(func(f *frame, n int, counter *sym.Value) { loop, trip = &f.fn.Loops[n], counter.N+1 })
	return loop, trip
}

// innermost returns the index of the innermost loop around pc, or m0.None.
func innermost(f *m0.Func, pc int) int {
	for n, loop := range slices.Backward(f.Loops) {
		if loop.Contains(pc) {
			return n
		}
	}
	return m0.None
}

// messagesAhead reports whether p may yet make a point-to-point call.
func (p *process) messagesAhead() bool {
	return slices.ContainsFunc(p.frames, func(f frame) bool { return f.fn.Code[f.pc].MessagesAhead })
}
