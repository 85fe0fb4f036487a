package analyze

import "mpidl/extract/m0"

// Effort returns the verdict at one size and the steps that its searches took.
// If turning a shortcut off changes neither, the shortcut played no part.
func Effort(p *m0.Program, opts Options, np int) (Verdict, int64) {
	r := decide(p, opts, np)
	return r.Verdict, r.spent
}
