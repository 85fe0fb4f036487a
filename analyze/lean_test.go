package analyze

import (
	"mpidl/analyze/internal/facts"
	"mpidl/extract/m0"
)

// Lean returns what the modular analysis finds when it cannot afford to follow the heap.
func Lean(p *m0.Program, opts Options) (*Modular, error) {
	known, err := facts.Of(p)
	if err != nil {
		return nil, err
	}
	program, collectives, exchanges, err := runModular(known, opts, true)
	if err != nil {
		return nil, err
	}
	return newModular(program, collectives, exchanges), nil
}
