package match

import (
	"iter"
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// SetAmounts records the bytes that a part of a collective gives and takes. Each
// list has an entry for every rank of the communicator, or one for all.
// Ranks mostly give the same, so r shares the amounts of another part if it can.
func (r *Request) SetAmounts(gives, takes []sym.Value, other *memory.Object) {
	if other != nil && len(other.Cells) == 2 && len(gives)+len(takes) == 2 && other.Cells[0].Value == gives[0] && other.Cells[1].Value == takes[0] {
		r.Amounts = other
		return
	}
	r.Amounts = &memory.Object{Cells: make([]memory.Cell, 0, len(gives)+len(takes))}
	for i, bytes := range slices.Concat(gives, takes) {
		offset := int64(i)
		if i >= len(gives) {
			offset += takenFrom
		}
		r.Amounts.Cells = append(r.Amounts.Cells, memory.Cell{Offset: offset * 8, Size: 8, Type: m0.I64, Value: bytes})
	}
}

// takenFrom is added to the places of the cells for what is taken, which so lie
// past those for any number of ranks.
const takenFrom = 1 << 32

// sides returns the cells of r.amounts for what is given and for what is taken.
func (r *Request) sides() (gives, takes []memory.Cell) {
	cells := r.Amounts.Cells
	if cells[1].Offset >= 8*takenFrom {
		return cells[:1], cells[1:]
	}
	n := len(cells) - 1
	if cells[n-1].Offset >= 8*takenFrom {
		n = len(cells) / 2
	}
	return cells[:n], cells[n:]
}

// GivesTo returns the bytes that r sends to a rank of the communicator.
func (r *Request) GivesTo(rank int32) sym.Value {
	gives, _ := r.sides()
	return gives[min(int(rank), len(gives)-1)].Value
}

// TakesFrom returns the bytes that it expects from one.
func (r *Request) TakesFrom(rank int32) sym.Value {
	_, takes := r.sides()
	return takes[min(int(rank), len(takes)-1)].Value
}

// Transfers yields pairs of a sender and another rank, whose amounts all agree
// only if those of every pair do.
func Transfers(parts []*Request) iter.Seq2[int32, int32] {
	call, n := parts[0].At.Call, int32(len(parts))
	var senders, receivers []int32 // each of them is held against all ranks
	switch {
	case call.Kind == m0.Bcast || call.Kind == m0.Scatter:
		senders = []int32{parts[0].Peer}
	case call.Kind == m0.Gather || call.Kind == m0.Reduce:
		receivers = []int32{parts[0].Peer}
	case slices.ContainsFunc(parts, func(r *Request) bool { return len(r.Amounts.Cells) > 2 }):
		for rank := range n {
			senders = append(senders, rank)
		}
	default:
		// Each rank has one amount each way, so two ranks link them all. A known
		// number is the better link, as it cannot be assumed equal to two others.
		first := int32(max(slices.IndexFunc(parts, func(r *Request) bool { return r.TakesFrom(0).IsInt() }), 0))
		senders = []int32{first, (first + 1) % n}
		receivers = senders
	}
	return func(yield func(from, to int32) bool) {
		for other := range n {
			if slices.ContainsFunc(senders, func(from int32) bool { return from != other && !yield(from, other) }) ||
				slices.ContainsFunc(receivers, func(to int32) bool { return to != other && !yield(other, to) }) {
				return
			}
		}
	}
}

// AllAlike reports whether all parts share one amount, which they give and take.
func AllAlike(parts []*Request) bool {
	first := parts[0].Amounts
	return len(first.Cells) == 2 && first.Cells[0].Value == first.Cells[1].Value &&
		!slices.ContainsFunc(parts, func(r *Request) bool { return r.Amounts != first })
}
