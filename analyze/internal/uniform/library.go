package uniform

import (
	"slices"

	"mpidl/extract/m0"
)

// A handle of a parallel library is followed as the communicator that it belongs to, which
// for a serial file or plan is MPI_COMM_SELF. A list of settings changes in place, so it is
// an object with two cells, and its handle a pointer to that.
const (
	commCell   = 0
	switchCell = 8
)

// library runs a call that Callee.Library describes. What it does to memory has been done.
func (a *analysis) library(s *state, in *m0.Instr) {
	call, name := in.Callee.Library, in.Callee.Name
	a.result.Assumes |= NoFailure
	comm := a.named(a.eval(s, in, in.X))
	if call.FromList {
		list := comm
		comm = a.setting(s, in, list, commCell)
		comm.Term = a.apply("listed", comm.Term, list.Term) // the handle may be that of the defaults too
	}
	result := Value{Agreement: lost(in, "the result of "+name+" is not followed"), to: anywhere}
	waits, optional, scope := call.Waits && !isSerial(comm), call.Optional, comm
	if waits && call.IfSwitched {
		list := a.named(a.eval(s, in, in.Y))
		on := a.setting(s, in, list, switchCell)
		n, known := on.Term.Const()
		waits, optional = !known || n != 0, optional || !known
		scope.Term, scope.Agreement = a.apply("switched", comm.Term, a.apply("listed", on.Term, list.Term)), comm.and(on.Agreement)
	}
	if call.MakesHandle {
		result = comm
	}
	if waits {
		e := a.event(s, Collective, in, name, &scope)
		e.Irregular = true // its other arguments must agree too
		if call.MakesHandle {
			result = a.makeHandle(s, e, false)
		}
		if optional || comm.to != nil && slices.ContainsFunc(comm.to.groups, (*Group).Alone) {
			e.Group = a.someOf(e.Group)
		}
	}
	switch {
	case call.MakesList:
		result = a.newList(s, in)
	case call.MakesHandle && isSerial(result): // as a number it may well differ
		result.Term, result.Agreement = nil, lost(in, "the result of "+name+" is not followed")
		result.Within = own
	case call.SetsComm:
		a.set(s, in, commCell, comm)
	case call.ClosesList:
		a.set(s, in, commCell, Value{to: nowhere})
	case in.Z != nil:
		a.set(s, in, switchCell, a.eval(s, in, in.Z))
	}
	a.assign(s, in, in.Dst, result)
}

// isSerial reports whether a handle is surely of one rank.
func isSerial(handle Value) bool {
	g := handle.to.group()
	return g != nil && g.alone
}

// someOf stands for g in a call that may not wait after all. It must match like any other,
// but that it does not is no evidence.
func (a *analysis) someOf(g *Group) *Group {
	if !g.Named() {
		return &Group{id: g.id, parent: a.world}
	}
	return &Group{id: g.id, parent: g}
}

func (a *analysis) defaultSetting(cell int64) Value {
	if cell == switchCell {
		return Value{Term: a.constant(m0.I32, 0)}
	}
	self := m0.NewHandle(m0.CommClass, m0.Self)
	return Value{Term: a.symbol(m0.HandleOf, int64(self)), to: a.predefined[self]}
}

func (a *analysis) cellOf(s *state, list *targets, cell int64) access {
	return a.through(s, Value{to: list.moved(func(t target) target { return t.plus(cell) })}, nil, m0.Ptr.Size())
}

// newList makes a list with the defaults. It takes the place of the last from the same call
// if that is closed, so that a list in a loop stays one object.
func (a *analysis) newList(s *state, in *m0.Instr) Value {
	p := a.placeOf(site{in: in, call: a.frame.call})
	list := pointerTo(p)
	if last := a.cellOf(s, list, commCell); !last.exact || !a.fetch(s, in, last, m0.Ptr).to.equal(nowhere) {
		a.allocate(s, p)
	}
	for _, cell := range [...]int64{commCell, switchCell} {
		a.put(s, in, a.cellOf(s, list, cell), a.defaultSetting(cell), true)
	}
	return Value{to: list}
}

// setting returns a cell of a list. A handle that is just a number is that of the defaults.
func (a *analysis) setting(s *state, in *m0.Instr, list Value, cell int64) Value {
	v := a.defaultSetting(cell)
	switch {
	case list.to == nil:
	case list.to.open || !list.to.leadsToMemory():
		return a.named(Value{Agreement: lost(in, "the settings that "+in.Callee.Name+" is given are not followed"), to: anywhere})
	default:
		v = a.named(a.fetch(s, in, a.cellOf(s, list.to, cell), m0.Ptr))
	}
	v.Agreement = v.and(list.Agreement)
	return v
}

// set changes a cell of the list in.Y.
func (a *analysis) set(s *state, in *m0.Instr, cell int64, v Value) {
	list := a.eval(s, in, in.Y)
	if list.to != nil && !list.to.open && list.to.leadsToMemory() {
		v.Agreement = v.and(list.Agreement)
		a.put(s, in, a.cellOf(s, list.to, cell), v, true)
	} else if !in.Callee.Library.ClosesList { // it may be any list
		a.event(s, Unseen, in, in.Callee.Name, nil)
	}
}
