package witness

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Past is how a rank has come to its stop.
type Past struct {
	Calls   []Call  // from main on
	Journal Journal // only if the search was asked for one
	Open    []Post  // its requests that have no partner
	Idle    []Post  // its persistent ones that are not started
}

// A Call is one that has not returned.
type Call struct {
	At     *m0.Instr
	Callee *m0.Func
}

// A Journal is what a rank has run, but for the trips that the search has skipped.
// Where data decide in code that does not communicate, it has one of the arms.
type Journal []Event

// An Event is the run of one instruction.
type Event struct {
	In        *m0.Func
	PC, Depth int
	Trips     int64 // at the condition of a loop, those made before; else negative
	Values    []Value
	Posts     []Post
}

// At returns the instruction.
func (e *Event) At() *m0.Instr { return &e.In.Code[e.PC] }

// ValueOf returns that of an operand, a load or an address, if it has been noted.
func (e *Event) ValueOf(x *m0.Expr) (sym.Value, bool) {
	for _, v := range e.Values {
		if v.Of == x {
			return v.Value, true
		}
	}
	return sym.Value{}, false
}

// Written returns the address of a Store, a Copy or a receive, and the bytes of the latter two.
func (e *Event) Written() (to sym.Value, size int64) {
	var where, amount *m0.Expr
	switch in := e.At(); in.Op {
	case m0.Store, m0.Copy:
		where, amount = in.X, in.Z
	case m0.MPI:
		where, amount = in.Call.Args[m0.RecvBuf], in.Call.Args[m0.RecvCount]
	}
	to, _ = e.ValueOf(where)
	if bytes, _ := e.ValueOf(amount); bytes.IsInt() {
		size = bytes.N
	}
	return to, size
}

// A Value is that of an expression.
type Value struct {
	Of *m0.Expr
	sym.Value
}

// A Post is the start of a send, a receive or a collective. Its fields are as in a Stop,
// but that Peer may be m0.NoPeer.
type Post struct {
	At              *m0.Instr
	Kind            Kind
	Comm, Peer, Tag int32
}

// Journal returns that of the Past, which may be empty.
func (s Stop) Journal() Journal {
	if s.Past == nil {
		return nil
	}
	return s.Past.Journal
}

// Open returns the requests of the Past.
func (s Stop) Open() []Post {
	if s.Past == nil {
		return nil
	}
	return s.Past.Open
}

// Post returns what the rank waits for.
func (s Stop) Post() Post { return Post{s.Posted, s.Kind, s.Comm, s.Peer, s.Tag} }

// MessagesAhead reports whether the rank may make a point-to-point call after its stop.
func (s Stop) MessagesAhead() bool {
	return s.At.MessagesAhead || s.Past != nil && slices.ContainsFunc(s.Past.Calls, func(c Call) bool { return c.At.MessagesAhead })
}
