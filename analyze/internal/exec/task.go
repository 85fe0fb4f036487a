package exec

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Task is where one rank is in the program, and all its memory.
type Task struct {
	Rank   int32
	stamp  uint32 // of the objects that it may change in place
	Exited bool   // it has ended the job
	draws  int32  // see Options.SameData

	// Each frame has a Counter for each loop after its slots. A variable is nil
	// until it is touched.
	stack.Stack[sym.Value, *memory.Object]

	inputs    sym.Value // changes when it writes to its arguments
	Truncated sym.Value // whether its last call got a message too long

	// The checks that it has got past have no bearing on what follows.
	Checks    int32
	LastCheck *m0.Instr
	Unsure    *m0.Instr // the first that it may not really have got past

	journal *entry
}

// NewTask returns a rank at the start of the program.
func (m *Context) NewTask(rank int32) Task {
	p := Task{Rank: rank, stamp: m.NewStamp(), inputs: sym.False, Truncated: sym.False}
	p.Frames, p.Variables = make([]stack.Frame, 0, 2), slices.Clone(m.initial)
	p.push(m.Prog.Funcs[m.Prog.Entry])
	return p
}

// CopyTask returns a rank that changes apart from p. They share their objects
// until one of them writes.
func (m *Context) CopyTask(p *Task) Task {
	m.Steps += int64(4 + (len(p.Slots)+len(p.Variables))/8)
	c := *p
	c.stamp, p.stamp = m.NewStamp(), m.NewStamp()
	c.Stack = p.Clone()
	return c
}

// MessagesAhead reports whether p may yet make a point-to-point call.
func (p *Task) MessagesAhead() bool {
	return slices.ContainsFunc(p.Frames, func(f stack.Frame) bool { return f.Fn.Code[f.PC].MessagesAhead })
}

func (p *Task) push(f *m0.Func) { p.Push(f, len(f.Loops)) }
