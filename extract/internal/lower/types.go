package lower

import (
	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// measure evaluates the lengths of the variable arrays in a declared type.
func (b *builder) measure(t cc.Type) {
	switch t := t.(type) {
	case *cc.PointerType:
		b.measure(t.Elem())
	case *cc.ArrayType:
		if length := t.SizeExpression(); t.IsVLA() && length != nil && b.lengths[length] == nil {
			b.lengths[length] = b.Keep(ir.Convert(b.value(length), m0.I64))
		}
		b.measure(t.Elem())
	}
}

// sizeOf returns the bytes of t as an I64, with GNU C's 1 for void.
func (b *builder) sizeOf(t cc.Type) *m0.Expr {
	if !ctype.VariableLength(t) {
		if t.Kind() == cc.Void || t.Kind() == cc.Function {
			return m0.Int(m0.I64, 1)
		}
		return m0.Int(m0.I64, t.Size())
	}
	a := t.(*cc.ArrayType)
	length := m0.Int(m0.I64, a.Len())
	if a.IsVLA() {
		if length = b.lengths[a.SizeExpression()]; length == nil {
			return ir.Unmodelled(m0.I64)
		}
	}
	return ir.Binary(m0.Mul, length, b.sizeOf(a.Elem()))
}
