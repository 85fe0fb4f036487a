package m0

// An Instr is one step of a function. Unless it says otherwise, control goes
// on to the next.
type Instr struct {
	ID        int // unique in its program
	Op        Op
	Place     Place // of Alloc
	Dst, Dst2 int   // slots for results, or None
	X, Y, Z   *Expr
	Args      []*Expr
	Pos       Pos

	Then, Else int // targets of Jump and Branch
	Join       int // of a Branch: where its arms meet again
	Loop       int // of Enter and of a backward Jump: an index of Func.Loops
	Site       *Site

	Call   *MPICall
	Reason string // of Opaque
	Field  string // of Store: the member of a struct or union that it writes, for messages

	// Callee is set on an Opaque that is a call which returns, with its result in
	// Dst. It may touch only what Args reach and what is Exported, and all that it
	// has been given before. An Opaque without one is a loss of control: nothing is
	// known of what follows.
	Callee *Callee

	// Origin is shared by the instructions that stand for one call of a library. It
	// says where the Data in them come from.
	Origin *Origin

	// MayWrite is what the instruction may change when its pointer is unknown,
	// ascending. If Part is set, it changes only those bytes of each object.
	MayWrite []Place
	Part     *Bytes

	// Elsewhere is set on an Opaque that stands for a call of a function whose
	// body another file may hold.
	Elsewhere bool

	// Threaded is set where several threads may run the instruction at once.
	// AllAtOnce is set where each thread of a team does.
	Threaded, AllAtOnce bool

	// Unchecked is set on a Nop or Jump that stands for code which was sliced
	// away although it may end the job. On an Escape it says that the function is
	// run in the ordinary course, and not only at a signal, an error or the end.
	Unchecked bool

	// MessagesAhead is set when a point-to-point call may follow, before this
	// call of the function ends.
	MessagesAhead bool
}

// A Callee is a function that has no body here, and no model.
type Callee struct {
	Name     string
	Declared Pos // its File is the header

	// MPI is set for a function of MPI, whose class package mpi has by its name. X
	// of the call is then its communicator, if it takes one.
	MPI bool

	// Library is set for a function of a parallel library. The call then has no Args,
	// as the instructions before it stand for all that it does to memory.
	Library *LibraryCall
}

// A LibraryCall says how a call bears on other ranks. X of its instruction is a communicator
// or a handle that belongs to one. Y is the list of settings that it asks or changes, and
// Z, if set, becomes the switch of that list.
type LibraryCall struct {
	Waits      bool // it is collective over X
	Optional   bool // though not always
	IfSwitched bool // and only if the switch of Y is on
	FromList   bool // X is a list, which holds the communicator

	MakesHandle bool // its result belongs to X
	MakesList   bool // its result is a new list, with MPI_COMM_SELF and its switch off
	SetsComm    bool // Y gets the communicator X
	ClosesList  bool // Y is not used again
}

// An Origin is a call of a library that makes no MPI call.
type Origin struct {
	Name    string
	Depends Dependence
	Opens   bool    // its result is a new stream
	Reads   bool    // it brings in raw bytes, which may spell an address
	Args    []*Expr // as they are before the first of its instructions; not among their Operands

	// Private, if set, says why its arguments may give each process another result.
	Private string
}

// A Dependence says what the results of a call depend on, besides its arguments and
// the memory that those point to.
type Dependence uint8

// The dependences.
const (
	OnUnknown Dependence = iota
	OnNothing
	OnItself  // the calls of the same function so far, as in strtok
	OnInput   // the content of files, and how far the streams among its arguments have got
	OnProcess // what is each process's own, such as its id or whether its output succeeds
	OnClock
)

// An Op is the operation of an Instr.
type Op uint8

// The operations, each with a sample of how it is printed.
const (
	Nop    Op = iota
	Assign    // right = (rank + 1) % size: slot Dst gets X
	Store     // *(&st + 4) = tag: the memory at X gets Y; if set, X lies in the Args[1] bytes at Args[0]
	Copy      // copy &a, &b, 8: Z bytes go from Y to X
	Zero      // zero &a, 8: the Z bytes at X become zeros, or the constant byte Y
	Forget    // forget &a, 8: the Z bytes at X, or all its object, become Data
	Alloc     // p = alloc: Dst points to a new object with unknown content
	Call      // r = swap(rank, 1): X is called with Args
	Jump      // goto 7: control goes to Then
	Branch    // if c goto 3 else 9: Then when X is not zero; both lie ahead
	Enter     // enter loop 0: Loop starts anew
	Return    // return r: X may be nil
	Exit      // exit: the process ends, and before MPI_Finalize so does the job
	MPI       // MPI_Send(dest: 1, ...): Call is made
	Opaque    // opaque "reason": what happens from here is not known

	// The last two occur only in an Unsliced program.

	// Escape hands the function X to code that may call it with any of Args, at any
	// time. Without X, it may call all that Args reach, with all that they reach.
	// Reason names that code. Where it starts a thread, Y is the address of its handle, and
	// a Nop follows.
	Escape
	// Expose lets the object at X change at any time.
	Expose
)

// These are the Reason of a Nop in an Unsliced program that bears on the order of threads.
const (
	JoinsThread = "joins the thread X"
	TakesTurns  = "takes turns"
)

// Operands calls visit with the address of each expression of in.
func (in *Instr) Operands(visit func(**Expr)) {
	each := func(e **Expr) {
		if *e != nil {
			visit(e)
		}
	}
	each(&in.X)
	each(&in.Y)
	each(&in.Z)
	for i := range in.Args {
		each(&in.Args[i])
	}
	if in.Call != nil {
		for i := range in.Call.Args {
			each(&in.Call.Args[i])
		}
		each(&in.Call.Displacements[0])
		each(&in.Call.Displacements[1])
	}
}

// Walk calls visit for all the expressions of in, outermost first.
func (in *Instr) Walk(visit func(*Expr)) {
	in.Operands(func(e **Expr) { (*e).Walk(visit) })
}

// Communicates reports whether in itself involves, or may involve, another
// rank or a request.
func (in *Instr) Communicates() bool {
	return in.Op == Opaque || in.Op == MPI && !in.Call.Kind.Local()
}

// Successors appends to list the instructions that may follow the one at pc.
func (f *Func) Successors(list []int, pc int) []int {
	switch in := &f.Code[pc]; in.Op {
	case Jump:
		return append(list, in.Then)
	case Branch:
		return append(list, in.Then, in.Else)
	case Return, Exit:
		return list
	}
	return append(list, pc+1)
}
