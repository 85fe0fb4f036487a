package period

import (
	"encoding/binary"
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Log records, while a loop is being watched, every way in which a
// known integer bears on what happens, as a range that the integer must stay in
// for the same to happen again. Integers that are only moved, added or scaled
// leave no entry but their type's range.
type Log struct {
	entries  []byte // each a bound and a varint, since there are many for each rank
	watchers int
	limit    int
	epoch    int   // counts the times that the log was dropped
	modulus  int64 // a common multiple of the divisors seen
}

// A bound is a range: the values of an m0.Type, or one of these.
type bound uint8

const (
	same bound = iota + bound(m0.Ptr) + 1 // the value that it has now
	negative
	notPositive
	notNegative
	positive

	// undefined is added to a type whose overflow C leaves undefined.
	undefined bound = 0x80
)

func (b bound) span(n int64) sym.Span {
	switch b {
	case same:
		return sym.Span{Lo: n, Hi: n}
	case negative, notPositive:
		return sym.Span{Lo: math.MinInt64, Hi: int64(b) - int64(notPositive)}
	case notNegative, positive:
		return sym.Span{Lo: int64(b) - int64(notNegative), Hi: math.MaxInt64}
	}
	return sym.SpanOf(m0.Type(b &^ undefined))
}

// eachStep goes through two stretches of the log side by side, and visits the
// entries of the second whose integers differ. It reports whether the two have
// the same bounds.
func eachStep(first, second []byte, visit func(b bound, n, step int64)) bool {
	for len(first) > 0 && len(second) > 0 && first[0] == second[0] {
		before, i := binary.Varint(first[1:])
		n, j := binary.Varint(second[1:])
		if step, fits := sym.CheckedSub(n, before); !fits {
			return false
		} else if step != 0 {
			visit(bound(first[0]), n, step)
		}
		first, second = first[1+i:], second[1+j:]
	}
	return len(first)+len(second) == 0
}

const (
	mostModulus = 1000

	// A period that logs more than this is not skipped.
	logBytes        = 2_000_000
	logBytesPerRank = 8000
)

// NewLog returns a log for a run of so many ranks.
func NewLog(ranks int) *Log { return &Log{limit: logBytes + logBytesPerRank*ranks} }

// On reports whether any loop is being watched.
func (l *Log) On() bool { return l.watchers > 0 }

func (l *Log) add(b bound, n int64) {
	if !l.On() {
		return
	}
	if l.entries = binary.AppendVarint(append(l.entries, byte(b)), n); len(l.entries) > l.limit {
		l.Drop()
	}
}

// Drop ends all watches.
func (l *Log) Drop() {
	l.entries, l.watchers = l.entries[:0], 0
	l.epoch++
}

// moves reports whether v may change by a constant from period to period.
func moves(v sym.Value) bool { return v.Kind == sym.Integer || v.Kind == sym.Pointer }

// Pin requires the values to be the same next time.
func (l *Log) Pin(values ...sym.Value) {
	if !l.On() {
		return
	}
	for _, v := range values {
		if moves(v) {
			l.add(same, v.N)
		}
	}
}

// Comparison requires a op b to come out the same next time.
func (l *Log) Comparison(op m0.ExprOp, a, b sym.Value) {
	if !l.On() {
		return
	}
	d, fits := sym.CheckedSub(a.N, b.N)
	if !fits || !a.IsInt() && a.Kind != sym.Pointer || !b.IsInt() && b.Kind != sym.Pointer {
		l.Pin(a, b)
		return
	}
	switch {
	case op == m0.Lt && d >= 0:
		l.add(notNegative, d)
	case op == m0.Le && d <= 0:
		l.add(notPositive, d)
	case d < 0:
		l.add(negative, d)
	case d > 0:
		l.add(positive, d)
	default:
		l.add(same, d)
	}
}

// Conversion requires that v still fits the type, if it does now.
func (l *Log) Conversion(to m0.Type, v, result sym.Value) {
	if v == result && v.Kind == sym.Integer {
		l.add(bound(to), v.N)
	} else {
		l.Pin(v)
	}
}

// Operation requires that the result of e stays the same affine function of a and b.
func (l *Log) Operation(e *m0.Expr, a, b, result sym.Value) {
	t := e.X.Type
	if a.Symbolic() || b.Symbolic() || !moves(result) {
		l.Pin(a, b)
		return
	}
	if !t.Signed() && (e.Op.Compares() || e.Op == m0.Div || e.Op == m0.Rem) { // the top bit counts otherwise
		l.Comparison(m0.Lt, a, sym.False)
		l.Comparison(m0.Lt, b, sym.False)
	}
	switch mask := b.N&(b.N+1) == 0; {
	case e.Op.Compares():
		l.Comparison(e.Op, a, b)
	case e.Op == m0.Add || e.Op == m0.Sub || e.Op == m0.Mul && (e.X.Op == m0.Const || e.Y.Op == m0.Const):
		l.exact(e.Op, e.Type, a, b, result)
	case (e.Op == m0.Rem || e.Op == m0.Div) && b.N > 0 && a.N >= 0:
		l.periodic(a, b, b.N)
	case e.Op == m0.And && mask && b.N > 0 && b.N < math.MaxInt32 && a.N >= 0:
		l.periodic(a, b, b.N+1)
	default:
		l.Pin(a, b)
	}
}

// exact requires that a sum or a multiple still does not wrap.
func (l *Log) exact(op m0.ExprOp, t m0.Type, a, b, result sym.Value) {
	n, fits := sym.CheckedAdd(a.N, b.N)
	switch op {
	case m0.Sub:
		n, fits = sym.CheckedSub(a.N, b.N)
	case m0.Mul:
		n, fits = sym.CheckedMul(a.N, b.N)
	}
	switch {
	case !fits || n != result.N:
		l.Pin(a, b)
	case t.Signed():
		l.add(bound(t)|undefined, n)
	default:
		l.add(bound(t), n)
	}
}

// periodic requires that a moves by a multiple of modulus, which keeps its
// remainder the same and moves its quotient by a constant.
func (l *Log) periodic(a, b sym.Value, modulus int64) {
	l.Comparison(m0.Lt, a, sym.False)
	l.Pin(b, sym.Int(a.N%modulus))
	if common := max(l.modulus, 1); modulus <= mostModulus && common/sym.GCD(common, modulus)*modulus <= mostModulus {
		l.modulus = common / sym.GCD(common, modulus) * modulus
	}
}
