// Package match holds MPI's rules for which calls of different ranks belong
// together: a send and a receive, or the parts of a collective. It only answers
// questions about the ranks' queues; the caller makes the matches.
package match

import (
	"math"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Request is a send, a receive or a part in a collective, from when it is
// posted until both it has a partner and the program has seen it complete.
type Request struct {
	Kind            Kind
	queued          bool // it has no partner yet
	Done            bool // a wait for it would return
	Idle            bool // persistent, and not started
	Awaited         bool // the process is blocked on it
	Orphan          bool // the program has no more use for it
	Released        bool // it is what is left of a call that did not wait
	AnyTag          bool
	Cancelled       bool
	Exclusive, Long bool    // of an epoch under a lock; a long one has had a call that may wait
	Elem            m0.Type // of a reduction
	Item            uint8   // its bytes, if it is a predefined datatype
	Padding         uint8   // of each item that a collective receives; see m0.Handle.Padding

	Comm int32
	Peer int32 // a rank of the world, m0.Any or m0.NoPeer; a collective's root in comm

	// Twin is 1 plus the send of an MPI_Isendrecv, in its receive. Aside is 1 plus the probe
	// that has set a message aside, in its send and in the one receive that can take it.
	Twin, Aside int32

	Layout int32 // of the buffer, if its data are scattered; see exec.Layout

	At *m0.Instr

	// A collective keeps its operation, colour, group or topology in tag.
	Tag    sym.Value
	Buffer sym.Value
	Room   sym.Value // the bytes at buffer; Unset if the datatype is not known
	Length sym.Value // the bytes sent, to each rank; the key of a split
	Result sym.Value // the source of a message, or a new communicator
	Data   *memory.Object

	Amounts *memory.Object // of a collective that moves data; see SetAmounts
}

// A Kind says what a request is for.
type Kind uint8

// The kinds.
const (
	Unused Kind = iota
	Sending
	Receiving
	Probing
	Collective
	Locking
	Local // it needs no other rank
)

// Bystander is the Peer of a rank that passes MPI_PROC_NULL as a root.
const Bystander = math.MinInt32

func (r *Request) Shape(w *memory.Words) {
	if w.Emit(int64(r.Kind)); r.Kind != Unused {
		w.Emit(memory.Flag(r.queued), memory.Flag(r.Done), memory.Flag(r.Idle), memory.Flag(r.Awaited), memory.Flag(r.Orphan), memory.Flag(r.Released), memory.Flag(r.AnyTag))
		w.Emit(int64(r.Comm), int64(r.Peer), int64(r.At.ID))
		if r.Cancelled || r.Exclusive || r.Long || r.Twin|r.Aside|r.Layout != 0 {
			w.Emit(-1, memory.Flag(r.Cancelled), memory.Flag(r.Exclusive), memory.Flag(r.Long), int64(r.Twin), int64(r.Aside), int64(r.Layout))
		}
	}
}

// Listens reports whether r is a receive or a probe.
func (r *Request) Listens() bool { return r.Kind == Receiving || r.Kind == Probing }

// Wild reports whether it is one from any source.
func (r *Request) Wild() bool { return r.Listens() && r.Peer == m0.Any }

// WildReceive reports whether it is a wildcard that takes its message.
func (r *Request) WildReceive() bool {
	return r.Wild() && (r.Kind == Receiving || r.At.Call.Form == m0.Matched)
}

// Persistent reports whether r can be started again.
func (r *Request) Persistent() bool { return r.At.Call.Flags&m0.Persistent != 0 }

// Bufferable reports whether a request is a send that waits and need not.
func (r *Request) Bufferable() bool {
	return r.Kind == Sending && r.queued && !r.Orphan && r.At.Call.Flags&m0.Synchronous == 0
}

// GreatestSafeTag is the greatest tag that every MPI takes.
const GreatestSafeTag = 32767

// TagOf returns the tag of a message as a number, m0.Any or m0.Unsure.
func TagOf(r *Request) int32 {
	switch {
	case r.AnyTag:
		return m0.Any
	case r.Tag.IsInt() && r.Tag.N <= math.MaxInt32:
		return int32(r.Tag.N)
	}
	return m0.Unsure
}

// SamePattern reports whether two wildcards fit the same messages.
func SamePattern(a, b *Request) bool {
	return a.Comm == b.Comm && a.AnyTag == b.AnyTag && (a.AnyTag || a.Tag == b.Tag)
}
