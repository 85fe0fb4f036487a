package everysize

import "mpidl/analyze/internal/sym"

// A linear is n*size + r*rank + c. The rank is that of a generic member of some
// class; a linear without it is absolute.
type linear struct{ n, r, c int64 }

func constant(c int64) linear { return linear{c: c} }

func (x linear) plus(y linear) linear  { return linear{x.n + y.n, x.r + y.r, x.c + y.c} }
func (x linear) minus(y linear) linear { return linear{x.n - y.n, x.r - y.r, x.c - y.c} }
func (x linear) add(c int64) linear    { return linear{x.n, x.r, x.c + c} }
func (x linear) times(k int64) linear  { return linear{x.n * k, x.r * k, x.c * k} }

func (x linear) isConstant() bool { return x.n == 0 && x.r == 0 }

// with puts rank in the place of the generic rank.
func (x linear) with(rank linear) linear { return linear{x.n, 0, x.c}.plus(rank.times(x.r)) }

func (x linear) at(size, rank int64) int64 { return x.n*size + x.r*rank + x.c }

// tame reports whether x is small enough for sums of a few like it, and products
// with a tame factor, to be exact in an int64 at any size.
func (x linear) tame() bool {
	return tameFactor(x.n) && tameFactor(x.r) && abs(x.c) <= 1<<40
}

func tameFactor(k int64) bool { return abs(k) <= 1<<16 }

// abs is unsigned so that the least int64 has one too.
func abs(k int64) uint64 {
	if k < 0 {
		return -uint64(k)
	}
	return uint64(k)
}

// mod returns the remainder that is not negative.
func mod(k, m int64) int64 { return (k%m + m) % m }

func lcm(x, y int64) int64 { return x / sym.GCD(x, y) * y }
