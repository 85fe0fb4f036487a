package lower

import (
	"slices"
	"strings"

	"mpidl/extract/m0"
)

// mpi translates a call of MPI and returns its result.
func (b *builder) mpi(c callSite) *m0.Expr {
	if !b.prog.CallsMPI && b.prog.Entry == m0.None {
		b.prog.Origin = b.pos
	}
	b.prog.CallsMPI = true
	name := strings.TrimSuffix(strings.TrimPrefix(c.name, "MPI_"), "_c")
	failed := zeroOf(m0.I32)

	sig, inTable := signatureOf(name)
	switch {
	case b.prog.Header.Values[m0.ProcNull] == b.prog.Header.Values[m0.AnySource]:
		b.opaque("%s is called without mpi.h", c.name)
	case inTable:
		b.tableCall(name, sig, c)
		if slices.Contains([]m0.Kind{m0.Recv, m0.Sendrecv, m0.WaitAll, m0.WaitAny, m0.WaitSome}, sig.kind) {
			failed = apply(m0.Truncated, m0.I32)
		}
	case b.specialCall(name, c), b.typeMaker(name, c):
	case isLocalCall(name):
		b.registerCallbacks(name, c)
		if value := b.unknownFunction(c, localResult(name)); scalarType(c.result) != m0.I32 || strings.Contains(name, "2") {
			return value
		}
	default:
		b.opaque("%s is not modelled", c.name)
	}
	return apply(m0.Outcome, m0.I32, failed)
}

func localResult(name string) func(m0.Type, ...*m0.Expr) *m0.Expr {
	if name == "Wtime" {
		return data
	}
	return unmodelled
}

// registerCallbacks notes the functions that MPI may call from now on.
func (b *builder) registerCallbacks(name string, c callSite) {
	if strings.Contains(name, "set_errhandler") || name == "Errhandler_set" {
		b.prog.HandlesErrors = true
	}
	if !strings.Contains(name, "create") && !strings.HasSuffix(name, "_attr") && name != "Attr_put" {
		return
	}
	var pointers []*m0.Expr
	for _, arg := range c.args {
		if arg.Type == m0.Ptr {
			pointers = append(pointers, arg.Expr)
		}
	}
	b.emit(m0.Instr{Op: m0.Escape, Args: pointers, Reason: c.name})
	if strings.HasSuffix(name, "set_attr") || name == "Attr_put" { // a later call hands it back
		b.emit(m0.Instr{Op: m0.Expose, X: unmodelled(m0.Ptr, pointers...)})
	}
}

func (b *builder) tableCall(name string, sig signature, c callSite) {
	call := &m0.MPICall{Name: "MPI_" + name, Kind: sig.kind, Flags: sig.flags, MayNotSynchronise: name == "Win_fence"}
	words := strings.Fields(sig.params)
	if len(words) > 0 && words[0] == "count=1" {
		call.Args[m0.Count], words = m0.Int(m0.I32, 1), words[1:]
	}
	if len(words) != len(c.args) {
		b.opaque("%s is called with %d arguments, not %d", c.name, len(c.args), len(words))
		return
	}
	for i, word := range words {
		for key := range strings.SplitSeq(word, "+") {
			if role, ok := roles[key]; ok {
				call.Args[role] = c.args[i].Expr
			}
			switch {
			case key == "inplace":
				call.Args[m0.A] = binary(m0.Eq, c.args[i].Expr, convert(handle(predefined["IN_PLACE"]), c.args[i].Type))
			case key == "stypes":
				call.TypeItem = handleType(c.args[i])
			case (key == "in" || key == "in2") && sig.kind.MovesData():
				call.CountItem = handleType(c.args[i])
			}
		}
	}
	if sig.kind == m0.FreeComm {
		call.Args[m0.Comm] = load(handleType(c.args[0]), c.args[0].Expr)
	}
	switch name {
	case "Win_create":
		b.emit(m0.Instr{Op: m0.Expose, X: c.args[0].Expr})
	case "Comm_dup_with_info", "Comm_split_type":
		b.checkHints(c)
	}

	first, second := b.temp(m0.I32), b.temp(m0.I32)
	b.emitTo(first, m0.Instr{Op: m0.MPI, Call: call}).Dst2 = int(second.N)
	if i := slices.Index(words, ">"); i >= 0 {
		b.giveBack(c.args[i], first)
	}
	if i := slices.Index(words, ">>"); i >= 0 {
		b.giveBack(c.args[i], second)
	}
	switch sig.kind {
	case m0.FreeComm:
		b.giveBack(c.args[0], handle(predefined["COMM_NULL"]))
	case m0.Finalize: // nothing after it can block
		b.emit(m0.Instr{Op: m0.Exit})
	}
}

