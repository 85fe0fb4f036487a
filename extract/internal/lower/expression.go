package lower

import (
	"math"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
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
		e = ir.Truth(e)
	}
	return ir.Convert(e, ctype.Scalar(t))
}

// explicitCast lets a number that is made a pointer lead wherever a pointer did
// that was made a number, since it may have come by way of text or in pieces.
func (b *builder) explicitCast(e *m0.Expr, t cc.Type) *m0.Expr {
	switch to := ctype.Scalar(t); {
	case e.Op <= m0.HandleOf || t.Kind() == cc.Bool:
	case e.Type == m0.Ptr && to.Integer():
		e = b.Keep(e)
		b.Store(b.Hidden("numbered"), e)
	case e.Type.Integer() && t.Kind() == cc.Ptr: // only the search for pointers looks at the second arm
		return ir.Choice(m0.Int(m0.I32, 1), cast(e, t), ir.Unmodelled(m0.Ptr, ir.Load(m0.Ptr, b.Hidden("numbered")), ir.Load(m0.Ptr, b.Kept())))
	}
	return cast(e, t)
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
		if ctype.IsAggregate(x.Type()) && !ctype.IsAggregate(x.CastExpression.Type()) {
			break
		}
		return b.explicitCast(b.value(x.CastExpression), x.Type())
	case *cc.ConditionalExpression:
		return b.conditional(x)
	case *cc.ExpressionList:
		for ; x.ExpressionList != nil; x = x.ExpressionList {
			b.effect(x.AssignmentExpression)
		}
		return b.value(x.AssignmentExpression)
	}
	b.Opaque("this kind of expression is not modelled")
	return ir.Unmodelled(ctype.Scalar(e.Type()))
}

func (b *builder) primary(x *cc.PrimaryExpression) *m0.Expr {
	if x.Case == cc.PrimaryExpressionStmt {
		return b.statementExpression(x.CompoundStatement)
	}
	if enumerator, ok := x.ResolvedTo().(*cc.Enumerator); ok {
		if meaning := constantMeaning(enumerator); meaning != nil {
			return meaning
		}
		if value := constant(x); value.Op == m0.Const && m0.I32.Wrap(value.N) == value.N && (value.N >= 0 || value.Type.Signed()) {
			return ir.Convert(value, m0.I32) // the parser gives it the type of its enumeration
		}
	}
	return constant(x)
}

// constant returns the value that the type checker computed for e.
func constant(e cc.ExpressionNode) *m0.Expr {
	t := ctype.Scalar(e.Type())
	switch v := e.Value().(type) {
	case cc.Int64Value:
		return ir.Convert(m0.Int(m0.I64, int64(v)), t)
	case cc.UInt64Value:
		return ir.Convert(m0.Int(m0.U64, int64(v)), t)
	case cc.Float64Value:
		return ir.Convert(&m0.Expr{Op: m0.Const, Type: m0.F64, N: int64(math.Float64bits(float64(v)))}, t)
	}
	return ir.Unmodelled(t)
}

func (b *builder) statementExpression(c *cc.CompoundStatement) *m0.Expr {
	for list := c.BlockItemList; list != nil; list = list.BlockItemList {
		s := list.BlockItem.Statement
		if list.BlockItemList == nil && s != nil && s.Case == cc.StatementExpr && s.ExpressionStatement.ExpressionList != nil {
			return b.Keep(b.value(s.ExpressionStatement.ExpressionList))
		}
		b.blockItem(list.BlockItem)
	}
	return ir.Unmodelled(m0.Other)
}

func (b *builder) unary(x *cc.UnaryExpression) *m0.Expr {
	switch x.Case {
	case cc.UnaryExpressionAddrof:
		return b.lvalue(x.CastExpression).addr
	case cc.UnaryExpressionPlus, cc.UnaryExpressionMinus, cc.UnaryExpressionCpl:
		operand := b.value(x.CastExpression)
		t := ctype.Promotion(operand.Type)
		operand, minusOne := ir.Convert(operand, t), ir.Convert(m0.Int(m0.I32, -1), t)
		switch {
		case x.Case == cc.UnaryExpressionPlus:
			return operand
		case x.Case == cc.UnaryExpressionCpl:
			return ir.Binary(m0.Sub, minusOne, operand)
		case t.Float():
			return ir.Binary(m0.Mul, operand, minusOne)
		}
		return b.compute(m0.Mul, operand, minusOne)
	case cc.UnaryExpressionNot:
		operand := b.value(x.CastExpression)
		return ir.Binary(m0.Eq, operand, ir.Zero(operand.Type))
	case cc.UnaryExpressionSizeofExpr:
		literal, ok := strip(x.UnaryExpression).(*cc.PrimaryExpression)
		return b.sizeofOperator(x, x.UnaryExpression.Type(), ok && literal.Case == cc.PrimaryExpressionLString)
	case cc.UnaryExpressionSizeofType:
		b.measure(x.TypeName.Type())
		return b.sizeofOperator(x, x.TypeName.Type(), false)
	case cc.UnaryExpressionReal, cc.UnaryExpressionImag:
		b.effect(x.UnaryExpression)
	}
	return constant(x)
}

// sizeofOperator does not trust the parser on a wide string, as it takes u"" for L"".
func (b *builder) sizeofOperator(x *cc.UnaryExpression, operand cc.Type, wideString bool) *m0.Expr {
	size := constant(x)
	if ctype.VariableLength(operand) {
		size = ir.Convert(b.sizeOf(operand), size.Type)
	}
	if wideString || ctype.HoldsVector(operand) {
		return ir.Apply("size of "+operand.String(), size.Type, size)
	}
	return size
}

func (b *builder) conditional(x *cc.ConditionalExpression) *m0.Expr {
	cond := b.value(x.LogicalOrExpression)
	yes := func() *m0.Expr { return b.value(x.ExpressionList) }
	if x.ExpressionList == nil { // a ?: b
		cond = b.Keep(cond)
		yes = func() *m0.Expr { return cond }
	}
	no := func() *m0.Expr { return b.value(x.ConditionalExpression) }
	return b.choose(cond, condition{kind: m0.OtherSite, expr: x.LogicalOrExpression, keyword: x.Token}, ctype.Scalar(x.Type()), yes, no)
}

// choose returns cond ? yes : no, as one expression if neither arm has effects.
// It is of type t, unless both arms are integers and so say it better.
func (b *builder) choose(cond *m0.Expr, c condition, t m0.Type, yes, no func() *m0.Expr) *m0.Expr {
	const ownInstructions = 4
	start, result := len(b.Fn.Code), b.Temp(t)
	next, otherwise, end := b.NewLabel(), b.NewLabel(), b.NewLabel()
	b.Emit(m0.Instr{Op: m0.Branch, X: cond, Then: next, Else: otherwise})
	b.Place(next)
	y := yes()
	assignsY := len(b.Fn.Code)
	b.Assign(result, y)
	b.Jump(end)
	b.Place(otherwise)
	z := no()
	if t.Integer() && y.Type.Integer() && z.Type.Integer() {
		result.Type = ctype.Common(y.Type, z.Type)
	}
	y, z = ir.Convert(y, result.Type), ir.Convert(z, result.Type)
	b.Fn.Code[assignsY].X = y
	b.Assign(result, z)
	b.Place(end)
	if len(b.Fn.Code) == start+ownInstructions {
		b.Fn.Code = b.Fn.Code[:start]
		return ir.Choice(cond, y, z)
	}
	b.Fn.Code[start].Site = b.site(c)
	return result
}
