// Package witness describes how an execution ends, in the same terms whether a
// theorem or the search found it.
package witness

import (
	"math"

	"mpidl/extract/m0"
)

// A Deadlock is an execution in which some ranks block for ever.
type Deadlock struct {
	Stops     []Stop // by rank
	Miscounts []Miscount
	Trail
}

// A Miscount is two ranks of MPI_COMM_WORLD that disagree on the bytes which one
// sends to the other in a collective.
type Miscount struct {
	Comm, From, To int32
	Sent, Expected int64 // either may be UnknownBytes
}

// UnknownBytes stands for a number that depends on data.
const UnknownBytes = math.MinInt64

// A Stop is where one rank stays.
type Stop struct {
	Kind Kind

	// Peer is the rank of MPI_COMM_WORLD that it waits for, or m0.Any. For
	// BadRank it is the number that was given.
	Peer int32
	// Tag is a number, m0.Any or m0.Unsure. For a collective it is the root or
	// m0.NoPeer, and for BadRank the size of the communicator.
	Tag  int32
	Comm int32

	Fault string // what is wrong with a call that is Refused, as in "with a null handle"

	At     *m0.Instr // the call that blocks
	Posted *m0.Instr // the call that started what it waits for; often At

	Loop *m0.Loop // the innermost around it, if the trip is known
	Trip int64    // from 1

	Past *Past // may be nil
}

// Kind says what a rank waits for.
type Kind uint8

// The kinds of stop.
const (
	Running Kind = iota // nothing, as far as is known
	Sending
	Receiving
	Collective
	Finalizing
	Polling
	BadRank
	Spinning // it repeats a call that returns with nothing done
	Locking
	Refused // it makes a call that is not valid
)

// Blocked reports whether the rank waits for more than the end of the job.
func (k Kind) Blocked() bool { return k != Running && k != Finalizing }

// A Trail is the end of the history of an execution.
type Trail struct {
	Steps     []Step // the last ones, oldest first
	Earlier   int64
	Decisions []Decision // the last ones, oldest first
	Races     []Race     // the last wildcards that had a choice, oldest first
	Nodes     []int32    // by rank, if the program has asked where they are
	Early     *Early     // the last call that did not wait
}

// An Early is a send or a collective that returned before its partners had come.
type Early struct {
	Rank int32
	At   *m0.Instr
}

// MostSteps is how many steps a trail keeps.
const MostSteps = 48

// A Step is a completed match or, when From is m0.NoPeer, a collective.
type Step struct {
	From, To, Tag int32
	Send, Recv    *m0.Instr
}

// A Decision is an answer that run-time data gave.
type Decision struct {
	Rank  int32
	At    *m0.Instr // a Branch, or a call that needed a value
	Truth bool
}

// A Race is a wildcard that took one message where it could have taken another.
type Race struct {
	Step
	Rival int32 // another rank whose message it could have taken
}

// An Obstacle is what kept the analysis from an answer.
type Obstacle struct {
	Pos       m0.Pos
	Rank      int32 // or m0.NoPeer
	Reason    string
	Budget    bool
	Elsewhere bool

	// Certain says that it stands on a real path and owes nothing to lost
	// precision, so that trying harder will not remove it.
	Certain bool
}
