package lower

import (
	"math"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// effect translates an expression whose value is not used.
func (b *builder) effect(e cc.ExpressionNode) {
	switch x := strip(e).(type) {
	case nil:
	case *cc.ExpressionList:
		for ; x != nil; x = x.ExpressionList {
			b.effect(x.AssignmentExpression)
		}
	default:
		if u, ok := asUpdate(x); ok {
			b.update(u, false)
		} else {
			b.value(x)
		}
	}
}

// valueAs returns the value of e after conversion to t.
func (b *builder) valueAs(e cc.ExpressionNode, t cc.Type) *m0.Expr { return cast(b.value(e), t) }

func cast(e *m0.Expr, t cc.Type) *m0.Expr {
	if t.Kind() == cc.Bool {
		e = truth(e)
	}
	return convert(e, scalarType(t))
}

// value emits the side effects of e and returns what is left of it.
func (b *builder) value(e cc.ExpressionNode) *m0.Expr {
	e = strip(e)
	if lv, ok := b.tryLvalue(e); ok {
		return b.read(lv)
	}
	if u, ok := asUpdate(e); ok {
		return b.update(u, true)
	}
	if left, right, sign, ok := operands(e); ok {
		return b.binaryExpression(left, right, sign)
	}
	switch x := e.(type) {
	case *cc.PrimaryExpression:
		return b.primary(x)
	case *cc.PostfixExpression:
		return b.call(x)
	case *cc.UnaryExpression:
		return b.unary(x)
	case *cc.CastExpression:
		b.measure(x.TypeName.Type())
		if isAggregate(x.Type()) && !isAggregate(x.CastExpression.Type()) {
			break
		}
		return b.valueAs(x.CastExpression, x.Type())
	case *cc.ConditionalExpression:
		return b.conditional(x)
	case *cc.ExpressionList:
		for ; x.ExpressionList != nil; x = x.ExpressionList {
			b.effect(x.AssignmentExpression)
		}
		return b.value(x.AssignmentExpression)
	}
	b.opaque("this kind of expression is not modelled")
	return unmodelled(scalarType(e.Type()))
}

func (b *builder) primary(x *cc.PrimaryExpression) *m0.Expr {
	if x.Case == cc.PrimaryExpressionStmt {
		return b.statementExpression(x.CompoundStatement)
	}
	if enumerator, ok := x.ResolvedTo().(*cc.Enumerator); ok {
		if meaning := constantMeaning(enumerator); meaning != nil {
			return meaning
		}
	}
	return constant(x)
}

// constant returns the value that the type checker computed for e.
func constant(e cc.ExpressionNode) *m0.Expr {
	t := scalarType(e.Type())
	switch v := e.Value().(type) {
	case cc.Int64Value:
		return convert(m0.Int(m0.I64, int64(v)), t)
	case cc.UInt64Value:
		return convert(m0.Int(m0.U64, int64(v)), t)
	case cc.Float64Value:
		return convert(&m0.Expr{Op: m0.Const, Type: m0.F64, N: int64(math.Float64bits(float64(v)))}, t)
	}
	return unmodelled(t)
}

func (b *builder) statementExpression(c *cc.CompoundStatement) *m0.Expr {
	for list := c.BlockItemList; list != nil; list = list.BlockItemList {
		s := list.BlockItem.Statement
		if list.BlockItemList == nil && s != nil && s.Case == cc.StatementExpr && s.ExpressionStatement.ExpressionList != nil {
			return b.keep(b.value(s.ExpressionStatement.ExpressionList))
		}
		b.blockItem(list.BlockItem)
	}
	return unmodelled(m0.Other)
}

func (b *builder) unary(x *cc.UnaryExpression) *m0.Expr {
	t := scalarType(x.Type())
	switch x.Case {
	case cc.UnaryExpressionAddrof:
		return b.lvalue(x.CastExpression).addr
	case cc.UnaryExpressionPlus:
		return convert(b.value(x.CastExpression), t)
	case cc.UnaryExpressionMinus:
		return binary(m0.Mul, convert(b.value(x.CastExpression), t), convert(m0.Int(m0.I32, -1), t))
	case cc.UnaryExpressionCpl:
		return binary(m0.Sub, m0.Int(t, -1), convert(b.value(x.CastExpression), t))
	case cc.UnaryExpressionNot:
		operand := b.value(x.CastExpression)
		return binary(m0.Eq, operand, zeroOf(operand.Type))
	case cc.UnaryExpressionSizeofExpr:
		if operand := x.UnaryExpression.Type(); variableLength(operand) {
			return convert(b.sizeOf(operand), t)
		}
	case cc.UnaryExpressionSizeofType:
		if operand := x.TypeName.Type(); variableLength(operand) {
			b.measure(operand)
			return convert(b.sizeOf(operand), t)
		}
	case cc.UnaryExpressionReal, cc.UnaryExpressionImag:
		b.effect(x.UnaryExpression)
	}
	return constant(x)
}

func (b *builder) conditional(x *cc.ConditionalExpression) *m0.Expr {
	cond := b.value(x.LogicalOrExpression)
	yes := func() *m0.Expr { return b.valueAs(x.ExpressionList, x.Type()) }
	if x.ExpressionList == nil { // a ?: b
		cond = b.keep(cond)
		yes = func() *m0.Expr { return cast(cond, x.Type()) }
	}
	no := func() *m0.Expr { return b.valueAs(x.ConditionalExpression, x.Type()) }
	return b.choose(cond, condition{kind: m0.OtherSite, expr: x.LogicalOrExpression, keyword: x.Token}, scalarType(x.Type()), yes, no)
}

// choose returns cond ? yes : no, as one expression if neither arm has effects.
func (b *builder) choose(cond *m0.Expr, c condition, t m0.Type, yes, no func() *m0.Expr) *m0.Expr {
	const ownInstructions = 4
	start, result := len(b.fn.Code), b.temp(t)
	next, otherwise, end := b.newLabel(), b.newLabel(), b.newLabel()
	b.emit(m0.Instr{Op: m0.Branch, X: cond, Then: next, Else: otherwise})
	b.place(next)
	y := yes()
	b.assign(result, y)
	b.jump(end)
	b.place(otherwise)
	z := no()
	b.assign(result, z)
	b.place(end)
	if len(b.fn.Code) == start+ownInstructions {
		b.fn.Code = b.fn.Code[:start]
		return &m0.Expr{Op: m0.Select, Type: t, X: cond, Y: y, Z: z}
	}
	b.fn.Code[start].Site = b.site(c)
	return result
}
