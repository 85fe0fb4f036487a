package m0

// An MPICall is one call of MPI. Scalar results go to the instruction's Dst
// and Dst2; a call that starts a request gives its handle in Dst.
type MPICall struct {
	Name  string // as written; collectives match only if their names do
	Kind  Kind
	Flags Flags
	Form  Form

	// Args holds nil for a role that the call lacks, and for a buffer or status
	// whose content nothing depends on.
	Args [NumRoles]*Expr

	// In a collective that moves data, A is the truth of "the send buffer is
	// MPI_IN_PLACE". InList, if set, has the items sent to each rank, in place of
	// SendCount, and InList2 those received. With InList alone and no RecvCount,
	// a rank receives from all what it sends to itself.
	//
	// CountItem is the type of the entries of those lists. TypeItem is not Other
	// if SendType and RecvType are lists too, and is then the type of theirs.
	CountItem, TypeItem Type

	// Displacements are those of the items of InList and InList2, in items of their
	// datatypes. They are nil where the buffer is, and in the w forms.
	Displacements    [2]*Expr
	DisplacementItem Type

	// Member, if not zero, is the size of the member of a struct that RecvBuf is.
	Member int64

	// MayNotSynchronise marks a Barrier, Dup or FreeComm that a rank may leave before the others
	// have entered it, as it may an MPI_Win_fence that ends no epoch.
	MayNotSynchronise bool

	// OnFile marks a call whose errors are returned unless the program asks otherwise.
	OnFile bool
}

// Kind says what an MPI call does.
type Kind uint8

// The kinds, with their results.
const (
	Send Kind = iota
	Recv
	Sendrecv
	Probe    // when polled, Dst is the flag
	WaitAll  // when polled, Dst is the flag
	WaitAny  // when polled, Dst is the flag; Dst2 is the index
	WaitSome // Dst2 is the count, and OutList gets the indexes
	Start
	FreeRequest
	DetachBuffer
	Finalize

	// Collectives.
	Barrier
	Bcast
	Scatter
	Gather
	Allgather
	Alltoall
	Reduce
	Allreduce
	Scan
	FreeComm
	Dup         // Dst2 is the new communicator, here and in the rest
	Split       // by colour A and key B
	Create      // from group A
	CreateGroup // from group A with tag B, among the members alone
	CartCreate  // A dimensions InList, periodic where InList2
	CartSub     // keeping the dimensions where InList

	// Calls that involve no other rank. Comm is a communicator or a group.
	RankIn
	SizeOf
	GroupOf
	Include    // the A ranks InList
	Exclude    // the A ranks InList
	Union      // with group A
	Intersect  // with group A
	Difference // with group A
	Translate  // the A ranks InList into group B, to OutList
	DimsCreate // A nodes over B dimensions, InList to OutList
	CartDims
	CartCoords // of rank A, to OutList
	CartGet    // sizes to OutList, periods to OutList2, coordinates to OutList3
	CartRank   // at InList
	CartShift  // along A by B: Dst is the source and Dst2 the destination

	// More collectives that make a communicator.
	InterCreate    // whose Root meets rank B of communicator A, with SendTag
	Merge          // of an intercommunicator, with the group last for which A holds
	GraphCreate    // of A nodes, whose neighbours in InList2 end where InList says
	AdjacentCreate // with the A sources InList and the B destinations InList2, if given

	// More calls that involve no other rank.
	RemoteSize
	RemoteGroup
	IsInter
	Degrees    // of rank A, or else the caller: Dst for its sources, Dst2 for its destinations
	Neighbours // at most B of those sources to OutList, and Count of the destinations to OutList2

	// Epochs of the window Comm.
	Lock        // of type A on rank B, or a shared one on all ranks
	Unlock      // of rank B, or of all
	Flush       // completes accesses, which a rank that waits on the window repeats
	Post        // opens it to group A
	StartAccess // to group A
	EndAccess
	WaitAccesses // of the group that it was opened to; when polled, Dst is the flag

	Background // starts a request that needs no other rank
	Cancel
	Premature // any call that comes before MPI_Init
)

// A Form is a variant of a Kind.
type Form uint8

// The forms.
const (
	Plain       Form = iota
	Matched          // a Probe that sets its message aside, as Dst2, or the Recv of message A
	ByNode           // a Split by the type A, and key B
	Exclusive        // a Scan without the rank's own data
	Scattered        // an Alltoall that reduces what each rank gets
	Neighbourly      // an Alltoall along the edges of a topology
)

// The order of the kinds means nothing: a new one goes last, since their values
// are public. Ask these instead.

// Transfers reports whether the call sends a message, receives one, or both.
func (k Kind) Transfers() bool { return k == Send || k == Recv || k == Sendrecv }

// Collective reports whether all ranks of a communicator make the call.
func (k Kind) Collective() bool {
	return k == Barrier || k.MovesData() || k.MakesComm() || k == FreeComm
}

// MovesData reports whether the call is a collective with counts and datatypes.
func (k Kind) MovesData() bool {
	switch k {
	case Bcast, Scatter, Gather, Allgather, Alltoall:
		return true
	}
	return k.Reduces()
}

// Reduces reports whether the call is a collective that combines the ranks' data.
func (k Kind) Reduces() bool { return k == Reduce || k == Allreduce || k == Scan }

