package lower

import (
	"fmt"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// An operand is a value with its C type.
type operand struct {
	*m0.Expr
	typ cc.Type
}

func (b *builder) operand(e cc.ExpressionNode) operand { return operand{b.value(e), e.Type()} }

func (b *builder) binaryExpression(left, right cc.ExpressionNode, sign cc.Token) *m0.Expr {
	x := b.operand(left)
	rest := func() *m0.Expr { return ir.Truth(b.value(right)) }
	settled := func(n int64) func() *m0.Expr { return func() *m0.Expr { return m0.Int(m0.I32, n) } }
	c := condition{kind: m0.OtherSite, expr: left, keyword: sign}
	switch op := sign.SrcStr(); op {
	case "&&":
		return b.choose(x.Expr, c, m0.I32, rest, settled(0))
	case "||":
		return b.choose(x.Expr, c, m0.I32, settled(1), rest)
	case ">":
		return b.arithmetic(m0.Lt, b.operand(right), x)
	case ">=":
		return b.arithmetic(m0.Le, b.operand(right), x)
	default:
		return b.arithmetic(operators[op], x, b.operand(right))
	}
}

// arithmetic applies C's conversions and then op.
func (b *builder) arithmetic(op m0.ExprOp, x, y operand) *m0.Expr {
	xElem, yElem := ctype.Pointee(x.typ), ctype.Pointee(y.typ)
	switch {
	case op.Compares() && (xElem != nil || yElem != nil):
		return ir.Binary(op, ir.Convert(x.Expr, m0.Ptr), ir.Convert(y.Expr, m0.Ptr))
	case xElem != nil && yElem != nil:
		b.noteDifference(x.Expr, y.Expr)
		return ir.Binary(m0.Div, &m0.Expr{Op: m0.Sub, Type: m0.I64, X: x.Expr, Y: y.Expr}, b.sizeOf(xElem))
	case xElem != nil:
		return b.move(op, x.Expr, y.Expr, xElem)
	case yElem != nil:
		return b.move(op, y.Expr, x.Expr, yElem)
	case x.Type == m0.Other || y.Type == m0.Other:
		return ir.Binary(op, madeOf(m0.Other, x.Expr), madeOf(m0.Other, y.Expr))
	case op == m0.Shl || op == m0.Shr:
		return ir.Binary(op, ir.Convert(x.Expr, ctype.Promotion(x.Type)), ir.Convert(y.Expr, m0.I64))
	}
	common := ctype.Common(x.Type, y.Type)
	return b.compute(op, ir.Convert(x.Expr, common), ir.Convert(y.Expr, common))
}

// compute applies op to two numbers of one type, as the unit's flags have it.
func (b *builder) compute(op m0.ExprOp, x, y *m0.Expr) *m0.Expr {
	overflows := op == m0.Add || op == m0.Sub || op == m0.Mul
	switch how := b.Unit.Semantics; {
	case how.LooseFloats && x.Type.Float() && !op.Compares():
		return ir.Apply(fmt.Sprint("loose operator ", op), x.Type, x, y)
	case !how.Wraps || !overflows || !x.Type.Signed():
		return ir.Binary(op, x, y)
	case x.Type == m0.I64:
		return ir.Convert(ir.Binary(op, ir.Convert(x, m0.U64), ir.Convert(y, m0.U64)), m0.I64)
	}
	return ir.Convert(ir.Binary(op, ir.Convert(x, m0.I64), ir.Convert(y, m0.I64)), x.Type)
}

// An update is an assignment, an increment or a decrement.
type update struct {
	target, source cc.ExpressionNode // source is nil for ++ and --
	sign           string            // empty for a plain assignment
	postfix        bool
}

func asUpdate(e cc.ExpressionNode) (update, bool) {
	switch x := e.(type) {
	case *cc.AssignmentExpression:
		return update{target: x.UnaryExpression, source: x.AssignmentExpression, sign: strings.TrimSuffix(x.Token.SrcStr(), "=")}, true
	case *cc.UnaryExpression:
		if x.Case == cc.UnaryExpressionInc || x.Case == cc.UnaryExpressionDec {
			return update{target: x.UnaryExpression, sign: x.Token.SrcStr()[:1]}, true
		}
	case *cc.PostfixExpression:
		if x.Case == cc.PostfixExpressionInc || x.Case == cc.PostfixExpressionDec {
			return update{target: x.PostfixExpression, sign: x.Token.SrcStr()[:1], postfix: true}, true
		}
	}
	return update{}, false
}

func (b *builder) update(u update, valueUsed bool) *m0.Expr {
	target := b.lvalue(u.target)
	source := operand{m0.Int(m0.I32, 1), b.Unit.AST.Int}
	if u.source != nil {
		source = b.operand(u.source)
	}
	value := source.Expr
	var old *m0.Expr
	if u.sign != "" {
		if old = b.read(target); u.postfix && valueUsed {
			old = b.Keep(old)
		}
		value = b.arithmetic(operators[u.sign], operand{old, target.typ}, source)
	}
	if value = cast(value, target.typ); valueUsed {
		value = b.Keep(value)
	}
	b.store(target, value)
	switch {
	case u.postfix:
		return old
	case target.bits != nil:
		return b.read(target)
	}
	return value
}
