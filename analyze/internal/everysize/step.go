package everysize

import "mpidl/extract/m0"

// advance runs the process until it has to wait for the other classes.
func (x *exec) advance() {
	for x.status == running {
		x.step()
	}
}

func (x *exec) step() {
	in := x.Instr()
	if in.Op == m0.Enter && x.Top().Fn.Loops[in.Loop].Quiet && x.skipQuietly(in.Loop) || x.local(in) {
		return
	}
	switch in.Op {
	case m0.Jump:
		x.closeTrip(in)
	case m0.Branch:
		x.branch(in)
	case m0.Call:
		x.call(in)
	case m0.Return:
		x.leave()
	case m0.Exit:
		x.status = exited
	case m0.MPI:
		x.communicate(in)
	default:
		x.giveUp("something is not modelled")
	}
}

// local runs an instruction and moves on, if it neither decides, calls, closes a
// loop nor involves another rank.
func (x *exec) local(in *m0.Instr) bool {
	x.spend(1)
	switch in.Op {
	case m0.Nop:
	case m0.Assign:
		x.Set(in.Dst, x.eval(in.X))
	case m0.Store:
		x.assign(in)
	case m0.Copy, m0.Zero, m0.Forget:
		x.transfer(in)
	case m0.Alloc:
		x.Set(in.Dst, value{kind: pointer, id: ^int32(len(x.Heap))})
		x.Heap = append(x.Heap, object{place: in.Place})
	case m0.Enter:
		x.enterLoop(in.Loop)
	case m0.Jump:
		if in.Then <= x.Top().PC {
			return false
		}
		x.Top().PC = in.Then
		return true
	case m0.MPI:
		if !x.callLocally(in) {
			return false
		}
	default:
		return false
	}
	x.Top().PC++
	return true
}

// callLocally makes an MPI call if it depends on no other rank.
func (x *exec) callLocally(in *m0.Instr) bool {
	call := in.Call
	if !call.Kind.Local() {
		return x.waitsForNothing(in)
	}
	var result value
	if _, ok := x.communicator(call); ok && call.Kind == m0.RankIn {
		result = numberOf(x.class.rank())
	} else if ok && call.Kind == m0.SizeOf {
		result = numberOf(x.size())
	}
	for _, out := range call.Args[m0.OutList:] {
		x.forgetAll(in, out)
	}
	x.Set(in.Dst, result)
	x.Set(in.Dst2, value{})
	return true
}

// communicator returns the id of a call's communicator, if that is the world or
// a duplicate of it.
func (x *exec) communicator(call *m0.MPICall) (id int64, ok bool) {
	v := x.eval(call.Args[m0.Comm])
	h := m0.Handle(v.c)
	return h.ID(), v.kind == handle && h.Class() == m0.CommClass && (h.ID() == m0.World || h.ID() > m0.Self)
}

func (x *exec) branch(in *m0.Instr) {
	switch cond := x.truth(in.X); {
	case cond.isInt():
		x.GoTo(in, cond.c != 0)
	case x.skipQuietly(m0.None):
	case cond.kind == shared:
		x.status = deciding
	default:
		x.giveUp("communication depends on a value that may differ from rank to rank")
	}
}

// call enters a function, or passes over it.
func (x *exec) call(in *m0.Instr) {
	target := x.eval(in.X)
	if target.kind != function || len(x.Frames) > mostFrames {
		x.giveUp("a call is not followed")
	}
	fn := x.prog.Funcs[target.c]
	if fn.Quiet && fn.Recursive {
		x.smash(fn.Writes)
		x.Set(in.Dst, value{})
		x.Top().PC++
		return
	}
	args := make([]value, min(len(fn.Params), len(in.Args)))
	for i := range args {
		args[i] = x.eval(in.Args[i])
	}
	x.spend(len(fn.Slots) / 8)
	x.push(fn)
	for i, arg := range args {
		x.Set(fn.Params[i], arg)
	}
}

func (x *exec) leave() {
	result := x.eval(x.Instr().X)
	if x.Pop(); len(x.Frames) == 0 {
		x.giveUp("the program runs off its end")
	}
	x.Set(x.Instr().Dst, result)
	x.Top().PC++
}
