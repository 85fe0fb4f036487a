package lower

import (
	"slices"
	"strings"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/libc"
	"mpidl/extract/m0"
	"mpidl/extract/mpi"
)

// An mpiSite is a call with its row of the table.
type mpiSite struct {
	libc.CallSite
	mpi.Call
}

// with returns the arguments that have a role.
func (c mpiSite) with(role string) (args []libc.Argument) {
	for _, i := range c.Params(role) {
		args = append(args, c.Args[i])
	}
	return args
}

// mpi translates a call of MPI and returns its result.
func (b *builder) mpi(site libc.CallSite) *m0.Expr {
	if !b.Prog.CallsMPI && b.Prog.Entry == m0.None {
		b.Prog.Origin = b.Pos
	}
	b.Prog.CallsMPI = true
	row, inTable := mpi.Lookup(site.Callee)
	c := mpiSite{site, row}
	switch arity, known := c.Arity(); {
	case b.Prog.Header.Values[m0.ProcNull] == b.Prog.Header.Values[m0.AnySource]:
		b.Opaque("%s is called without mpi.h", c.Callee)
	case !inTable:
		b.Opaque("%s is not modelled", c.Callee)
	case known && arity != len(c.Args):
		b.Opaque("%s is called with %d arguments, not %d", c.Callee, len(c.Args), arity)
	case c.Model == mpi.Opaque:
		return b.classifiedCall(c)
	default:
		return b.modelledCall(c)
	}
	return succeeded()
}

// classifiedCall translates a call of which only the row in the table is known.
func (b *builder) classifiedCall(c mpiSite) *m0.Expr {
	result := b.opaqueCall(c.CallSite, "%s is not modelled", c.Callee)
	in := &b.Fn.Code[len(b.Fn.Code)-1]
	in.Callee.MPI = true
	for _, comm := range c.with("comm") {
		if in.X = comm.Expr; c.with("freed") != nil {
			in.X = ir.Load(handleType(comm), comm.Expr)
		}
	}
	if ctype.Scalar(c.Result) == m0.I32 {
		return succeeded()
	}
	return result
}

func succeeded() *m0.Expr { return ir.Apply(m0.Outcome, m0.I32, ir.Zero(m0.I32)) }

func (b *builder) modelledCall(c mpiSite) *m0.Expr {
	b.lastingEffects(c)
	switch c.Model {
	case mpi.Operation:
		if b.operation(c); slices.Contains([]m0.Kind{m0.Recv, m0.Sendrecv, m0.WaitAll, m0.WaitAny, m0.WaitSome}, c.Kind) {
			return ir.Apply(m0.Outcome, m0.I32, ir.Apply(m0.Truncated, m0.I32))
		}
	case mpi.ByRoles:
		b.makeType(c)
	case mpi.Unfollowed:
		if value := b.UnknownFunction(c.CallSite, ir.Unmodelled); c.Traits&mpi.Answers != 0 {
			return value
		}
	case mpi.Special:
		return b.specialCall(c)
	}
	if c.onFile() {
		return b.fileCall(c)
	}
	return succeeded()
}

// lastingEffects notes what MPI may do from now on with what a call gives it.
func (b *builder) lastingEffects(c mpiSite) {
	if c.with("handler") != nil {
		b.Prog.HandlesErrors = true
	}
	if callbacks := c.with("callback"); callbacks != nil {
		atErrors := strings.Contains(strings.ToLower(c.Callee), "errhandler")
		b.Prog.OwnHandler = b.Prog.OwnHandler || atErrors
		b.Emit(m0.Instr{Op: m0.Escape, Args: libc.Values(callbacks), Reason: c.Callee, Unchecked: !atErrors})
	}
	for _, arg := range c.with("attribute") {
		b.Emit(m0.Instr{Op: m0.Expose, X: ir.Unmodelled(m0.Ptr, arg.Expr)})
	}
	for _, arg := range c.with("exposed") {
		b.expose(arg.Expr)
	}
	if c.Class == mpi.Access {
		for _, arg := range c.with("sbuf") {
			b.Store(b.Hidden("remote"), ir.PointersIn(arg.Expr))
		}
	}
	if c.with("hints") != nil {
		b.checkHints(c.CallSite)
	}
}

// expose lets other ranks read and write an object. Any pointer that is put, or that
// lies in such an object, may turn up in it.
func (b *builder) expose(addr *m0.Expr) {
	b.Emit(m0.Instr{Op: m0.Expose, X: addr})
	b.Store(b.Hidden("remote"), ir.PointersIn(addr))
	b.Forget(addr, nil, madeOf(m0.Other, ir.Load(m0.Ptr, b.Hidden("remote"))))
}

