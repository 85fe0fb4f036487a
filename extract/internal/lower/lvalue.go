package lower

import (
	"slices"

	"modernc.org/cc/v4"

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
	if isAggregate(e.Type()) {
		return lvalue{addr: b.value(e), typ: e.Type()}
	}
	b.opaque("this kind of object is not modelled")
	return lvalue{addr: unmodelled(m0.Ptr), typ: e.Type()}
}

func (b *builder) tryLvalue(e cc.ExpressionNode) (lvalue, bool) {
	switch x := e.(type) {
	case *cc.PrimaryExpression:
		if d, ok := x.ResolvedTo().(*cc.Declarator); ok && x.Case == cc.PrimaryExpressionIdent {
			return b.object(d), true
		}
		if text, ok := x.Value().(cc.StringValue); ok && x.Case == cc.PrimaryExpressionString {
			return lvalue{addr: b.literal(string(text)), typ: x.Type().Undecay()}, true
		}
	case *cc.UnaryExpression:
		switch x.Case {
		case cc.UnaryExpressionDeref:
			return lvalue{addr: b.value(x.CastExpression), typ: pointee(x.CastExpression.Type())}, true
		case cc.UnaryExpressionReal, cc.UnaryExpressionImag:
			if whole, ok := b.tryLvalue(strip(x.UnaryExpression)); ok && scalarType(whole.typ) == m0.Other {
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
		if pointee(array.Type()) == nil {
			array, index = index, array
		}
		elem := pointee(array.Type())
		if elem == nil { // one lane of a vector
			return b.lvalue(x.PostfixExpression), true
		}
		base, within := b.inMember(array)
		return lvalue{addr: bounded(b.move(m0.Add, base, b.value(index), elem), base, within), typ: elem, within: within}, true
	case cc.PostfixExpressionSelect, cc.PostfixExpressionPSelect:
		f := x.Field()
		base, within := b.inMember(x.PostfixExpression)
		lv := lvalue{addr: bounded(offset(base, f.Offset()), base, within), typ: f.Type(), within: within, field: f.Name()}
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
	if lv.typ.Kind() == cc.Array || isAggregate(lv.typ) {
		within = lv.within
	}
	return b.read(lv), within
}

func (b *builder) compoundLiteral(x *cc.PostfixExpression) lvalue {
	t := x.TypeName.Type()
	addr, size := b.newLocal("literal", t.Size()), b.sizeOf(t)
	if t.IsIncomplete() {
		addr, size = b.alloc(), nil
	}
	b.emit(m0.Instr{Op: m0.Zero, X: addr, Z: size})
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
		return lvalue{addr: b.literal(b.fn.Name + "\x00"), typ: t}
	case d.IsStatic() || d.Linkage() != cc.None:
		return lvalue{addr: b.global(b.unit, d), typ: t}
	}
	b.opaque("the variable %s is not modelled", d.Name())
	return lvalue{addr: unmodelled(m0.Ptr), typ: t}
}

// move adds or subtracts a number of elements.
func (b *builder) move(op m0.ExprOp, pointer, count *m0.Expr, elem cc.Type) *m0.Expr {
	bytes := binary(m0.Mul, convert(count, m0.I64), b.sizeOf(elem))
	if op == m0.Sub {
		bytes = binary(m0.Sub, zeroOf(m0.I64), bytes)
	}
	if bytes.Op == m0.Const {
		return offset(pointer, bytes.N)
	}
	return binary(m0.Add, pointer, bytes)
}

func (b *builder) read(lv lvalue) *m0.Expr {
	t := scalarType(lv.typ)
	switch {
	case t == m0.Ptr && lv.typ.Kind() != cc.Ptr:
		return lv.addr
	case t == m0.Other:
		return unmodelled(t)
	case lv.bits == nil:
		return &m0.Expr{Op: m0.Load, Type: t, X: lv.addr, Field: lv.field}
	}
	if t.Signed() && b.unit.Semantics.UnsignedBitFields {
		b.opaque("-funsigned-bitfields is not modelled")
	}
	// Shift the field to the top and back down, which extends its sign.
	word := convert(load(integerType(lv.bits.AccessBytes(), false), lv.addr), integerType(8, t.Signed()))
	width := lv.bits.ValueBits()
	top := binary(m0.Shl, word, m0.Int(m0.I64, 64-width-int64(lv.bits.OffsetBits())))
	value := binary(m0.Shr, top, m0.Int(m0.I64, 64-width))
	switch intBits := 8 * m0.I32.Size(); {
	case width < intBits:
		return convert(value, m0.I32)
	case width == intBits:
		return convert(value, integerType(m0.I32.Size(), t.Signed()))
	case width < 64: // gcc computes with it in just that many bits, and clang in 64
		return apply("wide bit-field", t, value)
	}
	return value
}

func (b *builder) store(lv lvalue, value *m0.Expr) {
	switch t := scalarType(lv.typ); {
	case isAggregate(lv.typ):
		b.emit(m0.Instr{Op: m0.Copy, X: lv.addr, Y: value, Z: b.sizeOf(lv.typ)})
	case t == m0.Other:
		b.forget(lv.addr, b.sizeOf(lv.typ), unmodelled(t))
	case lv.bits == nil:
		b.emit(m0.Instr{Op: m0.Store, X: lv.addr, Y: convert(value, t), Args: slices.Clone(lv.within), Field: lv.field})
	default:
		word := integerType(lv.bits.AccessBytes(), false)
		mask := (int64(1)<<lv.bits.ValueBits() - 1) << lv.bits.OffsetBits()
		shifted := binary(m0.Shl, convert(value, word), m0.Int(m0.I64, int64(lv.bits.OffsetBits())))
		b.storeScalar(lv.addr, binary(m0.Or,
			binary(m0.And, load(word, lv.addr), m0.Int(word, ^mask)),
			binary(m0.And, shifted, m0.Int(word, mask))))
	}
}

func (b *builder) storeScalar(addr, value *m0.Expr) {
	b.emit(m0.Instr{Op: m0.Store, X: addr, Y: value})
}

// forget makes size bytes at addr, or with a nil size its whole object, hold
// values such as like, which is Data.
func (b *builder) forget(addr, size, like *m0.Expr) {
	b.emit(m0.Instr{Op: m0.Forget, X: addr, Y: like, Z: size})
}
