package exchange

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// That messages pair up is taken for granted only of peers from tables. A round whose peers
// are expressions of the rank must also work when it is played at small sizes, with small
// values for what else those mention. That is no proof, and the assumption stays.
var (
	sampleSizes  = []int64{2, 3, 4, 5, 6, 7, 8, 9}
	sampleValues = []int64{2, 1, 0, 3}
)

const (
	mostUnknowns = 3
	mostTrips    = 64
	largestSize  = 300 // at which a round is played because it names such a rank
)

// A sample is one play of a round.
type sample struct {
	*checker
	group      *uniform.Group
	rank, size int64
	unknowns   []*uniform.Term
	choice     int // its digits pick the values of the unknowns
	counters   map[*uniform.Term]int64
	calls      [][]played // by rank
	largest    int64      // the number that a rank or the size is held against

	deep    bool // it plays the routines that are called, too
	tabled  bool // something that differs between ranks is no short expression of the rank
	failed  bool // something else cannot be worked out
	gridded bool // a peer comes from MPI_Cart_shift, and the grid is played as a ring
	invalid bool // a peer is no rank, so the job ends
}

type played struct {
	transfer
	peer, tag int64
	matched   bool
}

// A success says how many of the samples of a round work.
type success uint8

const (
	never success = iota // or they cannot be played
	sometimes
	always
)

// play returns the doubt that the samples of a round raise, or nil.
func (c *checker) play(round []uniform.Step, at context, first transfer) (doubt *obligation.Doubt, _ success) {
	s := &sample{checker: c, group: at.scope.Group(first.scope.Group(first.Group)), counters: map[*uniform.Term]int64{}, deep: at.routine == nil}
	works, fails := false, false
	refused := at.refused
	if !s.group.World() || refused == 1<<len(sampleSizes)-1 {
		refused = 0
	}
	for i := 0; i <= len(sampleSizes); i++ {
		switch {
		case i < len(sampleSizes):
			if s.size = sampleSizes[i]; refused&(1<<i) != 0 {
				continue
			}
		case s.largest+1 < s.size || refused&(1<<(i-1)) != 0:
			continue
		case s.largest > largestSize:
			return &obligation.Doubt{Kind: obligation.Unpaired, Reached: first.path()}, never
		default:
			s.size = s.largest + 2
		}
		var failure *obligation.Doubt
		here := false
		for s.choice = 0; s.choice < 1<<(2*len(s.unknowns)); s.choice++ {
			s.calls, s.invalid = make([][]played, s.size), false
			for s.rank = 0; s.rank < s.size; s.rank++ {
				s.run(round, at.scope)
			}
			switch {
			case s.tabled, s.failed && slices.ContainsFunc(s.unknowns, (*uniform.Term).Derived):
				return nil, never
			case s.failed:
				return &obligation.Doubt{Kind: obligation.Unpaired, Reached: first.path()}, never
			case s.invalid || !slices.ContainsFunc(s.calls, func(calls []played) bool { return len(calls) > 0 }):
				continue
			}
			d := s.match()
			works, fails, here, failure = works || d == nil, fails || d != nil, here || d == nil, cmp.Or(failure, d)
		}
		// What the program has worked out, such as the sides of a grid, fits the size in some way.
		if !here || !slices.ContainsFunc(s.unknowns, (*uniform.Term).Derived) {
			doubt = cmp.Or(doubt, failure)
		}
	}
	if doubt != nil {
		doubt.Evidence = !works && !s.gridded && at.divided == nil && (len(s.unknowns) == 0 && at.alone || doubt.Kind == obligation.Order)
	}
	switch {
	case !works:
		return doubt, never
	case fails:
		return doubt, sometimes
	}
	return doubt, always
}

// value works out v, whose term may be nil, for the present rank.
func (s *sample) value(v uniform.Value, scope *uniform.Scope) int64 {
	var leaf func(*uniform.Term) (int64, bool)
	byRank := false
	leaf = func(t *uniform.Term) (int64, bool) {
		if n, ok := s.counters[t]; ok {
			return n, true
		}
		if base, offset, _ := scope.Resolve(t); base != t {
			if base == nil {
				return offset, true
			}
			byRank = byRank || base.Mentions(uniform.Rank)
			n, ok := base.At(s.group, s.rank, s.size, leaf)
			return n + offset, ok
		}
		if step, ok := t.Shift(); ok {
			s.gridded = true
			return ((s.rank+step)%s.size + s.size) % s.size, true
		}
		switch {
		case t.Kind == uniform.Rank && t.Closed() && s.group.Named(): // one of another communicator
			s.failed = true
		case v.Level != uniform.Same && !byRank || t.Kind == uniform.Rank:
			s.tabled = true
		}
		i := slices.Index(s.unknowns, t)
		if i < 0 {
			if i = len(s.unknowns); i == mostUnknowns {
				s.tabled = true
				return 0, false
			}
			s.unknowns = append(s.unknowns, t)
		}
		return sampleValues[s.choice>>(2*i)%len(sampleValues)], true
	}
	byRank = v.Term.Mentions(uniform.Rank)
	n, ok := v.Term.At(s.group, s.rank, s.size, leaf)
	switch {
	case ok:
	case v.Term == nil && v.Level != uniform.Same:
		s.tabled = true
	case v.Term != nil: // a division by zero
		s.invalid = true
	default:
		s.failed = true
	}
	return n
}

