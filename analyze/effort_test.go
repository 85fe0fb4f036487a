package analyze

import "mpidl/extract/m0"

// Effort returns the verdict at one size and the steps that its searches took.
// If turning a shortcut off changes neither, the shortcut played no part.
func Effort(p *m0.Program, opts Options, np int) (Verdict, int64) {
	r := decide(mustSlice(p), opts, np)
	return r.Verdict, r.spent
}

func mustSlice(p *m0.Program) subject {
	s, err := newSubject(p)
	if err != nil {
		panic(err)
	}
	return s
}

// ByTurns returns the verdict of one size when the first search already goes by turns.
func ByTurns(p *m0.Program, opts Options, np int) Verdict {
	d := newDecider(mustSlice(p).sliced, opts, np)
	d.config.Phased = true
	d.run()
	return d.Verdict
}
