package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// An lvalue is a piece of memory with a C type.
type lvalue struct {
	addr *m0.Expr
	typ  cc.Type
	bits *cc.Field // for a bit-field

	within []*m0.Expr // the address and size of the member array that it is in
	field  string     // the name of the member that it is
}

func (b *builder) lvalue(e cc.ExpressionNode) lvalue {
	if lv, ok := b.tryLvalue(strip(e)); ok {
		return lv
	}
	if ctype.IsAggregate(e.Type()) {
		return lvalue{addr: b.value(e), typ: e.Type()}
	}
	b.Opaque("this kind of object is not modelled")
	return lvalue{addr: ir.Unmodelled(m0.Ptr), typ: e.Type()}
}

func (b *builder) tryLvalue(e cc.ExpressionNode) (lvalue, bool) {
	switch x := e.(type) {
	case *cc.PrimaryExpression:
		if d, ok := x.ResolvedTo().(*cc.Declarator); ok && x.Case == cc.PrimaryExpressionIdent {
			return b.object(d), true
		}
		if text, ok := x.Value().(cc.StringValue); ok && x.Case == cc.PrimaryExpressionString {
			return lvalue{addr: b.Literal(string(text)), typ: x.Type().Undecay()}, true
		}
	case *cc.UnaryExpression:
		switch x.Case {
		case cc.UnaryExpressionDeref:
			return lvalue{addr: b.value(x.CastExpression), typ: ctype.Pointee(x.CastExpression.Type())}, true
		case cc.UnaryExpressionReal, cc.UnaryExpressionImag:
			if whole, ok := b.tryLvalue(strip(x.UnaryExpression)); ok && ctype.Scalar(whole.typ) == m0.Other {
				return whole, true
			}
		}
	case *cc.PostfixExpression:
		return b.postfixLvalue(x)
	}
	return lvalue{}, false
}

func (b *builder) postfixLvalue(x *cc.PostfixExpression) (lvalue, bool) {
	switch x.Case {
	case cc.PostfixExpressionIndex:
		array, index := x.PostfixExpression, x.ExpressionList
		if ctype.Pointee(array.Type()) == nil {
			array, index = index, array
		}
		elem := ctype.Pointee(array.Type())
		if elem == nil { // one lane of a vector
			b.effect(x.ExpressionList)
			return b.lvalue(x.PostfixExpression), true
		}
		base, within := b.inMember(array)
		return lvalue{addr: bounded(b.move(m0.Add, base, b.value(index), elem), base, within), typ: elem, within: within}, true
	case cc.PostfixExpressionSelect, cc.PostfixExpressionPSelect:
		f := x.Field()
		base, within := b.inMember(x.PostfixExpression)
		lv := lvalue{addr: bounded(ir.Offset(base, f.Offset()), base, within), typ: f.Type(), within: within, field: f.Name()}
		if size := extentOf(x); size > 0 && within == nil {
			lv.within = []*m0.Expr{lv.addr, m0.Int(m0.I64, size)}
		}
		if f.IsBitfield() {
			lv.bits = f
		}
		return lv, true
	case cc.PostfixExpressionComplit:
		return b.compoundLiteral(x), true
	}
	return lvalue{}, false
}

// bounded notes in addr, which is base or a new sum of it, the member array that it
// stays in.
func bounded(addr, base *m0.Expr, within []*m0.Expr) *m0.Expr {
	switch {
	case within == nil || addr == base:
	case within[0] == base:
		addr.N = within[1].N
	case base.Op == m0.Add && base.N != 0:
		addr.N = m0.SameArray
	}
	return addr
}

// inMember returns the value of e, and the member array that it leads into, if
// e is itself an array or a struct in one.
func (b *builder) inMember(e cc.ExpressionNode) (value *m0.Expr, within []*m0.Expr) {
	lv, ok := b.tryLvalue(strip(e))
	if !ok {
		return b.value(e), nil
	}
	if lv.typ.Kind() == cc.Array || ctype.IsAggregate(lv.typ) {
		within = lv.within
	}
	return b.read(lv), within
}

func (b *builder) compoundLiteral(x *cc.PostfixExpression) lvalue {
	t := x.TypeName.Type()
	addr, size := b.NewLocal("literal", t.Size()), b.sizeOf(t)
	if t.IsIncomplete() {
		addr, size = b.Alloc(), nil
	}
	b.Emit(m0.Instr{Op: m0.Zero, X: addr, Z: size})
	b.initializeList(addr, x.InitializerList)
	return lvalue{addr: addr, typ: t}
}

