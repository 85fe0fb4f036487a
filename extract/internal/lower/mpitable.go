package lower

import (
	"strings"

	"mpidl/extract/m0"
)

// A signature says what an MPI call does and what each parameter is for.
type signature struct {
	kind  m0.Kind
	flags m0.Flags

	// params has a word for each parameter: keys of roles joined by +, or > and
	// >> for pointers that take the first and second result, or _ for one that
	// has no bearing. A leading count=1 stands for no parameter. The key inplace
	// marks a buffer that voids the send count if it is MPI_IN_PLACE.
	params string
}

var roles = map[string]m0.Role{
	"comm": m0.Comm, "dest": m0.Dest, "stag": m0.SendTag, "source": m0.Source, "rtag": m0.RecvTag,
	"root": m0.Root, "count": m0.Count, "a": m0.A, "b": m0.B,
	"sbuf": m0.SendBuf, "scount": m0.SendCount, "stype": m0.SendType, "stypes": m0.SendType,
	"rbuf": m0.RecvBuf, "rcount": m0.RecvCount, "rtype": m0.RecvType, "rtypes": m0.RecvType,
	"op": m0.Reduction, "requests": m0.Requests, "status": m0.Status,
	"in": m0.InList, "in2": m0.InList2, "out": m0.OutList, "out2": m0.OutList2, "out3": m0.OutList3,
}

const (
	sendParams   = "sbuf scount stype dest stag comm"
	recvParams   = "rbuf rcount rtype source rtag comm"
	spreadParams = "sbuf scount stype rbuf rcount rtype "
	reduceParams = "sbuf rbuf scount+rcount stype+rtype op "
)

// withNonblocking lists the calls that also have a form with I and a request.
var withNonblocking = map[string]signature{
	"Send":  {m0.Send, 0, sendParams},
	"Rsend": {m0.Send, 0, sendParams},
	"Ssend": {m0.Send, m0.Synchronous, sendParams},
	"Bsend": {m0.Send, m0.Buffered, sendParams},

	"Barrier":              {m0.Barrier, 0, "comm"},
	"Bcast":                {m0.Bcast, 0, "sbuf+rbuf scount+rcount stype+rtype root comm"},
	"Scatter":              {m0.Scatter, 0, spreadParams + "root comm"},
	"Scatterv":             {m0.Scatter, m0.Irregular, "_ in _ stype rbuf rcount rtype root comm"},
	"Gather":               {m0.Gather, 0, spreadParams + "root comm"},
	"Gatherv":              {m0.Gather, m0.Irregular, "_ scount stype rbuf in2 _ rtype root comm"},
	"Allgather":            {m0.Allgather, 0, "inplace+" + spreadParams + "comm"},
	"Allgatherv":           {m0.Allgather, m0.Irregular, "inplace scount stype rbuf in2 _ rtype comm"},
	"Alltoall":             {m0.Alltoall, 0, "inplace+" + spreadParams + "comm"},
	"Alltoallv":            {m0.Alltoall, m0.Irregular, "inplace in _ stype rbuf in2 _ rtype comm"},
	"Alltoallw":            {m0.Alltoall, m0.Irregular, "inplace in _ stypes rbuf in2 _ rtypes comm"},
	"Reduce":               {m0.Reduce, 0, reduceParams + "root comm"},
	"Allreduce":            {m0.Allreduce, 0, reduceParams + "comm"},
	"Reduce_scatter":       {m0.Alltoall, m0.Irregular, "_ rbuf in stype+rtype _ comm"},
	"Reduce_scatter_block": {m0.Alltoall, m0.Irregular, "_ rbuf scount+rcount stype+rtype _ comm"},
	"Scan":                 {m0.Scan, 0, reduceParams + "comm"},
	"Exscan":               {m0.Scan, m0.Irregular, "_ rbuf scount+rcount stype+rtype _ comm"},
}

