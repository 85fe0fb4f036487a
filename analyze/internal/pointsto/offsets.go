package pointsto

import (
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// offsets is the numbers first + k*stride, for k*stride from 0 to span. The zero
// value is the number 0 alone.
type offsets struct{ first, span, stride int64 }

const (
	// unbounded, as a span, lets k be any integer. Then first is less than stride.
	unbounded = -1
	// farthest is beyond any object, and keeps sums from overflowing.
	farthest = 1 << 40
)

var anywhere = multiples(1)

func exactly(n int64) offsets {
	if n <= -farthest || n >= farthest {
		return anywhere
	}
	return offsets{first: n}
}

func multiples(n int64) offsets {
	if n == 0 || n <= -farthest || n >= farthest {
		n = 1
	}
	return offsets{span: unbounded, stride: max(n, -n)}
}

// plus returns a set that has each sum of a number in a and one in b.
func (a offsets) plus(b offsets) offsets {
	sum := offsets{a.first + b.first, a.span + b.span, sym.GCD(a.stride, b.stride)}
	if a.span == unbounded || b.span == unbounded {
		sum.first, sum.span = (sum.first%sum.stride+sum.stride)%sum.stride, unbounded
	}
	return sum
}

// upTo returns the numbers of an unbounded set that lie from 0 to last, or the
// set itself if there are none.
func (a offsets) upTo(last int64) offsets {
	if a.span == unbounded && a.first <= last && last < farthest {
		a.span = (last - a.first) / a.stride * a.stride
	}
	return a
}

// bytes returns what is touched by an access of a width, which may be NoEnd, at
// any of the offsets. No access starts before its object.
func (a offsets) bytes(width int64) m0.Bytes {
	b := m0.Bytes{Start: a.first, End: m0.NoEnd}
	if a.span != unbounded && width < farthest {
		b.End = a.first + a.span + width
	}
	if a.first < 0 {
		b.Start = 0
	} else if width < a.stride && a.span != 0 {
		b.Stride, b.Width = a.stride, width
	}
	return b
}

// stepOf returns by how much an Add may move its pointer.
func stepOf(add *m0.Expr) offsets {
	by := add.Y
	if by.Op == m0.Const {
		return exactly(by.N)
	}
	if by.Op == m0.Sub && by.X.Op == m0.Const && by.X.N == 0 {
		by = by.Y
	}
	if by.Op == m0.Mul && by.Y.Op == m0.Const {
		return multiples(by.Y.N)
	}
	return anywhere
}
