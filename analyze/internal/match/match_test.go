package match

import (
	"slices"
	"testing"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// ranks is a World in which all tags are known.
type ranks []Endpoint

func (w ranks) Endpoint(rank int32) *Endpoint             { return &w[rank] }
func (w ranks) SameTag(send, recv *Request, _ int32) bool { return send.Tag == recv.Tag }
func (w ranks) Spend(int)                                 {}

func (w ranks) Participants(int32, *Request) *topology.Group {
	var table topology.Table
	table.Start(len(w))
	return table.World
}

func (w ranks) post(rank int32, kind Kind, call m0.Kind, peer int32, tag int64) int32 {
	id := w[rank].Add(Request{Kind: kind, Peer: peer, Tag: sym.Int(tag), At: &m0.Instr{Call: &m0.MPICall{Kind: call}}})
	w[rank].Enqueue(id)
	return id
}

func TestMessagesDoNotOvertake(t *testing.T) {
	w := make(ranks, 2)
	w.post(0, Sending, m0.Send, 1, 7)
	older, newer := w.post(0, Sending, m0.Send, 1, 5), w.post(0, Sending, m0.Send, 1, 5)
	wildcard, named := w.post(1, Receiving, m0.Recv, m0.Any, 5), w.post(1, Receiving, m0.Recv, 0, 5)
	if a, b := Candidate(w, 1, wildcard, 0), Candidate(w, 1, named, 0); a != older || b != NoRequest {
		t.Errorf("the wildcard may take %d and the receive behind it %d", a, b)
	}
	w[0].Resolve(older)
	w[1].Resolve(wildcard)
	if got := Candidate(w, 1, named, 0); got != newer {
		t.Errorf("the second receive may take %d, want %d", got, newer)
	}
}

func TestAReleasedSendKeepsItsPlace(t *testing.T) {
	w := make(ranks, 2)
	first, second := w.post(0, Sending, m0.Send, 1, 0), w.post(0, Sending, m0.Send, 1, 0)
	if !w[0].WaitFor(first) || !w[0].Release(first, nil) {
		t.Fatal("releasing the send does not end the wait for it")
	}
	got := Candidate(w, 1, w.post(1, Receiving, m0.Recv, 0, 0), 0)
	if got == NoRequest || got == second || !w[0].Requests[got].Orphan {
		t.Errorf("the receive takes request %d", got)
	}
}

func TestACollectiveNeedsThoseWhoGiveItBytes(t *testing.T) {
	w := make(ranks, 4)
	id := w.post(1, Collective, m0.Alltoall, m0.NoPeer, 0)
	w.post(2, Collective, m0.Alltoall, m0.NoPeer, 0)
	w[1].Requests[id].SetAmounts([]sym.Value{sym.Int(4)}, []sym.Value{sym.Int(0), sym.Int(4), sym.Int(4), sym.Int(8)}, nil)
	a := Attend(w, 1, id)
	if got := slices.Collect(a.Absent(3, 0)); !slices.Equal(got, []int32{3, 0}) {
		t.Errorf("absent are %v", got)
	}
	if a.Needs(0) != sym.False || a.Needs(1) != sym.False || a.Needs(3) == sym.False {
		t.Errorf("it needs %v, %v and %v of ranks 0, 1 and 3", a.Needs(0), a.Needs(1), a.Needs(3))
	}
}

// TestTransfersMissNoDifference holds the few pairs that are compared against all pairs.
func TestTransfersMissNoDifference(t *testing.T) {
	for n := 2; n <= 5; n++ {
		for bits := range 1 << (2 * n) {
			parts := make([]*Request, n)
			for i := range parts {
				parts[i] = &Request{At: &m0.Instr{Call: &m0.MPICall{Kind: m0.Allgather}}}
				parts[i].SetAmounts([]sym.Value{sym.Int(int64(bits >> i & 1))}, []sym.Value{sym.Int(int64(bits >> (n + i) & 1))}, nil)
			}
			differ := func(from, to int32) bool { return from != to && parts[from].GivesTo(to) != parts[to].TakesFrom(from) }
			found, exists := false, false
			for from, to := range Transfers(parts) {
				found = found || differ(from, to)
			}
			for pair := range int32(n * n) {
				exists = exists || differ(pair/int32(n), pair%int32(n))
			}
			if found != exists {
				t.Fatalf("%d ranks, amounts %b: a difference is found %t, and exists %t", n, bits, found, exists)
			}
		}
	}
}
