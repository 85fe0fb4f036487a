// Package extract reduces C to M0: it translates all that main can reach, and
// then cuts away what cannot affect communication.
package extract

import (
	"mpidl/extract/internal/lower"
	"mpidl/extract/internal/slice"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// Options control Program.
type Options struct {
	// AssumeLocal names functions without a body that the user vouches make no
	// MPI call, as patterns of path.Match.
	AssumeLocal []string
}

// Program reduces the units, linked as one program, to M0. C that cannot be
// modelled is no error: it becomes an Opaque instruction.
func Program(units []*frontend.Unit, opts Options) (*m0.Program, error) {
	linker, err := lower.Link(units, opts.AssumeLocal)
	if err != nil {
		return nil, err
	}
	p := linker.Program()
	if p.Entry == m0.None {
		return p, nil
	}
	described := linker.Described()
	slice.Reduce(p, linker.Places(), described)

	seen := map[*m0.Site]bool{nil: true}
	for _, f := range p.Funcs {
		for pc := range f.Code {
			if site := f.Code[pc].Site; !seen[site] {
				seen[site] = true
				linker.Describe(site)
			}
		}
	}
	return p, p.Validate()
}
