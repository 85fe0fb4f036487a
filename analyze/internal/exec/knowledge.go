package exec

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// Knowledge is what the ranks of one state know together.
type Knowledge struct {
	Facts sym.Facts
	Bound []Binding
	Comms []*topology.Communicator // by id; nil for a free id and for MPI_COMM_SELF
	Nodes []int32                  // the node of each rank, once one has asked

	// visible, if not nil, picks conditions that other ranks can see, and that
	// so are not quiet.
	Visible func(rank int32, site *m0.Site) bool

	Widened bool         // something has been forgotten on the way
	Checks  Chain[check] // the last ones that ranks have got past
}

// AtStart returns what is known before any rank has begun.
func (m *Context) AtStart() Knowledge {
	k := Knowledge{Facts: sym.NoFacts(m.Terms), Comms: []*topology.Communicator{m0.World: {Group: m.Groups.World}, m0.Self: nil}, Nodes: m.Hosts}
	if m.NoArguments {
		k.Facts.Assume(m.Terms.AtMost(m.Terms.Input("argc", topology.Nobody, m0.I32), sym.Int(1)))
	}
	return k
}

// Copy returns knowledge that changes apart from k.
func (k *Knowledge) Copy() Knowledge {
	c := *k
	c.Facts, c.Bound, c.Comms = k.Facts.Clone(), slices.Clip(k.Bound), slices.Clone(k.Comms)
	return c
}

// A Binding replaces a term from now on, as partners were assumed to agree on it.
type Binding struct{ Term, Value sym.Value }

// Dropped notes that what was known about some terms is gone, so that a later
// decision on them may contradict an earlier one.
func (m *Context) Dropped(s *Knowledge, terms []sym.Value) {
	for _, term := range terms {
		s.Widened, m.Summarised = true, true
		for _, leaf := range m.Terms.Leaves(term) {
			m.lostLeaves[leaf] = true
		}
	}
}
