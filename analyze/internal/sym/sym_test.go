package sym

import (
	"math/rand/v2"
	"testing"

	"mpidl/extract/m0"
)

// A sample builds random terms over two unknowns, beside their values for one
// choice of the unknowns.
type sample struct {
	*Table
	random *rand.Rand
	x, y   Value
	values map[Value]int64
}

func newSample(seed uint64) *sample {
	s := &sample{Table: NewTable(), random: rand.New(rand.NewPCG(seed, 1))}
	s.x, s.y = s.Fresh(m0.I32, World), s.Fresh(m0.I32, World)
	s.values = map[Value]int64{s.x: s.random.Int64N(13) - 6, s.y: s.random.Int64N(13) - 6}
	return s
}

func (s *sample) term(t m0.Type, depth int) (Value, int64) {
	if depth == 0 {
		n := s.random.Int64N(9) - 4
		leaf := []Value{s.x, s.y, Int(n)}[s.random.IntN(3)]
		if leaf.Kind == Term {
			n = s.values[leaf]
		}
		return s.Convert(m0.I32, t, leaf), t.Wrap(n)
	}
	a, m := s.term(t, s.random.IntN(depth))
	b, n := s.term(t, s.random.IntN(depth))
	if s.random.IntN(6) == 0 {
		cond, holds := s.condition(depth - 1)
		if !holds {
			m = n
		}
		return s.Choose(cond, a, b), m
	}
	op := []m0.ExprOp{m0.Add, m0.Add, m0.Sub, m0.Sub, m0.Mul, m0.Div, m0.Rem, m0.And, m0.Or}[s.random.IntN(9)]
	if result, ok := Compute(op, t, m, n); ok {
		return s.Binary(op, t, a, b), result
	}
	return a, m
}

func (s *sample) condition(depth int) (Value, bool) {
	t := []m0.Type{m0.I32, m0.I32, m0.I64, m0.U32, m0.U64}[s.random.IntN(5)]
	op := m0.Eq + m0.ExprOp(s.random.IntN(4))
	a, m := s.term(t, depth)
	b, n := s.term(t, s.random.IntN(depth+1))
	holds, _ := Compute(op, t, m, n)
	return s.Binary(op, t, a, b), holds == 1
}

// Facts that are true of a run must never settle a question wrongly for it.
func TestFactsAreSound(t *testing.T) {
	settledByFacts := 0
	for seed := range uint64(4000) {
		s := newSample(seed)
		facts := NoFacts(s.Table)
		for range 12 {
			cond, holds := s.condition(s.random.IntN(3))
			if truth, settled := facts.Decide(cond); settled && truth != holds {
				t.Fatalf("seed %d: decided %t", seed, truth)
			} else if settled && cond.Kind == Term {
				settledByFacts++
			}
			if !facts.Assume(s.As(cond, holds)) {
				t.Fatalf("seed %d: a true fact is refused", seed)
			}
		}
	}
	if settledByFacts < 2000 {
		t.Errorf("only %d questions were settled", settledByFacts)
	}
}

// A widened pattern must cover both sides, and widening must come to an end.
func TestWideningCoversAndEnds(t *testing.T) {
	for seed := range uint64(1000) {
		s := newSample(seed)
		side := func() ([]Value, *Facts) {
			facts := NoFacts(s.Table)
			cond, holds := s.condition(0)
			facts.Assume(s.As(cond, holds))
			a, _ := s.term(m0.I32, 1)
			b, _ := s.term(m0.I32, 0)
			return []Value{a, b, s.Plus(a, 1, True)}, &facts
		}
		first, firstFacts := side()
		pattern, widenings := Pattern{Values: first, Facts: firstFacts}, 0
		for range 40 {
			values, facts := side()
			if s.Covers(pattern, values, facts) {
				continue
			}
			pattern, _ = s.Widen(pattern, values, facts, nil)
			if widenings++; widenings > 12 || !s.Covers(pattern, values, facts) || !s.Covers(pattern, first, firstFacts) {
				t.Fatalf("seed %d: widening %d fails", seed, widenings)
			}
		}
		if odd := []Value{s.x, s.y, s.x}; s.Covers(pattern, odd, firstFacts) {
			t.Fatalf("seed %d: the third value is no longer the first plus 1", seed)
		}
	}
}