// handleType returns the type that an output parameter points to.
func handleType(out argument) m0.Type {
	if out.declared == nil || pointee(out.declared) == nil {
		return m0.I32
	}
	return scalarType(pointee(out.declared))
}

func (b *builder) giveBack(out argument, value *m0.Expr) {
	b.storeScalar(out.Expr, convert(value, handleType(out)))
}

// matcher returns a test for whether c, which has this name, is one of some calls
// and has enough arguments.
func (c callSite) matcher(name string) func(arity int, names ...string) bool {
	return func(arity int, names ...string) bool { return len(c.args) >= arity && slices.Contains(names, name) }
}

// specialCall translates the calls that need no operation of their own.
func (b *builder) specialCall(name string, c callSite) bool {
	switch is := c.matcher(name); {
	case is(0, "Abort"):
		b.emit(m0.Instr{Op: m0.Exit})
	case is(0, "Comm_call_errhandler", "Win_call_errhandler"):
		// The default handler ends the job. What one of the program's does is not followed.
		returns := b.newLabel()
		b.unless(binary(m0.Eq, apply(m0.Outcome, m0.I32, truth(unmodelled(m0.I32))), zeroOf(m0.I32)), returns, nil)
		b.emit(m0.Instr{Op: m0.Exit})
		b.place(returns)
	case is(3, "Info_set"):
		b.noteHint(c.args[1], c.args[2])
	case is(0, "Init", "Init_thread"):
		b.storeScalar(b.hidden("initialized"), m0.Int(m0.I32, 1))
		if len(c.args) == 4 { // all ranks run on one library
			b.giveBack(c.args[3], apply(m0.Provided, m0.I32, c.args[2].Expr))
		}
	case is(1, "Initialized"):
		b.giveBack(c.args[0], load(m0.I32, b.hidden("initialized")))
	case is(1, "Finalized"):
		b.giveBack(c.args[0], zeroOf(m0.I32))
	case is(3, "Get_count"):
		length := load(m0.I32, offset(c.args[0].Expr, b.prog.Header.LengthOffset))
		b.giveBack(c.args[2], apply(m0.Elements, m0.I32, length, c.args[1].Expr))
	case is(2, "Type_size"):
		b.giveBack(c.args[1], apply(m0.TypeSize, m0.I32, c.args[0].Expr))
	case is(3, "Type_contiguous"):
		b.giveBack(c.args[2], apply(m0.Contiguous, m0.I32, c.args[0].Expr, c.args[1].Expr))
	case is(0, "Type_commit", "Buffer_attach", "Free_mem", "Put", "Accumulate", "Pcontrol"):
	case is(3, "Alloc_mem"):
		b.storeScalar(c.args[2].Expr, b.alloc())
	case is(2, "Get_address", "Address"):
		// A derived datatype may now lead here from any buffer.
		b.storeScalar(b.hidden("described"), c.args[0].Expr)
		b.giveBack(c.args[1], unmodelled(m0.I64))
	case is(1, "Get"):
		b.emit(m0.Instr{Op: m0.Expose, X: c.args[0].Expr})
	case is(0, "Get_accumulate"):
		b.opaque("%s is not modelled", c.name)
	case is(2, "Win_attach"):
		b.emit(m0.Instr{Op: m0.Expose, X: c.args[1].Expr})
	default:
		return false
	}
	return true
}
