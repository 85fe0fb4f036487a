package oracle

import "slices"

// A Sample is a generated program, for the tests of other packages.
type Sample struct {
	Source   string
	Size     int
	Buffered bool // no standard send waits; otherwise all do

	program *program
}

// Generate returns the sample of a seed.
func Generate(seed uint64) Sample {
	p := generate(seed)
	source, _ := p.source()
	return Sample{source, p.np, p.buffered, p}
}

// Conditions narrow the runs that count.
type Conditions struct {
	SameInput bool // all ranks get the same command line
	Matched   bool // the run ends well, with no message left over, if no standard send waits
}

// Hang returns an input on which the program can hang, or "". The error says that the
// program is invalid, or too large to explore.
func (s Sample) Hang(c Conditions) (input string, err error) {
	const budget = 1_000_000
	all, err := (&run{program: s.program, budget: budget, apart: !c.SameInput}).outcomes(nil)
	buffered := *s.program
	buffered.buffered = true
	for _, o := range all {
		counts := o.deadlocks
		if counts && c.Matched {
			others, err := (&run{program: &buffered, budget: budget, apart: !c.SameInput}).outcomes(o.input)
			counts = err == nil && !slices.ContainsFunc(others, func(o outcome) bool { return !o.correct() || o.leftOver })
		}
		if counts {
			return o.input.String(), nil
		}
	}
	return "", err
}
