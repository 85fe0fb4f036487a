package theorem

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// unroll lists the calls of a skeleton whose loops all end.
func unroll(s m0.Skeleton) []m0.Node {
	var calls []m0.Node
	for _, n := range s {
		if n.Block == nil {
			calls = append(calls, n)
		} else {
			calls = append(calls, slices.Repeat(unroll(n.Block.Body), int(n.Block.Trips))...)
		}
	}
	return calls
}

// execute makes any match that it can find until there is none, and returns the
// call that each rank is left at, or nil.
func execute(ranks []m0.Skeleton, random *rand.Rand) []*m0.Instr {
	var left [][]m0.Node
	for _, s := range ranks {
		left = append(left, unroll(s))
	}
	for moved := true; moved; {
		moved = false
		for _, a := range random.Perm(len(left)) {
			if len(left[a]) == 0 || left[a][0].Kind != m0.SendNode {
				continue
			}
			send := left[a][0]
			if to := left[send.Peer]; len(to) > 0 && to[0].Kind == m0.RecvNode && int(to[0].Peer) == a && to[0].Tag == send.Tag {
				left[a], left[send.Peer], moved = left[a][1:], to[1:], true
			}
		}
	}
	at := make([]*m0.Instr, len(left))
	for rank, calls := range left {
		if len(calls) > 0 {
			at[rank] = calls[0].At
		}
	}
	return at
}

// exchange returns a sequence for each rank that is free, and in which rank r
// repeats itself periods[r] times.
func exchange(random *rand.Rand, periods []int64) []m0.Skeleton {
	ranks := make([]m0.Skeleton, len(periods))
	for range random.IntN(5) {
		from, tag := random.IntN(len(ranks)), random.Int32N(2)
		to := (from + 1 + random.IntN(len(ranks)-1)) % len(ranks)
		for range periods[to] {
			ranks[from] = append(ranks[from], m0.Node{Kind: m0.SendNode, Peer: int32(to), Tag: tag, At: &m0.Instr{}})
		}
		for range periods[from] {
			ranks[to] = append(ranks[to], m0.Node{Kind: m0.RecvNode, Peer: int32(from), Tag: tag, At: &m0.Instr{}})
		}
	}
	return ranks
}

func generate(random *rand.Rand) []m0.Skeleton {
	ones := slices.Repeat([]int64{1}, 2+random.IntN(3))
	periods := slices.Clone(ones)
	for rank := range periods {
		periods[rank] += random.Int64N(3) * random.Int64N(2)
	}
	ranks, bodies, after := exchange(random, ones), exchange(random, periods), exchange(random, ones)
	rounds := random.Int64N(5)
	for rank, body := range bodies {
		if len(body) > 0 && rounds > 0 {
			trips := rounds*periods[rank] + int64(random.IntN(12)/11)
			ranks[rank] = append(ranks[rank], m0.Node{Kind: m0.LoopNode, Block: &m0.Block{Loop: &m0.Loop{}, Trips: trips, Body: body}})
		}
		ranks[rank] = append(ranks[rank], after[rank]...)
	}
	for _, s := range [][]m0.Skeleton{ranks, bodies} {
		if s := s[random.IntN(len(s))]; len(s) > 1 && random.IntN(4) == 0 {
			i := random.IntN(len(s) - 1)
			s[i], s[i+1] = s[i+1], s[i]
		}
	}
	return ranks
}

func TestTheoremsAgreeWithExecution(t *testing.T) {
	byL0, blocked := 0, 0
	for seed := range uint64(20_000) {
		random := rand.New(rand.NewPCG(seed, 0))
		ranks := generate(random)
		at := execute(ranks, random)
		free := !slices.ContainsFunc(at, func(in *m0.Instr) bool { return in != nil })

		if l := Loops(ranks); l != nil && l.free(ranks, 1<<20) {
			if byL0++; !free {
				t.Fatalf("seed %d: Theorem 6 proves a program that blocks", seed)
			}
		}
		outcome, deadlock := Decide(ranks)
		if outcome == Open || (outcome == Free) != free {
			t.Fatalf("seed %d: outcome %d, but free is %t", seed, outcome, free)
		}
		if !free {
			blocked++
			if !slices.EqualFunc(deadlock.Stops, at, func(stop witness.Stop, in *m0.Instr) bool { return stop.At == in }) {
				t.Fatalf("seed %d: the ranks stop elsewhere", seed)
			}
		}
	}
	if byL0 < 2000 || blocked < 2000 {
		t.Errorf("only %d proofs by L0 and %d deadlocks", byL0, blocked)
	}
}

func TestCountsThatWrapAreNotProportional(t *testing.T) {
	loop := func(trips int64, kind m0.NodeKind, peer int32, calls int) m0.Skeleton {
		body := slices.Repeat(m0.Skeleton{{Kind: kind, Peer: peer}}, calls)
		return m0.Skeleton{{Kind: m0.LoopNode, Block: &m0.Block{Trips: trips, Body: body}}}
	}
	// 5 * (2^62 + 1) and 2^62 + 5 are equal modulo 2^64.
	ranks := []m0.Skeleton{loop(1<<62+1, m0.SendNode, 1, 5), loop(1<<62+5, m0.RecvNode, 0, 1)}
	if outcome, _ := Decide(ranks); outcome == Free {
		t.Error("proved free")
	}
}
