package slice

import "mpidl/extract/m0"

// A write is dropped if nothing needs the places that its pointer leads to. But one
// whose pointer leads to no place at all is either never run, since that is null, or
// has a pointer that came a way which is not followed, such as byte by byte through a
// file. It could then write anywhere. So it is kept, and the search gives up there.

// isStray reports whether an instruction is such a write.
func (n *needs) isStray(at point) bool {
	in := n.Instr(at)
	if in.Op != m0.Store && in.Op != m0.Copy && in.Op != m0.Zero {
		return false
	}
	area := n.Effects.Writes(at.Func, in)[0].Area
	return len(area.Places) == 0 && !area.Foreign
}

func giveUpAt(in *m0.Instr, reason string) {
	*in = m0.Instr{Op: m0.Opaque, Dst: m0.None, Dst2: m0.None, Pos: in.Pos, Reason: reason}
}
