package machine

import (
	"mpidl/analyze/internal/shortcut"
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

	// OnData is set if the option is there only for some data: those for which
	// provided holds.
	OnData   bool
	provided sym.Value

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
	buffer                       // the send request of rank does not wait for its receive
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
		if options = m.worthTrying(s, options, final); s.over {
			return []Option{{kind: goRound}} // to the end that it has come to
		}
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

// mostSome bounds the requests whose subsets MPI_Waitsome is tried with.
const mostSome = 10

// scheduleOptions returns the choices that MPI has. If nothing that others do
// can add to the choices of one rank, those alone are enough: the rest commute
// with them, and will still be there afterwards.
func (m *Machine) scheduleOptions(s *State) (options []Option, final bool) {
	return m.choices(s, !m.Without.Has(shortcut.Persistent))
}

// allChoices returns the choices of all ranks.
func (m *Machine) allChoices(s *State) []Option {
	options, _ := m.choices(s, false)
	return options
}

func (m *Machine) choices(s *State, finalSuffices bool) (options []Option, final bool) {
	senders := m.sendersByRank(s)
	for _, p := range s.procs {
		if p.status == choosing {
			own, final := (&exec{m, s, m.copyOf(p)}).waitOptions()
			if final && len(own) > 0 && finalSuffices {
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
	c := m.persistent(s, options)
	if own := ofFirst(options); m.Optimistic && len(own) == len(options) && c.size() > len(own) && m.claim(s, own) {
		return own
	}
	m.BufferingMatters = m.BufferingMatters || c.buffered
	return c.options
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
		if x.assume(x.p.requests[o.request].at, o.provided, true) {
			x.leaveEarly(o.request)
		}
		return
	case buffer:
		x.goOnAlone(o.request, nil)
		return
	case returnSome:
		x.returnSome(x.p.instr(), o.indexes)
	case insist:
		x.p.insists = true
	case refuse:
		x.p.idle(x.p.instr())
		x.refuse()
	}
	if x.p.status != shaking {
		m.wake(s, o.rank) // twice does no harm
	}
}
