package libm

import (
	"math"
	"math/big"
)

// precision leaves some 150 good bits in each result.
const precision = 192

func wide(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func plus(a, b *big.Float) *big.Float  { return new(big.Float).Add(a, b) }
func minus(a, b *big.Float) *big.Float { return new(big.Float).Sub(a, b) }
func times(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }
func over(a, b *big.Float) *big.Float  { return new(big.Float).Quo(a, b) }

// exp sums the series for a small fraction of x, and squares its way back.
func exp(x *big.Float) *big.Float {
	const largest, halvings, terms = 1024, 20, 14
	if f, _ := x.Float64(); math.Abs(f) > largest {
		return nil
	}
	small, sum := new(big.Float).SetMantExp(x, -halvings), wide(1)
	for k := terms; k > 0; k-- {
		sum = plus(wide(1), over(times(sum, small), wide(float64(k))))
	}
	for range halvings {
		sum = times(sum, sum)
	}
	return sum
}

// logarithm returns that of x to a base, or the natural one for base 0. One step
// of Halley's method triples the bits of Go's.
func logarithm(x, base float64) *big.Float {
	const least = 0x1p-1022
	if x < least {
		return nil
	}
	guess := wide(math.Log(x))
	back := exp(guess)
	natural := plus(guess, over(times(wide(2), minus(wide(x), back)), plus(wide(x), back)))
	if base == 0 {
		return natural
	}
	return over(natural, logarithm(base, 0))
}

func power(x float64, y *big.Float) *big.Float {
	if x == 0 && !math.Signbit(x) && y.Sign() > 0 {
		return wide(0)
	}
	log := logarithm(math.Abs(x), 0)
	if log == nil || x < 0 && !y.IsInt() {
		return nil
	}
	result := exp(times(y, log))
	if n, _ := y.Float64(); result != nil && x < 0 && math.Mod(n, 2) != 0 {
		result.Neg(result)
	}
	return result
}