// object returns the variable or function that a name stands for.
func (b *builder) object(d *cc.Declarator) lvalue {
	t := d.Type()
	if d.IsParam() {
		t = t.Decay()
	}
	switch addr := b.locals[d]; {
	case addr != nil:
		return lvalue{addr: addr, typ: t}
	case t.Kind() == cc.Function:
		return lvalue{addr: b.functionAddress(d), typ: t}
	case d.Name() == "__func__":
		return lvalue{addr: b.Literal(b.Fn.Name + "\x00"), typ: t}
	case d.IsStatic() || d.Linkage() != cc.None:
		return lvalue{addr: b.global(d), typ: t}
	}
	b.Opaque("the variable %s is not modelled", d.Name())
	return lvalue{addr: ir.Unmodelled(m0.Ptr), typ: t}
}

// move adds or subtracts a number of elements.
func (b *builder) move(op m0.ExprOp, pointer, count *m0.Expr, elem cc.Type) *m0.Expr {
	bytes := ir.Binary(m0.Mul, ir.Convert(count, m0.I64), b.sizeOf(elem))
	if op == m0.Sub {
		bytes = ir.Binary(m0.Sub, ir.Zero(m0.I64), bytes)
	}
	if bytes.Op == m0.Const {
		return ir.Offset(pointer, bytes.N)
	}
	return ir.Binary(m0.Add, pointer, bytes)
}

// madeOf returns an unmodelled value that may hold the bits of others, and so their pointers.
func madeOf(t m0.Type, sources ...*m0.Expr) *m0.Expr {
	e := ir.Within(sources...)
	e.Type = t
	return e
}

func (b *builder) read(lv lvalue) *m0.Expr {
	t := ctype.Scalar(lv.typ)
	switch {
	case t == m0.Ptr && lv.typ.Kind() != cc.Ptr:
		return lv.addr
	case t == m0.Other:
		return madeOf(t, ir.PointersIn(lv.addr))
	case lv.bits == nil:
		return &m0.Expr{Op: m0.Load, Type: t, X: lv.addr, Field: lv.field}
	}
	if t.Signed() && b.Unit.Semantics.UnsignedBitFields {
		b.Opaque("-funsigned-bitfields is not modelled")
	}
	// Shift the field to the top and back down, which extends its sign.
	word := ir.Convert(ir.Load(ctype.Integer(lv.bits.AccessBytes(), false), lv.addr), ctype.Integer(8, t.Signed()))
	width := lv.bits.ValueBits()
	top := ir.Binary(m0.Shl, word, m0.Int(m0.I64, 64-width-int64(lv.bits.OffsetBits())))
	value := ir.Binary(m0.Shr, top, m0.Int(m0.I64, 64-width))
	switch intBits := 8 * m0.I32.Size(); {
	case width < intBits:
		return ir.Convert(value, m0.I32)
	case width == intBits:
		return ir.Convert(value, ctype.Integer(m0.I32.Size(), t.Signed()))
	case width < 64: // gcc computes with it in just that many bits, and clang in 64
		return ir.Apply("wide bit-field", t, value)
	}
	return value
}

func (b *builder) store(lv lvalue, value *m0.Expr) {
	switch t := ctype.Scalar(lv.typ); {
	case ctype.IsAggregate(lv.typ):
		b.Emit(m0.Instr{Op: m0.Copy, X: lv.addr, Y: value, Z: b.sizeOf(lv.typ)})
	case t == m0.Other:
		b.Forget(lv.addr, b.sizeOf(lv.typ), madeOf(t, value))
	case lv.bits == nil:
		b.Emit(m0.Instr{Op: m0.Store, X: lv.addr, Y: ir.Convert(value, t), Args: slices.Clone(lv.within), Field: lv.field})
	default:
		word := ctype.Integer(lv.bits.AccessBytes(), false)
		mask := (int64(1)<<lv.bits.ValueBits() - 1) << lv.bits.OffsetBits()
		shifted := ir.Binary(m0.Shl, ir.Convert(value, word), m0.Int(m0.I64, int64(lv.bits.OffsetBits())))
		b.Store(lv.addr, ir.Binary(m0.Or,
			ir.Binary(m0.And, ir.Load(word, lv.addr), m0.Int(word, ^mask)),
			ir.Binary(m0.And, shifted, m0.Int(word, mask))))
	}
}
