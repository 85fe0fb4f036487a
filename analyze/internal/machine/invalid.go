package machine

import (
	"fmt"
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// checkRank stops the process if a rank that it names does not exist.
func (x *Actor) checkRank(in *m0.Instr, comm int32, among *topology.Group, rank sym.Value) bool {
	switch {
	case rank.IsInt() && 0 <= rank.N && rank.N < int64(among.Size()):
		return true
	case x.Prog.HandlesErrors || !rank.IsInt():
		x.lose(in, "%s is given a rank that does not exist, and what follows the error is not modelled", in.Call.Name)
	default:
		x.invalid(witness.Stop{Kind: witness.BadRank, Comm: comm, Peer: int32(max(min(rank.N, math.MaxInt32), math.MinInt32)), Tag: among.Size()})
	}
	return false
}

func (x *Actor) invalid(stop witness.Stop) {
	stop.At, stop.Posted = x.p.Instr(), x.p.Instr()
	x.m.Communicates, x.p.Status, x.p.more().invalid = true, Invalid, stop
}

// refuseCall stops the process at a call that is certain to end the job in an error.
func (x *Actor) refuseCall(format string, args ...any) {
	x.invalid(witness.Stop{Kind: witness.Refused, Peer: m0.NoPeer, Fault: fmt.Sprintf(format, args...)})
}

// refuseCommunicator stops the process at a call whose handle is no communicator of its own.
func (x *Actor) refuseCommunicator(in *m0.Instr, handle sym.Value) {
	if handle == sym.HandleOf(m0.CommClass, m0.None) && !x.Prog.HandlesErrors && !in.Call.OnFile {
		x.refuseCall("with a null handle")
	} else {
		x.lose(in, "the communicator, window or file of %s is null or not valid", in.Call.Name)
	}
}

// communicatorOf returns the communicator of a call, or nil if the process has to stop.
func (x *Actor) communicatorOf(in *m0.Instr) (int32, *topology.Communicator) {
	handle, ok := x.need(in, in.Call.Args[m0.Comm], sym.Span{Lo: 1}, "the communicator")
	comm := x.LookUp(handle)
	if ok && comm == nil {
		x.refuseCommunicator(in, handle)
	}
	return int32(m0.Handle(handle.N).ID()), comm
}
