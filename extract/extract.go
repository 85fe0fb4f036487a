// Package extract translates C to M0.
package extract

import (
	"mpidl/extract/internal/library"
	"mpidl/extract/internal/lower"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// Options control Program.
type Options struct {
	// AssumeLocal names functions without a body that the user vouches make no
	// MPI call, as patterns of path.Match.
	AssumeLocal []string

	// Libraries describes libraries besides the built-in ones.
	Libraries Libraries

	// Linked, if the link line is known, returns the library that defines a function, or nil.
	Linked func(function string) *Linked

	// Consume takes the body out of each function's tree once it is translated, so that
	// a large program is never in memory twice. The trees are then of no further use.
	Consume bool
}

type (
	// Libraries holds descriptions of libraries. Its method Add reads the text of a file of them.
	Libraries = library.Table

	// Linked is a library of the link line.
	Linked = lower.Linked
)

// Program translates the units, linked as one program, whole and Unsliced. C that
// cannot be modelled is no error: it becomes an Opaque instruction.
func Program(units []*frontend.Unit, opts Options) (*m0.Program, error) {
	p, err := lower.Program(units, opts.AssumeLocal, lower.Libraries{Described: opts.Libraries, Linked: opts.Linked}, opts.Consume)
	if err != nil {
		return nil, err
	}
	return p, p.Validate()
}
