package mpi

import "mpidl/extract/m0"

// A section holds the calls of one class and flow.
type section struct {
	class Class
	flow  Flow
	rows  []row
}

// A row describes one call, or several that differ in nothing that it says.
type row struct {
	names  string // without MPI_
	traits Traits
	lowering
	params string // a word for each parameter, or unlisted
}

// unlisted stands for parameters of which none has a role.
const unlisted = "..."

type lowering struct {
	model Model
	kind  m0.Kind
	flags m0.Flags
	form  m0.Form
}

var (
	opaque     = lowering{model: Opaque}
	byRoles    = lowering{model: ByRoles}
	unfollowed = lowering{model: Unfollowed}
	special    = lowering{model: Special}
)

func as(kind m0.Kind) lowering { return lowering{model: Operation, kind: kind} }

func (l lowering) with(flags m0.Flags) lowering {
	l.flags |= flags
	return l
}

func (l lowering) in(form m0.Form) lowering {
	l.form = form
	return l
}

// Short names keep a row on one line.
const (
	nonblocking = m0.Nonblocking
	persistent  = m0.Persistent
	polled      = m0.Polled
	irregular   = m0.Irregular
)
