package rewrite

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/mpi"
	"mpidl/frontend"
	"mpidl/runtime"
)

// A routing sends the calls of one unit through their stubs.
//
// A name mostly becomes a macro, which also reaches the calls in the user's macros
// and headers, and leaves the text as it is. Where the user declares the name or
// takes its address, the calls that are written out get a prefix instead:
//
//	MPI_Send(...)  becomes  mpidl_at_MPI_Send(...)
type routing struct {
	head     int // the offset of the runtime's head
	calls    []runtime.Call
	macros   strings.Builder
	prefixes []int // offsets
	watched  []cc.Token
	missed   bool // some use of a call does not reach its stub
}

const callPrefix = runtime.Prefix + "at_"

// route plans the routing of all calls or, without the watch, of those that start
// the runtime. The head must also stand before the offsets in needs.
func (u *usage) route(watch bool, needs []int) *routing {
	var chosen []*callUses
	for _, name := range slices.Sorted(maps.Keys(u.calls)) {
		if uses := u.calls[name]; watch || uses.Starts {
			chosen = append(chosen, uses)
			for _, tok := range slices.Concat(uses.direct, uses.indirect) {
				needs = append(needs, u.unit.Origin(tok))
			}
		}
	}
	r := &routing{head: u.placeHead(needs)}
	for _, uses := range chosen {
		r.add(u.unit, uses)
	}
	slices.SortFunc(r.watched, func(a, b cc.Token) int { return a.Seq() - b.Seq() })
	return r
}

func (r *routing) add(unit *frontend.Unit, uses *callUses) {
	asMacro := !uses.claimed && len(uses.indirect) == 0
	before := len(r.watched)
	for i, tok := range slices.Concat(uses.direct, uses.indirect) {
		start, _, written := unit.Written(tok)
		prefixed := !asMacro && written && i < len(uses.direct)
		if unit.Origin(tok) < r.head || uses.claimed && !prefixed {
			r.missed = true
			continue
		}
		if prefixed {
			r.prefixes = append(r.prefixes, start)
		}
		r.watched = append(r.watched, tok)
	}
	if len(r.watched) == before {
		return
	}
	r.calls = append(r.calls, uses.Call)
	placed := fmt.Sprintf("mpidl_WATCHED(%s)", uses.Stub)
	if asMacro {
		r.defineCall(uses.Name, placed)
		return
	}
	fmt.Fprintf(&r.macros, "#define %s%s %s\n", callPrefix, uses.Name, placed)
	if !uses.claimed {
		r.defineCall(uses.Name, uses.Stub)
	}
}

// defineCall gives way to a macro from the compiler's command line.
func (r *routing) defineCall(name, replacement string) {
	fmt.Fprintf(&r.macros, "#ifndef %s\n#define %[1]s %s\n#endif\n", name, replacement)
}

func (r *routing) startsRuntime() bool {
	return slices.ContainsFunc(r.calls, func(c runtime.Call) bool { return c.Starts })
}

// positions returns where the calls that can block, or begin what does, stand.
func (r *routing) positions(unit *frontend.Unit) (list []frontend.Position) {
	for _, tok := range r.watched {
		if call, _ := mpi.Lookup(tok.SrcStr()); call.Class != mpi.Begin {
			list = append(list, unit.Position(tok))
		}
	}
	return slices.Compact(list)
}
