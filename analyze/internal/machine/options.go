package machine

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// An Option is one way on from a state that has halted.
type Option struct {
	kind    optionKind
	rank    int32
	request int32
	from    int32
	rival   int32
	truth   bool
	indexes []int
	view    *process
	state   *State

	// EndsLoop is set on both answers to a question that can end a loop.
	EndsLoop bool
}

type optionKind uint8

const (
	goRound    optionKind = iota // the yielded ranks go on
	skipTo                       // a whole gather is over, and has led to state
	answer                       // the question of rank has the answer truth
	takeFrom                     // the wildcard request of rank takes the message of from
	leaveEarly                   // rank does not wait for the others in its collective request
	returnSome                   // the wait of rank returns indexes
	insist                       // rank becomes view, whose poll succeeds
	refuse                       // rank becomes view, whose poll fails
)

// Options returns the ways on from a state at which Run has halted.
func (m *Machine) Options(s *State, halt Halt) []Option {
	switch halt {
	case Lap:
		return []Option{{kind: goRound}}
	case ScheduleFork:
		options, final := m.scheduleOptions(s)
		options = m.worthTrying(s, options, final)
		if past := m.Clone(s); m.gatherAtOnce(past, options) {
			return []Option{{kind: skipTo, state: past}}
		}
		return options
	}
	p := leader(s)
	f := p.top()
	loop := innermost(f.fn, f.pc)
	o := Option{kind: answer, rank: p.rank, truth: true}
	o.EndsLoop = p.instr().Op == m0.Branch && loop != m0.None && !f.fn.Loops[loop].Contains(p.instr().Join)
	yes := o
	o.truth = false
	return []Option{yes, o}
}

// leader returns the rank whose question is answered next. Any would do, but
// the one that has made the fewest trips keeps the ranks of a loop in step.
func leader(s *State) *process {
	var best *process
	var least, trips []int64
	for _, p := range s.procs {
		if p.status != deciding {
			continue
		}
		trips = trips[:0]
		p.loops(func(_ *frame, _ int, counter *sym.Value) { trips = append(trips, counter.N) })
		if n := min(len(trips), len(least)); best == nil || cmp.Or(slices.Compare(trips[:n], least[:n]), len(least)-len(trips)) < 0 {
			best, least = p, append(least[:0], trips...)
		}
	}
	return best
}

// mostSome bounds the requests whose subsets MPI_Waitsome is tried with.
const mostSome = 10

// scheduleOptions returns the choices that MPI has. If nothing that others do
// can add to the choices of one rank, those alone are enough: the rest commute
// with them, and will still be there afterwards.
func (m *Machine) scheduleOptions(s *State) (options []Option, final bool) {
	senders := m.sendersByRank(s)
	for _, p := range s.procs {
		if p.status == choosing {
			own, final := (&exec{m, s, m.copyOf(p)}).waitOptions()
			if final && len(own) > 0 {
				return own, true
			}
			options = append(options, own...)
		}
		if options = m.wildcardOptions(s, p, senders[p.rank], options); m.Exhausted() {
			s.giveUp(outOfSteps(p.instr().Pos, m.MaxSteps))
			break
		}
	}
	return options, false
}

// worthTrying returns the options that the search has to follow.
func (m *Machine) worthTrying(s *State, options []Option, final bool) []Option {
	if len(options) == 0 || final {
		return options
	}
	for rest := options; m.Optimistic && len(rest) > 0; {
		own := ofFirst(rest)
		if 0 < len(own) && len(own) < len(options) && m.claim(s, own) {
			return own
		}
		rest = rest[max(len(own), 1):]
	}
	return m.earlyLeavers(s, options)
}

func (x *exec) waitOptions() (options []Option, final bool) {
	in := x.p.instr()
	if !x.p.insists {
		return x.pollOptions()
	}
	ids, ok := x.requestsOf(in)
	done, final := x.doneAmong(ids)
	switch {
	case !ok || in.Call.Kind == m0.WaitSome && len(done) > mostSome:
		x.s.giveUp(&witness.Obstacle{Pos: in.Pos, Rank: x.p.rank, Reason: in.Call.Name + " has too many possible outcomes"})
	case in.Call.Kind == m0.WaitAny:
		for i := range done {
			options = append(options, Option{kind: returnSome, rank: x.p.rank, indexes: done[i : i+1]})
		}
	default:
		for subset := 1; subset < 1<<len(done); subset++ {
			o := Option{kind: returnSome, rank: x.p.rank}
			for i, index := range done {
				if subset&(1<<i) != 0 {
					o.indexes = append(o.indexes, index)
				}
			}
			options = append(options, o)
		}
	}
	return options, final
}

