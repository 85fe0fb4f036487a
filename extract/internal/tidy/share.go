package tidy

import "mpidl/extract/m0"

// A constant is the type and the bits of one.
type constant struct {
	typ m0.Type
	n   int64
}

// shareConstants makes equal constants, which nothing changes, one expression.
func shareConstants(f *m0.Func, known map[constant]*m0.Expr) {
	share := func(ref **m0.Expr) {
		if e := *ref; e != nil && e.Op == m0.Const {
			key := constant{e.Type, e.N}
			if known[key] == nil {
				known[key] = e
			}
			*ref = known[key]
		}
	}
	for pc := range f.Code {
		f.Code[pc].Operands(share)
		f.Code[pc].Walk(func(e *m0.Expr) {
			share(&e.X)
			share(&e.Y)
		})
	}
}
