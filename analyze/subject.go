package analyze

import (
	"sync"

	"mpidl/analyze/internal/slice"
	"mpidl/extract/m0"
)

// A subject is a program in the two forms that the search can run.
type subject struct {
	sliced *m0.Program
	whole  func() *m0.Program // with all its computation, made on the first call; nil if there is none
}

// newSubject takes a program that is already sliced as it is.
func newSubject(p *m0.Program) (subject, error) {
	if !p.Unsliced || p.Entry == m0.None {
		return subject{p, func() *m0.Program { return nil }}, nil
	}
	sites := map[int]*m0.Site{}
	return subject{slice.Of(p, false, sites), sync.OnceValue(func() *m0.Program { return slice.Of(p, true, sites) })}, nil
}
