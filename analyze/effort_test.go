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
