package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// In a collective, the bytes that one rank sends to another must be those that
// the other expects. MPI need not report a difference, and often hangs on one,
// so a collective with a known difference never completes.

// measure finds the bytes that the process gives and takes. Arguments that count
// only at the root are not read elsewhere.
func (x *Actor) measure(r *match.Request, comm *topology.Communicator) {
	call, own := r.At.Call, comm.RankOf(x.p.Rank)
	args, isRoot := &call.Args, r.Peer == own
	sources, destinations, listed := x.edges(r, comm)
	gotten, given := comm.Size(), comm.Size()
	if listed {
		gotten, given = int32(len(sources)), int32(len(destinations))
	}
	var giveOne, takeOne [1]sym.Value // these save the heap in the usual case
	giveOne[0], takeOne[0] = sym.False, sym.False
	gives, takes := giveOne[:], takeOne[:]
	fromRoot, toRoot := call.Kind == m0.Bcast || call.Kind == m0.Scatter, call.Kind == m0.Gather || call.Kind == m0.Reduce
	if call.Kind == m0.Barrier { // across an intercommunicator, it needs the other side alone
		giveOne[0], takeOne[0] = sym.True, sym.True
	}
	if (!fromRoot || !isRoot) && (!toRoot || isRoot) && gotten > 0 && (args[m0.RecvCount] != nil || args[m0.InList2] != nil) {
		takes = x.amounts(takes[:0], call, m0.RecvCount, m0.InList2, m0.RecvType, gotten)
	}
	inPlace := sym.False
	if args[m0.A] != nil {
		inPlace = x.s.Facts.Resolve(x.Truth(args[m0.A]))
	}
	if (!fromRoot || isRoot) && (!toRoot || !isRoot) && inPlace != sym.True && given > 0 && call.Kind != m0.Barrier {
		gives = x.amounts(gives[:0], call, m0.SendCount, m0.InList, m0.SendType, given)
	}
	if call.Form == m0.Scattered && args[m0.RecvCount] == nil {
		takes = []sym.Value{entry(gives, own)}
	}
	if inPlace != sym.False {
		instead := takes
		if call.Kind == m0.Allgather {
			instead = []sym.Value{entry(takes, own)}
		}
		var room [1]sym.Value
		chosen := room[:0]
		for rank, bytes := range instead {
			chosen = append(chosen, x.Choose(inPlace, bytes, entry(gives, int32(rank))))
		}
		gives = chosen
	}
	if listed {
		gives, takes = x.byRank(gives, destinations, comm.Size()), x.byRank(takes, sources, comm.Size())
	}
	r.SetAmounts(gives, takes, x.m.lastAmounts)
	x.m.lastAmounts = r.Amounts
}

// edges returns the ranks of the communicator that the entries of a collective's lists
// stand for, if those are not simply all its ranks. If they are not known there are
// none, and the counts are assumed to agree.
func (x *Actor) edges(r *match.Request, comm *topology.Communicator) (sources, destinations []int32, listed bool) {
	known := true
	switch form := r.At.Call.Form; {
	case form == m0.Neighbourly:
		sources, destinations, known = comm.Neighbours(comm.RankOf(x.p.Rank))
	case !comm.Inter():
		return nil, nil, false
	case form == m0.Scattered: // its lists are about the rank's own side
		known = false
	case r.Peer != match.Bystander:
		for _, member := range comm.Remote(x.p.Rank).Members {
			sources = append(sources, comm.RankOf(member))
		}
		destinations = sources
	}
	if !known {
		x.m.assumeArguments(r.At)
	}
	return sources, destinations, true
}

// byRank adds up, for each of so many ranks, the amounts on the edges to it.
func (x *Actor) byRank(amounts []sym.Value, edges []int32, ranks int32) []sym.Value {
	sums := slices.Repeat([]sym.Value{sym.False}, int(ranks))
	for i, rank := range edges {
		if rank != topology.Nobody {
			sums[rank] = x.Terms.Binary(m0.Add, m0.I64, sums[rank], entry(amounts, int32(i)))
		}
	}
	x.Steps += int64(ranks) / 4
	return sums
}

func entry(list []sym.Value, rank int32) sym.Value { return list[min(int(rank), len(list)-1)] }

