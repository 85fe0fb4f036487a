package machine

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// An Option is one way on from a state that has halted.
type Option struct {
	Kind     OptionKind
	truth    bool
	Fairness Fairness
	Rank     int32
	Request  int32
	From     int32
	rival    int32

	// EndsLoop is set on both answers to a question that can end a loop.
	EndsLoop bool

	// OnData is set if the option is there only for some data: those for which
	// provided holds.
	OnData   bool
	Provided sym.Value

	indexes []int
	nodes   []int32
	View    *Process
}

// An OptionKind says what an option does.
type OptionKind uint8

// The kinds.
const (
	GoRound    OptionKind = iota // the yielded ranks go on
	answer                       // the question of rank has the answer truth
	TakeFrom                     // the wildcard request of rank takes the message of from
	LeaveEarly                   // rank does not wait for the others in its collective request
	BufferSend                   // the send request of rank does not wait for its receive
	ReturnSome                   // the wait of rank returns indexes
	insist                       // rank becomes view, whose poll succeeds
	refuse                       // rank becomes view, whose poll fails
	proceed                      // rank gets its lock, or cancels its receive
	place                        // the ranks are on nodes
)

// Insist returns the option by which the poll of a view waits until it succeeds.
func Insist(view *Process) Option { return Option{Kind: insist, Rank: view.Rank, View: view} }

// Insists reports whether o is such an option.
func (o Option) Insists() bool { return o.Kind == insist }

// AnswerOptions returns the answers to the next question of a state at a DataFork.
func (m *Machine) AnswerOptions(s *State) []Option {
	p := leader(s)
	if p.placing {
		var options []Option
		for _, nodes := range placements(m.NP) {
			options = append(options, Option{Kind: place, Rank: p.Rank, nodes: nodes})
		}
		return options
	}
	f := p.Top()
	loop := exec.Innermost(f.Fn, f.PC)
	o := Option{Kind: answer, Rank: p.Rank, truth: true}
	o.EndsLoop = p.Instr().Op == m0.Branch && loop != m0.None && !f.Fn.Loops[loop].Contains(p.Instr().Join)
	if m.Act(s, p).Blurred(p.question) && !countsTrips(f) {
		o.Fairness = OneOf
	}
	yes := o
	o.truth = false
	return []Option{yes, o}
}

// mostSome bounds the requests whose subsets MPI_Waitsome is tried with.
const mostSome = 10

// Choices returns those that MPI has, apart from letting calls return early. If
// finalSuffices and nothing can add to the choices of one rank, it returns those
// alone, as final.
func (m *Machine) Choices(s *State, finalSuffices bool) (options []Option, final bool) {
	senders := m.sendersByRank(s)
	for _, p := range s.Procs {
		if p.Status == Choosing {
			own, final := m.waitOptions(s, p)
			if final && len(own) > 0 && finalSuffices {
				return own, true
			}
			options = append(options, own...)
		}
		if options = m.wildcardOptions(s, p, senders[p.Rank], options); m.Exhausted() {
			s.giveUp(outOfSteps(p.Instr().Pos, m.MaxSteps))
			break
		}
	}
	return options, false
}

func (m *Machine) waitOptions(s *State, p *Process) (options []Option, final bool) {
	in := p.Instr()
	if in.Call.Flags&m0.Polled != 0 && !p.Insists {
		return m.pollOptions(s, p)
	}
	x := m.Act(s, m.CopyOf(p))
	switch {
	case in.Call.Kind == m0.Lock && x.holder() != topology.Nobody:
		return nil, false
	case in.Call.Kind == m0.Lock || in.Call.Kind == m0.Cancel:
		return []Option{{Kind: proceed, Rank: x.p.Rank}}, false
	}
	ids, ok := x.RequestsOf(in)
	done, final := x.DoneAmong(ids)
	switch {
	case !ok || in.Call.Kind == m0.WaitSome && len(done) > mostSome:
		x.s.giveUp(&witness.Obstacle{Pos: in.Pos, Rank: x.p.Rank, Reason: in.Call.Name + " has too many possible outcomes"})
	case in.Call.Kind == m0.WaitAny:
		for i := range done {
			options = append(options, Option{Kind: ReturnSome, Rank: x.p.Rank, indexes: done[i : i+1]})
		}
	default:
		for subset := 1; subset < 1<<len(done); subset++ {
			o := Option{Kind: ReturnSome, Rank: x.p.Rank}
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
	if !m.Wildcards {
		return nil
	}
	senders := map[int32][]int32{}
	for _, p := range s.Procs {
		m.Steps += int64(1 + len(p.Queue))
		for _, id := range p.Queue {
			r := &p.Requests[id]
			if known := senders[r.Peer]; r.Kind == match.Sending && (len(known) == 0 || known[len(known)-1] != p.Rank) {
				senders[r.Peer] = append(known, p.Rank)
			}
		}
	}
	return senders
}

// canMatch returns a test for whether a wildcard of a process has a message to take.
func (m *Machine) canMatch(s *State) func(*Process) bool {
	senders := m.sendersByRank(s)
	return func(p *Process) bool { return len(m.wildcardOptions(s, p, senders[p.Rank], nil)) > 0 }
}

// wildcardOptions appends the matches that the wildcards of p can make.
func (m *Machine) wildcardOptions(s *State, p *Process, senders []int32, options []Option) []Option {
	var previous *match.Request
	for _, id := range p.Queue {
		r := &p.Requests[id]
		if !r.Wild() || previous != nil && match.SamePattern(previous, r) {
			continue
		}
		previous, options = r, slices.Grow(options, len(senders))
		first := len(options)
		for _, from := range senders {
			if match.Candidate(s, p.Rank, id, from) != match.NoRequest {
				options = append(options, Option{Kind: TakeFrom, Rank: p.Rank, Request: id, From: from, rival: topology.Nobody})
			}
		}
		for i, own := 0, options[first:]; len(own) > 1 && i < len(own); i++ {
			own[i].rival, own[i].Fairness = own[(i+1)%len(own)].From, OneOf
		}
	}
	return options
}

// Take follows an option.
func (m *Machine) Take(s *State, o Option) {
	if o.Kind == GoRound {
		m.Release(s)
		return
	}
	if o.View != nil {
		checks := s.Procs[o.Rank].Checks
		if p := m.Adopt(s, o.View); p.Checks != checks { // the state does not know what it took to get past
			p.Doubt(p.LastCheck)
		}
	}
	x := m.Act(s, m.Own(s, o.Rank))
	switch o.Kind {
	case answer:
		x.decide(o.truth)
	case TakeFrom:
		step := m.matchWildcard(s, o.Rank, o.Request, o.From)
		if o.rival != topology.Nobody {
			s.races.Add(witness.Race{Step: step, Rival: o.rival})
		}
		return
	case LeaveEarly:
		if x.assume(x.p.Requests[o.Request].At, o.Provided, true) {
			x.leaveEarly(o.Request)
		}
		return
	case BufferSend:
		x.goOnAlone(o.Request, nil)
		return
	case place:
		x.place(o.nodes)
		return
	case proceed:
		if in := x.p.Instr(); in.Call.Kind == m0.Lock {
			x.grant(in)
		} else if x.cancel(in); x.p.Status == Lost {
			return
		}
	case ReturnSome:
		x.returnSome(x.p.Instr(), o.indexes)
	case insist:
		x.p.Insists = x.knowsArguments(x.p.Instr())
	case refuse:
		x.p.idle(x.p.Instr())
		x.refuse()
	}
	if x.p.Status != Shaking {
		m.Wake(s, o.Rank) // twice does no harm
	}
}
