package rewrite

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/extract/m0"
	"mpidl/frontend"
)

// textStart is the offset past a byte-order mark, which must stay first.
func textStart(source []byte) int {
	return len(source) - len(bytes.TrimPrefix(source, []byte("\xef\xbb\xbf")))
}

// placeHead chooses where the runtime's head goes: at file scope, ahead of as many
// of the offsets in needs as can be, and where mpi.h has been read or can be read
// early without harm.
func (u *usage) placeHead(needs []int) int {
	slices.Sort(needs)
	mpi := originOfMPI(u.unit)
	for _, need := range slices.Compact(needs) {
		if at, ok := u.placeBefore(need, mpi); ok {
			return at
		}
	}
	return len(u.unit.Source)
}

func (u *usage) placeBefore(need, mpi int) (at int, ok bool) {
	at = -1
	for _, d := range u.unit.Directives {
		if d.End > need || !u.atFileScope(d.End) {
			continue
		}
		// Outside every #if is best: the head is there whatever the flags.
		if at <= mpi || d.Depth == 0 {
			at = d.End
		}
	}
	if at > mpi {
		return at, true
	}
	// The need is in a header that itself includes mpi.h, or there is no mpi.h yet.
	isInclude := func(in frontend.Include) bool { return in.Origin == need }
	if slices.ContainsFunc(u.unit.Includes, isInclude) && u.atFileScope(need) {
		at = need
	}
	at = max(at, textStart(u.unit.Source))
	return at, at <= need && !configuredBetween(u.unit, at, mpi)
}

func (u *usage) atFileScope(offset int) bool {
	// The declarations are in order, so only the last to start before offset can hold it.
	after, _ := slices.BinarySearchFunc(u.declarations, offset, func(d m0.Span, offset int) int { return d.Start - offset })
	return after == 0 || u.declarations[after-1].End <= offset
}

// originOfMPI returns the offset of the line that brings in mpi.h, or the end of
// the file if none does.
func originOfMPI(unit *frontend.Unit) int {
	for _, in := range unit.Includes {
		if filepath.Base(in.Path) == "mpi.h" {
			return in.Origin
		}
	}
	return len(unit.Source)
}

// configuredBetween reports whether a macro such as _GNU_SOURCE, which must come
// before any system header, is defined in a stretch of the file.
func configuredBetween(unit *frontend.Unit, from, to int) bool {
	return to < len(unit.Source) && slices.ContainsFunc(unit.Defines, func(d frontend.Define) bool {
		return from <= d.Origin && d.Origin <= to && isConfiguration(d.Name)
	})
}

func isConfiguration(name string) bool {
	hasPrefix := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
	isGuard := strings.HasSuffix(strings.TrimRight(name, "_"), "_H")
	return !isGuard && slices.ContainsFunc([]string{"_", "OMPI_", "MPICH_", "MPI_"}, hasPrefix)
}