// amounts appends the bytes for each rank if the call has a list, and else those for all.
func (x *Actor) amounts(all []sym.Value, call *m0.MPICall, count, list, datatype m0.Role, ranks int32) []sym.Value {
	types := x.Eval(call.Args[datatype])
	if call.Args[list] == nil {
		return append(all, x.Amount(x.Eval(call.Args[count]), types))
	}
	counts := x.Eval(call.Args[list])
	for rank := range int64(ranks) {
		t := types
		if call.TypeItem != m0.Other {
			t = x.Load(x.Plus(types, rank*call.TypeItem.Size()), call.TypeItem)
		}
		all = append(all, x.Amount(x.Load(x.Plus(counts, rank*call.CountItem.Size()), call.CountItem), t))
	}
	x.Steps += int64(ranks)
	return all
}

// countsAgree reports whether a collective that all members have begun can complete.
func (x *Actor) countsAgree(parts []*match.Request, members []int32) bool {
	if x.s.miscountOn(parts[0].Comm) != nil {
		return false
	}
	if match.AllAlike(parts) && !x.Log.On() { // the log must see each comparison
		return true
	}
	assumed := map[sym.Value]sym.Value{} // a term cannot agree with two different numbers
	for from, to := range match.Transfers(parts) {
		sent, expected := parts[from].GivesTo(to), parts[to].TakesFrom(from)
		sent, expected = cmp.Or(assumed[sent], sent), cmp.Or(assumed[expected], expected)
		if sent.IsInt() && !expected.IsInt() {
			assumed[expected] = sent
		} else if expected.IsInt() && !sent.IsInt() {
			assumed[sent] = expected
		}
		if x.Log.Comparison(m0.Eq, sent, expected); sent == expected || !x.differ(parts[to].At, sent, expected) {
			continue
		}
		bytes := func(v sym.Value) int64 {
			if v = x.s.Facts.Resolve(v); v.IsInt() {
				return v.N
			}
			return witness.UnknownBytes
		}
		x.s.Miscounts = append(slices.Clip(x.s.Miscounts), witness.Miscount{
			Comm: parts[0].Comm, From: members[from], To: members[to], Sent: bytes(sent), Expected: bytes(expected),
		})
		return false
	}
	return true
}

// differ reports whether two amounts are known to. If that is open, partners are
// assumed to agree on them, unless both follow from the same data, or one is fixed
// and the other follows from sent data, and some data make them differ: that is
// arithmetic, and not a matter of agreeing. If no input is found on which they do
// agree, they differ on a path that is in doubt.
func (x *Actor) differ(in *m0.Instr, a, b sym.Value) bool {
	x.Steps++
	unequal := x.Terms.Binary(m0.Ne, m0.I64, a, b)
	if truth, settled := x.s.Facts.Decide(unequal); settled {
		return truth
	}
	if trial := x.s.Facts.Clone(); !trial.Assume(x.Terms.Not(unequal)) {
		return true
	}
	x.m.assumeArguments(in)
	if !x.Agree || x.Terms.Origin(unequal) != sym.World || x.m.triedCounts[unequal] {
		return false
	}
	sameData := x.m.sameInputs(a, b) || (a.IsInt() || b.IsInt()) && x.m.onSentData(unequal, unequal)
	if sameData && x.s.inexact != nil {
		return false
	}
	if x.m.triedCounts[unequal] = true; !sameData {
		if x.Terms.Unconfirmed(append(slices.Clip(x.s.Facts.Conditions()), x.Terms.Not(unequal)), 1) < 0 {
			return false
		}
		x.s.inexact = cmp.Or(x.s.inexact, in)
		return x.assume(in, unequal, true)
	}
	valid := []sym.Value{x.Terms.AtMost(sym.False, a), x.Terms.AtMost(sym.False, b)}
	if x.Terms.Unconfirmed(slices.Concat(x.s.Facts.Conditions(), valid, []sym.Value{unequal}), 1) >= 0 {
		return false
	}
	return x.assume(in, unequal, true)
}

func (m *Machine) assumeArguments(in *m0.Instr) {
	if !slices.Contains(m.AssumedArguments, in) {
		m.AssumedArguments = append(m.AssumedArguments, in)
	}
}

// miscountOn returns what keeps the oldest collective of a communicator open for ever.
func (s *State) miscountOn(comm int32) *witness.Miscount {
	if i := slices.IndexFunc(s.Miscounts, func(c witness.Miscount) bool { return c.Comm == comm }); i >= 0 {
		return &s.Miscounts[i]
	}
	return nil
}
