package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// In a collective, the bytes that one rank sends to another must be those that
// the other expects. MPI need not report a difference, and often hangs on one,
// so a collective with a known difference never completes.

// measure fills in r.amounts: a cell for the bytes that the process gives to each
// rank, or one for all, and then the same for those that it takes. Arguments that
// count only at the root are not read elsewhere.
func (x *exec) measure(r *request, comm *communicator) {
	call, own := r.at.Call, comm.rankOf(x.p.rank)
	args, isRoot := &call.Args, r.peer == own
	gives, takes := []sym.Value{sym.False}, []sym.Value{sym.False}
	fromRoot, toRoot := call.Kind == m0.Bcast || call.Kind == m0.Scatter, call.Kind == m0.Gather || call.Kind == m0.Reduce
	if (!fromRoot || !isRoot) && (!toRoot || isRoot) && (args[m0.RecvCount] != nil || args[m0.InList2] != nil) {
		takes = x.amounts(call, m0.RecvCount, m0.InList2, m0.RecvType, comm.size())
	}
	inPlace := sym.False
	if args[m0.A] != nil {
		inPlace = x.s.facts.Resolve(x.truth(args[m0.A]))
	}
	if (!fromRoot || isRoot) && (!toRoot || !isRoot) && inPlace != sym.True {
		gives = x.amounts(call, m0.SendCount, m0.InList, m0.SendType, comm.size())
	}
	if call.Kind == m0.Alltoall && args[m0.RecvCount] == nil && args[m0.InList2] == nil {
		takes = []sym.Value{entry(gives, own)}
	}
	if inPlace != sym.False {
		instead := slices.Clone(takes)
		if call.Kind == m0.Allgather {
			instead = []sym.Value{entry(takes, own)}
		}
		for rank := range instead {
			instead[rank] = x.choose(inPlace, instead[rank], entry(gives, int32(rank)))
		}
		gives = instead
	}

	r.amounts = &object{}
	for i, bytes := range slices.Concat(gives, takes) {
		offset := int64(i)
		if i >= len(gives) {
			offset += takenFrom
		}
		r.amounts.cells = append(r.amounts.cells, cell{offset: offset * 8, size: 8, typ: m0.I64, value: bytes})
	}
}

// takenFrom is added to the places of the cells for what is taken, which so lie
// past those for any number of ranks.
const takenFrom = 1 << 32

func entry(list []sym.Value, rank int32) sym.Value { return list[min(int(rank), len(list)-1)] }

// amounts returns the bytes for each rank if the call has a list, and else those for all.
func (x *exec) amounts(call *m0.MPICall, count, list, datatype m0.Role, ranks int32) []sym.Value {
	types := x.eval(call.Args[datatype])
	if call.Args[list] == nil {
		return []sym.Value{x.amount(x.eval(call.Args[count]), types)}
	}
	counts, all := x.eval(call.Args[list]), make([]sym.Value, ranks)
	for rank := range int64(ranks) {
		t := types
		if call.TypeItem != m0.Other {
			t = x.load(x.plus(types, rank*call.TypeItem.Size()), call.TypeItem)
		}
		all[rank] = x.amount(x.load(x.plus(counts, rank*call.CountItem.Size()), call.CountItem), t)
	}
	x.steps += int64(ranks)
	return all
}

// sides returns the cells of r.amounts for what is given and for what is taken.
func (r *request) sides() (gives, takes []cell) {
	cells := r.amounts.cells
	if cells[1].offset >= 8*takenFrom {
		return cells[:1], cells[1:]
	}
	n := len(cells) - 1
	if cells[n-1].offset >= 8*takenFrom {
		n = len(cells) / 2
	}
	return cells[:n], cells[n:]
}

func (r *request) givesTo(rank int32) sym.Value {
	gives, _ := r.sides()
	return gives[min(int(rank), len(gives)-1)].value
}