// operandOf says where an MPICall holds the argument of a role.
var operandOf = map[string]m0.Role{
	"comm": m0.Comm, "win": m0.Comm, "file": m0.Comm, "group": m0.Comm, "message": m0.A, "tag": m0.SendTag,
	"dest": m0.Dest, "stag": m0.SendTag, "source": m0.Source, "rtag": m0.RecvTag, "root": m0.Root,
	"sbuf": m0.SendBuf, "scount": m0.SendCount, "scounts": m0.InList, "stype": m0.SendType, "stypes": m0.SendType,
	"rbuf": m0.RecvBuf, "rcount": m0.RecvCount, "rcounts": m0.InList2, "rtype": m0.RecvType, "rtypes": m0.RecvType,
	"op": m0.Reduction, "count": m0.Count, "requests": m0.Requests, "status": m0.Status, "a": m0.A, "b": m0.B,
	"in": m0.InList, "in2": m0.InList2, "out": m0.OutList, "out2": m0.OutList2, "out3": m0.OutList3,
}

func newMPICall(c mpiSite) *m0.MPICall {
	call := &m0.MPICall{Name: c.Name, Kind: c.Kind, Flags: c.Flags, Form: c.Form, MayNotSynchronise: c.Kind == m0.Barrier && c.Flow != mpi.FromAll}
	call.OnFile = c.onFile()
	for i, role := range c.Roles() {
		if operand, ok := operandOf[role]; ok {
			call.Args[operand] = c.Args[i].Expr
		}
	}
	if call.Args[m0.Requests] != nil && call.Args[m0.Count] == nil {
		call.Args[m0.Count] = m0.Int(m0.I32, 1)
	}
	for i, role := range []string{"sdispls", "rdispls"} {
		for _, arg := range c.with(role) {
			call.Displacements[i], call.DisplacementItem = arg.Expr, handleType(arg)
		}
	}
	for _, arg := range c.with("rbuf") {
		call.Member = arg.Extent
	}
	for _, arg := range c.with("inplace") {
		call.Args[m0.A] = ir.Binary(m0.Eq, arg.Expr, ir.Convert(ir.Handle(predefined["IN_PLACE"]), arg.Type))
	}
	for _, arg := range c.with("stypes") {
		call.TypeItem = handleType(arg)
	}
	for _, arg := range append(c.with("scounts"), c.with("rcounts")...) {
		call.CountItem = handleType(arg)
	}
	for _, arg := range c.with("freed") {
		role := m0.Comm
		if c.Form == m0.Matched {
			role = m0.A
		}
		call.Args[role] = ir.Load(handleType(arg), arg.Expr)
	}
	switch {
	case c.Kind == m0.Barrier || c.Kind == m0.Background: // the data of a file or a window do not travel
		call.Args = [m0.NumRoles]*m0.Expr{m0.Comm: call.Args[m0.Comm]}
	case c.Kind == m0.Dup && c.Flags&m0.Nonblocking != 0:
		call.Args[m0.RecvBuf] = c.with("made")[0].Expr
	}
	return call
}

// emitCall returns the slots of the call's results.
func (b *builder) emitCall(call *m0.MPICall) (first, second *m0.Expr) {
	first, second = b.Temp(m0.I32), b.Temp(m0.I32)
	b.EmitTo(first, m0.Instr{Op: m0.MPI, Call: call}).Dst2 = int(second.N)
	return first, second
}

func (b *builder) operation(c mpiSite) {
	call := newMPICall(c)
	if c.Kind == m0.FreeComm { // freeing a window is a barrier, but for the hint no_locks
		call.MayNotSynchronise = c.Name != "MPI_Win_free" || b.Symbols.Mentions("MPI_Info_set", "PMPI_Info_set")
	}
	if c.Class == mpi.Collective && c.Flags&m0.Persistent != 0 {
		// Making it is a collective. Its starts match only each other, as on a communicator of their own.
		_, call.Args[m0.Comm] = b.emitCall(&m0.MPICall{Name: c.Name, Kind: m0.Dup, MayNotSynchronise: true, Args: [m0.NumRoles]*m0.Expr{m0.Comm: call.Args[m0.Comm]}})
	}
	first, second := b.emitCall(call)
	for _, out := range c.with("weights") {
		b.Forget(out.Expr, nil, ir.Unmodelled(m0.Other))
	}
	for _, out := range slices.Concat(c.with("request"), c.with("flag"), c.with("result")) {
		b.giveBack(out, first)
	}
	for _, out := range append(c.with("made"), c.with("result2")...) {
		b.giveBack(out, second)
	}
	for _, out := range c.with("freed") {
		null := predefined["COMM_NULL"]
		if c.Form == m0.Matched {
			null = predefined["MESSAGE_NULL"]
		}
		b.giveBack(out, ir.Handle(null))
	}
	if c.Kind == m0.DetachBuffer {
		b.detach(c)
	}
	if c.Kind == m0.Dup && c.with("rbuf") != nil {
		b.windowMemory(c)
	}
	if c.Kind == m0.Finalize { // nothing after it can block
		b.Emit(m0.Instr{Op: m0.Exit})
	}
}

// windowMemory hands over memory that MPI has allocated for a window.
func (b *builder) windowMemory(c mpiSite) {
	memory := b.Alloc()
	b.expose(memory)
	b.Store(c.with("rbuf")[0].Expr, memory)
}

