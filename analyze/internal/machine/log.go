package machine

import (
	"math"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// An arithmeticLog records, while a loop is being watched, every way in which a
// known integer bears on what happens, as a range that the integer must stay in
// for the same to happen again. Integers that are only moved, added or scaled
// leave no entry but their type's range.
type arithmeticLog struct {
	entries  []entry
	watchers int
	limit    int
	epoch    int   // counts the times that the log was dropped
	modulus  int64 // a common multiple of the divisors seen
}

type entry struct {
	n        int64
	span     sym.Span
	overflow bool // leaving the span would be undefined in C
}

const mostModulus = 1000

func (l *arithmeticLog) on() bool { return l.watchers > 0 }

func (l *arithmeticLog) add(e entry) {
	if !l.on() {
		return
	}
	if l.entries = append(l.entries, e); len(l.entries) > l.limit {
		l.drop()
	}
}

func (l *arithmeticLog) drop() {
	l.entries, l.watchers = l.entries[:0], 0
	l.epoch++
}

// moves reports whether v may change by a constant from period to period.
func moves(v sym.Value) bool { return v.Kind == sym.Integer || v.Kind == sym.Pointer }

// pin requires the values to be the same next time.
func (l *arithmeticLog) pin(values ...sym.Value) {
	if !l.on() {
		return
	}
	for _, v := range values {
		if moves(v) {
			l.add(entry{n: v.N, span: sym.Span{Lo: v.N, Hi: v.N}})
		}
	}
}

// comparison requires a op b to come out the same next time.
func (l *arithmeticLog) comparison(op m0.ExprOp, a, b sym.Value) {
	if !l.on() {
		return
	}
	d, fits := sym.CheckedSub(a.N, b.N)
	if !fits || !a.IsInt() && a.Kind != sym.Pointer || !b.IsInt() && b.Kind != sym.Pointer {
		l.pin(a, b)
		return
	}
	span := sym.Span{Lo: math.MinInt64, Hi: math.MaxInt64}
	switch {
	case op == m0.Lt && d >= 0:
		span.Lo = 0
	case op == m0.Le && d <= 0:
		span.Hi = 0
	case d < 0:
		span.Hi = -1
	case d > 0:
		span.Lo = 1
	default:
		span = sym.Span{}
	}
	l.add(entry{n: d, span: span})
}

func (l *arithmeticLog) conversion(to m0.Type, v, result sym.Value) {
	if v == result && v.Kind == sym.Integer {
		l.add(entry{n: v.N, span: sym.SpanOf(to)})
	} else {
		l.pin(v)
	}
}

func (l *arithmeticLog) operation(e *m0.Expr, a, b, result sym.Value) {
	t := e.X.Type
	if a.Symbolic() || b.Symbolic() || !moves(result) {
		l.pin(a, b)
		return
	}
	if !t.Signed() && (e.Op.Compares() || e.Op == m0.Div || e.Op == m0.Rem) { // the top bit counts otherwise
		l.comparison(m0.Lt, a, sym.False)
		l.comparison(m0.Lt, b, sym.False)
	}
	switch mask := b.N&(b.N+1) == 0; {
	case e.Op.Compares():
		l.comparison(e.Op, a, b)
	case e.Op == m0.Add || e.Op == m0.Sub || e.Op == m0.Mul && (e.X.Op == m0.Const || e.Y.Op == m0.Const):
		l.exact(e.Op, e.Type, a, b, result)
	case (e.Op == m0.Rem || e.Op == m0.Div) && b.N > 0 && a.N >= 0:
		l.periodic(a, b, b.N)
	case e.Op == m0.And && mask && b.N > 0 && b.N < math.MaxInt32 && a.N >= 0:
		l.periodic(a, b, b.N+1)
	default:
		l.pin(a, b)
	}
}

// exact requires that a sum or a multiple still does not wrap.
func (l *arithmeticLog) exact(op m0.ExprOp, t m0.Type, a, b, result sym.Value) {
	n, fits := sym.CheckedAdd(a.N, b.N)
	switch op {
	case m0.Sub:
		n, fits = sym.CheckedSub(a.N, b.N)
	case m0.Mul:
		n, fits = sym.CheckedMul(a.N, b.N)
	}
	if fits && n == result.N {
		l.add(entry{n: n, span: sym.SpanOf(t), overflow: t.Signed()})
	} else {
		l.pin(a, b)
	}
}

// periodic requires that a moves by a multiple of modulus, which keeps its
// remainder the same and moves its quotient by a constant.
func (l *arithmeticLog) periodic(a, b sym.Value, modulus int64) {
	l.comparison(m0.Lt, a, sym.False)
	l.pin(b, sym.Int(a.N%modulus))
	if common := max(l.modulus, 1); modulus <= mostModulus && common/sym.GCD(common, modulus)*modulus <= mostModulus {
		l.modulus = common / sym.GCD(common, modulus) * modulus
	}
}
