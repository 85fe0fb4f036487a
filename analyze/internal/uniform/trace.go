package uniform

import (
	"slices"

	"mpidl/extract/m0"
)

// A Step is a part of the communication of a function: an *Event, a *Choice, a *Loop
// or a *Call.
type Step interface{ step() }

// An Event is one instruction that bears on other ranks.
type Event struct {
	Class Class
	In    *m0.Instr
	Name  string

	Comm     Value  // the communicator, or the window or file
	Group    *Group // its ranks
	Coherent bool   // its members are known to name the same one

	// These are set as far as the call has them.
	Root, Dest, SendTag, Source, RecvTag *Value
	Amounts                              []Value  // the counts and datatypes that members must agree on, or the shape of a new communicator
	Balanced                             bool     // they are the same for sending and receiving
	Miscounts                            bool     // they are constants that say otherwise
	Irregular                            bool     // there are more of those, in lists
	Test                                 *Term    // the colour of a split, unless that is a constant
	Table                                *Places  // where the peer is read from, if that is an element of an array
	Requests                             Requests // the one that it starts, or those that it completes
}

// Significant returns the count of a collective that matters on every member, or the datatype if that goes by the rank.
func (e *Event) Significant() (Value, bool) {
	if len(e.Amounts) < 4 {
		return Value{}, false
	}
	count, datatype := e.Amounts[2], e.Amounts[3]
	if e.In.Call.Kind == m0.Gather {
		count, datatype = e.Amounts[0], e.Amounts[1]
	}
	if datatype.Level == Differs && datatype.Term.Closed() {
		return datatype, true
	}
	return count, true
}

// Frees reports whether e frees a communicator, which all parts of a split do, and without waiting.
func (e *Event) Frees() bool { return e.Name == "MPI_Comm_free" }

// Ends reports whether e is MPI_Finalize.
func (e *Event) Ends() bool { return e.In != nil && e.In.Call != nil && e.In.Call.Kind == m0.Finalize }

// Places are some memory.
type Places struct{ to *targets }

// Equal reports whether p and q, which may be nil, are known to be the same.
func (p Places) Equal(q *Places) bool { return q != nil && !p.to.open && p.to.equal(q.to) }

// Requests are known by the calls that may have started them.
type Requests struct {
	to         *targets
	collective bool
}

// HasCollective reports whether one may be that of a collective.
func (p Requests) HasCollective() bool { return p.collective }

// Meet reports whether p and q may have a request in common.
func (p Requests) Meet(q Requests) bool {
	if p.to == nil || q.to == nil || p.to.open || q.to.open || len(p.to.funcs) == 0 || len(q.to.funcs) == 0 {
		return true
	}
	return slices.ContainsFunc(p.to.funcs, func(call int) bool { return slices.Contains(q.to.funcs, call) })
}

// A Class is a kind of event.
type Class uint8

// The classes.
const (
	Collective Class = iota // MPI_Finalize too
	Message                 // a send, a receive, a probe or the completion of a request
	Unseen                  // code that is not followed, and may communicate
	Abort                   // the job ends
)

// A Decision is a condition at which ranks may part.
type Decision struct {
	In *m0.Instr // a Branch, or a Call through a pointer
	Value

	// Own says that it tests what the rank has put into a reduction, rather than the result.
	Own bool
}

// A Choice is two ways between the same points.
type Choice struct {
	// Decisions are those that lead two ranks different ways. If there is one, and it
	// has a term, the first arm is taken when that holds.
	Decisions []Decision
	Arms      [2][]Step

	// Results are what the function returns after each arm, if those lead to its end.
	Results [2]*Term
}

// A Loop is the whole trips of a loop. What is done in the last, from the head to an
// exit, follows it.
type Loop struct {
	In        *m0.Instr
	Decisions []Decision // those that end it
	Body      []Step
	Tails     []Step // what follows it on the ways to its exits, if it has decisions

	// Trips, if set, is equal in two loops that make equally many trips.
	Trips *Term

	// If it has one decision, it goes on While that is so, and these are its counters.
	While    bool
	Counters []Counter
	Counted  bool // the decision goes by those, and by nothing else that the loop changes
}

// A Counter is a variable that each trip moves by a constant, or by the size.
type Counter struct {
	*Term
	First Value
	Step  *Term
}

// A Call is a call of a function that communicates.
type Call struct {
	In   *m0.Instr
	Body *Body
	Args []Value

	// Groups says what the caller knows the groups of the arguments as.
	Groups map[*Group]*Group

	// Inputs, if set, is equal in two calls of one Body that get equal values.
	Inputs *Term
}

// A Body is the communication of a function, for all the calls of it that are alike.
type Body struct {
	Func   *m0.Func
	Steps  []Step
	Params []*Term // what the steps call the arguments; nil if they use the caller's terms

	Recursive bool // a Call among its steps, or among theirs, may have it
	open      bool // its steps are not known yet
}

func (*Event) step()  {}
func (*Choice) step() {}
func (*Loop) step()   {}
func (*Call) step()   {}

// A history is the steps so far, latest first.
type history struct {
	step   Step
	before *history
	length int
}

func (h *history) len() int {
	if h == nil {
		return 0
	}
	return h.length
}

func (h *history) then(s Step) *history { return &history{s, h, h.len() + 1} }

// idle reports whether the last step is a loop with nothing in it.
func (h *history) idle() bool {
	loop, ok := h.step.(*Loop)
	return ok && len(loop.Body)+len(loop.Tails) == 0
}

// latest returns h up to the last step that does something. A merge wraps steps in a choice,
// so two histories of one length may well differ.
func (h *history) latest() *history {
	for h != nil && h.idle() {
		h = h.before
	}
	return h
}

// since returns the steps that have followed an earlier history, in order.
func (h *history) since(earlier *history) (steps []Step) {
	for ; h.len() > earlier.len(); h = h.before {
		if !h.idle() {
			steps = append(steps, h.step)
		}
	}
	slices.Reverse(steps)
	return steps
}

func common(a, b *history) *history {
	for a != b {
		if a.len() < b.len() {
			a, b = b, a
		}
		a = a.before
	}
	return a
}
