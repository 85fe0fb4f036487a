package exec

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// With Options.Journal each rank notes what it runs, so that a report can say where ranks
// have parted and where a value has come from. That has no bearing on what follows.

// mostEntriesInAll keeps the journals of a search within some 150 MB. After a quarter of
// them, loops that only compute are left out.
const mostEntriesInAll = 2_000_000

// An entry is a link of a list that copies of a rank share. It is the start of an
// instruction, or else a value or a post of the one before it.
type entry struct {
	before    *entry
	in        *m0.Func
	pc, depth int32
	value     witness.Value // at the start of a loop's condition, the trips so far
	post      *witness.Post
}

func (x *Runner) enterInJournal(e entry) {
	if x.muted {
		return
	}
	if x.entries++; x.entries <= mostEntriesInAll {
		e.before = x.p.journal
		x.p.journal = &e
	}
}

func (x *Runner) noteStart() {
	f := x.p.Top()
	e := entry{in: f.Fn, pc: int32(f.PC), depth: int32(len(x.p.Frames))}
	loop := Innermost(f.Fn, f.PC)
	x.muted = x.entries > mostEntriesInAll/4 && loop != m0.None && f.Fn.Loops[loop].Quiet
	if loop != m0.None && f.Fn.Loops[loop].Test == f.PC && !x.s.Widened {
		e.value.Value = sym.Int(x.p.Counter(f, loop).Trips())
	}
	x.enterInJournal(e)
}

// noted returns v, which is the value of e.
func (x *Runner) noted(e *m0.Expr, v sym.Value) sym.Value {
	if x.Journal && e != nil {
		x.enterInJournal(entry{value: witness.Value{Of: e, Value: v}})
	}
	return v
}

// address evaluates e for an access to memory.
func (x *Runner) address(e *m0.Expr) sym.Value {
	if x.Journal {
		return x.noted(e, x.locate(x.Eval(e)))
	}
	return x.Eval(e)
}

// NotePost enters a post of the instruction that is run.
func (x *Runner) NotePost(post witness.Post) { x.enterInJournal(entry{post: &post}) }

// NoteBuffer enters where a call receives, as the value of its buffer, and so many bytes, as that of its count.
func (x *Runner) NoteBuffer(call *m0.MPICall, buffer, bytes sym.Value) {
	if buffer.Kind == sym.Pointer && bytes.IsInt() {
		x.noted(call.Args[m0.RecvBuf], buffer)
		x.noted(call.Args[m0.RecvCount], bytes)
	}
}

// JournalOf returns the journal of a rank, or nil if that is not whole.
func (m *Context) JournalOf(p *Task) (journal witness.Journal) {
	if m.entries > mostEntriesInAll {
		return nil
	}
	var event witness.Event
	for e := p.journal; e != nil; e = e.before {
		switch {
		case e.post != nil:
			event.Posts = append(event.Posts, *e.post)
		case e.in == nil:
			event.Values = append(event.Values, e.value)
		default:
			event.In, event.PC, event.Depth, event.Trips = e.in, int(e.pc), int(e.depth), m0.Unsure
			if e.value.IsInt() {
				event.Trips = e.value.N
			}
			// An instruction that had to wait has been started again.
			if n := len(journal) - 1; n >= 0 && journal[n].At() == event.At() && journal[n].Depth == event.Depth {
				journal[n].Values, journal[n].Posts = append(journal[n].Values, event.Values...), append(journal[n].Posts, event.Posts...)
			} else {
				journal = append(journal, event)
			}
			event = witness.Event{}
		}
	}
	slices.Reverse(journal)
	return journal
}
