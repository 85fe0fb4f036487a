package ctype

import "modernc.org/cc/v4"

// MayHoldPointers reports whether memory of type t can lead to other memory.
func MayHoldPointers(t cc.Type) bool {
	return search{test: func(part cc.Type, _ bool) bool {
		if record, ok := part.(Record); ok {
			return record.NumFields() == 0
		}
		_, isArray := part.(*cc.ArrayType)
		return !isArray && !cc.IsArithmeticType(part)
	}}.in(t, false)
}

// HoldsVector reports whether t has a member that is a vector, which the parser
// does not align.
func HoldsVector(t cc.Type) bool {
	return search{test: func(part cc.Type, isMember bool) bool { return isMember && part.VectorSize() > 0 }}.in(t, false)
}

// LeadsToFunction reports whether a value of type t holds or points to a function's address.
func LeadsToFunction(t cc.Type) bool {
	return search{throughPointers: true, test: func(part cc.Type, _ bool) bool {
		_, isFunction := part.(*cc.FunctionType)
		return isFunction
	}}.in(t, false)
}

// A search tests a type and all its parts. It looks into each record once: forty that
// each hold two of the last have a million million parts.
type search struct {
	test            func(part cc.Type, isMember bool) bool
	throughPointers bool
	seen            map[*cc.Field]bool // records, by their first member
}

func (s search) in(t cc.Type, isMember bool) bool {
	if s.test(t, isMember) {
		return true
	}
	switch t := t.(type) {
	case *cc.ArrayType:
		return s.in(t.Elem(), isMember)
	case *cc.PointerType:
		return s.throughPointers && s.in(t.Elem(), false)
	case Record:
		if t.NumFields() == 0 || s.seen[t.FieldByIndex(0)] {
			return false
		}
		if s.seen == nil {
			s.seen = map[*cc.Field]bool{}
		}
		s.seen[t.FieldByIndex(0)] = true
		for i := range t.NumFields() {
			if s.in(t.FieldByIndex(i).Type(), true) {
				return true
			}
		}
	}
	return false
}
