// Package extract reduces C to M0: it translates all that main can reach, and
// then cuts away what cannot affect communication.
package extract

import (
	"sync"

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
	sites := map[int]*m0.Site{}
	p, err := reduce(units, opts, false, sites)
	if err != nil || p.Entry == m0.None {
		return p, err
	}
	p.Whole = sync.OnceValue(func() *m0.Program {
		whole, err := reduce(units, opts, true, sites)
		if err != nil {
			panic(err) // the same units were linked before, so the fault is ours
		}
		return whole
	})
	return p, nil
}

// reduce makes one form of the program. All forms share their sites, by ID.
func reduce(units []*frontend.Unit, opts Options, whole bool, sites map[int]*m0.Site) (*m0.Program, error) {
	linker, err := lower.Link(units, opts.AssumeLocal)
	if err != nil {
		return nil, err
	}
	p := linker.Program()
	if p.Entry == m0.None {
		return p, nil
	}
	described := linker.Described()
	slice.Reduce(p, linker.Places(), described, whole)

	for _, f := range p.Funcs {
		for pc := range f.Code {
			in := &f.Code[pc]
			if in.Site == nil {
				continue
			}
			if sites[in.Site.ID] == nil {
				sites[in.Site.ID] = in.Site
				linker.Describe(in.Site)
			}
			in.Site = sites[in.Site.ID]
		}
	}
	return p, p.Validate()
}
