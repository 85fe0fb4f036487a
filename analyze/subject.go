package analyze

import (
	"sync"

	"mpidl/analyze/internal/facts"
	"mpidl/analyze/internal/slice"
	"mpidl/extract/m0"
)

// A subject is a program in the two forms that the search can run.
type subject struct {
	known  *facts.Facts // nil for a program that came sliced
	sliced *m0.Program
	whole  func() *m0.Program // with all its computation, made on the first call; nil if there is none
}

// newSubject takes a program that is already sliced as it is.
func newSubject(p *m0.Program) (subject, error) {
	given := subject{nil, p, func() *m0.Program { return nil }}
	if !p.Unsliced || p.Entry == m0.None && !p.CallsMPI {
		return given, nil
	}
	known, err := facts.Of(p)
	if given.known = known; err != nil || p.Entry == m0.None {
		return given, err
	}
	given.sliced = known.Prog // which frees the code that the facts have replaced
	sliced, err := slice.Of(known)
	if err != nil {
		return given, err
	}
	return subject{known, sliced, sync.OnceValue(func() *m0.Program {
		whole, _ := slice.Whole(known) // out of budget, the first answer stands
		return whole
	})}, nil
}
