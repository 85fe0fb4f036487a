// Package extract translates C to M0.
package extract

import (
	"mpidl/extract/internal/lower"
	"mpidl/extract/internal/tidy"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// Options control Program.
type Options struct {
	// AssumeLocal names functions without a body that the user vouches make no
	// MPI call, as patterns of path.Match.
	AssumeLocal []string

	// Consume takes the body out of each function's tree once it is translated, so that
	// a large program is never in memory twice. The trees are then of no further use.
	Consume bool
}

// Program translates the units, linked as one program, whole and Unsliced. C that
// cannot be modelled is no error: it becomes an Opaque instruction.
func Program(units []*frontend.Unit, opts Options) (*m0.Program, error) {
	p, err := lower.Program(units, opts.AssumeLocal, opts.Consume)
	if err != nil {
		return nil, err
	}
	tidy.Program(p)
	return p, p.Validate()
}
