package machine

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A State is all ranks at one moment. States share their processes, and
// processes their objects, until one of them writes.
type State struct {
	exec.Knowledge
	machine *Machine
	id      uint32
	Procs   []*Process
	cursors []int32 // by communicator; see CursorOf

	Miscounts []witness.Miscount

	ready, Yielded []int32
	Signature      uint64 // the sum of the processes' own
	Laps           int    // of widened loops, since the last halt

	// A held rank, and with heldAll every rank, asks gate before it communicates.
	// While there is a gate, loops yield only after the deadline.
	Deadline int64
	Held     int32
	HeldAll  bool
	Gate     func(x *Actor, in *m0.Instr) bool

	Claimed bool // an Optimistic claim has been made, which the end of the path may put in doubt

	Over     bool
	Halt     Halt
	Obstacle *witness.Obstacle // why it is Undecided
	starved  []bool            // by rank, when others run for ever

	history
}

// history is how a state came about. It has no bearing on what can follow.
type history struct {
	Steps     exec.Chain[witness.Step]
	Decisions exec.Chain[decision]
	races     exec.Chain[witness.Race]
	early     *witness.Early

	inexact *m0.Instr // the first decision that may be impossible
	valueBy int32     // 1 + the rank for which a peer or tag was picked
	valueOf sym.Value // the first question that it was asked for that

	// mismatch is the site whose handshake would have ended the run.
	Mismatch *m0.Site
}

// A decision is an answer, and the truth that it has added to the facts.
type decision struct {
	witness.Decision
	fact sym.Value
}

// Clone returns a state that changes apart from s.
func (m *Machine) Clone(s *State) *State {
	m.Steps += int64(len(s.Procs)) / 4
	c := *s
	c.id, s.id = m.NewStamp(), m.NewStamp()
	c.Knowledge, c.Procs, c.cursors = s.Copy(), slices.Clone(s.Procs), slices.Clone(s.cursors)
	c.ready, c.Yielded = slices.Clone(s.ready), slices.Clone(s.Yielded)
	return &c
}

// Scratch returns a state without ranks that knows what s knows, to try things in.
func (s *State) Scratch() *State { return &State{machine: s.machine, Knowledge: s.Copy()} }

// Own returns a rank's process for writing.
func (m *Machine) Own(s *State, rank int32) *Process {
	p := s.Procs[rank]
	if p.owner != s.id {
		p = m.Adopt(s, p)
	}
	p.tidy, p.Memo, p.circle = false, nil, nil
	return p
}

// Adopt puts a copy of p in the place of its rank.
func (m *Machine) Adopt(s *State, p *Process) *Process {
	c := m.CopyOf(p)
	c.owner, c.signature = s.id, s.Procs[p.Rank].signature
	s.Procs[p.Rank] = c
	return c
}

// Wake lets a rank run again.
func (m *Machine) Wake(s *State, rank int32) {
	m.Own(s, rank).Status = Running
	s.ready = append(s.ready, rank)
}

// End says how the state ends, unless it has ended.
func (s *State) End(halt Halt) {
	if !s.Over {
		s.Over, s.Halt = true, halt
	}
}

func (s *State) giveUp(obstacle *witness.Obstacle) {
	if !s.Over {
		s.Obstacle = obstacle
		s.End(Undecided)
	}
}

// Exact reports whether no decision on the way to s was on a value that is not followed.
func (s *State) Exact() bool { return s.inexact == nil }

// Messages returns how many matches and collectives have been completed.
func (s *State) Messages() int64 { return s.Steps.Total }

// Reconsider makes the ranks of a widened state ask their questions anew.
func (m *Machine) Reconsider(s *State) {
	for rank, p := range s.Procs {
		if p.Status == Deciding {
			m.Wake(s, int32(rank))
		}
	}
}