func (r *request) takesFrom(rank int32) sym.Value {
	_, takes := r.sides()
	return takes[min(int(rank), len(takes)-1)].value
}

// transfers yields pairs of a sender and another rank, whose amounts all agree
// only if those of every pair do.
func transfers(parts []*request) func(yield func(from, to int32) bool) {
	call, n := parts[0].at.Call, int32(len(parts))
	var senders, receivers []int32 // each of them is held against all ranks
	switch {
	case call.Kind == m0.Bcast || call.Kind == m0.Scatter:
		senders = []int32{parts[0].peer}
	case call.Kind == m0.Gather || call.Kind == m0.Reduce:
		receivers = []int32{parts[0].peer}
	case slices.ContainsFunc(parts, func(r *request) bool { return len(r.amounts.cells) > 2 }):
		for rank := range n {
			senders = append(senders, rank)
		}
	default:
		// Each rank has one amount each way, so two ranks link them all. A known
		// number is the better link, as it cannot be assumed equal to two others.
		first := int32(max(slices.IndexFunc(parts, func(r *request) bool { return r.takesFrom(0).IsInt() }), 0))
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

// countsAgree reports whether a collective that all members have begun can complete.
func (x *exec) countsAgree(parts []*request, members []int32) bool {
	if x.s.miscountOn(parts[0].comm) != nil {
		return false
	}
	for from, to := range transfers(parts) {
		sent, expected := parts[from].givesTo(to), parts[to].takesFrom(from)
		if x.log.comparison(m0.Eq, sent, expected); sent == expected || !x.differ(parts[to].at, sent, expected) {
			continue
		}
		bytes := func(v sym.Value) int64 {
			if v = x.s.facts.Resolve(v); v.IsInt() {
				return v.N
			}
			return witness.UnknownBytes
		}
		x.s.miscounts = append(slices.Clip(x.s.miscounts), witness.Miscount{
			Comm: parts[0].comm, From: members[from], To: members[to], Sent: bytes(sent), Expected: bytes(expected),
		})
		return false
	}
	return true
}

// differ reports whether two amounts are known to. If that is open, partners are
// assumed to agree on them, unless both follow from the same data and some data
// make them differ: that is arithmetic, and not a matter of agreeing.
func (x *exec) differ(in *m0.Instr, a, b sym.Value) bool {
	x.steps++
	unequal := x.terms.Binary(m0.Ne, m0.I64, a, b)
	if truth, settled := x.s.facts.Decide(unequal); settled {
		return truth
	}
	x.assumeCounts(in)
	if !x.Agree || x.s.inexact != nil || x.terms.Origin(unequal) != sym.World || !x.sameInputs(a, b) || x.triedCounts[unequal] {
		return false
	}
	x.triedCounts[unequal] = true
	valid := []sym.Value{x.terms.AtMost(sym.False, a), x.terms.AtMost(sym.False, b)}
	if x.terms.Unconfirmed(slices.Concat(x.s.facts.Conditions(), valid, []sym.Value{unequal}), 1) >= 0 {
		return false
	}
	return x.assume(in, unequal, true)
}

func (m *Machine) sameInputs(a, b sym.Value) bool {
	ofA, ofB := m.terms.Inputs(a), m.terms.Inputs(b)
	return len(ofA) == len(ofB) && !slices.ContainsFunc(ofA, func(v sym.Value) bool { return !slices.Contains(ofB, v) })
}

func (m *Machine) assumeCounts(in *m0.Instr) {
	if !slices.Contains(m.AssumedCounts, in) {
		m.AssumedCounts = append(m.AssumedCounts, in)
	}
}

// miscountOn returns what keeps the oldest collective of a communicator open for ever.
func (s *State) miscountOn(comm int32) *witness.Miscount {
	if i := slices.IndexFunc(s.miscounts, func(c witness.Miscount) bool { return c.Comm == comm }); i >= 0 {
		return &s.miscounts[i]
	}
	return nil
}