var otherCalls = map[string]signature{
	"Recv":             {m0.Recv, 0, recvParams + " status"},
	"Irecv":            {m0.Recv, m0.Nonblocking, recvParams + " >"},
	"Sendrecv":         {m0.Sendrecv, 0, "sbuf scount stype dest stag " + recvParams + " status"},
	"Sendrecv_replace": {m0.Sendrecv, 0, "sbuf+rbuf scount+rcount stype+rtype dest stag source rtag comm status"},
	"Probe":            {m0.Probe, 0, "source rtag comm status"},
	"Iprobe":           {m0.Probe, m0.Polled, "source rtag comm > status"},

	"Send_init":  {m0.Send, m0.Persistent, sendParams + " >"},
	"Rsend_init": {m0.Send, m0.Persistent, sendParams + " >"},
	"Ssend_init": {m0.Send, m0.Persistent | m0.Synchronous, sendParams + " >"},
	"Bsend_init": {m0.Send, m0.Persistent | m0.Buffered, sendParams + " >"},
	"Recv_init":  {m0.Recv, m0.Persistent, recvParams + " >"},
	"Start":      {m0.Start, 0, "count=1 requests"},
	"Startall":   {m0.Start, 0, "count requests"},

	"Wait":          {m0.WaitAll, 0, "count=1 requests status"},
	"Test":          {m0.WaitAll, m0.Polled, "count=1 requests > status"},
	"Waitall":       {m0.WaitAll, 0, "count requests status"},
	"Testall":       {m0.WaitAll, m0.Polled, "count requests > status"},
	"Waitany":       {m0.WaitAny, 0, "count requests >> status"},
	"Testany":       {m0.WaitAny, m0.Polled, "count requests >> > status"},
	"Waitsome":      {m0.WaitSome, 0, "count requests >> out status"},
	"Testsome":      {m0.WaitSome, m0.Polled, "count requests >> out status"},
	"Request_free":  {m0.FreeRequest, 0, "count=1 requests"},
	"Buffer_detach": {m0.DetachBuffer, 0, "rbuf _"},
	"Finalize":      {m0.Finalize, 0, ""},

	"Comm_dup":           {m0.Dup, 0, "comm >>"},
	"Comm_dup_with_info": {m0.Dup, 0, "comm _ >>"},
	"Comm_split":         {m0.Split, 0, "comm a b >>"},
	"Comm_split_type":    {m0.Split, m0.Irregular, "comm _ _ _ >>"},
	"Comm_create":        {m0.Create, 0, "comm a >>"},
	"Comm_create_group":  {m0.CreateGroup, 0, "comm a b >>"},
	"Comm_free":          {m0.FreeComm, 0, "comm"},
	"Comm_disconnect":    {m0.FreeComm, 0, "comm"},
	"Cart_create":        {m0.CartCreate, 0, "comm a in in2 _ >>"},
	"Cart_sub":           {m0.CartSub, 0, "comm in >>"},

	"Win_create":         {m0.Dup, 0, "_ _ _ _ comm >>"},
	"Win_allocate":       {m0.Dup, 0, "_ _ _ comm rbuf >>"},
	"Win_create_dynamic": {m0.Dup, 0, "_ comm >>"},
	"Win_fence":          {m0.Barrier, 0, "_ comm"},
	"Win_free":           {m0.FreeComm, 0, "comm"},

	"Comm_rank":             {m0.RankIn, 0, "comm >"},
	"Comm_size":             {m0.SizeOf, 0, "comm >"},
	"Comm_group":            {m0.GroupOf, 0, "comm >"},
	"Group_rank":            {m0.RankIn, 0, "comm >"},
	"Group_size":            {m0.SizeOf, 0, "comm >"},
	"Group_incl":            {m0.Include, 0, "comm a in >"},
	"Group_excl":            {m0.Exclude, 0, "comm a in >"},
	"Group_range_incl":      {m0.Include, m0.Triplets, "comm a in >"},
	"Group_range_excl":      {m0.Exclude, m0.Triplets, "comm a in >"},
	"Group_union":           {m0.Union, 0, "comm a >"},
	"Group_intersection":    {m0.Intersect, 0, "comm a >"},
	"Group_difference":      {m0.Difference, 0, "comm a >"},
	"Group_translate_ranks": {m0.Translate, 0, "comm a in b out"},
	"Dims_create":           {m0.DimsCreate, 0, "a b in+out"},
	"Cartdim_get":           {m0.CartDims, 0, "comm >"},
	"Cart_coords":           {m0.CartCoords, 0, "comm a _ out"},
	"Cart_get":              {m0.CartGet, 0, "comm _ out out2 out3"},
	"Cart_rank":             {m0.CartRank, 0, "comm in >"},
	"Cart_shift":            {m0.CartShift, 0, "comm a b > >>"},
}

// signatureOf looks a call up by its name without MPI_ and _c.
func signatureOf(name string) (signature, bool) {
	if sig, ok := otherCalls[name]; ok {
		return sig, true
	}
	if rest, ok := strings.CutPrefix(name, "I"); ok && rest != "" {
		sig, ok := withNonblocking[strings.ToUpper(rest[:1])+rest[1:]]
		return signature{sig.kind, sig.flags | m0.Nonblocking, sig.params + " >"}, ok
	}
	sig, ok := withNonblocking[name]
	return sig, ok
}

// Calls that wait for no other rank, and whose results are not followed.
var (
	localPrefixes = []string{"Type_", "Info_", "Op_", "Errhandler_", "Error_", "Add_error_", "Get_", "Attr_",
		"Keyval_", "Status_", "Pack", "Unpack", "T_"}
	localSuffixes = []string{"_attr", "_keyval", "_set_name", "_get_name", "_errhandler", "_get_info", "_c2f", "_f2c"}
	localCalls    = names(`Wtime Wtick Query_thread Is_thread_main Group_free
		Group_compare Comm_compare Comm_test_inter Topo_test Test_cancelled Reduce_local Aint_add Aint_diff
		Comm_get_parent Win_get_group Win_detach Cart_map`)
)

func isLocalCall(name string) bool {
	for _, prefix := range localPrefixes {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	for _, suffix := range localSuffixes {
		if strings.HasSuffix(name, suffix) {
			return true
		}
	}
	return localCalls[name]
}