func (s *sample) run(steps []uniform.Step, scope *uniform.Scope) {
	for _, step := range steps {
		if p := s.profile(step); s.tabled || !p.sends && !p.receives || s.isRoutine(step) && !s.deep {
			continue
		}
		switch s.meter.Spend(1); step := step.(type) {
		case *uniform.Event:
			for _, side := range sides(step, scope) {
				s.failed = s.failed || scope.Group(step.Group) != s.group
				if peer := s.value(*side.peer(), scope); peer != s.header.Values[m0.ProcNull] {
					s.failed = s.failed || side.receives && peer == s.header.Values[m0.AnySource] && len(s.unknowns) == 0
					s.invalid = s.invalid || peer < 0 || peer >= s.size
					s.calls[s.rank] = append(s.calls[s.rank], played{transfer: side, peer: peer, tag: s.tag(side)})
				}
			}
		case *uniform.Loop:
			s.repeat(step, scope)
		case *uniform.Call:
			if s.failed = s.failed || step.Body.Recursive; !step.Body.Recursive {
				s.run(step.Body.Steps, &uniform.Scope{Call: step, Outer: scope})
			}
		case *uniform.Choice:
			if s.decides(step.Decisions, scope) {
				s.run(step.Arms[0], scope)
			} else if s.run(step.Arms[1], scope); s.failed { // the other may have a table
				s.run(step.Arms[0], scope)
			}
		}
	}
}

// tag returns a negative number unless the tag is a number, or an expression of the rank.
func (s *sample) tag(t transfer) int64 {
	tabled := s.tabled
	n := s.value(*t.tag(), t.scope)
	if s.tabled != tabled {
		s.tabled, n = tabled, -1
	}
	return n
}

func (s *sample) decides(decisions []uniform.Decision, scope *uniform.Scope) bool {
	s.failed = s.failed || len(decisions) != 1
	holds := false
	for _, d := range decisions {
		if holds = s.value(d.Value, scope) != 0; d.Term.Mentions(uniform.Rank) || d.Term.Mentions(uniform.Size) {
			s.largest = max(s.largest, d.Term.Largest())
		}
	}
	return holds
}

func (s *sample) repeat(loop *uniform.Loop, scope *uniform.Scope) {
	for _, c := range loop.Counters {
		s.counters[c.Term] = s.value(c.First, scope)
	}
	for trips := 0; s.decides(loop.Decisions, scope) == loop.While && !s.failed && !s.tabled; trips++ {
		s.run(loop.Body, scope)
		for _, c := range loop.Counters {
			s.counters[c.Term] += s.value(uniform.Value{Term: c.Step}, scope)
		}
		s.failed = s.failed || trips == mostTrips && loop.Trips == nil
		if trips == mostTrips {
			break
		}
	}
	if s.failed { // it may have a table
		s.run(loop.Body, scope)
	}
}

// match pairs the calls, of which it takes each blocking receive to wait and nothing else.
// It returns a doubt if some are left over.
func (s *sample) match() *obligation.Doubt {
	reached := make([]int, s.size) // the calls before this one are posted
	pair := func(rank int64, call *played) bool {
		for i := range reached[call.peer] {
			if other := &s.calls[call.peer][i]; !other.matched && !other.receives && other.peer == rank && (call.tag == other.tag || min(call.tag, other.tag) < 0) && !s.cannotMeet(call.transfer, other.transfer) {
				other.matched, call.matched = true, true
				break
			}
		}
		return call.matched
	}
	for moved := true; moved; {
		moved = false
		for rank, calls := range s.calls {
			for s.meter.Spend(1); reached[rank] < len(calls); reached[rank]++ {
				if call := &calls[reached[rank]]; call.receives && call.waits() && !pair(int64(rank), call) {
					break
				}
				moved = true
			}
		}
	}
	for rank, calls := range s.calls {
		if reached[rank] == len(calls) {
			continue
		}
		stuck := calls[reached[rank]]
		for _, later := range s.calls[stuck.peer][reached[stuck.peer]:] {
			if !later.receives && later.peer == int64(rank) {
				return &obligation.Doubt{Kind: obligation.Order, Reached: stuck.path(), Other: later.path()}
			}
		}
		return &obligation.Doubt{Kind: obligation.Unpaired, Reached: stuck.path()}
	}
	for _, receives := range [...]bool{true, false} {
		for rank, calls := range s.calls {
			for i := range calls {
				if call := &calls[i]; call.receives == receives && !call.matched && (!receives || !pair(int64(rank), call)) {
					return &obligation.Doubt{Kind: obligation.Unpaired, Reached: call.path()}
				}
			}
		}
	}
	return nil
}

// refusedBy returns the sample sizes at which an arm of a choice is not taken.
func (c *checker) refusedBy(choice *uniform.Choice, side int) (refused uint16) {
	if len(choice.Decisions) != 1 || choice.Decisions[0].Term.Mentions(uniform.Rank) {
		return 0
	}
	for i, size := range sampleSizes {
		if n, ok := choice.Decisions[0].Term.At(c.world, 0, size, nil); ok && (n != 0) != (side == 0) {
			refused |= 1 << i
		}
	}
	return refused
}
