// Package m0 is a program as far as it bears on communication.
//
// It comes in two forms. A Program serves every rank and size: a small
// imperative language with MPI's operations built in. A Skeleton is the paper's
// form, the tree of messages, conditionals and loops of one rank at one size.
//
// A Program starts as a translation of the whole source. Once it is sliced,
// results that it only computes are gone, and a payload that no decision reads is
// not sent.
package m0

import "slices"

// None stands for a missing slot, instruction or function.
const None = -1

// A Program is what all ranks run.
type Program struct {
	Funcs   []*Func
	Globals []Variable

	// Entry initialises the globals and calls main. It is None when there is no
	// main.
	Entry       int
	Origin      Pos // of main, or else of the first call that may communicate
	CallsMPI    bool
	CallsUnseen bool      // there is no main, and a function that is not given is called
	Trusted     []Trusted // in the order in which they were met
	Libraries   []string  // those whose calls are translated by what is known of them

	Header Header

	// Unsliced is set on a whole translation, as package extract makes it. The
	// analysis slices a copy, and only there fills in what follows from the code:
	// Described, SizeConstants, Live, Quiet, Recursive, Writes, Counted, and an
	// instruction's ID, Join, MayWrite and hints. Any other program must bring those.
	Unsliced bool

	// Described is what a derived datatype may lead to from any buffer. In an
	// Unsliced program, it is what the variable Addresses points to.
	Described []Place
	Addresses Place

	// SizeConstants are the sizes at which a comparison of the size or the rank
	// with a constant starts to matter, ascending.
	SizeConstants []int

	// HandlesErrors is set when an MPI call may return an error to the program
	// rather than end the job.
	HandlesErrors bool
	// OwnHandler is set when that may first run a function of the program.
	OwnHandler bool
}

// Communicates reports whether p has a call, other than MPI_Finalize, that may
// involve another rank.
func (p *Program) Communicates() bool {
	return slices.ContainsFunc(p.Funcs, func(f *Func) bool {
		return slices.ContainsFunc(f.Code, func(in Instr) bool {
			return in.Communicates() && (in.Op != MPI || in.Call.Kind != Finalize)
		})
	})
}

// Trusted is a function without a body that makes no MPI call, on the user's word.
type Trusted struct {
	Name           string
	Call, Declared Pos

	// MPIType, if not empty, is a type of MPI that casts doubt on that. It is in
	// the function's signature, or else InHeader that declares it.
	MPIType  string
	InHeader bool
}

// Header holds the facts that differ from one mpi.h to the next.
type Header struct {
	Values      [NumNames]int64
	RequestType Type // and that of a communicator

	// The values of MPI_ROOT, MPI_LOCK_EXCLUSIVE and MPI_COMM_TYPE_SHARED.
	Root, ExclusiveLock, SharedMemory int64

	// A status is StatusSize bytes. The three offsets are those of I32 fields;
	// the message's length is kept in one that is private to MPI.
	StatusSize, SourceOffset, TagOffset, LengthOffset int64
}

// A Place is a variable or an allocation site: all the objects that one piece
// of source can create.
type Place int32

// InputPlace is the command line and the environment.
const InputPlace Place = 0

// A Variable lives in memory. Globals start as zeros and locals as unknown.
type Variable struct {
	Name  string
	Size  int64
	Place Place

	PerThread bool // each thread has its own
	Exported  bool // code in other files may name it and change it

	// Pool is set for a variable of the translation that stands for all that has been
	// stored in it, such as the pointers that the C library has kept.
	Pool bool

	// Text is the content of a string literal, with its final zero.
	Text string

	// Live says where the value of a local may still be read.
	Live Ranges
}

// A Func is a function. Its last instruction is its only Return.
type Func struct {
	ID     int // its index in Program.Funcs
	Name   string
	Pos    Pos   // of its name, where it is defined
	Params []int // the slot of each, or None when it is not needed
	Slots  []Slot
	Locals []Variable
	Code   []Instr
	Loops  []Loop // ordered by Head, and properly nested

	Exported bool // code in other files may name it

	Quiet     bool    // neither it nor a callee communicates or is Opaque
	Recursive bool    // it may call itself, directly or not
	Writes    []Place // of a quiet, recursive function: what it may change
}

// A Slot is a scalar whose address is never taken.
type Slot struct {
	Name string
	Live Ranges
}

// A Loop is the instructions Head to End. Only a Jump goes backwards, and
// always to the Head of a loop.
type Loop struct {
	Head, End int
	Pos       Pos
	Test      int  // the Branch of its own condition, or None
	Counted   bool // Test compares a slot that each trip moves by a constant
	Quiet     bool
}

// Contains reports whether the instruction pc is in the loop.
func (l *Loop) Contains(pc int) bool { return l.Head <= pc && pc <= l.End }
