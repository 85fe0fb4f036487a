package lower

import (
	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// scalarType returns the type of a value of t. An aggregate, an array or a
// function is represented by its address.
func scalarType(t cc.Type) m0.Type {
	if t.VectorSize() > 0 {
		return m0.Other
	}
	switch t.Kind() {
	case cc.Ptr, cc.Array, cc.Function, cc.Struct, cc.Union:
		return m0.Ptr
	case cc.Float, cc.Float32:
		return m0.F32
	case cc.Double, cc.Float64, cc.Float32x:
		return m0.F64
	case cc.Enum:
		enum := t.(*cc.EnumType)
		if chosen := enum.UnderlyingType(); chosen.Typedef() != nil { // it is packed
			return scalarType(chosen)
		}
		return integerType(t.Size(), enum.Min() < 0)
	}
	if !cc.IsIntegerType(t) {
		return m0.Other
	}
	return integerType(t.Size(), cc.IsSignedInteger(t))
}

func integerType(size int64, signed bool) m0.Type {
	for t := m0.I8; t <= m0.U64; t++ {
		if t.Size() == size && t.Signed() == signed {
			return t
		}
	}
	return m0.Other
}

// promotion returns the type in which a value of t is computed with.
func promotion(t m0.Type) m0.Type {
	if t.Integer() && t.Size() < m0.I32.Size() {
		return m0.I32
	}
	return t
}

// commonType applies C's usual conversions. The parser's own take every
// enumeration to be signed, and promote none.
func commonType(x, y m0.Type) m0.Type {
	x, y = promotion(x), promotion(y)
	switch {
	case x.Float() != y.Float() && x.Float(), x.Float() == y.Float() && x.Size() > y.Size():
		return x
	case x.Float() != y.Float(), x.Size() < y.Size(), x.Signed():
		return y
	}
	return x
}

func isAggregate(t cc.Type) bool { return t.Kind() == cc.Struct || t.Kind() == cc.Union }

// pointee returns what t points to after decay, or nil.
func pointee(t cc.Type) cc.Type {
	if p, ok := t.Decay().(*cc.PointerType); ok {
		return p.Elem()
	}
	return nil
}

func variableLength(t cc.Type) bool {
	a, ok := t.(*cc.ArrayType)
	return ok && (a.IsVLA() || variableLength(a.Elem()))
}

// mayHoldPointers reports whether memory of type t can lead to other memory.
func mayHoldPointers(t cc.Type) bool {
	switch t := t.(type) {
	case *cc.ArrayType:
		return mayHoldPointers(t.Elem())
	case record:
		for i := range t.NumFields() {
			if mayHoldPointers(t.FieldByIndex(i).Type()) {
				return true
			}
		}
		return t.NumFields() == 0
	}
	return !cc.IsArithmeticType(t)
}

// holdsVector reports whether t has a member that is a vector, which the parser
// does not align.
func holdsVector(t cc.Type, isMember bool) bool {
	switch t := t.(type) {
	case *cc.ArrayType:
		return holdsVector(t.Elem(), isMember)
	case record:
		for i := range t.NumFields() {
			if holdsVector(t.FieldByIndex(i).Type(), true) {
				return true
			}
		}
	}
	return isMember && t.VectorSize() > 0
}

// measure evaluates the lengths of the variable arrays in a declared type.
func (b *builder) measure(t cc.Type) {
	switch t := t.(type) {
	case *cc.PointerType:
		b.measure(t.Elem())
	case *cc.ArrayType:
		if length := t.SizeExpression(); t.IsVLA() && length != nil && b.lengths[length] == nil {
			b.lengths[length] = b.keep(convert(b.value(length), m0.I64))
		}
		b.measure(t.Elem())
	}
}

// sizeOf returns the bytes of t as an I64, with GNU C's 1 for void.
func (b *builder) sizeOf(t cc.Type) *m0.Expr {
	if !variableLength(t) {
		if t.Kind() == cc.Void || t.Kind() == cc.Function {
			return m0.Int(m0.I64, 1)
		}
		return m0.Int(m0.I64, t.Size())
	}
	a := t.(*cc.ArrayType)
	length := m0.Int(m0.I64, a.Len())
	if a.IsVLA() {
		if length = b.lengths[a.SizeExpression()]; length == nil {
			return unmodelled(m0.I64)
		}
	}
	return binary(m0.Mul, length, b.sizeOf(a.Elem()))
}
