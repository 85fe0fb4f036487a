package analyze

import (
	"mpidl/analyze/internal/exchange"
	"mpidl/analyze/internal/facts"
	"mpidl/analyze/internal/sequence"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// Lean returns what the modular analysis finds when it cannot afford to follow the heap.
func Lean(p *m0.Program, opts Options) (*Modular, error) {
	known, err := facts.Of(p)
	if err != nil {
		return nil, err
	}
	program, err := uniform.Analyse(known, uniform.Options{Lean: true})
	if err != nil {
		return nil, err
	}
	collectives, err := sequence.Check(known, program)
	if err != nil {
		return nil, err
	}
	exchanges, err := exchange.Check(p, program, opts.InfiniteBuffering)
	if err != nil {
		return nil, err
	}
	return newModular(program, collectives, exchanges), nil
}
