package machine

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A Process is one rank. A search holds several of each, so the fields are packed.
type Process struct {
	exec.Task
	match.Endpoint
	owner   uint32 // the state that may change it
	Status  Status
	Posted  bool // the call at pc has begun, and waits for its requests
	Insists bool // the poll at pc is to wait until it succeeds
	placing bool // what it is deciding is where the ranks are
	tidy    bool // a cache, like Memo

	current  [2]int32  // the requests of a blocking call that has begun, each plus 1
	question sym.Value // what it is deciding
	extra    *extra
	// Sender is 1 plus the rank whose message a wildcard has taken, until the next call.
	// A reply may be due, so it keeps states apart.
	Sender  int32
	Turn    Turn
	answers int32 // how many it has had for the call at pc

	// What it has done so far, which has no bearing on what follows.
	calls, idleCalls, vacantCalls int32
	lastIdle, lastVacant          *m0.Instr

	// Caches, valid until the next change.
	Memo      any // for whoever compares states
	signature uint64
	circle    []*Process // its Views, if they are closed
}

// extra is what few processes need.
type extra struct {
	obstacle *witness.Obstacle
	invalid  witness.Stop
	promises []promise
	retired  Retirement
	handshakeState

	spinsAt *m0.Instr // the call that it repeats for ever
}

// A Status says whether a process can go on, or why not.
type Status uint8

// The statuses.
const (
	Running    Status = iota
	Blocked           // until awaited is 0
	yielded           // at the head of a loop, so that no rank runs far ahead
	Deciding          // its question depends on data
	Choosing          // in a poll, a wait for any, a lock or a cancellation
	Held              // by the state's gate
	Shaking           // in a handshake of the Plan
	Finalizing        // it has called MPI_Finalize
	Invalid           // it has made a call that is not valid
	Lost              // what it does from here is unknown
)

func (p *Process) more() *extra {
	if p.extra == nil {
		p.extra = &extra{}
	}
	return p.extra
}

// CopyOf returns a process that changes apart from p.
func (m *Machine) CopyOf(p *Process) *Process {
	m.Steps += int64(len(p.Requests) / 2)
	c := *p
	c.Task, c.Endpoint = m.CopyTask(&p.Task), p.Copy()
	c.owner, c.tidy, c.Memo, c.circle = 0, false, nil, nil
	if p.extra != nil {
		e := *p.extra
		e.promises, e.handshakeState = slices.Clone(e.promises), e.clone()
		c.extra = &e
	}
	return &c
}

// Shape emits all of p but its values and objects.
func (p *Process) Shape(w *memory.Words) {
	w.Emit(int64(p.Status), memory.Flag(p.Posted), memory.Flag(p.Insists), int64(p.current[0]), int64(p.current[1]))
	// An answer leaves the process where it was, knowing more. But for their
	// number, the state that asked would seem to cover it.
	w.Emit(int64(p.answers), memory.Flag(p.Retired().By != nil), int64(p.Retired().Comm), memory.Flag(p.Retired().Only), memory.Flag(p.Retired().Open))
	p.Task.Shape(w)
	p.Endpoint.Shape(w)
	if e := p.extra; e != nil && (len(e.promises) > 0 || !e.empty()) {
		w.Emit(int64(len(e.promises)))
		for _, promise := range e.promises {
			w.Emit(int64(promise.from), int64(promise.site.ID), memory.Flag(promise.truth))
		}
		e.Shape(w)
	}
}

// Scalars visits the values of p that are not in an object.
func (p *Process) Scalars(visit func(*sym.Value)) {
	p.Task.Scalars(visit)
	p.Endpoint.Scalars(visit)
	if p.Retired().By != nil {
		visit(&p.extra.retired.Tag)
	}
}

// Objects visits the references to the objects of p, with the heap last.
func (p *Process) Objects(visit func(**memory.Object)) {
	p.Endpoint.Objects(visit)
	p.Task.Objects(visit)
}

// await blocks the process until a request is done.
func (p *Process) await(id int32) {
	if p.WaitFor(id) {
		p.Status = Blocked
	}
}

// TidyUp drops all that makes no difference to the future of the process.
func (x *Actor) TidyUp() {
	x.ForgetDead()
	x.p.Trim()
	x.Collect(x.p)
}

// Tidy tidies up each process of a state.
func (m *Machine) Tidy(s *State) {
	m.Steps += int64(len(s.Procs)) / 4
	x := &Actor{m: m, s: s}
	for rank, p := range s.Procs {
		if !p.tidy {
			x.become(int32(rank))
			x.TidyUp()
			x.p.tidy = true
		}
	}
}

// A Retirement claims that no rank will again send a process a message on comm
// with a tag up to this one. It serves gathers whose tag is the number of a round,
// which would otherwise have to be tried with the senders any number of rounds ahead.
type Retirement struct {
	By   *m0.Instr // the wildcard; nil if there is no claim
	Comm int32
	Tag  sym.Value
	Only bool // it is for this tag alone
	Open bool // it is to hold from when the process makes another call than By
}

// Retired returns the claim that has been made for the process.
func (p *Process) Retired() Retirement {
	if p.extra == nil {
		return Retirement{}
	}
	return p.extra.retired
}

// Claim replaces it.
func (p *Process) Claim(r Retirement) { p.more().retired = r }

// WhyLost returns the obstacle of a process that is Lost.
func (p *Process) WhyLost() *witness.Obstacle { return p.extra.obstacle }
