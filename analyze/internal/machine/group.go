package machine

import (
	"encoding/binary"
	"fmt"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A group is an ordered set of ranks of the world. Groups are interned.
type group struct {
	id      int64
	members []int32
	ranks   map[int32]int32 // the inverse; nil when each member is its own rank
}

func (g *group) size() int32 { return int32(len(g.members)) }

func (g *group) member(rank int32) int32 { return g.members[rank] }

// rankOf returns the rank in g of a rank of the world, or nobody.
func (g *group) rankOf(member int32) int32 {
	if g.ranks == nil && member < g.size() {
		return member
	}
	if rank, ok := g.ranks[member]; ok {
		return rank
	}
	return nobody
}

// A grid is a Cartesian topology. Grids are interned.
type grid struct {
	id       int64
	dims     []int64
	periodic []bool
}

type groupTable struct {
	world   *group
	groups  []*group
	grids   []*grid
	index   map[string]int64
	factors map[[2]int64][]int64 // of MPI_Dims_create, by nodes and dimensions
}

func (t *groupTable) start(np int) {
	t.index, t.factors = map[string]int64{}, map[[2]int64][]int64{}
	t.intern(nil) // m0.EmptyGroup
	all := make([]int32, np)
	for rank := range all {
		all[rank] = int32(rank)
	}
	t.world = t.intern(all)
}

func (t *groupTable) intern(members []int32) *group {
	key, identity := []byte("group"), true
	for rank, member := range members {
		key, identity = binary.AppendUvarint(key, uint64(member)), identity && member == int32(rank)
	}
	if id, ok := t.index[string(key)]; ok {
		return t.groups[id]
	}
	g := &group{id: int64(len(t.groups)), members: members}
	if !identity {
		g.ranks = make(map[int32]int32, len(members))
		for rank, member := range members {
			g.ranks[member] = int32(rank)
		}
	}
	t.index[string(key)], t.groups = g.id, append(t.groups, g)
	return g
}

func (t *groupTable) grid(dims []int64, periodic []bool) *grid {
	key := fmt.Sprint("grid", dims, periodic)
	if _, ok := t.index[key]; !ok {
		t.index[key] = int64(len(t.grids))
		t.grids = append(t.grids, &grid{int64(len(t.grids)), dims, periodic})
	}
	return t.grids[t.index[key]]
}

// A communicator never changes.
type communicator struct {
	*group
	grid *grid
}

func sameCommunicator(a, b *communicator) bool { return a == b || a != nil && b != nil && *a == *b }

// communicator returns the one with an id, as a rank of the world sees it.
func (m *Machine) communicator(s *State, id, rank int32) *communicator {
	if id == m0.Self {
		return &communicator{group: m.groups.intern([]int32{rank})}
	}
	return s.comms[id]
}

// lookUp returns the communicator of a handle if the process is in it, or nil.
func (x *exec) lookUp(handle sym.Value) *communicator {
	id, ok := x.s.facts.Resolve(handle).ID(m0.CommClass)
	if !ok || id < 0 || id >= int64(len(x.s.comms)) {
		return nil
	}
	if comm := x.communicator(x.s, int32(id), x.p.rank); comm != nil && comm.rankOf(x.p.rank) != nobody {
		return comm
	}
	return nil
}

// communicatorOf returns the communicator of a call, or nil if the process has to stop.
func (x *exec) communicatorOf(in *m0.Instr) (int32, *communicator) {
	handle, ok := x.need(in, in.Call.Args[m0.Comm], sym.Span{Lo: 1}, "the communicator")
	comm := x.lookUp(handle)
	if ok && comm == nil {
		x.lose(in, "the communicator of %s is null or not valid", in.Call.Name)
	}
	return int32(m0.Handle(handle.N).ID()), comm
}

// groupOf returns the group of a handle of a group or a communicator, or nil.
func (x *exec) groupOf(handle sym.Value) *group {
	if comm := x.lookUp(handle); comm != nil {
		return comm.group
	}
	if id, ok := x.s.facts.Resolve(handle).ID(m0.GroupClass); ok && id >= 0 {
		return x.groups.groups[id]
	}
	return nil
}

func (s *State) newCommunicator(c *communicator) sym.Value {
	id := len(s.comms)
	if id < 64 { // looking for a hole pays only while states may still recur
		if hole := slices.Index(s.comms[m0.Self+1:], nil); hole >= 0 {
			id = m0.Self + 1 + hole
		}
	}
	if id == len(s.comms) {
		s.comms, s.cursors = append(s.comms, nil), append(s.cursors, 0)
	}
	s.comms[id], s.cursors[id] = c, 0
	return sym.HandleOf(m0.CommClass, int64(id))
}
