// Package m0test builds small M0 programs, for the tests of the packages that run them.
package m0test

import "mpidl/extract/m0"

// Any is MPI_ANY_SOURCE, as a peer.
const Any = -2

// Int returns an I32.
func Int(n int) *m0.Expr { return m0.Int(m0.I32, int64(n)) }

// Slot returns the I32 in slot n. Slot 0 holds the rank.
func Slot(n int) *m0.Expr { return &m0.Expr{Op: m0.SlotOf, Type: m0.I32, N: int64(n)} }

// Data returns an I32 that only a run can tell.
func Data() *m0.Expr { return &m0.Expr{Op: m0.Data, Type: m0.I32} }

// Binary applies an operator to two I32.
func Binary(op m0.ExprOp, x, y *m0.Expr) *m0.Expr { return &m0.Expr{Op: op, Type: m0.I32, X: x, Y: y} }

// Code is instructions whose targets count from the first of them.
type Code []m0.Instr

func instr(in m0.Instr) Code {
	in.Dst, in.Dst2 = m0.None, m0.None
	return Code{in}
}

// Assign gives slot n a value.
func Assign(n int, value *m0.Expr) Code {
	return Code{{Op: m0.Assign, Dst: n, Dst2: m0.None, X: value}}
}

// Exit ends the job.
func Exit() Code { return instr(m0.Instr{Op: m0.Exit}) }

// Call makes a call on MPI_COMM_WORLD.
func Call(kind m0.Kind, flags m0.Flags, args map[m0.Role]*m0.Expr) Code {
	call := &m0.MPICall{Name: "MPI", Kind: kind, Flags: flags}
	call.Args[m0.Comm] = &m0.Expr{Op: m0.HandleOf, Type: m0.I32, N: int64(m0.NewHandle(m0.CommClass, m0.World))}
	for role, arg := range args {
		call.Args[role] = arg
	}
	return instr(m0.Instr{Op: m0.MPI, Call: call, MessagesAhead: true})
}

// Send is a standard send.
func Send(to, tag int) Code {
	return Call(m0.Send, 0, map[m0.Role]*m0.Expr{m0.Dest: Int(to), m0.SendTag: Int(tag)})
}

// Recv is a blocking receive.
func Recv(from, tag int) Code {
	source := Int(from)
	if from == Any {
		source = &m0.Expr{Op: m0.Named, Type: m0.I32, N: int64(m0.AnySource)}
	}
	return Call(m0.Recv, 0, map[m0.Role]*m0.Expr{m0.Source: source, m0.RecvTag: Int(tag)})
}

// Bcast broadcasts so many bytes from rank 0.
func Bcast(bytes int) Code {
	each := &m0.Expr{Op: m0.HandleOf, Type: m0.I32, N: int64(m0.Datatype(0, m0.U8, 1))}
	return Call(m0.Bcast, 0, map[m0.Role]*m0.Expr{
		m0.Root: Int(0), m0.SendCount: Int(bytes), m0.RecvCount: Int(bytes), m0.SendType: each, m0.RecvType: each,
	})
}

// Then joins pieces of code.
func Then(pieces ...Code) Code {
	var all Code
	for _, piece := range pieces {
		start := len(all)
		for _, in := range piece {
			in.Then, in.Else, in.Join = in.Then+start, in.Else+start, in.Join+start
			all = append(all, in)
		}
	}
	return all
}

// If runs the body when cond holds.
func If(cond *m0.Expr, body ...Code) Code {
	past := 1 + len(Then(body...))
	return Then(instr(m0.Instr{Op: m0.Branch, X: cond, Then: 1, Else: past, Join: past}), Then(body...))
}

// On runs the body on one rank.
func On(rank int, body ...Code) Code { return If(Binary(m0.Eq, Slot(0), Int(rank)), body...) }

// Repeat runs the body so many times, counting in slot n. Such loops do not nest.
func Repeat(n int, trips *m0.Expr, body ...Code) Code {
	loop := If(Binary(m0.Lt, Slot(n), trips), Then(body...), Assign(n, Binary(m0.Add, Slot(n), Int(1))), instr(m0.Instr{Op: m0.Jump}))
	loop[len(loop)-1].Then = 0
	return Then(Assign(n, Int(0)), instr(m0.Instr{Op: m0.Enter}), loop)
}

// Program returns the program that finds its rank, runs the code and finalizes.
// It has four slots, which are live throughout.
func Program(code ...Code) *m0.Program {
	rank := Call(m0.RankIn, 0, nil)
	rank[0].Dst = 0
	f := &m0.Func{Code: Then(rank, Then(code...), Call(m0.Finalize, 0, nil), instr(m0.Instr{Op: m0.Return}))}
	for range 4 {
		f.Slots = append(f.Slots, m0.Slot{Live: m0.Ranges{{First: 0, Last: len(f.Code)}}})
	}
	for pc := range f.Code {
		in := &f.Code[pc]
		if in.ID, in.Pos.Line = pc+1, pc; in.Op != m0.Jump {
			continue
		}
		loop := m0.Loop{Head: in.Then, End: pc, Test: in.Then, Counted: true, Quiet: true}
		for _, inside := range f.Code[in.Then:pc] {
			loop.Quiet = loop.Quiet && !inside.Communicates()
		}
		in.Loop, f.Code[in.Then-1].Loop, f.Loops = len(f.Loops), len(f.Loops), append(f.Loops, loop)
	}
	p := &m0.Program{Funcs: []*m0.Func{f}}
	p.Header.Values = [m0.NumNames]int64{m0.AnySource: Any, m0.AnyTag: -1, m0.ProcNull: -1, m0.Undefined: -32766}
	return p
}
