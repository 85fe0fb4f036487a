package uniform

import (
	"cmp"

	"mpidl/extract/m0"
)

var ofCollective = &targets{funcs: []int{-1}}

// requests returns the request that a call starts, and notes in its event that or those
// that it is given. A request is known by its call, which it carries as a pointer does a function.
func (a *analysis) requests(c *mpiCall, e *Event) Value {
	v := Value{Agreement: lost(c.in, "the result of "+c.Name+" is not followed")}
	switch {
	case c.args[m0.Requests] != nil:
		e.Requests.to = a.fetch(c.s, c.in, a.through(c.s, *c.args[m0.Requests], c.Args[m0.Requests], c.length(a.Prog.Header.RequestType.Size())), m0.Other).to
		e.Requests.collective = e.Requests.Meet(Requests{to: ofCollective})
	case c.Flags&m0.Nonblocking != 0 && c.Kind.Collective():
		v.to = ofCollective
	case c.Flags&(m0.Nonblocking|m0.Persistent) != 0:
		v.to = &targets{funcs: []int{-1 - int(a.placeOf(site{in: c.in, name: "request"}))}}
		e.Requests.to = v.to
	}
	return v
}

// length returns the bytes of a list that has an item for each request, maybe NoEnd.
func (c *mpiCall) length(item int64) int64 {
	n, known := int64(1), true
	if c.args[m0.Count] != nil {
		n, known = c.args[m0.Count].Term.Const()
	}
	if !known || n <= 0 || n >= 1<<32 || item == 0 {
		return m0.NoEnd
	}
	return n * item
}

func (a *analysis) message(c *mpiCall) {
	e := a.event(c.s, Message, c.in, c.Name, c.args[m0.Comm])
	if kind := c.args[m0.A]; c.Kind == m0.Lock && kind != nil {
		n, known := kind.Term.Const()
		a.result.Excludes = a.result.Excludes || !known || n == a.Prog.Header.ExclusiveLock
	}
	e.Dest, e.SendTag, e.Source, e.RecvTag = c.args[m0.Dest], c.args[m0.SendTag], c.args[m0.Source], c.args[m0.RecvTag]
	if peer := cmp.Or(c.Args[m0.Dest], c.Args[m0.Source]); peer != nil && peer.Op == m0.Load {
		if to := a.eval(c.s, c.in, peer.X).to; to.leadsToMemory() && to.list[0].stride != 0 {
			e.Table = &Places{to}
		}
	}
	unknown := Value{Agreement: lost(c.in, "the result of "+c.Name+" is not followed")}
	result := a.requests(c, e)
	if c.Flags&m0.Polled != 0 {
		result.Agreement = differs(c.in, FromTiming, "the result of "+c.Name+" depends on when messages arrive")
	}
	a.assign(c.s, c.in, c.in.Dst, result)
	a.assign(c.s, c.in, c.in.Dst2, unknown)
	if e.Source != nil && c.Kind != m0.Probe {
		v := Value{Agreement: differs(c.in, FromMessage, "each rank gets a message of its own from "+c.Name)}
		// One rank may tell all others the same, at once or along a tree. Then each has to
		// wait for it, and it is seldom the numbers that they compute on.
		if element, _, _ := c.layout(); e.Source.Level != Differs || c.Kind == m0.Recv && c.Flags&m0.Nonblocking == 0 && !element.Float() ||
			c.Kind == m0.Sendrecv && a.frame.loop != nil && c.receivesOne() {
			v.Level = Relayed
		}
		a.receive(c, v)
	}
	a.write(c, m0.Requests, c.length(a.Prog.Header.RequestType.Size()), unknown, false)
	a.write(c, m0.Status, c.length(a.Prog.Header.StatusSize), unknown, false)
	a.write(c, m0.OutList, m0.NoEnd, unknown, false)
}

// The epochs of a window, as requests.
var (
	ofExposure = &targets{funcs: []int{-2}}
	ofAccess   = &targets{funcs: []int{-3}}
)

// signal runs a call of an epoch. To open a window is like posting receives from a table of
// peers, and to start or end an access is like sending to those of another.
func (a *analysis) signal(c *mpiCall) {
	e := a.event(c.s, Message, c.in, c.Name, c.args[m0.Comm])
	peers, tag := new(a.named(Value{Agreement: lost(c.in, "the ranks of a group are not followed")})), new(a.zeros())
	switch e.Table, e.Requests.to = (&Places{anywhere}), ofExposure; c.Kind {
	case m0.Post:
		e.Source, e.RecvTag = peers, tag
	case m0.WaitAccesses:
		a.assign(c.s, c.in, c.in.Dst, Value{Agreement: differs(c.in, FromTiming, "the result of "+c.Name+" depends on when accesses end")})
	default:
		e.Dest, e.SendTag, e.Requests.to = peers, tag, ofAccess
	}
}
