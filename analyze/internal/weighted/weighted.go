// Package weighted makes the uneven choices of the generators of test programs.
package weighted

import (
	"math/rand/v2"
	"slices"
)

// Pick returns one of the options, each with a chance in proportion to its weight.
func Pick[T any](r *rand.Rand, options []T, weight func(T) int) T {
	total := 0
	for _, o := range options {
		total += weight(o)
	}
	n := r.IntN(total)
	return options[slices.IndexFunc(options, func(o T) bool { n -= weight(o); return n < 0 })]
}

// Only is a weight that holds under a condition.
func Only(cond bool, weight int) int {
	if cond {
		return weight
	}
	return 0
}
