package everysize

import (
	"slices"

	"mpidl/analyze/internal/memory"
	"mpidl/extract/m0"
)

// A rendezvous is what has to agree among the calls of one collective.
type rendezvous struct {
	name string
	comm int64
	root linear
}

// meet makes the collective that all ranks have come to.
func (a *attempt) meet() {
	t := a.team
	if !t.all(meeting) {
		a.suspect("a collective is not called by all ranks")
	}
	common := a.run(t[0]).rendezvous()
	for _, p := range t[1:] {
		x := a.run(p)
		own := x.rendezvous()
		if same, _ := x.zero(own.root.minus(common.root)); !same || own.name != common.name || own.comm != common.comm {
			a.suspect("the ranks call different collectives")
		}
	}
	if t[0].Instr().Call.Kind.MovesData() {
		a.compareCounts(common.root)
	}
	// With nothing open, the collective lies between two segments.
	within := slices.ContainsFunc(t, func(p *process) bool { return !p.closed() })
	if !within {
		a.cut()
	}
	a.keptIdle, a.talks = false, true
	result := a.resultOf(t[0].Instr().Call)
	for _, p := range t {
		if within {
			p.meetings = append(p.meetings, p.steps)
			p.steps++
		}
		a.run(p).leaveCollective(result, common.root)
	}
}

func (x *exec) rendezvous() rendezvous {
	call := x.Instr().Call
	if call.Kind.MakesComm() && call.Kind != m0.Dup {
		x.giveUp("a communicator is not the world")
	}
	r := rendezvous{name: call.Name, comm: x.requireCommunicator(call)}
	if call.Args[m0.Root] != nil {
		r.root = x.requireRank(x.eval(call.Args[m0.Root]))
	}
	if r.root.r != 0 {
		x.suspect("the ranks name different roots")
	}
	return r
}

// resultOf returns what a collective gives all ranks alike, if anything.
func (a *attempt) resultOf(call *m0.MPICall) cell {
	if call.Kind == m0.Dup {
		a.comms++
		return cell{Value: handleOf(m0.CommClass, m0.Self+a.comms)}
	}
	if call.Kind != m0.Bcast && call.Kind != m0.Allreduce || call.Flags != 0 {
		return cell{}
	}
	result := cell{Size: memory.Endless, Value: a.terms.atom()}
	for _, p := range a.team {
		if own := p.Instr().Call; own.Args[m0.RecvBuf] != nil {
			_, bytes, plain := a.run(p).layout(own, m0.RecvCount, m0.RecvType)
			if !plain || bytes == memory.Endless || result.Size != memory.Endless && result.Size != bytes {
				return cell{}
			}
			result.Size = bytes
		}
	}
	return result
}

func (x *exec) leaveCollective(result cell, root linear) {
	in := x.Instr()
	if x.exposed != 0 && x.hearsFrom(in.Call, root == *x.master) {
		x.exposed = 0
	}
	if buffer, room := x.spoil(in); result.Size > 0 && room > 0 {
		x.write(in, buffer, room, result)
	}
	x.Set(in.Dst, completed()) // one that need not block is taken to
	x.Set(in.Dst2, result.Value)
	x.status, x.idling = running, idling{}
	x.Top().PC++
}

// hearsFrom reports whether the rank cannot leave a collective before the master has
// entered it. One with nothing to move need not wait, and nor need MPI_Win_fence.
func (x *exec) hearsFrom(call *m0.MPICall, masterIsRoot bool) bool {
	switch kind := call.Kind; {
	case call.Flags != 0:
	case kind == m0.Barrier:
		return !call.MayNotSynchronise
	case kind == m0.Allgather, kind == m0.Alltoall, kind == m0.Allreduce, masterIsRoot && (kind == m0.Bcast || kind == m0.Scatter):
		bytes := x.bytes(call, m0.RecvCount, m0.RecvType)
		return bytes.kind == number && bytes.tame() && x.surely(bytes.add(-1))
	}
	return false
}
