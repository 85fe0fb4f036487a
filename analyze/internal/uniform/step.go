package uniform

import (
	"cmp"
	"slices"

	"mpidl/extract/m0"
)

// step runs one instruction, and returns the state that goes on to the next, or nil.
func (a *analysis) step(s *state, pc int) *state {
	f := a.frame
	in := &f.fn.Code[pc]
	if in.Origin != nil && (pc == 0 || f.fn.Code[pc-1].Origin != in.Origin) {
		f.library = a.enterLibrary(s, in)
	}
	switch in.Op {
	case m0.Assign:
		a.assign(s, in, in.Dst, a.eval(s, in, in.X))
	case m0.Store:
		v := a.eval(s, in, in.Y)
		v.Why = v.Why.then(in, a.nameOf(in), false)
		a.put(s, in, a.reach(s, in, in.X, cmp.Or(in.Y.Type.Size(), 2*m0.Ptr.Size())), v, in.Y.Type != m0.Other && in.Y.Name != m0.Permuted)
	case m0.Copy:
		a.copy(s, in)
	case m0.Zero, m0.Forget:
		a.fill(s, in)
	case m0.Alloc:
		v := Value{Term: a.fresh(allocation), to: anywhere}
		if !a.lean {
			a.allocate(s, in.Place)
			v.to = pointerTo(in.Place)
		}
		a.assign(s, in, in.Dst, v)
	case m0.Call:
		return a.call(s, pc)
	case m0.MPI:
		return a.mpi(s, in)
	case m0.Opaque:
		a.opaque(s, in)
	case m0.Jump:
		a.goTo(s, in.Then)
		return nil
	case m0.Branch:
		a.branch(s, pc)
		return nil
	case m0.Exit:
		a.abort(s, in)
		return nil
	}
	return s
}

func (a *analysis) assign(s *state, in *m0.Instr, slot int, v Value) {
	if slot == m0.None {
		return
	}
	isParam := in.Op == m0.Assign && in.X.Op == m0.SlotOf && slices.Contains(a.frame.fn.Params, int(in.X.N)) // the call has its step
	if name := a.frame.fn.Slots[slot].Name; name != "" && !isParam {
		v.Why = v.Why.then(in, name, false)
	} else if slot == a.frame.result {
		v.Why = v.Why.then(in, a.frame.fn.Name+"()", false)
	}
	if in.Threaded {
		v = mix(v, Value{Agreement: lost(in, "several threads may write this")})
	}
	s.slots.set(s.owner, slot, new(a.named(v)))
}

// nameOf returns the variable or the field that a Store writes, or "".
func (a *analysis) nameOf(in *m0.Instr) string {
	at := in.X
	for at.Op == m0.Add {
		at = at.X
	}
	switch {
	case in.Field != "":
		return in.Field
	case at.Op == m0.LocalAt:
		return a.frame.fn.Locals[at.N].Name
	case at.Op == m0.GlobalAt:
		return a.Prog.Globals[at.N].Name
	}
	return ""
}
