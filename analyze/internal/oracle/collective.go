package oracle

import (
	"cmp"
	"fmt"
	"slices"
)

// The communicators that a run starts with.
const (
	nullComm = iota
	worldComm
)

func (r *rank) describeCollective(s *stmt, op operation) operation {
	for len(r.collectives) <= op.comm {
		r.collectives = append(r.collectives, 0)
	}
	op.tag = r.collectives[op.comm]
	r.collectives[op.comm]++
	if s.with["root"] != nil {
		op.peer = r.peer(s, "root")
	}
	if e := cmp.Or(s.with["op"], s.with["key"]); e != nil {
		op.extra = r.eval(e)
	}
	if out := s.with["out"]; out != nil {
		op.value = r.eval(out)
	}
	flow, root := mpiCalls[s.name].flow, op.peer == r.rankIn(op.comm)
	switch in := s.with["in"]; {
	case flow == fromRoot && root:
		op.value = r.eval(in)
	case in != nil && (flow != toRoot || root):
		op.buffer = r.place(in)
	}
	return op
}

// parts returns each member's part in the collective of op, or nil where a
// member has not come or has called something else.
func (w *world) parts(op *operation) (parts []*operation, clash bool) {
	for _, id := range w.run.comms[op.comm] {
		ops := w.ranks[id].ops
		i := slices.IndexFunc(ops, func(o operation) bool {
			return o.action == doCollective && o.comm == op.comm && o.tag == op.tag
		})
		switch {
		case i < 0:
			parts = append(parts, nil)
		case ops[i].name != op.name || ops[i].peer != op.peer:
			parts, clash = append(parts, nil), true
		case ops[i].extra != op.extra && op.name != "MPI_Comm_split":
			reject("reductions that differ")
		default:
			parts = append(parts, &ops[i])
		}
	}
	return parts, clash
}

// meet ends a collective to which all have come.
func (w *world) meet(op *operation) bool {
	parts, _ := w.parts(op)
	if slices.Contains(parts, nil) {
		return false
	}
	for member, part := range parts {
		part.matched = true
		if !part.complete {
			w.conclude(parts, member)
		}
	}
	return true
}

// needed returns the parts without whose data a member cannot leave.
func needed(parts []*operation, member int) []*operation {
	op := parts[member]
	switch flow := mpiCalls[op.name].flow; {
	case flow == fromRoot:
		return parts[op.peer:][:1]
	case flow == fromLower:
		return parts[:member+1]
	case flow == fromNobody, flow == toRoot && member != op.peer:
		return nil
	}
	return parts
}

// conclude computes a member's result and lets it leave.
func (w *world) conclude(parts []*operation, member int) {
	op, from := parts[member], needed(parts, member)
	op.complete, op.count = true, 1
	switch op.name {
	case "MPI_Comm_dup":
		op.result[0] = w.run.communicator(fmt.Sprint(op.comm, op.tag), w.run.comms[op.comm])
	case "MPI_Comm_split":
		op.result[0] = w.split(parts, op)
	case "MPI_Gather", "MPI_Allgather":
		for i, part := range from {
			op.result[i], op.count = part.value, i+1
		}
	default:
		for i, part := range from {
			if i == 0 {
				op.result[0] = part.value
			} else {
				op.result[0] = reduce(op.extra, op.result[0], part.value)
			}
		}
	}
}

func reduce(reduction, a, b int64) int64 {
	switch reduction {
	case opMax:
		return max(a, b)
	case opMin:
		return min(a, b)
	case opOr:
		return truth(a != 0 || b != 0)
	case opAnd:
		return truth(a != 0 && b != 0)
	}
	return a + b
}

func (w *world) split(parts []*operation, op *operation) int64 {
	if op.value == mpiUndefined {
		return nullComm
	}
	var members []int
	for i, part := range parts {
		if part.value == op.value {
			members = append(members, i)
		}
	}
	slices.SortStableFunc(members, func(a, b int) int { return cmp.Compare(parts[a].extra, parts[b].extra) })
	for i, member := range members {
		members[i] = w.run.comms[op.comm][member]
	}
	return w.run.communicator(fmt.Sprint(op.comm, op.tag, members), members)
}

// communicator gives all members, in all schedules, one handle for one origin.
func (x *run) communicator(origin string, members []int) int64 {
	if x.handles[origin] == 0 {
		x.handles[origin] = len(x.comms)
		x.comms = append(x.comms, members)
	}
	return int64(x.handles[origin])
}
