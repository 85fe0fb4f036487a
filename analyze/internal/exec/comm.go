package exec

import (
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// Communicator returns the one with an id, as a rank of the world sees it.
func (m *Context) Communicator(s *Knowledge, id, rank int32) *topology.Communicator {
	if id == m0.Self {
		return &topology.Communicator{Group: m.Groups.Intern([]int32{rank})}
	}
	return s.Comms[id]
}

// LookUp returns the communicator of a handle if the process is in it, or nil.
func (x *Runner) LookUp(handle sym.Value) *topology.Communicator {
	id, ok := x.s.Facts.Resolve(handle).ID(m0.CommClass)
	if !ok || id < 0 || id >= int64(len(x.s.Comms)) {
		return nil
	}
	if comm := x.Communicator(x.s, int32(id), x.p.Rank); comm != nil && comm.RankOf(x.p.Rank) != topology.Nobody {
		return comm
	}
	return nil
}

// GroupOf returns the group of a handle of a group or a communicator, or nil.
func (x *Runner) GroupOf(handle sym.Value) *topology.Group {
	if comm := x.LookUp(handle); comm != nil {
		return comm.Local(x.p.Rank)
	}
	if id, ok := x.s.Facts.Resolve(handle).ID(m0.GroupClass); ok && id >= 0 {
		return x.Groups.Groups[id]
	}
	return nil
}
