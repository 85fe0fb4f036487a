package m0

import "math"

// A Type is the type of a scalar. Integers behave as C's do.
type Type uint8

// The types. Other is every scalar that is not modelled, such as a complex
// number.
const (
	Other Type = iota
	I8
	U8
	I16
	U16
	I32
	U32
	I64
	U64
	F32
	F64
	Ptr
)

// Size returns the width in bytes, or 0 for Other.
func (t Type) Size() int64 { return [...]int64{0, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8}[t] }

// Integer reports whether t is one of the integer types.
func (t Type) Integer() bool { return I8 <= t && t <= U64 }

// Signed reports whether t is a signed integer type.
func (t Type) Signed() bool { return t.Integer() && (t-I8)%2 == 0 }

// Float reports whether t is F32 or F64.
func (t Type) Float() bool { return t == F32 || t == F64 }

// Bounds returns the least and the greatest value of t as held in an int64.
// A U64 or a pointer is held as its bits, so it may be negative.
func (t Type) Bounds() (lo, hi int64) {
	bits := 8 * t.Size()
	switch {
	case !t.Integer() || bits == 64:
		return math.MinInt64, math.MaxInt64
	case t.Signed():
		return -1 << (bits - 1), 1<<(bits-1) - 1
	}
	return 0, 1<<bits - 1
}

// Wrap reduces n to t, as a conversion does.
func (t Type) Wrap(n int64) int64 {
	if !t.Integer() {
		return n
	}
	unused := 64 - 8*t.Size()
	if t.Signed() {
		return n << unused >> unused
	}
	return int64(uint64(n) << unused >> unused)
}

// An Expr is a scalar expression without side effects.
type Expr struct {
	Op      ExprOp
	Type    Type
	N       int64
	X, Y, Z *Expr
	Name    string
	Args    []*Expr
	Field   string // of a Load: the member of a struct or union that it reads, for messages
}

// An ExprOp is the operation of an Expr.
type ExprOp uint8

// The operations, each with a sample of how it is printed.
const (
	Const    ExprOp = iota // 7: the integer N, or the float whose bits N holds
	Named                  // MPI_PROC_NULL: the constant Name(N)
	HandleOf               // comm#0: the predefined Handle(N)
	SlotOf                 // rank: slot N
	LocalAt                // &st: the address of local N
	GlobalAt               // &table: the address of global N
	FuncAt                 // &helper: function N
	Load                   // *(&st + 4): the value at X

	// Data is a value that only a run can tell, a new one each time. As a
	// pointer it may lead to whatever Args can reach or, if Name is Within, only
	// into the objects that they point into. N is Unmodelled if the value is
	// unknown only because M0 cannot say it.
	Data
	// Input is the part Name of the command line or environment. It differs
	// from rank to rank only if the job is started so.
	Input
	// Content stands for all the memory from X on, as an argument of Apply.
	Content
	// Apply is the pure function Name of Args: atoi(content(argv[1])).
	Apply

	Convert // (u8)x: X as Type
	Select  // x ? y : z; only one of Y and Z is evaluated

	// The operands of arithmetic have its Type, but for the count of a shift,
	// the I64 that moves a pointer, and the two pointers of a difference. If
	// the N of an Add is positive, it stays in the member of N bytes that starts at
	// X; if it is SameArray, in the one that the Add which is X stays in.
	Add
	Sub
	Mul
	Div
	Rem
	Shl
	Shr
	And
	Or
	Xor

	// The operands of a comparison have one type; its result is an I32.
	Eq
	Ne
	Lt
	Le
)

// Unmodelled is the N of Data that stands for a value M0 cannot express.
const Unmodelled = 1

// Sparse is an extent of LaidOut: the data lie somewhere in the layout, which is one block.
const Sparse = -2

// SameArray is an N of Add.
const SameArray = -1

// Within is the Name of Data that follows no pointer in memory.
const Within = "within"

// HostName and HostNameLength are the Name of the Data that MPI_Get_processor_name stores.
const (
	HostName       = "host name"
	HostNameLength = "length of the host name"
)

// Functions of Apply that are not C's.
const (
	Allocated  = "allocated"  // its argument, or null if there was no memory
	Elements   = "elements"   // how many of a datatype make so many bytes
	TypeSize   = "type size"  // the bytes of a datatype
	Contiguous = "contiguous" // the datatype of so many of another
	Derived    = "derived"    // a datatype that has so many bytes of data, somewhere
	LaidOut    = "laid out"   // such a datatype, with a layout and an extent, which may be negative for none
	Extended   = "extended"   // a layout, at first 0, and after it at an offset so many of a datatype
	Provided   = "provided"   // the level of thread support that MPI gives when asked for one

	// A call on a file returns its errors unless told otherwise.

	FileOutcome = "file outcome" // what such a call returns
	Opened      = "opened"       // its first argument, or no file if the second is an error

	// These two occur only if the program HandlesErrors.

	Outcome   = "outcome"   // what the last MPI call returned; it has failed if the argument holds
	Truncated = "truncated" // whether the last call that received got a message too long
)

// Compares reports whether op is a comparison.
func (op ExprOp) Compares() bool { return op >= Eq }

// Int returns the constant n of type t.
func Int(t Type, n int64) *Expr { return &Expr{Op: Const, Type: t, N: t.Wrap(n)} }

// Walk calls visit for e, which may be nil, and for all that is below it.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	e.X.Walk(visit)
	e.Y.Walk(visit)
	e.Z.Walk(visit)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}
