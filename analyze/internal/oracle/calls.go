package oracle

// An action is what a family of MPI calls does.
type action uint8

const (
	noAction action = iota
	doSend
	doReceive
	doSendReceive
	doProbe
	doCollective
	doWait // for all of the requests
	doWaitAny
	doTest // of all of the requests
	doIprobe
	doStart
	doFreeRequest
	doRank
	doSize
	doAbort
)

type sendMode uint8

const (
	standardMode sendMode = iota // ready sends too, which end as standard ones do
	synchronousMode
	bufferedMode
)

// A flow says whose data a rank needs before it can leave a collective.
type flow uint8

const (
	fromAll flow = iota
	fromRoot
	toRoot
	fromLower
	fromNobody
)

// An mpiCall that starts an operation blocks unless it is given a request.
type mpiCall struct {
	action     action
	mode       sendMode
	flow       flow
	persistent bool
	params     string
}

const (
	sendParams    = "&$out, 1, MPI_INT, $to, $tag, $comm"
	receiveParams = "&$in, 1, MPI_INT, $from, $want, $comm"
	bcastParams   = "&$in, 1, MPI_INT, $root, $comm"
	reduceParams  = "&$out, &$in, 1, MPI_INT, $op"
	spreadParams  = "&$out, 1, MPI_INT, &$in, 1, MPI_INT"
	withRequest   = ", &$request"
)

var mpiCalls = map[string]mpiCall{
	"MPI_Send":       {action: doSend, params: sendParams},
	"MPI_Rsend":      {action: doSend, params: sendParams},
	"MPI_Ssend":      {action: doSend, mode: synchronousMode, params: sendParams},
	"MPI_Bsend":      {action: doSend, mode: bufferedMode, params: sendParams},
	"MPI_Isend":      {action: doSend, params: sendParams + withRequest},
	"MPI_Issend":     {action: doSend, mode: synchronousMode, params: sendParams + withRequest},
	"MPI_Ibsend":     {action: doSend, mode: bufferedMode, params: sendParams + withRequest},
	"MPI_Send_init":  {action: doSend, persistent: true, params: sendParams + withRequest},
	"MPI_Ssend_init": {action: doSend, persistent: true, mode: synchronousMode, params: sendParams + withRequest},
	"MPI_Recv":       {action: doReceive, params: receiveParams + ", $status"},
	"MPI_Irecv":      {action: doReceive, params: receiveParams + withRequest},
	"MPI_Recv_init":  {action: doReceive, persistent: true, params: receiveParams + withRequest},

	"MPI_Sendrecv":         {action: doSendReceive, params: "&$out, 1, MPI_INT, $to, $tag, " + receiveParams + ", $status"},
	"MPI_Sendrecv_replace": {action: doSendReceive, params: "&$in, 1, MPI_INT, $to, $tag, $from, $want, $comm, $status"},

	"MPI_Probe":  {action: doProbe, params: "$from, $want, $comm, $status"},
	"MPI_Iprobe": {action: doIprobe, params: "$from, $want, $comm, &$flag, $status"},

	"MPI_Wait":         {action: doWait, params: "&$request, $status"},
	"MPI_Waitall":      {action: doWait, params: "$count, &$request, MPI_STATUSES_IGNORE"},
	"MPI_Waitany":      {action: doWaitAny, params: "$count, &$request, &$index, $status"},
	"MPI_Test":         {action: doTest, params: "&$request, &$flag, $status"},
	"MPI_Testall":      {action: doTest, params: "$count, &$request, &$flag, MPI_STATUSES_IGNORE"},
	"MPI_Start":        {action: doStart, params: "&$request"},
	"MPI_Startall":     {action: doStart, params: "$count, &$request"},
	"MPI_Request_free": {action: doFreeRequest, params: "&$request"},

	"MPI_Barrier":    {action: doCollective, params: "$comm"},
	"MPI_Ibarrier":   {action: doCollective, params: "$comm" + withRequest},
	"MPI_Bcast":      {action: doCollective, flow: fromRoot, params: bcastParams},
	"MPI_Ibcast":     {action: doCollective, flow: fromRoot, params: bcastParams + withRequest},
	"MPI_Reduce":     {action: doCollective, flow: toRoot, params: reduceParams + ", $root, $comm"},
	"MPI_Ireduce":    {action: doCollective, flow: toRoot, params: reduceParams + ", $root, $comm" + withRequest},
	"MPI_Allreduce":  {action: doCollective, params: reduceParams + ", $comm"},
	"MPI_Iallreduce": {action: doCollective, params: reduceParams + ", $comm" + withRequest},
	"MPI_Scan":       {action: doCollective, flow: fromLower, params: reduceParams + ", $comm"},
	"MPI_Gather":     {action: doCollective, flow: toRoot, params: spreadParams + ", $root, $comm"},
	"MPI_Allgather":  {action: doCollective, params: spreadParams + ", $comm"},
	"MPI_Comm_dup":   {action: doCollective, flow: fromNobody, params: "$comm, &$in"},
	"MPI_Comm_split": {action: doCollective, params: "$comm, $out, $key, &$in"},
	"MPI_Comm_free":  {action: doCollective, flow: fromNobody, params: "&$comm"},

	"MPI_Comm_rank": {action: doRank, params: "$comm, &$in"},
	"MPI_Comm_size": {action: doSize, params: "$comm, &$in"},
	"MPI_Abort":     {action: doAbort, params: "$comm, 3"},
}

// The reductions.
const (
	opSum = iota
	opMax
	opMin
	opOr
	opAnd
)

var reductions = []*expr{
	named("MPI_SUM", cInt, opSum), named("MPI_MAX", cInt, opMax), named("MPI_MIN", cInt, opMin),
	named("MPI_LOR", cInt, opOr), named("MPI_LAND", cInt, opAnd),
}
