package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A lock keeps a rank waiting for good only if its holder waits too. So unless
// Config.LocksWait is set, every lock is granted at once, which only adds executions,
// and the machine looks out for a contest: two epochs that exclude each other, with
// no barrier between them, in one of which the holder makes a call that may wait.
// It then gives up, and the search is made again with each grant as an Option.
//
// An epoch is a request, which is Done once it has the lock. When it has ended it is Idle,
// and stays until the next barrier.

// A contest leaves it open whether MPI takes a lock when it is asked to, or later, and
// whom it lets wait behind whom. The search tries only the first, so it then proves
// no more than Guarded.

func isEpoch(r *match.Request) bool { return r.Kind == match.Locking }

func (x *Actor) lock(in *m0.Instr) {
	epoch, ok := x.epochOf(in)
	switch {
	case !ok:
	case epoch.Peer == m0.NoPeer:
		x.Succeed(in)
	case x.m.LocksWait:
		x.m.assumeArguments(in)
		epoch.Done = false // it keeps the target, which a merge of states could make unknown again
		x.p.Add(epoch)
		x.p.Status = Choosing
	default:
		x.p.Add(epoch)
		x.lookForContest(&epoch)
		x.Succeed(in)
	}
}

// epochOf returns the one that a call begins or ends. Its Peer is m0.Any for all
// ranks, or for one that is not known.
func (x *Actor) epochOf(in *m0.Instr) (r match.Request, ok bool) {
	id, comm := x.communicatorOf(in)
	if comm == nil {
		return r, false
	}
	r = match.Request{Kind: match.Locking, At: in, Comm: id, Peer: m0.Any, Done: true}
	if kind := x.s.Facts.Resolve(x.Eval(in.Call.Args[m0.A])); kind.Kind != sym.Unset {
		x.Log.Pin(kind)
		if r.Exclusive = !kind.IsInt() || kind.N == x.Prog.Header.ExclusiveLock; !kind.IsInt() && x.m.LocksWait {
			x.lose(in, "the type of this lock is not known")
			return r, false
		}
	}
	target := x.s.Facts.Resolve(x.Eval(in.Call.Args[m0.B]))
	if target.Kind == sym.Term && x.m.LocksWait {
		if target, ok = x.need(in, in.Call.Args[m0.B], sym.Span{Hi: int64(comm.Size() - 1)}, "the target"); !ok {
			return r, false
		}
	}
	switch x.Log.Pin(target); {
	case target.Kind == sym.Unset || target.Kind == sym.Term:
	case x.Means(target, m0.ProcNull):
		r.Peer = m0.NoPeer
	case !x.checkRank(in, id, comm.Group, target):
		return r, false
	default:
		r.Peer = comm.Member(int32(target.N))
	}
	return r, true
}

// asked returns the epoch whose lock the process waits for, or nil.
func (x *Actor) asked() *match.Request {
	for i := range x.p.Requests {
		if r := &x.p.Requests[i]; isEpoch(r) && !r.Done {
			return r
		}
	}
	return nil
}

func (x *Actor) grant(in *m0.Instr) {
	x.asked().Done = true
	x.Succeed(in)
}

func exclude(a, b *match.Request) bool {
	return a.Comm == b.Comm && (a.Exclusive || b.Exclusive) && (a.Peer == b.Peer || a.Peer == m0.Any || b.Peer == m0.Any)
}

// rival returns another rank with an epoch that excludes one and passes a test, or Nobody.
func (x *Actor) rival(epoch *match.Request, test func(*match.Request) bool) int32 {
	for _, p := range x.s.Procs {
		x.Steps += int64(1 + len(p.Requests))
		for i := range p.Requests {
			if r := &p.Requests[i]; p.Rank != x.p.Rank && isEpoch(r) && exclude(epoch, r) && test(r) {
				return p.Rank
			}
		}
	}
	return topology.Nobody
}

func (x *Actor) lookForContest(epoch *match.Request) {
	if !x.m.LocksWait && x.m.longEpochs && x.rival(epoch, func(r *match.Request) bool { return r.Long || epoch.Long }) != topology.Nobody {
		x.contest(epoch.At)
	}
}

func (x *Actor) contest(in *m0.Instr) {
	x.m.Contested = true
	x.s.giveUp(&witness.Obstacle{Pos: in.Pos, Rank: x.p.Rank, Reason: "ranks contend for this lock", Budget: true})
}

// mayWaitInEpochs notes that the process makes a call that may wait.
func (x *Actor) mayWaitInEpochs() {
	for i := range x.p.Requests {
		if r := &x.p.Requests[i]; isEpoch(r) && !r.Idle && !r.Long {
			r.Long, x.m.longEpochs = true, true
			x.lookForContest(r)
		}
	}
}

// holder returns a rank that keeps the process from the lock that it asks for, or Nobody.
func (x *Actor) holder() int32 {
	return x.rival(x.asked(), func(r *match.Request) bool { return r.Done })
}

func (x *Actor) unlock(in *m0.Instr) {
	epoch, ok := x.epochOf(in)
	if !ok {
		return
	}
	var held []int32
	for id := range x.p.Requests {
		r := &x.p.Requests[id]
		if isEpoch(r) && !r.Idle && r.Comm == epoch.Comm && (r.Peer == epoch.Peer || r.Peer == m0.Any || epoch.Peer == m0.Any) {
			held = append(held, int32(id))
		}
	}
	switch {
	case epoch.Peer == m0.NoPeer:
	case len(held) > 1 && !x.m.LocksWait: // a search in which locks wait tells the targets apart
		x.contest(in)
		return
	case len(held) != 1:
		x.lose(in, "it is not known which lock %s gives up", in.Call.Name)
		return
	default:
		x.endEpoch(held[0])
	}
	x.p.idle(in)
	x.Succeed(in)
}

func (x *Actor) endEpoch(id int32) {
	ended := x.p.Requests[id]
	ended.Idle = true
	if x.m.LocksWait || slices.Contains(x.p.Requests, ended) {
		x.p.Discard(id)
	} else {
		x.p.Requests[id] = ended
	}
}

// forgetEpochs drops the ended epochs of the windows that a collective parts from
// what follows: all whose ranks have just met in it, or the one that it frees.
func (x *Actor) forgetEpochs(part *match.Request, members *topology.Group) {
	call := part.At.Call
	meet := call.Kind == m0.Barrier && !call.MayNotSynchronise && call.Flags == 0 && part.Amounts == nil
	for _, member := range members.Members {
		p := x.s.Procs[member]
		for id := range p.Requests {
			r := &p.Requests[id]
			if isEpoch(r) && r.Idle && (call.Kind == m0.FreeComm && r.Comm == part.Comm ||
				meet && (int(members.Size()) == x.NP || x.s.Comms[r.Comm].Group == members)) {
				p.Discard(int32(id))
			}
		}
	}
}
