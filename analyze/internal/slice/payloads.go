package slice

import (
	"slices"

	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// payloads finds the sends whose data a receive may get. It may miss some with
// no harm to a proof, since a payload that is dropped arrives as unknown.
type payloads struct {
	sends   map[channel][]point
	wanted  map[shipment]bool
	reduced []point // reductions whose contributions are wanted
	inPlace bool    // the program names MPI_IN_PLACE
	lengths bool    // the program asks how long a message is
}

// A channel is a kind of call and a tag, if that is a constant.
type channel struct {
	kind m0.Kind
	tag  int64
}

type shipment struct {
	channel
	datatype int64
	reduces  bool
}

const (
	varying = -1 // a tag or datatype that is not a constant
	every   = -2 // as a tag: the list of all sends of a kind
)

func shipmentOf(call *m0.MPICall, tag, datatype m0.Role) shipment {
	s := shipment{channel{call.Kind, varying}, varying, call.Kind.Reduces() || call.Form == m0.Scattered}
	if !call.Kind.Collective() {
		s.kind = m0.Send
	}
	if e := call.Args[tag]; e != nil && e.Op == m0.Const && e.N >= 0 {
		s.tag = e.N
	}
	if e := call.Args[datatype]; e != nil && e.Op == m0.HandleOf {
		s.datatype = e.N
	}
	return s
}

// mayBeInPlace reports whether a buffer, which may be nil, may be MPI_IN_PLACE.
func (p *payloads) mayBeInPlace(buffer *m0.Expr) bool {
	base := baseOf(buffer)
	return p.inPlace && base != nil && base.Op != m0.LocalAt && base.Op != m0.GlobalAt
}

func (p *payloads) add(at point, in *m0.Instr) {
	var test *m0.Expr // the one that the call itself compares its buffer with
	if in.Op == m0.MPI && in.Call.Kind.MovesData() && in.Call.Args[m0.A] != nil {
		test = in.Call.Args[m0.A].Y
	}
	in.Walk(func(e *m0.Expr) {
		p.inPlace = p.inPlace || e != test && e.Op == m0.HandleOf && m0.Handle(e.N) == m0.NewHandle(m0.AddressClass, m0.InPlace)
	})
	if in.Op != m0.MPI || in.Call.Args[m0.SendBuf] == nil {
		return
	}
	if p.sends == nil {
		p.sends, p.wanted = map[channel][]point{}, map[shipment]bool{}
	}
	c := shipmentOf(in.Call, m0.SendTag, m0.SendType).channel
	for _, key := range []channel{c, {c.kind, every}} {
		p.sends[key] = append(p.sends[key], at)
	}
}

// needCall keeps the arguments that an MPI call cannot do without.
func (n *needs) needCall(at point) {
	call := n.Instr(at).Call
	counted := call.Kind.MovesData() || n.Prog.HandlesErrors // where a wrong count can end in a hang
	for role := range m0.NumRoles {
		switch {
		case role == m0.A && call.Kind.MovesData() && (call.Args[m0.A] == nil || !n.payloads.mayBeInPlace(call.Args[m0.A].X)):
		case role < m0.SendCount, role < m0.Reduction && counted, isList(call, role):
			n.needRole(at, role)
		}
	}
}

func (n *needs) argument(at point, role m0.Role) *pointsto.Area {
	return n.Effects.Argument(at.Func, n.Instr(at).Call, role)
}

func (n *needs) needAllRoles(at point) {
	for role := range m0.NumRoles {
		if role != m0.SendBuf || !n.Shared(n.argument(at, role)) {
			n.needRole(at, role)
		}
	}
}

// isList reports whether an argument is an array that the call reads.
func isList(call *m0.MPICall, role m0.Role) bool {
	return role == m0.Requests || role == m0.InList || role == m0.InList2 ||
		(role == m0.SendType || role == m0.RecvType) && call.TypeItem != m0.Other
}

// bufferRoles are in the order of a call's Displacements.
var bufferRoles = [...]m0.Role{m0.SendBuf, m0.RecvBuf}

func (n *needs) displacements(at point, side int) *pointsto.Area {
	return n.Pointers.Range(at.Func, n.Instr(at).Call.Displacements[side], m0.NoEnd)
}

func (n *needs) needRole(at point, role m0.Role) {
	call := n.Instr(at).Call
	arg := call.Args[role]
	if arg == nil || n.roles[at]&(1<<role) != 0 {
		return
	}
	n.roles[at] |= 1 << role
	n.needExpr(at, arg)
	if side := slices.Index(bufferRoles[:], role); side >= 0 && call.Displacements[side] != nil && !n.Shared(n.displacements(at, side)) {
		n.needExpr(at, call.Displacements[side])
		n.needMemory(n.displacements(at, side))
	}
	switch {
	case isList(call, role):
		n.needMemory(n.argument(at, role))
	case role == m0.SendBuf:
		n.needMemory(n.argument(at, role))
		n.needRole(at, m0.SendCount)
		n.needRole(at, m0.SendType)
		if call.Kind.Collective() && n.payloads.mayBeInPlace(arg) {
			n.needMemory(n.argument(at, m0.RecvBuf))
			n.needRole(at, m0.RecvBuf)
		}
	case role == m0.RecvBuf:
		n.needRole(at, m0.RecvCount)
		n.needRole(at, m0.RecvType)
		n.needRole(at, m0.Reduction)
		n.needPayloads(shipmentOf(call, m0.RecvTag, m0.RecvType))
	}
}

func (n *needs) needPayloads(wanted shipment) {
	if n.payloads.sends == nil {
		return
	}
	// A sum of floats would drag in all the numerics, and is the same on all ranks in any case.
	if elem, _, ok := m0.Handle(wanted.datatype).Layout(); ok && elem.Float() && wanted.reduces {
		return
	}
	channels := []channel{wanted.channel, {wanted.kind, varying}}
	if wanted.tag == varying {
		channels = []channel{{wanted.kind, every}}
	}
	for _, c := range channels {
		if n.payloads.wanted[shipment{c, wanted.datatype, wanted.reduces}] {
			continue
		}
		n.payloads.wanted[shipment{c, wanted.datatype, wanted.reduces}] = true
		for _, at := range n.payloads.sends[c] {
			call := n.Instr(at).Call
			sent := shipmentOf(call, m0.SendTag, m0.SendType).datatype
			switch {
			case sent != wanted.datatype && sent != varying && wanted.datatype != varying, n.Shared(n.argument(at, m0.SendBuf)):
			case wanted.reduces && !n.forExits:
				n.payloads.reduced = append(n.payloads.reduced, at)
			default:
				n.later(func() { n.needRole(at, m0.SendBuf) })
			}
		}
	}
}

// needExtents keeps where each broadcast writes, though not what, if another part of that
// object is needed. A report can then name one that ends just before the item that differs.
func (n *needs) needExtents() {
	used := n.usedPlaces()
	var kept []point
	for _, at := range n.payloads.sends[channel{m0.Bcast, every}] {
		if area := n.argument(at, m0.RecvBuf); len(area.Places) == 1 && used[area.Places[0]] && !n.Shared(area) {
			n.needExpr(at, n.Instr(at).Call.Args[m0.RecvBuf])
			kept = append(kept, at)
		}
	}
	n.finish()
	for _, at := range kept { // only now, or the data of one that is needed whole would be left out
		n.roles[at] |= 1 << m0.RecvBuf
	}
}

func (n *needs) needLengths() {
	if n.payloads.lengths {
		return
	}
	n.payloads.lengths = true
	for _, at := range n.payloads.sends[channel{m0.Send, every}] {
		n.needRole(at, m0.SendCount)
		n.needRole(at, m0.SendType)
	}
}
