package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/extract/m0"
)

// An outlook has the last instruction of a function that may send, and the last
// that may receive, with each constant tag.
type outlook map[prospect]int

type prospect struct {
	kind match.Kind
	tag  int32 // m0.Unsure for one that is not a constant, and m0.Any for all
}

func (m *Machine) outlookOf(f *m0.Func) outlook {
	if o, ok := m.outlooks[f]; ok {
		return o
	}
	o := outlook{}
	note := func(kind match.Kind, tag *m0.Expr, pc int) {
		if o[prospect{kind, m0.Any}] = pc; tag != nil && tag.Op == m0.Const {
			o[prospect{kind, int32(tag.N)}] = pc
		} else {
			o[prospect{kind, m0.Unsure}] = pc
		}
	}
	for pc := range f.Code {
		switch in := &f.Code[pc]; {
		case in.Op == m0.Opaque, in.Op == m0.MPI && (in.Call.Kind == m0.Start || in.Call.Kind.Signals()),
			in.Op == m0.Call && (in.X.Op != m0.FuncAt || !m.Prog.Funcs[in.X.N].Quiet):
			note(match.Sending, nil, pc)
			note(match.Receiving, nil, pc)
		case in.Op == m0.MPI:
			if in.Call.Args[m0.Dest] != nil {
				note(match.Sending, in.Call.Args[m0.SendTag], pc)
			}
			if in.Call.Args[m0.Source] != nil || in.Call.Form == m0.Matched {
				note(match.Receiving, in.Call.Args[m0.RecvTag], pc)
			}
		}
	}
	m.outlooks[f] = o
	return o
}

// MayYetPost reports whether the rest of a process's code has a call that could
// send, or receive, a message with a tag.
func (m *Machine) MayYetPost(p *Process, kind match.Kind, tag int32) bool {
	if p.Status == Finalizing || p.Status == Invalid || p.Status == Blocked && !p.MessagesAhead() {
		return false
	}
	if tag < 0 {
		tag = m0.Any
	}
	for i, f := range p.Frames {
		from := f.PC + int(memory.Flag(i < len(p.Frames)-1 || p.Posted))
		if n := slices.IndexFunc(f.Fn.Loops, func(l m0.Loop) bool { return l.Contains(f.PC) }); n >= 0 {
			from = f.Fn.Loops[n].Head
		}
		ahead := m.outlookOf(f.Fn)
		for _, like := range []int32{tag, m0.Unsure} {
			if last, ok := ahead[prospect{kind, like}]; ok && last >= from {
				return true
			}
		}
	}
	return false
}