// MakesComm reports whether the call is a collective that gives a new
// communicator, window or file.
func (k Kind) MakesComm() bool {
	switch k {
	case Dup, Split, Create, CreateGroup, CartCreate, CartSub, InterCreate, Merge, GraphCreate, AdjacentCreate:
		return true
	}
	return false
}

// Local reports whether the call involves neither a rank nor a request.
func (k Kind) Local() bool {
	switch k {
	case RankIn, SizeOf, GroupOf, Include, Exclude, Union, Intersect, Difference, Translate, DimsCreate, RemoteSize, RemoteGroup, IsInter, Degrees, Neighbours:
		return true
	}
	return k.AsksGrid()
}

// Signals reports whether the call opens or ends an epoch by telling other ranks,
// or by hearing from them.
func (k Kind) Signals() bool { return k == Post || k == StartAccess || k == EndAccess }

// Waits reports whether the call completes requests.
func (k Kind) Waits() bool { return k.WaitsForAll() || k == WaitAny || k == WaitSome }

// WaitsForAll reports whether it completes all of its requests at once.
func (k Kind) WaitsForAll() bool { return k == WaitAll || k == WaitAccesses }

// AsksGrid reports whether the call reads the grid of a Cartesian communicator.
func (k Kind) AsksGrid() bool {
	switch k {
	case CartDims, CartCoords, CartGet, CartRank, CartShift:
		return true
	}
	return false
}

// Flags vary a Kind.
type Flags uint8

// The flags.
const (
	Nonblocking Flags = 1 << iota
	Persistent        // makes a request for Start
	Polled            // returns at once and says whether it succeeded
	Synchronous       // a send that is never buffered
	Buffered          // a send that always is
	Irregular         // a collective whose data do not lie in equal blocks, or are reduced in part
	Triplets          // InList holds first, last and stride for each of A ranges
)

// A Role is the meaning of an argument.
type Role uint8

// The roles. Those before SendCount are values that the call always needs.
const (
	Comm Role = iota
	Dest
	SendTag
	Source
	RecvTag
	Root
	Count // of Requests
	A
	B

	SendCount
	SendType
	RecvCount
	RecvType
	Reduction

	SendBuf  // read
	RecvBuf  // written; read too by Bcast and in place
	Requests // read and written
	Status   // written: one for each request
	InList   // arrays of I32
	InList2
	OutList
	OutList2
	OutList3

	NumRoles
)

// Name is an integer constant of MPI whose number depends on the header.
type Name uint8

// The named integers.
const (
	AnySource Name = iota
	AnyTag
	ProcNull
	Undefined
	NumNames
)

func (n Name) String() string {
	return [...]string{"MPI_ANY_SOURCE", "MPI_ANY_TAG", "MPI_PROC_NULL", "MPI_UNDEFINED"}[n]
}

// A Handle is an opaque object of MPI: a class and a number within it.
type Handle int64

// A Class is a kind of Handle.
type Class uint8

// The classes.
const (
	CommClass Class = iota // windows and files too
	GroupClass
	RequestClass
	DatatypeClass
	ReductionClass
	AddressClass
	MessageClass
)

// NewHandle returns handle id of a class. The null handle has the id None.
func NewHandle(c Class, id int64) Handle { return Handle(id<<8 | int64(c)) }

// Class returns the kind of object that h stands for.
func (h Handle) Class() Class { return Class(h) }

// ID returns the number of h within its class.
func (h Handle) ID() int64 { return int64(h) >> 8 }

// The ids of predefined communicators, groups, addresses and messages.
const (
	World = 0
	Self  = 1

	EmptyGroup = 0

	IgnoreStatus = 0
	InPlace      = 1
	Bottom       = 2

	NoSender = -2 // the message from MPI_PROC_NULL
)

// The ids of the reductions that are followed. Any other has OpOther or a greater one.
const (
	OpSum = iota
	OpProd
	OpMax
	OpMin
	OpLogicalAnd
	OpLogicalOr
	OpBitAnd
	OpBitOr
	OpOther

	OpMaxLoc = OpOther + 2
	OpMinLoc = OpOther + 3
)

// CancelledTag is the tag in the status of a request that has been cancelled.
const CancelledTag = -1 << 31

// Datatype returns the handle of a datatype of size bytes without gaps, whose
// elements have type t. serial tells like datatypes apart.
func Datatype(serial uint8, t Type, size int32) Handle {
	return NewHandle(DatatypeClass, int64(size)<<16|int64(serial)<<8|int64(t))
}

// The id of a datatype has its element type in the low bits, and above those the
// bytes of an item that hold no data.
const (
	elementBits = 4
	paddingMask = 0xf
)

// Padded returns the handle of a datatype of whose size so many bytes, at most
// 15, are not sent.
func (h Handle) Padded(bytes int64) Handle {
	return NewHandle(DatatypeClass, h.ID()|bytes<<elementBits)
}

// Padding returns the bytes of an item of a datatype that are not sent.
func (h Handle) Padding() int64 { return h.ID() >> elementBits & paddingMask }

// Layout returns the element type and size of a handle made by Datatype.
func (h Handle) Layout() (t Type, size int64, ok bool) {
	if h.Class() != DatatypeClass || h.ID() == None {
		return Other, 0, false
	}
	return Type(h.ID() & (1<<elementBits - 1)), h.ID() >> 16, true
}