// detach hands back the attached buffer, which MPI has used as it liked.
func (b *builder) detach(c mpiSite) {
	buffer, size := ir.Load(m0.Ptr, b.State("attached")), ir.Load(m0.I64, b.State("attached bytes"))
	b.Forget(buffer, size, ir.Unmodelled(m0.Other))
	b.Store(c.Args[0].Expr, buffer)
	b.giveBack(c.Args[1], size)
	b.attach(ir.Zero(m0.Ptr), ir.Zero(m0.I64))
}

func (b *builder) attach(buffer, size *m0.Expr) {
	b.Store(b.State("attached"), buffer)
	b.Store(b.State("attached bytes"), ir.Convert(size, m0.I64))
}

// handleType returns the type that an output parameter points to.
func handleType(out libc.Argument) m0.Type {
	if out.Declared == nil || ctype.Pointee(out.Declared) == nil {
		return m0.I32
	}
	return ctype.Scalar(ctype.Pointee(out.Declared))
}

func (b *builder) giveBack(out libc.Argument, value *m0.Expr) {
	b.Store(out.Expr, ir.Convert(value, handleType(out)))
}

// specialCall translates the calls that are each of their own kind.
func (b *builder) specialCall(c mpiSite) *m0.Expr {
	result := func(value *m0.Expr) { b.giveBack(c.with("result")[0], value) }
	switch strings.TrimPrefix(c.Name, "MPI_") {
	case "Wtime":
		return b.Clock(c.CallSite)
	case "Abort":
		b.Emit(m0.Instr{Op: m0.Exit})
	case "Comm_call_errhandler", "Win_call_errhandler":
		// The default handler ends the job. What one of the program's does is not followed.
		returns := b.NewLabel()
		b.Unless(ir.Binary(m0.Eq, ir.Apply(m0.Outcome, m0.I32, ir.Truth(ir.Unmodelled(m0.I32))), ir.Zero(m0.I32)), returns, nil)
		b.Emit(m0.Instr{Op: m0.Exit})
		b.Place(returns)
	case "Info_set":
		b.noteHint(c.Args[1], c.Args[2])
	case "Init", "Init_thread":
		if b.usesSessions() {
			b.Opaque("sessions beside %s are not modelled", c.Callee)
		}
		if b.Store(b.Hidden("initialized"), m0.Int(m0.I32, 1)); c.with("result") != nil {
			result(ir.Apply(m0.Provided, m0.I32, c.Args[2].Expr)) // all ranks run on one library
		}
	case "Session_init", "Session_finalize", "Group_from_session_pset", "Comm_create_from_group":
		b.sessionCall(c)
	case "Win_shared_query":
		for _, out := range c.with("result") {
			b.giveBack(out, ir.Unmodelled(handleType(out)))
		}
		b.windowMemory(c)
	case "Test_cancelled":
		result(ir.Binary(m0.Eq, ir.Load(m0.I32, ir.Offset(c.Args[0].Expr, b.Prog.Header.TagOffset)), m0.Int(m0.I32, m0.CancelledTag)))
	case "Initialized":
		result(ir.Load(m0.I32, b.Hidden("initialized")))
	case "Finalized":
		result(ir.Zero(m0.I32))
	case "Get_count":
		length := ir.Load(m0.I32, ir.Offset(c.Args[0].Expr, b.Prog.Header.LengthOffset))
		result(ir.Apply(m0.Elements, m0.I32, length, c.Args[1].Expr))
	case "Type_size":
		result(ir.Apply(m0.TypeSize, m0.I32, c.Args[0].Expr))
	case "Type_contiguous":
		result(ir.Apply(m0.Contiguous, m0.I32, c.Args[0].Expr, c.Args[1].Expr))
	case "Alloc_mem":
		b.Store(c.Args[2].Expr, b.Alloc())
	case "Buffer_attach":
		b.attach(c.Args[0].Expr, c.Args[1].Expr)
	case "Get_address", "Address":
		// A derived datatype may now lead here from any buffer.
		b.Store(b.Hidden("described"), c.Args[0].Expr)
		b.Store(b.Hidden("numbered"), c.Args[0].Expr)
		result(ir.Convert(c.Args[0].Expr, m0.I64))
	case "Get_processor_name":
		for i, name := range []string{m0.HostName, m0.HostNameLength} {
			b.UnknownFunction(libc.CallSite{Callee: c.Callee, Args: c.Args[i : i+1], Result: c.Result}, func(t m0.Type, reach ...*m0.Expr) *m0.Expr {
				e := ir.Unmodelled(t, reach...)
				e.Name = name
				return e
			})
		}
	case "Aint_add":
		return ir.Binary(m0.Add, ir.Convert(c.Args[0].Expr, m0.I64), ir.Convert(c.Args[1].Expr, m0.I64))
	case "Aint_diff":
		return ir.Binary(m0.Sub, ir.Convert(c.Args[0].Expr, m0.I64), ir.Convert(c.Args[1].Expr, m0.I64))
	case "Pack", "Unpack":
		if !b.pack(c) {
			b.UnknownFunction(c.CallSite, ir.Unmodelled)
		}
	default:
		b.Opaque("%s is not modelled", c.Callee)
	}
	return succeeded()
}
