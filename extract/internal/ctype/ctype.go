// Package ctype answers questions about C's types, in the terms of M0.
package ctype

import (
	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// Scalar returns the type of a value of t. An aggregate, an array or a
// function is represented by its address.
func Scalar(t cc.Type) m0.Type {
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
			return Scalar(chosen)
		}
		return Integer(t.Size(), enum.Min() < 0)
	}
	if !cc.IsIntegerType(t) {
		return m0.Other
	}
	return Integer(t.Size(), cc.IsSignedInteger(t))
}

// Integer returns the integer type of a size, or Other.
func Integer(size int64, signed bool) m0.Type {
	for t := m0.I8; t <= m0.U64; t++ {
		if t.Size() == size && t.Signed() == signed {
			return t
		}
	}
	return m0.Other
}

// Promotion returns the type in which a value of t is computed with.
func Promotion(t m0.Type) m0.Type {
	if t.Integer() && t.Size() < m0.I32.Size() {
		return m0.I32
	}
	return t
}

// Common applies C's usual conversions. The parser's own take every
// enumeration to be signed, and promote none.
func Common(x, y m0.Type) m0.Type {
	x, y = Promotion(x), Promotion(y)
	switch {
	case x.Float() != y.Float() && x.Float(), x.Float() == y.Float() && x.Size() > y.Size():
		return x
	case x.Float() != y.Float(), x.Size() < y.Size(), x.Signed():
		return y
	}
	return x
}

// IsAggregate reports whether t is a struct or a union.
func IsAggregate(t cc.Type) bool { return t.Kind() == cc.Struct || t.Kind() == cc.Union }

// Pointee returns what t points to after decay, or nil.
func Pointee(t cc.Type) cc.Type {
	if p, ok := t.Decay().(*cc.PointerType); ok {
		return p.Elem()
	}
	return nil
}

// VariableLength reports whether t is an array whose size only a run can tell.
func VariableLength(t cc.Type) bool {
	a, ok := t.(*cc.ArrayType)
	return ok && (a.IsVLA() || VariableLength(a.Elem()))
}

// Parameters returns those of a function, without the void of f(void).
func Parameters(f *cc.FunctionType) []*cc.Parameter {
	if all := f.Parameters(); len(all) != 1 || all[0].Type().Kind() != cc.Void {
		return all
	}
	return nil
}

// A Record is a struct or a union.
type Record interface {
	Tag() cc.Token
	NumFields() int
	FieldByIndex(int) *cc.Field
}

// TakesBytes reports whether a type, which may be nil, is a pointer to void.
func TakesBytes(param cc.Type) bool {
	return param != nil && Pointee(param) != nil && Pointee(param).Kind() == cc.Void
}

// ReadOnly reports whether a type, which may be nil, is a pointer to const.
func ReadOnly(param cc.Type) bool {
	if param == nil || Pointee(param) == nil {
		return false
	}
	attrs := Pointee(param).Attributes()
	return attrs != nil && attrs.IsConst()
}
