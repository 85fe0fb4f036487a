package pointsto

import "mpidl/extract/m0"

// transfer lets the pointers in what an MPI call sends arrive in each buffer that a
// call of its kind fills. Datatypes are not compared, since MPI does not check them.
// A buffer that holds no pointer adds nothing.
func (r *Result) transfer(fn int, in *m0.Instr) {
	call, kind := in.Call, in.Call.Kind
	if kind.Transfers() {
		kind = m0.Send
	} else if !kind.MovesData() {
		return
	}
	underWay := r.result(operation{kind: sending, operand: int64(kind)}, func(int) {})
	send := func(addr *m0.Expr, role m0.Role) {
		r.include(r.load(r.buffer(fn, call, addr, role)).node, underWay.node)
	}
	from := call.Args[m0.SendBuf]
	send(from, m0.SendBuf)
	if kind.Collective() && from != nil && from.Op != m0.LocalAt && from.Op != m0.GlobalAt { // it may be MPI_IN_PLACE
		send(call.Args[m0.RecvBuf], m0.RecvBuf)
	}
	arrives := underWay
	if kind.Reduces() || call.Flags&m0.Irregular != 0 { // it may be computed with
		arrives = arrives.plus(anywhere)
	}
	to, size := r.buffer(fn, call, call.Args[m0.RecvBuf], m0.RecvBuf)
	r.store(to, size, arrives)
}

// buffer returns where the data of a role lie, if they are given as addr, which may be nil.
func (r *Result) buffer(fn int, call *m0.MPICall, addr *m0.Expr, role m0.Role) (_ pointer, size int64) {
	at := r.value(fn, addr)
	size, forwards := BufferSize(call, role)
	if forwards || addr == nil {
		return at, size
	}
	if _, datatype := amount(call, role); datatype == nil || datatype.Op != m0.HandleOf {
		at = r.join(at, r.load(r.addressOf(r.prog.Addresses), m0.NoEnd))
	}
	return at.plus(anywhere), m0.NoEnd
}

func amount(call *m0.MPICall, role m0.Role) (count, datatype *m0.Expr) {
	if role == m0.SendBuf {
		return call.Args[m0.SendCount], call.Args[m0.SendType]
	}
	return call.Args[m0.RecvCount], call.Args[m0.RecvType]
}

// BufferSize returns the bytes, maybe NoEnd, of the SendBuf or RecvBuf of a call, and
// whether they start at its address. A derived datatype or a displacement may lead
// backwards too.
func BufferSize(call *m0.MPICall, role m0.Role) (size int64, forwards bool) {
	count, datatype := amount(call, role)
	if datatype == nil || datatype.Op != m0.HandleOf || call.Flags&m0.Irregular != 0 {
		return m0.NoEnd, false
	}
	_, item, ok := m0.Handle(datatype.N).Layout()
	if kind := call.Kind; !ok || !kind.Transfers() && kind != m0.Bcast && !kind.Reduces() { // it may hold the count for each rank
		return m0.NoEnd, true
	}
	return Times(count, item), true
}

// Times returns the bytes of a number of items, or NoEnd if that is not known.
func Times(count *m0.Expr, item int64) int64 {
	if n := Size(count); item > 0 && n < m0.NoEnd/item {
		return n * item
	}
	return m0.NoEnd
}
