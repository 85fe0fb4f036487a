package machine

import (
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

	// EndsLoop is set on both answers to a question that can end a loop.
	EndsLoop bool
}

type optionKind uint8

const (
	goRound    optionKind = iota // the yielded ranks go on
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
		return m.scheduleOptions(s)
	}
	p := s.procs[slices.IndexFunc(s.procs, func(p *process) bool { return p.status == deciding })]
	f := p.top()
	loop := innermost(f.fn, f.pc)
	o := Option{kind: answer, rank: p.rank, truth: true}
	o.EndsLoop = p.instr().Op == m0.Branch && loop != m0.None && !f.fn.Loops[loop].Contains(p.instr().Join)
	yes := o
	o.truth = false
	return []Option{yes, o}
}

// mostSome bounds the requests whose subsets MPI_Waitsome is tried with.
const mostSome = 10

// scheduleOptions returns the choices that MPI has. If nothing that others do
// can add to the choices of one rank, those alone are enough: the rest commute
// with them, and will still be there afterwards.
func (m *Machine) scheduleOptions(s *State) []Option {
	var options []Option
	for _, p := range s.procs {
		if p.status == choosing {
			own, final := (&exec{m, s, m.copyOf(p)}).waitOptions()
			if final && len(own) > 0 {
				return own
			}
			options = append(options, own...)
		}
		if options = m.wildcardOptions(s, p, options); m.Exhausted() {
			s.giveUp(outOfSteps(p.instr().Pos, m.MaxSteps))
			break
		}
	}
	if len(options) > 0 {
		options = m.earlyLeavers(s, options)
	}
	return options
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

// wildcardOptions appends the matches that the wildcards of p can make.
func (m *Machine) wildcardOptions(s *State, p *process, options []Option) []Option {
	var previous *request
	for _, id := range p.queue {
		r := &p.requests[id]
		if !r.wild() || previous != nil && samePattern(previous, r) {
			continue
		}
		previous = r
		first := len(options)
		m.steps += int64(len(s.procs) / 4)
		for from := range int32(len(s.procs)) {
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
	if o.kind == goRound {
		m.release(s)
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
		s.decisions.add(witness.Decision{Rank: x.p.rank, At: in, Truth: truth})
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