// sendersByRank returns, for each rank, those that have a message waiting for it.
func (m *Machine) sendersByRank(s *State) map[int32][]int32 {
	if !m.wildcards {
		return nil
	}
	senders := map[int32][]int32{}
	for _, p := range s.procs {
		m.steps += int64(1 + len(p.queue))
		for _, id := range p.queue {
			r := &p.requests[id]
			if known := senders[r.peer]; r.kind == sending && (len(known) == 0 || known[len(known)-1] != p.rank) {
				senders[r.peer] = append(known, p.rank)
			}
		}
	}
	return senders
}

// canMatch returns a test for whether a wildcard of a process has a message to take.
func (m *Machine) canMatch(s *State) func(*process) bool {
	senders := m.sendersByRank(s)
	return func(p *process) bool { return len(m.wildcardOptions(s, p, senders[p.rank], nil)) > 0 }
}

// wildcardOptions appends the matches that the wildcards of p can make.
func (m *Machine) wildcardOptions(s *State, p *process, senders []int32, options []Option) []Option {
	var previous *request
	for _, id := range p.queue {
		r := &p.requests[id]
		if !r.wild() || previous != nil && samePattern(previous, r) {
			continue
		}
		previous = r
		first := len(options)
		for _, from := range senders {
			if m.candidate(s, p, id, from) != noRequest {
				options = append(options, Option{kind: takeFrom, rank: p.rank, request: id, from: from, rival: nobody})
			}
		}
		for i, own := 0, options[first:]; len(own) > 1 && i < len(own); i++ {
			own[i].rival = own[(i+1)%len(own)].from
		}
	}
	return options
}

func samePattern(a, b *request) bool {
	return a.comm == b.comm && a.anyTag == b.anyTag && (a.anyTag || a.tag == b.tag)
}

// Take follows an option.
func (m *Machine) Take(s *State, o Option) {
	switch o.kind {
	case goRound:
		m.release(s)
		return
	case skipTo:
		*s = *o.state
		return
	}
	if o.view != nil {
		m.adopt(s, o.view)
	}
	x := &exec{m, s, m.own(s, o.rank)}
	switch o.kind {
	case answer:
		x.decide(o.truth)
	case takeFrom:
		step := m.matchWildcard(s, o.rank, o.request, o.from)
		if o.rival != nobody {
			s.race = &witness.Race{Step: step, Rival: o.rival}
		}
		return
	case leaveEarly:
		x.leaveEarly(o.request)
		return
	case returnSome:
		x.returnSome(x.p.instr(), o.indexes)
	case insist:
		x.p.insists = true
	case refuse:
		x.refuse()
	}
	if x.p.status != shaking {
		m.wake(s, o.rank) // twice does no harm
	}
}

// decide answers the question of the process, and wakes the others that it
// answers too.
func (x *exec) decide(truth bool) {
	s, in, question := x.s, x.p.instr(), x.p.question
	if !x.assume(in, question, truth) {
		return
	}
	x.p.status = running
	if in.Op == m0.Branch {
		if x.Agree {
			x.follow(in, question, truth, true)
		}
		x.take(in, truth)
	} else if s.valueBy == 0 {
		s.valueBy = x.p.rank + 1
	} else if s.valueBy != x.p.rank+1 && s.inexact == nil {
		s.inexact = in // the two may be meant to agree, in a way that we cannot see
	}
	for rank, p := range s.procs {
		if p.status != deciding {
			continue
		}
		if _, settled := s.facts.Decide(p.question); settled {
			x.wake(s, int32(rank))
		}
	}
	// At the end of a widened loop, its variable can be named in the program's terms.
	if zero, ok := s.facts.Pinned(question); ok {
		if leaf, value, ok := x.terms.Solve(zero, func(v sym.Value) bool { return x.variables[v] }); ok {
			x.substitute(leaf, value)
		}
	}
}

// assume notes an answer, or excludes the state if it cannot be so.
func (x *exec) assume(in *m0.Instr, question sym.Value, truth bool) bool {
	s := x.s
	if _, settled := s.facts.Decide(question); !settled {
		doubtful := x.terms.Origin(question)&sym.Blurred != 0
		if s.widened {
			x.terms.Leaves(question, func(leaf sym.Value) { doubtful = doubtful || x.lostLeaves[leaf] })
		}
		if doubtful && s.inexact == nil {
			s.inexact = in
		}
		s.decisions.add(decision{witness.Decision{Rank: x.p.rank, At: in, Truth: truth}, x.terms.As(question, truth)})
	}
	if !s.facts.Assume(x.terms.As(question, truth)) {
		s.end(Excluded)
	}
	return !s.over
}

// substitute replaces a term throughout the state.
func (x *exec) substitute(term, value sym.Value) {
	with := map[sym.Value]sym.Value{term: value}
	for _, cond := range x.s.facts.Conditions() {
		if !x.s.facts.Assume(x.terms.Substitute(cond, with)) {
			x.s.end(Excluded)
		}
	}
	for rank := range x.s.procs {
		y := x.on(x.own(x.s, int32(rank)))
		y.update(func(v sym.Value) sym.Value { return x.terms.Substitute(v, with) })
		y.p.question = x.terms.Substitute(y.p.question, with)
	}
}
