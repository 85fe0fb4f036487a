package sym

import (
	"math"
	"math/bits"

	"mpidl/extract/m0"
)

// A Span is the integers Lo to Hi. The ends of int64 stand for no bound.
type Span struct{ Lo, Hi int64 }

var (
	unbounded = Span{math.MinInt64, math.MaxInt64}
	truthSpan = Span{0, 1}
)

// SpanOf returns the values of a type.
func SpanOf(t m0.Type) Span {
	lo, hi := t.Bounds()
	return Span{lo, hi}
}

// Within reports whether all of s lies in t.
func (s Span) Within(t Span) bool { return t.Lo <= s.Lo && s.Hi <= t.Hi }

// Has reports whether n lies in s.
func (s Span) Has(n int64) bool { return s.Lo <= n && n <= s.Hi }

// Hull returns the least span that holds both.
func (s Span) Hull(t Span) Span { return Span{min(s.Lo, t.Lo), max(s.Hi, t.Hi)} }

func (s Span) finite() bool { return !infinite(s.Lo) && !infinite(s.Hi) }

func (s Span) meet(t Span) Span { return Span{max(s.Lo, t.Lo), min(s.Hi, t.Hi)} }

// plus returns the span of x + c*y for x in s and y in t.
func (s Span) plus(c int64, t Span) Span {
	if c < 0 {
		t.Lo, t.Hi = t.Hi, t.Lo
	}
	return Span{bound(s.Lo, c, t.Lo, math.MinInt64), bound(s.Hi, c, t.Hi, math.MaxInt64)}
}

func bound(x, c, y, none int64) int64 {
	product, ok := CheckedMul(c, y)
	sum, fits := CheckedAdd(x, product)
	if !ok || !fits || infinite(x) || infinite(y) {
		return none
	}
	return sum
}

func infinite(n int64) bool { return n == math.MinInt64 || n == math.MaxInt64 }

// CheckedAdd returns a+b and whether it fits.
func CheckedAdd(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0)
}

// CheckedSub returns a-b and whether it fits.
func CheckedSub(a, b int64) (int64, bool) {
	difference := a - b
	return difference, (difference < a) == (b > 0)
}

// CheckedMul returns a*b and whether it fits.
func CheckedMul(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, hi == 0 && lo <= math.MaxInt64
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// GCD returns the greatest common divisor, which is not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// floorDiv divides by a positive number, rounding down.
func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
