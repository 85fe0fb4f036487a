package exec

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Task is where one rank is in the program, and all its memory.
type Task struct {
	Rank   int32
	stamp  uint32 // of the objects that it may change in place
	Exited bool   // it has ended the job

	Frames  []Frame
	Slots   []sym.Value      // for each frame its slots, then a counter for each loop
	objects []*memory.Object // the globals, then each frame's locals; nil if untouched
	Heap    []*memory.Object

	inputs    sym.Value // changes when it writes to its arguments
	Truncated sym.Value // whether its last call got a message too long

	// The checks that it has got past have no bearing on what follows.
	Checks    int32
	LastCheck *m0.Instr
	Unsure    *m0.Instr // the first that it may not really have got past
}

// NewTask returns a rank at the start of the program.
func (m *Context) NewTask(rank int32) Task {
	p := Task{Rank: rank, stamp: m.NewStamp(), objects: slices.Clone(m.initial), inputs: sym.False, Truncated: sym.False}
	p.Frames = make([]Frame, 0, 2)
	p.push(m.Prog.Funcs[m.Prog.Entry])
	return p
}

// CopyTask returns a rank that changes apart from p. They share their objects
// until one of them writes.
func (m *Context) CopyTask(p *Task) Task {
	m.Steps += int64(4 + (len(p.Slots)+len(p.objects))/8)
	c := *p
	c.stamp, p.stamp = m.NewStamp(), m.NewStamp()
	c.Frames, c.Slots = slices.Clone(p.Frames), slices.Clone(p.Slots)
	c.objects, c.Heap = slices.Clone(p.objects), slices.Clone(p.Heap)
	return c
}

// GoTo takes one arm of a branch.
func (p *Task) GoTo(in *m0.Instr, truth bool) {
	if p.Top().PC = in.Else; truth {
		p.Top().PC = in.Then
	}
}

// A Frame is a call that has not returned.
type Frame struct {
	Fn             *m0.Func
	PC             int
	slots, objects int32 // where its own start
}

// Top returns the innermost call.
func (p *Task) Top() *Frame { return &p.Frames[len(p.Frames)-1] }

// Instr returns the instruction that is run next.
func (p *Task) Instr() *m0.Instr { return &p.Top().Fn.Code[p.Top().PC] }

func (p *Task) push(f *m0.Func) {
	p.Frames = append(p.Frames, Frame{Fn: f, slots: int32(len(p.Slots)), objects: int32(len(p.objects))})
	p.Slots = append(p.Slots, make([]sym.Value, len(f.Slots)+len(f.Loops))...)
	p.objects = append(p.objects, make([]*memory.Object, len(f.Locals))...)
}

func (p *Task) pop() {
	f := p.Top()
	p.Slots, p.objects, p.Frames = p.Slots[:f.slots], p.objects[:f.objects], p.Frames[:len(p.Frames)-1]
}

func (p *Task) slot(n int) *sym.Value { return &p.Slots[int(p.Top().slots)+n] }

// Set gives slot n, which may be m0.None, a value.
func (p *Task) Set(n int, v sym.Value) {
	if n != m0.None {
		*p.slot(n) = v
	}
}

// MessagesAhead reports whether p may yet make a point-to-point call.
func (p *Task) MessagesAhead() bool {
	return slices.ContainsFunc(p.Frames, func(f Frame) bool { return f.Fn.Code[f.PC].MessagesAhead })
}
