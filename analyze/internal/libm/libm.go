// Package libm says what C's mathematical functions may return. IEEE 754 fixes
// the result of some. For the others it works out the true value, and lists each
// number that a library may round it to.
package libm

import (
	"math"
	"math/big"
)

var (
	exactOfOne = map[string]func(float64) float64{
		"fabs": math.Abs, "sqrt": math.Sqrt, "floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc,
		"round": math.Round, "lround": math.Round, "llround": math.Round, "rint": math.RoundToEven,
		"lrint": math.RoundToEven, "llrint": math.RoundToEven, "nearbyint": math.RoundToEven,
	}
	exactOfTwo = map[string]func(float64, float64) float64{
		"fmod": math.Mod, "copysign": math.Copysign, "fmin": math.Min, "fmax": math.Max,
		"ldexp": func(x, n float64) float64 { return math.Ldexp(x, int(n)) },
	}
)

// A rounded function errs by less than so many units in the last place.
type rounded struct {
	ulps  float64
	value func(x, y float64) *big.Float // nil outside the range that is followed
}

// The logarithms of glibc, musl and Arm's routines stay below 0.55. That decides
// log(8)/log(2), which a whole unit would leave open.
var roundedFunctions = map[string]rounded{
	"log":   {0.56, func(x, _ float64) *big.Float { return logarithm(x, 0) }},
	"log2":  {0.56, func(x, _ float64) *big.Float { return logarithm(x, 2) }},
	"log10": {2.5, func(x, _ float64) *big.Float { return logarithm(x, 10) }},
	"exp":   {1, func(x, _ float64) *big.Float { return exp(wide(x)) }},
	"exp2":  {1, func(x, _ float64) *big.Float { return power(2, wide(x)) }},
	"pow":   {1, func(x, y float64) *big.Float { return power(x, wide(y)) }},
	"cbrt":  {4.5, func(x, _ float64) *big.Float { return power(x, over(wide(1), wide(3))) }},
}

// Arity returns how many arguments a function has, or 0 if it is not followed.
func Arity(name string) int {
	switch {
	case exactOfTwo[name] != nil, name == "pow":
		return 2
	case exactOfOne[name] != nil, roundedFunctions[name].value != nil:
		return 1
	}
	return 0
}

// Results returns what name(x, y) may be in ascending order, or nil if that is
// not known. single asks for the function on floats, such as powf.
func Results(name string, single bool, x, y float64) []float64 {
	only := func(result float64) []float64 {
		if single {
			result = float64(float32(result))
		}
		return []float64{result}
	}
	switch picks := name == "fmin" || name == "fmax"; {
	case picks && math.IsNaN(x):
		return only(y)
	case picks && math.IsNaN(y):
		return only(x)
	case math.IsNaN(x) || math.IsNaN(y), picks && x == y && math.Signbit(x) != math.Signbit(y): // either zero will do
	case exactOfTwo[name] != nil:
		return only(exactOfTwo[name](x, y))
	case exactOfOne[name] != nil:
		return only(exactOfOne[name](x))
	case !math.IsInf(x, 0) && !math.IsInf(y, 0):
		return roundings(name, single, x, y)
	}
	return nil
}

func roundings(name string, single bool, x, y float64) []float64 {
	f, next, limit := roundedFunctions[name], math.Nextafter, 1e300
	value := f.value(x, y)
	if value == nil {
		return nil
	}
	nearest, _ := value.Float64()
	if single {
		f.ulps, limit, nearest = max(f.ulps, 1), 1e37, float64(float32(nearest))
		next = func(from, to float64) float64 { return float64(math.Nextafter32(float32(from), float32(to))) }
	}
	if size := math.Abs(nearest); value.Sign() != 0 && (size > limit || size < 1/limit) {
		return nil
	}
	distance := func(to float64) float64 {
		d, _ := minus(value, wide(to)).Float64()
		return math.Abs(d)
	}
	// Libraries return a result that needs no rounding, but glibc's cbrt(27) is not 3.
	const noise = 0x1p-120
	if fraction, _ := math.Frexp(nearest); distance(nearest) <= math.Abs(nearest)*noise && (name != "cbrt" || fraction == 0.5) {
		return []float64{nearest}
	}
	results := []float64{nearest}
	for r := nearest; distance(next(r, -limit)) < f.ulps*(r-next(r, -limit)); {
		r = next(r, -limit)
		results = append([]float64{r}, results...)
	}
	for r := nearest; distance(next(r, limit)) < f.ulps*(next(r, limit)-r); {
		r = next(r, limit)
		results = append(results, r)
	}
	return results
}
