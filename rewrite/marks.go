package rewrite

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"mpidl/extract/m0"
	"mpidl/extract/mpi"
	"mpidl/frontend"
	"mpidl/runtime"
)

// A marking gives the watch the lines of one unit's calls, for a build without
// debug information. The watch sees a call with or without its mark.
//
//	MPI_Send(...)  becomes  (mpidl_MARK, MPI_Send)(...)
//
// That is written in the text. Only to reach a call in the user's macros or headers
// does the name become a macro, and only if nothing else could tell.
type marking struct {
	head    int // the offset of the runtime's head
	calls   []runtime.Call
	macros  strings.Builder
	inText  []markedName
	watched []frontend.Mention
	starts  bool // the unit starts MPI, and so carries the body
}

type markedName struct {
	m0.Span
	runtime.Call
}

// mark plans the marks: that of MPI_Init, and all if there is a watch. The head must also stand before the
// offsets in needs.
func (u *usage) mark(watch bool, needs []int) *marking {
	m := &marking{}
	var chosen []*callUses
	for _, name := range slices.Sorted(maps.Keys(u.calls)) {
		uses := u.calls[name]
		m.starts = m.starts || uses.Starts && len(uses.Direct)+len(uses.Indirect) > 0
		if watch && !uses.Starts || strings.HasPrefix(name, "MPI_Init") {
			chosen = append(chosen, uses)
			for _, use := range uses.Direct {
				needs = append(needs, use.Origin)
			}
		}
	}
	m.head = u.placeHead(needs)
	for _, uses := range chosen {
		m.add(u.unit, uses)
	}
	slices.SortFunc(m.watched, func(a, b frontend.Mention) int { return a.Index - b.Index })
	return m
}

func (m *marking) add(unit *frontend.Unit, uses *callUses) {
	if !uses.Starts {
		m.watched = slices.Concat(m.watched, uses.Direct, uses.Indirect)
	}
	if slices.ContainsFunc(uses.Direct, uses.miscounts) {
		return // the compiler's error is clearer without a mark
	}
	var written []m0.Span
	hidden := false
	for _, use := range uses.Direct {
		if use.Origin < m.head {
			continue
		}
		if use.Written {
			written = append(written, m0.Span{Start: use.Start, End: use.End})
		} else {
			hidden = true
		}
	}
	switch {
	case hidden && !uses.Claimed && len(uses.Indirect) == 0 && !unit.IsSpelt(uses.Name):
		// It gives way to a macro from the compiler's command line.
		before, after := uses.Marks()
		fmt.Fprintf(&m.macros, "#ifndef %s\n#define %[1]s %s%[1]s%[3]s\n#endif\n", uses.Name, before, after)
	case len(written) > 0:
		for _, span := range written {
			m.inText = append(m.inText, markedName{span, uses.Call})
		}
	default:
		return
	}
	m.calls = append(m.calls, uses.Call)
}

// miscounts reports whether a call has the wrong number of arguments.
func (c *callUses) miscounts(use frontend.Mention) bool {
	row, _ := mpi.Lookup(c.Name)
	arity, known := row.Arity()
	return known && use.Commas != max(arity-1, 0)
}

// positions returns where the calls that can block, or begin what does, stand.
func (m *marking) positions() (list []frontend.Position) {
	for _, use := range m.watched {
		list = append(list, use.Position)
	}
	return slices.Compact(list)
}
